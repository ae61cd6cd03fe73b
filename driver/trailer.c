// SPDX-License-Identifier: GPL-2.0-only
/*
 * A reader reports a good trailer write as a failure, because keys read back as
 * zeros. So the write is judged by logging in with the new keys.
 */
#include <linux/string.h>

#include "block.h"
#include "change.h"
#include "classic.h"

struct trailer_write {
	struct mifare_change change;
	struct mifare_key old_key;
	u8 old[MIFARE_BLOCK_SIZE];
};

static bool same_access(const u8 *a, const u8 *b)
{
	return !memcmp(a + MIFARE_TRAILER_ACCESS, b + MIFARE_TRAILER_ACCESS, MIFARE_ACCESS_SIZE);
}

static bool key_b_is_data(const u8 *trailer, unsigned int block)
{
	return mifare_access_grants(trailer, block, false, MIFARE_MAY_READ_KEY_B);
}

/* Returns 1 if @key opens the sector of @block, and 0 if the card refuses it. */
static int opens(struct mifare_call *call, unsigned int block, const struct mifare_key *key)
{
	int err;

	mifare_session(call)->logged_in = false;
	err = mifare_login(call, mifare_sector_of(block), key);
	return err == -EKEYREJECTED ? 0 : err ?: 1;
}

static int opens_with(struct mifare_call *call, unsigned int block, const u8 *trailer, bool key_b)
{
	struct mifare_key key = { .type = key_b ? MIFARE_KEY_B : MIFARE_KEY_A };
	int result;

	memcpy(key.bytes, trailer + (key_b ? MIFARE_TRAILER_KEY_B : 0), MIFARE_KEY_SIZE);
	result = opens(call, block, &key);
	memzero_explicit(&key, sizeof(key));
	return result;
}

/* Returns 1 if the card has @access's access bytes and @keys' keys. */
static int card_has(struct mifare_call *call, unsigned int block, const u8 *keys, const u8 *access)
{
	u8 now[MIFARE_BLOCK_SIZE];
	int result;

	result = opens_with(call, block, keys, false);
	if (result <= 0)
		return result;

	result = mifare_fetch(call, block, now, sizeof(now)) ?: same_access(now, access);
	if (result > 0 && key_b_is_data(now, block))
		result = !memcmp(now + MIFARE_TRAILER_KEY_B, keys + MIFARE_TRAILER_KEY_B,
				 MIFARE_KEY_SIZE);
	else if (result > 0)
		result = opens_with(call, block, keys, true);
	memzero_explicit(now, sizeof(now));
	return result;
}

static int check_trailer(struct mifare_call *call, struct mifare_change *change)
{
	struct trailer_write *write = container_of(change, struct trailer_write, change);
	unsigned int block = change->op.block;
	const u8 *wanted = change->op.data;
	u8 now[MIFARE_BLOCK_SIZE];
	int result;

	/* Under AES the trailer's keys open nothing, and only its access bytes can be seen. */
	if (write->old_key.type <= MIFARE_KEY_B) {
		result = card_has(call, block, wanted, wanted);
		if (result > 0 && write->old_key.type == MIFARE_KEY_A && mifare_with_key_b(call))
			opens_with(call, block, wanted, false);
		if (result)
			return result;
		result = opens(call, block, &write->old_key);
		if (result <= 0)
			return result ?: -EIO;
	}

	result = mifare_fetch(call, block, now, sizeof(now));
	if (!result && write->old_key.type > MIFARE_KEY_B && same_access(now, wanted))
		result = 1;
	else if (!result && !same_access(now, write->old))
		result = -EIO;
	memzero_explicit(now, sizeof(now));
	return result;
}

/* A card silently keeps the parts that the key may not write; so refuse a partial write. */
static int check_rights(struct mifare_call *call, struct trailer_write *write)
{
	unsigned int block = write->change.op.block;
	const u8 *wanted = write->change.op.data;
	bool key_b = mifare_with_key_b(call);
	bool keys, access;
	int same, err;

	err = mifare_fetch(call, block, write->old, sizeof(write->old));
	if (err)
		return err;

	keys = mifare_access_grants(write->old, block, key_b, MIFARE_MAY_WRITE_KEYS);
	access = mifare_access_grants(write->old, block, key_b, MIFARE_MAY_WRITE_ACCESS);
	if (!access && (!keys || !same_access(write->old, wanted)))
		return -EACCES;
	if (keys || write->old_key.type > MIFARE_KEY_B)
		return 0;

	same = card_has(call, block, wanted, write->old);
	if (same < 0)
		return same;
	err = mifare_login(call, mifare_sector_of(block), &write->old_key);
	return err ?: same ? 0 : -EACCES;
}

/* Afterwards the session is logged in with the new key of the same kind, if that is a key. */
int mifare_write_trailer(struct mifare_call *call, const struct mifare_block *arg)
{
	struct trailer_write write = {
		.change = {
			.op = { .op = MIFARE_OP_WRITE, .block = arg->block, .data = arg->data,
				.len = MIFARE_BLOCK_SIZE },
			.check = check_trailer,
		},
		.old_key = mifare_session(call)->key,
	};
	int err;

	err = check_rights(call, &write) ?: mifare_change(call, &write.change);
	memzero_explicit(&write, sizeof(write));
	return err;
}
