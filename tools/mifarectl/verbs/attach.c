// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <signal.h>
#include <string.h>

#include "mifarectl/bus.h"
#include "mifarectl/daemon.h"
#include "mifarectl/ldisc.h"
#include "mifarectl/netlink.h"
#include "mifarectl/port.h"
#include "mifarectl/signals.h"
#include "mifarectl/verbs/discover.h"

struct plan {
	const char *tty;
	unsigned int baud;
	struct rs485_options rs485;
	struct station_list stations;
	enum scan_kind scan;
};

static void parse_plan(const struct call *call, struct plan *plan)
{
	plan->tty = call->args[0];
	plan->baud = port_parse_baud(call, DEFAULT_BAUD);
	plan->rs485 = port_parse_rs485(call);
	for (int i = 0; option_nth(call, "station", i); i++)
		station_list_add(&plan->stations, option_nth(call, "station", i));
	plan->scan = parse_scan(call, plan->stations.count ? SCAN_NONE : SCAN_QUICK);
}

static void start_bus(int fd, const char *tty, int ldisc)
{
	int error = ldisc_set(fd, ldisc);

	if (error == -EPERM)
		die(STATUS_FAILED,
		    "no permission to attach %s: it needs CAP_SYS_ADMIN; run it as root",
		    tty);
	if (error)
		die(STATUS_FAILED, "cannot attach %s: %s", tty, strerror(-error));
}

/* The bus lasts while the port is open. Its end, by detach or unplug, comes as a notification. */
static void hold_port(int fd, int ldisc, struct nl_sock *news)
{
	struct pollfd fds[] = {
		{ .fd = nl_socket_get_fd(news), .events = POLLIN },
		{ .fd = fd },
	};

	while (ldisc_get(fd) == ldisc && poll_unless_stopped(fds, ARRAY_SIZE(fds), -1) &&
	       !fds[1].revents)
		if (fds[0].revents)
			netlink_receive(news, NULL, NULL);
}

static int run_attach(const struct call *call)
{
	struct plan plan = {};
	struct nl_sock *news;
	int fd, ldisc, error;
	dev_t device;

	parse_plan(call, &plan);
	device = port_device(plan.tty);
	ldisc = ldisc_number();
	if (!option_given(call, "foreground"))
		daemon_start();

	/* Every way out leads through exit(), which gives the port back as it was. */
	catch_stop_signals();
	signal(SIGPIPE, SIG_IGN);
	fd = port_claim(plan.tty);
	port_set_baud(plan.baud);
	port_apply_rs485(&plan.rs485);
	if (!option_given(call, "keep-latency"))
		port_lower_latency(plan.baud);
	start_bus(fd, plan.tty, ldisc);

	add_stations(device, &plan.stations);
	if (plan.scan != SCAN_NONE) {
		bus_scan(device, plan.scan == SCAN_FULL);
		bus_wait(device);
		if (!plan.stations.count && !bus_count_online(device))
			return report_empty_bus(fd, plan.tty, plan.scan);
	}
	bus_print_readers(device);
	note_absent_stations(device, plan.tty, &plan.stations);

	news = netlink_open();
	error = netlink_join(news, MIFARE_GROUP_READERS);
	if (error)
		bus_die(error, "watch the bus");
	daemon_ready();
	hold_port(fd, ldisc, news);
	nl_socket_free(news);
	return STATUS_DONE;
}

const struct verb attach_verb = {
	.name = "attach",
	.arguments = "TTY",
	.summary = "make a serial port a bus, with a node for each reader",
	.details =
		"Returns once the nodes exist, and leaves a process that holds the port until it\n"
		"is detached or unplugged. With no --station it scans; if that finds nothing, it\n"
		"says what it saw on the line. A declared station that is absent gets its node,\n"
		"offline, and comes up when it answers.\n\n"
		"FAMILY is " FAMILY_NAMES ".",
	.options = (const struct verb_option[]){
		{ .name = "baud", .value = "N", .help = "the line's speed (default 9600)" },
		{ .name = "station", .value = "ID[:FAMILY]", .repeats = true,
		  .help = "declare a reader, 1 to 254; may be repeated" },
		SCAN_OPTION,
		PORT_OPTIONS,
		{ .name = "keep-latency",
		  .help = "leave the receive trigger and USB latency alone" },
		{ .name = "foreground", .help = "hold the port in this process" },
		{}
	},
	.run = run_attach,
};
