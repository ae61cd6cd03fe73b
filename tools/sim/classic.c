// SPDX-License-Identifier: GPL-2.0-only
/* MIFARE Classic: geometry, keys, access conditions and value blocks. */
#include <endian.h>
#include <string.h>

#include "card.h"

#define BLOCK 16
#define FIRST_LARGE_BLOCK 128
#define ACCESS_AT 6
#define KEY_B_AT 10

enum { NEVER, A, B, AB };

/* Both tables are indexed by the bits C1 C2 C3. */
static const struct data_rights {
	uint8_t read, write, increment, decrement;
} data_rights[8] = {
	{ AB, AB, AB, AB },
	{ AB, NEVER, NEVER, AB },
	{ AB, NEVER, NEVER, NEVER },
	{ B, B, NEVER, NEVER },
	{ AB, B, NEVER, NEVER },
	{ B, NEVER, NEVER, NEVER },
	{ AB, B, B, AB },
	{ NEVER, NEVER, NEVER, NEVER },
};

static const struct trailer_rights {
	uint8_t write_keys, write_access, read_key_b;
} trailer_rights[8] = {
	{ A, NEVER, A },
	{ A, A, A },
	{ NEVER, NEVER, A },
	{ B, B, NEVER },
	{ B, NEVER, NEVER },
	{ NEVER, B, NEVER },
	{ NEVER, NEVER, NEVER },
	{ NEVER, NEVER, NEVER },
};

unsigned int classic_sector_of(unsigned int block)
{
	return block < FIRST_LARGE_BLOCK ? block / 4 : 32 + (block - FIRST_LARGE_BLOCK) / 16;
}

unsigned int classic_trailer_of(unsigned int block)
{
	return block | (block < FIRST_LARGE_BLOCK ? 3 : 15);
}

static bool is_trailer(unsigned int block)
{
	return block == classic_trailer_of(block);
}

static const uint8_t *trailer(const struct card *card, unsigned int block)
{
	return card_block(card, classic_trailer_of(block));
}

static bool access_consistent(const uint8_t *sector_trailer)
{
	const uint8_t *bits = sector_trailer + ACCESS_AT;
	unsigned int inverted = bits[0] | (bits[1] & 0x0f) << 8;
	unsigned int plain = bits[1] >> 4 | bits[2] << 4;

	return (inverted ^ plain) == 0xfff;
}

static unsigned int condition(const struct card *card, unsigned int block)
{
	unsigned int group = block < FIRST_LARGE_BLOCK ? block % 4 : block % 16 / 5;
	const uint8_t *bits = trailer(card, block) + ACCESS_AT;

	return (bits[1] >> (4 + group) & 1) << 2 | (bits[2] >> group & 1) << 1 |
	       (bits[2] >> (4 + group) & 1);
}

static bool may(const struct card *card, uint8_t keys)
{
	return keys & (card->key_b ? B : A);
}

static enum card_result reach(const struct card *card, unsigned int block)
{
	if (card->sector == NO_SECTOR)
		return CARD_SILENT;
	if (block >= card->type->blocks || (int)classic_sector_of(block) != card->sector ||
	    !access_consistent(trailer(card, block)))
		return CARD_REFUSED;
	/* A key B that can be read is data, and opens nothing. */
	if (card->key_b && trailer_rights[condition(card, classic_trailer_of(block))].read_key_b)
		return CARD_REFUSED;
	return CARD_OK;
}

void classic_format(struct card *card)
{
	static const uint8_t transport[] = { 0xff, 0x07, 0x80, 0x69 };
	uint8_t *next = mempcpy(card->memory, card->uid, card->uid_len);

	if (card->uid_len == 4)
		*next++ = card->uid[0] ^ card->uid[1] ^ card->uid[2] ^ card->uid[3];
	*next++ = card->type->sak;
	*next++ = (uint8_t)card_atqa(card);
	*next = (uint8_t)(card_atqa(card) >> 8);
	for (unsigned int block = 0; block < card->type->blocks; block++) {
		if (!is_trailer(block))
			continue;
		memset(card_block(card, block), 0xff, BLOCK);
		memcpy(card_block(card, block) + ACCESS_AT, transport, sizeof(transport));
	}
}

enum card_result classic_login(struct card *card, unsigned int sector, bool key_b,
			       const uint8_t *key)
{
	unsigned int block = sector * 4;

	if (block >= card->type->blocks || !access_consistent(trailer(card, block)) ||
	    memcmp(trailer(card, block) + (key_b ? KEY_B_AT : 0), key, KEY_SIZE) != 0)
		return CARD_WRONG_KEY;
	card->sector = (int)classic_sector_of(block);
	card->key_b = key_b;
	return CARD_OK;
}

enum card_result classic_read(struct card *card, unsigned int block, uint8_t *data, size_t *len)
{
	enum card_result result = reach(card, block);

	if (result)
		return result;
	if (!is_trailer(block) && !may(card, data_rights[condition(card, block)].read))
		return CARD_REFUSED;
	memcpy(data, card_block(card, block), BLOCK);
	*len = BLOCK;
	if (is_trailer(block)) {
		memset(data, 0, KEY_SIZE);
		if (!may(card, trailer_rights[condition(card, block)].read_key_b))
			memset(data + KEY_B_AT, 0, KEY_SIZE);
	}
	return CARD_OK;
}

/* The parts that this key may not write keep their bytes. */
static enum card_result write_trailer(struct card *card, unsigned int block, const uint8_t *data)
{
	const struct trailer_rights *rights = &trailer_rights[condition(card, block)];
	uint8_t *stored = card_block(card, block);

	if (!may(card, rights->write_keys | rights->write_access))
		return CARD_REFUSED;
	if (may(card, rights->write_keys)) {
		memcpy(stored, data, KEY_SIZE);
		memcpy(stored + KEY_B_AT, data + KEY_B_AT, KEY_SIZE);
	}
	if (may(card, rights->write_access))
		memcpy(stored + ACCESS_AT, data + ACCESS_AT, KEY_B_AT - ACCESS_AT);
	return CARD_OK;
}

enum card_result classic_write(struct card *card, unsigned int block, const uint8_t *data)
{
	enum card_result result = reach(card, block);

	if (result)
		return result;
	if (is_trailer(block))
		return write_trailer(card, block, data);
	if (!block || !may(card, data_rights[condition(card, block)].write))
		return CARD_REFUSED;
	memcpy(card_block(card, block), data, BLOCK);
	return CARD_OK;
}

bool value_decode(const uint8_t *block, int32_t *value)
{
	uint8_t expected[BLOCK];
	uint32_t stored;

	memcpy(&stored, block, sizeof(stored));
	*value = (int32_t)le32toh(stored);
	value_encode(expected, *value, block[12]);
	return !memcmp(expected, block, BLOCK);
}

void value_encode(uint8_t *block, int32_t value, uint8_t address)
{
	const uint32_t stored = htole32((uint32_t)value);
	const uint32_t copies[] = { stored, ~stored, stored };

	memcpy(block, copies, sizeof(copies));
	for (int i = 0; i < 4; i++)
		block[12 + i] = i % 2 ? (uint8_t)~address : address;
}

enum card_result classic_change(struct card *card, const struct value_change *change)
{
	enum card_result result = reach(card, change->source);
	const struct data_rights *source;
	int32_t old;
	int64_t new;

	if (!result)
		result = reach(card, change->target);
	if (result)
		return result;
	source = &data_rights[condition(card, change->source)];
	if (is_trailer(change->source) || is_trailer(change->target) || !change->target ||
	    !may(card, change->op == VALUE_INCREMENT ? source->increment : source->decrement) ||
	    !may(card, data_rights[condition(card, change->target)].decrement))
		return CARD_REFUSED;
	if (!value_decode(card_block(card, change->source), &old))
		return CARD_NOT_VALUE;
	new = old;
	if (change->op != VALUE_COPY)
		new += change->op == VALUE_INCREMENT ? change->amount : -(int64_t)change->amount;
	if (new < INT32_MIN || new > INT32_MAX)
		return CARD_OVERFLOW;
	value_encode(card_block(card, change->target), (int32_t)new,
		     card_block(card, change->source)[12]);
	return CARD_OK;
}

#define CLASSIC								\
	.air = AIR_14443A, .uid_sizes = 1 << 4 | 1 << 7 | 1 << 10,	\
	.block_size = BLOCK, .format = classic_format,			\
	.login = classic_login, .read = classic_read,			\
	.write = classic_write, .change = classic_change

const struct card_type classic_mini = {
	CLASSIC, .name = "mini", .kind = KIND_MINI, .tag_info = 0, .atqa = 4, .sak = 0x09,
	.blocks = 20,
};

const struct card_type classic_1k = {
	CLASSIC, .name = "1k", .kind = KIND_1K, .tag_info = 1, .atqa = 4, .sak = 0x08, .blocks = 64,
};

const struct card_type classic_4k = {
	CLASSIC, .name = "4k", .kind = KIND_4K, .tag_info = 2, .atqa = 2, .sak = 0x18,
	.blocks = 256,
};
