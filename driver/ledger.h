/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Who else could have sent this frame? A reply names no sender, so the ledger
 * keeps the replies that are still owed, and those that could come twice.
 */
#ifndef MIFARE_LEDGER_H
#define MIFARE_LEDGER_H

#include <linux/ktime.h>

#include "command.h"

/* How late a reply, or its duplicate, may be. */
#define MIFARE_LATE_MS		1000

#define MIFARE_DEBTS		64
#define MIFARE_RECENTS		64

struct mifare_debt {
	ktime_t until;
	struct mifare_shape shape;
	u8 station;
	bool fence;
};

/* Frames and requests are kept as keyed hashes, since they may hold keys. */
struct mifare_recent {
	ktime_t until;
	u32 frame;
	u32 request;
	u8 station;
	bool uid;
};

/**
 * struct mifare_ledger - all zeros is the empty state
 * @debts: replies that missed their deadline
 * @debts_until: when the last of them lapses
 * @overflow_until: until then, some debts have found no room
 * @recents: the replies of the last second; UIDs are the last to make room
 * @wary_until: until then, the line is known to duplicate frames
 */
struct mifare_ledger {
	struct mifare_debt debts[MIFARE_DEBTS];
	ktime_t debts_until;
	ktime_t overflow_until;
	struct mifare_recent recents[MIFARE_RECENTS];
	ktime_t wary_until;
};

enum mifare_repeat {
	MIFARE_REPEAT_NONE,
	MIFARE_REPEAT_OWN,	/* this reader has just given it to the same request */
	MIFARE_REPEAT_OTHER,	/* or only to other requests */
	MIFARE_REPEAT_FOREIGN,	/* only other readers have; or once it was a UID, once not */
};

void mifare_ledger_init(void);
u32 mifare_digest(const u8 *data, size_t len);

void mifare_ledger_owe(struct mifare_ledger *ledger, u8 station, const struct mifare_request *req,
		       ktime_t deadline);
void mifare_ledger_settle(struct mifare_ledger *ledger, u8 station);
unsigned int mifare_ledger_debtors(const struct mifare_ledger *ledger,
				   const struct mifare_span *frame, u8 fenced, ktime_t now);
ktime_t mifare_ledger_clear_at(const struct mifare_ledger *ledger, u8 station);

enum mifare_repeat mifare_ledger_repeat(const struct mifare_ledger *ledger,
					const struct mifare_recent *reply, ktime_t now);
void mifare_ledger_remember(struct mifare_ledger *ledger, const struct mifare_recent *reply,
			    ktime_t now);

#endif
