// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <string.h>

#include "mifarectl/bus.h"
#include "mifarectl/reader.h"

static void print_counters(json_t *row, const char *owner)
{
	const char *name;
	json_t *count;

	if (!output_json) {
		printf("%s", owner);
		json_object_foreach(json_object_get(row, "counters"), name, count)
			printf(" %s=%" JSON_INTEGER_FORMAT, name, json_integer_value(count));
		putchar('\n');
	}
	emit_json(json_incref(row));
}

/* Those whose @member is @value. */
static void print_readers(const json_t *readers, const char *member, const char *value)
{
	json_t *reader;
	size_t i;

	json_array_foreach(readers, i, reader)
		if (!strcmp(json_text(reader, member), value))
			print_counters(reader, json_text(reader, "reader"));
}

static int run_stats(const struct call *call)
{
	json_t *readers, *buses, *bus;
	struct reader reader;
	dev_t device;
	size_t i;

	if (call->args[0] && option_given(call, "reader"))
		usage_error("give a TTY or -r, not both");
	device = call->args[0] ? bus_find(call->args[0]) : ALL_BUSES;
	readers = bus_readers(device);

	if (option_given(call, "reader")) {
		reader_open(call, &reader, READER_READ);
		print_readers(readers, "reader", reader.name);
	} else {
		buses = bus_list(device);
		json_array_foreach(buses, i, bus) {
			print_counters(bus, json_text(bus, "tty"));
			print_readers(readers, "tty", json_text(bus, "tty"));
		}
		json_decref(buses);
	}
	json_decref(readers);
	return STATUS_DONE;
}

const struct verb stats_verb = {
	.name = "stats",
	.arguments = "[TTY]",
	.summary = "show the counters of exchanges and faults",
	.details = "A line for each bus, followed by one for each of its readers.",
	.takes = TAKES_READER,
	.run = run_stats,
};
