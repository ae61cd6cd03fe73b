// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>

#include "lib/hex.h"
#include "mifarectl/card.h"
#include "mifarectl/signals.h"

struct purse_op {
	enum mifare_purse_op op;
	const char *doing;
	int least;	/* of N */
};

static void check_purse_block(const char *what, unsigned int block)
{
	if (!block || block == cardfile_trailer_block(cardfile_sector_of(block)))
		usage_error("%s cannot be block %u, which is no data block", what, block);
}

static void parse_purse(const struct call *call, struct mifare_purse *purse)
{
	const struct purse_op *op = call->verb->data;

	purse->op = op->op;
	purse->block = parse_number("BLOCK", call->args[0], 0, CLASSIC_BLOCKS - 1);
	check_purse_block("the purse", purse->block);
	purse->backup = option_number(call, "backup", 0, CLASSIC_BLOCKS - 1, purse->block + 1);
	check_purse_block("its --backup", purse->backup);
	if (purse->backup == purse->block ||
	    cardfile_sector_of(purse->backup) != cardfile_sector_of(purse->block))
		usage_error("--backup must be another block of the same sector");
	if (call->args[1])
		purse->amount = (int32_t)parse_number("N", call->args[1], op->least, INT32_MAX);

	if (option_given(call, "settle")) {
		if (!option_given(call, "uid"))
			usage_error("--settle needs the card's --uid");
		purse->flags = MIFARE_PURSE_SETTLE;
		purse->before = (int32_t)option_number(call, "settle", INT32_MIN, INT32_MAX, 0);
	}
}

/*
 * Goes through the keys, and stays with the card that refused the first. Sets @half_made if an
 * init may have written a block, which no later failure undoes.
 */
static void try_keys(struct card *card, const struct mifare_purse *request,
		     struct mifare_purse *answer, bool *half_made)
{
	struct mifare_result verdict = {};
	struct mifare_key key;
	bool other_key;

	*answer = *request;
	for (size_t i = 0; card_key(card, i, &key); i++) {
		*answer = *request;
		answer->card = card->id;
		answer->key = key;
		reader_call(&card->reader, MIFARE_IOC_PURSE, answer);
		explicit_bzero(&answer->key, sizeof(answer->key));
		if (answer->card.uid_len)
			card->id = answer->card;
		other_key = card_wants_other_key(&answer->result, &verdict);
		if (request->op == MIFARE_PURSE_INIT && answer->result.outcome == MIFARE_UNKNOWN)
			*half_made = true;
		/* Settling stays unknown until a key gets in. It is safe to repeat, as init is. */
		if ((request->flags & MIFARE_PURSE_SETTLE || *half_made) &&
		    card_key_failed(&answer->result))
			other_key = true;
		if (!other_key || stop_requested())
			break;
	}
	explicit_bzero(&key, sizeof(key));
	answer->result = verdict;
	if (*half_made && verdict.error)
		answer->result.outcome = MIFARE_UNKNOWN;
}

static bool can_settle(const struct mifare_purse *answer)
{
	return answer->result.outcome == MIFARE_UNKNOWN &&
	       answer->result.error != ENOTRECOVERABLE &&
	       (answer->op == MIFARE_PURSE_DEBIT || answer->op == MIFARE_PURSE_CREDIT);
}

/* Tries until --wait runs out, and turns to settling as soon as an outcome is unknown. */
static void run_until_settled(struct card *card, struct mifare_purse request,
			      struct mifare_purse *answer)
{
	bool half_made = false;

	do {
		try_keys(card, &request, answer, &half_made);
		if (can_settle(answer)) {
			request.flags = MIFARE_PURSE_SETTLE;
			request.before = answer->before;
		}
	} while ((answer->result.error == ENOMEDIUM || can_settle(answer)) && card_wait(card));
}

static int report_unknown(const struct card *card, const struct mifare_purse *purse)
{
	char uid[HEX_SIZE(MIFARE_UID_MAX)];

	hex_format(card->id.uid, card->id.uid_len, uid);
	emit(json_pack("{ss ss si}", "outcome", "unknown", "uid", uid, "before", purse->before),
	     "%s %d", uid, purse->before);
	return fail(STATUS_UNKNOWN,
		    "%s: outcome unknown: %s; at the next tap, repeat this with --uid %s --settle %d",
		    card->reader.name, result_cause(&purse->result), uid, purse->before);
}

static json_t *report_notes(uint32_t notes)
{
	static const struct {
		uint32_t bit;
		const char *name, *text;
	} known[] = {
		{ MIFARE_PURSE_ALREADY_DONE, "already-done",
		  "the earlier try had worked, so nothing more was changed" },
		{ MIFARE_PURSE_REPAIRED, "repaired", "a torn block was rebuilt from its twin" },
		{ MIFARE_PURSE_BACKUP_STALE, "backup-stale",
		  "the backup may not be up to date; the next debit or credit renews it" },
		{ MIFARE_PURSE_DAMAGED, "damaged",
		  "one of the two blocks is torn, and was not repaired" },
	};
	json_t *names = must(json_array());

	for (size_t i = 0; i < ARRAY_SIZE(known); i++) {
		if (notes & known[i].bit) {
			note("%s", known[i].text);
			json_array_append_new(names, json_string(known[i].name));
		}
	}
	return names;
}

static int run_purse(const struct call *call)
{
	const struct purse_op *op = call->verb->data;
	struct mifare_purse request = {}, purse;
	struct card *card;
	json_t *result;

	parse_purse(call, &request);
	card = card_open(call, op->op == MIFARE_PURSE_BALANCE ? READER_READ : READER_WRITE);
	if (op->op != MIFARE_PURSE_BALANCE)
		output_keep_status();
	/* Whoever presses Ctrl-C must still learn what became of the money. */
	catch_stop_signals();
	run_until_settled(card, request, &purse);

	if (can_settle(&purse))
		return report_unknown(card, &purse);
	if (op->op == MIFARE_PURSE_INIT && purse.result.outcome == MIFARE_UNKNOWN)
		return fail(STATUS_UNKNOWN,
			    "%s: outcome unknown: %s; the purse may be half made, so run 'purse init' again on this card",
			    card->reader.name, result_cause(&purse.result));
	if (purse.result.error == EDQUOT)
		return fail(STATUS_LOW_BALANCE, "%s: the balance is too low: %d, for a debit of %d",
			    card->reader.name, purse.before, request.amount);
	if (purse.result.error)
		return reader_fail(&card->reader, &purse.result, "%s the purse in block %u",
				   op->doing, request.block);

	result = must(json_pack("{ss so si}", "outcome", "done",
				"uid", json_hex(card->id.uid, card->id.uid_len),
				"balance", purse.balance));
	if (op->op == MIFARE_PURSE_DEBIT || op->op == MIFARE_PURSE_CREDIT)
		json_object_set_new(result, "before", json_integer(purse.before));
	json_object_set_new(result, "notes", report_notes(purse.notes));
	emit_member(result, "balance");
	return STATUS_DONE;
}

static const struct verb_option change_options[] = {
	{ .name = "settle", .value = "BEFORE",
	  .help = "finish a try whose outcome was unknown; needs --uid" },
	{}
};

static const char change_details[] =
	"It happens exactly once, and prints the new balance. If the card leaves at the\n"
	"wrong moment, it prints the UID and the balance before, and exits with status 5.\n"
	"Repeat the command with --uid UID --settle BEFORE at the next tap. With --wait,\n"
	"it waits for that tap and settles by itself.\n"
	"\n"
	"It overwrites the backup block, even without 'purse init' and even if declined.";

const struct verb purse_verb = {
	.name = "purse",
	.summary = "keep a balance in a value block and its backup",
	.takes = TAKES_CARD,
	.options = (const struct verb_option[]){
		{ .name = "backup", .value = "BLOCK",
		  .help = "another block of the sector (default: the next)" },
		WAIT_OPTION,
		{}
	},
	.subverbs = (const struct verb[]){
		{ .name = "init", .arguments = "BLOCK N", .summary = "make a purse that holds N",
		  .details = "If it exits with status 5, the purse may be half made: run it again.",
		  .data = &(const struct purse_op){ MIFARE_PURSE_INIT, "make", 0 },
		  .run = run_purse },
		{ .name = "balance", .arguments = "BLOCK", .summary = "print the balance",
		  .data = &(const struct purse_op){ MIFARE_PURSE_BALANCE, "read", 0 },
		  .run = run_purse },
		{ .name = "debit", .arguments = "BLOCK N",
		  .summary = "take N, if the balance covers it",
		  .details = change_details, .options = change_options,
		  .data = &(const struct purse_op){ MIFARE_PURSE_DEBIT, "debit", 1 },
		  .run = run_purse },
		{ .name = "credit", .arguments = "BLOCK N", .summary = "add N",
		  .details = change_details, .options = change_options,
		  .data = &(const struct purse_op){ MIFARE_PURSE_CREDIT, "credit", 1 },
		  .run = run_purse },
		{}
	},
};
