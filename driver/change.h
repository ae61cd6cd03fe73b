/* SPDX-License-Identifier: GPL-2.0-only */
/* Changes that leave the same bytes however often they are made. */
#ifndef MIFARE_CHANGE_H
#define MIFARE_CHANGE_H

#include "session.h"

/**
 * struct mifare_change - a write, and how to see that it has taken
 * @op: the command
 * @check: reads the card. Returns 1 if it holds the change, 0 if it is as it
 *	was, or an error if that cannot be told.
 * @old: for @check
 * @blind: @check does not know the old contents, and gives 0 for any but the new
 */
struct mifare_change {
	struct mifare_card_op op;
	int (*check)(struct mifare_call *call, struct mifare_change *change);
	const u8 *old;
	bool blind;
};

int mifare_send_change(struct mifare_call *call, const struct mifare_card_op *op, int *err);
int mifare_change(struct mifare_call *call, struct mifare_change *change);

#endif
