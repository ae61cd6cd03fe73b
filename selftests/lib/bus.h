/* SPDX-License-Identifier: GPL-2.0-only */
/* A tty under the line discipline, and its readers. An int result may be a negative errno. */
#ifndef SELFTESTS_BUS_H
#define SELFTESTS_BUS_H

#include <fcntl.h>

#include "netlink.h"

struct bus {
	int fd;		/* the tty */
	dev_t device;
};

/* Opens the tty and makes it raw. clean_up() closes it. */
void bus_open(struct bus *bus, const char *tty, unsigned int baud);
int bus_set_ldisc(struct bus *bus, int number);
/* bus_open(), then the line discipline, in exclusive mode: the bus starts with no reader. */
void bus_attach(struct bus *bus, const char *tty, unsigned int baud);
/* Takes the line discipline off and closes the tty. */
void bus_detach(struct bus *bus);

/* These two only start the work; bus_wait() waits for it. @family may be NULL. */
int bus_add(struct bus *bus, unsigned int station, const char *family);
int bus_scan(struct bus *bus, bool full);
int bus_remove(struct bus *bus, unsigned int station);
int bus_get(struct bus *bus, struct message *state);
/* Waits until the bus is not busy, and returns how many readers it has. */
int bus_wait(struct bus *bus);

/* The N of a station's /dev/mifareN, or -ENODEV. */
int bus_index(struct bus *bus, unsigned int station);
/* Opens a station's node, or dies. */
int bus_node(struct bus *bus, unsigned int station, int flags);

/* A file in the sysfs folder of an open node; valid until the next call. */
const char *node_attribute(int node, const char *name);
long node_counter(int node, const char *name);
long node_bus_counter(int node, const char *name);
/* Another open file for the same reader. */
int node_reopen(int node, int flags);
/* How many nodes there are, on all buses. */
int node_count(void);

#endif
