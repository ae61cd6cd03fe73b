// SPDX-License-Identifier: GPL-2.0-only
/* No block number spells another command, and no write spoils a sector by accident. */
#include "lib/fixture.h"

#define BLOCKS		256
#define BLOCK_DIGITS	(2 * MIFARE_BLOCK_SIZE)

FAMILY_FIXTURE(blocks);

static bool collides(const char *family, unsigned int block, bool write)
{
	if (strcmp(family, "acr120s") != 0 && strcmp(family, "iddc") != 0)
		return false;
	if (block == 'e' || block == 'v')
		return true;
	return write ? block == 'm' : block == 'f' && !strcmp(family, "iddc");
}

/* With U and X the reader says that it wrote, and did not get the same back. */
TEST_F(blocks, a_write_that_went_wrong_is_not_called_not_done)
{
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	for (const char *letter = "UXF"; *letter; letter++) {
		int expected = *letter == 'F' ? MIFARE_NOT_DONE : MIFARE_UNKNOWN;

		SIM("fault reply %02X count=4 " WRITES, *letter);
		EXPECT_GT(0, card_write(NODE, 4, PATTERN));
		EXPECT_EQ(expected, last.result.outcome);
		EXPECT_GT(0, value_set(NODE, 4, 1));
		EXPECT_EQ(expected, last.result.outcome);
	}
}

LONG_TEST_F(blocks, each_write_changes_its_block_or_nothing)
{
	static char image[BLOCKS * BLOCK_DIGITS + 1];
	long long writes = 0;

	snprintf(image, sizeof(image), "%s", SIM("peek " UID " 0 %d", BLOCKS));
	ASSERT_EQ(0, card_select(NODE, NULL));
	for (unsigned int block = 1; block < BLOCKS; block++) {
		char data[BLOCK_DIGITS + 1];
		int expected = 0;

		if (block == 1 || is_trailer(block - 1))
			ASSERT_EQ(0, card_login(NODE, sector_of(block), KEY_DEFAULT));
		if (is_trailer(block))
			expected = -EROFS;
		else if (collides(variant->family, block, true))
			expected = -EOPNOTSUPP;

		/* After "we", "wm" or "wv" this would be a valid register, slot or block. */
		snprintf(data, sizeof(data), "10%02X2233445566778899AABBCCDDEEFF", block);
		ASSERT_EQ(expected, card_write(NODE, block, data))
			TH_LOG("block %u", block);
		if (!expected) {
			memcpy(image + (size_t)block * BLOCK_DIGITS, data, sizeof(data) - 1);
			writes++;
		}
	}
	/* Each block's data is its own, so a stray write shows in the image or in the count. */
	EXPECT_STREQ(image, SIM("peek " UID " 0 %d", BLOCKS));
	EXPECT_EQ(writes, SIM_NUMBER("writes " UID));
	EXPECT_STREQ("0 0", SIM("status @1 eeprom-writes; status @1 key-writes"));
}

TEST_F(blocks, reads_give_the_block_or_are_never_sent)
{
	static const unsigned int blocks[] = { 0x3e, 0x40, 'b', 'd', 'e', 'f', 'm', 'p', 'v', 254 };

	for (size_t i = 0; i < ARRAY_SIZE(blocks); i++) {
		ASSERT_EQ(0, card_open(NODE, blocks[i], KEY_DEFAULT));
		SIM("poke " UID " %u " PATTERN "; clear", blocks[i]);
		if (collides(variant->family, blocks[i], false)) {
			EXPECT_EQ(-EOPNOTSUPP, card_read(NODE, blocks[i]));
			EXPECT_EQ(0, SIM_NUMBER("count"));
		} else {
			EXPECT_EQ(0, card_read(NODE, blocks[i]));
			EXPECT_STREQ(PATTERN, last.data);
		}

		/* The value commands have room for any block number. */
		EXPECT_EQ(0, value_set(NODE, blocks[i], -7))
			TH_LOG("block %u", blocks[i]);
		EXPECT_EQ(0, value_sub(NODE, blocks[i], 1));
		EXPECT_EQ(-8, SIM_NUMBER("value " UID " %u", blocks[i]));
	}
}

TEST_F(blocks, a_good_trailer_write_is_done)
{
	static const unsigned int trailers[] = { 7, 99, 255 };

	for (size_t i = 0; i < ARRAY_SIZE(trailers); i++) {
		unsigned int block = trailers[i];

		ASSERT_EQ(0, card_open(NODE, block, KEY_DEFAULT));
		SIM("clear");
		EXPECT_EQ(0, card_write_flags(NODE, block, TRAILER(TICKETING),
					      MIFARE_WRITE_TRAILER));
		EXPECT_EQ(MIFARE_DONE, last.result.outcome);
		EXPECT_STREQ(TRAILER(TICKETING), SIM("peek " UID " %u", block));
		EXPECT_EQ(1, SIM_NUMBER("count " WRITES));
		EXPECT_LE(1, SIM_NUMBER("count " LOGINS));
		EXPECT_EQ(0, card_read(NODE, block - 1));

		ASSERT_EQ(0, card_login(NODE, sector_of(block), KEY_B));
		EXPECT_EQ(0, card_write_flags(NODE, block, BLANK_TRAILER, MIFARE_WRITE_TRAILER));
		EXPECT_STREQ(BLANK_TRAILER, SIM("peek " UID " %u", block));
	}
}

TEST_F(blocks, a_denied_trailer_write_is_not_done)
{
	/* Key B may change the keys here, but not the access bytes: half a write. */
	SIM("poke " UID " 7 " TRAILER(TICKETING) "; poke " UID " 11 " TRAILER("F78F0069"));

	ASSERT_EQ(0, card_open(NODE, 7, KEY_A));
	EXPECT_EQ(-EACCES, card_write_flags(NODE, 7, BLANK_TRAILER, MIFARE_WRITE_TRAILER));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);

	ASSERT_EQ(0, card_login(NODE, 2, KEY_B));
	EXPECT_EQ(-EACCES, card_write_flags(NODE, 11, BLANK_TRAILER, MIFARE_WRITE_TRAILER));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
	EXPECT_EQ(0, SIM_NUMBER("writes " UID));
}

TEST_F(blocks, a_trailer_write_that_never_arrived_is_not_called_done)
{
	ASSERT_EQ(0, card_open(NODE, 7, KEY_DEFAULT));
	/* 'F' is also what a good one gets. */
	SIM("fault reply 46 count=all " WRITES);
	EXPECT_GT(0, card_write_flags(NODE, 7, TRAILER(TICKETING), MIFARE_WRITE_TRAILER));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
	EXPECT_STREQ(BLANK_TRAILER, SIM("peek " UID " 7"));
}

READER_FIXTURE(guards, "acr120s");

TEST_F(guards, trailers_and_block_0_are_protected)
{
	ASSERT_EQ(0, card_open(NODE, 0, KEY_DEFAULT));
	SIM("value " UID " 1 5; clear");
	EXPECT_EQ(-EROFS, card_write(NODE, 3, TRAILER(TICKETING)));
	EXPECT_EQ(-EROFS, card_write_flags(NODE, 3, TRAILER(TICKETING), MIFARE_WRITE_LOCK));
	EXPECT_EQ(-EROFS, card_write_flags(NODE, 0, PATTERN, MIFARE_WRITE_TRAILER));
	for (unsigned int block = 0; block <= 3; block += 3) {
		EXPECT_EQ(-EROFS, value_set(NODE, block, 1));
		EXPECT_EQ(-EROFS, value_add(NODE, block, 1));
		EXPECT_EQ(-EROFS, value_sub(NODE, block, 1));
		EXPECT_EQ(-EROFS, value_copy(NODE, 1, block));
	}
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

TEST_F(guards, any_wrong_access_bit_is_refused)
{
	ASSERT_EQ(0, card_open(NODE, 7, KEY_DEFAULT));
	SIM("clear");
	for (unsigned int bit = 0; bit < 24; bit++) {
		char trailer[BLOCK_DIGITS + 1];

		snprintf(trailer, sizeof(trailer), TRAILER("%06X69"), 0x08778fU ^ 1U << bit);
		EXPECT_EQ(-EILSEQ, card_write_flags(NODE, 7, trailer, MIFARE_WRITE_TRAILER));
		EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
	}
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

TEST_HARNESS_MAIN
