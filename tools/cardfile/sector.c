// SPDX-License-Identifier: GPL-2.0-only
#include <endian.h>
#include <string.h>

#include "cardfile/sector.h"

#define SMALL_SECTORS		32
#define SMALL_SECTOR_BLOCKS	4
#define LARGE_SECTOR_BLOCKS	16
#define FIRST_LARGE_BLOCK	(SMALL_SECTORS * SMALL_SECTOR_BLOCKS)
#define LARGE_GROUP_BLOCKS	5

#define A	CARDFILE_BY_A
#define B	CARDFILE_BY_B
#define AB	CARDFILE_BY_AB

static const struct cardfile_data_rights data_rights[8] = {
	/*        read write increment decrement */
	/* 000 */ { AB, AB, AB, AB },
	/* 001 */ { AB, 0,  0,  AB },
	/* 010 */ { AB, 0,  0,  0 },
	/* 011 */ { B,  B,  0,  0 },
	/* 100 */ { AB, B,  0,  0 },
	/* 101 */ { B,  0,  0,  0 },
	/* 110 */ { AB, B,  B,  AB },
	/* 111 */ { 0,  0,  0,  0 },
};

static const struct cardfile_trailer_rights trailer_rights[8] = {
	/*        write keys, read access, write access, read key B */
	/* 000 */ { A, A,  0, A },
	/* 001 */ { A, A,  A, A },
	/* 010 */ { 0, A,  0, A },
	/* 011 */ { B, AB, B, 0 },
	/* 100 */ { B, AB, 0, 0 },
	/* 101 */ { 0, AB, B, 0 },
	/* 110 */ { 0, AB, 0, 0 },
	/* 111 */ { 0, AB, 0, 0 },
};

unsigned int cardfile_sectors(const struct cardfile *card)
{
	return cardfile_type_sectors(card->type);
}

unsigned int cardfile_first_block(unsigned int sector)
{
	if (sector < SMALL_SECTORS)
		return sector * SMALL_SECTOR_BLOCKS;
	return FIRST_LARGE_BLOCK + (sector - SMALL_SECTORS) * LARGE_SECTOR_BLOCKS;
}

unsigned int cardfile_trailer_block(unsigned int sector)
{
	return cardfile_first_block(sector + 1) - 1;
}

unsigned int cardfile_sector_of(unsigned int block)
{
	if (block < FIRST_LARGE_BLOCK)
		return block / SMALL_SECTOR_BLOCKS;
	return SMALL_SECTORS + (block - FIRST_LARGE_BLOCK) / LARGE_SECTOR_BLOCKS;
}

unsigned int cardfile_group_of(unsigned int block)
{
	if (block < FIRST_LARGE_BLOCK)
		return block % SMALL_SECTOR_BLOCKS;
	return block % LARGE_SECTOR_BLOCKS / LARGE_GROUP_BLOCKS;
}

unsigned int cardfile_key_offset(enum cardfile_key key)
{
	return key == CARDFILE_KEY_A ? CARDFILE_KEY_A_AT : CARDFILE_KEY_B_AT;
}

const uint8_t *cardfile_sector_key(const struct cardfile *card, unsigned int sector,
				   enum cardfile_key key)
{
	unsigned int trailer = cardfile_trailer_block(sector);

	if (!cardfile_known(card, trailer, cardfile_key_offset(key), CARDFILE_KEY_SIZE))
		return NULL;
	return cardfile_block(card, trailer) + cardfile_key_offset(key);
}

bool cardfile_sector_access(const struct cardfile *card, unsigned int sector,
			    struct cardfile_access *access)
{
	unsigned int trailer = cardfile_trailer_block(sector);

	return cardfile_known(card, trailer, CARDFILE_ACCESS_AT, CARDFILE_ACCESS_SIZE) &&
	       cardfile_access_decode(cardfile_block(card, trailer) + CARDFILE_ACCESS_AT, access);
}

/* The six nibbles are ~C2 ~C1, C1 ~C3, C3 C2; bit n of each belongs to group n. */
void cardfile_access_encode(const struct cardfile_access *access,
			    uint8_t bytes[CARDFILE_ACCESS_SIZE])
{
	unsigned int c1 = 0, c2 = 0, c3 = 0;

	for (unsigned int group = 0; group < CARDFILE_GROUPS; group++) {
		c1 |= (access->condition[group] >> 2 & 1U) << group;
		c2 |= (access->condition[group] >> 1 & 1U) << group;
		c3 |= (access->condition[group] & 1U) << group;
	}
	bytes[0] = (c2 << 4 | c1) ^ 0xff;
	bytes[1] = c1 << 4 | (c3 ^ 0xf);
	bytes[2] = c3 << 4 | c2;
}

bool cardfile_access_decode(const uint8_t bytes[CARDFILE_ACCESS_SIZE],
			    struct cardfile_access *access)
{
	uint8_t consistent[CARDFILE_ACCESS_SIZE];

	for (unsigned int group = 0; group < CARDFILE_GROUPS; group++)
		access->condition[group] = (bytes[1] >> (4 + group) & 1) << 2 |
					   (bytes[2] >> group & 1) << 1 |
					   (bytes[2] >> (4 + group) & 1);
	cardfile_access_encode(access, consistent);
	return !memcmp(bytes, consistent, sizeof(consistent));
}

struct cardfile_trailer_rights cardfile_trailer_rights(const struct cardfile_access *access)
{
	return trailer_rights[access->condition[CARDFILE_TRAILER_GROUP]];
}

struct cardfile_data_rights cardfile_data_rights(const struct cardfile_access *access,
						 unsigned int group)
{
	struct cardfile_data_rights rights = data_rights[access->condition[group]];

	if (cardfile_trailer_rights(access).read_key_b) {
		rights.read &= A;
		rights.write &= A;
		rights.increment &= A;
		rights.decrement &= A;
	}
	return rights;
}

bool cardfile_value_decode(const uint8_t block[CARDFILE_BLOCK_SIZE], int32_t *value,
			   uint8_t *address)
{
	uint32_t copies[3];

	memcpy(copies, block, sizeof(copies));
	if (copies[0] != ~copies[1] || copies[0] != copies[2] || block[12] != block[14] ||
	    block[13] != block[15] || (block[12] ^ block[13]) != 0xff)
		return false;
	*value = (int32_t)le32toh(copies[0]);
	*address = block[12];
	return true;
}
