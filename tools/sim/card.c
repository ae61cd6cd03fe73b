// SPDX-License-Identifier: GPL-2.0-only
/* All the cards that exist, on a reader or not. */
#include <stdlib.h>
#include <string.h>

#include "reader.h"
#include "tags/desfire.h"
#include "tags/tags.h"

const struct card_type *const card_types[] = {
	&classic_mini,
	&classic_1k,
	&classic_4k,
	&ultralight, &ultralight_c, &ultralight_ev1_48, &ultralight_ev1_128,
	&ntag213, &ntag215, &ntag216,
	&plus_s_2k, &plus_s_4k, &plus_x_2k, &plus_x_4k,
	&iso15693, &icode_sli, &st_24lr64, &mb89r118,
	&sr176, &srix4k,
	&icode1, &icode_epc, &icode_uid,
	&picopass,
	&iso14443a, &iso14443b, &desfire,
	NULL
};

static struct card *cards;

const struct card_type *card_type_find(const char *name)
{
	for (const struct card_type *const *type = card_types; *type; type++)
		if (!strcasecmp((*type)->name, name))
			return *type;
	return NULL;
}

struct card *card_find(const uint8_t *uid, size_t len)
{
	struct card *card = cards;

	while (card && (card->uid_len != len || memcmp(card->uid, uid, len) != 0))
		card = card->next;
	return card;
}

static size_t make_up_uid(const struct card_type *type, uint8_t *uid)
{
	size_t len = __builtin_ctz(type->uid_sizes);
	static unsigned int serial;

	memset(uid, 0x5a, len);
	uid[0] = type->uid_start ? type->uid_start : 0xca;
	do {
		serial++;
		uid[len - 2] = (uint8_t)(serial >> 8);
		uid[len - 1] = (uint8_t)serial;
		if (len > 3)
			uid[len - 3] = (uint8_t)(serial >> 16);
	} while (card_find(uid, len));
	return len;
}

static void come_back(void *owner, int64_t when UNUSED)
{
	struct card *card = owner;

	card_move(card, card->returns_to);
}

struct card *card_make(const struct card_type *type, const uint8_t *uid, size_t len)
{
	struct card *card = len ? card_find(uid, len) : NULL;

	if (card) {
		card_deselect(card);
		free(card->memory);
		free(card->private);
	} else {
		card = allocate(sizeof(*card));
		if (len)
			memcpy(card->uid, uid, len);
		card->uid_len = len ? len : make_up_uid(type, card->uid);
		card->comeback = (struct timer){ .fire = come_back, .owner = card };
		card->next = cards;
		cards = card;
	}
	card->type = type;
	card->memory = allocate((size_t)type->blocks * type->block_size);
	card->private = allocate(type->private_size);
	card->sector = NO_SECTOR;
	card->writes = 0;
	card->afi = 0;
	if (type->format)
		type->format(card);
	return card;
}

void card_deselect(struct card *card)
{
	card->state = CARD_IDLE;
	card->sector = NO_SECTOR;
	if (card->reader && card->reader->selected == card)
		card->reader->selected = NULL;
	if (card->type->reset)
		card->type->reset(card);
}

bool card_move(struct card *card, struct reader *reader)
{
	struct reader *old = card->reader;

	timer_cancel(&card->comeback);
	if (reader == old)
		return true;
	if (reader && reader->card_count == FIELD_CARDS_MAX)
		return false;
	card_deselect(card);
	if (old) {
		size_t kept = 0;

		for (size_t i = 0; i < old->card_count; i++)
			if (old->cards[i] != card)
				old->cards[kept++] = old->cards[i];
		old->card_count = kept;
	}
	card->reader = reader;
	if (reader)
		reader->cards[reader->card_count++] = card;
	return true;
}

void card_return_later(struct card *card, struct reader *reader, int64_t when)
{
	card->returns_to = reader;
	timer_set(&card->comeback, when);
}

void cards_forget_reader(const struct reader *reader)
{
	for (struct card *card = cards; card; card = card->next)
		if (card->reader == reader || (card->comeback.armed && card->returns_to == reader))
			card_move(card, NULL);
}

uint16_t card_atqa(const struct card *card)
{
	return card->type->atqa | (card->uid_len == 7 ? 0x40 : card->uid_len == 10 ? 0x80 : 0);
}
