/* SPDX-License-Identifier: GPL-2.0-only */
/* What the tags without keys have in common. */
#ifndef SIM_TAGS_LABEL_H
#define SIM_TAGS_LABEL_H

#include <string.h>

#include "tags.h"

#define LABEL_UID_SIZE 8

static inline enum card_result label_read(struct card *card, unsigned int block, uint8_t *data,
					  size_t *len)
{
	if (block >= card->type->blocks)
		return CARD_REFUSED;
	*len = card->type->block_size;
	memcpy(data, card_block(card, block), *len);
	return CARD_OK;
}

static inline enum card_result label_store(struct card *card, unsigned int block,
					   const uint8_t *data)
{
	memcpy(card_block(card, block), data, card->type->block_size);
	return CARD_OK;
}

/* Puts the UID into the first blocks, least significant byte first. */
static inline void label_store_uid(struct card *card)
{
	for (size_t i = 0; i < LABEL_UID_SIZE; i++)
		card->memory[i] = card->uid[LABEL_UID_SIZE - 1 - i];
}

#endif
