// SPDX-License-Identifier: GPL-2.0-only
#include <linux/build_bug.h>
#include <linux/errno.h>
#include <linux/kernel.h>

#include "check.h"
#include "classic.h"
#include "purse.h"

static_assert(sizeof(struct mifare_result) == 8);
static_assert(sizeof(struct mifare_card) == 24);
static_assert(sizeof(struct mifare_key) == 32);
static_assert(sizeof(struct mifare_info) == 144);
static_assert(sizeof(struct mifare_select) == 48);
static_assert(sizeof(struct mifare_login) == 56);
static_assert(sizeof(struct mifare_block) == 56);
static_assert(sizeof(struct mifare_value) == 32);
static_assert(sizeof(struct mifare_step) == 96);
static_assert(sizeof(struct mifare_transaction) == 64);
static_assert(sizeof(struct mifare_purse) == 112);
static_assert(sizeof(struct mifare_tags) == 1560);
static_assert(sizeof(struct mifare_store_key) == 40);
static_assert(sizeof(struct mifare_register) == 24);
static_assert(sizeof(struct mifare_pins) == 24);
static_assert(sizeof(struct mifare_control) == 24);
static_assert(sizeof(struct mifare_transceive) == 280);
static_assert(sizeof(struct mifare_raw) == 2472);
static_assert(sizeof(struct mifare_event) == 64);

#define UID_MIN		4
#define CRYPTO1_FLAGS	(MIFARE_KEY_CRYPTO1 | MIFARE_KEY_CRYPTO1_STORED)

int mifare_check_card(const struct mifare_card *card)
{
	return card->uid_len && (card->uid_len < UID_MIN || card->uid_len > MIFARE_UID_MAX) ?
	       -EINVAL : 0;
}

int mifare_check_key(const struct mifare_key *key, unsigned int sector)
{
	bool plus = key->type >= MIFARE_KEY_AES_A;
	u8 flags = MIFARE_KEY_STORED | (plus ? CRYPTO1_FLAGS : 0);

	if (!key->type || key->type > MIFARE_KEY_AES_B || mifare_nonzero(key->reserved) ||
	    key->flags & ~flags || (key->flags & CRYPTO1_FLAGS) == CRYPTO1_FLAGS ||
	    key->slot >= (key->type > MIFARE_KEY_B ? MIFARE_LONG_KEY_SLOTS : MIFARE_KEY_SLOTS) ||
	    key->crypto1_slot >= MIFARE_KEY_SLOTS)
		return -EINVAL;

	/* The level switch keys are left out: to log in with one changes the card. */
	if (plus && (sector == MIFARE_PLUS_MASTER_KEY || sector == MIFARE_PLUS_CONFIG_KEY ||
		     sector == MIFARE_PLUS_LEVEL1_KEY))
		return 0;
	return sector < (key->type == MIFARE_KEY_3DES ? 1 : MIFARE_SECTORS) ? 0 : -EINVAL;
}

static int check_write(const struct mifare_block *arg)
{
	if (!arg->len || arg->len > MIFARE_BLOCK_MAX ||
	    arg->flags & ~(MIFARE_WRITE_TRAILER | MIFARE_WRITE_LOCK))
		return -EINVAL;
	if (arg->len != MIFARE_BLOCK_SIZE)
		return 0;

	if (arg->block >= MIFARE_CLASSIC_BLOCKS)
		return -EINVAL;
	if (!mifare_is_trailer(arg->block))
		return arg->block ? 0 : -EROFS;
	if (!(arg->flags & MIFARE_WRITE_TRAILER))
		return -EROFS;
	return mifare_access_consistent(arg->data) ? 0 : -EILSEQ;
}

static int check_block(const struct mifare_step *step)
{
	const struct mifare_block *arg = &step->block;

	if (arg->block > U16_MAX || mifare_nonzero(arg->reserved))
		return -EINVAL;
	if (step->op == MIFARE_STEP_WRITE)
		return check_write(arg);
	return arg->flags || (step->op == MIFARE_STEP_LOGIN && !step->key.type) ? -EINVAL : 0;
}

static bool may_hold_value(unsigned int block)
{
	return block && !mifare_is_trailer(block);
}

static int check_pair(unsigned int block, unsigned int other)
{
	if (block >= MIFARE_CLASSIC_BLOCKS || other >= MIFARE_CLASSIC_BLOCKS ||
	    mifare_sector_of(block) != mifare_sector_of(other))
		return -EINVAL;
	return may_hold_value(block) && may_hold_value(other) ? 0 : -EROFS;
}

static int check_value(const struct mifare_step *step)
{
	const struct mifare_value *arg = &step->value;
	bool copy = step->op == MIFARE_STEP_COPY;

	if (mifare_nonzero(arg->reserved) || (arg->target && !copy) ||
	    memchr_inv(arg + 1, 0, sizeof(step->block) - sizeof(*arg)))
		return -EINVAL;
	if (copy || step->op == MIFARE_STEP_VALUE_GET ? arg->operand :
	    step->op != MIFARE_STEP_VALUE_SET && arg->operand < 0)
		return -EINVAL;
	if (step->op == MIFARE_STEP_VALUE_GET)
		return arg->block < MIFARE_CLASSIC_BLOCKS ? 0 : -EINVAL;
	return check_pair(arg->block, copy ? arg->target : arg->block);
}

int mifare_check_step(const struct mifare_step *step)
{
	int err;

	if (!step->op || step->op > MIFARE_STEP_COPY || step->flags & ~MIFARE_STEP_OPTIONAL)
		return -EINVAL;
	err = step->op <= MIFARE_STEP_WRITE ? check_block(step) : check_value(step);
	if (err)
		return err;

	if (!step->key.type)
		return mifare_nonzero(step->key) ? -EINVAL : 0;
	if (step->key.type == MIFARE_KEY_3DES)
		return mifare_check_key(&step->key, 0);
	if (step->block.block >= MIFARE_CLASSIC_BLOCKS)
		return -EINVAL;
	return mifare_check_key(&step->key, mifare_sector_of(step->block.block));
}

bool mifare_step_changes(const struct mifare_step *step)
{
	return step->op != MIFARE_STEP_LOGIN && step->op != MIFARE_STEP_READ &&
	       step->op != MIFARE_STEP_VALUE_GET;
}

int mifare_check_purse(const struct mifare_purse *purse)
{
	bool transfer = purse->op == MIFARE_PURSE_DEBIT || purse->op == MIFARE_PURSE_CREDIT;
	u32 flags = transfer && purse->card.uid_len ? MIFARE_PURSE_SETTLE : 0;

	if (!purse->op || purse->op > MIFARE_PURSE_CREDIT || purse->flags & ~flags ||
	    mifare_nonzero(purse->reserved) || purse->amount < transfer ||
	    (purse->op == MIFARE_PURSE_BALANCE && purse->amount) ||
	    purse->key.type == MIFARE_KEY_3DES || purse->block == mifare_purse_backup(purse))
		return -EINVAL;
	return check_pair(purse->block, mifare_purse_backup(purse)) ?:
	       mifare_check_card(&purse->card) ?:
	       mifare_check_key(&purse->key, mifare_sector_of(purse->block));
}
