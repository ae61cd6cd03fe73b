/* SPDX-License-Identifier: GPL-2.0-only */
/* Keeps one card selected and logged in to, through refusals and faults. */
#ifndef MIFARE_SESSION_H
#define MIFARE_SESSION_H

#include "call.h"

/**
 * struct mifare_card_op - a command to the card, from which a request can be made anew
 * @op: which
 * @block: the block concerned
 * @operand: a value, an amount or a copy's target
 * @data: what to write
 * @len: its length
 * @expected: the value that must come back, or NULL
 * @witnesses: as in &struct mifare_tries
 */
struct mifare_card_op {
	enum mifare_op op;
	unsigned int block;
	s32 operand;
	const u8 *data;
	size_t len;
	const s32 *expected;
	unsigned int witnesses;
};

int mifare_select_any(struct mifare_call *call);
int mifare_select(struct mifare_call *call, struct mifare_card *card, bool take_seen);
int mifare_reselect(struct mifare_call *call);
int mifare_login(struct mifare_call *call, unsigned int sector, const struct mifare_key *key);
int mifare_check_sector(struct mifare_call *call, unsigned int block);
int mifare_card_send(struct mifare_call *call, const struct mifare_card_op *op, int *err);
int mifare_card_ask(struct mifare_call *call, const struct mifare_card_op *op);

static inline struct mifare_session *mifare_session(struct mifare_call *call)
{
	return &call->reader->session;
}

/* Whether the session is logged in to a sector, as on a Classic or a Plus. */
static inline bool mifare_in_sector(struct mifare_call *call)
{
	u8 type = mifare_session(call)->key.type;

	return type != MIFARE_KEY_NONE && type != MIFARE_KEY_3DES;
}

static inline bool mifare_with_key_b(struct mifare_call *call)
{
	u8 type = mifare_session(call)->key.type;

	return type == MIFARE_KEY_B || type == MIFARE_KEY_AES_B;
}

#endif
