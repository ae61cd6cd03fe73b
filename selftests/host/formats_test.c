// SPDX-License-Identifier: GPL-2.0-only
/* What each format means, from files written out here, and the message for each broken one. */
#include "kselftest_harness.h"

#include "cardfile/keylist.h"
#include "cards.h"

#define ZEROS		"00000000000000000000000000000000"
#define TRAILER		"A0A1A2A3A4A5787788C1B0B1B2B3B4B5"
#define REST		"\n" ZEROS "\n" ZEROS "\n" TRAILER "\n"
#define SECTOR		ZEROS REST
#define FLIPPER(version) "Filetype: Flipper NFC device\nVersion: " #version "\n"
#define FLIPPER_1K	FLIPPER(4) "Mifare Classic type: 1K\n"
#define JSON(type, rest) "{\"FileType\": \"" type "\",\n" rest "}"

static struct cardfile card;
static struct cardfile_error error;

static int parse(const void *bytes, size_t len)
{
	return cardfile_parse(bytes, len, &card, NULL, &error);
}

static int parse_text(const char *text)
{
	return parse(text, strlen(text));
}

static int parse_keys(const char *text, struct keylist *list)
{
	return keylist_parse((const uint8_t *)text, strlen(text), list, &error);
}

TEST(flipper_atqa_order_goes_by_version)
{
#define BODY "Mifare Classic type: MINI\nBlock 1: " ZEROS "\n"
	ASSERT_EQ(0, parse_text(FLIPPER(2) "ATQA: 44 03\n" BODY));
	EXPECT_EQ(0x0344, card.atqa);
	ASSERT_EQ(0, parse_text(FLIPPER(3) "ATQA: 03 44\n" BODY));
	EXPECT_EQ(0x0344, card.atqa);
	EXPECT_EQ(CARDFILE_MINI, card.type);
	EXPECT_EQ(19, cardfile_unknown_blocks(&card));
}

TEST(flipper_key_maps_mark_what_is_unknown)
{
	ASSERT_EQ(0, parse_text(FLIPPER_1K "Data format version: 1\n"
				"Key A map: 0000000000000001\nKey B map: 0000000000000004\n"
				"Block 3: " TRAILER "\nBlock 4: " ZEROS "\nBlock 8: " ZEROS "\n"));
	EXPECT_TRUE(cardfile_sector_key(&card, 0, CARDFILE_KEY_A));
	EXPECT_FALSE(cardfile_sector_key(&card, 0, CARDFILE_KEY_B));
	EXPECT_TRUE(cardfile_block_absent(&card, 4));
	EXPECT_TRUE(cardfile_block_known(&card, 8));
}

TEST(flipper_pages_beyond_those_read_are_unknown)
{
	ASSERT_EQ(0, parse_text(FLIPPER(3) "Device type: NTAG213\nCounter 2: 66051\n"
				"Pages total: 45\nPages read: 5\n"
				"Page 4: 01 02 03 04\nPage 5: 00 00 00 00\n"));
	EXPECT_EQ(45, card.blocks);
	EXPECT_EQ(0, memcmp(cardfile_block(&card, 4), "\1\2\3\4", 4));
	EXPECT_TRUE(cardfile_block_absent(&card, 5));
	EXPECT_EQ(0, memcmp(card.chip.counter[2], "\3\2\1", 3));
}

TEST(proxmark_json_old_and_current)
{
#define CARD "\"Card\": {\"UID\": \"01020304\", \"ATQA\": \"0200\", \"SAK\": \"98\"}," \
	     "\"blocks\": {\"255\": \"" TRAILER "\"}"
	static const char *const files[] = {
		JSON("mfcard", CARD), JSON("mfc v2", CARD), JSON("mfc v3", CARD),
	};

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		ASSERT_EQ(0, parse_text(files[i]));
		EXPECT_EQ(CARDFILE_4K, card.type);
		EXPECT_EQ(0x0002, card.atqa);
		EXPECT_EQ(0x98, card.sak);
		EXPECT_EQ(255, cardfile_unknown_blocks(&card));
		EXPECT_EQ(0xb0, cardfile_sector_key(&card, 39, CARDFILE_KEY_B)[0]);
	}
}

TEST(a_few_sectors_only)
{
	struct cardfile made;

	ASSERT_EQ(0, parse_text("+Sector: 2\n" SECTOR "+Sector: 1\n*No keys found\n"));
	EXPECT_EQ(CARDFILE_1K, card.type);
	EXPECT_EQ(60, cardfile_unknown_blocks(&card));
	EXPECT_TRUE(cardfile_block_known(&card, 11));
	EXPECT_EQ(0, card.uid_len);

	ASSERT_EQ(0, parse_text("01020304041802000000000000000000" REST));
	EXPECT_EQ(CARDFILE_4K, card.type);

	/* One sector is as long as an Ultralight, and three as a key file. */
	make_card(&made, CARDFILE_1K, 0, 1);
	for (size_t sectors = 1; sectors <= 3; sectors++) {
		ASSERT_EQ(0, parse(made.data, 64 * sectors));
		EXPECT_EQ(CARDFILE_1K, card.type);
		EXPECT_EQ(64 - 4 * sectors, cardfile_unknown_blocks(&card));
	}
}

TEST(padding_is_dropped_unless_block_0_says_4k)
{
	struct cardfile made;
	uint8_t padded[CARDFILE_MAX_BYTES];

	make_card(&made, CARDFILE_1K, 0, 2);
	for (int filler = 0; filler <= 0xff; filler += 0xff) {
		memset(padded, filler, sizeof(padded));
		memcpy(padded, made.data, 1024);
		ASSERT_EQ(0, parse(padded, sizeof(padded)));
		EXPECT_TRUE(same_memory(&made, &card));
	}
	memcpy(padded + 5, (uint8_t[]){ 0x18, 0x02, 0x00 }, 3);
	ASSERT_EQ(0, parse(padded, sizeof(padded)));
	EXPECT_EQ(CARDFILE_4K, card.type);
}

TEST(a_uid_that_looks_like_a_byte_order_mark_is_still_raw)
{
	static const char *const marks[] = { "\xff\xfe\x41", "\xfe\xff\x41", "\xef\xbb\xbf" };
	struct cardfile made;

	for (size_t i = 0; i < ARRAY_SIZE(marks); i++) {
		make_card(&made, CARDFILE_1K, 0, 3);
		memcpy(made.data, marks[i], 3);
		memset(made.data + 16, 0, 16);
		ASSERT_EQ(0, parse(made.data, 1024));
		EXPECT_TRUE(same_memory(&made, &card));
	}
}

TEST(raw_ultralight_behind_either_proxmark_header)
{
	struct cardfile made;

	make_card(&made, CARDFILE_ULTRALIGHT, 20, 4);
	for (size_t header = 48; header <= 56; header += 8) {
		uint8_t file[56 + 80] = { 0x00, 0x04, 0x03, [11] = 19 };

		memcpy(file + header, made.data, 80);
		ASSERT_EQ(0, parse(file, header + 80));
		EXPECT_TRUE(same_memory(&made, &card));
		EXPECT_EQ(0x03, card.chip.version[2]);
	}
}

TEST(seven_byte_uid_from_block_0)
{
	ASSERT_EQ(0, parse_text("04112233445566084400000000000000" REST));
	EXPECT_EQ(7, card.uid_len);
	EXPECT_EQ(0x0044, card.atqa);
}

TEST(broken_files_name_the_line_and_the_cause)
{
	static const char *const cases[][2] = {
		{ "", "the file is empty" },
		{ "\nDear Sir,\n", "line 2: not the start of" },
		{ "# keys\n\nFFFFFFFFFFFF\n", "line 3: 12 hex digits: a key list" },
		{ ZEROS "\n\n0" ZEROS "\n", "line 3: a block has 32 hex digits, not 33" },
		{ ZEROS "\r\n00O0\r\n", "line 2: 'O' is not a hex digit" },
		{ ZEROS "\n0?\n", "line 2: byte 0 is half hex" },
		{ SECTOR ZEROS "\n", "line 5: 5 blocks end inside sector 1" },
		{ "+Sector: 40\n", "line 1: a sector number is from 0 to 39" },
		{ "+Sector: 1\n" ZEROS "\n+Sector: 2\n", "line 1: sector 1 has 4 blocks, not 1" },
		{ "+Sector: 32\n" SECTOR, "line 1: sector 32 has 16 blocks, not 4" },
		{ "+Sector: 1\n" SECTOR ZEROS, "line 6: expected \"+Sector: N\"" },
		{ "+Sector: 1\n" SECTOR "+Sector: 1\n", "line 6: sector 1 is given twice" },
		{ FLIPPER(5), "line 2: version 5 is not" },
		{ "Filetype: Flipper RFID key\n", "line 1: a \"Flipper RFID key\", not an NFC" },
		{ FLIPPER(4) "Device type: Mifare DESFire\n", "line 3: the device is" },
		{ FLIPPER(4) "UID: 01 02 03\n", "line 3: a UID has 8, 14 or 20" },
		{ FLIPPER(4) "Block 0: " ZEROS, "line 3: data before" },
		{ FLIPPER_1K, "line 3: the file ends before any block" },
		{ FLIPPER_1K "Block 64: " ZEROS, "line 4: this card ends at block 63" },
		{ FLIPPER_1K "Block 1: " ZEROS "\nBlock 1: " ZEROS, "line 5: block 1 is given" },
		{ "{\n\"FileType\": \n", "line 3: broken JSON" },
		{ "[1]", "without a \"FileType\"" },
		{ JSON("\\u001b[2J", "\"a\": 1"), "line 1: FileType \" [2J\" is neither" },
		{ JSON("mfcard", "\"a\": 1"), "no \"blocks\"" },
		{ JSON("mfcard", "\"blocks\": {\n\"7\": \"00\"}"), "line 3: a block has 32" },
		{ JSON("mfcard", "\"blocks\": {\n\"7\": 0}"), "line 3: expected a string" },
		{ JSON("mfu", "\"blocks\": {\"256\": \"00000000\"}"), "line 2: a block number" },
		{ JSON("mfcard", "\"Card\": {\n\n\"SAK\": \"8\"}"), "line 4: SAK has 2 hex" },
		{ SECTOR "\033[0m\n", "line 5: a control character" },
		{ "\1\2\3", "no card has 3 bytes" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_EQ(-1, parse_text(cases[i][0]));
		EXPECT_TRUE(strstr(error.text, cases[i][1]))
			TH_LOG("wanted '%s', got '%s'", cases[i][1], error.text);
	}
}

TEST(absurd_files_are_refused)
{
	static char huge[CARDFILE_MAX_FILE_SIZE + 1];

	memset(huge, '[', sizeof(huge));
	ASSERT_EQ(-1, parse(huge, sizeof(huge)));
	EXPECT_TRUE(strstr(error.text, "over 4 MiB"));
	ASSERT_EQ(-1, parse(huge, sizeof(huge) - 1));
	EXPECT_TRUE(strstr(error.text, "nested more than"));
}

TEST(text_keys_keep_their_order_without_repeats)
{
	struct keylist list = {};

	ASSERT_EQ(0, parse_keys("# Schl\xfcssel\nb0b1b2b3b4b5,//old style\n0xA0A1A2A3A4A5\n"
				"B0:B1:B2:B3:B4:B5\n", &list));
	ASSERT_EQ(2, list.count);
	EXPECT_EQ(0xb0, list.keys[0][0]);
	EXPECT_EQ(0xa5, list.keys[1][5]);
	for (unsigned int i = 0; i < 10000; i++)
		ASSERT_EQ(0, keylist_add(&list, (uint8_t[6]){ i % 5000 >> 8, i % 5000 & 0xff }));
	EXPECT_EQ(5002, list.count);
	keylist_free(&list);
}

TEST(broken_key_lists)
{
	static const char *const cases[][2] = {
		{ "# none\n", "the file has no keys" },
		{ "FFFFFFFFFFF\n", "line 1: a key has 12 hex digits, not 11" },
		{ "FFFFFFFFFFFF\n------------\n", "line 2: a key cannot have unknown bytes" },
		{ "FFFFFFFFFFFF,A0A1A2A3A4A5\n", "line 1: a line has one key" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct keylist list = {};

		EXPECT_EQ(-1, parse_keys(cases[i][0], &list));
		EXPECT_TRUE(strstr(error.text, cases[i][1]))
			TH_LOG("wanted '%s', got '%s'", cases[i][1], error.text);
		keylist_free(&list);
	}
}

TEST(binary_key_file_has_every_key_a_then_every_key_b)
{
	struct keylist list = {};
	uint8_t file[32][CARDFILE_KEY_SIZE];

	for (int i = 0; i < 32; i++)
		memset(file[i], 0x10 + i, CARDFILE_KEY_SIZE);
	ASSERT_EQ(0, keylist_parse((uint8_t *)file, sizeof(file), &list, &error));
	EXPECT_EQ(32, list.count);
	EXPECT_EQ(0x13, keylist_placed(&list, 3, CARDFILE_KEY_A)[0]);
	EXPECT_EQ(0x23, keylist_placed(&list, 3, CARDFILE_KEY_B)[0]);
	keylist_free(&list);

	ASSERT_EQ(-1, parse(file, sizeof(file)));
	EXPECT_TRUE(strstr(error.text, "key file (32 keys), not a dump"));
}

TEST(a_dump_serves_as_a_key_list)
{
	struct keylist list = {};

	ASSERT_EQ(0, parse_keys("+Sector: 5\n" SECTOR, &list));
	EXPECT_EQ(2, list.count);
	EXPECT_EQ(0xb0, keylist_placed(&list, 5, CARDFILE_KEY_B)[0]);
	EXPECT_FALSE(keylist_placed(&list, 4, CARDFILE_KEY_B));
	keylist_free(&list);
}

TEST(any_wrong_bit_breaks_the_access_bytes)
{
	struct cardfile_access access;

	for (unsigned int n = 0; n < 8 * 8 * 8 * 8; n++) {
		const struct cardfile_access wanted = { { n & 7, n >> 3 & 7, n >> 6 & 7, n >> 9 } };
		uint8_t bytes[CARDFILE_ACCESS_SIZE];

		cardfile_access_encode(&wanted, bytes);
		ASSERT_TRUE(cardfile_access_decode(bytes, &access));
		ASSERT_EQ(0, memcmp(&wanted, &access, sizeof(access)));
		for (unsigned int bit = 0; bit < 8 * sizeof(bytes); bit++) {
			bytes[bit / 8] ^= 1 << bit % 8;
			ASSERT_FALSE(cardfile_access_decode(bytes, &access));
			bytes[bit / 8] ^= 1 << bit % 8;
		}
	}
	ASSERT_TRUE(cardfile_access_decode((uint8_t[]){ 0x48, 0x77, 0x8b }, &access));
	EXPECT_EQ(0, memcmp(access.condition, (uint8_t[]){ 6, 6, 4, 3 }, CARDFILE_GROUPS));
}

TEST_HARNESS_MAIN
