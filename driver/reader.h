/* SPDX-License-Identifier: GPL-2.0-only */
/* One reader, and one open file of its node. port.h says which lock guards what. */
#ifndef MIFARE_READER_H
#define MIFARE_READER_H

#include <linux/cdev.h>
#include <linux/device.h>
#include <linux/kfifo.h>

#include "port.h"

#define MIFARE_EVENT_QUEUE	32

/**
 * struct mifare_session - the card being worked on
 * @card: its identity; a uid_len of 0 if there is none
 * @key: what opens @sector; MIFARE_KEY_NONE if nothing is logged in to
 * @sector: see @key
 * @selected: the reader is believed to have @card selected
 * @authenticated: and to have logged in to some sector since
 * @logged_in: namely to @sector, with @key
 * @heard_at: when the reader last bore that out
 * @value_block: the block that is known to hold @value, or 0
 * @value: see @value_block
 */
struct mifare_session {
	struct mifare_card card;
	struct mifare_key key;
	unsigned int sector;
	bool selected;
	bool authenticated;
	bool logged_in;
	ktime_t heard_at;
	unsigned int value_block;
	s32 value;
};

/**
 * struct mifare_reader - a station, and its node
 * @dev: /sys/class/mifare/mifareN
 * @cdev: /dev/mifareN
 * @port: its bus
 * @declared: the family that the administrator gave, or NULL
 * @published: the node exists; under the port's lock
 * @station: the bus's view of it
 * @session: its card
 * @outputs: the pins that were last set
 * @due: when the keeper should next look at it
 * @probes: probes in a row that have failed
 * @lock: guards the rest
 * @wait: wakes @waiters
 * @waiters: callers that want the claim, oldest first
 * @claimant: the file whose call is under way
 * @claimed: a call, or the driver itself, is using the reader
 * @owner: the file whose session this is
 * @idle_since: when the owner's last call ended
 * @family: as last identified, or NULL
 * @firmware: likewise
 * @online: it answers
 * @news: wakes @listeners
 * @listeners: files that want events
 * @seqno: that of the last event
 * @watched: a poll has been made for the present listeners
 * @present: the card that they know of
 * @misses: polls in a row without it
 */
struct mifare_reader {
	struct device dev;
	struct cdev cdev;
	struct mifare_port *port;
	const struct mifare_family *declared;
	bool published;

	struct mifare_station station;
	struct mifare_session session;
	u32 outputs;

	ktime_t due;
	unsigned int probes;

	spinlock_t lock;	/* taken in process context only */
	wait_queue_head_t wait;
	struct list_head waiters;
	struct mifare_file *claimant;
	bool claimed;
	struct mifare_file *owner;
	ktime_t idle_since;
	const struct mifare_family *family;
	char firmware[MIFARE_NAME_SIZE];
	bool online;
	wait_queue_head_t news;
	struct list_head listeners;
	u32 seqno;
	bool watched;
	struct mifare_card present;
	unsigned int misses;
};

/**
 * struct mifare_file - an open node; all but @reader is under the reader's lock
 * @reader: whose node it is
 * @evicted: its session was taken when its lease had run out
 * @node: in the reader's listeners, or empty
 * @overflow: events were dropped before the first in @events
 * @events: waiting to be read
 */
struct mifare_file {
	struct mifare_reader *reader;
	bool evicted;
	struct list_head node;
	bool overflow;
	DECLARE_KFIFO(events, struct mifare_event, MIFARE_EVENT_QUEUE);
};

void mifare_reader_info(struct mifare_reader *reader, struct mifare_info *info);
void mifare_session_deselect(struct mifare_session *session);
void mifare_session_wipe(struct mifare_session *session);

static inline bool mifare_reader_gone(const struct mifare_reader *reader)
{
	return READ_ONCE(reader->station.gone) || READ_ONCE(reader->port->bus.dead);
}

static inline bool mifare_same_card(const struct mifare_card *a, const struct mifare_card *b)
{
	return a->uid_len == b->uid_len && !memcmp(a->uid, b->uid, a->uid_len);
}

#endif
