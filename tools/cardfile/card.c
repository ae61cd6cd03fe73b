// SPDX-License-Identifier: GPL-2.0-only
/* A card's memory, and what its first block says about it. */
#include <string.h>

#include "cardfile/internal.h"

#define CASCADE_TAG		0x88
#define ATQA_DOUBLE_UID		0x40
#define ATQA_TRIPLE_UID		0x80
#define NXP			0x04

static const struct {
	const char *name;
	unsigned int blocks;
	uint8_t atqa;
	uint8_t sak;
} types[] = {
	[CARDFILE_MINI]		= { "Mini", 20, 0x04, 0x09 },
	[CARDFILE_1K]		= { "1K", 64, 0x04, 0x08 },
	[CARDFILE_2K]		= { "2K", 128, 0x04, 0x19 },
	[CARDFILE_4K]		= { "4K", 256, 0x02, 0x18 },
	[CARDFILE_ULTRALIGHT]	= { "Ultralight", 0, 0x04, 0x00 },
};

const char *cardfile_type_name(enum cardfile_type type)
{
	return types[type].name;
}

unsigned int cardfile_type_sectors(enum cardfile_type type)
{
	return cardfile_sector_of(types[type].blocks);
}

void cardfile_resize(struct cardfile *card, enum cardfile_type type, unsigned int pages)
{
	size_t size;

	card->type = type;
	card->blocks = type == CARDFILE_ULTRALIGHT ? pages : types[type].blocks;
	card->block_size = type == CARDFILE_ULTRALIGHT ? CARDFILE_PAGE_SIZE : CARDFILE_BLOCK_SIZE;
	size = (size_t)card->blocks * card->block_size;
	cardfile_forget(card, card->blocks, 0, CARDFILE_MAX_BYTES - size);
}

void cardfile_init(struct cardfile *card, enum cardfile_type type, unsigned int pages)
{
	memset(card, 0, sizeof(*card));
	cardfile_resize(card, type, pages);
}

static size_t position(const struct cardfile *card, unsigned int block, unsigned int offset)
{
	return (size_t)block * card->block_size + offset;
}

void cardfile_set(struct cardfile *card, unsigned int block, unsigned int offset,
		  const uint8_t *bytes, size_t len)
{
	memmove(card->data + position(card, block, offset), bytes, len);
	memset(card->known + position(card, block, offset), true, len);
}

void cardfile_forget(struct cardfile *card, unsigned int block, unsigned int offset, size_t len)
{
	memset(card->data + position(card, block, offset), 0, len);
	memset(card->known + position(card, block, offset), false, len);
}

const uint8_t *cardfile_block(const struct cardfile *card, unsigned int block)
{
	return card->data + position(card, block, 0);
}

bool cardfile_known(const struct cardfile *card, unsigned int block, unsigned int offset,
		    size_t len)
{
	return !memchr(card->known + position(card, block, offset), false, len);
}

bool cardfile_block_known(const struct cardfile *card, unsigned int block)
{
	return cardfile_known(card, block, 0, card->block_size);
}

bool cardfile_block_absent(const struct cardfile *card, unsigned int block)
{
	return !memchr(card->known + position(card, block, 0), true, card->block_size);
}

unsigned int cardfile_unknown_blocks(const struct cardfile *card)
{
	unsigned int count = 0;

	for (unsigned int block = 0; block < card->blocks; block++)
		count += !cardfile_block_known(card, block);
	return count;
}

void cardfile_fill(struct cardfile *card, uint8_t filler)
{
	for (unsigned int i = 0; i < card->blocks * card->block_size; i++)
		if (!card->known[i])
			cardfile_set(card, 0, i, &filler, 1);
}

bool cardfile_has_chip_data(const struct cardfile *card)
{
	static const struct cardfile_chip none;

	return memcmp(&card->chip, &none, sizeof(none)) != 0;
}

bool cardfile_ultralight_uid_checks(const uint8_t *pages)
{
	return (CASCADE_TAG ^ pages[0] ^ pages[1] ^ pages[2]) == pages[3] &&
	       (pages[4] ^ pages[5] ^ pages[6] ^ pages[7]) == pages[8];
}

/* Most makers follow the UID with SAK (often with its top bit set) and ATQA, low byte first. */
static bool answer_names_type(const uint8_t *answer, uint8_t uid_bits, enum cardfile_type *type)
{
	for (enum cardfile_type t = CARDFILE_MINI; t <= CARDFILE_4K; t++) {
		if ((answer[0] & 0x7f) == types[t].sak && answer[1] == (types[t].atqa | uid_bits) &&
		    !answer[2]) {
			*type = t;
			return true;
		}
	}
	return false;
}

/* A 4-byte UID is followed by the XOR of its bytes; a 7-byte one is not. */
static unsigned int classic_uid_len(const uint8_t *block0)
{
	bool checks = (block0[0] ^ block0[1] ^ block0[2] ^ block0[3]) == block0[4];
	enum cardfile_type type;

	if (checks && answer_names_type(block0 + 5, 0, &type))
		return 4;
	if (answer_names_type(block0 + 7, ATQA_DOUBLE_UID, &type))
		return 7;
	return !checks && block0[0] == NXP ? 7 : 4;
}

bool cardfile_stated_type(const struct cardfile *card, enum cardfile_type *type)
{
	if (!cardfile_block_known(card, 0))
		return false;
	if (classic_uid_len(card->data) == 7)
		return answer_names_type(card->data + 7, ATQA_DOUBLE_UID, type);
	return answer_names_type(card->data + 5, 0, type);
}

static void derive_uid(struct cardfile *card)
{
	if (card->type != CARDFILE_ULTRALIGHT && cardfile_block_known(card, 0)) {
		card->uid_len = classic_uid_len(card->data);
		memcpy(card->uid, card->data, card->uid_len);
	} else if (card->type == CARDFILE_ULTRALIGHT && cardfile_known(card, 0, 0, 8)) {
		card->uid_len = 7;
		memcpy(card->uid, card->data, 3);
		memcpy(card->uid + 3, card->data + 4, 4);
	}
}

void cardfile_derive_identity(struct cardfile *card)
{
	if (!card->uid_len)
		derive_uid(card);
	if (!card->atqa)
		card->atqa = types[card->type].atqa | (card->uid_len == 7 ? ATQA_DOUBLE_UID : 0) |
			     (card->uid_len == 10 ? ATQA_TRIPLE_UID : 0);
	if (!card->sak)
		card->sak = types[card->type].sak;
}

static enum cardfile_type smallest_type(unsigned int blocks)
{
	enum cardfile_type type = CARDFILE_MINI;

	while (types[type].blocks < blocks)
		type++;
	return type;
}

/* Sizes a Classic whose file may leave sectors out, and goes no further than @blocks. */
void cardfile_fit_sectors(struct cardfile *card, unsigned int blocks)
{
	enum cardfile_type type = smallest_type(blocks), stated;

	if (cardfile_stated_type(card, &stated) && stated >= type)
		type = stated;
	else if (blocks < types[CARDFILE_MINI].blocks)
		type = CARDFILE_1K;
	cardfile_resize(card, type, 0);
}

/* No real sector is all 00 or all FF: its access bytes would be broken. */
static bool only_padding_after(const struct cardfile *card, enum cardfile_type type)
{
	size_t start = position(card, types[type].blocks, 0);

	for (size_t i = start; i < position(card, card->blocks, 0); i++)
		if (!card->known[i] || card->data[i] != card->data[start])
			return false;
	return card->data[start] == 0x00 || card->data[start] == 0xff;
}

/* Sizes a Classic whose file is an image of @blocks blocks: whole, padded or cut short. */
void cardfile_fit_image(struct cardfile *card, unsigned int blocks)
{
	enum cardfile_type padded = CARDFILE_1K;

	if (types[smallest_type(blocks)].blocks != blocks) {
		cardfile_fit_sectors(card, blocks);
		return;
	}
	cardfile_resize(card, smallest_type(blocks), 0);
	cardfile_stated_type(card, &padded);
	if (padded < card->type && only_padding_after(card, padded))
		cardfile_resize(card, padded, 0);
}
