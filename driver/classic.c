// SPDX-License-Identifier: GPL-2.0-only
#include <linux/bits.h>

#include "classic.h"

/* Sectors 0 to 31 have four blocks; those after them, on a 4K, sixteen. */
#define SMALL_SECTORS	32
#define SMALL_BLOCKS	4
#define LARGE_BLOCKS	16
#define LARGE_START	(SMALL_SECTORS * SMALL_BLOCKS)
#define LARGE_GROUP	5

unsigned int mifare_sector_of(unsigned int block)
{
	if (block < LARGE_START)
		return block / SMALL_BLOCKS;
	return SMALL_SECTORS + (block - LARGE_START) / LARGE_BLOCKS;
}

unsigned int mifare_sector_start(unsigned int sector)
{
	if (sector < SMALL_SECTORS)
		return sector * SMALL_BLOCKS;
	return LARGE_START + (sector - SMALL_SECTORS) * LARGE_BLOCKS;
}

unsigned int mifare_trailer_of(unsigned int block)
{
	return mifare_sector_start(mifare_sector_of(block) + 1) - 1;
}

bool mifare_is_trailer(unsigned int block)
{
	return block == mifare_trailer_of(block);
}

static u32 little_endian(const u8 *bytes)
{
	return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (u32)bytes[3] << 24;
}

/* A value block is the value, its inverse and the value; then twice an address and its inverse. */
bool mifare_value_decode(const u8 *block, s32 *value)
{
	u32 plain = little_endian(block);

	if (little_endian(block + 4) != ~plain || little_endian(block + 8) != plain ||
	    (block[12] ^ block[13]) != 0xff || block[14] != block[12] || block[15] != block[13])
		return false;
	*value = (s32)plain;
	return true;
}

/* Each access bit is stored twice, once inverted; a mismatch kills the sector. */
bool mifare_access_consistent(const u8 *trailer)
{
	const u8 *access = trailer + MIFARE_TRAILER_ACCESS;
	unsigned int inverted = access[0] | (access[1] & 0x0f) << 8;
	unsigned int plain = access[1] >> 4 | access[2] << 4;

	return (inverted ^ plain) == 0xfff;
}

/* The block's three access bits, as the number C1 C2 C3. */
static unsigned int condition(const u8 *trailer, unsigned int block)
{
	const u8 *access = trailer + MIFARE_TRAILER_ACCESS;
	unsigned int group = block % SMALL_BLOCKS;

	if (block >= LARGE_START)
		group = block % LARGE_BLOCKS / LARGE_GROUP;

	return (access[1] >> (4 + group) & 1) << 2 |
	       (access[2] >> group & 1) << 1 |
	       (access[2] >> (4 + group) & 1);
}

/* The conditions under which key A, and key B, have each right. */
static const u8 grants[][2] = {
	[MIFARE_MAY_INCREMENT]	  = { BIT(0), BIT(0) | BIT(6) },
	[MIFARE_MAY_DECREMENT]	  = { BIT(0) | BIT(1) | BIT(6), BIT(0) | BIT(1) | BIT(6) },
	[MIFARE_MAY_WRITE_KEYS]	  = { BIT(0) | BIT(1), BIT(3) | BIT(4) },
	[MIFARE_MAY_WRITE_ACCESS] = { BIT(1), BIT(3) | BIT(5) },
	[MIFARE_MAY_READ_KEY_B]	  = { BIT(0) | BIT(1) | BIT(2), 0 },
};

bool mifare_access_grants(const u8 *trailer, unsigned int block, bool key_b,
			  enum mifare_right right)
{
	unsigned int keys = condition(trailer, mifare_trailer_of(block));

	/* A key B that can be read logs in, and then opens nothing. */
	if (key_b && grants[MIFARE_MAY_READ_KEY_B][0] & BIT(keys))
		return false;
	return grants[right][key_b] & BIT(condition(trailer, block));
}
