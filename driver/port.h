/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A tty with our line discipline on it: a bus, and the readers on that bus.
 *
 * Ownership. The tty holds the port, and the port its readers, until the
 * discipline is closed. An open node holds its reader, and a reader its port.
 * Nothing holds the tty: it is used only during a turn on a live bus.
 *
 * Locks, outermost first:
 *
 *   mifare_ports_lock   the list of ports
 *   port->lock          the port's readers, and what is still to be discovered
 *   a reader's claim    its station, session and presence; see claim.c
 *   bus->turn           the tty, and the request on the wire
 *   bus->lock           what the receiver shares with the turn's holder
 *
 * reader->lock is a leaf, for the claim, the listeners and what sysfs shows.
 * Nobody waits for a claim or a turn under either mutex.
 */
#ifndef MIFARE_PORT_H
#define MIFARE_PORT_H

#include <linux/kref.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "bus.h"

#define MIFARE_ADDRESSES	256

struct mifare_reader;

enum mifare_scan {
	MIFARE_SCAN_NONE,
	MIFARE_SCAN_SLOTS,
	MIFARE_SCAN_UNTIL_FOUND,	/* the time slots; if they stay empty, every address */
	MIFARE_SCAN_FULL,
};

/**
 * struct mifare_port - a bus and its readers
 * @bus: the line
 * @ref: see above
 * @node: in mifare_ports
 * @device: the tty's device number, as userspace sees it
 * @parent: the hardware behind the tty, if any
 * @calls: applications' calls that want the bus, and go before polls
 * @keeper: the thread that polls and probes
 * @keeper_idle: it has found no reader that needs it, so a call's end is no news
 * @discovery: scans, and identifies declared readers
 * @lock: guards the rest
 * @readers: by station; one without a node is still to be identified
 * @scan: the scan that is wanted, or under way
 * @progress: the address that a full scan has reached
 */
struct mifare_port {
	struct mifare_bus bus;
	struct kref ref;
	struct list_head node;
	u32 device;
	struct device *parent;
	atomic_t calls;
	struct task_struct *keeper;
	bool keeper_idle;
	struct work_struct discovery;

	struct mutex lock;	/* see above */
	struct mifare_reader *readers[MIFARE_ADDRESSES];
	enum mifare_scan scan;
	u8 progress;
};

extern struct mutex mifare_ports_lock;
extern struct list_head mifare_ports;
extern struct workqueue_struct *mifare_wq;

struct mifare_port *mifare_port_new(struct tty_struct *tty);
struct mifare_port *mifare_port_find(u32 device);
void mifare_port_put(struct mifare_port *port);
void mifare_port_want(struct mifare_port *port, bool wanted);

#endif
