// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "cards.h"

uint32_t next_random(uint32_t *seed)
{
	*seed = *seed * 1664525 + 1013904223;
	return *seed >> 16;
}

void make_card(struct cardfile *card, enum cardfile_type type, unsigned int pages, uint32_t seed)
{
	uint8_t *data = card->data;

	cardfile_init(card, type, pages);
	cardfile_fill(card, 0);
	for (unsigned int i = 0; i < card->blocks * card->block_size; i++)
		data[i] = next_random(&seed);

	if (type == CARDFILE_ULTRALIGHT) {
		data[3] = 0x88 ^ data[0] ^ data[1] ^ data[2];
		data[8] = data[4] ^ data[5] ^ data[6] ^ data[7];
	} else {
		data[4] = data[0] ^ data[1] ^ data[2] ^ data[3];
	}
	for (unsigned int sector = 0; sector < cardfile_sectors(card); sector++) {
		struct cardfile_access access;
		uint8_t bytes[CARDFILE_ACCESS_SIZE];

		for (unsigned int group = 0; group < CARDFILE_GROUPS; group++)
			access.condition[group] = next_random(&seed) % 8;
		cardfile_access_encode(&access, bytes);
		cardfile_set(card, cardfile_trailer_block(sector), CARDFILE_ACCESS_AT, bytes,
			     sizeof(bytes));
	}
	cardfile_derive_identity(card);
}

void make_holes(struct cardfile *card, uint32_t seed)
{
	static const unsigned int widths[] = { 1, 4, 16, 64 };
	unsigned int size = card->blocks * card->block_size;

	for (int hole = 0; hole < 8; hole++) {
		unsigned int width = widths[hole % 4];
		unsigned int start = hole == 2 ? size - width :
						 next_random(&seed) % (size / width) * width;

		for (unsigned int i = start; i < start + width; i++) {
			if (i >= CARDFILE_BLOCK_SIZE) {
				card->data[i] = 0;
				card->known[i] = false;
			}
		}
	}
}

bool same_memory(const struct cardfile *a, const struct cardfile *b)
{
	return a->type == b->type && a->blocks == b->blocks &&
	       !memcmp(a->data, b->data, sizeof(a->data)) &&
	       !memcmp(a->known, b->known, sizeof(a->known));
}

struct bytes file_of(const struct cardfile *card, enum cardfile_format format)
{
	struct cardfile_error error;
	char *data = NULL;
	size_t len = 0;
	FILE *out = open_memstream(&data, &len);
	int refused;

	if (!out)
		abort();
	refused = cardfile_write(out, card, format, &error);
	fclose(out);
	if (refused) {
		free(data);
		return (struct bytes){};
	}
	return (struct bytes){ (uint8_t *)data, len };
}
