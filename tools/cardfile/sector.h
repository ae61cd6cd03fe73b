/* SPDX-License-Identifier: GPL-2.0-only */
/* MIFARE Classic: the layout of sectors, their access conditions, and value blocks. */
#ifndef CARDFILE_SECTOR_H
#define CARDFILE_SECTOR_H

#include "cardfile/cardfile.h"

/* Offsets in a sector trailer. */
#define CARDFILE_KEY_A_AT	0
#define CARDFILE_ACCESS_AT	6
#define CARDFILE_USER_BYTE_AT	9
#define CARDFILE_KEY_B_AT	10
#define CARDFILE_ACCESS_SIZE	3

/* Three groups of data blocks (one block each, five in sectors 32 to 39), then the trailer. */
#define CARDFILE_GROUPS		4
#define CARDFILE_TRAILER_GROUP	3

enum cardfile_key {
	CARDFILE_KEY_A,
	CARDFILE_KEY_B,
	CARDFILE_KEYS,
};

/* A right is the set of keys that hold it. */
#define CARDFILE_BY(key)	(1U << (key))
#define CARDFILE_BY_A		CARDFILE_BY(CARDFILE_KEY_A)
#define CARDFILE_BY_B		CARDFILE_BY(CARDFILE_KEY_B)
#define CARDFILE_BY_AB		(CARDFILE_BY_A | CARDFILE_BY_B)

/* For each group, the bits C1 C2 C3 as a number, C1 highest. */
struct cardfile_access {
	uint8_t condition[CARDFILE_GROUPS];
};

struct cardfile_data_rights {
	uint8_t read, write, increment, decrement;
};

struct cardfile_trailer_rights {
	uint8_t write_keys, read_access, write_access, read_key_b;
};

unsigned int cardfile_sectors(const struct cardfile *card);
unsigned int cardfile_first_block(unsigned int sector);
unsigned int cardfile_trailer_block(unsigned int sector);
unsigned int cardfile_sector_of(unsigned int block);
unsigned int cardfile_group_of(unsigned int block);
unsigned int cardfile_key_offset(enum cardfile_key key);

/* NULL unless the whole key is known. */
const uint8_t *cardfile_sector_key(const struct cardfile *card, unsigned int sector,
				   enum cardfile_key key);
/* False if the access bytes are unknown or broken. */
bool cardfile_sector_access(const struct cardfile *card, unsigned int sector,
			    struct cardfile_access *access);

/* False if the inverted copies disagree: written to a card, that kills the sector. */
bool cardfile_access_decode(const uint8_t bytes[CARDFILE_ACCESS_SIZE],
			    struct cardfile_access *access);
void cardfile_access_encode(const struct cardfile_access *access,
			    uint8_t bytes[CARDFILE_ACCESS_SIZE]);

/* A key B that can be read is data, and holds no right at all. */
struct cardfile_data_rights cardfile_data_rights(const struct cardfile_access *access,
						 unsigned int group);
struct cardfile_trailer_rights cardfile_trailer_rights(const struct cardfile_access *access);

bool cardfile_value_decode(const uint8_t block[CARDFILE_BLOCK_SIZE], int32_t *value,
			   uint8_t *address);

#endif
