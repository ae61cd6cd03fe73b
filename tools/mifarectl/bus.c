// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "mifarectl/bus.h"
#include "mifarectl/netlink.h"
#include "mifarectl/port.h"
#include "mifarectl/signals.h"
#include "mifarectl/verb.h"

#define BUSY_POLL_MS 25

struct listing {
	dev_t device;
	json_t *rows;
};

struct activity {
	bool busy;
	unsigned int address;
};

struct probe {
	uint8_t *heard;
	int length;
};

static struct nl_sock *control_socket(void)
{
	static struct nl_sock *socket;

	if (!socket)
		socket = netlink_open();
	return socket;
}

static struct nl_msg *bus_message(enum mifare_cmd command, dev_t device)
{
	struct nl_msg *message;

	control_socket();
	message = netlink_message(command, device == ALL_BUSES ? NLM_F_DUMP : 0);
	if (device != ALL_BUSES)
		nla_put_u32(message, MIFARE_ATTR_DEVICE, device);
	return message;
}

static int bus_call(struct nl_msg *message, netlink_handler *handler, void *context)
{
	return netlink_call(control_socket(), message, handler, context);
}

void bus_die(int error, const char *doing)
{
	const char *cause = strerror(-error);

	if (error == -EPERM)
		cause = "it needs CAP_SYS_ADMIN; run it as root";
	else if (error == -ENODEV)
		cause = "the port was detached or unplugged";
	die(STATUS_FAILED, "cannot %s: %s", doing, cause);
}

struct station parse_station(const char *text)
{
	const char *colon = strchrnul(text, ':');
	char *number = must(strndup(text, colon - text));
	struct station station = { .family = *colon ? colon + 1 : NULL };

	station.id = parse_number("a station", number, MIFARE_STATION_MIN, MIFARE_STATION_MAX);
	free(number);
	if (station.family && (!*station.family || strlen(station.family) >= MIFARE_NAME_SIZE))
		usage_error("a family is " FAMILY_NAMES);
	return station;
}

bool bus_exists(dev_t device)
{
	return !bus_call(bus_message(MIFARE_CMD_GET_BUS, device), NULL, NULL);
}

dev_t bus_find(const char *tty)
{
	dev_t device = port_device(tty);

	if (!bus_exists(device))
		die(STATUS_FAILED, "%s is not attached; 'mifarectl list --buses' shows what is",
		    tty);
	return device;
}

static json_t *string_of(const struct nlattr *attr)
{
	return attr ? json_printable(nla_data(attr), nla_len(attr)) : json_string("");
}

static json_int_t number_of(const struct nlattr *attr)
{
	if (!attr)
		return 0;
	return nla_len(attr) == 1 ? nla_get_u8(attr) : nla_get_u32(attr);
}

static json_t *counters_of(const struct nlattr *nest)
{
	json_t *counters = must(json_object());
	struct nlattr *counter;
	int left;

	if (!nest)
		return counters;
	nla_for_each_nested(counter, nest, left) {
		struct nlattr *parts[MIFARE_ATTR_MAX + 1];

		if (!nla_parse_nested(parts, MIFARE_ATTR_MAX, counter, NULL) &&
		    parts[MIFARE_ATTR_NAME])
			json_object_set_new(counters, nla_get_string(parts[MIFARE_ATTR_NAME]),
					    json_integer(number_of(parts[MIFARE_ATTR_COUNT])));
	}
	return counters;
}

static bool is_wanted(const struct listing *listing, struct nlattr **attrs)
{
	return listing->device == ALL_BUSES ||
	       listing->device == (dev_t)number_of(attrs[MIFARE_ATTR_DEVICE]);
}

static void on_bus(struct nlattr **attrs, void *context)
{
	const struct listing *listing = context;

	if (!is_wanted(listing, attrs))
		return;
	json_array_append_new(listing->rows,
			      json_pack("{so sI sI so}",
					"tty", string_of(attrs[MIFARE_ATTR_TTY]),
					"baud", number_of(attrs[MIFARE_ATTR_BAUD]),
					"readers", number_of(attrs[MIFARE_ATTR_READERS]),
					"counters", counters_of(attrs[MIFARE_ATTR_COUNTERS])));
}

static bool comes_after(const json_t *reader, const json_t *other)
{
	return strverscmp(json_text(reader, "reader"), json_text(other, "reader")) > 0;
}

static void on_reader(struct nlattr **attrs, void *context)
{
	bool online = number_of(attrs[MIFARE_ATTR_STATE]) == MIFARE_STATE_ONLINE;
	int index = (int)number_of(attrs[MIFARE_ATTR_INDEX]);
	const struct listing *listing = context;
	size_t place = json_array_size(listing->rows);
	json_t *reader;

	if (!is_wanted(listing, attrs))
		return;
	reader = must(json_pack("{so so sI so ss so so}",
				"reader", json_sprintf("mifare%d", index),
				"tty", string_of(attrs[MIFARE_ATTR_TTY]),
				"station", number_of(attrs[MIFARE_ATTR_STATION]),
				"family", string_of(attrs[MIFARE_ATTR_FAMILY]),
				"state", online ? "online" : "offline",
				"firmware", string_of(attrs[MIFARE_ATTR_FIRMWARE]),
				"counters", counters_of(attrs[MIFARE_ATTR_COUNTERS])));
	while (place && comes_after(json_array_get(listing->rows, place - 1), reader))
		place--;
	json_array_insert_new(listing->rows, place, reader);
}

static json_t *dump(enum mifare_cmd command, dev_t device, netlink_handler *handler)
{
	struct listing listing = { device, must(json_array()) };
	int error = bus_call(bus_message(command, ALL_BUSES), handler, &listing);

	if (error)
		bus_die(error, "list the readers");
	return listing.rows;
}

json_t *bus_list(dev_t device)
{
	return dump(MIFARE_CMD_GET_BUS, device, on_bus);
}

json_t *bus_readers(dev_t device)
{
	return dump(MIFARE_CMD_GET_READER, device, on_reader);
}

size_t bus_count_online(dev_t device)
{
	json_t *readers = bus_readers(device), *reader;
	size_t i, online = 0;

	json_array_foreach(readers, i, reader)
		online += !strcmp(json_text(reader, "state"), "online");
	json_decref(readers);
	return online;
}

void bus_print_readers(dev_t device)
{
	static const char *const columns[] = {
		"reader", "tty", "station", "family", "state", "firmware", NULL
	};
	json_t *readers = bus_readers(device), *reader;
	size_t i;

	json_array_foreach(readers, i, reader)
		json_object_del(reader, "counters");
	emit_table(readers, columns);
}

void bus_add_station(dev_t device, struct station station)
{
	struct nl_msg *message = bus_message(MIFARE_CMD_ADD_READER, device);
	int error;

	nla_put_u8(message, MIFARE_ATTR_STATION, station.id);
	if (station.family)
		nla_put_string(message, MIFARE_ATTR_FAMILY, station.family);
	error = bus_call(message, NULL, NULL);
	if (error == -EINVAL && station.family)
		usage_error("a family is " FAMILY_NAMES ", not '%s'", station.family);
	if (error == -EEXIST)
		die(STATUS_FAILED, "station %u is on the bus already; remove it first", station.id);
	if (error)
		bus_die(error, "add a reader");
}

int bus_remove_station(dev_t device, uint8_t id)
{
	struct nl_msg *message = bus_message(MIFARE_CMD_DEL_READER, device);

	nla_put_u8(message, MIFARE_ATTR_STATION, id);
	return bus_call(message, NULL, NULL);
}

void bus_scan(dev_t device, bool full)
{
	struct nl_msg *message = bus_message(MIFARE_CMD_SCAN, device);
	int error;

	if (full)
		nla_put_flag(message, MIFARE_ATTR_FULL);
	error = bus_call(message, NULL, NULL);
	if (error)
		bus_die(error, "scan");
}

static void on_activity(struct nlattr **attrs, void *context)
{
	struct activity *activity = context;

	activity->busy = attrs[MIFARE_ATTR_BUSY];
	activity->address = number_of(attrs[MIFARE_ATTR_PROGRESS]);
}

void bus_wait(dev_t device)
{
	unsigned int shown = 0;

	for (;;) {
		struct activity activity = {};
		int error = bus_call(bus_message(MIFARE_CMD_GET_BUS, device), on_activity,
				     &activity);

		if (error)
			bus_die(error, "look for readers");
		if (!activity.busy)
			break;
		if (activity.address > shown) {
			shown = activity.address;
			progress("scanning", shown, MIFARE_STATION_MAX);
		}
		if (!poll_unless_stopped(NULL, 0, BUSY_POLL_MS))
			die(STATUS_FAILED, "interrupted");
	}
	progress("scanning", MIFARE_STATION_MAX, MIFARE_STATION_MAX);
}

static void on_probe(struct nlattr **attrs, void *context)
{
	struct probe *probe = context;

	if (attrs[MIFARE_ATTR_DATA])
		probe->length = nla_memcpy(probe->heard, attrs[MIFARE_ATTR_DATA], MIFARE_PROBE_MAX);
}

int bus_probe(dev_t device, const uint8_t *data, size_t length, unsigned int wait_ms,
	      uint8_t heard[MIFARE_PROBE_MAX])
{
	struct nl_msg *message = bus_message(MIFARE_CMD_PROBE, device);
	struct probe probe = {};

	probe.heard = heard;
	nla_put(message, MIFARE_ATTR_DATA, (int)length, data);
	nla_put_u32(message, MIFARE_ATTR_WAIT_MS, wait_ms);
	return bus_call(message, on_probe, &probe) ?: probe.length;
}
