// SPDX-License-Identifier: GPL-2.0-only
/* Control commands for what tags keep outside their memory, and for the keys that open them. */
#include <string.h>

#include "sim/control.h"
#include "tags.h"

static struct card *arg_plus(struct call *call, const char *word)
{
	struct card *card = arg_card(call, word);

	if (!card || is_plus(card))
		return card;
	refuse(call, "card %s is no Plus", word);
	return NULL;
}

/* Sets @key from argument @index, or prints it if there is no such argument. */
static bool get_or_set_key(struct call *call, int index, uint8_t *key)
{
	uint8_t given[LONG_KEY_SIZE];
	size_t len;

	if (call->argc <= index) {
		print_hex(call->out, key, LONG_KEY_SIZE);
		return true;
	}
	if (!arg_hex(call, call->argv[index], given, sizeof(given), sizeof(given), &len))
		return false;
	memcpy(key, given, len);
	return true;
}

static bool do_level(struct call *call)
{
	struct card *card = arg_plus(call, call->argv[0]);
	long long level;

	if (!card)
		return false;
	if (call->argc == 1) {
		fprintf(call->out, "%u", plus_level(card));
		return true;
	}
	if (!arg_number(call, call->argv[1], 0, 3, &level))
		return false;
	plus_set_level(card, level);
	return true;
}

static bool do_plus_key(struct call *call)
{
	const struct card *card = arg_plus(call, call->argv[0]);
	long long item;
	int key_b;

	if (!card || !arg_number(call, call->argv[1], 0, PLUS_ITEMS - 1, &item) ||
	    !arg_choice(call, call->argv[2], "a|b", &key_b))
		return false;
	if (!plus_item_exists(item))
		return refuse(call, "a Plus has no key or block %s", call->argv[1]);
	return get_or_set_key(call, 3, plus_item(card, item, key_b));
}

static bool do_long_key(struct call *call)
{
	struct reader *reader = arg_reader(call, call->argv[0]);
	long long slot;

	return reader && arg_number(call, call->argv[1], 0, KEY_SLOTS - 1, &slot) &&
	       get_or_set_key(call, 2, reader->long_keys[slot]);
}

static bool do_afi(struct call *call)
{
	struct card *card = arg_card(call, call->argv[0]);
	long long afi;

	if (!card || !arg_number(call, call->argv[1], 0, UINT8_MAX, &afi))
		return false;
	card->afi = afi;
	return true;
}

const struct control tag_controls[] = {
	{ "level", "UID [LEVEL]", 1, 2, do_level },
	{ "plus-key", "UID NUMBER a|b [HEX]", 3, 4, do_plus_key },
	{ "long-key", "READER SLOT [KEY]", 2, 3, do_long_key },
	{ "afi", "UID N", 2, 2, do_afi },
	{ 0 }
};
