// SPDX-License-Identifier: GPL-2.0-only
/* The driver's requests and its reading of replies, against the manuals' own examples. */
#include "kselftest_harness.h"

#include "cardfile/sector.h"
#include "classic.h"
#include "command.h"
#include "lib/hex.h"
#include "vectors.h"

#define ACR	"acr120s"
#define EASY	"mifare-easy"
#define ACG	"acg-multi-iso"
#define ELATEC	"elatec-multi-iso"
#define IDDC	"iddc"

#define LONG_KEY "00112233445566778899AABBCCDDEEFF"

static struct mifare_request req;
static struct mifare_profile profile;

static const struct mifare_profile *as(const char *family)
{
	profile = (struct mifare_profile){ .family = mifare_family_named(family) };
	return &profile;
}

static const char *text_of(const u8 *bytes, size_t len)
{
	static char text[HEX_SIZE(MIFARE_DATA_MAX)];

	return hex_format(bytes, len, text);
}

#define EXPECT_SENT(hex) EXPECT_STREQ(hex, text_of(req.data, req.len))

static void login(const char *family, unsigned int sector, struct mifare_key key, const char *hex)
{
	memcpy(key.bytes, octets(hex).data, sizeof(key.bytes));
	memcpy(key.crypto1, octets("A0A1A2A3A4A5").data, sizeof(key.crypto1));
	mifare_cmd_login(&req, as(family), sector, &key);
}

#define KEY(kind, ...) ((struct mifare_key){ .type = MIFARE_KEY_##kind, __VA_ARGS__ })
#define SLOT(kind, n) KEY(kind, .flags = MIFARE_KEY_STORED, .slot = (n))

static enum mifare_fit fit(const char *hex)
{
	struct octets reply = octets(hex);

	return mifare_reply_fit(&req.shape, &(struct mifare_span){ reply.data, reply.len });
}

TEST(classic_logins)
{
	login(ACR, 1, KEY(A), "A0A1A2A3A4A5");
	EXPECT_SENT("6C01AAA0A1A2A3A4A5");
	login(ACR, 1, SLOT(A, 0), "");
	EXPECT_SENT("6C0110");
	login(IDDC, 10, KEY(B), "5362B24D8E9C");
	EXPECT_SENT("6C0ABB5362B24D8E9C");
	login(IDDC, 10, SLOT(A, 30), "");
	EXPECT_SENT("6C0A2E");
	login(IDDC, 10, SLOT(B, 11), "");
	EXPECT_SENT("6C0A3B");
	login(ELATEC, 33, SLOT(B, 7), "");
	EXPECT_SENT("6C2437");
	login(ELATEC, 39, SLOT(A, 0), "");
	EXPECT_SENT("6C3C10");
	EXPECT_TRUE(req.secret);
}

TEST(ultralight_c_and_plus_logins)
{
	login(ELATEC, 0, KEY(3DES), LONG_KEY);
	EXPECT_SENT("6C00CC" LONG_KEY);
	login(ELATEC, 0, SLOT(3DES, 5), "");
	EXPECT_SENT("6C0055");
	login(ELATEC, 2, SLOT(AES_B, 1), "");
	EXPECT_SENT("6E6C02BB510D");
	login(ELATEC, 3, KEY(AES_A), LONG_KEY);
	EXPECT_SENT("6E6C03AA" LONG_KEY "0D");
	login(ELATEC, 6, KEY(AES_A, .flags = MIFARE_KEY_CRYPTO1_STORED, .crypto1_slot = 6),
	      LONG_KEY);
	EXPECT_SENT("6E6C06AA" LONG_KEY "160D");
	login(ELATEC, 7, KEY(AES_A, .flags = MIFARE_KEY_STORED | MIFARE_KEY_CRYPTO1, .slot = 4),
	      "");
	EXPECT_SENT("6E6C07AA54A0A1A2A3A4A50D");
	login(ELATEC, 10, KEY(AES_A, .flags = MIFARE_KEY_CRYPTO1), LONG_KEY);
	EXPECT_SENT("6E6C0AAA" LONG_KEY "A0A1A2A3A4A5");
}

TEST(blocks_and_values)
{
	ASSERT_EQ(0, mifare_cmd_read(&req, as(IDDC), 0x2b, true));
	EXPECT_SENT("722B");
	ASSERT_EQ(0, mifare_cmd_read(&req, as(ELATEC), 0x7ff, false));
	EXPECT_SENT("726307FF");
	ASSERT_EQ(0, mifare_cmd_write(&req, as(ACR), 4, octets(LONG_KEY).data, 16));
	EXPECT_SENT("7704" LONG_KEY);
	ASSERT_EQ(0, mifare_cmd_write(&req, as(ACG), 0x6d, octets("11223344").data, 4));
	EXPECT_SENT("77626D11223344");
	mifare_cmd_value(&req, as(ACR), MIFARE_OP_VALUE_GET, 4, 0);
	EXPECT_SENT("727604");
	mifare_cmd_value(&req, as(ELATEC), MIFARE_OP_VALUE_SET, 10, -2);
	EXPECT_SENT("77760AFFFFFFFE");
	mifare_cmd_value(&req, as(ACR), MIFARE_OP_INCREMENT, 4, 0x01010102);
	EXPECT_SENT("2B0401010102");
	mifare_cmd_value(&req, as(ACR), MIFARE_OP_DECREMENT, 4, 0x01010102);
	EXPECT_SENT("2D0401010102");
	mifare_cmd_value(&req, as(ACR), MIFARE_OP_COPY, 4, 5);
	EXPECT_SENT("3D0405");
	EXPECT_EQ(INT32_MIN, mifare_reply_value(octets("80000000").data));
	EXPECT_EQ(1099, mifare_reply_value(octets("0000044B").data));
}

TEST(no_block_number_spells_another_command)
{
	static const struct {
		const char *family, *after_r, *after_w;
		bool has_long_form;
	} manuals[] = {
		{ ACR, "ev", "emv", false }, { IDDC, "efv", "emv", false },
		{ EASY, "", "", true }, { ACG, "", "", true }, { ELATEC, "", "", true },
	};
	static const u8 data[MIFARE_BLOCK_SIZE];

	for (size_t i = 0; i < ARRAY_SIZE(manuals); i++) {
		for (int block = 1; block < 256; block++) {
			bool long_form = manuals[i].has_long_form && block >= 0x40;

			EXPECT_EQ(strchr(manuals[i].after_r, block) ? -EOPNOTSUPP : 0,
				  mifare_cmd_read(&req, as(manuals[i].family), block, true));
			EXPECT_EQ(strchr(manuals[i].after_w, block) ? -EOPNOTSUPP : 0,
				  mifare_cmd_write(&req, &profile, block, data, sizeof(data)));
			if (!strchr(manuals[i].after_w, block))
				EXPECT_EQ(long_form ? 'b' : block, req.data[1]);
		}
	}
}

TEST(selects)
{
	const struct mifare_card card = { .uid_len = 4, .uid = { 0xf0, 0x9f, 0x34, 0x08 } };

	mifare_cmd_select(&req, as(ACR), NULL);
	EXPECT_SENT("73");
	mifare_cmd_select(&req, as(ACR), &card);
	EXPECT_SENT("6DF09F3408");
	mifare_cmd_select(&req, as(ACG), &card);
	EXPECT_SENT("6DF09F34080D");
	mifare_cmd_select(&req, as(ELATEC), &card);
	EXPECT_SENT("6DF09F34080000000D");
	mifare_cmd_list(&req, as(ACR));
	EXPECT_SENT("6D0D");
}

/* Its manual gives 35.4 ms for an empty field, plus the times in registers 07 and 08. */
TEST(an_easy_gets_time_to_find_no_card)
{
	as(EASY);
	profile.settings[MIFARE_SET_FIELD_OFF] = 16;
	profile.settings[MIFARE_SET_FIELD_ON] = 16;
	mifare_cmd_select(&req, &profile, NULL);
	EXPECT_GE(req.work_ms, 36 + 16 + 16);
}

TEST(reader_commands)
{
	const struct mifare_store_key key = { .len = 6, .bytes = "\xa0\xa1\xa2\xa3\xa4\xa5" };
	const struct mifare_transceive reqa = { .len = 1, .options = 0xe3, .data = { 0x26 } };

	mifare_cmd_reg_get(&req, as(ACR), 0x10);
	EXPECT_SENT("726510");
	mifare_cmd_reg_set(&req, as(ACR), 0x10, 0xaa);
	EXPECT_SENT("776510AA");
	mifare_cmd_reg_set(&req, as(ELATEC), 0x0a, 0x15);
	EXPECT_SENT("77700A15");
	mifare_cmd_store_key(&req, as(ACR), &key);
	EXPECT_SENT("776D00A0A1A2A3A4A5");
	EXPECT_EQ(MIFARE_FIT_DATA, fit("A0A1A2A3A4A5"));
	mifare_cmd_store_key(&req, as(IDDC), &key);
	EXPECT_EQ(MIFARE_FIT_DATA, fit("42"));
	mifare_cmd_field(&req, as(ACR), false);
	EXPECT_SENT("706F6666");
	mifare_cmd_transceive(&req, as(ACR), &reqa, 0);
	EXPECT_SENT("7401E326");
	mifare_cmd_outputs(&req, as(ACR), MIFARE_PIN_BUZZER, MIFARE_PIN_BUZZER);
	EXPECT_SENT("707702");
	mifare_cmd_outputs(&req, as(ELATEC), MIFARE_PIN_IO(2), MIFARE_PIN_IO(2));
	EXPECT_SENT("69770201");
	mifare_cmd_outputs(&req, as(IDDC), MIFARE_PIN_IO(1) | MIFARE_PIN_IO(5), MIFARE_PIN_IO(5));
	EXPECT_SENT("70770C04000000000000");
}

TEST(one_byte_is_data_or_a_refusal_by_the_command_sent)
{
	mifare_cmd_reg_get(&req, as(ACR), 0x10);
	EXPECT_EQ(MIFARE_FIT_DATA, fit("4E"));
	mifare_cmd_select(&req, as(ACR), NULL);
	EXPECT_EQ(MIFARE_FIT_REFUSAL, fit("4E"));
	EXPECT_EQ(MIFARE_FIT_NOT, fit("4C"));
	EXPECT_EQ(MIFARE_FIT_NOT, fit("00"));
	login(ACR, 1, KEY(A), "");
	EXPECT_EQ(MIFARE_FIT_DATA, fit("4C"));
	EXPECT_EQ(MIFARE_FIT_NOT, fit("DEADBEEF"));

	as(ACR);
	profile.settings[MIFARE_SET_STATION] = 0x46;
	mifare_cmd_fence(&req, &profile);
	EXPECT_EQ(MIFARE_FIT_DATA, fit("46"));
	EXPECT_EQ(MIFARE_FIT_NOT, fit("4E"));
}

TEST(frame_v2_has_its_flags_taken_off)
{
	as(ACG);
	profile.settings[MIFARE_SET_CONFIG2] = 0x04;
	mifare_cmd_select(&req, &profile, NULL);
	EXPECT_EQ(MIFARE_FIT_DATA, fit("00 DEADBEEF"));
	EXPECT_EQ(MIFARE_FIT_REFUSAL, fit("03 4E"));
	EXPECT_EQ(MIFARE_FIT_NOT, fit("DEADBEEF"));
	EXPECT_EQ(MIFARE_FIT_NOT, fit("4E"));
}

TEST(a_version_is_text)
{
	struct octets acr = octets("41 43 52 31 32 30 20 31 2E 33 31 0D 0A");
	char text[MIFARE_NAME_SIZE];

	mifare_cmd_version(&req, "zv");
	EXPECT_EQ(MIFARE_FIT_DATA, fit(text_of(acr.data, acr.len)));
	EXPECT_EQ(MIFARE_FIT_DATA, fit("04 4D 75 6C 74 69 49 53 4F 20 31 2E 30"));
	EXPECT_EQ(MIFARE_FIT_NOT, fit("00000000000000000000000000000000"));
	mifare_reply_text(acr.data, acr.len, text, sizeof(text));
	EXPECT_STREQ("ACR120 1.31", text);
	mifare_reply_text((const u8 *)"a\033\"\xff.", 5, text, sizeof(text));
	EXPECT_STREQ("a___.", text);
}

TEST(uids_come_out_bare)
{
	static const struct {
		const char *family;
		u8 config, config3;
		u8 type;
		const char *prefix, *uid, *suffix;
	} cases[] = {
		{ IDDC, 0, 0, MIFARE_CARD_UNKNOWN, "", "08AB196E", "" },
		{ ACR, 0x04, 0, MIFARE_CARD_4K, "03", "81635640", "" },
		{ ACR, 0x04, 0, MIFARE_CARD_DESFIRE, "04", "044A3A11FC1E80", "" },
		{ ACR, 0x04, 0, MIFARE_CARD_ISO14443B, "80", "81635640", "" },
		{ EASY, 0x04, 0, MIFARE_CARD_ISO14443A, "04", "81635640", "" },
		{ EASY, 0x04, 0, MIFARE_CARD_DESFIRE, "06", "044A3A11FC1E80", "" },
		{ EASY, 0x04, 0, MIFARE_CARD_UNKNOWN, "FF", "81635640", "" },
		{ ACG, 0x80, 0, MIFARE_CARD_ISO14443A, "01", "044A3A11FC1E80", "" },
		{ ACG, 0x80, 0, MIFARE_CARD_UNKNOWN, "", "E0040100025CCD44", "" },
		{ ACG, 0x80, 0x40, MIFARE_CARD_ISO14443A, "4400", "044A3A11FC1E80", "" },
		{ ACG, 0x88, 0, MIFARE_CARD_ISO14443A, "4D00", "81635640", "" },
		{ ACG, 0x88, 0, MIFARE_CARD_ISO14443B, "5A", "81635640", "0102030405060708" },
		{ ELATEC, 0x80, 0, MIFARE_CARD_ISO14443A, "03", "0102030405060708090A", "" },
		{ ELATEC, 0x00, 0x80, MIFARE_CARD_MINI, "00", "56AB3798", "" },
		{ ELATEC, 0x08, 0, MIFARE_CARD_ISO15693, "56", "E0040100025CCD44", "" },
		{ ELATEC, 0x08, 0, MIFARE_CARD_SRX, "53", "D0020C0102030405", "" },
		{ ELATEC, 0x08, 0, MIFARE_CARD_ISO14443B, "53", "56AB3798", "" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct mifare_card card;
		struct octets reply;
		char hex[64];

		snprintf(hex, sizeof(hex), "%s%s%s", cases[i].prefix, cases[i].uid,
			 cases[i].suffix);
		reply = octets(hex);
		as(cases[i].family);
		profile.settings[MIFARE_SET_CONFIG] = cases[i].config;
		profile.settings[MIFARE_SET_CONFIG3] = cases[i].config3;
		ASSERT_EQ(0, mifare_reply_card(&profile, reply.data, reply.len, &card));
		EXPECT_STREQ(cases[i].uid, text_of(card.uid, card.uid_len));
		EXPECT_EQ(cases[i].type, card.type)
			TH_LOG("%s: %s", cases[i].family, hex);
	}
}

/* The driver and the tool each have their own tables, in different shapes. */
TEST(driver_and_tool_agree_on_access_conditions)
{
	for (unsigned int n = 0; n < 8 * 8 * 8 * 8; n++) {
		const struct cardfile_access access = { { n & 7, n >> 3 & 7, n >> 6 & 7, n >> 9 } };
		struct cardfile_trailer_rights keys = cardfile_trailer_rights(&access);
		unsigned int block = n % 251, last = mifare_trailer_of(block);
		struct cardfile_data_rights data =
			cardfile_data_rights(&access, cardfile_group_of(block));
		u8 trailer[MIFARE_BLOCK_SIZE] = {};

		cardfile_access_encode(&access, trailer + CARDFILE_ACCESS_AT);
		ASSERT_EQ(cardfile_trailer_block(cardfile_sector_of(block)), last);
		ASSERT_TRUE(mifare_access_consistent(trailer));
#define HOLDERS(block, right) (mifare_access_grants(trailer, block, false, right) | \
			       mifare_access_grants(trailer, block, true, right) << 1)
		ASSERT_EQ(data.increment, HOLDERS(block, MIFARE_MAY_INCREMENT));
		ASSERT_EQ(data.decrement, HOLDERS(block, MIFARE_MAY_DECREMENT));
		ASSERT_EQ(keys.write_keys, HOLDERS(last, MIFARE_MAY_WRITE_KEYS));
		ASSERT_EQ(keys.write_access, HOLDERS(last, MIFARE_MAY_WRITE_ACCESS));
		ASSERT_EQ(keys.read_key_b, HOLDERS(last, MIFARE_MAY_READ_KEY_B));
		trailer[CARDFILE_ACCESS_AT + n % 3] ^= 1 << n % 8;
		ASSERT_FALSE(mifare_access_consistent(trailer));
	}
}

TEST_HARNESS_MAIN
