// SPDX-License-Identifier: GPL-2.0-only
/* Control commands for readers. */
#include <string.h>

#include "control.h"
#include "lib/hex.h"
#include "line.h"

static bool set_register_option(struct reader *reader, const char *name)
{
	bool found = false;

	for (const struct register_option *row = reader->family->options; row->name; row++) {
		uint8_t *stored = &reader->eeprom[row->address];

		if (strcmp(row->name, name) != 0)
			continue;
		*stored = (*stored & ~row->mask) | row->value;
		found = true;
	}
	return found;
}

static bool set_baud(struct call *call, struct reader *reader, long long baud)
{
	const struct family *family = reader->family;

	for (const struct speed_code *speed = family->speeds; speed->baud; speed++) {
		if (speed->baud == baud) {
			reader->eeprom[family->speed_register] = speed->code;
			return true;
		}
	}
	return refuse(call, "%s cannot run at %lld baud", family->name, baud);
}

static bool set_station(struct call *call, struct reader *reader, const char *word)
{
	long long station;

	if (!arg_number(call, word, 1, 254, &station))
		return false;
	reader->eeprom[reader->family->station_register] = (uint8_t)station;
	return true;
}

struct plan {
	long long baud;
	bool off;
};

static bool set_option(struct call *call, struct reader *reader, const char *word,
		       struct plan *plan)
{
	const char *value = word + strcspn(word, "=") + !!strchr(word, '=');
	const struct family *family = reader->family;

	if (arg_option(word, "baud"))
		return arg_number(call, value, 1, INT32_MAX, &plan->baud);
	if (arg_option(word, "station"))
		return set_station(call, reader, value);
	if (!strcmp(word, "factory")) {
		memset(reader->eeprom + family->first_writable, 0,
		       sizeof(reader->eeprom) - family->first_writable);
		family->factory(reader);
		plan->baud = family->speeds->baud;
	} else if (arg_option(word, "version") && strlen(value) < sizeof(reader->version)) {
		snprintf(reader->version, sizeof(reader->version), "%s", value);
	} else if (arg_option(word, "wrong-key") && strlen(value) == 1) {
		reader->wrong_key = *value;
	} else if (!strcmp(word, "inverted")) {
		reader->inverted = true;
	} else if (!strcmp(word, "off")) {
		plan->off = true;
	} else if (!set_register_option(reader, word)) {
		return refuse(call, "%s has no option '%s'", family->name, word);
	}
	return true;
}

static bool do_add(struct call *call)
{
	const struct family *const *family = families;
	struct plan plan = { .baud = line.baud };
	struct reader *reader;
	bool ok;

	while (*family && strcmp((*family)->name, call->argv[1]) != 0)
		family++;
	if (!*family)
		return refuse(call, "there is no family '%s'; mifare-sim --help lists them",
			      call->argv[1]);
	if (reader_count == READERS_MAX)
		return refuse(call, "a bus has at most %d readers", READERS_MAX);
	reader = reader_new(*family);
	set_register_option(reader, "binary");
	set_register_option(reader, "gap=on");
	ok = set_station(call, reader, call->argv[0]);
	for (int i = 2; ok && i < call->argc; i++)
		ok = set_option(call, reader, call->argv[i], &plan);
	if (!ok || !set_baud(call, reader, plan.baud)) {
		reader_free(reader);
		return false;
	}
	reader_plug(reader);
	if (plan.off)
		reader_power_off(reader);
	return true;
}

static bool do_remove(struct call *call)
{
	struct reader *reader = arg_reader(call, call->argv[0]);

	if (!reader)
		return false;
	reader_free(reader);
	return true;
}

static bool do_readers(struct call *call)
{
	for (size_t i = 0; i < reader_count; i++)
		fprintf(call->out, "%s%u:%s", i ? " " : "", readers[i]->set.station,
			readers[i]->family->name);
	return true;
}

static bool do_power(struct call *call)
{
	struct reader *reader = arg_reader(call, call->argv[0]);
	int on;

	if (!reader || !arg_choice(call, call->argv[1], "off|on", &on))
		return false;
	if (!on)
		reader_power_off(reader);
	else if (!reader->powered)
		reader_power_on(reader, clock_now());
	return true;
}

static bool do_reboot(struct call *call)
{
	struct reader *reader = arg_reader(call, call->argv[0]);

	if (reader)
		reader_power_on(reader, clock_now());
	return reader;
}

static bool do_reg(struct call *call)
{
	struct reader *reader = arg_reader(call, call->argv[0]);
	const char *hex;
	long long address;
	uint8_t value;
	size_t len;

	if (!reader || !arg_number(call, call->argv[1], 0, 255, &address))
		return false;
	if (call->argc == 2) {
		print_hex(call->out, &reader->eeprom[address], 1);
		return true;
	}
	hex = call->argv[2] + (strncmp(call->argv[2], "0x", 2) ? 0 : 2);
	if (!arg_hex(call, hex, &value, 1, 1, &len))
		return false;
	reader->eeprom[address] = value;
	reader->live[address] = value;
	reader_configure(reader);
	unasked_schedule(reader, clock_now());
	return true;
}

static bool do_live(struct call *call)
{
	struct reader *reader = arg_reader(call, call->argv[0]);
	long long address;

	if (!reader || !arg_number(call, call->argv[1], 0, 255, &address))
		return false;
	print_hex(call->out, &reader->live[address], 1);
	return true;
}

static bool do_key(struct call *call)
{
	struct reader *reader = arg_reader(call, call->argv[0]);
	uint8_t key[KEY_SIZE];
	long long slot;
	size_t len;

	if (!reader || !arg_number(call, call->argv[1], 0, KEY_SLOTS - 1, &slot))
		return false;
	if (call->argc == 2) {
		print_hex(call->out, reader->keys[slot], KEY_SIZE);
		return true;
	}
	if (!arg_hex(call, call->argv[2], key, KEY_SIZE, KEY_SIZE, &len))
		return false;
	memcpy(reader->keys[slot], key, KEY_SIZE);
	return true;
}

static bool wedged(const struct reader *reader)
{
	int64_t limit = reader->set.gap_limit;

	return reader->parser.have && (!limit || clock_now() - reader->parser.last <= limit);
}

static bool do_status(struct call *call)
{
	const struct reader *reader = arg_reader(call, call->argv[0]);
	char uid[HEX_SIZE(UID_MAX)] = "none", sector[12] = "none", fields[512];
	const struct card *card;

	if (!reader)
		return false;
	card = reader->selected;
	if (card)
		hex_format(card->uid, card->uid_len, uid);
	if (card && card->sector != NO_SECTOR)
		snprintf(sector, sizeof(sector), "%d", card->sector);
	snprintf(fields, sizeof(fields),
		 "family=%s station=%u baud=%u mode=%s power=%d field=%d streaming=%d wedged=%d outputs=%02X cards=%zu selected=%s sector=%s boots=%lu eeprom-writes=%lu key-writes=%lu too-early=%lu ignored=%lu",
		 reader->family->name, reader->set.station, reader->set.baud,
		 reader->set.binary ? "binary" : "ascii", reader->powered, reader->field_on,
		 reader->streaming, wedged(reader), reader_outputs(reader), reader->card_count, uid,
		 sector, reader->boots, reader->eeprom_writes, reader->key_writes,
		 reader->too_early, reader->ignored);
	return print_fields(call, fields, call->argc > 1 ? call->argv[1] : NULL);
}

const struct control reader_controls[] = {
	{ "add", "STATION FAMILY [OPTION]...", 2, 32, do_add },
	{ "remove", "READER", 1, 1, do_remove },
	{ "readers", "", 0, 0, do_readers },
	{ "power", "READER on|off", 2, 2, do_power },
	{ "reboot", "READER", 1, 1, do_reboot },
	{ "reg", "READER ADDRESS [BYTE]", 2, 3, do_reg },
	{ "live", "READER ADDRESS", 2, 2, do_live },
	{ "key", "READER SLOT [KEY]", 2, 3, do_key },
	{ "status", "READER [FIELD]", 1, 2, do_status },
	{ 0 }
};
