// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>

#include "mifarectl/verbs/block.h"

#define ULTRALIGHT_UID_SIZE 7

/* Unless a UID prefix is switched on, an Ultralight looks like a Classic with a long UID. */
static bool may_be_ultralight(const struct mifare_card *id)
{
	return id->uid_len == ULTRALIGHT_UID_SIZE &&
	       (id->type == MIFARE_CARD_UNKNOWN || id->type == MIFARE_CARD_ISO14443A);
}

static int read_unknown_card(struct card *card, struct mifare_block *block)
{
	struct mifare_block page = *block;
	int error = card_call(card, block->block, MIFARE_IOC_READ, block, sizeof(*block));

	if (!error || error == ENOMEDIUM || reader_call(&card->reader, MIFARE_IOC_READ, &page))
		return error;
	*block = page;
	return 0;
}

int block_call(struct card *card, unsigned long request, struct mifare_block *block)
{
	bool writes = request == MIFARE_IOC_WRITE;
	bool has_pages;

	if (block->block >= CLASSIC_BLOCKS && !(card->reader.info.caps & MIFARE_CAP_WIDE_BLOCKS))
		usage_error("BLOCK must be a number from 0 to 255 on this reader");
	card_select(card);

	has_pages = !card_may_have_sectors(&card->id) || card->key.type == MIFARE_KEY_3DES ||
		    (may_be_ultralight(&card->id) && writes && block->len == MIFARE_PAGE_SIZE);
	if (!has_pages && block->block >= CLASSIC_BLOCKS)
		usage_error("BLOCK must be a number from 0 to 255 on this card");
	if (!has_pages && writes && block->len != MIFARE_BLOCK_SIZE)
		usage_error("a block of this card has 16 bytes, not %u", block->len);

	if (has_pages && !card->key_given)
		return reader_call(&card->reader, request, block);
	if (!writes && may_be_ultralight(&card->id) && !card->key_given)
		return read_unknown_card(card, block);
	return card_call(card, block->block, request, block, sizeof(*block));
}
