// SPDX-License-Identifier: GPL-2.0-only
/*
 * The balance is in the value block or, if that is torn, in the backup. For that
 * to hold, the value block is changed only while the backup equals it.
 */
#include "classic.h"
#include "purse.h"
#include "value.h"

#define SHIFTS_MAX	5

static bool copy_repairs(struct mifare_call *call)
{
	return mifare_family(call)->caps & MIFARE_CAP_COPY_REPAIRS;
}

/* Makes @to hold @value, as @from does. A field key may copy, but not write. */
static int mirror(struct mifare_call *call, unsigned int from, unsigned int to, s32 value,
		  bool torn)
{
	int err = -EACCES;

	if (!torn || copy_repairs(call))
		err = mifare_value_copy(call, from, to, &value, true);
	if (err == -EACCES || err == -ENODATA)
		err = mifare_value_set(call, to, value);
	return err;
}

static int repair(struct mifare_call *call, struct mifare_purse *purse, unsigned int from,
		  unsigned int to, s32 value, bool torn)
{
	int err = call->writable ? mirror(call, from, to, value, torn) : -EACCES;

	if (torn)
		purse->notes |= err ? MIFARE_PURSE_DAMAGED : MIFARE_PURSE_REPAIRED;
	/* Whatever became of the repair, the balance is the same. */
	call->outcome = MIFARE_NOT_DONE;
	return err == -EACCES ? -EUCLEAN : err;
}

static int restore_value(struct mifare_call *call, struct mifare_purse *purse)
{
	unsigned int backup = mifare_purse_backup(purse);

	return mifare_value_get(call, backup, &purse->balance) ?:
	       repair(call, purse, backup, purse->block, purse->balance, true);
}

/* Learns the balance, and leaves it in both blocks. */
static int level(struct mifare_call *call, struct mifare_purse *purse)
{
	unsigned int backup = mifare_purse_backup(purse);
	s32 saved;
	int err;

	/* One copy does both; but where it cannot mend a tear, it must not risk one. */
	if (copy_repairs(call)) {
		err = mifare_value_copy(call, purse->block, backup, &purse->balance, false);
		call->outcome = MIFARE_NOT_DONE;
		if (err != -ENODATA && err != -EACCES)
			return err;
	}

	err = mifare_value_get(call, purse->block, &purse->balance);
	if (err)
		return err == -ENODATA ? restore_value(call, purse) : err;

	err = mifare_value_get(call, backup, &saved);
	if ((err && err != -ENODATA) || (!err && saved == purse->balance))
		return err;
	return repair(call, purse, purse->block, backup, purse->balance, err);
}

static int balance(struct mifare_call *call, struct mifare_purse *purse)
{
	int err = mifare_value_get(call, purse->block, &purse->balance);

	if (err == -ENODATA)
		err = restore_value(call, purse);
	purse->before = purse->balance;
	return err == -EUCLEAN ? 0 : err;
}

/* The backup goes first, so that a tear in the value block leaves the new balance. */
static int init(struct mifare_call *call, struct mifare_purse *purse)
{
	int err = mifare_value_set(call, mifare_purse_backup(purse), purse->amount);

	if (err)
		return err;
	err = mifare_value_set(call, purse->block, purse->amount);
	/* Beside a block that holds no value, the backup alone is money. */
	if (err)
		call->outcome = MIFARE_UNKNOWN;
	else
		purse->balance = purse->amount;
	return err;
}

/* Sends the change again only once the card has shown that it did not take. */
static int shift(struct mifare_call *call, struct mifare_purse *purse)
{
	enum mifare_op op = purse->op == MIFARE_PURSE_DEBIT ? MIFARE_OP_DECREMENT :
							      MIFARE_OP_INCREMENT;
	unsigned int backup = mifare_purse_backup(purse);
	int err, sends = 0;
	s32 after;

	for (;;) {
		err = mifare_value_shift(call, op, purse->block, purse->amount, purse->before,
					 &after);
		if (!err)
			break;

		if (err == -ENODATA) {
			err = repair(call, purse, backup, purse->block, purse->before, true);
			if (err)
				return err;
			err = -EIO;
		}
		if (call->outcome != MIFARE_NOT_DONE || !call->reader->online ||
		    (err != -EIO && err != -ETIMEDOUT && err != -EBADMSG) || ++sends == SHIFTS_MAX)
			return err;
		mifare_count(&call->reader->port->bus, &call->reader->station, MIFARE_RETRIES);
	}

	purse->balance = after;
	if (mirror(call, purse->block, backup, after, false))
		purse->notes |= MIFARE_PURSE_BACKUP_STALE;
	return 0;
}

static int transfer(struct mifare_call *call, struct mifare_purse *purse)
{
	s64 change = purse->op == MIFARE_PURSE_DEBIT ? -purse->amount : purse->amount;
	int err;

	call->outcome = MIFARE_NOT_DONE;
	err = level(call, purse);
	/* Nothing is in doubt now, so a fatal signal may still prevent the change. */
	call->patience = MIFARE_PATIENT;
	if (!(purse->flags & MIFARE_PURSE_SETTLE)) {
		purse->before = purse->balance;
	} else if ((!err || err == -EUCLEAN) && purse->balance == purse->before + change) {
		purse->notes |= MIFARE_PURSE_ALREADY_DONE | (err ? MIFARE_PURSE_BACKUP_STALE : 0);
		return 0;
	} else if ((err && err != -EUCLEAN) || purse->balance != purse->before) {
		call->outcome = MIFARE_UNKNOWN;
		return err ?: -ENOTRECOVERABLE;
	}
	if (err)
		return err;

	if (change < 0 && purse->before + change < 0)
		return -EDQUOT;
	return shift(call, purse);
}

/* The caller has selected the card. */
int mifare_purse(struct mifare_call *call, struct mifare_purse *purse)
{
	int err = mifare_login(call, mifare_sector_of(purse->block), &purse->key);

	if (err)
		return err;
	if (purse->op == MIFARE_PURSE_INIT)
		return init(call, purse);
	if (purse->op == MIFARE_PURSE_BALANCE)
		return balance(call, purse);
	return transfer(call, purse);
}
