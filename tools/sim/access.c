// SPDX-License-Identifier: GPL-2.0-only
/* Commands on the selected card: login, blocks and values. */
#include <endian.h>
#include <string.h>

#include "fault.h"

#define LAST_SHORT_BLOCK 0x40
#define LAST_SECTOR 0x3f
#define STORED_KEY_A 0x10
#define STORED_KEY_B 0x30
#define STORED_KEY_END 0x50
#define VALUE_BLOCK 16

static const uint8_t transport_a[] = { 0xa0, 0xa1, 0xa2, 0xa3, 0xa4, 0xa5 };
static const uint8_t transport_b[] = { 0xb0, 0xb1, 0xb2, 0xb3, 0xb4, 0xb5 };
static const uint8_t transport_ff[] = { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff };

struct card *selected_card(struct exchange *x)
{
	if (!x->reader->selected)
		reply_failure(x, CARD_SILENT);
	return x->reader->selected;
}

const uint8_t *transport_key(uint8_t type)
{
	if (type == 0xff)
		return transport_ff;
	return type == 0xaa ? transport_a : type == 0xbb ? transport_b : NULL;
}

/* NULL if the arguments name no key. */
static const uint8_t *login_key(const struct exchange *x, bool *key_b)
{
	bool transport = x->len == 3 && x->args[2] == CR;
	uint8_t type = x->args[1];

	*key_b = type == 0xbb || (type >= STORED_KEY_B && type < STORED_KEY_END);
	if (type >= STORED_KEY_A && type < STORED_KEY_END)
		return x->reader->keys[(type - STORED_KEY_A) % KEY_SLOTS];
	if (type == CR)
		return x->reader->family->short_login ? transport_a : NULL;
	if (!transport && x->len < 2 + KEY_SIZE)
		return NULL;
	if (type == 0xff)
		return transport_ff;
	if (type != 0xaa && type != 0xbb)
		return NULL;
	if (transport)
		return *key_b ? transport_b : transport_a;
	return x->args + 2;
}

static enum card_result log_in(struct exchange *x, struct card *card, bool key_b,
			       const uint8_t *key)
{
	const struct family *family = x->reader->family;
	unsigned int sector = x->args[0];

	if (!card->type->login)
		return card->type->air == AIR_14443A ? CARD_WRONG_KEY : CARD_UNSUPPORTED;
	if (card->sector != NO_SECTOR && card->sector != (int)classic_sector_of(sector * 4) &&
	    family->one_sector_per_select && family->one_sector_per_select(x->reader))
		return CARD_WRONG_KEY;
	if (x->args[1] == CR && family->finds_factory_key &&
	    !card->type->login(card, sector, false, transport_ff))
		return CARD_OK;
	return card->type->login(card, sector, key_b, key);
}

void run_login(struct exchange *x)
{
	const struct family *family = x->reader->family;
	enum card_result result;
	struct card *card;
	bool key_b;
	const uint8_t *key = login_key(x, &key_b);

	if (!key || x->args[0] > LAST_SECTOR) {
		SPEND(x, other);
		reply_error(x, family->bad_key_type);
		return;
	}
	card = selected_card(x);
	if (!card)
		return;
	result = log_in(x, card, key_b, key);
	if (result) {
		reply_failure(x, result);
		return;
	}
	SPEND(x, login);
	reply_text(x, "L");
}

size_t login_length(const struct reader *reader UNUSED, const uint8_t *args, size_t have)
{
	if (have >= 2 && (args[1] == 0xaa || args[1] == 0xbb || args[1] == 0xff))
		return 2 + KEY_SIZE;
	return 2;
}

/* False after answering with the reason. */
static bool fetch(struct exchange *x, unsigned int block, uint8_t *data, size_t *len)
{
	struct card *card = selected_card(x);
	enum card_result result;

	if (!card)
		return false;
	result = card->type->read ? card->type->read(card, block, data, len) : CARD_UNSUPPORTED;
	if (result)
		reply_failure(x, result);
	return !result;
}

void read_block(struct exchange *x, unsigned int block)
{
	uint8_t data[BLOCK_MAX];
	size_t len;

	if (!fetch(x, block, data, &len))
		return;
	SPEND(x, read);
	reply_data(x, data, len);
}

size_t write_size(const struct reader *reader)
{
	const struct card_type *type = reader->selected ? reader->selected->type : NULL;

	if (!type || !type->write)
		return VALUE_BLOCK;
	return type->write_size ? type->write_size : type->block_size;
}

static void save_block(const struct card *card, unsigned int block, uint8_t *old)
{
	if (block < card->type->blocks)
		memcpy(old, card_block(card, block), card->type->block_size);
}

/* Writes, and reads back. False after answering with the reason. */
static bool store(struct exchange *x, unsigned int block, const uint8_t *data, size_t len, int time)
{
	const struct family *family = x->reader->family;
	struct card *card = selected_card(x);
	uint8_t old[BLOCK_MAX], back[BLOCK_MAX];
	enum card_result result;
	size_t back_len = 0;

	if (!card)
		return false;
	save_block(card, block, old);
	if (!card->type->write)
		result = CARD_UNSUPPORTED;
	else if (len < write_size(x->reader))
		result = CARD_REFUSED;
	else
		result = card->type->write(card, block, data);
	if (result) {
		reply_failure(x, result);
		return false;
	}
	spend(x, time * USEC);
	len = write_size(x->reader);
	if (!write_completes(x, card, block, old, family->write_unread))
		return false;
	if (!card->type->read)
		return true;
	result = card->type->read(card, block, back, &back_len);
	if (!result && back_len >= len && !memcmp(back, data, len))
		return true;
	if (result && card->type->air == AIR_14443A)
		card_deselect(card);
	reply_error(x, family->write_mismatch);
	return false;
}

void write_block(struct exchange *x, unsigned int block, const uint8_t *data, size_t len)
{
	if (store(x, block, data, len, x->reader->family->timing->write))
		reply_data(x, data, write_size(x->reader));
}

static bool within_short_range(struct exchange *x)
{
	if (x->name[1] || x->args[0] <= LAST_SHORT_BLOCK || !x->reader->family->high_block)
		return true;
	SPEND(x, other);
	reply_error(x, x->reader->family->high_block);
	return false;
}

static void run_read(struct exchange *x)
{
	if (within_short_range(x))
		read_block(x, x->args[0]);
}

static void run_write(struct exchange *x)
{
	if (within_short_range(x))
		write_block(x, x->args[0], x->args + 1, x->len - 1);
}

static size_t write_length(const struct reader *reader, const uint8_t *args UNUSED,
			   size_t have UNUSED)
{
	return 1 + write_size(reader);
}

static uint32_t wire_value(const uint8_t *bytes)
{
	uint32_t wire;

	memcpy(&wire, bytes, sizeof(wire));
	return be32toh(wire);
}

/* Value commands are for ISO 14443 A cards only. False after answering. */
static bool takes_values(struct exchange *x)
{
	struct card *card = selected_card(x);

	if (card && card->type->air != AIR_14443A) {
		reply_failure(x, CARD_UNSUPPORTED);
		return false;
	}
	return card;
}

/* The reader itself checks the format, so the card's session goes on. */
static bool fetch_value(struct exchange *x, unsigned int block, int32_t *value)
{
	uint8_t data[BLOCK_MAX];
	size_t len;

	if (!fetch(x, block, data, &len))
		return false;
	if (len == VALUE_BLOCK && value_decode(data, value))
		return true;
	SPEND(x, read_value);
	reply_error(x, x->reader->family->not_value);
	return false;
}

static void run_read_value(struct exchange *x)
{
	int32_t value;

	if (!takes_values(x) || !fetch_value(x, x->args[0], &value))
		return;
	SPEND(x, read_value);
	reply_value(x, value);
}

static void run_write_value(struct exchange *x)
{
	int32_t value = (int32_t)wire_value(x->args + 1);
	uint8_t data[VALUE_BLOCK];

	value_encode(data, value, x->args[0]);
	if (takes_values(x) &&
	    store(x, x->args[0], data, sizeof(data), x->reader->family->timing->write_value))
		reply_value(x, value);
}

static void change_value(struct exchange *x, const struct value_change *change, int time)
{
	const struct family *family = x->reader->family;
	struct card *card = x->reader->selected;
	enum card_result result;
	uint8_t old[BLOCK_MAX];
	int32_t value;

	if (!takes_values(x))
		return;
	if (change->op == VALUE_COPY && family->copy_needs_value &&
	    !fetch_value(x, change->target, &value))
		return;
	save_block(card, change->target, old);
	result = card->type->change ? card->type->change(card, change) : CARD_REFUSED;
	if (result) {
		reply_failure(x, result);
		return;
	}
	spend(x, time * USEC);
	if (write_completes(x, card, change->target, old, family->value_unread) &&
	    fetch_value(x, change->target, &value))
		reply_value(x, value);
}

static void run_change(struct exchange *x)
{
	const struct value_change change = {
		*x->name == '+' ? VALUE_INCREMENT : VALUE_DECREMENT, x->args[0], x->args[0],
		wire_value(x->args + 1)
	};

	change_value(x, &change, x->reader->family->timing->change);
}

static void run_copy(struct exchange *x)
{
	const struct value_change change = { VALUE_COPY, x->args[0], x->args[1], 0 };

	change_value(x, &change, x->reader->family->timing->copy);
}

const struct command card_commands[] = {
	{ "s", 0, run_select, NULL },
	{ "l", 2, run_login, login_length },
	{ "r", 1, run_read, NULL },
	{ "w", 2, run_write, write_length },
	{ "rv", 1, run_read_value, NULL },
	{ "wv", 5, run_write_value, NULL },
	{ "+", 5, run_change, NULL },
	{ "-", 5, run_change, NULL },
	{ "=", 2, run_copy, NULL },
	{ 0 }
};

const struct command high_block_commands[] = {
	{ "rb", 1, run_read, NULL },
	{ "wb", 2, run_write, write_length },
	{ 0 }
};
