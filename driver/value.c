// SPDX-License-Identifier: GPL-2.0-only
#include <linux/overflow.h>
#include <linux/string.h>

#include "block.h"
#include "change.h"
#include "classic.h"
#include "value.h"

/* Too short for the card to have been to another reader and back. */
#define RECALL_MS	500
#define REREADS_MAX	3

struct value_change {
	struct mifare_change change;
	s32 value;
	bool checked;
};

static int remember(struct mifare_call *call, unsigned int block, s32 value)
{
	mifare_session(call)->value_block = block;
	mifare_session(call)->value = value;
	return 0;
}

/* Where a refusal may also mean that the block holds no value, its bytes decide. */
static int get_from_bytes(struct mifare_call *call, unsigned int block, s32 *value)
{
	const struct mifare_card_op op = { .op = MIFARE_OP_READ, .block = block, .witnesses = 2 };
	int err = mifare_card_ask(call, &op);

	if (err)
		return err == -EOPNOTSUPP ? -EACCES : err;
	return mifare_value_decode(call->x.reply, value) ? remember(call, block, *value) : -ENODATA;
}

static int get(struct mifare_call *call, unsigned int block, unsigned int witnesses, s32 *value)
{
	const struct mifare_card_op op = {
		.op = MIFARE_OP_VALUE_GET,
		.block = block,
		.witnesses = witnesses,
	};
	int err = mifare_card_ask(call, &op);

	if (!err) {
		*value = mifare_reply_value(call->x.reply);
		return remember(call, block, *value);
	}

	if (err == -EACCES && !mifare_family(call)->reports_format)
		return get_from_bytes(call, block, value);
	return err;
}

int mifare_value_get(struct mifare_call *call, unsigned int block, s32 *value)
{
	return get(call, block, 1, value);
}

/* Gives the value without an exchange, if the session's last one has told it. */
int mifare_value_recall(struct mifare_call *call, unsigned int block, s32 *value)
{
	const struct mifare_session *session = mifare_session(call);

	if (session->value_block != block ||
	    ktime_get() > ktime_add_ms(session->heard_at, RECALL_MS))
		return mifare_value_get(call, block, value);
	*value = session->value;
	return 0;
}

/* Returns 1 if @block holds @value. A key that may not read it cannot have changed it. */
static int holds(struct mifare_call *call, unsigned int block, s32 value)
{
	s32 now;
	int err = mifare_value_get(call, block, &now);

	return err == -ENODATA || err == -EACCES ? 0 : err ?: now == value;
}

static int check_set(struct mifare_call *call, struct mifare_change *change)
{
	return holds(call, change->op.block, change->op.operand);
}

int mifare_value_set(struct mifare_call *call, unsigned int block, s32 value)
{
	struct mifare_change change = {
		.op = { .op = MIFARE_OP_VALUE_SET, .block = block, .operand = value,
			.expected = &value },
		.check = check_set,
		.blind = true,
	};

	return mifare_change(call, &change) ?: remember(call, block, value);
}

static int check_copy(struct mifare_call *call, struct mifare_change *change)
{
	struct value_change *copy = container_of(change, struct value_change, change);
	int result = 0;

	if (!change->op.expected)
		result = mifare_value_get(call, change->op.block, &copy->value);
	/* No source, no copy. */
	if (result == -ENODATA || result == -EACCES)
		call->outcome = MIFARE_NOT_DONE;

	result = result ?: holds(call, change->op.operand, copy->value);
	copy->checked = result > 0;
	return result;
}

/* Gives the value copied in *@value; or, if it is @known, insists on that one. */
int mifare_value_copy(struct mifare_call *call, unsigned int from, unsigned int to, s32 *value,
		      bool known)
{
	struct value_change copy = {
		.change = {
			.op = { .op = MIFARE_OP_COPY, .block = from, .operand = to,
				.expected = known ? value : NULL },
			.check = check_copy,
			.blind = true,
		},
		.value = known ? *value : 0,
	};
	int err = mifare_change(call, &copy.change);

	if (err)
		return err;
	*value = copy.checked ? copy.value : mifare_reply_value(call->x.reply);
	return remember(call, from, *value);
}

/* Money hangs on this read, so a corrupt or repeated frame must not decide it. */
static int reread(struct mifare_call *call, unsigned int block, s32 *value)
{
	int err, tries = 0;

	/* Whoever may change a block may read it: such refusals come from a card that wobbles. */
	do {
		err = get(call, block, 2, value);
	} while (err == -EACCES && ++tries < REREADS_MAX);
	return err;
}

/* The card has refused, and is unchanged. Was it the key, or a passing fault? */
static int why_refused(struct mifare_call *call, enum mifare_op op, unsigned int block)
{
	enum mifare_right right = op == MIFARE_OP_INCREMENT ? MIFARE_MAY_INCREMENT :
							      MIFARE_MAY_DECREMENT;
	u8 trailer[MIFARE_BLOCK_SIZE];
	u8 letter = call->status;
	int err;

	err = mifare_fetch(call, mifare_trailer_of(block), trailer, sizeof(trailer));
	if (!err)
		err = mifare_access_grants(trailer, block, mifare_with_key_b(call), right) ?
		      -EIO : -EACCES;
	memzero_explicit(trailer, sizeof(trailer));
	call->status = letter;
	return err;
}

/**
 * mifare_value_shift() - increment or decrement, never more than once
 * @call: the call; its outcome says what became of the block
 * @op: which of the two
 * @block: the value block
 * @amount: by how much
 * @before: what the block holds now
 * @after: out: what it holds if the change is made
 *
 * Return: 0 if it was made. -ENODATA means that the block was torn.
 */
int mifare_value_shift(struct mifare_call *call, enum mifare_op op, unsigned int block, s32 amount,
		       s32 before, s32 *after)
{
	const struct mifare_card_op shift = {
		.op = op,
		.block = block,
		.operand = amount,
		.expected = after,
	};
	int err, failed;
	s32 now;

	call->outcome = MIFARE_NOT_DONE;
	if (check_add_overflow(before, op == MIFARE_OP_INCREMENT ? amount : -amount, after))
		return -ERANGE;

	failed = mifare_send_change(call, &shift, &err);
	if (failed)
		return failed;

	if (err) {
		u8 letter = call->status;

		failed = reread(call, block, &now);
		if (failed)
			return failed;
		call->status = letter;
		if (now != *after && now != before)
			return -EIO;
		if (now != *after) {
			call->outcome = MIFARE_NOT_DONE;
			return err == -EACCES ? why_refused(call, op, block) : err;
		}
	}

	call->outcome = MIFARE_DONE;
	return remember(call, block, *after);
}
