// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "ledger.h"
#include "lib/number.h"

#define TORN INT64_MIN

void account_open(struct account *account, struct sim *sim, const char *uid, int32_t balance)
{
	struct account fresh = { .balance = balance };

	snprintf(fresh.uid, sizeof(fresh.uid), "%s", uid);
	*account = fresh;
	sim_do(sim, "card 1k %s; poke %s 7 A0A1A2A3A4A508778FFFB0B1B2B3B4B5", uid, uid);
	sim_do(sim, "value %s %d %d; value %s %d %d", uid, PURSE_BLOCK, balance, uid, PURSE_BACKUP,
	       balance);
}

static int64_t block_value(const char *text)
{
	long long value;

	return number_parse(text, INT32_MIN, INT32_MAX, &value) ? TORN : value;
}

static int64_t balance_after(const struct mifare_purse *report, int64_t old)
{
	if (report->op == MIFARE_PURSE_DEBIT)
		return old - report->amount;
	return report->op == MIFARE_PURSE_CREDIT ? old + report->amount : old;
}

static enum verdict judge(const struct account *account, const struct mifare_purse *report,
			  int64_t value, int64_t backup)
{
	bool changes = report->op != MIFARE_PURSE_BALANCE;
	bool settles = report->flags & MIFARE_PURSE_SETTLE;
	int64_t held = value != TORN ? value : backup;
	int64_t old = account->balance;
	int64_t new = balance_after(report, old);
	int error = report->result.error;

	if (report->card.uid_len && strcmp(card_uid(&report->card), account->uid) != 0)
		return MISROUTED;
	if (held != old && held != new)
		return WRONG_BALANCE;
	switch (report->result.outcome) {
	case MIFARE_DONE:
		if (error || held != new || report->balance != new || !report->card.uid_len)
			return WRONG_REPORT;
		if (changes && !(report->notes & MIFARE_PURSE_BACKUP_STALE) && backup != value)
			return WRONG_REPORT;
		return changes && report->before != old ? WRONG_REPORT : TRUTHFUL;
	case MIFARE_NOT_DONE:
		if (!error || (error == EDQUOT && new >= 0))
			return WRONG_REPORT;
		/* A settling call that fails has done nothing itself, whatever the first did. */
		return held == old || settles ? TRUTHFUL : WRONG_REPORT;
	default:
		return error && changes && report->card.uid_len && report->before == old ?
		       TRUTHFUL : WRONG_REPORT;
	}
}

enum verdict account_audit(struct account *account, struct sim *sim,
			   const struct mifare_purse *report)
{
	static const char *const verdicts[] = {
		"truthful", "wrong balance", "wrong report", "misrouted"
	};
	static const char *const operations[] = { "?", "init", "balance", "debit", "credit" };
	static const char *const outcomes[] = { "not done", "done", "unknown", "?" };
	const char *uid = account->uid;
	char value[16], backup[16], where[16];
	enum verdict verdict;

	if (sscanf(sim_do(sim, "value %s %d; value %s %d; where %s", uid, PURSE_BLOCK, uid,
			  PURSE_BACKUP, uid), "%15s %15s %15s", value, backup, where) != 3)
		die("cannot look at card %s", uid);
	account->present = strcmp(where, "none") != 0;
	verdict = judge(account, report, block_value(value), block_value(backup));
	snprintf(account->complaint, sizeof(account->complaint),
		 "%s: %s %d (flags %x) on %s holding %d: %s, errno %d, card '%s', before %d, balance %d, notes %x; the blocks hold %s and %s",
		 verdicts[verdict], operations[report->op], report->amount, report->flags, uid,
		 account->balance, outcomes[report->result.outcome & 3], report->result.error,
		 card_uid(&report->card), report->before, report->balance, report->notes, value,
		 backup);
	if (report->result.outcome == MIFARE_DONE)
		account->balance = (int32_t)balance_after(report, account->balance);
	return verdict;
}

struct mifare_purse purse_settlement(const struct mifare_purse *unknown, const char *key)
{
	struct mifare_purse request = purse_request(unknown->op, key, unknown->block,
						    unknown->amount);

	request.card = unknown->card;
	request.before = unknown->before;
	request.flags = MIFARE_PURSE_SETTLE;
	return request;
}

void wait_online(int node)
{
	if (!EVENTUALLY(reader_info(node).state == MIFARE_STATE_ONLINE))
		die("the reader stays offline");
}
