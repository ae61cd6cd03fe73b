// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/bus.h"
#include "mifarectl/verb.h"

static void print_buses(dev_t device)
{
	static const char *const columns[] = { "tty", "baud", "readers", NULL };
	json_t *buses = bus_list(device), *bus;
	size_t i;

	json_array_foreach(buses, i, bus)
		json_object_del(bus, "counters");
	emit_table(buses, columns);
}

static int run_list(const struct call *call)
{
	dev_t device = call->args[0] ? bus_find(call->args[0]) : ALL_BUSES;

	if (option_given(call, "buses"))
		print_buses(device);
	else
		bus_print_readers(device);
	return STATUS_DONE;
}

const struct verb list_verb = {
	.name = "list",
	.arguments = "[TTY]",
	.summary = "list the readers",
	.options = (const struct verb_option[]){
		{ .name = "buses", .help = "list the buses instead" },
		{}
	},
	.run = run_list,
};
