// SPDX-License-Identifier: GPL-2.0-only
#include <linux/string.h>

#include "block.h"
#include "change.h"
#include "classic.h"

#define ULTRALIGHT_UID_LEN	7
#define PAGE_LOCK		2
#define PAGE_OTP		3
#define PAGE_HIGH_LOCK		0x28
#define PAGE_COUNTER		0x29
#define PAGE_FIRST_KEY		0x2c
#define PAGE_LAST_KEY		0x2f

#define LABEL_UID_LEN		8
#define EPC_UID_LEN		12
#define SRX_UID_START		0xd0
#define SR176_PAGE_SIZE		2
#define SR176_LOCK		15
#define SRIX_LAST_COUNTER	6
#define SRIX_LOCK		255
#define ICODE_LOCK		2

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

/* An Ultralight C adds the low four bits of what is written to its counter. */
static bool has_counted(const u8 *old, const u8 *written, const u8 *now)
{
	return (now[1] << 8 | now[0]) == (old[1] << 8 | old[0]) + (written[0] & 0x0f);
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
	/* A counter that was to be raised by its own value has not been. */
	if (page == PAGE_COUNTER && !memcmp(now, change->old, sizeof(now)))
		return 0;
	if (!memcmp(now, wanted, sizeof(now)))
		return 1;

	for (i = page == PAGE_LOCK ? 2 : 0; i < MIFARE_PAGE_SIZE; i++)
		all_set &= (now[i] & wanted[i]) == wanted[i];
	if (!memcmp(now, change->old, sizeof(now)))
		return all_set && page <= PAGE_OTP;
	if (page == PAGE_COUNTER && has_counted(change->old, wanted, now))
		return 1;
	return all_set ? 1 : -EIO;
}

static bool is_key_page(unsigned int page)
{
	return page >= PAGE_FIRST_KEY && page <= PAGE_LAST_KEY;
}

/* An Ultralight C's lock bits, counter and key lie in pages that hold data on the larger tags. */
static int refuse_on_small_tag(struct mifare_call *call)
{
	u8 beyond[MIFARE_PAGE_SIZE];
	int err = mifare_fetch(call, PAGE_LAST_KEY + 1, beyond, sizeof(beyond));

	return err == -EACCES ? -EROFS : err;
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
	if (!(arg->flags & MIFARE_WRITE_LOCK) &&
	    (arg->block == PAGE_HIGH_LOCK || arg->block == PAGE_COUNTER ||
	     is_key_page(arg->block))) {
		err = refuse_on_small_tag(call);
		if (err)
			return err;
	}

	err = mifare_fetch(call, arg->block, old, sizeof(old));
	if (err && (err != -EACCES || !is_key_page(arg->block)))
		return err;

	memcpy(data, old, sizeof(data));
	memcpy(data, arg->data, MIFARE_PAGE_SIZE);
	err = mifare_change(call, &change);
	memzero_explicit(data, sizeof(data));
	return err;
}

/* Readers tell the type only if asked to, so this goes by the UID. */
static bool is_one_way(const struct mifare_card *card, const struct mifare_block *arg)
{
	if (card->uid_len == EPC_UID_LEN)
		return true;
	/* An ICODE UID has its destroy code after block 0. */
	if (card->uid_len != LABEL_UID_LEN)
		return arg->block;
	if (card->type == MIFARE_CARD_SRX || (!card->type && card->uid[0] == SRX_UID_START))
		return arg->len == SR176_PAGE_SIZE ? arg->block == SR176_LOCK :
		       arg->block <= SRIX_LAST_COUNTER || arg->block == SRIX_LOCK;
	/* The UIDs of ISO 15693 begin with E0, or on a my-d with 60. */
	return arg->block == ICODE_LOCK &&
	       (card->type ? card->type == MIFARE_CARD_ICODE : (card->uid[0] & 0x7f) != 0x60);
}

static int write_label(struct mifare_call *call, const struct mifare_block *arg,
		       struct mifare_change *change)
{
	const struct mifare_card_op read = { .op = MIFARE_OP_READ, .block = arg->block };
	const struct mifare_card *card = &mifare_session(call)->card;
	int err;

	if (is_one_way(card, arg) && !(arg->flags & MIFARE_WRITE_LOCK))
		return -EROFS;

	/* No manual says what a reader makes of data of another size than the block's. */
	if (card->uid_len == LABEL_UID_LEN) {
		err = mifare_card_ask(call, &read);
		if (err || call->x.len != arg->len)
			return err ?: -EINVAL;
	}
	return mifare_change(call, change);
}

int mifare_write(struct mifare_call *call, const struct mifare_block *arg)
{
	unsigned int uid_len = mifare_session(call)->card.uid_len;
	struct mifare_change change = {
		.op = { .op = MIFARE_OP_WRITE, .block = arg->block, .data = arg->data,
			.len = arg->len },
		.check = check_block,
		.blind = true,
	};
	int err;

	if (!mifare_block_reachable(mifare_family(call), arg->block, true))
		return -EOPNOTSUPP;

	if (!mifare_in_sector(call) && arg->len != MIFARE_BLOCK_SIZE) {
		if (uid_len == ULTRALIGHT_UID_LEN)
			return arg->len == MIFARE_PAGE_SIZE ? write_page(call, arg) : -EINVAL;
		if (mifare_family(call)->only_type_a || uid_len == 4 || uid_len == 10)
			return -EINVAL;
		return write_label(call, arg, &change);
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
