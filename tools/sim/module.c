// SPDX-License-Identifier: GPL-2.0-only
/* Commands to the reader itself: identity, registers, keys, field and user port. */
#include <string.h>

#include "line.h"

#define SLOT_BYTES 6

static void run_get_id(struct exchange *x)
{
	const struct settings *set = &x->reader->set;

	SPEND(x, other);
	if (x->reader->family->time_slots)
		spend(x, ten_bits(set->baud) * SLOT_BYTES * set->station);
	x->plain_frame = true;
	reply_byte(x, set->station);
}

static void run_field(struct exchange *x)
{
	x->reader->field_on = !strcmp(x->name, "pon");
	if (!x->reader->field_on)
		reader_reset_field(x->reader);
	SPEND(x, field);
	reply_text(x, "P");
}

void run_port_read(struct exchange *x)
{
	SPEND(x, port);
	reply_byte(x, reader_outputs(x->reader));
}

void run_port_write(struct exchange *x)
{
	x->reader->outputs = x->args[0];
	memset(x->reader->output_until, 0, sizeof(x->reader->output_until));
	run_port_read(x);
}

static void run_reset(struct exchange *x)
{
	x->restart = true;
}

void run_version(struct exchange *x)
{
	SPEND(x, other);
	reply_text(x, x->reader->version);
}

static void run_store_key(struct exchange *x)
{
	struct reader *reader = x->reader;
	const char stored[] = { reader->family->key_stored, 0 };

	if (x->args[0] >= KEY_SLOTS) {
		SPEND(x, other);
		reply_error(x, (char)(*stored ? 'E' : reader->family->out_of_range));
		return;
	}
	memcpy(reader->keys[x->args[0]], x->args + 1, KEY_SIZE);
	reader->key_writes++;
	SPEND(x, key_write);
	if (*stored)
		reply_text(x, stored);
	else
		reply_data(x, x->args + 1, KEY_SIZE);
}

static bool register_exists(struct exchange *x)
{
	const struct family *family = x->reader->family;

	if (x->args[0] <= family->last_register || x->args[0] == family->hidden_register)
		return true;
	SPEND(x, other);
	reply_error(x, family->out_of_range);
	return false;
}

static void run_register_read(struct exchange *x)
{
	if (!register_exists(x))
		return;
	SPEND(x, register_read);
	reply_byte(x, x->reader->eeprom[x->args[0]]);
}

static void run_register_write(struct exchange *x)
{
	struct reader *reader = x->reader;

	if (!register_exists(x))
		return;
	SPEND(x, register_write);
	if (x->args[0] < reader->family->first_writable) {
		reply_error(x, reader->family->read_only);
		return;
	}
	reader->eeprom[x->args[0]] = x->args[1];
	reader->eeprom_writes++;
	reply_byte(x, x->args[1]);
}

static void run_resend(struct exchange *x)
{
	SPEND(x, other);
	if (x->reader->last_answer_len)
		reply_unframed(x, x->reader->last_answer, x->reader->last_answer_len);
}

const struct command module_commands[] = {
	{ "g", 0, run_get_id, NULL },
	{ "pon", 0, run_field, NULL },
	{ "poff", 0, run_field, NULL },
	{ "pr", 0, run_port_read, NULL },
	{ "pw", 1, run_port_write, NULL },
	{ 0 }
};

const struct command reset_commands[] = {
	{ "x", 0, run_reset, NULL },
	{ 0 }
};

const struct command version_commands[] = {
	{ "v", 0, run_version, NULL },
	{ 0 }
};

const struct command store_key_commands[] = {
	{ "wm", 1 + KEY_SIZE, run_store_key, NULL },
	{ 0 }
};

const struct command eeprom_commands[] = {
	{ "re", 1, run_register_read, NULL },
	{ "we", 2, run_register_write, NULL },
	{ 0 }
};

const struct command multi_iso_commands[] = {
	{ "rp", 1, run_register_read, NULL },
	{ "wp", 2, run_register_write, NULL },
	{ "ra", 0, run_resend, NULL },
	{ 0 }
};
