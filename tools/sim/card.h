/* SPDX-License-Identifier: GPL-2.0-only */
/* Cards. A new kind of tag is one struct card_type and a row in card.c's table. */
#ifndef SIM_CARD_H
#define SIM_CARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "loop.h"

#define UID_MAX 16
#define KEY_SIZE 6
#define LONG_KEY_SIZE 16
#define BLOCK_MAX 32
#define NO_SECTOR (-1)

/* Air protocols. The first seven are the bits of ACG's operation mode register. */
enum air {
	AIR_14443A = 0x01,
	AIR_14443B = 0x02,
	AIR_SR176 = 0x04,
	AIR_ICODE = 0x08,
	AIR_15693 = 0x10,
	AIR_ICODE_EPC = 0x20,
	AIR_ICODE_UID = 0x40,
	AIR_PICOPASS = 0x80,
};

/* What the families' card type prefixes can tell apart. */
enum card_kind { KIND_OTHER, KIND_MINI, KIND_1K, KIND_4K, KIND_ULTRALIGHT, KIND_DESFIRE, KINDS };

enum card_result {
	CARD_OK,
	CARD_SILENT,
	CARD_REFUSED,
	CARD_WRONG_KEY,
	CARD_NOT_VALUE,
	CARD_OVERFLOW,
	CARD_UNSUPPORTED,
	CARD_LOCKED,		/* already, in answer to a lock */
};

enum card_state { CARD_IDLE, CARD_SELECTED, CARD_HALTED };
enum value_op { VALUE_INCREMENT, VALUE_DECREMENT, VALUE_COPY };

struct value_change {
	enum value_op op;
	unsigned int source, target;
	uint32_t amount;
};

struct card;

/*
 * Any operation may be NULL. They are called on a selected card only. After SILENT, REFUSED or
 * WRONG_KEY the shared commands put an ISO 14443 A card back to idle.
 */
struct card_type {
	const char *name;
	enum air air;
	enum card_kind kind;
	uint8_t tag_info;		/* Elatec's TagInfo prefix */
	uint16_t atqa;			/* the UID size bits are added */
	uint8_t sak;
	uint32_t uid_sizes;		/* bit N: a UID may have N bytes; the least is usual */
	uint8_t uid_start;		/* first byte of a made-up UID, if not 0 */
	unsigned int blocks, block_size;	/* of card->memory */
	unsigned int write_size;	/* bytes that a write command carries; 0: block_size */
	size_t private_size;		/* of card->private, zeroed before format() */

	void (*format)(struct card *card);
	void (*reset)(struct card *card);	/* the session has ended */
	/* @sector is as on the wire: the first block / 4. */
	enum card_result (*login)(struct card *card, unsigned int sector, bool key_b,
				  const uint8_t *key);
	/* @data has room for BLOCK_MAX bytes. */
	enum card_result (*read)(struct card *card, unsigned int block, uint8_t *data, size_t *len);
	enum card_result (*write)(struct card *card, unsigned int block, const uint8_t *data);
	enum card_result (*change)(struct card *card, const struct value_change *change);
	enum card_result (*lock)(struct card *card, unsigned int block);
	/* A frame of the air protocol without its CRC. @answer has room for 256 bytes. */
	enum card_result (*transceive)(struct card *card, const uint8_t *frame, size_t len,
				       uint8_t *answer, size_t *answer_len);
};

struct card {
	const struct card_type *type;
	uint8_t uid[UID_MAX];
	size_t uid_len;
	uint8_t afi;			/* application family, of ISO 15693 and 14443 B */
	uint8_t *memory;
	void *private;
	enum card_state state;
	int sector;			/* logged in to, or NO_SECTOR */
	bool key_b;
	unsigned long writes;
	struct reader *reader;		/* that it lies on, or NULL */
	struct reader *returns_to;	/* when @comeback fires */
	struct timer comeback;
	struct card *next;
};

extern const struct card_type *const card_types[];
extern const struct card_type classic_mini, classic_1k, classic_4k;

const struct card_type *card_type_find(const char *name);
struct card *card_find(const uint8_t *uid, size_t len);
/* Makes a blank card, or blanks the one with this UID. With @len 0 the UID is made up. */
struct card *card_make(const struct card_type *type, const uint8_t *uid, size_t len);
/* Moves a card to a reader, or with NULL off it. False if that reader's field is full. */
bool card_move(struct card *card, struct reader *reader);
void card_return_later(struct card *card, struct reader *reader, int64_t when);
void cards_forget_reader(const struct reader *reader);
void card_deselect(struct card *card);
uint16_t card_atqa(const struct card *card);

static inline uint8_t *card_block(const struct card *card, unsigned int block)
{
	return card->memory + (size_t)block * card->type->block_size;
}

/* The Classic operations, for tags that behave like one. */
void classic_format(struct card *card);
enum card_result classic_login(struct card *card, unsigned int sector, bool key_b,
			       const uint8_t *key);
enum card_result classic_read(struct card *card, unsigned int block, uint8_t *data, size_t *len);
enum card_result classic_write(struct card *card, unsigned int block, const uint8_t *data);
enum card_result classic_change(struct card *card, const struct value_change *change);
unsigned int classic_sector_of(unsigned int block);
unsigned int classic_trailer_of(unsigned int block);
bool value_decode(const uint8_t *block, int32_t *value);
void value_encode(uint8_t *block, int32_t value, uint8_t address);

#endif
