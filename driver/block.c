// SPDX-License-Identifier: GPL-2.0-only
#include <linux/string.h>

#include "block.h"
#include "change.h"
#include "classic.h"

#define ULTRALIGHT_UID_LEN	7
#define PAGE_LOCK		2
#define PAGE_OTP		3
#define PAGE_FIRST_KEY		0x2c
#define PAGE_LAST_KEY		0x2f

/* Reads the first @len bytes at @block. */
int mifare_fetch(struct mifare_call *call, unsigned int block, u8 *data, size_t len)
{
	const struct mifare_card_op op = { .op = MIFARE_OP_READ, .block = block };
	int err = mifare_card_ask(call, &op);

	if (err)
		return err;
	if (call->x.len < len)
		return -EINVAL;
	memcpy(data, call->x.reply, len);
	return 0;
}

int mifare_read(struct mifare_call *call, struct mifare_block *arg)
{
	const struct mifare_card_op op = { .op = MIFARE_OP_READ, .block = arg->block };
	int err = 0;

	arg->len = 0;
	memset(arg->data, 0, sizeof(arg->data));
	if (mifare_in_sector(call))
		err = mifare_check_sector(call, arg->block);
	else if (!mifare_block_reachable(mifare_family(call), arg->block, false))
		err = -EOPNOTSUPP;
	err = err ?: mifare_card_ask(call, &op);
	if (err)
		return err;

	arg->len = call->x.len;
	memcpy(arg->data, call->x.reply, arg->len);
	return 0;
}

static int check_block(struct mifare_call *call, struct mifare_change *change)
{
	const struct mifare_card_op *op = &change->op;
	u8 now[MIFARE_BLOCK_MAX];
	int err = mifare_fetch(call, op->block, now, op->len);

	/* In a sector, a key that may not read a block may not write it either. */
	if (err == -EACCES && mifare_in_sector(call))
		return 0;
	return err ?: !memcmp(now, op->data, op->len);
}

/* Lock and OTP bits can only be set, so such a page may hold more than was written. */
static int check_page(struct mifare_call *call, struct mifare_change *change)
{
	const u8 *wanted = change->op.data;
	unsigned int page = change->op.block;
	u8 now[MIFARE_PAGE_SIZE];
	bool all_set = true;
	int i, err;

	err = mifare_fetch(call, page, now, sizeof(now));
	if (err)
		return err;
	if (!memcmp(now, wanted, sizeof(now)))
		return 1;

	for (i = page == PAGE_LOCK ? 2 : 0; i < MIFARE_PAGE_SIZE; i++)
		all_set &= (now[i] & wanted[i]) == wanted[i];
	if (memcmp(now, change->old, sizeof(now)))
		return all_set ? 1 : -EIO;
	return all_set && page <= PAGE_OTP;
}

/* The readers take 16 bytes, write four, and compare all 16 with the card. */
static int write_page(struct mifare_call *call, const struct mifare_block *arg)
{
	u8 old[MIFARE_BLOCK_SIZE] = {}, data[MIFARE_BLOCK_SIZE];
	struct mifare_change change = {
		.op = { .op = MIFARE_OP_WRITE, .block = arg->block, .data = data,
			.len = sizeof(data) },
		.check = check_page,
		.old = old,
	};
	int err;

	if (arg->block < PAGE_LOCK || (arg->block <= PAGE_OTP && !(arg->flags & MIFARE_WRITE_LOCK)))
		return -EROFS;

	err = mifare_fetch(call, arg->block, old, sizeof(old));
	if (err && (err != -EACCES || arg->block < PAGE_FIRST_KEY || arg->block > PAGE_LAST_KEY))
		return err;

	memcpy(data, old, sizeof(data));
	memcpy(data, arg->data, MIFARE_PAGE_SIZE);
	err = mifare_change(call, &change);
	memzero_explicit(data, sizeof(data));
	return err;
}

int mifare_write(struct mifare_call *call, const struct mifare_block *arg)
{
	unsigned int uid_len = mifare_session(call)->card.uid_len;
	struct mifare_change change = {
		.op = { .op = MIFARE_OP_WRITE, .block = arg->block, .data = arg->data,
			.len = arg->len },
		.check = check_block,
	};
	int err;

	if (!mifare_block_reachable(mifare_family(call), arg->block, true))
		return -EOPNOTSUPP;

	if (!mifare_in_sector(call) && arg->len != MIFARE_BLOCK_SIZE) {
		if (uid_len == ULTRALIGHT_UID_LEN)
			return arg->len == MIFARE_PAGE_SIZE ? write_page(call, arg) : -EINVAL;
		if (mifare_family(call)->only_type_a || uid_len == 4)
			return -EINVAL;
		return mifare_change(call, &change);
	}

	if (arg->len != MIFARE_BLOCK_SIZE)
		return -EINVAL;
	err = mifare_check_sector(call, arg->block);
	if (err)
		return err;
	if (mifare_is_trailer(arg->block))
		return mifare_write_trailer(call, arg);
	return mifare_change(call, &change);
}
