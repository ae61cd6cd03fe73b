// SPDX-License-Identifier: GPL-2.0-only
#include <linux/bitmap.h>
#include <linux/slab.h>

#include "claim.h"
#include "discovery.h"
#include "exchange.h"
#include "identify.h"
#include "roster.h"

#define SLOT_BYTES	6
#define GARBLED_MAX	8
#define CLAIM_RETRY_MS	20

struct search {
	struct mifare_port *port;
	DECLARE_BITMAP(heard, MIFARE_ADDRESSES);
	bool filled;
	struct mifare_station stranger;
	struct mifare_call call;
};

static void unwedge(struct search *search)
{
	mifare_bus_fill(&search->port->bus, NULL);
	search->filled = true;
}

static int identify(struct search *search, struct mifare_reader *reader)
{
	memset(&search->call, 0, sizeof(search->call));
	search->call.reader = reader;
	search->call.patience = MIFARE_BRIEF;
	return mifare_identify(&search->call);
}

/* No claim is needed: a reader without a node is nobody else's. */
static void introduce(struct search *search, struct mifare_reader *reader, bool declared)
{
	int err = identify(search, reader);

	if ((err == -ETIMEDOUT || err == -EBADMSG) && (!declared || !search->filled)) {
		if (!search->filled)
			unwedge(search);
		err = identify(search, reader);
	}
	reader->probes = !!err;
	mifare_reader_publish(reader, declared || !err || err == -EPROTO);
}

static void introduce_declared(struct search *search)
{
	unsigned int id;

	for (id = MIFARE_STATION_MIN; id <= MIFARE_STATION_MAX; id++) {
		struct mifare_reader *reader = mifare_reader_get(search->port, id, false);

		if (reader) {
			introduce(search, reader, true);
			mifare_reader_put(reader);
		}
	}
}

/* The keeper would get round to it, but only seconds after the scan has ended. */
static void revive(struct search *search, struct mifare_reader *reader)
{
	struct mifare_bus *bus = &search->port->bus;

	while (!READ_ONCE(reader->online)) {
		if (mifare_claim_idle(reader, MIFARE_NEED_READER)) {
			if (!reader->online && !identify(search, reader)) {
				reader->probes = 0;
				reader->due = 0;
			}
			mifare_unclaim(reader);
			mifare_bus_stir(bus);
			return;
		}
		if (mifare_bus_sleep(bus, &reader->station, mifare_in_ms(CLAIM_RETRY_MS), NULL))
			return;
	}
}

static void confirm(struct search *search, u8 id)
{
	struct mifare_port *port = search->port;
	struct mifare_reader *reader = mifare_reader_get(port, id, true);

	if (reader) {
		revive(search, reader);
		mifare_reader_put(reader);
		return;
	}

	mutex_lock(&port->lock);
	reader = mifare_reader_enlist(port, id, NULL);
	if (!IS_ERR(reader))
		get_device(&reader->dev);
	mutex_unlock(&port->lock);

	if (!IS_ERR(reader)) {
		introduce(search, reader, false);
		mifare_reader_put(reader);
	}
}

static bool collect_station(struct mifare_exchange *x)
{
	struct search *search = x->context;

	__set_bit(x->reply[0], search->heard);
	return false;
}

static struct mifare_exchange *new_exchange(struct search *search, u8 id)
{
	memset(&search->call, 0, sizeof(search->call));
	memset(&search->stranger, 0, sizeof(search->stranger));
	search->stranger.id = id;
	search->stranger.profile.settings[MIFARE_SET_GUARD] = MIFARE_DEFAULT_GUARD;
	return &search->call.x;
}

/* Returns true if some answers were garbled, as those without a time slot can be. */
static bool roll_call(struct search *search)
{
	struct mifare_exchange *x = new_exchange(search, MIFARE_BROADCAST);
	struct mifare_bus *bus = &search->port->bus;

	mifare_cmd_roll_call(&x->req);
	x->collect = collect_station;
	x->context = search;
	x->window_us = ktime_to_us(mifare_wire_time(bus, MIFARE_ADDRESSES * SLOT_BYTES));
	x->open_ended = true;
	return !mifare_exchange(bus, &search->stranger, x) && x->outcome.garbled;
}

/* Notes which of the other addresses answer at all. */
static void sweep(struct search *search)
{
	struct mifare_port *port = search->port;
	unsigned int id, garbled = 0;

	for (id = MIFARE_STATION_MIN; id <= MIFARE_STATION_MAX; id++) {
		struct mifare_exchange *x;
		int err;

		WRITE_ONCE(port->progress, id);
		if (mifare_any_online(port, id, id))
			continue;

		x = new_exchange(search, id);
		mifare_cmd_setup(&x->req);
		err = mifare_exchange(&port->bus, &search->stranger, x);
		if (err == -ENODEV)
			return;
		if (err != -ETIMEDOUT)
			__set_bit(id, search->heard);

		/* What answers every address with garbage is no reader that we can use. */
		garbled = err == -EBADMSG ? garbled + 1 : 0;
		if (garbled == GARBLED_MAX) {
			bitmap_clear(search->heard, id + 1 - GARBLED_MAX, GARBLED_MAX);
			break;
		}
	}

	/* Every silent address may still owe an answer, which would cast doubt on all. */
	mifare_bus_sleep(&port->bus, NULL, mifare_in_ms(MIFARE_LATE_MS), NULL);
}

static void confirm_heard(struct search *search)
{
	unsigned int id;

	for (id = MIFARE_STATION_MIN; id <= MIFARE_STATION_MAX; id++)
		if (__test_and_clear_bit(id, search->heard))
			confirm(search, id);
}

static void run_scan(struct search *search, enum mifare_scan scan)
{
	unwedge(search);
	/* Answers that collide cannot be told apart, but addressing each can. */
	if (roll_call(search))
		scan = MIFARE_SCAN_FULL;
	if (scan == MIFARE_SCAN_UNTIL_FOUND && bitmap_empty(search->heard, MIFARE_ADDRESSES))
		scan = MIFARE_SCAN_FULL;
	confirm_heard(search);

	if (scan == MIFARE_SCAN_FULL) {
		mutex_lock(&search->port->lock);
		search->port->scan = scan;
		mutex_unlock(&search->port->lock);
		sweep(search);
		confirm_heard(search);
	}
}

static void discover(struct work_struct *work)
{
	struct mifare_port *port = container_of(work, struct mifare_port, discovery);
	struct search *search = kzalloc(sizeof(*search), GFP_KERNEL | __GFP_NOFAIL);
	enum mifare_scan scan = READ_ONCE(port->scan);

	search->port = port;
	introduce_declared(search);
	if (scan) {
		run_scan(search, scan);
		mutex_lock(&port->lock);
		port->scan = MIFARE_SCAN_NONE;
		mutex_unlock(&port->lock);
	}
	kfree(search);
}

void mifare_discovery_init(struct mifare_port *port)
{
	INIT_WORK(&port->discovery, discover);
}

/* The bus is dead. Whoever saw it alive has queued the work by the time the lock is ours. */
void mifare_discovery_stop(struct mifare_port *port)
{
	mutex_lock(&port->lock);
	mutex_unlock(&port->lock);
	cancel_work_sync(&port->discovery);
}

int mifare_declare(struct mifare_port *port, u8 id, const struct mifare_family *family)
{
	int err;

	mutex_lock(&port->lock);
	err = PTR_ERR_OR_ZERO(mifare_reader_enlist(port, id, family));
	if (!err)
		queue_work(mifare_wq, &port->discovery);
	mutex_unlock(&port->lock);
	return err;
}

int mifare_scan(struct mifare_port *port, enum mifare_scan scan)
{
	int err = 0;

	mutex_lock(&port->lock);
	if (READ_ONCE(port->bus.dead)) {
		err = -ENODEV;
	} else if (port->scan) {
		err = -EBUSY;
	} else {
		WRITE_ONCE(port->scan, scan);
		port->progress = 0;
		queue_work(mifare_wq, &port->discovery);
	}
	mutex_unlock(&port->lock);
	return err;
}
