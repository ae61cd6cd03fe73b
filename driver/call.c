// SPDX-License-Identifier: GPL-2.0-only
#include "call.h"
#include "event.h"
#include "exchange.h"
#include "params.h"

#define FAULTS_MAX		4
#define FAULTS_MAX_COMMITTED	12
#define ASKS_MAX		(2 * MIFARE_DOUBTS_MAX + 2)
/* With the wait for a reply, longer than any reader's own gap limit. */
#define PAUSE_MS		60
#define SILENCE_MS		(MIFARE_LATE_MS + 300)
#define SILENCE_COMMITTED_MS	4000
#define FAILURES_OFFLINE	4

/* Sends the call's request once. */
int mifare_send(struct mifare_call *call)
{
	struct mifare_reader *reader = call->reader;
	int err;

	if (READ_ONCE(call->x.abandoned) && call->patience != MIFARE_COMMITTED) {
		memset(&call->x.outcome, 0, sizeof(call->x.outcome));
		return -EINTR;
	}
	err = mifare_exchange(&reader->port->bus, &reader->station, &call->x);
	call->sent |= call->x.outcome.sent;
	return err;
}

/* Each other sender can fake one reply: so one more than they, all equal, is true. */
bool mifare_believe(struct mifare_call *call, struct mifare_tries *tries)
{
	const struct mifare_exchange *x = &call->x;

	/* But a talker can fake any number, each with the true reply behind it. */
	if (x->outcome.contradicted) {
		tries->votes = 0;
		return false;
	}
	tries->votes = tries->votes && tries->answer == x->outcome.digest ? tries->votes + 1 : 1;
	tries->answer = x->outcome.digest;
	return tries->votes > x->outcome.doubts && tries->votes >= tries->witnesses;
}

/* Silence frees a wedged reader that has a gap limit, unless others keep talking. */
static bool may_be_wedged(const struct mifare_station *station)
{
	bool limited = station->profile.family->always_gap_limited ||
		       mifare_feature(&station->profile, MIFARE_HAS_GAP_LIMIT);

	return station->failures == (limited ? FAILURES_OFFLINE : 2);
}

static bool has_died(const struct mifare_call *call)
{
	const struct mifare_station *station = &call->reader->station;
	unsigned int ms = call->patience == MIFARE_COMMITTED ? SILENCE_COMMITTED_MS : SILENCE_MS;

	return station->failures > FAILURES_OFFLINE &&
	       ktime_get() > ktime_add_ms(station->failing_since, ms);
}

/**
 * mifare_retry() - decide whether to ask again, and prepare for it
 * @call: the call
 * @tries: the question's history
 * @err: what mifare_send() returned; 0 if the reply was not believed
 *
 * Return: 0 to ask again, or the error to give up with.
 */
int mifare_retry(struct mifare_call *call, struct mifare_tries *tries, int err)
{
	bool committed = call->patience == MIFARE_COMMITTED;
	struct mifare_reader *reader = call->reader;
	struct mifare_station *station = &reader->station;
	struct mifare_bus *bus = &reader->port->bus;

	if (!err)
		return ++tries->asked < ASKS_MAX ? 0 : -EBADMSG;
	if (err != -ETIMEDOUT && err != -EBADMSG)
		return err;

	if (reader->online && has_died(call)) {
		mifare_set_online(reader, false);
		return err;
	}
	if (station->can_fence && may_be_wedged(station))
		mifare_bus_fill(bus, station);
	if (call->patience == MIFARE_BRIEF)
		return err;

	/* Fences are bounded by time, since a reply may be a second late. */
	if ((call->x.outcome.sent || !reader->online) &&
	    ++tries->faults > (committed ? FAULTS_MAX_COMMITTED : FAULTS_MAX)) {
		/* Perhaps its replies have changed their form. */
		station->stale = true;
		if (station->failures > FAILURES_OFFLINE)
			mifare_set_online(reader, false);
		return err;
	}

	mifare_count(bus, station, MIFARE_RETRIES);
	if (station->failures < 2)
		return 0;
	return mifare_bus_sleep(bus, station,
				mifare_in_ms(station->can_fence ? PAUSE_MS : SILENCE_MS / 4), NULL);
}

/* Asks a harmless question until there is an answer to believe, if only a refusal. */
int mifare_ask(struct mifare_call *call)
{
	struct mifare_tries tries = {};
	int err;

	do {
		err = mifare_send(call);
		if (!err && mifare_believe(call, &tries))
			return 0;
		err = mifare_retry(call, &tries, err);
	} while (!err);
	return err;
}

/* The same, but a refusal is an error. */
int mifare_order(struct mifare_call *call)
{
	return mifare_ask(call) ?: mifare_refused(call) ? mifare_refusal(call) : 0;
}

/* Sends a request that must not be repeated, and so cannot be confirmed. */
int mifare_ask_once(struct mifare_call *call)
{
	struct mifare_reader *reader = call->reader;
	struct mifare_tries tries = {};
	int err;

	do {
		err = mifare_await_debtors(&reader->port->bus, &reader->station);
		if (err)
			return err;
		err = mifare_send(call);
		if (call->x.outcome.sent)
			return !err && call->x.outcome.contested ? -EBADMSG : err;
		err = mifare_retry(call, &tries, err);
	} while (!err);
	return err;
}

/* Notes the refusal that the call has just had, and returns its errno. */
int mifare_refusal(struct mifare_call *call)
{
	call->status = call->x.reply[0];
	return mifare_reply_errno(call->x.req.op, call->status);
}

/* Ends an operation; the call is then ready for another. */
int mifare_conclude(struct mifare_call *call, struct mifare_result *result, int err)
{
	memset(result, 0, sizeof(*result));
	result->error = err == -ERESTARTSYS ? EINTR : -err;
	result->outcome = err ? call->outcome : MIFARE_DONE;
	result->status = err ? call->status : 0;

	call->outcome = MIFARE_NOT_DONE;
	call->status = 0;
	call->patience = MIFARE_PATIENT;
	return err;
}
