// SPDX-License-Identifier: GPL-2.0-only
/* ST's SR176 and SRIX4K. */
#include <endian.h>

#include "label.h"

#define SR176_FIRST_DATA 4
#define SR176_CONTROL 15

#define SRIX_PAGE 4
#define SRIX_FIRST_COUNTER 5
#define SRIX_FIRST_DATA 7
#define SRIX_LAST_LOCKABLE 15
#define SRIX_BLOCKS 128
#define SRIX_SYSTEM 255

/* Bit N locks pages 2N and 2N + 1. */
static uint8_t *sr176_locks(const struct card *card)
{
	return card_block(card, SR176_CONTROL) + 1;
}

static void sr176_format(struct card *card)
{
	label_store_uid(card);
	*sr176_locks(card) = (1 << SR176_FIRST_DATA / 2) - 1;
}

static bool sr176_is_locked(const struct card *card, unsigned int page)
{
	return *sr176_locks(card) >> page / 2 & 1;
}

static enum card_result sr176_write(struct card *card, unsigned int page, const uint8_t *data)
{
	if (page > SR176_CONTROL || sr176_is_locked(card, page))
		return CARD_REFUSED;
	if (page != SR176_CONTROL)
		return label_store(card, page, data);
	*sr176_locks(card) |= data[1];
	return CARD_OK;
}

static enum card_result sr176_lock(struct card *card, unsigned int page)
{
	if (page > SR176_CONTROL)
		return CARD_REFUSED;
	if (sr176_is_locked(card, page))
		return CARD_LOCKED;
	if (sr176_is_locked(card, SR176_CONTROL))
		return CARD_REFUSED;
	*sr176_locks(card) |= 1 << page / 2;
	return CARD_OK;
}

static void srix_format(struct card *card)
{
	memset(card->memory, 0xff, (size_t)card->type->blocks * SRIX_PAGE);
}

static bool srix_exists(unsigned int block)
{
	return block < SRIX_BLOCKS || block == SRIX_SYSTEM;
}

static enum card_result srix_read(struct card *card, unsigned int block, uint8_t *data, size_t *len)
{
	return srix_exists(block) ? label_read(card, block, data, len) : CARD_REFUSED;
}

/* A cleared bit locks: the lowest for blocks 7 and 8, the others for blocks 9 to 15. */
static bool srix_is_locked(const struct card *card, unsigned int block)
{
	unsigned int bit = block == SRIX_FIRST_DATA ? 0 : block - SRIX_FIRST_DATA - 1;

	return block >= SRIX_FIRST_DATA && block <= SRIX_LAST_LOCKABLE &&
	       !(card_block(card, SRIX_SYSTEM)[3] >> bit & 1);
}

static uint32_t srix_count(const uint8_t *bytes)
{
	uint32_t count;

	memcpy(&count, bytes, sizeof(count));
	return le32toh(count);
}

static enum card_result srix_write(struct card *card, unsigned int block, const uint8_t *data)
{
	uint8_t *stored;

	if (!srix_exists(block) || srix_is_locked(card, block))
		return CARD_REFUSED;
	stored = card_block(card, block);
	if (block < SRIX_FIRST_COUNTER || block == SRIX_SYSTEM) {
		for (size_t i = 0; i < SRIX_PAGE; i++)
			stored[i] &= data[i];
		return CARD_OK;
	}
	if (block < SRIX_FIRST_DATA && srix_count(data) > srix_count(stored))
		return CARD_REFUSED;
	return label_store(card, block, data);
}

const struct card_type sr176 = {
	.name = "sr176",
	.air = AIR_SR176,
	.tag_info = 0x40,
	.uid_sizes = 1 << LABEL_UID_SIZE,
	.uid_start = 0xd0,
	.blocks = SR176_CONTROL + 1,
	.block_size = 2,
	.format = sr176_format,
	.read = label_read,
	.write = sr176_write,
	.lock = sr176_lock,
};

const struct card_type srix4k = {
	.name = "srix4k",
	.air = AIR_SR176,
	.tag_info = 0x40,
	.uid_sizes = 1 << LABEL_UID_SIZE,
	.uid_start = 0xd0,
	.blocks = SRIX_SYSTEM + 1,
	.block_size = SRIX_PAGE,
	.format = srix_format,
	.read = srix_read,
	.write = srix_write,
};
