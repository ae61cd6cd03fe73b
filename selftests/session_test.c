// SPDX-License-Identifier: GPL-2.0-only
/* Card sessions: who holds the reader, who waits, and for how long. */
#include <signal.h>

#include "lib/fixture.h"
#include "lib/requests.h"

#define WAITERS_MAX	64

READER_FIXTURE(session, "elatec-multi-iso");

TEST_F(session, is_needed_for_card_calls)
{
	for (const struct request *request = requests; request->name; request++) {
		union argument argument = request_example(request);

		if (request->needs & NEEDS_SESSION && request->number != MIFARE_IOC_HALT)
			EXPECT_EQ(-ENOTCONN, call(NODE, request->number, &argument))
				TH_LOG("%s", request->name);
	}
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

TEST_F(session, belongs_to_the_open_file)
{
	int other = node_reopen(NODE, O_RDWR | O_NONBLOCK);
	struct mifare_purse purse = purse_request(MIFARE_PURSE_BALANCE, KEY_DEFAULT, 4, 0);

	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	SIM("clear");
	EXPECT_EQ(-EBUSY, card_select(other, NULL));
	EXPECT_EQ(-EBUSY, call(other, MIFARE_IOC_PURSE, &purse));
	EXPECT_EQ(-EBUSY, reader_tags(other));
	EXPECT_EQ(-EBUSY, call_control(other, MIFARE_IOC_RESET, 0));
	EXPECT_EQ(-ENOTCONN, card_read(other, 4));
	card_release(other);
	EXPECT_EQ(0, SIM_NUMBER("count"));

	EXPECT_EQ(0, card_read(dup(NODE), 4));
	EXPECT_EQ(0, child_wait(IN_CHILD(card_read(NODE, 4))));
}

TEST_F(session, lets_others_use_pins_and_registers)
{
	int other = node_reopen(NODE, O_RDWR | O_NONBLOCK);

	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	EXPECT_EQ(0, reader_reg_get(other, 0x80));
	EXPECT_EQ(0, reader_set_outputs(other, MIFARE_PIN_USER, MIFARE_PIN_USER));
	EXPECT_EQ(0, reader_get_inputs(other, MIFARE_PIN_USER));
	EXPECT_EQ(0, card_read(NODE, 4));
	EXPECT_EQ(1, SIM_NUMBER("count " LOGINS));
}

TEST_F(session, ends_and_takes_its_login_along)
{
	int other = node_reopen(NODE, O_RDWR | O_NONBLOCK);

	for (int way = 0; way < 4; way++) {
		int owner = node_reopen(NODE, O_RDWR);

		ASSERT_EQ(0, card_open(owner, 4, KEY_DEFAULT));
		if (way == 0) {
			EXPECT_EQ(0, card_release(owner));
		} else if (way == 1) {
			EXPECT_EQ(0, reader_tags(owner));
		} else if (way == 2) {
			EXPECT_EQ(-ENOMEDIUM, card_select(owner, OTHER_UID));
		} else {
			close(owner);
			owner = other;
		}
		EXPECT_EQ(-ENOTCONN, card_read(owner, 4));
		EXPECT_EQ(0, card_select_flags(other, NULL, MIFARE_SELECT_SEEN));
		EXPECT_EQ(-EACCES, card_read(other, 4))
			TH_LOG("way %d", way);
		EXPECT_EQ(0, card_release(other));
	}
}

TEST_F(session, makes_others_wait_for_the_release)
{
	pid_t waiter;

	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	waiter = IN_CHILD(card_select(node_reopen(NODE, O_RDONLY), NULL));
	/* Three leases long, but never idle for one. */
	for (int i = 0; i < 6; i++) {
		sleep_ms(param_get("lease_ms") / 2);
		ASSERT_EQ(0, card_read(NODE, 4));
	}
	EXPECT_TRUE(child_running(waiter));
	EXPECT_EQ(0, card_release(NODE));
	sleep_ms(200);
	EXPECT_FALSE(child_running(waiter));
	EXPECT_EQ(0, child_wait(waiter));
}

TEST_F(session, outlives_its_lease_if_nobody_waits)
{
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	sleep_ms(3 * param_get("lease_ms"));
	EXPECT_EQ(0, card_read(NODE, 4));
}

TEST_F(session, is_lost_after_its_lease)
{
	int other = node_reopen(NODE, O_RDWR);
	int64_t start;

	param_set("lease_ms", 500);
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	start = clock_ms();
	SIM("take %d; put %d " OTHER_UID, STATION, STATION);
	ASSERT_EQ(0, card_open(other, 4, KEY_DEFAULT));
	EXPECT_LE(490, clock_ms() - start);
	EXPECT_GE(700, clock_ms() - start);

	EXPECT_EQ(-ESTALE, card_write(NODE, 4, PATTERN));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
	EXPECT_EQ(0, card_release(other));
	EXPECT_EQ(-ESTALE, card_read(NODE, 4));
	EXPECT_EQ(0, SIM_NUMBER("writes " OTHER_UID));
	EXPECT_EQ(0, card_select(NODE, NULL));
}

TEST_F(session, yields_to_a_non_blocking_file_after_its_lease)
{
	int other = node_reopen(NODE, O_RDWR | O_NONBLOCK);

	ASSERT_EQ(0, card_select(NODE, NULL));
	sleep_ms(param_get("lease_ms") - 100);
	EXPECT_EQ(-EBUSY, card_select(other, NULL));
	sleep_ms(200);
	EXPECT_EQ(0, card_select(other, NULL));
	EXPECT_EQ(-ESTALE, card_login(NODE, 1, KEY_DEFAULT));
}

/* Leaves its number in block 4 if the one before it has done so. */
static int take_turn(int node, int turn)
{
	int error = card_open(node, 4, KEY_DEFAULT);

	if (!error)
		error = value_add(node, 4, 1);
	return error ? error : last.value == turn + 1 ? 0 : -EDOM;
}

TEST_F(session, has_a_bounded_queue_that_keeps_its_order)
{
	pid_t waiters[WAITERS_MAX];
	int64_t start;

	param_set("lease_ms", 20000);
	SIM("value " UID " 4 0");
	ASSERT_EQ(0, card_select(NODE, NULL));
	for (int i = 0; i < WAITERS_MAX; i++) {
		waiters[i] = IN_CHILD(take_turn(node_reopen(NODE, O_RDWR), i));
		ASSERT_TRUE(EVENTUALLY(child_in_ioctl(waiters[i])));
	}

	start = clock_ms();
	EXPECT_EQ(-EAGAIN, card_select(node_reopen(NODE, O_RDWR), NULL));
	EXPECT_GT(10, clock_ms() - start);
	/* The owner does not queue behind those who wait for it. */
	EXPECT_EQ(0, card_login(NODE, 1, KEY_DEFAULT));

	EXPECT_EQ(0, card_release(NODE));
	for (int i = 0; i < WAITERS_MAX; i++)
		EXPECT_EQ(0, child_wait(waiters[i]));
}

TEST_F(session, a_long_job_does_not_starve_another_reader)
{
	int neighbour = rig_add(&self->rig, 7, "acr120s");
	struct mifare_step steps[MIFARE_STEPS_MAX];
	long long before;
	pid_t job;

	SIM("put 7 " OTHER_UID);
	ASSERT_EQ(0, card_open(neighbour, 4, KEY_DEFAULT));
	for (int i = 0; i < MIFARE_STEPS_MAX; i++)
		steps[i] = block_step(MIFARE_STEP_READ, KEY_DEFAULT, i, NULL);
	job = IN_CHILD(transact(NODE, NULL, steps, MIFARE_STEPS_MAX, 0));
	ASSERT_TRUE(EVENTUALLY(SIM_NUMBER("count station=%d " READS, STATION) > 0));

	before = SIM_NUMBER("count station=%d", STATION);
	for (int i = 0; i < 10; i++)
		EXPECT_EQ(0, card_read(neighbour, 4));
	/* They take turns: neither gets all the bus. */
	EXPECT_LE(before + 5, SIM_NUMBER("count station=%d", STATION));
	EXPECT_GE(before + 25, SIM_NUMBER("count station=%d", STATION));
	EXPECT_EQ(0, child_wait(job));
}

TEST_HARNESS_MAIN
