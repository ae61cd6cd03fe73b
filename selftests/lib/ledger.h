/* SPDX-License-Identifier: GPL-2.0-only */
/* What a purse should hold, kept apart from the driver, and checked against the simulated card. */
#ifndef SELFTESTS_LEDGER_H
#define SELFTESTS_LEDGER_H

#include "rig.h"

#define PURSE_BLOCK	4
#define PURSE_BACKUP	5

/* The usual ticketing layout: key A may only read, decrement and copy. */
#define FIELD_KEY	"a:A0A1A2A3A4A5"
#define MASTER_KEY	"b:B0B1B2B3B4B5"

enum verdict { TRUTHFUL, WRONG_BALANCE, WRONG_REPORT, MISROUTED, VERDICTS };

struct account {
	char uid[HEX_SIZE(10)];
	int32_t balance;
	bool present;		/* whether the card lay on a reader at the last audit */
	char complaint[256];	/* of the last audit */
};

/* Makes a card with a purse in the ticketing layout, off any reader. */
void account_open(struct account *account, struct sim *sim, const char *uid, int32_t balance);

/*
 * Compares a purse call's report with the card's memory and the ledger. The ledger moves on with a
 * change reported as done; after an unknown one it stays, until the settling call is audited.
 */
enum verdict account_audit(struct account *account, struct sim *sim,
			   const struct mifare_purse *report);

/* The call that settles @unknown at the next tap. */
struct mifare_purse purse_settlement(const struct mifare_purse *unknown, const char *key);

/* Dies if the reader does not come back. */
void wait_online(int node);

#endif
