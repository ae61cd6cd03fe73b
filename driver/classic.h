/* SPDX-License-Identifier: GPL-2.0-only */
/* The layout of a MIFARE Classic card, and its access conditions. */
#ifndef MIFARE_CLASSIC_H
#define MIFARE_CLASSIC_H

#include <linux/mifare.h>
#include <linux/types.h>

#define MIFARE_CLASSIC_BLOCKS	256

/* A trailer: key A, three access bytes and a free one, key B. */
#define MIFARE_TRAILER_ACCESS	6
#define MIFARE_TRAILER_KEY_B	10
#define MIFARE_ACCESS_SIZE	4

enum mifare_right {
	MIFARE_MAY_INCREMENT,
	MIFARE_MAY_DECREMENT,
	MIFARE_MAY_WRITE_KEYS,
	MIFARE_MAY_WRITE_ACCESS,
	MIFARE_MAY_READ_KEY_B,
};

unsigned int mifare_sector_of(unsigned int block);
unsigned int mifare_sector_start(unsigned int sector);
unsigned int mifare_trailer_of(unsigned int block);
bool mifare_is_trailer(unsigned int block);

bool mifare_value_decode(const u8 *block, s32 *value);
bool mifare_access_consistent(const u8 *trailer);
bool mifare_access_grants(const u8 *trailer, unsigned int block, bool key_b,
			  enum mifare_right right);

#endif
