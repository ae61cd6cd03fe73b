// SPDX-License-Identifier: GPL-2.0-only
/* Any file is either refused in one printable line, or is a card that converts without loss. */
#include <string.h>

#include "host/cards.h"
#include "require.h"

static void check_card(const struct cardfile *card)
{
	REQUIRE(card->blocks >= 1 && card->blocks <= CARDFILE_MAX_BLOCKS);
	REQUIRE(card->uid_len == 0 || card->uid_len == 4 || card->uid_len == 7 ||
		card->uid_len == 10);
	for (unsigned int i = 0; i < CARDFILE_MAX_BYTES; i++)
		REQUIRE(card->known[i] ? i < card->blocks * card->block_size : !card->data[i]);
}

/*
 * Raw and .eml files do not name their card, and are recognised by check bytes that a made-up
 * card need not have. The other formats may only change the size, by padding or unknown sectors.
 */
static void check_conversion(const struct cardfile *card, enum cardfile_format format)
{
	struct bytes file = file_of(card, format);
	struct cardfile_error error;
	struct cardfile again;
	size_t size;

	if (!file.data)
		return;
	REQUIRE(!cardfile_parse(file.data, file.len, &again, NULL, &error));
	free(file.data);
	size = (size_t)again.blocks * again.block_size;
	REQUIRE(again.block_size == card->block_size);
	REQUIRE(!memcmp(card->data, again.data, size) && !memcmp(card->known, again.known, size));
	REQUIRE(format == CARDFILE_PROXMARK_JSON || again.blocks >= card->blocks);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct cardfile_error error = {};
	struct cardfile card;

	if (cardfile_parse(data, size, &card, NULL, &error)) {
		REQUIRE(error.text[0]);
		for (const char *c = error.text; *c; c++)
			REQUIRE(*c >= ' ' && *c <= '~');
		return 0;
	}
	check_card(&card);
	check_conversion(&card, CARDFILE_PROXMARK_JSON + size % 3);
	return 0;
}
