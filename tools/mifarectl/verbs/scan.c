// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/port.h"
#include "mifarectl/signals.h"
#include "mifarectl/verbs/discover.h"

static int run_scan(const struct call *call)
{
	enum scan_kind scan = parse_scan(call, SCAN_QUICK);
	const char *tty = call->args[0];
	dev_t device = bus_find(tty);

	/* The diagnosis changes the port's speed, and must get to put it back. */
	catch_stop_signals();
	if (scan != SCAN_NONE)
		bus_scan(device, scan == SCAN_FULL);
	bus_wait(device);
	if (!bus_count_online(device))
		return report_empty_bus(port_open(tty), tty, scan);
	bus_print_readers(device);
	return STATUS_DONE;
}

const struct verb scan_verb = {
	.name = "scan",
	.arguments = "TTY",
	.summary = "look for new readers on an attached bus",
	.details =
		"Gives each new reader a node, and lists the bus. If no reader answers, it tries\n"
		"the other speeds and says what it saw.",
	.options = (const struct verb_option[]){ SCAN_OPTION, {} },
	.run = run_scan,
};
