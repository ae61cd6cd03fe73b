// SPDX-License-Identifier: GPL-2.0-only
#include <linux/random.h>
#include <linux/siphash.h>

#include "ledger.h"

/* The duplicate of a long frame ends a little after the limit. */
#define RECENT_MS	(MIFARE_LATE_MS + MIFARE_LATE_MS / 10)

static siphash_key_t digest_key __ro_after_init;

void __init mifare_ledger_init(void)
{
	get_random_bytes(&digest_key, sizeof(digest_key));
}

u32 mifare_digest(const u8 *data, size_t len)
{
	return siphash(data, len, &digest_key);
}

/* @station has let @deadline pass, and may yet answer @req. */
void mifare_ledger_owe(struct mifare_ledger *ledger, u8 station, const struct mifare_request *req,
		       ktime_t deadline)
{
	ktime_t until = ktime_add_ms(deadline, MIFARE_LATE_MS);
	struct mifare_debt *debt, *oldest = ledger->debts;

	for (debt = ledger->debts; debt < ledger->debts + MIFARE_DEBTS; debt++)
		if (debt->until < oldest->until)
			oldest = debt;

	ledger->overflow_until = max(ledger->overflow_until, oldest->until);
	ledger->debts_until = max(ledger->debts_until, until);
	oldest->until = until;
	oldest->shape = req->shape;
	oldest->station = station;
	oldest->fence = req->op == MIFARE_OP_FENCE;
}

/*
 * @station has answered a fence, and readers answer in order, so it owes nothing
 * from before. Its fences stay owed: that may have been an earlier one's answer.
 */
void mifare_ledger_settle(struct mifare_ledger *ledger, u8 station)
{
	struct mifare_debt *debt;

	for (debt = ledger->debts; debt < ledger->debts + MIFARE_DEBTS; debt++)
		if (debt->station == station && !debt->fence)
			debt->until = 0;
}

/* How many owed replies could be @frame, leaving out the fences of station @fenced. */
unsigned int mifare_ledger_debtors(const struct mifare_ledger *ledger,
				   const struct mifare_span *frame, u8 fenced, ktime_t now)
{
	unsigned int count = now < ledger->overflow_until;
	const struct mifare_debt *debt;

	if (now >= ledger->debts_until)
		return 0;

	for (debt = ledger->debts; debt < ledger->debts + MIFARE_DEBTS; debt++) {
		struct mifare_span reply = *frame;

		if (now < debt->until && !(debt->fence && debt->station == fenced) &&
		    mifare_reply_fit(&debt->shape, &reply) != MIFARE_FIT_NOT)
			count++;
	}
	return count;
}

/* When no station but @station can owe more than the answer to a probe or a fence. */
ktime_t mifare_ledger_clear_at(const struct mifare_ledger *ledger, u8 station)
{
	ktime_t clear = ledger->overflow_until;
	const struct mifare_debt *debt;

	for (debt = ledger->debts; debt < ledger->debts + MIFARE_DEBTS; debt++)
		if (debt->station != station && debt->shape.refusals == MIFARE_REFUSE_ANY)
			clear = max(clear, debt->until);
	return clear;
}

enum mifare_repeat mifare_ledger_repeat(const struct mifare_ledger *ledger,
					const struct mifare_recent *reply, ktime_t now)
{
	enum mifare_repeat repeat = MIFARE_REPEAT_NONE;
	const struct mifare_recent *recent;

	for (recent = ledger->recents; recent < ledger->recents + MIFARE_RECENTS; recent++) {
		if (recent->frame != reply->frame || now >= recent->until)
			continue;
		if (recent->request == reply->request)
			return MIFARE_REPEAT_OWN;
		if (recent->station == reply->station && recent->uid == reply->uid)
			repeat = MIFARE_REPEAT_OTHER;
		else if (!repeat)
			repeat = MIFARE_REPEAT_FOREIGN;
	}
	return repeat;
}

void mifare_ledger_remember(struct mifare_ledger *ledger, const struct mifare_recent *reply,
			    ktime_t now)
{
	struct mifare_recent *recent, *slot = NULL;
	ktime_t least = KTIME_MAX;

	for (recent = ledger->recents; recent < ledger->recents + MIFARE_RECENTS; recent++) {
		ktime_t worth = recent->until;

		if (recent->frame == reply->frame && recent->request == reply->request) {
			slot = recent;
			break;
		}
		if (recent->uid && now < worth)
			worth = ktime_add_ms(worth, RECENT_MS);
		if (worth < least) {
			least = worth;
			slot = recent;
		}
	}
	*slot = *reply;
	slot->until = ktime_add_ms(now, RECENT_MS);
}
