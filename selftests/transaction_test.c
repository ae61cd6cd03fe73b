// SPDX-License-Identifier: GPL-2.0-only
/* Many steps in one call. */
#include "lib/fixture.h"

#define STEPS	8

/* One step of each kind, each on a block of its own, in three sectors. */
static void plan(struct sim *sim, struct mifare_step steps[STEPS])
{
	sim_do(sim, "card 4k " UID "; put %d " UID "; poke " UID " 4 " PATTERN "; value " UID
	       " 6 60; value " UID " 9 90; value " UID " 10 100; value " UID " 128 7; value " UID
	       " 129 0; clear", STATION);
	steps[0] = block_step(MIFARE_STEP_LOGIN, KEY_DEFAULT, 4, NULL);
	steps[1] = block_step(MIFARE_STEP_READ, NULL, 4, NULL);
	steps[2] = block_step(MIFARE_STEP_WRITE, KEY_DEFAULT, 5, OTHER_PATTERN);
	steps[3] = value_step(MIFARE_STEP_VALUE_GET, KEY_DEFAULT, 6, 0);
	steps[4] = value_step(MIFARE_STEP_VALUE_SET, KEY_DEFAULT, 8, -80);
	steps[5] = value_step(MIFARE_STEP_INCREMENT, KEY_DEFAULT, 9, 9);
	steps[6] = value_step(MIFARE_STEP_DECREMENT, NULL, 10, 101);
	steps[7] = value_step(MIFARE_STEP_COPY, KEY_DEFAULT, 128, 129);
}

/* How many of the plan's first @count steps write to the card. */
static int writes_in(int count)
{
	return (count > 2) + (count > 4 ? count - 4 : 0);
}

FAMILY_FIXTURE(family);

TEST_F(family, runs_every_kind_of_step)
{
	struct mifare_step steps[STEPS];

	plan(&self->rig.sim, steps);
	ASSERT_EQ(0, transact(NODE, NULL, steps, STEPS, 0));
	EXPECT_EQ(STEPS, last.value);
	EXPECT_STREQ(UID, last.uid);
	EXPECT_EQ(MIFARE_DONE, last.result.outcome);
	for (int i = 0; i < STEPS; i++)
		EXPECT_EQ(MIFARE_DONE, steps[i].result.outcome);

	EXPECT_STREQ(PATTERN, hex_format(steps[1].block.data, steps[1].block.len, last.data));
	EXPECT_EQ(60, steps[3].value.value);
	EXPECT_EQ(99, steps[5].value.value);
	EXPECT_EQ(-1, steps[6].value.value);
	EXPECT_EQ(7, steps[7].value.value);
	EXPECT_STREQ(OTHER_PATTERN " -80 99 -1 7",
		     SIM("peek " UID " 5; value " UID " 8; value " UID " 9; value " UID " 10; "
			 "value " UID " 129"));

	/* One login for each sector, and one select unless the family wants more. */
	EXPECT_EQ(3, SIM_NUMBER("count " LOGINS));
	EXPECT_EQ(FAMILY_IS("iddc") ? 3 : 1,
		  SIM_NUMBER("count " SELECTS) + SIM_NUMBER("count prefix=6D"));
	EXPECT_EQ(-ENOTCONN, card_read(NODE, 128));
}

TEST_F(family, stops_at_the_step_that_fails)
{
	for (int failing = 0; failing < STEPS; failing++) {
		struct mifare_step steps[STEPS];
		long long before;

		plan(&self->rig.sim, steps);
		before = SIM_NUMBER("writes " UID);
		steps[failing].key = key_from(KEY_WRONG);
		for (int i = 0; i < STEPS; i++)
			steps[i].result.outcome = MIFARE_DONE;

		EXPECT_EQ(-EKEYREJECTED, transact(NODE, UID, steps, STEPS, 0));
		EXPECT_EQ(failing, last.value);
		EXPECT_EQ(writes_in(failing) ? MIFARE_UNKNOWN : MIFARE_NOT_DONE,
			  last.result.outcome);
		EXPECT_EQ(EKEYREJECTED, steps[failing].result.error);
		for (int i = 0; i < STEPS; i++)
			EXPECT_EQ(i < failing ? MIFARE_DONE : MIFARE_NOT_DONE,
				  steps[i].result.outcome);
		EXPECT_EQ(before + writes_in(failing), SIM_NUMBER("writes " UID));
	}
}

LONG_TEST_F(family, never_goes_on_with_a_swapped_card)
{
	struct mifare_step steps[STEPS];
	long long exchanges;

	plan(&self->rig.sim, steps);
	ASSERT_EQ(0, transact(NODE, NULL, steps, STEPS, 0));
	exchanges = SIM_NUMBER("count");
	SIM("card 4k " OTHER_UID "; value " OTHER_UID " 6 1; value " OTHER_UID " 9 1; value "
	    OTHER_UID " 10 1; value " OTHER_UID " 128 1; value " OTHER_UID " 129 1");

	for (int nth = 1; nth <= exchanges; nth++) {
		long long before;

		SIM("take %d", STATION);
		plan(&self->rig.sim, steps);
		before = SIM_NUMBER("writes " UID);
		SIM("fault pull before swap=" OTHER_UID " nth=%d", nth);
		EXPECT_EQ(-ENOMEDIUM, transact(NODE, UID, steps, STEPS, 0))
			TH_LOG("swapped at exchange %d", nth);
		EXPECT_NE(MIFARE_DONE, last.result.outcome);
		EXPECT_EQ(before + writes_in(last.value), SIM_NUMBER("writes " UID));
		EXPECT_EQ(0, SIM_NUMBER("writes " OTHER_UID));
	}
}

READER_FIXTURE(transaction, "acr120s");

TEST_F(transaction, a_debit_takes_five_exchanges)
{
	struct mifare_step steps[] = {
		value_step(MIFARE_STEP_VALUE_GET, KEY_DEFAULT, 4, 0),
		value_step(MIFARE_STEP_DECREMENT, KEY_DEFAULT, 4, 30),
		value_step(MIFARE_STEP_COPY, KEY_DEFAULT, 4, 5),
	};

	SIM("value " UID " 4 100");
	EXPECT_EQ(0, transact(NODE, NULL, steps, ARRAY_SIZE(steps), 0));
	EXPECT_STREQ("70 70 5", SIM("value " UID " 4; value " UID " 5; count"));
}

TEST_F(transaction, reads_a_1k_card_in_64_steps)
{
	struct mifare_step steps[MIFARE_STEPS_MAX];

	SIM("poke " UID " 62 " PATTERN);
	for (int i = 0; i < MIFARE_STEPS_MAX; i++)
		steps[i] = block_step(MIFARE_STEP_READ, KEY_DEFAULT, i, NULL);
	EXPECT_EQ(0, transact(NODE, NULL, steps, MIFARE_STEPS_MAX, 0));
	EXPECT_STREQ(PATTERN, hex_format(steps[62].block.data, steps[62].block.len, last.data));
	EXPECT_EQ(1 + 16 + 64, SIM_NUMBER("count"));
}

TEST_F(transaction, logs_in_again_for_another_key)
{
	struct mifare_step steps[] = {
		block_step(MIFARE_STEP_READ, KEY_A, 4, NULL),
		block_step(MIFARE_STEP_WRITE, KEY_B, 4, PATTERN),
		block_step(MIFARE_STEP_WRITE, KEY_B, 5, PATTERN),
	};

	SIM("poke " UID " 7 " TRAILER(TICKETING));
	EXPECT_EQ(0, transact(NODE, NULL, steps, ARRAY_SIZE(steps), 0));
	EXPECT_EQ(2, SIM_NUMBER("count " LOGINS));
}

TEST_F(transaction, checks_every_step_before_running_any)
{
	for (int flaw = 0; flaw < 7; flaw++) {
		struct mifare_step steps[STEPS];

		plan(&self->rig.sim, steps);
		if (flaw == 0)
			steps[7].op = 0;
		else if (flaw == 1)
			steps[7].op = MIFARE_STEP_COPY + 1;
		else if (flaw == 2)
			steps[7].flags = 2;
		else if (flaw == 3)
			steps[7].key.reserved[0] = 1;
		else if (flaw == 4)
			steps[7].value.target = 4;
		else if (flaw == 5)
			steps[7].block.reserved[1] = 1;
		else
			steps[7] = block_step(MIFARE_STEP_WRITE, KEY_DEFAULT, 7, BLANK_TRAILER);
		EXPECT_EQ(flaw == 6 ? -EROFS : -EINVAL, transact(NODE, NULL, steps, STEPS, 0))
			TH_LOG("flaw %d", flaw);
		EXPECT_EQ(0, SIM_NUMBER("count"));
	}
}

TEST_F(transaction, passes_over_optional_steps_only_while_the_card_stays)
{
	struct mifare_step steps[] = {
		block_step(MIFARE_STEP_READ, KEY_WRONG, 4, NULL),
		value_step(MIFARE_STEP_VALUE_GET, KEY_DEFAULT, 4, 0),
		block_step(MIFARE_STEP_READ, KEY_DEFAULT, 8, NULL),
	};
	struct mifare_step again[ARRAY_SIZE(steps)];

	steps[0].flags = MIFARE_STEP_OPTIONAL;
	steps[1].flags = MIFARE_STEP_OPTIONAL;
	memcpy(again, steps, sizeof(again));
	EXPECT_EQ(0, transact(NODE, NULL, steps, ARRAY_SIZE(steps), 0));
	EXPECT_EQ(EKEYREJECTED, steps[0].result.error);
	EXPECT_EQ(ENODATA, steps[1].result.error);
	EXPECT_EQ(MIFARE_DONE, steps[2].result.outcome);

	SIM("fault pull before " LOGINS);
	EXPECT_EQ(-ENOMEDIUM, transact(NODE, NULL, again, ARRAY_SIZE(again), 0));
	EXPECT_EQ(0, last.value);
}

TEST_F(transaction, may_keep_and_continue_a_session)
{
	struct mifare_step first = block_step(MIFARE_STEP_READ, KEY_DEFAULT, 4, NULL);
	struct mifare_step second = block_step(MIFARE_STEP_WRITE, NULL, 5, PATTERN);

	EXPECT_EQ(-ENOTCONN, transact(NODE, NULL, &second, 1, MIFARE_TRANSACT_CONTINUE));
	EXPECT_EQ(0, transact(NODE, NULL, &first, 1, MIFARE_TRANSACT_KEEP));
	EXPECT_EQ(0, card_read(NODE, 6));
	EXPECT_EQ(-EBUSY, card_select(node_reopen(NODE, O_RDONLY | O_NONBLOCK), NULL));
	EXPECT_EQ(0, transact(NODE, NULL, &second, 1, MIFARE_TRANSACT_CONTINUE));
	EXPECT_STREQ(PATTERN " 5", SIM("peek " UID " 5; count"));
	EXPECT_EQ(-ENOTCONN, card_read(NODE, 6));

	EXPECT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	EXPECT_EQ(-ENOMEDIUM, transact(NODE, OTHER_UID, &second, 1, MIFARE_TRANSACT_CONTINUE));
	EXPECT_EQ(1, SIM_NUMBER("writes " UID));
}

TEST_HARNESS_MAIN
