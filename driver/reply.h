/* SPDX-License-Identifier: GPL-2.0-only */
/* What a reply's bytes mean. They name no sender and no command. */
#ifndef MIFARE_REPLY_H
#define MIFARE_REPLY_H

#include <linux/bits.h>
#include <linux/types.h>

#include "family.h"
#include "frame.h"

enum mifare_op {
	MIFARE_OP_VERSION,
	MIFARE_OP_SETUP,
	MIFARE_OP_SELECT,
	MIFARE_OP_SELECT_UID,
	MIFARE_OP_LOGIN,
	MIFARE_OP_READ,
	MIFARE_OP_WRITE,
	MIFARE_OP_VALUE_GET,
	MIFARE_OP_VALUE_SET,
	MIFARE_OP_INCREMENT,
	MIFARE_OP_DECREMENT,
	MIFARE_OP_COPY,
	MIFARE_OP_REG_GET,
	MIFARE_OP_FENCE,
	/* How long the rest take depends on their arguments, or on the card. */
	MIFARE_OP_OTHER,
	MIFARE_OPS
};

static inline bool mifare_op_gives_value(enum mifare_op op)
{
	return op >= MIFARE_OP_VALUE_GET && op <= MIFARE_OP_COPY;
}

enum mifare_framing {
	MIFARE_FRAME_V1,
	MIFARE_FRAME_V2,
	MIFARE_FRAME_EITHER,
};

enum mifare_refusals {
	MIFARE_REFUSE_NEVER,
	MIFARE_REFUSE_UNKNOWN,	/* only with '?' */
	MIFARE_REFUSE_ANY,
};

#define MIFARE_LEN_LONG		63
#define MIFARE_LEN_ANY		(~0ULL)

static inline u64 mifare_len_bit(size_t len)
{
	return BIT_ULL(len < MIFARE_LEN_LONG ? len : MIFARE_LEN_LONG);
}

/**
 * struct mifare_shape - the frames that can answer a request
 * @lengths: mifare_len_bit() of each length that the data may have
 * @value: the data, if @exact
 * @exact: the data is known beforehand; of a setup table, only the address
 * @text: the data is printable
 * @framing: an &enum mifare_framing
 * @refusals: an &enum mifare_refusals
 */
struct mifare_shape {
	u64 lengths;
	u8 value[4];
	bool exact;
	bool text;
	u8 framing;
	u8 refusals;
};

enum mifare_fit {
	MIFARE_FIT_NOT,
	MIFARE_FIT_DATA,
	MIFARE_FIT_REFUSAL,
};

enum mifare_fit mifare_reply_fit(const struct mifare_shape *shape, struct mifare_span *reply);
int mifare_reply_errno(enum mifare_op op, u8 letter);
s32 mifare_reply_value(const u8 *data);
u64 mifare_card_lengths(const struct mifare_profile *profile);
int mifare_reply_card(const struct mifare_profile *profile, const u8 *data, size_t len,
		      struct mifare_card *card);
void mifare_reply_text(const u8 *data, size_t len, char *text, size_t size);

#endif
