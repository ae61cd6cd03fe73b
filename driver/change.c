// SPDX-License-Identifier: GPL-2.0-only
#include <linux/string.h>

#include "change.h"

#define SENDS_MAX	5

/**
 * mifare_send_change() - get a change onto the wire, exactly once
 * @call: the call; from the moment of sending, its outcome is unknown
 * @op: the command
 * @err: out: 0 if the reader has vouched for the change; -EACCES if it has
 *	refused, see the call's status; -ETIMEDOUT or -EBADMSG if neither is sure
 *
 * Return: 0, or why nothing was sent.
 */
int mifare_send_change(struct mifare_call *call, const struct mifare_card_op *op, int *err)
{
	const struct mifare_exchange *x = &call->x;
	struct mifare_tries tries = {};
	int failed;

	for (;;) {
		failed = mifare_card_send(call, op, err);
		if (!failed && x->outcome.sent)
			break;
		failed = failed ?: mifare_retry(call, &tries, *err);
		if (failed)
			return failed;
	}

	call->outcome = MIFARE_UNKNOWN;
	call->patience = MIFARE_COMMITTED;
	if (*err)
		return 0;

	if (x->outcome.doubts) {
		*err = -EBADMSG;
	} else if (mifare_refused(call)) {
		call->status = x->reply[0];
		*err = -EACCES;
	} else if (op->data && memcmp(x->reply, op->data, op->len)) {
		*err = -EBADMSG;
	}
	return 0;
}

/* These refusals say that the card took the write, and did not give it back. */
static bool went_wrong(enum mifare_op op, u8 letter)
{
	return letter == 'U' || letter == 'X' || (letter == 'I' && op == MIFARE_OP_VALUE_SET);
}

/* Makes a change. Whatever the reader does not vouch for is settled by reading the card. */
int mifare_change(struct mifare_call *call, struct mifare_change *change)
{
	struct mifare_bus *bus = &call->reader->port->bus;
	unsigned int sends = 0, refusals = 0;
	bool damaged = false;
	int err, held;
	u8 letter;

	for (;;) {
		held = mifare_send_change(call, &change->op, &err);
		if (held) {
			/* The last try did not leave the new bytes, but may have torn the old. */
			if (sends)
				call->outcome = MIFARE_UNKNOWN;
			return held;
		}
		if (!err)
			break;

		letter = call->status;
		held = change->check(call, change);
		if (held < 0)
			return held;
		if (held)
			break;

		damaged |= change->blind && went_wrong(change->op.op, letter);
		call->outcome = damaged ? MIFARE_UNKNOWN : MIFARE_NOT_DONE;
		call->status = letter;
		/* One refusal may be a card that wobbled, or a reader that restarted. */
		if (err == -EACCES && ++refusals == 2)
			return mifare_reply_errno(change->op.op, letter);
		if (++sends == SENDS_MAX)
			return err == -EACCES ? -EIO : err;
		mifare_count(bus, &call->reader->station, MIFARE_RETRIES);
	}

	call->outcome = MIFARE_DONE;
	return 0;
}
