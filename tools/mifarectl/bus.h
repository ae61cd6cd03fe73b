/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Buses and their readers. A bus goes by its tty's device number. Functions that return an int
 * give a negative errno on failure; the others exit.
 */
#ifndef MIFARECTL_BUS_H
#define MIFARECTL_BUS_H

#include <linux/mifare.h>
#include <linux/mifare_netlink.h>
#include <sys/types.h>

#include "mifarectl/output.h"

#define ALL_BUSES ((dev_t)0)
#define FAMILY_NAMES "acr120s, mifare-easy, acg-multi-iso, elatec-multi-iso or iddc"

struct station {
	uint8_t id;
	const char *family;	/* NULL: the driver identifies it */
};

/* Parses ID[:FAMILY]. The family is for the driver to judge. */
struct station parse_station(const char *text);

bool bus_exists(dev_t device);

/* The device number of @tty, which must be attached. */
dev_t bus_find(const char *tty);

/* An array of {tty, baud, readers, counters}. */
json_t *bus_list(dev_t device);

/* An array of {reader, tty, station, family, state, firmware, counters}, by node number. */
json_t *bus_readers(dev_t device);

/* As `list` shows them. */
void bus_print_readers(dev_t device);
size_t bus_count_online(dev_t device);

/* After these two, bus_wait() for the nodes. */
void bus_add_station(dev_t device, struct station station);
void bus_scan(dev_t device, bool full);

/* Until the driver has finished scanning and identifying. Shows a full scan's progress. */
void bus_wait(dev_t device);

int bus_remove_station(dev_t device, uint8_t id);

/* Sends @data as it is, and returns how many bytes came in the next @wait_ms. */
int bus_probe(dev_t device, const uint8_t *data, size_t length, unsigned int wait_ms,
	      uint8_t heard[MIFARE_PROBE_MAX]);

/* Prints "cannot DOING: cause; cure" for a negative errno of the above, and exits. */
NORETURN void bus_die(int error, const char *doing);

#endif
