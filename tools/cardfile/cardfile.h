/* SPDX-License-Identifier: GPL-2.0-only */
/* The memory of one card, and the files that other tools keep it in. */
#ifndef CARDFILE_CARDFILE_H
#define CARDFILE_CARDFILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define CARDFILE_MAX_BYTES	4096
#define CARDFILE_MAX_BLOCKS	256
#define CARDFILE_MAX_SECTORS	40
#define CARDFILE_MAX_UID	10
#define CARDFILE_BLOCK_SIZE	16
#define CARDFILE_PAGE_SIZE	4
#define CARDFILE_KEY_SIZE	6
#define CARDFILE_MAX_FILE_SIZE	((size_t)4 << 20)

enum cardfile_type {
	CARDFILE_MINI,
	CARDFILE_1K,
	CARDFILE_2K,
	CARDFILE_4K,
	CARDFILE_ULTRALIGHT,	/* and its kin with 4-byte pages: Ultralight C and EV1, NTAG */
};

enum cardfile_format {
	CARDFILE_RAW,
	CARDFILE_EML,
	CARDFILE_PROXMARK_JSON,
	CARDFILE_FLIPPER,
	CARDFILE_MCT,
};

/* What newer Ultralights hold outside their pages. Zeros mean "not recorded" in every format. */
struct cardfile_chip {
	uint8_t version[8];
	uint8_t signature[32];
	uint8_t counter[3][3];	/* least significant byte first */
	uint8_t tearing[3];
};

struct cardfile {
	enum cardfile_type type;
	unsigned int blocks;		/* pages, on an Ultralight */
	unsigned int block_size;
	uint8_t data[CARDFILE_MAX_BYTES];	/* block n begins at n * block_size */
	bool known[CARDFILE_MAX_BYTES];		/* for each byte of data; an unknown one is 0 */

	/* The card's answer to a select: as the file states it, or else worked out from block 0. */
	uint8_t uid[CARDFILE_MAX_UID];
	unsigned int uid_len;		/* 0 if the file does not tell */
	uint16_t atqa;			/* 0x0004 on a 1K */
	uint8_t sak;

	struct cardfile_chip chip;
};

/* One line without a newline, such as "a.eml: line 7: a block has 32 hex digits, not 31". */
struct cardfile_error {
	char text[512];
};

/* Functions that take a struct cardfile_error return 0, or -1 once they have filled it in. */

/* Makes a card of which no byte is known. @pages counts only for an Ultralight. */
void cardfile_init(struct cardfile *card, enum cardfile_type type, unsigned int pages);
/* Changes the size, and keeps the bytes that still fit. */
void cardfile_resize(struct cardfile *card, enum cardfile_type type, unsigned int pages);
/* Stores @len bytes at byte @offset of @block, and marks them as known. */
void cardfile_set(struct cardfile *card, unsigned int block, unsigned int offset,
		  const uint8_t *bytes, size_t len);
/* Gives every unknown byte the value @filler. */
void cardfile_fill(struct cardfile *card, uint8_t filler);
/* Fills in whichever of uid, atqa and sak are still zero, from the type and the first blocks. */
void cardfile_derive_identity(struct cardfile *card);

const uint8_t *cardfile_block(const struct cardfile *card, unsigned int block);
bool cardfile_known(const struct cardfile *card, unsigned int block, unsigned int offset,
		    size_t len);
bool cardfile_block_known(const struct cardfile *card, unsigned int block);
/* True if not one byte of @block is known. */
bool cardfile_block_absent(const struct cardfile *card, unsigned int block);
/* Counts the blocks that have at least one unknown byte. */
unsigned int cardfile_unknown_blocks(const struct cardfile *card);
bool cardfile_has_chip_data(const struct cardfile *card);
/* The size that block 0 of a Classic names. False if it names none. */
bool cardfile_stated_type(const struct cardfile *card, enum cardfile_type *type);
unsigned int cardfile_type_sectors(enum cardfile_type type);
const char *cardfile_type_name(enum cardfile_type type);

/* Recognises the format by content. @format may be NULL. */
int cardfile_load(const char *path, struct cardfile *card, enum cardfile_format *format,
		  struct cardfile_error *error);
int cardfile_parse(const uint8_t *bytes, size_t len, struct cardfile *card,
		   enum cardfile_format *format, struct cardfile_error *error);

/* Chooses the format by extension. */
int cardfile_format_of_path(const char *path, enum cardfile_format *format,
			    struct cardfile_error *error);
/* Fails if @format would lose something of @card's memory: above all, which bytes are unknown. */
int cardfile_format_holds(enum cardfile_format format, const struct cardfile *card,
			  struct cardfile_error *error);
const char *cardfile_format_name(enum cardfile_format format);

/* Replaces @path atomically, with mode 0600. cardfile_save() goes by the extension. */
int cardfile_save(const char *path, const struct cardfile *card, struct cardfile_error *error);
int cardfile_save_as(const char *path, const struct cardfile *card, enum cardfile_format format,
		     struct cardfile_error *error);
int cardfile_write(FILE *out, const struct cardfile *card, enum cardfile_format format,
		   struct cardfile_error *error);

#endif
