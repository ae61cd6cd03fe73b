// SPDX-License-Identifier: GPL-2.0-only
/*
 * A station that misses a deadline owes a reply. It gets no further request
 * until it has answered a fence, whose answer is its own address. Meanwhile the
 * bus goes on, and a frame that could be the owed one is doubtful: its addressee
 * is fenced too, so that no true reply is left in flight, and the caller must
 * confirm what the frame said.
 */
#include <linux/string.h>

#include "exchange.h"
#include "params.h"
#include "receiver.h"
#include "trace.h"

/* An FTDI adapter holds bytes back for 16 ms. */
#define QUIET_MS	20
/* Twice the longest frame. */
#define BABBLE_BYTES	(2 * MIFARE_FRAME_MAX)
#define LINGER_MAX_MS	200
#define GUARD_UNIT_NS	37800
#define TALK_MS		100
#define SLACK_US	200

/* When the line has been still for long enough to talk to @station. */
static ktime_t quiet_at(struct mifare_bus *bus, const struct mifare_station *station, ktime_t now)
{
	ktime_t pause = station->profile.settings[MIFARE_SET_GUARD] * GUARD_UNIT_NS;
	ktime_t gap_at = mifare_receiver_expire(bus, now);

	if (mifare_parser_pending(&bus->parser) >= MIFARE_FRAME_HEAD)
		return gap_at;
	if (gap_at || bus->noise >= MIFARE_NOISY)
		pause += ms_to_ktime(QUIET_MS) + mifare_wire_time(bus, 2);
	else if (now < bus->troubled_until)
		pause = max(pause, mifare_wire_time(bus, 2) + SLACK_US * NSEC_PER_USEC);
	return bus->last_byte + pause;
}

static void open_exchange(struct mifare_bus *bus, struct mifare_station *station,
			  struct mifare_exchange *x, size_t size, ktime_t now)
{
	mifare_receiver_flush(bus, now);
	if (mifare_talker_is_due(bus, now))
		bus->unasked_until = ktime_add_ms(now, TALK_MS) + mifare_wire_time(bus, 64);

	bus->open = x;
	bus->station = station;
	bus->request = mifare_digest(bus->frame, size);
	bus->noise = 0;
	bus->parser.echo.data = bus->frame;
	bus->parser.echo.len = size;
	bus->parser.swapped_setup = x->req.len == 1 && x->req.data[0] == 'd';
}

static int open_when_quiet(struct mifare_bus *bus, struct mifare_station *station,
			   struct mifare_exchange *x, size_t size)
{
	ktime_t limit = mifare_in_ms(mifare_param(MIFARE_GAP_MS) + QUIET_MS) +
			mifare_wire_time(bus, BABBLE_BYTES);

	for (;;) {
		ktime_t now, quiet;

		spin_lock(&bus->lock);
		now = ktime_get();
		quiet = quiet_at(bus, station, now);
		if (now >= quiet)
			open_exchange(bus, station, x, size, now);
		spin_unlock(&bus->lock);

		if (now >= quiet)
			return 0;
		if (now > limit) {
			mifare_count(bus, station, MIFARE_BABBLES);
			return -EBADMSG;
		}
		/* A frame that ends meanwhile ends the wait early. */
		quiet = min(quiet, ktime_add_ms(now, QUIET_MS / 2));
		if (mifare_bus_sleep(bus, station, quiet, NULL))
			return -ENODEV;
	}
}

static void close_exchange(struct mifare_bus *bus, size_t size)
{
	spin_lock(&bus->lock);
	bus->open = NULL;
	bus->station = NULL;
	bus->parser.echo.len = 0;
	bus->parser.swapped_setup = false;
	memzero_explicit(bus->tail, sizeof(bus->tail));
	spin_unlock(&bus->lock);
	memzero_explicit(bus->frame, size);
}

static ktime_t deadline_after(const struct mifare_exchange *x, ktime_t start)
{
	return ktime_add_ms(start, x->req.work_ms + mifare_param(MIFARE_REPLY_MARGIN_MS));
}

/* The deadline is for a reply's first byte. From there on, the gap limit rules. */
static int await_reply(struct mifare_bus *bus, struct mifare_station *station,
		       struct mifare_exchange *x, ktime_t *deadline)
{
	for (;;) {
		ktime_t now, until, gap_at;

		spin_lock(&bus->lock);
		now = ktime_get();
		gap_at = mifare_receiver_expire(bus, now);
		if (x->outcome.frames && !x->window_us)
			*deadline = deadline_after(x, x->outcome.last_at);
		until = *deadline;
		if (bus->frame_began <= until)
			until = max(until, gap_at);
		spin_unlock(&bus->lock);

		if (READ_ONCE(x->outcome.complete))
			return 0;
		if (now >= until || (READ_ONCE(x->abandoned) && x->req.work_ms > LINGER_MAX_MS))
			return -ETIMEDOUT;
		if (mifare_bus_sleep(bus, station, min(until, ktime_add_ms(now, LINGER_MAX_MS)),
				     &x->outcome.complete))
			return READ_ONCE(x->outcome.complete) ? 0 : -ENODEV;
	}
}

static void owe(struct mifare_bus *bus, struct mifare_station *station,
		const struct mifare_request *req, ktime_t deadline)
{
	spin_lock(&bus->lock);
	mifare_ledger_owe(&bus->ledger, station->id, req, deadline);
	if (station->can_fence)
		bus->troubled_until = mifare_in_ms(MIFARE_WARY_MS);
	spin_unlock(&bus->lock);
	station->unfenced = station->can_fence;
}

static int send_and_wait(struct mifare_bus *bus, struct mifare_station *station,
			 struct mifare_exchange *x)
{
	const struct mifare_request *req = &x->req;
	ktime_t deadline;
	size_t size;
	int err;

	memset(&x->outcome, 0, sizeof(x->outcome));
	size = mifare_frame_build(bus->frame, station->id, req->data, req->len);
	err = mifare_bus_pad(bus, station) ?: open_when_quiet(bus, station, x, size);
	if (err) {
		close_exchange(bus, size);
		return err;
	}

	mifare_count(bus, station, MIFARE_EXCHANGES);
	trace_mifare_request(bus->name, station->id, req->data, req->len,
			     req->secret ? 1 : req->len);
	/* A frame without its end is no request, however much of it went out. */
	x->outcome.sent = mifare_bus_write(bus, station, bus->frame, size) == size;

	deadline = deadline_after(x, ktime_add_us(max(bus->sent_until, ktime_get()), x->window_us) +
				     mifare_wire_time(bus, 1));
	err = x->outcome.sent ? await_reply(bus, station, x, &deadline) : -ETIMEDOUT;
	close_exchange(bus, size);
	/* What one or two bytes of data can be turned into is harmless. */
	if (err && !x->outcome.frames && req->len > 2 && req->op != MIFARE_OP_FENCE)
		bus->unfinished = size - 1;
	if (!err || !x->outcome.sent)
		return err;

	if (!mifare_bus_drop_unsent(bus, station) && err == -ETIMEDOUT && x->open_ended &&
	    !READ_ONCE(x->abandoned))
		return 0;
	owe(bus, station, req, deadline);
	if (err == -ENODEV)
		return err;

	mifare_count(bus, station, MIFARE_TIMEOUTS);
	station->stale |= x->outcome.banner;
	return x->outcome.garbled ? -EBADMSG : -ETIMEDOUT;
}

/* Waits until the addressee's own reply must have begun; says whether anything came. */
static bool linger(struct mifare_bus *bus, struct mifare_station *station,
		   const struct mifare_exchange *x)
{
	ktime_t until = ktime_add_ms(bus->sent_until, min_t(int, x->req.work_ms, LINGER_MAX_MS));
	bool more;

	mifare_bus_sleep(bus, station, until + mifare_wire_time(bus, 2), NULL);
	spin_lock(&bus->lock);
	more = bus->last_byte > x->outcome.last_at &&
	       (bus->noise != 1 || mifare_parser_pending(&bus->parser));
	spin_unlock(&bus->lock);
	return more;
}

/* Doubts a reply that came sooner than its addressee could have sent it. */
static void judge_timing(struct mifare_bus *bus, struct mifare_station *station,
			 struct mifare_exchange *x)
{
	bool refused = x->outcome.fit == MIFARE_FIT_REFUSAL;
	s32 slack = ktime_to_us(mifare_wire_time(bus, 3)) + SLACK_US;
	s32 took = ktime_us_delta(x->outcome.first_at, bus->sent_until +
				  mifare_wire_time(bus, x->outcome.first_size));
	bool trusted = !x->outcome.doubts;

	switch (mifare_pace_judge(&station->pace, x->req.op, refused, took, slack)) {
	case MIFARE_TOO_EARLY:
		x->outcome.doubts++;
		/* Else a talker could teach the driver its own pace for the reader's. */
		trusted = trusted && !linger(bus, station, x);
		break;
	case MIFARE_FIRST_TIME:
		/* With no pace to go by, a stray frame shows by the reply that follows it. */
		if (trusted && linger(bus, station, x)) {
			x->outcome.doubts++;
			trusted = false;
		}
		break;
	case MIFARE_ON_TIME:
		break;
	}

	if (trusted)
		mifare_pace_learn(&station->pace, x->req.op, refused, took, slack);
	x->outcome.doubts = min_t(unsigned int, x->outcome.doubts, MIFARE_DOUBTS_MAX);
}

static int fence(struct mifare_bus *bus, struct mifare_station *station)
{
	struct mifare_exchange *x = &bus->fence;
	unsigned int answers = 0;
	int err;

	mifare_cmd_fence(&x->req, &station->profile);
	for (;;) {
		err = send_and_wait(bus, station, x);
		if (err)
			return err;
		judge_timing(bus, station, x);
		if (++answers > x->outcome.doubts)
			break;
		linger(bus, station, x);
	}

	spin_lock(&bus->lock);
	mifare_ledger_settle(&bus->ledger, station->id);
	spin_unlock(&bus->lock);
	station->unfenced = false;
	return 0;
}

/* Sees to it that the addressee's true reply is not left for the next request. */
static int isolate(struct mifare_bus *bus, struct mifare_station *station,
		   struct mifare_exchange *x, unsigned int strays)
{
	ktime_t deadline = deadline_after(x, bus->sent_until);
	int err = 0;

	mifare_count(bus, station, MIFARE_CONFIRMATIONS);
	linger(bus, station, x);
	spin_lock(&bus->lock);
	/* Some lines double every reply, or add a byte or two to each; that says nothing. */
	x->outcome.contradicted = bus->rival_at >= x->outcome.last_at ||
				  bus->noise >= MIFARE_FRAME_OVERHEAD;
	spin_unlock(&bus->lock);
	if (station->can_fence)
		err = fence(bus, station);
	if (err)
		owe(bus, station, &x->req, deadline);
	x->outcome.contested = READ_ONCE(bus->strays) != strays;
	return err;
}

static int give_turn(struct mifare_bus *bus, struct mifare_station *station, int err)
{
	if (!err)
		station->failures = 0;
	else if (!station->failures++)
		station->failing_since = ktime_get();
	mifare_bus_give(bus);
	return READ_ONCE(bus->dead) && err ? -ENODEV : err;
}

/* Learns that a station which owed a reply is idle again. */
int mifare_fence(struct mifare_bus *bus, struct mifare_station *station)
{
	int err;

	if (!station->unfenced)
		return 0;
	err = mifare_bus_take(bus, station);
	if (err)
		return err;
	return give_turn(bus, station, fence(bus, station));
}

/**
 * mifare_exchange() - send a request once, and wait for its reply
 * @bus: the bus
 * @station: the addressee
 * @x: the exchange; look at its outcome, whatever is returned
 *
 * Return: 0 if a reply came, be it a refusal or doubtful; -ETIMEDOUT after
 * silence; -EBADMSG after anything else; or -ENODEV.
 */
int mifare_exchange(struct mifare_bus *bus, struct mifare_station *station,
		    struct mifare_exchange *x)
{
	unsigned int strays;
	int err;

	memset(&x->outcome, 0, sizeof(x->outcome));
	err = mifare_fence(bus, station);
	if (!err)
		err = mifare_bus_take(bus, station);
	if (err)
		return err;

	strays = READ_ONCE(bus->strays);
	err = send_and_wait(bus, station, x);
	if (!err && x->outcome.frames && !x->window_us) {
		judge_timing(bus, station, x);
		if (x->outcome.doubts)
			err = isolate(bus, station, x, strays);
	}
	return give_turn(bus, station, err);
}

/* For a request that cannot be confirmed: lets others' debts lapse, off the bus. */
int mifare_await_debtors(struct mifare_bus *bus, struct mifare_station *station)
{
	ktime_t limit = mifare_in_ms(2 * MIFARE_LATE_MS);

	for (;;) {
		ktime_t now = ktime_get(), clear;

		spin_lock(&bus->lock);
		clear = mifare_ledger_clear_at(&bus->ledger, station->id);
		spin_unlock(&bus->lock);

		if (now >= clear || now >= limit)
			return 0;
		if (mifare_bus_sleep(bus, station, mifare_in_ms(QUIET_MS), NULL))
			return -ENODEV;
	}
}
