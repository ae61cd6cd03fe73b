// SPDX-License-Identifier: GPL-2.0-only
/* Tags other than Classic: their pages, identities and logins; halt; transparent exchange. */
#include "lib/fixture.h"

#define ELATEC		"elatec-multi-iso"
#define ACG		"acg-multi-iso"

#define UID_15693	"E0040100025CCD44"
#define UID_SRX		"D0020C1122334455"
#define UID_ICODE	"0100112233445566"
#define UID_EPC		"300011223344556677889900"
#define UID_5		"0102030405"

#define PAGE		"A1A2A3A4"
#define LONG_KEY	"000102030405060708090A0B0C0D0E0F"
#define TRANSPORT_3DES	"49454D4B41455242214E4143554F5946"

/* Makes this the only card on the reader, and selects it. */
static int present(struct rig *rig, const char *type, const char *uid)
{
	int error;

	sim_do(&rig->sim, "take %u; card %s %s; put %u %s", STATION, type, uid, STATION, uid);
	error = card_select(rig->node, NULL);
	sim_do(&rig->sim, "clear");
	return error;
}

#define PRESENT(type, uid) ASSERT_EQ(0, present(&self->rig, type, uid))

/* The data of the last request. */
#define LAST_REQUEST (strchr(SIM("requests"), ':') + 1)

FAMILY_FIXTURE(ultralight);

TEST_F(ultralight, reads_four_pages_without_a_login)
{
	PRESENT("ultralight", UID_7);
	EXPECT_STREQ(UID_7, last.uid);
	SIM("poke " UID_7 " 4 " PATTERN);
	ASSERT_EQ(0, card_read(NODE, 4));
	EXPECT_STREQ(PATTERN, last.data);
	EXPECT_EQ(1, SIM_NUMBER("count"));

	EXPECT_EQ(-EACCES, card_read(NODE, 16));
	EXPECT_EQ(0, card_read(NODE, 4));
}

TEST_F(ultralight, a_page_write_leaves_its_neighbours)
{
	PRESENT("ultralight", UID_7);
	SIM("poke " UID_7 " 4 " PATTERN OTHER_PATTERN);
	ASSERT_EQ(0, card_write(NODE, 5, PAGE));
	EXPECT_EQ(MIFARE_DONE, last.result.outcome);
	EXPECT_STREQ("00112233" PAGE "8899AABBCCDDEEFF" OTHER_PATTERN, SIM("peek " UID_7 " 4 8"));
	EXPECT_STREQ("7705" PAGE "8899AABBCCDDEEFFF0E1D2C3", LAST_REQUEST);

	/* Page 7 would be a Classic's trailer, and the reader's check of page 15 wraps round. */
	EXPECT_EQ(0, card_write(NODE, 7, PAGE));
	EXPECT_EQ(0, card_write(NODE, 15, PAGE));
	EXPECT_STREQ(PAGE, SIM("peek " UID_7 " 15"));
	EXPECT_EQ(3, SIM_NUMBER("writes " UID_7));

	EXPECT_EQ(-EINVAL, card_write(NODE, 4, "0102"));
	EXPECT_NE(0, card_write(NODE, 4, OTHER_PATTERN));
	EXPECT_EQ(3, SIM_NUMBER("writes " UID_7));
}

TEST_F(ultralight, lock_and_otp_bits_need_the_flag_and_stay_set)
{
	PRESENT("ultralight", UID_7);
	EXPECT_EQ(-EROFS, card_write_flags(NODE, 1, PAGE, MIFARE_WRITE_LOCK));
	EXPECT_EQ(-EROFS, card_write(NODE, 2, "00001000"));
	EXPECT_EQ(-EROFS, card_write(NODE, 3, "01000000"));
	EXPECT_EQ(0, SIM_NUMBER("count"));

	EXPECT_EQ(0, card_write_flags(NODE, 3, "01000000", MIFARE_WRITE_LOCK));
	EXPECT_EQ(0, card_write_flags(NODE, 3, "00000080", MIFARE_WRITE_LOCK));
	EXPECT_STREQ("01000080", SIM("peek " UID_7 " 3"));

	EXPECT_EQ(0, card_write_flags(NODE, 2, "00001000", MIFARE_WRITE_LOCK));
	ASSERT_EQ(0, card_select(NODE, NULL));
	EXPECT_EQ(-EACCES, card_write(NODE, 4, PAGE));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
	EXPECT_EQ(0, card_write(NODE, 5, PAGE));
	EXPECT_STREQ("00000000" PAGE, SIM("peek " UID_7 " 4 2"));
}

TEST_F(ultralight, a_page_is_written_once_whatever_the_line_loses)
{
	PRESENT("ultralight", UID_7);
	SIM("fault lose-reply " WRITES);
	EXPECT_EQ(0, card_write(NODE, 4, PAGE));
	SIM("fault lose-request " WRITES);
	EXPECT_EQ(0, card_write(NODE, 5, PAGE));
	EXPECT_STREQ(PAGE PAGE, SIM("peek " UID_7 " 4 2"));
	EXPECT_EQ(2, SIM_NUMBER("writes " UID_7));

	SIM("fault pull unacked " WRITES);
	EXPECT_EQ(-ENOMEDIUM, card_write(NODE, 6, PAGE));
	EXPECT_EQ(MIFARE_UNKNOWN, last.result.outcome);
}

/* On some families 'w' to page 109 would overwrite a stored key. */
TEST_F(ultralight, high_pages_never_spell_another_command)
{
	bool reaches_all = reader_info(NODE).caps & MIFARE_CAP_ALL_BLOCKS;

	PRESENT("ntag216", UID_7);
	EXPECT_EQ(0, card_write(NODE, 200, PAGE));
	EXPECT_STREQ(PAGE, SIM("peek " UID_7 " 200"));
	EXPECT_EQ(reaches_all ? 0 : -EOPNOTSUPP, card_write(NODE, 'm', PAGE));
	EXPECT_EQ(0, SIM_NUMBER("status %u key-writes", STATION));
}

VARIANT_FIXTURE(label);
READER_VARIANT(label, acg, ACG, "");
READER_VARIANT(label, acg_v2, ACG, "v2 prefix=letter");
READER_VARIANT(label, elatec, ELATEC, "");

TEST_F(label, blocks_have_the_size_of_the_tag)
{
	static const struct {
		const char *type, *uid, *data;
		unsigned int block;
		bool only_acg;
	} tags[] = {
		{ "icode-sli", UID_15693, PAGE, 0, false },
		{ "iso15693", UID_15693, PAGE, 63, false },
		{ "mb89r118", UID_15693, PAGE PAGE, 'm', false },
		{ "sr176", UID_SRX, "4E46", 7, false },
		{ "srix4k", UID_SRX, PAGE, 127, false },
		{ "icode1", UID_ICODE, PAGE, 15, true },
		{ "icode-uid", UID_5, PAGE PAGE PAGE, 0, true },
	};

	for (size_t i = 0; i < ARRAY_SIZE(tags); i++) {
		if (tags[i].only_acg && !FAMILY_IS(ACG))
			continue;
		PRESENT(tags[i].type, tags[i].uid);
		EXPECT_STREQ(tags[i].uid, last.uid);
		EXPECT_EQ(0, card_write(NODE, tags[i].block, tags[i].data))
			TH_LOG("%s", tags[i].type);
		EXPECT_STREQ(tags[i].data, SIM("peek %s %u", tags[i].uid, tags[i].block));
		EXPECT_EQ(0, card_read(NODE, tags[i].block));
		EXPECT_STREQ(tags[i].data, last.data);
		EXPECT_EQ(1, SIM_NUMBER("count " WRITES));
	}
}

TEST_F(label, a_locked_or_missing_block_is_refused)
{
	PRESENT("icode-sli", UID_15693);
	ASSERT_EQ(0, reader_raw(NODE, "6B05", 1, MIFARE_RAW_KEEP_CARD));
	EXPECT_EQ(-EACCES, card_write(NODE, 5, PAGE));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
	EXPECT_STREQ("00000000", SIM("peek " UID_15693 " 5"));

	EXPECT_EQ(-EACCES, card_read(NODE, 28));
	EXPECT_EQ(-EACCES, card_write(NODE, 28, PAGE));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
	EXPECT_EQ(0, card_write(NODE, 6, PAGE));
}

TEST_F(label, a_write_of_the_wrong_size_is_refused)
{
	PRESENT("mb89r118", UID_15693);
	EXPECT_EQ(-EINVAL, card_write(NODE, 4, "00000000"));
	PRESENT("icode-sli", UID_15693);
	EXPECT_EQ(-EINVAL, card_write(NODE, 4, PAGE PAGE));
	EXPECT_EQ(0, SIM_NUMBER("count " WRITES));
}

TEST_F(label, blocks_that_cannot_be_changed_back_need_the_flag)
{
	PRESENT("sr176", UID_SRX);
	EXPECT_EQ(-EROFS, card_write(NODE, 15, "0007"));
	EXPECT_EQ(0, card_write_flags(NODE, 15, "0007", MIFARE_WRITE_LOCK));
	EXPECT_EQ(-EACCES, card_write(NODE, 5, "1234"));
	EXPECT_EQ(0, card_write(NODE, 6, "1234"));

	PRESENT("srix4k", UID_SRX);
	EXPECT_EQ(-EROFS, card_write(NODE, 0, PAGE));
	EXPECT_EQ(-EROFS, card_write(NODE, 6, PAGE));
	EXPECT_EQ(-EROFS, card_write(NODE, 255, "FFFFFFFE"));
	EXPECT_EQ(0, SIM_NUMBER("count"));
	EXPECT_EQ(0, card_write_flags(NODE, 6, PAGE, MIFARE_WRITE_LOCK));
	EXPECT_EQ(-EACCES, card_write_flags(NODE, 6, "FFFFFFFF", MIFARE_WRITE_LOCK));
	EXPECT_EQ(0, card_write_flags(NODE, 255, "FFFFFFFE", MIFARE_WRITE_LOCK));
	EXPECT_EQ(-EACCES, card_write(NODE, 8, PAGE));
	EXPECT_EQ(0, card_write(NODE, 9, PAGE));

	if (!FAMILY_IS(ACG))
		return;
	PRESENT("icode1", UID_ICODE);
	EXPECT_EQ(-EROFS, card_write(NODE, 2, "F0F3FFFF"));
	EXPECT_EQ(0, card_write_flags(NODE, 2, "F0F3FFFF", MIFARE_WRITE_LOCK));
	EXPECT_EQ(-EACCES, card_write(NODE, 5, PAGE));
	PRESENT("icode-epc", UID_EPC);
	EXPECT_EQ(-EOPNOTSUPP, card_read(NODE, 0));
	EXPECT_EQ(-EROFS, card_write(NODE, 0, UID_EPC));
	EXPECT_EQ(0, card_write_flags(NODE, 0, UID_EPC, MIFARE_WRITE_LOCK));
}

TEST_F(label, addresses_of_16_bits)
{
	PRESENT("24lr64", UID_15693);
	if (!FAMILY_IS(ELATEC)) {
		EXPECT_EQ(-EOPNOTSUPP, card_write(NODE, 0x7ff, PAGE));
		EXPECT_EQ(-EOPNOTSUPP, card_read(NODE, 0x100));
		EXPECT_EQ(0, SIM_NUMBER("count"));
		return;
	}
	ASSERT_EQ(0, card_write(NODE, 0x7ff, "AABBCCDD"));
	EXPECT_STREQ("776307FFAABBCCDD", LAST_REQUEST);
	EXPECT_STREQ("AABBCCDD 00000000", SIM("peek " UID_15693 " 0x7ff; peek " UID_15693 " 0xff"));
	ASSERT_EQ(0, card_read(NODE, 0x7ff));
	EXPECT_STREQ("726307FF", LAST_REQUEST);
	EXPECT_STREQ("AABBCCDD", last.data);
	EXPECT_EQ(-EACCES, card_read(NODE, 0x800));
	EXPECT_EQ(-EINVAL, card_read(NODE, 0x10000));
}

/* How much a reader's prefixes tell about a card. */
enum telling { NOTHING, TYPE_A, AIR, CLASSIC_SIZE, MAKE };

FIXTURE_VARIANT(identity) {
	const char *family, *reader;
	enum telling tells;
};

READER_FIXTURE(identity, variant->reader);

#define PREFIX_VARIANT(label, family_name, options, telling) \
	FIXTURE_VARIANT_ADD(identity, label) { family_name, family_name " " options, telling }

PREFIX_VARIANT(acr120s, "acr120s", "prefix=type", CLASSIC_SIZE);
PREFIX_VARIANT(easy, "mifare-easy", "prefix=type", CLASSIC_SIZE);
PREFIX_VARIANT(acg_bare, ACG, "", NOTHING);
PREFIX_VARIANT(acg_cascade, ACG, "prefix=cascade", TYPE_A);
PREFIX_VARIANT(acg_atqa, ACG, "prefix=atqa", TYPE_A);
PREFIX_VARIANT(acg_letter, ACG, "prefix=letter", AIR);
PREFIX_VARIANT(acg_all, ACG, "prefix=letter prefix=atqa v2", AIR);
PREFIX_VARIANT(elatec_bare, ELATEC, "", NOTHING);
PREFIX_VARIANT(elatec_cascade, ELATEC, "prefix=cascade", TYPE_A);
PREFIX_VARIANT(elatec_atqa, ELATEC, "prefix=atqa", TYPE_A);
PREFIX_VARIANT(elatec_letter, ELATEC, "prefix=letter", AIR);
PREFIX_VARIANT(elatec_info, ELATEC, "prefix=info", MAKE);
PREFIX_VARIANT(elatec_all, ELATEC, "prefix=letter prefix=cascade prefix=info", MAKE);

static const struct known_tag {
	const char *type, *uid;
	const char *families;	/* that see it; NULL for all */
	enum mifare_card_type air, make;
} known_tags[] = {
	{ "1k", UID, NULL, MIFARE_CARD_ISO14443A, MIFARE_CARD_1K },
	{ "4k", UID_10, NULL, MIFARE_CARD_ISO14443A, MIFARE_CARD_4K },
	{ "ultralight", UID_7, NULL, MIFARE_CARD_ISO14443A, MIFARE_CARD_ULTRALIGHT },
	{ "plus-x-4k", "04A1A2A3A4A5A6", ELATEC, MIFARE_CARD_ISO14443A, MIFARE_CARD_PLUS },
	{ "icode-sli", UID_15693, ACG ELATEC, MIFARE_CARD_ISO15693, MIFARE_CARD_ISO15693 },
	{ "srix4k", UID_SRX, ACG ELATEC, MIFARE_CARD_SRX, MIFARE_CARD_SRX },
	{ "picopass", "8A1B2C3DF7FF12E0", ELATEC, MIFARE_CARD_PICOPASS, MIFARE_CARD_PICOPASS },
	{ "icode1", "A100112233445566", ACG, MIFARE_CARD_ICODE, MIFARE_CARD_ICODE },
	{ "icode-uid", "A102030405", ACG, MIFARE_CARD_ICODE, MIFARE_CARD_ICODE },
};

static unsigned int told_type(const struct known_tag *tag, enum telling tells)
{
	if (tells == NOTHING || (tells == TYPE_A && tag->air != MIFARE_CARD_ISO14443A))
		return MIFARE_CARD_UNKNOWN;
	return tells <= AIR ? tag->air : tag->make;
}

TEST_F(identity, is_the_bare_uid_and_the_type_that_the_reader_tells)
{
	for (size_t i = 0; i < ARRAY_SIZE(known_tags); i++) {
		const struct known_tag *tag = &known_tags[i];

		if (tag->families && !strstr(tag->families, variant->family))
			continue;
		PRESENT(tag->type, tag->uid);
		EXPECT_STREQ(tag->uid, last.uid);
		EXPECT_EQ(told_type(tag, variant->tells), last.card_type)
			TH_LOG("%s", tag->type);

		/* Behind another card, it has to be asked for by its UID. */
		SIM("take @1; put @1 " OTHER_UID "; put @1 %s", tag->uid);
		EXPECT_EQ(0, card_select(NODE, tag->uid));
		EXPECT_STREQ(tag->uid, SIM("status %u selected", STATION));
		EXPECT_EQ(0, reader_tags(NODE));
		EXPECT_NE(NULL, strstr(last.data, tag->uid));
	}
}

static struct mifare_key long_key(enum mifare_key_type type, const char *text, const char *crypto1)
{
	struct mifare_key key = { .type = type };

	if (*text == '@') {
		key.flags = MIFARE_KEY_STORED;
		key.slot = strtoul(text + 1, NULL, 10);
	} else {
		bytes_from(text, key.bytes, sizeof(key.bytes));
	}
	if (crypto1 && *crypto1 == '@') {
		key.flags |= MIFARE_KEY_CRYPTO1_STORED;
		key.crypto1_slot = strtoul(crypto1 + 1, NULL, 10);
	} else if (crypto1) {
		key.flags |= MIFARE_KEY_CRYPTO1;
		bytes_from(crypto1, key.crypto1, sizeof(key.crypto1));
	}
	return key;
}

static int log_in(int node, unsigned int sector, struct mifare_key key)
{
	struct mifare_login login = { .key = key, .sector = sector };

	return call(node, MIFARE_IOC_LOGIN, &login);
}

#define LOGIN_3DES(key) log_in(NODE, 0, long_key(MIFARE_KEY_3DES, key, NULL))
#define LOGIN_AES(sector, type, key, crypto1) \
	log_in(NODE, sector, long_key(MIFARE_KEY_AES_##type, key, crypto1))

READER_FIXTURE(elatec, ELATEC);

TEST_F(elatec, ultralight_c_opens_to_a_given_or_stored_key)
{
	PRESENT("ultralight-c", UID_7);
	SIM("poke " UID_7 " 0x2a 10000000; poke " UID_7 " 16 " PATTERN);
	EXPECT_EQ(0, card_write(NODE, 15, PAGE));
	EXPECT_EQ(-EACCES, card_read(NODE, 16));
	EXPECT_EQ(-EACCES, card_write(NODE, 16, PAGE));
	EXPECT_EQ(-EKEYREJECTED, LOGIN_3DES(LONG_KEY));

	ASSERT_EQ(0, LOGIN_3DES(TRANSPORT_3DES));
	EXPECT_STREQ("6C00CC" TRANSPORT_3DES, LAST_REQUEST);
	EXPECT_EQ(0, card_write(NODE, 17, PAGE));
	/* The driver logs in again after a refusal. */
	EXPECT_EQ(-EACCES, card_read(NODE, 0x2c));
	ASSERT_EQ(0, card_read(NODE, 16));
	EXPECT_STREQ("00112233" PAGE "8899AABBCCDDEEFF", last.data);

	ASSERT_EQ(0, reader_store_key(NODE, 5, TRANSPORT_3DES));
	ASSERT_EQ(0, card_select(NODE, NULL));
	EXPECT_EQ(-EKEYREJECTED, LOGIN_3DES("@4"));
	ASSERT_EQ(0, LOGIN_3DES("@5"));
	EXPECT_STREQ("6C0055", LAST_REQUEST);
	EXPECT_EQ(0, card_read(NODE, 16));
	EXPECT_EQ(-EINVAL, LOGIN_3DES("@16"));
}

TEST_F(elatec, ultralight_c_has_locks_a_counter_and_an_unreadable_key)
{
	PRESENT("ultralight-c", UID_7);
	EXPECT_EQ(-EROFS, card_write(NODE, 0x28, "02000000"));
	EXPECT_EQ(0, SIM_NUMBER("writes " UID_7));
	EXPECT_EQ(0, card_write_flags(NODE, 0x28, "02000000", MIFARE_WRITE_LOCK));
	ASSERT_EQ(0, card_select(NODE, NULL));
	EXPECT_EQ(-EACCES, card_write(NODE, 19, PAGE));
	EXPECT_EQ(0, card_write(NODE, 20, PAGE));

	EXPECT_EQ(-EROFS, card_write(NODE, 0x29, "FF000000"));
	EXPECT_EQ(0, card_write_flags(NODE, 0x29, "FF000000", MIFARE_WRITE_LOCK));
	EXPECT_EQ(0, card_write_flags(NODE, 0x29, "01000000", MIFARE_WRITE_LOCK));
	EXPECT_STREQ("00010000", SIM("peek " UID_7 " 0x29"));

	/* That the counter equals what was written does not show that it has counted. */
	SIM("poke " UID_7 " 0x29 01000000; fault lose-request " WRITES);
	EXPECT_EQ(0, card_write_flags(NODE, 0x29, "01000000", MIFARE_WRITE_LOCK));
	EXPECT_STREQ("02000000", SIM("peek " UID_7 " 0x29"));

	for (int page = 0x2c; page <= 0x2f; page++)
		EXPECT_EQ(-EROFS, card_write(NODE, page, PAGE));
	EXPECT_NE(0, card_write_flags(NODE, 0x2c, PAGE, MIFARE_WRITE_LOCK));
	EXPECT_EQ(MIFARE_UNKNOWN, last.result.outcome);
	EXPECT_STREQ(PAGE, SIM("peek " UID_7 " 0x2c"));

	/* On a larger tag, these are pages like any other. */
	PRESENT("ntag215", UID_7);
	EXPECT_EQ(0, card_write(NODE, 0x28, PAGE));
	EXPECT_EQ(0, card_write(NODE, 0x29, PAGE));
	EXPECT_EQ(0, card_write(NODE, 0x2c, PAGE));
}

TEST_F(elatec, plus_is_a_classic_at_level_1_only)
{
	PRESENT("plus-x-4k", UID_7);
	EXPECT_EQ(-EKEYREJECTED, card_login(NODE, 1, KEY_DEFAULT));
	SIM("level " UID_7 " 1; plus-key " UID_7 " 0x2c a " LONG_KEY);
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	EXPECT_EQ(0, card_write(NODE, 4, PATTERN));
	EXPECT_EQ(0, LOGIN_AES(MIFARE_PLUS_LEVEL1_KEY, A, LONG_KEY, NULL));
	SIM("level " UID_7 " 2");
	EXPECT_EQ(-EKEYREJECTED, card_open(NODE, 4, KEY_DEFAULT));
}

TEST_F(elatec, plus_at_level_2_takes_both_keys_in_every_form)
{
	static const struct {
		const char *aes, *crypto1, *request;
	} forms[] = {
		{ PATTERN, "A0A1A2A3A4A5", "6E6C0AAA" PATTERN "A0A1A2A3A4A5" },
		{ PATTERN, "@6", "6E6C0AAA" PATTERN "160D" },
		{ "@4", "A0A1A2A3A4A5", "6E6C0AAA54A0A1A2A3A4A50D" },
		{ "@4", "@6", "6E6C0AAA54160D" },
	};

	PRESENT("plus-x-2k", UID_7);
	SIM("level " UID_7 " 2; plus-key " UID_7 " 10 a " PATTERN "; long-key %u 4 " PATTERN
	    "; key %u 6 A0A1A2A3A4A5", STATION, STATION);
	SIM("poke " UID_7 " 43 A0A1A2A3A4A5" AS_DELIVERED BLANK_KEY);
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		ASSERT_EQ(0, card_select(NODE, NULL));
		EXPECT_EQ(0, LOGIN_AES(10, A, forms[i].aes, forms[i].crypto1));
		EXPECT_STREQ(forms[i].request, LAST_REQUEST);
		EXPECT_EQ(0, card_read(NODE, 40));
	}
	EXPECT_EQ(-EKEYREJECTED, LOGIN_AES(10, A, PATTERN, SECRET_A));
	EXPECT_EQ(-EKEYREJECTED, LOGIN_AES(10, A, LONG_KEY, "@6"));
}

TEST_F(elatec, plus_at_level_3_has_blocks_and_values_behind_aes)
{
	struct mifare_purse purse = purse_request(MIFARE_PURSE_DEBIT, NULL, 240, 30);

	PRESENT("plus-x-4k", UID_7);
	SIM("level " UID_7 " 3; plus-key " UID_7 " 39 a " PATTERN "; plus-key " UID_7 " 2 b "
	    LONG_KEY "; long-key %u 1 " LONG_KEY, STATION);
	ASSERT_EQ(0, card_select(NODE, NULL));
	ASSERT_EQ(0, LOGIN_AES(2, B, "@1", NULL));
	EXPECT_STREQ("6E6C02BB510D", LAST_REQUEST);
	EXPECT_EQ(0, card_write(NODE, 8, PATTERN));
	EXPECT_EQ(-EACCES, card_read(NODE, 12));
	EXPECT_EQ(-EKEYREJECTED, LOGIN_AES(2, A, "@1", NULL));

	/* Unlike a Classic login, this one counts the large sectors one by one. */
	ASSERT_EQ(0, LOGIN_AES(39, A, PATTERN, NULL));
	EXPECT_STREQ("6E6C27AA" PATTERN "0D", LAST_REQUEST);
	EXPECT_EQ(0, value_set(NODE, 240, 100));
	EXPECT_EQ(0, value_set(NODE, 241, 100));
	purse.key = long_key(MIFARE_KEY_AES_A, PATTERN, NULL);
	EXPECT_EQ(0, call(NODE, MIFARE_IOC_PURSE, &purse));
	EXPECT_STREQ("70 70", SIM("value " UID_7 " 240; value " UID_7 " 241"));
}

TEST_F(elatec, a_login_cannot_switch_the_level_of_a_plus)
{
	PRESENT("plus-x-4k", UID_7);
	EXPECT_EQ(-EINVAL, LOGIN_AES(0x2a, A, LONG_KEY, NULL));
	EXPECT_EQ(-EINVAL, LOGIN_AES(0x2b, A, LONG_KEY, NULL));
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

FAMILY_FIXTURE(family);

TEST_F(family, long_keys_are_for_an_elatec)
{
	int expected = FAMILY_IS(ELATEC) ? 0 : -EOPNOTSUPP;

	PRESENT("ultralight-c", UID_7);
	EXPECT_EQ(expected, LOGIN_3DES(TRANSPORT_3DES));
	EXPECT_EQ(expected, reader_store_key(NODE, 15, LONG_KEY));
	EXPECT_EQ(expected ? 0 : 2, SIM_NUMBER("count"));
}

TEST_F(family, halt_ends_the_session)
{
	bool can = FAMILY_IS("acr120s") || FAMILY_IS(ACG);

	EXPECT_EQ(can, !!(reader_info(NODE).caps & MIFARE_CAP_HALT));
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	EXPECT_EQ(can ? 0 : -EOPNOTSUPP, call_control(NODE, MIFARE_IOC_HALT, 0));
	EXPECT_STREQ(can ? "none" : UID, SIM("status %u selected", STATION));
	EXPECT_EQ(can ? -ENOTCONN : 0, card_read(NODE, 4));
}

TEST_F(family, transceive_keeps_to_the_limit_of_the_family)
{
	size_t limit = FAMILY_IS("acr120s") ? 34 : FAMILY_IS(ACG) ? 252 :
		       FAMILY_IS(ELATEC) ? 40 : 0;
	char frame[HEX_SIZE(MIFARE_DATA_MAX)] = "";

	EXPECT_EQ(limit, reader_info(NODE).transceive_max);
	PRESENT("ultralight", UID_7);
	SIM("poke " UID_7 " 4 " PATTERN);
	if (!limit) {
		EXPECT_EQ(-EOPNOTSUPP, card_transceive(NODE, MIFARE_TRANSCEIVE_ISO, "3004"));
		return;
	}
	ASSERT_EQ(0, card_transceive(NODE, MIFARE_TRANSCEIVE_ISO, "3004"));
	EXPECT_STREQ(PATTERN, last.data);
	EXPECT_STREQ("74020F3004", LAST_REQUEST);

	SIM("clear");
	memset(frame, '5', 2 * (limit + 1));
	EXPECT_EQ(-EMSGSIZE, card_transceive(NODE, MIFARE_TRANSCEIVE_ISO, frame));
	EXPECT_EQ(0, SIM_NUMBER("count"));
	/* The longest frame is sent whole and once, though it means nothing to this tag. */
	frame[2 * limit] = '\0';
	EXPECT_EQ(-ENOMEDIUM, card_transceive(NODE, MIFARE_TRANSCEIVE_ISO, frame));
	EXPECT_EQ(1, SIM_NUMBER("count prefix=74%02zX0F55", limit));
}

TEST_F(elatec, transceive_reaches_an_iso15693_tag)
{
	PRESENT("icode-sli", UID_15693);
	ASSERT_EQ(0, card_transceive(NODE, MIFARE_TRANSCEIVE_ISO, "022105" PAGE));
	EXPECT_STREQ("00", last.data);
	ASSERT_EQ(0, card_transceive(NODE, MIFARE_TRANSCEIVE_ISO, "222044CD5C02000104E005"));
	EXPECT_STREQ("00" PAGE, last.data);
	ASSERT_EQ(0, card_transceive(NODE, MIFARE_TRANSCEIVE_ISO, "02201C"));
	EXPECT_STREQ("0110", last.data);
}

TEST_HARNESS_MAIN
