// SPDX-License-Identifier: GPL-2.0-only
/* Control commands for cards. */
#include <inttypes.h>
#include <string.h>

#include "control.h"

#define POKE_MAX 8192
#define VALUE_BLOCK 16

static struct card *make_card(struct call *call, const char *type_name, const char *uid_hex)
{
	const struct card_type *type = card_type_find(type_name);
	uint8_t uid[UID_MAX];
	size_t len = 0;

	if (!type) {
		refuse(call, "there is no card type '%s'; mifare-sim --help lists them", type_name);
		return NULL;
	}
	if (uid_hex && !arg_hex(call, uid_hex, uid, 1, UID_MAX, &len))
		return NULL;
	if (uid_hex && !(type->uid_sizes >> len & 1)) {
		refuse(call, "a %s card cannot have a UID of %zu bytes", type->name, len);
		return NULL;
	}
	return card_make(type, uid, len);
}

static bool do_card(struct call *call)
{
	struct card *card = make_card(call, call->argv[0], call->argc > 1 ? call->argv[1] : NULL);

	if (card)
		print_hex(call->out, card->uid, card->uid_len);
	return card;
}

static bool do_types(struct call *call)
{
	for (size_t i = 0; card_types[i]; i++)
		fprintf(call->out, "%s%s", i ? " " : "", card_types[i]->name);
	return true;
}

static bool do_put(struct call *call)
{
	struct reader *reader = arg_reader(call, call->argv[0]);
	const char *type = call->argc > 2 ? call->argv[2] : NULL;
	struct card *card;

	if (!reader)
		return false;
	card = arg_card(call, call->argv[1]);
	if (card && type && card->type != card_type_find(type))
		return refuse(call, "%s is a %s card already", call->argv[1], card->type->name);
	if (!card)
		card = make_card(call, type ? type : "1k", call->argv[1]);
	if (!card)
		return false;
	if (!card_move(card, reader))
		return refuse(call, "a reader holds at most %d cards", FIELD_CARDS_MAX);
	return true;
}

static bool do_take(struct call *call)
{
	struct reader *reader = arg_reader(call, call->argv[0]);
	struct card *card;

	if (!reader)
		return false;
	if (call->argc == 1) {
		cards_forget_reader(reader);
		return true;
	}
	card = arg_card(call, call->argv[1]);
	if (!card)
		return false;
	if (card->reader != reader)
		return refuse(call, "%s is not on reader %s", call->argv[1], call->argv[0]);
	return card_move(card, NULL);
}

static bool do_where(struct call *call)
{
	const struct card *card = arg_card(call, call->argv[0]);

	if (card && card->reader)
		fprintf(call->out, "%u", card->reader->set.station);
	else
		fputs("none", call->out);
	return card;
}

/* Reads the arguments UID BLOCK. */
static struct card *arg_block(struct call *call, unsigned int *block)
{
	struct card *card = arg_card(call, call->argv[0]);
	long long number;

	if (!card)
		return NULL;
	if (!card->type->blocks) {
		refuse(call, "a %s card has no blocks", card->type->name);
		return NULL;
	}
	if (!arg_number(call, call->argv[1], 0, card->type->blocks - 1, &number))
		return NULL;
	*block = (unsigned int)number;
	return card;
}

static bool do_peek(struct call *call)
{
	unsigned int block;
	const struct card *card = arg_block(call, &block);
	long long count = 1;

	if (!card || (call->argc > 2 &&
		      !arg_number(call, call->argv[2], 1, card->type->blocks - block, &count)))
		return false;
	print_hex(call->out, card_block(card, block), (size_t)count * card->type->block_size);
	return true;
}

static bool do_poke(struct call *call)
{
	unsigned int block;
	struct card *card = arg_block(call, &block);
	uint8_t bytes[POKE_MAX];
	size_t len, room;

	if (!card)
		return false;
	room = (size_t)(card->type->blocks - block) * card->type->block_size;
	if (!arg_hex(call, call->argv[2], bytes, 1, room < POKE_MAX ? room : POKE_MAX, &len))
		return false;
	memcpy(card_block(card, block), bytes, len);
	return true;
}

static bool do_value(struct call *call)
{
	unsigned int block;
	struct card *card = arg_block(call, &block);
	long long new;
	int32_t value;

	if (!card)
		return false;
	if (card->type->block_size != VALUE_BLOCK)
		return refuse(call, "a %s card has no value blocks", card->type->name);
	if (call->argc > 2) {
		if (!arg_number(call, call->argv[2], INT32_MIN, INT32_MAX, &new))
			return false;
		value_encode(card_block(card, block), (int32_t)new, (uint8_t)block);
	} else if (value_decode(card_block(card, block), &value)) {
		fprintf(call->out, "%" PRId32, value);
	} else {
		fputs("invalid", call->out);
	}
	return true;
}

static bool do_writes(struct call *call)
{
	const struct card *card = arg_card(call, call->argv[0]);

	if (card)
		fprintf(call->out, "%lu", card->writes);
	return card;
}

const struct control card_controls[] = {
	{ "value", "UID BLOCK [N]", 2, 3, do_value },
	{ "put", "READER UID [TYPE]", 2, 3, do_put },
	{ "take", "READER [UID]", 1, 2, do_take },
	{ "where", "UID", 1, 1, do_where },
	{ "card", "TYPE [UID]", 1, 2, do_card },
	{ "types", "", 0, 0, do_types },
	{ "peek", "UID BLOCK [COUNT]", 2, 3, do_peek },
	{ "poke", "UID BLOCK HEX", 3, 3, do_poke },
	{ "writes", "UID", 1, 1, do_writes },
	{ 0 }
};
