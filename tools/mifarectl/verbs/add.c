// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/verbs/discover.h"

static int run_add(const struct call *call)
{
	const char *tty = call->args[0];
	struct station_list list = {};
	json_t *readers;
	dev_t device;

	for (int i = 1; i < call->arg_count; i++)
		station_list_add(&list, call->args[i]);
	device = bus_find(tty);

	readers = bus_readers(device);
	for (size_t i = 0; i < list.count; i++)
		if (find_station(readers, list.stations[i].id))
			die(STATUS_FAILED, "station %u is on the bus already; remove it first",
			    list.stations[i].id);
	json_decref(readers);

	add_stations(device, &list);
	bus_print_readers(device);
	note_absent_stations(device, tty, &list);
	return STATUS_DONE;
}

const struct verb add_verb = {
	.name = "add",
	.arguments = "TTY ID[:FAMILY]...",
	.summary = "declare readers on an attached bus",
	.details = "FAMILY is " FAMILY_NAMES ".\nWithout it, the reader is identified.",
	.run = run_add,
};
