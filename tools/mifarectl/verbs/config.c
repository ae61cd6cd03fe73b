// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mifarectl/bus.h"
#include "mifarectl/port.h"
#include "mifarectl/reader.h"
#include "mifarectl/setup/memory.h"
#include "mifarectl/verbs/discover.h"

struct change {
	const struct setting *setting;
	struct setting_value value;
};

/* Where the reader will be after its next reset. */
struct place {
	unsigned int station, baud;
	bool ascii, parity;
};

static uint8_t read_register(void *reader, uint8_t address)
{
	struct mifare_register reg = { .address = address };

	reader_must(reader, MIFARE_IOC_REG_GET, &reg, "read register 0x%02X", address);
	return reg.value;
}

static void write_register(void *reader, uint8_t address, uint8_t byte)
{
	struct mifare_register reg = { .address = address, .value = byte };

	reader_must(reader, MIFARE_IOC_REG_SET, &reg, "write register 0x%02X", address);
}

static void run_command(void *context, const uint8_t *request, size_t length, uint8_t *answer,
			size_t size)
{
	const struct reader *reader = context;

	if (reader_exchange(reader, request, length, answer, size, 0) != size)
		die(STATUS_FAILED, "%s: its answer to '%c' is too short; try again", reader->name,
		    request[0]);
}

static const struct memory_ops node_ops = { read_register, write_register, run_command };

static const struct setting_family *open_reader(const struct call *call, struct reader *reader,
						enum reader_access access)
{
	const struct setting_family *family;

	reader_open(call, reader, access);
	family = setting_family_find(reader->info.family);
	if (!family)
		die(STATUS_FAILED, "%s has never answered; check its wiring and power",
		    reader->name);
	/* A setup table is read with a raw command. */
	if (access == READER_READ && setting_find(family, "station")->address >= SETUP_TABLE)
		reader_open(call, reader, READER_WRITE);
	return family;
}

static const struct setting *need_setting(const struct setting_family *family, const char *name)
{
	const struct setting *setting = setting_find(family, name);

	if (!setting)
		die(STATUS_USAGE, "family %s has no setting '%s'; see 'mifarectl config list %s'",
		    family->name, name, family->name);
	return setting;
}

static const struct setting *need_readable(const struct setting_family *family, const char *name)
{
	const struct setting *setting = need_setting(family, name);

	if (setting->flags & SETTING_WRITE_ONLY)
		die(STATUS_USAGE, "%s can be set, but not read", name);
	return setting;
}

static const char *stored_text(struct memory *memory, const struct setting *setting,
			       json_t *object)
{
	static char text[SETTING_TEXT_SIZE];
	struct setting_value value;

	memory_get(memory, setting, &value);
	if (object)
		json_object_set_new(object, setting->name, setting_json(setting, &value));
	return setting_format(setting, &value, text);
}

static const char *text_of(struct memory *memory, const struct setting_family *family,
			   const char *name)
{
	return stored_text(memory, setting_find(family, name), NULL);
}

static int run_show(const struct call *call)
{
	struct reader reader;
	const struct setting_family *family = open_reader(call, &reader, READER_READ);
	struct memory memory = { .ops = &node_ops, .reader = &reader };
	json_t *object = must(json_object()), *value;
	const char *name;

	for (int i = 0; i < call->arg_count; i++)
		need_readable(family, call->args[i]);
	for (int i = 0; i < call->arg_count; i++)
		stored_text(&memory, setting_find(family, call->args[i]), object);
	for (size_t i = 0; !call->arg_count && setting_nth(family, i); i++)
		if (!(setting_nth(family, i)->flags & SETTING_WRITE_ONLY))
			stored_text(&memory, setting_nth(family, i), object);

	json_object_foreach(object, name, value)
		if (!output_json)
			printf("%s=%s\n", name, text_of(&memory, family, name));
	emit_json(object);
	return STATUS_DONE;
}

static int run_get(const struct call *call)
{
	struct reader reader;
	const struct setting_family *family = open_reader(call, &reader, READER_READ);
	struct memory memory = { .ops = &node_ops, .reader = &reader };
	json_t *object = must(json_object());

	emit(object, "%s", stored_text(&memory, need_readable(family, call->args[0]), object));
	return STATUS_DONE;
}

static const char *access_name(const struct setting *setting)
{
	if (setting->flags & SETTING_READ_ONLY)
		return "read-only";
	if (setting->flags & SETTING_WRITE_ONLY)
		return "write-only";
	return setting->volatile_letter ? "stored, volatile" : "stored";
}

static int run_list(const struct call *call)
{
	static const char *const columns[] = { "name", "access", "values", "meaning", NULL };
	const struct setting_family *family;
	json_t *rows = must(json_array());
	struct reader reader;

	family = call->arg_count ? setting_family_find(call->args[0]) :
				   open_reader(call, &reader, READER_READ);
	if (!family)
		usage_error("a family is " FAMILY_NAMES ", not '%s'", call->args[0]);
	for (size_t i = 0; setting_nth(family, i); i++) {
		const struct setting *setting = setting_nth(family, i);
		char range[SETTING_TEXT_SIZE];

		json_array_append_new(rows, json_pack("{ss ss ss ss}", "name", setting->name,
						      "access", access_name(setting),
						      "values", setting_range(setting, range),
						      "meaning", setting->meaning));
	}
	emit_table(rows, columns);
	return STATUS_DONE;
}

static void parse_change(const struct call *call, const struct setting_family *family,
			 struct change *changes, int index)
{
	const char *text = strchr(call->args[index], '=');
	char *name = must(strndup(call->args[index], text - call->args[index]));
	const struct setting *setting = need_setting(family, name);
	char range[SETTING_TEXT_SIZE];

	free(name);
	if (setting->flags & SETTING_READ_ONLY)
		die(STATUS_USAGE, "%s is read-only", setting->name);
	if (option_given(call, "volatile") && !setting->volatile_letter)
		die(STATUS_USAGE, "family %s can only store %s; leave --volatile out", family->name,
		    setting->name);
	if (!setting_parse(setting, text + 1, &changes[index].value))
		die(STATUS_USAGE, "%s cannot be '%s'; family %s takes %s", setting->name, text + 1,
		    family->name, setting_range(setting, range));
	for (int i = 0; i < index; i++)
		if (changes[i].setting == setting)
			usage_error("%s is given twice", setting->name);
	changes[index].setting = setting;
}

static void set_volatile(struct reader *reader, const struct change *change)
{
	const struct setting *setting = change->setting;
	uint8_t request[] = { 'o', setting->volatile_letter, setting->volatile_index,
			      change->value.bytes[0] };
	uint8_t answer;

	run_command(reader, request, sizeof(request), &answer, 1);
	if (answer != change->value.bytes[0])
		die(STATUS_FAILED, "%s refuses a volatile %s; store it instead", reader->name,
		    setting->name);
}

static bool will_be(struct memory *memory, const struct setting_family *family, const char *name,
		    const char *usual)
{
	const struct setting *setting = setting_find(family, name);

	return !setting || !strcmp(stored_text(memory, setting, NULL), usual);
}

/* An earlier change may still wait for a reset, so this asks the memory and not the arguments. */
static struct place next_place(struct memory *memory, const struct setting_family *family)
{
	struct place place = {
		.ascii = !will_be(memory, family, "protocol", "binary"),
		.parity = !will_be(memory, family, "parity", "none"),
	};

	place.station = strtoul(text_of(memory, family, "station"), NULL, 10);
	place.baud = strtoul(text_of(memory, family, "baud"), NULL, 10);
	return place;
}

static dev_t bus_of(const struct reader *reader)
{
	return bus_find(reader->info.tty);
}

static void check_place(const struct call *call, const struct reader *reader,
			const struct place *place)
{
	const struct mifare_info *info = &reader->info;

	if (!place->baud || place->station < MIFARE_STATION_MIN ||
	    place->station > MIFARE_STATION_MAX)
		die(STATUS_FAILED,
		    "%s has an invalid station or baud stored, and a reset would lose it; set both",
		    reader->name);
	if (place->station != info->station) {
		json_t *readers = bus_readers(bus_of(reader));

		if (find_station(readers, place->station))
			die(STATUS_FAILED, "station %u is taken on %s; choose a free one",
			    place->station, info->tty);
		json_decref(readers);
	}
	if (place->baud != info->baud)
		port_need_baud(info->tty, place->baud);
	if (place->ascii)
		confirm(call, "in ASCII mode %s stops working, and disturbs its bus", reader->name);
	if (place->parity)
		confirm(call, "with parity, neither 'attach' nor 'provision' can reach %s again",
			reader->name);
}

static void move_node(const struct reader *reader, unsigned int station)
{
	dev_t bus = bus_of(reader);
	int error = bus_remove_station(bus, reader->info.station);
	const char *state;
	json_t *readers, *moved;

	if (error)
		bus_die(error, "remove the reader's old station");
	bus_add_station(bus, (struct station){ station, reader->info.family });
	bus_wait(bus);

	readers = bus_readers(bus);
	moved = find_station(readers, station);
	state = json_string_value(json_object_get(moved, "state"));
	if (!state || strcmp(state, "online"))
		die(STATUS_FAILED, "the reader does not answer at station %u; switch it off and on",
		    station);
	note("station %u is now station %u, as %s; change it wherever the bus is set up to attach",
	     reader->info.station, station, json_string_value(json_object_get(moved, "reader")));
	json_decref(readers);
}

/* Resets the reader, and follows it to its new place or says how to. */
static void take_effect(const struct reader *reader, const struct place *place)
{
	const struct mifare_info *info = &reader->info;
	struct mifare_control control = {};
	int error = reader_call(reader, MIFARE_IOC_RESET, &control);

	if (error && control.result.outcome != MIFARE_DONE)
		exit(reader_fail(reader, &control.result, "reset the reader after storing that"));

	if (place->ascii)
		note("%s is now in ASCII mode; to bring it back, run 'mifarectl detach %s', then 'mifarectl provision %s'",
		     reader->name, info->tty, info->tty);
	else if (place->parity)
		note("%s now uses parity; to reach it, give the attached port the same with stty",
		     reader->name);
	else if (place->baud != info->baud)
		note("%s now runs at %u baud, and is offline on this bus; once all its readers have that speed, run 'mifarectl detach %s', then 'mifarectl attach %s --baud %u --station %u'",
		     reader->name, place->baud, info->tty, info->tty, place->baud, place->station);
	else if (place->station != info->station)
		move_node(reader, place->station);
	else if (error)
		exit(reader_fail(reader, &control.result, "reach the reader after its reset"));
}

static void set_stored(const struct call *call, struct reader *reader,
		       const struct setting_family *family, const struct change *changes)
{
	struct memory memory = { .ops = &node_ops, .reader = reader };
	struct place place;

	for (int i = 0; i < call->arg_count; i++) {
		if (changes[i].setting->flags & SETTING_WRITE_ONLY)
			confirm(call, "no way to undo %s is documented", call->args[i]);
		memory_put(&memory, changes[i].setting, &changes[i].value);
	}
	place = next_place(&memory, family);
	check_place(call, reader, &place);
	memory_commit(&memory);

	if (!option_given(call, "no-reset"))
		take_effect(reader, &place);
	else if (place.station != reader->info.station || place.baud != reader->info.baud)
		note("at its next reset %s moves to station %u at %u baud; attach it there",
		     reader->name, place.station, place.baud);
}

static int run_set(const struct call *call)
{
	struct change *changes = must(calloc(call->arg_count, sizeof(*changes)));
	const struct setting_family *family;
	struct reader reader;

	if (option_given(call, "volatile") && option_given(call, "no-reset"))
		usage_error("--volatile never resets; leave --no-reset out");
	for (int i = 0; i < call->arg_count; i++)
		if (!strchr(call->args[i], '='))
			usage_error("'%s' is not NAME=VALUE", call->args[i]);
	family = open_reader(call, &reader, READER_WRITE);
	for (int i = 0; i < call->arg_count; i++)
		parse_change(call, family, changes, i);

	if (option_given(call, "volatile"))
		for (int i = 0; i < call->arg_count; i++)
			set_volatile(&reader, &changes[i]);
	else
		set_stored(call, &reader, family, changes);
	free(changes);
	emit_done();
	return STATUS_DONE;
}

const struct verb config_verb = {
	.name = "config",
	.summary = "show or change a reader's settings, by name",
	.takes = TAKES_READER,
	.subverbs = (const struct verb[]){
		{ .name = "show", .arguments = "[NAME...]", .run = run_show,
		  .summary = "print the stored settings as NAME=VALUE" },
		{ .name = "get", .arguments = "NAME", .run = run_get,
		  .summary = "print one stored value" },
		{ .name = "set", .arguments = "NAME=VALUE...", .run = run_set, .takes = TAKES_YES,
		  .summary = "store settings, and reset the reader so that they take effect",
		  .details = "A baud that the port cannot run at is refused.",
		  .options = (const struct verb_option[]){
			  { .name = "volatile",
			    .help = "change them at once, until the next reset" },
			  { .name = "no-reset", .help = "only store them" },
			  {}
		  } },
		{ .name = "list", .arguments = "[FAMILY]", .run = run_list,
		  .summary = "explain the settings of a family, by default the reader's" },
		{}
	},
};
