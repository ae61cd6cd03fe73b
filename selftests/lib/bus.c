// SPDX-License-Identifier: GPL-2.0-only
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "bus.h"
#include "lib/number.h"
#include "lib/serial.h"

#define READERS_MAX	2048

static void bus_undo(void *bus)
{
	bus_detach(bus);
}

void bus_open(struct bus *bus, const char *tty, unsigned int baud)
{
	struct stat status;
	int error;

	bus->fd = serial_open(tty);
	if (bus->fd < 0 || fstat(bus->fd, &status))
		die("cannot open %s: %m", tty);
	bus->device = status.st_rdev;
	clean_up_later(bus_undo, bus);
	error = serial_configure(bus->fd, baud);
	if (error)
		die("cannot configure %s: %s", tty, strerror(-error));
}

int bus_set_ldisc(struct bus *bus, int number)
{
	return ioctl(bus->fd, TIOCSETD, &number) ? -errno : 0;
}

void bus_attach(struct bus *bus, const char *tty, unsigned int baud)
{
	bus_open(bus, tty, baud);
	if (ioctl(bus->fd, TIOCEXCL) || bus_set_ldisc(bus, param_get("ldisc")))
		die("cannot attach %s: %m", tty);
}

void bus_detach(struct bus *bus)
{
	clean_up_cancel(bus);
	if (bus->fd < 0)
		return;
	/* Closing is not enough while a child has inherited the tty. Both fail after a hangup. */
	bus_set_ldisc(bus, N_TTY);
	ioctl(bus->fd, TIOCNXCL);
	close(bus->fd);
	bus->fd = -1;
}

static struct nl_msg *station_request(struct bus *bus, enum mifare_cmd command,
				      unsigned int station)
{
	struct nl_msg *request = netlink_request(command, 0, bus->device);

	nla_put_u8(request, MIFARE_ATTR_STATION, station);
	return request;
}

int bus_add(struct bus *bus, unsigned int station, const char *family)
{
	struct nl_msg *request = station_request(bus, MIFARE_CMD_ADD_READER, station);

	if (family)
		nla_put_string(request, MIFARE_ATTR_FAMILY, family);
	return netlink_call(request, NULL, 0);
}

int bus_remove(struct bus *bus, unsigned int station)
{
	return netlink_call(station_request(bus, MIFARE_CMD_DEL_READER, station), NULL, 0);
}

int bus_scan(struct bus *bus, bool full)
{
	struct nl_msg *request = netlink_request(MIFARE_CMD_SCAN, 0, bus->device);

	if (full)
		nla_put_flag(request, MIFARE_ATTR_FULL);
	return netlink_call(request, NULL, 0);
}

int bus_get(struct bus *bus, struct message *state)
{
	int count = netlink_call(netlink_request(MIFARE_CMD_GET_BUS, 0, bus->device), state, 1);

	if (count < 0)
		return count;
	return count == 1 ? 0 : -EPROTO;
}

int bus_wait(struct bus *bus)
{
	struct message state;
	int error;

	if (!EVENTUALLY((error = bus_get(bus, &state)) || !state.busy))
		die("the bus stays busy");
	return error ? error : (int)state.readers;
}

int bus_index(struct bus *bus, unsigned int station)
{
	static struct message readers[READERS_MAX];
	int count = netlink_call(netlink_request(MIFARE_CMD_GET_READER, NLM_F_DUMP, 0),
				 readers, READERS_MAX);

	for (int i = 0; i < count && i < READERS_MAX; i++)
		if (readers[i].device == bus->device && readers[i].station == station)
			return readers[i].index;
	return -ENODEV;
}

int bus_node(struct bus *bus, unsigned int station, int flags)
{
	int index = bus_index(bus, station);
	char path[32];
	int node;

	if (index < 0)
		die("station %u has no node", station);
	snprintf(path, sizeof(path), "/dev/mifare%d", index);
	node = open(path, flags | O_CLOEXEC);
	if (node < 0)
		die("cannot open %s: %m", path);
	return node;
}

const char *node_attribute(int node, const char *name)
{
	struct stat status;

	if (fstat(node, &status))
		die("fstat: %m");
	return file_line("/sys/dev/char/%u:%u/%s", major(status.st_rdev), minor(status.st_rdev),
			 name);
}

static long counter(int node, const char *folder, const char *name)
{
	long long count;
	char path[64];

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	if (number_parse(node_attribute(node, path), 0, UINT32_MAX, &count))
		die("no counter %s", path);
	return count;
}

long node_counter(int node, const char *name)
{
	return counter(node, "counters", name);
}

long node_bus_counter(int node, const char *name)
{
	return counter(node, "bus_counters", name);
}

int node_reopen(int node, int flags)
{
	char path[32];
	int other;

	snprintf(path, sizeof(path), "/proc/self/fd/%d", node);
	other = open(path, flags | O_CLOEXEC);
	if (other < 0)
		die("cannot open the node again: %m");
	return other;
}

int node_count(void)
{
	DIR *folder = opendir("/sys/class/mifare");
	struct dirent *entry;
	int count = 0;

	if (!folder)
		die("/sys/class/mifare: %m");
	while ((entry = readdir(folder)))
		count += entry->d_name[0] != '.';
	closedir(folder);
	return count;
}
