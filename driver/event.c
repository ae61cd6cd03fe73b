// SPDX-License-Identifier: GPL-2.0-only
#include "event.h"
#include "notify.h"
#include "params.h"

static void describe(const struct mifare_reader *reader, struct mifare_event *event, u16 type,
		     u16 flags)
{
	lockdep_assert_held(&reader->lock);

	memset(event, 0, sizeof(*event));
	event->timestamp_ns = ktime_get_ns();
	event->seqno = reader->seqno;
	event->type = type;
	event->flags = flags;
	event->index = MINOR(reader->dev.devt);
	event->station = reader->station.id;
	event->card = reader->present;
}

static void queue(struct mifare_file *file, const struct mifare_event *event)
{
	if (kfifo_is_full(&file->events)) {
		kfifo_skip(&file->events);
		file->overflow = true;
	}
	kfifo_in(&file->events, event, 1);
}

/* Only the reader's claimant comes here, which keeps netlink's events in order. */
static void announce(struct mifare_reader *reader, u16 type, const struct mifare_card *card)
{
	bool initial = type == MIFARE_EVENT_CARD_ARRIVED && !reader->watched;
	struct mifare_event event;
	struct mifare_file *file;

	spin_lock(&reader->lock);
	if (type == MIFARE_EVENT_CARD_LEFT && !reader->present.uid_len) {
		spin_unlock(&reader->lock);
		return;
	}
	if (card)
		reader->present = *card;
	else if (type != MIFARE_EVENT_CARD_LEFT)
		reader->online = type == MIFARE_EVENT_READER_ONLINE;

	reader->seqno++;
	describe(reader, &event, type, initial ? MIFARE_EVENT_INITIAL : 0);
	list_for_each_entry(file, &reader->listeners, node)
		queue(file, &event);
	if (type == MIFARE_EVENT_CARD_LEFT)
		memset(&reader->present, 0, sizeof(reader->present));
	spin_unlock(&reader->lock);

	wake_up_all(&reader->news);
	if (READ_ONCE(reader->published))
		mifare_notify_event(reader->port, &event);
}

static bool describe_state(const struct mifare_reader *reader, struct mifare_event *event)
{
	if (reader->online && !reader->present.uid_len)
		return false;
	describe(reader, event,
		 reader->online ? MIFARE_EVENT_CARD_ARRIVED : MIFARE_EVENT_READER_OFFLINE,
		 MIFARE_EVENT_INITIAL);
	return true;
}

/* What a new listener must be told, if anything. */
bool mifare_event_initial(struct mifare_reader *reader, struct mifare_event *event)
{
	bool news;

	spin_lock(&reader->lock);
	news = describe_state(reader, event);
	spin_unlock(&reader->lock);
	return news;
}

/* Whether anyone listens. If not, forgets the card: it will not be seen to leave. */
bool mifare_watched(struct mifare_reader *reader)
{
	bool watched = mifare_netlink_watching();

	spin_lock(&reader->lock);
	watched |= !list_empty(&reader->listeners);
	if (!watched && reader->watched) {
		reader->watched = false;
		memset(&reader->present, 0, sizeof(reader->present));
	}
	spin_unlock(&reader->lock);
	return watched;
}

void mifare_listen(struct mifare_file *file, bool on)
{
	struct mifare_reader *reader = file->reader;
	struct mifare_event event;
	bool changed;

	spin_lock(&reader->lock);
	changed = on == list_empty(&file->node);
	if (changed && on) {
		list_add_tail(&file->node, &reader->listeners);
		if (describe_state(reader, &event))
			queue(file, &event);
	} else if (changed) {
		list_del_init(&file->node);
		kfifo_reset(&file->events);
		file->overflow = false;
	}
	spin_unlock(&reader->lock);

	if (changed && mifare_watched(reader)) {
		wake_up_all(&reader->news);
		mifare_bus_stir(&reader->port->bus);
	}
}

bool mifare_event_next(struct mifare_file *file, struct mifare_event *event)
{
	bool found;

	spin_lock(&file->reader->lock);
	found = kfifo_out(&file->events, event, 1);
	if (found && file->overflow) {
		event->flags |= MIFARE_EVENT_OVERFLOW;
		file->overflow = false;
	}
	spin_unlock(&file->reader->lock);
	return found;
}

/* A select has found @card, or with NULL none. Returns true if it has just arrived. */
bool mifare_saw_card(struct mifare_reader *reader, const struct mifare_card *card)
{
	bool known, arrived, left;

	if (!mifare_watched(reader))
		return false;

	spin_lock(&reader->lock);
	known = card && mifare_same_card(card, &reader->present);
	reader->misses = card ? 0 : reader->misses + 1;
	spin_unlock(&reader->lock);

	arrived = card && !known;
	left = arrived || reader->misses >= mifare_param(MIFARE_DEBOUNCE);
	if (left)
		announce(reader, MIFARE_EVENT_CARD_LEFT, NULL);
	if (arrived)
		announce(reader, MIFARE_EVENT_CARD_ARRIVED, card);
	/* A call may be the first to notice a netlink listener. */
	if (!READ_ONCE(reader->watched))
		mifare_bus_stir(&reader->port->bus);
	WRITE_ONCE(reader->watched, true);
	return arrived;
}

void mifare_set_online(struct mifare_reader *reader, bool online)
{
	struct mifare_bus *bus = &reader->port->bus;

	if (reader->online == online)
		return;

	if (!online) {
		mifare_count(bus, &reader->station, MIFARE_OFFLINE);
		mifare_session_deselect(&reader->session);
		announce(reader, MIFARE_EVENT_CARD_LEFT, NULL);
	}
	announce(reader, online ? MIFARE_EVENT_READER_ONLINE : MIFARE_EVENT_READER_OFFLINE, NULL);
	if (READ_ONCE(reader->published))
		pr_info_ratelimited("%s: station %u is %s\n", bus->name, reader->station.id,
				    online ? "online" : "offline");
	wake_up_all(&reader->wait);
	mifare_bus_stir(bus);
}
