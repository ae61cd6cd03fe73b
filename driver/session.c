// SPDX-License-Identifier: GPL-2.0-only
#include <linux/string.h>

#include "classic.h"
#include "event.h"
#include "receiver.h"
#include "session.h"

/* How long a poll's select stands in for a new one. */
#define SEEN_MS		MIFARE_TALK_AFTER_MS

static bool heard_within(const struct mifare_session *session, unsigned int ms)
{
	return ktime_get() < ktime_add_ms(session->heard_at, ms);
}

static int ask_select(struct mifare_call *call, const struct mifare_card *wanted,
		      struct mifare_card *found)
{
	struct mifare_exchange *x = &call->x;
	int err;

	mifare_session_deselect(mifare_session(call));
	mifare_cmd_select(&x->req, mifare_profile(call), wanted);
	err = mifare_order(call);
	if (err)
		return err;

	err = mifare_reply_card(mifare_profile(call), x->reply, x->len, found);
	if (err)
		call->reader->station.stale = true;
	return err;
}

static void note_selected(struct mifare_session *session, const struct mifare_card *card)
{
	session->card = *card;
	session->selected = true;
	session->heard_at = ktime_get();
}

/* Selects whichever card answers. Returns 1 if listeners have been told of its arrival. */
int mifare_select_any(struct mifare_call *call)
{
	struct mifare_card found;
	int err;

	mifare_session_wipe(mifare_session(call));
	err = ask_select(call, NULL, &found);
	if (err == -ENOMEDIUM)
		mifare_saw_card(call->reader, NULL);
	if (err)
		return err;

	note_selected(mifare_session(call), &found);
	return mifare_saw_card(call->reader, &found);
}

/* Sees to it that the session's card, and no other, is the one selected. */
int mifare_reselect(struct mifare_call *call)
{
	struct mifare_session *session = mifare_session(call);
	struct mifare_card found;
	u8 status = call->status;
	int err = -ENOMEDIUM;

	/* Left alone, a talking reader selects cards by itself. */
	if (session->selected &&
	    (!mifare_profile(call)->talks || heard_within(session, MIFARE_TALK_AFTER_MS)))
		return 0;

	/* 'm' and a CR is the command for the list. */
	if (mifare_family(call)->caps & MIFARE_CAP_TAGS && session->card.uid[0] != '\r')
		err = ask_select(call, &session->card, &found);
	/* A second look, which also resets the field where 'm' is set not to. */
	if (err == -ENOMEDIUM || err == -EIO || (!err && !mifare_same_card(&found, &session->card)))
		err = ask_select(call, NULL, &found);
	if (err)
		return err;
	if (!mifare_same_card(&found, &session->card))
		return -ENOMEDIUM;

	call->status = status;
	note_selected(session, &found);
	return 0;
}

/* Begins a session with @card, or with any if it has no UID, and fills it in. */
int mifare_select(struct mifare_call *call, struct mifare_card *card, bool take_seen)
{
	struct mifare_session *session = mifare_session(call);
	int err = 0;

	take_seen &= !call->reader->owner && session->selected && heard_within(session, SEEN_MS) &&
		     (!card->uid_len || mifare_same_card(card, &session->card));

	if (!take_seen && card->uid_len) {
		mifare_session_wipe(session);
		session->card = *card;
		err = mifare_reselect(call);
	} else if (!take_seen) {
		err = mifare_select_any(call);
	}
	if (err < 0)
		return err;

	*card = session->card;
	return 0;
}

static int log_in(struct mifare_call *call)
{
	const struct mifare_card_op op = { .op = MIFARE_OP_LOGIN };
	struct mifare_session *session = mifare_session(call);
	int err = mifare_card_ask(call, &op);

	session->logged_in = !err;
	if (err == -EKEYREJECTED || err == -ENOKEY)
		memzero_explicit(&session->key, sizeof(session->key));
	return err;
}

/* Logs in, unless the session is logged in to that sector with that key. */
int mifare_login(struct mifare_call *call, unsigned int sector, const struct mifare_key *key)
{
	struct mifare_session *session = mifare_session(call);
	int err;

	if (key->type > MIFARE_KEY_B && !(mifare_family(call)->caps & MIFARE_CAP_LONG_KEYS))
		return -EOPNOTSUPP;
	if (session->logged_in && session->sector == sector &&
	    !memcmp(&session->key, key, sizeof(*key)))
		return 0;

	session->key = *key;
	session->sector = sector;
	session->value_block = 0;
	err = log_in(call);
	if (err)
		memzero_explicit(&session->key, sizeof(session->key));
	return err;
}

/* A block of another sector would be refused, at the cost of the login. */
int mifare_check_sector(struct mifare_call *call, unsigned int block)
{
	if (block >= MIFARE_CLASSIC_BLOCKS)
		return -EINVAL;
	if (!mifare_in_sector(call) || mifare_sector_of(block) != mifare_session(call)->sector)
		return -EACCES;
	return 0;
}

static int prepare(struct mifare_call *call, const struct mifare_card_op *op)
{
	struct mifare_session *session = mifare_session(call);
	int err;

	if (op->op == MIFARE_OP_LOGIN && session->authenticated &&
	    mifare_profile(call)->selects_per_sector)
		mifare_session_deselect(session);

	err = mifare_reselect(call);
	if (err || op->op == MIFARE_OP_LOGIN || session->logged_in || !session->key.type)
		return err;
	return log_in(call);
}

static int build(struct mifare_call *call, const struct mifare_card_op *op)
{
	const struct mifare_profile *profile = mifare_profile(call);
	struct mifare_session *session = mifare_session(call);
	struct mifare_request *req = &call->x.req;

	switch (op->op) {
	case MIFARE_OP_LOGIN:
		mifare_cmd_login(req, profile, session->sector, &session->key);
		session->authenticated = true;
		return 0;
	case MIFARE_OP_READ:
		return mifare_cmd_read(req, profile, op->block, mifare_in_sector(call));
	case MIFARE_OP_WRITE:
		return mifare_cmd_write(req, profile, op->block, op->data, op->len);
	default:
		mifare_cmd_value(req, profile, op->op, op->block, op->operand);
		if (op->expected)
			mifare_cmd_expect_value(req, *op->expected);
		return 0;
	}
}

/**
 * mifare_card_send() - select and log in as needed, then send a command once
 * @call: the call
 * @op: the command
 * @err: out: what mifare_send() returned
 *
 * Return: 0, or why it did not come to that.
 */
int mifare_card_send(struct mifare_call *call, const struct mifare_card_op *op, int *err)
{
	struct mifare_session *session = mifare_session(call);
	int failed = prepare(call, op) ?: build(call, op);

	if (failed)
		return failed;

	*err = mifare_send(call);
	session->value_block = 0;
	if (*err)
		return 0;

	/* A refusal ends the card's session. */
	if (mifare_refused(call))
		mifare_session_deselect(session);
	session->heard_at = ktime_get();
	return 0;
}

/* A card that wobbled, or a reader that restarted, refuses once and then obeys. */
static unsigned int refusals_needed(const struct mifare_call *call, enum mifare_op op)
{
	u8 letter = call->x.reply[0];

	return letter == 'N' || (letter == 'F' && op != MIFARE_OP_LOGIN) ? 2 : 1;
}

/* Asks the card a harmless question. On success the answer is in the exchange. */
int mifare_card_ask(struct mifare_call *call, const struct mifare_card_op *op)
{
	struct mifare_tries tries = { .witnesses = op->witnesses };
	int err, failed;

	for (;;) {
		failed = mifare_card_send(call, op, &err);
		if (failed)
			return failed;
		if (!err && mifare_believe(call, &tries)) {
			if (!mifare_refused(call))
				return 0;
			if (tries.votes >= refusals_needed(call, op->op))
				break;
		}
		err = mifare_retry(call, &tries, err);
		if (err)
			return err;
	}

	/* The letters do not tell a refusal from a card that has gone; a select does. */
	err = mifare_refusal(call);
	if (err == -EACCES || err == -EKEYREJECTED || err == -EIO)
		return mifare_reselect(call) ?: err;
	return err;
}
