/* SPDX-License-Identifier: GPL-2.0-only */
/* Value blocks of the session's card. */
#ifndef MIFARE_VALUE_H
#define MIFARE_VALUE_H

#include "session.h"

int mifare_value_get(struct mifare_call *call, unsigned int block, s32 *value);
int mifare_value_set(struct mifare_call *call, unsigned int block, s32 value);
int mifare_value_copy(struct mifare_call *call, unsigned int from, unsigned int to, s32 *value,
		      bool known);
int mifare_value_shift(struct mifare_call *call, enum mifare_op op, unsigned int block, s32 amount,
		       s32 before, s32 *after);
int mifare_value_recall(struct mifare_call *call, unsigned int block, s32 *value);

#endif
