// SPDX-License-Identifier: GPL-2.0-only
#include <linux/sched/signal.h>

#include "claim.h"
#include "params.h"

#define WAITERS_MAX	64

struct waiter {
	struct list_head node;
	struct mifare_file *file;
	enum mifare_need need;
	bool wants_bus;
};

static ktime_t lease_end(const struct mifare_reader *reader)
{
	return ktime_add_ms(reader->idle_since, mifare_param(MIFARE_LEASE_MS));
}

static bool shut_out(const struct mifare_reader *reader, const struct waiter *waiter, ktime_t now)
{
	if (waiter->need != MIFARE_NEED_FIELD || !reader->owner || reader->owner == waiter->file)
		return false;
	return reader->claimant == reader->owner || now < lease_end(reader);
}

static bool is_next(const struct mifare_reader *reader, const struct waiter *waiter, ktime_t now)
{
	const struct waiter *other;

	list_for_each_entry(other, &reader->waiters, node)
		if (!shut_out(reader, other, now))
			return other == waiter;
	return false;
}

/* Returns 0 with the claim taken, 1 to go on waiting, or why the call cannot be made. */
static int try_claim(struct mifare_reader *reader, struct waiter *waiter, bool nonblock)
{
	struct mifare_file *file = waiter->file;
	ktime_t now = ktime_get();
	bool out = shut_out(reader, waiter, now);

	lockdep_assert_held(&reader->lock);

	if (mifare_reader_gone(reader))
		return -ENODEV;
	if (waiter->need != MIFARE_NEED_TO_END && !reader->online)
		return -EHOSTDOWN;
	if (waiter->need >= MIFARE_NEED_SESSION && reader->owner != file)
		return file->evicted ? -ESTALE : -ENOTCONN;
	/* A poll is no reason to fail: it is over in one exchange. */
	if (nonblock && waiter->need == MIFARE_NEED_FIELD &&
	    (out || (reader->claimant && reader->claimant != file)))
		return -EBUSY;

	/* Polls stand back, unless it is a session that this caller waits for. */
	if (waiter->wants_bus == out) {
		waiter->wants_bus = !out;
		mifare_port_want(reader->port, !out);
	}
	if (reader->claimed || !is_next(reader, waiter, now))
		return 1;

	if (waiter->need == MIFARE_NEED_FIELD && reader->owner && reader->owner != file) {
		reader->owner->evicted = true;
		reader->owner = NULL;
		mifare_session_wipe(&reader->session);
	}
	reader->claimed = true;
	reader->claimant = file;
	return 0;
}

static bool queue_full(const struct mifare_reader *reader, const struct mifare_file *file)
{
	const struct waiter *waiter;
	unsigned int count = 0;

	list_for_each_entry(waiter, &reader->waiters, node)
		count++;
	/* Those who wait for a session must not keep its owner from ending it. */
	return count >= WAITERS_MAX + (reader->owner == file);
}

/* Waits in line for the reader. A signal ends the wait, with nothing done. */
int mifare_claim(struct mifare_file *file, enum mifare_need need, bool nonblock)
{
	struct waiter waiter = { .file = file, .need = need };
	struct mifare_reader *reader = file->reader;
	DEFINE_WAIT(wait);
	int err;

	spin_lock(&reader->lock);
	if (queue_full(reader, file)) {
		spin_unlock(&reader->lock);
		return -EAGAIN;
	}
	list_add_tail(&waiter.node, &reader->waiters);

	while ((err = try_claim(reader, &waiter, nonblock)) > 0) {
		ktime_t until = lease_end(reader);
		bool timed = reader->owner && until > ktime_get();

		if (signal_pending(current)) {
			err = -ERESTARTSYS;
			break;
		}
		/* The lease may have run out just now, unseen by try_claim(). */
		if (!timed && !waiter.wants_bus && reader->claimant != reader->owner)
			continue;

		prepare_to_wait(&reader->wait, &wait, TASK_INTERRUPTIBLE);
		spin_unlock(&reader->lock);
		schedule_hrtimeout(timed ? &until : NULL, HRTIMER_MODE_ABS);
		finish_wait(&reader->wait, &wait);
		spin_lock(&reader->lock);
	}

	list_del(&waiter.node);
	spin_unlock(&reader->lock);

	if (err) {
		if (waiter.wants_bus)
			mifare_port_want(reader->port, false);
		wake_up_all(&reader->wait);
	}
	return err;
}

/* Claims the reader for the driver's own work, if nobody else has a use for it. */
bool mifare_claim_idle(struct mifare_reader *reader, enum mifare_need need)
{
	bool idle;

	spin_lock(&reader->lock);
	idle = !reader->claimed && (need == MIFARE_NEED_READER ||
				    (!reader->owner && list_empty(&reader->waiters)));
	reader->claimed |= idle;
	spin_unlock(&reader->lock);
	return idle;
}

void mifare_unclaim(struct mifare_reader *reader)
{
	bool unfenced = reader->station.unfenced;
	struct mifare_file *file;

	spin_lock(&reader->lock);
	file = reader->claimant;
	if (file && file == reader->owner)
		reader->idle_since = ktime_get();
	/* The owner has closed its file during this claim. */
	if (!reader->owner && reader->session.key.type)
		mifare_session_wipe(&reader->session);
	reader->claimant = NULL;
	reader->claimed = false;
	spin_unlock(&reader->lock);

	wake_up_all(&reader->wait);
	if (file)
		mifare_port_want(reader->port, false);
	if (unfenced)
		mifare_bus_stir(&reader->port->bus);
}

/* Begins or ends the claimant's session. */
void mifare_own(struct mifare_reader *reader, bool own)
{
	spin_lock(&reader->lock);
	reader->claimant->evicted = false;
	reader->owner = own ? reader->claimant : NULL;
	spin_unlock(&reader->lock);
	if (!own)
		mifare_session_wipe(&reader->session);
}

/* Ends the session of a file that is being closed, without waiting for a claim. */
void mifare_disown(struct mifare_file *file)
{
	struct mifare_reader *reader = file->reader;

	spin_lock(&reader->lock);
	if (reader->owner == file) {
		reader->owner = NULL;
		if (!reader->claimed)
			mifare_session_wipe(&reader->session);
	}
	spin_unlock(&reader->lock);

	wake_up_all(&reader->wait);
	mifare_bus_stir(&reader->port->bus);
}
