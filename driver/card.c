// SPDX-License-Identifier: GPL-2.0-only
#include <linux/string.h>

#include "block.h"
#include "card.h"
#include "check.h"
#include "claim.h"
#include "classic.h"
#include "purse.h"
#include "value.h"

static int begin_session(struct mifare_call *call, struct mifare_card *card, bool take_seen)
{
	int err = mifare_select(call, card, take_seen);

	mifare_own(call->reader, !err);
	return err;
}

int mifare_do_select(struct mifare_call *call, void *arg)
{
	struct mifare_select *select = arg;

	return begin_session(call, &select->card, select->flags & MIFARE_SELECT_SEEN);
}

int mifare_do_login(struct mifare_call *call, void *arg)
{
	const struct mifare_login *login = arg;

	/* The caller wants the card's word, not ours. */
	mifare_session(call)->logged_in = false;
	return mifare_login(call, login->sector, &login->key);
}

static int value_step(struct mifare_call *call, u32 op, struct mifare_value *arg)
{
	s32 before, value = arg->operand;
	int err;

	arg->value = 0;
	err = mifare_check_sector(call, arg->block);
	if (err)
		return err;

	if (op == MIFARE_STEP_VALUE_GET)
		err = mifare_value_get(call, arg->block, &value);
	else if (op == MIFARE_STEP_VALUE_SET)
		err = mifare_value_set(call, arg->block, value);
	else if (op == MIFARE_STEP_COPY)
		err = mifare_value_copy(call, arg->block, arg->target, &value, false);
	else
		err = mifare_value_recall(call, arg->block, &before) ?:
		      mifare_value_shift(call, op == MIFARE_STEP_INCREMENT ? MIFARE_OP_INCREMENT :
					 MIFARE_OP_DECREMENT, arg->block, arg->operand, before,
					 &value);
	if (!err)
		arg->value = value;
	return err;
}

int mifare_do_step(struct mifare_call *call, void *arg)
{
	struct mifare_step *step = arg;
	int err = 0;

	if (step->key.type)
		err = mifare_login(call, step->key.type == MIFARE_KEY_3DES ? 0 :
				   mifare_sector_of(step->block.block), &step->key);
	if (err || step->op == MIFARE_STEP_LOGIN)
		return err;
	if (step->op == MIFARE_STEP_READ)
		return mifare_read(call, &step->block);
	if (step->op == MIFARE_STEP_WRITE)
		return mifare_write(call, &step->block);
	return value_step(call, step->op, &step->value);
}

static bool may_pass(const struct mifare_step *step, int err)
{
	return step->flags & MIFARE_STEP_OPTIONAL && step->result.outcome == MIFARE_NOT_DONE &&
	       (err == -EKEYREJECTED || err == -ENOKEY || err == -EACCES || err == -ENODATA ||
		err == -EOPNOTSUPP);
}

int mifare_do_script(struct mifare_call *call, void *arg)
{
	struct mifare_script *script = arg;
	struct mifare_transaction *head = &script->head;
	bool changed = false;
	int err;

	if (head->flags & MIFARE_TRANSACT_CONTINUE) {
		if (head->card.uid_len &&
		    !mifare_same_card(&head->card, &mifare_session(call)->card))
			return -ENOMEDIUM;
		head->card = mifare_session(call)->card;
	} else {
		err = begin_session(call, &head->card, head->card.uid_len);
		if (err)
			return err;
	}

	for (err = 0; !err && head->completed < head->count; head->completed += !err) {
		struct mifare_step *step = &script->steps[head->completed];

		err = mifare_conclude(call, &step->result, mifare_do_step(call, step));
		if (may_pass(step, err))
			err = 0;
		changed |= mifare_step_changes(step) && step->result.outcome != MIFARE_NOT_DONE;
		call->status = err ? step->result.status : 0;
	}

	/* If it has stopped halfway, nobody must think it safe to run the whole again. */
	if (changed)
		call->outcome = MIFARE_UNKNOWN;
	if (!(head->flags & MIFARE_TRANSACT_KEEP))
		mifare_own(call->reader, false);
	return err;
}

int mifare_do_purse(struct mifare_call *call, void *arg)
{
	struct mifare_purse *purse = arg;
	int err;

	err = begin_session(call, &purse->card, purse->card.uid_len) ?: mifare_purse(call, purse);
	mifare_own(call->reader, false);
	return err;
}

int mifare_do_transceive(struct mifare_call *call, void *arg)
{
	const struct mifare_family *family = mifare_family(call);
	struct mifare_exchange *x = &call->x;
	struct mifare_transceive *apdu = arg;
	int err;

	if (!(family->caps & MIFARE_CAP_TRANSCEIVE))
		return -EOPNOTSUPP;
	if (apdu->len > family->transceive_max)
		return -EMSGSIZE;
	err = mifare_reselect(call);
	if (err)
		return err;

	mifare_cmd_transceive(&x->req, mifare_profile(call), apdu,
			      apdu->timeout_ms ?: MIFARE_DEFAULT_TIMEOUT_MS);
	mifare_session(call)->value_block = 0;
	apdu->len = 0;
	memset(apdu->data, 0, sizeof(apdu->data));
	err = mifare_ask_once(call);
	if (x->outcome.sent)
		call->outcome = MIFARE_UNKNOWN;
	if (err)
		return err;
	/* No ISO 14443-4 block of one byte is a letter. */
	if (x->len == 1 && x->reply[0] >= '?' && x->reply[0] <= 'Z')
		return mifare_refusal(call);

	if (family->counts_answer && x->reply[0] != (u8)(x->len - 1))
		return -EBADMSG;
	apdu->len = x->len - family->counts_answer;
	memcpy(apdu->data, x->reply + family->counts_answer, apdu->len);
	return 0;
}

int mifare_do_halt(struct mifare_call *call, void *arg)
{
	int err;

	if (!(mifare_family(call)->caps & MIFARE_CAP_HALT))
		return -EOPNOTSUPP;

	err = mifare_reselect(call);
	if (!err) {
		mifare_cmd_halt(&call->x.req, mifare_profile(call));
		err = mifare_order(call);
	}
	mifare_own(call->reader, false);
	return err;
}
