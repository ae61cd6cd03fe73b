/* SPDX-License-Identifier: GPL-2.0-only */
/* Declaring and finding readers, as attach, scan and add do. */
#ifndef MIFARECTL_DISCOVER_H
#define MIFARECTL_DISCOVER_H

#include "mifarectl/bus.h"
#include "mifarectl/verb.h"

#define SCAN_OPTION \
	{ .name = "scan", .value = "quick|full|none", \
	  .help = "full also tries every address, and so finds iddc readers" }

enum scan_kind {
	SCAN_QUICK,
	SCAN_FULL,
	SCAN_NONE,
};

struct station_list {
	struct station stations[MIFARE_STATION_MAX];
	size_t count;
};

enum scan_kind parse_scan(const struct call *call, enum scan_kind fallback);

/* Parses ID[:FAMILY], and refuses an ID that is in the list already. */
void station_list_add(struct station_list *list, const char *text);

/* The row of bus_readers() for station @id, or NULL. */
json_t *find_station(const json_t *readers, uint8_t id);

/* Returns once their nodes exist. */
void add_stations(dev_t device, const struct station_list *list);

void note_absent_stations(dev_t device, const char *tty, const struct station_list *list);

/* Says why a scan found nothing on the open port @fd, and returns the exit status. */
int report_empty_bus(int fd, const char *tty, enum scan_kind scan);

#endif
