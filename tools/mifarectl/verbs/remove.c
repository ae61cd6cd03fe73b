// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/verbs/discover.h"

static int run_remove(const struct call *call)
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
		if (!find_station(readers, list.stations[i].id))
			die(STATUS_FAILED, "%s has no station %u; see 'mifarectl list'",
			    tty, list.stations[i].id);
	json_decref(readers);

	for (size_t i = 0; i < list.count; i++) {
		int error = bus_remove_station(device, list.stations[i].id);

		if (error)
			bus_die(error, "remove a reader");
	}
	emit_done();
	return STATUS_DONE;
}

const struct verb remove_verb = {
	.name = "remove",
	.arguments = "TTY ID...",
	.summary = "take readers and their nodes off a bus",
	.run = run_remove,
};
