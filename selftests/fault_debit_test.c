// SPDX-License-Identifier: GPL-2.0-only
/* Every single fault at every step of a debit, on every family: the report matches the card. */
#include <errno.h>

#include "lib/fixture.h"
#include "lib/ledger.h"

#define OTHER_UID	"0BADCAFE"
#define TALKER		0x30
#define BALANCE		1000
#define AMOUNT		150
#define LONG_ENOUGH	3600
/* Longer than any reply can be owed, so that each case starts from a calm bus. */
#define CALM_MS		1500

/* The card stays, so the job has to be finished. */
static const char *const line_faults[] = {
	"lose-request", "cut", "wedge", "lose-reply", "late 60", "late 990", "stall 300",
	"duplicate", "duplicate 8", "hole 90", "hole 120", "bad-bcc", "bad-etx", "truncate",
	"flip 24", "flip 16", "framing", "break", "echo", "stray-before 02", "stray-after 02",
	"banner", "reboot before", "reboot after", "silent 20", "babble 150", "unasked",
};

static const char *const pull_steps[] = { "before", "old", "corrupt", "unacked", "new", "after" };

struct trial {
	struct rig *rig;
	struct account account;
	struct mifare_purse purse;
	enum mifare_purse_op op;
	const char *key;
	char name[80];
};

static void audit(struct trial *trial)
{
	if (account_audit(&trial->account, &trial->rig->sim, &trial->purse) == TRUTHFUL)
		return;
	sim_show_history(&trial->rig->sim);
	die("%s: %s", trial->name, trial->account.complaint);
}

static void require(struct trial *trial, bool condition, const char *otherwise)
{
	if (condition)
		return;
	sim_show_history(&trial->rig->sim);
	die("%s: %s; %s", trial->name, otherwise, trial->account.complaint);
}

static void run(struct trial *trial, struct mifare_purse request)
{
	trial->purse = request;
	call(trial->rig->node, MIFARE_IOC_PURSE, &trial->purse);
	audit(trial);
}

static void run_with_fault(struct trial *trial, const char *fault, int step)
{
	struct sim *sim = &trial->rig->sim;

	snprintf(trial->name, sizeof(trial->name), "%s at step %d", fault, step);
	sleep_ms(CALM_MS);
	wait_online(trial->rig->node);
	account_open(&trial->account, sim, UID, BALANCE);
	sim_do(sim, "take %u; put %u " UID "; clear; fault %s nth=%d", STATION, STATION, fault,
	       step);
	run(trial, purse_request(trial->op, trial->key, PURSE_BLOCK, AMOUNT));
	require(trial, !sim_number(sim, "armed"), "the fault never struck");
}

/* Returns how many steps the operation has when nothing goes wrong. */
static int prepare(struct trial *trial, struct rig *rig, enum mifare_purse_op op, const char *key)
{
	*trial = (struct trial){ .rig = rig, .op = op, .key = key, .name = "no fault" };
	account_open(&trial->account, &rig->sim, UID, BALANCE);
	sim_do(&rig->sim, "clear");
	run(trial, purse_request(op, key, PURSE_BLOCK, AMOUNT));
	require(trial, trial->purse.result.outcome == MIFARE_DONE, "not done");
	return (int)sim_number(&rig->sim, "count");
}

static void survive(struct trial *trial, const char *fault, int steps)
{
	for (int step = 1; step <= steps; step++) {
		run_with_fault(trial, fault, step);
		require(trial, trial->purse.result.outcome == MIFARE_DONE, "not finished");
		require(trial, !(trial->purse.notes & MIFARE_PURSE_BACKUP_STALE), "backup left");
	}
}

/* The card is tapped again, and the customer has paid exactly once afterwards. */
static void tap_again(struct trial *trial)
{
	const struct mifare_purse first = trial->purse;
	bool unknown = first.result.outcome == MIFARE_UNKNOWN;
	const char *keys[] = { trial->key, MASTER_KEY };

	sim_do(&trial->rig->sim, "take %u; put %u " UID, STATION, STATION);
	for (size_t i = 0; i < 2 && trial->purse.result.outcome != MIFARE_DONE; i++) {
		run(trial, unknown ? purse_settlement(&first, keys[i]) :
				     purse_request(trial->op, keys[i], PURSE_BLOCK, AMOUNT));
		require(trial, !trial->purse.result.error || trial->purse.result.error == EUCLEAN,
			"the next tap failed");
	}
	require(trial, trial->purse.result.outcome == MIFARE_DONE, "never finished");
}

static void pull_at_every_step(struct trial *trial, const char *then, int steps)
{
	for (size_t i = 0; i < ARRAY_SIZE(pull_steps); i++) {
		for (int step = 1; step <= steps; step++) {
			char fault[48];

			snprintf(fault, sizeof(fault), "pull %s %s", pull_steps[i], then);
			run_with_fault(trial, fault, step);
			require(trial, trial->purse.result.outcome != MIFARE_UNKNOWN ||
				!trial->account.present, "unknown, though the card is there");
			tap_again(trial);
		}
	}
}

FAMILY_FIXTURE(debit);

TEST_F_TIMEOUT(debit, is_finished_after_any_fault_of_the_line, LONG_ENOUGH)
{
	struct trial trial;
	int steps = prepare(&trial, &self->rig, MIFARE_PURSE_DEBIT, FIELD_KEY);

	/* Its copy cannot mend a tear, so an Elatec reads both blocks instead of copying first. */
	ASSERT_EQ(FAMILY_IS("elatec-multi-iso") ? 6 : 5, steps);
	SIM("add %u iddc; put %u " OTHER_UID, TALKER, TALKER);
	for (size_t i = 0; i < ARRAY_SIZE(line_faults); i++)
		survive(&trial, line_faults[i], steps);
}

TEST_F_TIMEOUT(debit, is_settled_after_the_card_is_pulled, LONG_ENOUGH)
{
	struct trial trial;

	pull_at_every_step(&trial, "", prepare(&trial, &self->rig, MIFARE_PURSE_DEBIT, FIELD_KEY));
}

TEST_F_TIMEOUT(debit, is_known_when_the_card_only_falters, LONG_ENOUGH)
{
	struct trial trial;
	int steps = prepare(&trial, &self->rig, MIFARE_PURSE_DEBIT, FIELD_KEY);

	pull_at_every_step(&trial, "back=0", steps);
}

TEST_F_TIMEOUT(debit, never_touches_a_card_that_takes_its_place, LONG_ENOUGH)
{
	struct account other;
	struct trial trial;
	int steps = prepare(&trial, &self->rig, MIFARE_PURSE_DEBIT, FIELD_KEY);

	/* With the same balance and keys, only its UID tells it apart. */
	account_open(&other, &self->rig.sim, OTHER_UID, BALANCE);
	for (size_t i = 0; i < ARRAY_SIZE(pull_steps); i++) {
		char fault[48];

		snprintf(fault, sizeof(fault), "pull %s swap=" OTHER_UID, pull_steps[i]);
		/* Before the select, the other card would rightly be the customer's. */
		for (int step = 2; step <= steps; step++) {
			run_with_fault(&trial, fault, step);
			require(&trial, !SIM_NUMBER("writes " OTHER_UID), "wrote the other card");
		}
	}
	EXPECT_EQ(BALANCE, SIM_NUMBER("value " OTHER_UID " %d", PURSE_BLOCK));
}

TEST_F_TIMEOUT(debit, has_a_twin_in_credit, LONG_ENOUGH)
{
	struct trial trial;
	int steps = prepare(&trial, &self->rig, MIFARE_PURSE_CREDIT, MASTER_KEY);

	survive(&trial, "lose-request", steps);
	survive(&trial, "lose-reply", steps);
	for (size_t i = 0; i < ARRAY_SIZE(pull_steps); i++) {
		char fault[48];

		snprintf(fault, sizeof(fault), "pull %s prefix=2B", pull_steps[i]);
		run_with_fault(&trial, fault, 1);
		tap_again(&trial);
	}
	EXPECT_EQ(BALANCE + AMOUNT, SIM_NUMBER("value " UID " %d", PURSE_BLOCK));
}

TEST_F(debit, plain_decrement_is_never_sent_twice)
{
	SIM("value " UID " 4 100");
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));

	SIM("fault lose-reply prefix=2D");
	EXPECT_EQ(0, value_sub(NODE, 4, 30));
	EXPECT_EQ(MIFARE_DONE, last.result.outcome);
	EXPECT_EQ(70, last.value);

	SIM("fault lose-request prefix=2D");
	EXPECT_NE(0, value_sub(NODE, 4, 30));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);

	EXPECT_EQ(70, SIM_NUMBER("value " UID " 4"));
	EXPECT_EQ(2, SIM_NUMBER("count prefix=2D"));
}

TEST_HARNESS_MAIN
