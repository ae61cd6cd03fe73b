// SPDX-License-Identifier: GPL-2.0-only
#include <linux/freezer.h>
#include <linux/kthread.h>
#include <linux/sched.h>

#include "claim.h"
#include "event.h"
#include "exchange.h"
#include "identify.h"
#include "keeper.h"
#include "params.h"
#include "roster.h"
#include "session.h"

/* Calls that never leave the bus idle still let a poll through this often. */
#define STARVED_MS		500
/* After an arrival, leave the reader to the application that it wakes. */
#define HANDOVER_MS		50
#define FENCE_AGAIN_MS		60
#define PROBE_FIRST_MS		250
#define PROBE_DOUBLINGS		4
#define PROBES_PER_FILLER	8
/* On a bus that has other work, probes get one part in this many of its time. */
#define PROBE_SHARE		25
/* A probe that takes longer than this has been waiting for the bus, not using it. */
#define PROBE_COST_MAX_MS	400

struct keeper {
	struct mifare_port *port;
	unsigned int cursor;
	ktime_t probe_at;
	int exchanges_at_probe;
	ktime_t yielded_at;
	bool needed;
	struct mifare_call call;
};

static int exchanges(const struct keeper *keeper)
{
	return atomic_read(&keeper->port->bus.counters.count[MIFARE_EXCHANGES]);
}

static ktime_t probe_due(const struct keeper *keeper, const struct mifare_reader *reader)
{
	if (exchanges(keeper) == keeper->exchanges_at_probe)
		return reader->due;
	return max(reader->due, keeper->probe_at);
}

static void probe(struct keeper *keeper, struct mifare_reader *reader)
{
	const struct mifare_family *family = reader->family;
	ktime_t start = ktime_get(), now;

	if (reader->probes % PROBES_PER_FILLER == PROBES_PER_FILLER / 2 &&
	    !(family && family->always_gap_limited))
		mifare_bus_fill(&keeper->port->bus, &reader->station);

	if (!mifare_identify(&keeper->call)) {
		reader->probes = 0;
		reader->due = 0;
		return;
	}

	now = ktime_get();
	reader->due = ktime_add_ms(now, PROBE_FIRST_MS << min_t(unsigned int, reader->probes++,
								PROBE_DOUBLINGS));
	keeper->probe_at = now + min(now - start, ms_to_ktime(PROBE_COST_MAX_MS)) *
				 (PROBE_SHARE - 1);
	keeper->exchanges_at_probe = exchanges(keeper);
}

/* Nobody else would find out whether a reader that left a call unanswered is back. */
static void fence_again(struct keeper *keeper, struct mifare_reader *reader)
{
	struct mifare_tries tries = {};
	int err = mifare_fence(&keeper->port->bus, &reader->station);

	if (err)
		mifare_retry(&keeper->call, &tries, err);
	reader->due = err ? mifare_in_ms(FENCE_AGAIN_MS) : 0;
}

static void poll_for_card(struct keeper *keeper, struct mifare_reader *reader)
{
	unsigned int pause = mifare_param(MIFARE_POLL_INTERVAL_MS);
	int result = mifare_refresh(&keeper->call) ?: mifare_select_any(&keeper->call);

	if (result > 0)
		pause = max_t(unsigned int, pause, HANDOVER_MS);
	reader->due = result == -ETIMEDOUT || result == -EBADMSG ? 0 : mifare_in_ms(pause);
}

/* Does what is due for @reader, and returns 0; or returns when something will be. */
static ktime_t attend(struct keeper *keeper, struct mifare_reader *reader)
{
	bool online = READ_ONCE(reader->online);
	bool watched = mifare_watched(reader);
	bool unfenced = READ_ONCE(reader->station.unfenced);
	ktime_t due = online ? reader->due : probe_due(keeper, reader);

	if (online && !unfenced && !watched)
		return KTIME_MAX;
	keeper->needed = true;
	if (due > ktime_get())
		return due;
	/* The end of a call or a session stirs the keeper. */
	if (!mifare_claim_idle(reader, online && !unfenced ? MIFARE_NEED_FIELD :
							     MIFARE_NEED_READER))
		return KTIME_MAX;

	keeper->call.reader = reader;
	keeper->call.patience = MIFARE_BRIEF;
	if (!reader->online)
		probe(keeper, reader);
	else if (!online || unfenced)
		fence_again(keeper, reader);
	else
		poll_for_card(keeper, reader);
	mifare_unclaim(reader);
	return 0;
}

/* An unasked frame names no sender, but a poll of those that talk will. */
static bool heard_unasked(struct mifare_bus *bus)
{
	bool heard;

	spin_lock(&bus->lock);
	heard = bus->heard_unasked;
	bus->heard_unasked = false;
	spin_unlock(&bus->lock);
	return heard;
}

static void hurry_talkers(struct mifare_port *port)
{
	unsigned int id;

	mutex_lock(&port->lock);
	for (id = MIFARE_STATION_MIN; id <= MIFARE_STATION_MAX; id++) {
		struct mifare_reader *reader = port->readers[id];

		if (reader && READ_ONCE(reader->online) && READ_ONCE(reader->station.profile.talks))
			reader->due = 0;
	}
	mutex_unlock(&port->lock);
}

/* Attends to the next reader in turn that needs it; else returns when one will. */
static ktime_t step(struct keeper *keeper)
{
	struct mifare_port *port = keeper->port;
	ktime_t next = KTIME_MAX;
	unsigned int i;

	if (READ_ONCE(port->bus.dead))
		return KTIME_MAX;
	if (heard_unasked(&port->bus))
		hurry_talkers(port);

	if (atomic_read(&port->calls)) {
		keeper->yielded_at = keeper->yielded_at ?: ktime_get();
		if (ktime_get() < ktime_add_ms(keeper->yielded_at, STARVED_MS))
			return ktime_add_ms(keeper->yielded_at, STARVED_MS);
	}
	keeper->yielded_at = 0;

	keeper->needed = false;
	for (i = 0; i < MIFARE_ADDRESSES && next; i++) {
		struct mifare_reader *reader;

		keeper->cursor = (keeper->cursor + 1) % MIFARE_ADDRESSES;
		reader = mifare_reader_get(port, keeper->cursor, true);
		if (reader) {
			next = min(next, attend(keeper, reader));
			mifare_reader_put(reader);
		}
	}
	if (!keeper->needed)
		WRITE_ONCE(port->keeper_idle, true);
	else if (next && atomic_read(&port->calls))
		next = min(next, mifare_in_ms(STARVED_MS));
	return next;
}

int mifare_keeper(void *port)
{
	struct keeper keeper = { .port = port };
	struct mifare_bus *bus = &keeper.port->bus;

	set_user_nice(current, MIN_NICE);
	set_freezable();

	while (!kthread_freezable_should_stop(NULL)) {
		long timeout = MAX_SCHEDULE_TIMEOUT;
		ktime_t next;

		WRITE_ONCE(keeper.port->keeper_idle, false);
		/* Both are cleared before looking, so that no stir is missed. */
		smp_store_mb(bus->stirred, false);
		next = step(&keeper);
		if (!next) {
			cond_resched();
			continue;
		}

		if (next != KTIME_MAX)
			timeout = nsecs_to_jiffies(max_t(s64, next - ktime_get(), 0)) + 1;
		wait_event_interruptible_timeout(bus->idle_wait, READ_ONCE(bus->stirred) ||
						 kthread_should_stop() || freezing(current),
						 timeout);
	}
	return 0;
}
