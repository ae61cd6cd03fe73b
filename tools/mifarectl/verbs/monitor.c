// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/hex.h"
#include "mifarectl/bus.h"
#include "mifarectl/card.h"
#include "mifarectl/netlink.h"

struct monitor {
	long long left;		/* events until it ends; negative for ever */
	bool overflowed;	/* on the netlink socket, since the last event */
};

static const char *const event_names[] = {
	[MIFARE_EVENT_CARD_ARRIVED] = "card-arrived",
	[MIFARE_EVENT_CARD_LEFT] = "card-left",
	[MIFARE_EVENT_READER_ONLINE] = "reader-online",
	[MIFARE_EVENT_READER_OFFLINE] = "reader-offline",
};

static void print_event(struct monitor *monitor, const struct mifare_event *event)
{
	bool overflow = monitor->overflowed || event->flags & MIFARE_EVENT_OVERFLOW;
	const struct mifare_card *card = &event->card;
	char uid[HEX_SIZE(MIFARE_UID_MAX)];

	if (!monitor->left || event->type >= ARRAY_SIZE(event_names) || !event_names[event->type])
		return;
	if (overflow)
		note("events were lost here; read them faster");
	hex_format(card->uid, card->uid_len, uid);
	emit(json_pack("{ss so si ss? ss? sI sI sb sb}",
		       "event", event_names[event->type],
		       "reader", json_sprintf("mifare%u", event->index),
		       "station", (int)event->station,
		       "uid", *uid ? uid : NULL,
		       "type", card_type_name(card),
		       "seqno", (json_int_t)event->seqno,
		       "timestamp_ns", (json_int_t)event->timestamp_ns,
		       "initial", event->flags & MIFARE_EVENT_INITIAL,
		       "overflow", overflow),
	     "%s mifare%u %u%s%s", event_names[event->type], event->index, event->station,
	     *uid ? " " : "", uid);
	monitor->overflowed = false;
	monitor->left--;
}

static void on_notification(struct nlattr **attrs, void *context)
{
	struct mifare_event event;

	if (!attrs[MIFARE_ATTR_EVENT])
		return;
	nla_memcpy(&event, attrs[MIFARE_ATTR_EVENT], sizeof(event));
	print_event(context, &event);
}

/* Covers readers that are attached later too. Returns false if the caller may not listen. */
static bool watch_netlink(struct monitor *monitor)
{
	struct nl_sock *socket = netlink_open();
	int error = netlink_join(socket, MIFARE_GROUP_CARDS) ?:
		    netlink_join(socket, MIFARE_GROUP_READERS) ?:
		    netlink_call(socket, netlink_message(MIFARE_CMD_WATCH, NLM_F_DUMP),
				 on_notification, monitor);

	while (monitor->left && (!error || error == -ENOBUFS)) {
		monitor->overflowed |= error == -ENOBUFS;
		error = netlink_receive(socket, on_notification, monitor);
	}
	nl_socket_free(socket);
	if (error == -EPERM)
		return false;
	if (monitor->left)
		bus_die(error, "watch the readers");
	return true;
}

static void watch_nodes(struct monitor *monitor, struct pollfd *nodes, size_t count)
{
	size_t alive = count;

	while (monitor->left) {
		if (!alive)
			die(STATUS_FAILED, "%s detached or unplugged",
			    count > 1 ? "the readers were" : "the reader was");
		if (poll(nodes, count, -1) < 0 && errno != EINTR)
			die(STATUS_FAILED, "cannot wait for events: %s", strerror(errno));
		for (size_t i = 0; i < count; i++) {
			struct mifare_event event;

			if (!nodes[i].revents)
				continue;
			if (read(nodes[i].fd, &event, sizeof(event)) == sizeof(event)) {
				print_event(monitor, &event);
			} else {
				close(nodes[i].fd);
				nodes[i].fd = -1;
				alive--;
			}
		}
	}
}

static void watch_one_node(struct monitor *monitor, const char *name)
{
	struct pollfd node = { .events = POLLIN };
	struct reader reader;

	reader_open_named(name, &reader, READER_READ);
	node.fd = reader.fd;
	watch_nodes(monitor, &node, 1);
}

static void watch_all_nodes(struct monitor *monitor)
{
	json_t *rows = bus_readers(ALL_BUSES), *row;
	size_t i, count = json_array_size(rows);
	struct pollfd *nodes;
	struct reader reader;

	if (!count)
		die(STATUS_FAILED, "there is no reader; run 'mifarectl attach TTY' first");
	nodes = must(calloc(count, sizeof(*nodes)));
	json_array_foreach(rows, i, row) {
		reader_open_named(json_text(row, "reader"), &reader, READER_READ);
		nodes[i] = (struct pollfd){ .fd = reader.fd, .events = POLLIN };
	}
	json_decref(rows);
	watch_nodes(monitor, nodes, count);
	free(nodes);
}

static int run_monitor(const struct call *call)
{
	struct monitor monitor = { .left = option_number(call, "count", 1, INT_MAX, -1) };

	if (option_given(call, "reader"))
		watch_one_node(&monitor, option_text(call, "reader"));
	else if (!watch_netlink(&monitor))
		watch_all_nodes(&monitor);
	return STATUS_DONE;
}

const struct verb monitor_verb = {
	.name = "monitor",
	.summary = "print cards and readers as they come and go",
	.details =
		"Each line is EVENT READER STATION [UID], where EVENT is card-arrived, card-left,\n"
		"reader-online or reader-offline. Cards already present come first. Without -r it\n"
		"watches every reader; for root, that includes those attached later.",
	.takes = TAKES_READER,
	.options = (const struct verb_option[]){
		{ .name = "count", .value = "N", .help = "exit after N events" },
		{}
	},
	.run = run_monitor,
};
