// SPDX-License-Identifier: GPL-2.0-only
/* Card and reader events, through read() and poll(). */
#include <glob.h>
#include <poll.h>

#include "lib/fixture.h"

#define ARRIVED		MIFARE_EVENT_CARD_ARRIVED
#define LEFT		MIFARE_EVENT_CARD_LEFT
#define QUEUE_SIZE	32
/* Many polling rounds. */
#define SOON_MS		500

#define EXPECT_EVENT(node, expected_type, expected_uid) do {		\
	EXPECT_EQ(expected_type, event_next(node, 10000));		\
	EXPECT_STREQ(expected_uid, last.uid);				\
} while (0)

FAMILY_FIXTURE(family);

TEST_F(family, events_come_in_order)
{
	struct mifare_event previous;

	EXPECT_EVENT(NODE, ARRIVED, UID);
	EXPECT_EQ(STATION, last.event.station);
	EXPECT_EQ(reader_info(NODE).index, last.event.index);
	previous = last.event;
	EXPECT_EQ(0, event_next(NODE, SOON_MS));

	SIM("take %d; put %d " UID_7, STATION, STATION);
	EXPECT_EVENT(NODE, LEFT, UID);
	EXPECT_EQ(previous.seqno + 1, last.event.seqno);
	EXPECT_EVENT(NODE, ARRIVED, UID_7);
	EXPECT_EQ(previous.seqno + 2, last.event.seqno);
	EXPECT_EQ(0, last.event.flags);
	EXPECT_LT(previous.timestamp_ns + SOON_MS * 1000000ULL, last.event.timestamp_ns);
	EXPECT_GE(clock_ms(), (int64_t)(last.event.timestamp_ns / 1000000));

	SIM("power @1 off");
	EXPECT_EVENT(NODE, LEFT, UID_7);
	EXPECT_EVENT(NODE, MIFARE_EVENT_READER_OFFLINE, "");
	SIM("power @1 on");
	EXPECT_EVENT(NODE, MIFARE_EVENT_READER_ONLINE, "");
	EXPECT_EVENT(NODE, ARRIVED, UID_7);
	SIM("take %d", STATION);
	EXPECT_EVENT(NODE, LEFT, UID_7);
	EXPECT_EQ(previous.seqno + 7, last.event.seqno);
}

TEST_F(family, an_event_saves_the_select)
{
	struct mifare_purse debit = purse_request(MIFARE_PURSE_DEBIT, KEY_DEFAULT, 4, 1);
	struct mifare_step step = block_step(MIFARE_STEP_READ, KEY_DEFAULT, 4, NULL);

	/* So that no poll is counted below. */
	param_set("poll_interval_ms", 1000);
	SIM("value " UID " 4 9; value " UID " 5 9");
	debit.card = card_from(UID);
	for (int way = 0; way < 3; way++) {
		EXPECT_EVENT(NODE, ARRIVED, UID);
		SIM("clear");
		if (way == 0) {
			EXPECT_EQ(0, call(NODE, MIFARE_IOC_PURSE, &debit));
			/* An Elatec's copy cannot stand in for reading the balance. */
			EXPECT_EQ(4 + FAMILY_IS("elatec-multi-iso"), SIM_NUMBER("count"));
		} else if (way == 1) {
			EXPECT_EQ(0, transact(NODE, UID, &step, 1, 0));
			EXPECT_EQ(2, SIM_NUMBER("count"));
		} else {
			EXPECT_EQ(0, card_select_flags(NODE, NULL, MIFARE_SELECT_SEEN));
			EXPECT_STREQ(UID, last.uid);
			EXPECT_EQ(0, card_login(NODE, 1, KEY_DEFAULT));
			EXPECT_EQ(1, SIM_NUMBER("count"));
			EXPECT_EQ(0, card_release(NODE));
		}
		SIM("take %d", STATION);
		EXPECT_EVENT(NODE, LEFT, UID);
		SIM("put %d " UID, STATION);
	}
}

READER_FIXTURE(events, "acr120s");

static bool line_stays_quiet(struct sim *sim)
{
	sleep_ms(SOON_MS);
	sim_do(sim, "clear");
	sleep_ms(3000);
	return !sim_number(sim, "count");
}

/* How often the bus's polling thread has gone to sleep. */
static long keeper_sleeps(void)
{
	long sleeps = 0;
	glob_t tasks;

	if (glob("/proc/[0-9]*", 0, NULL, &tasks))
		die("cannot list the tasks");
	for (size_t i = 0; i < tasks.gl_pathc; i++) {
		char path[64], line[256];
		FILE *status;

		if (strncmp(file_line("%s/comm", tasks.gl_pathv[i]), "mifare/", 7) != 0)
			continue;
		snprintf(path, sizeof(path), "%s/status", tasks.gl_pathv[i]);
		status = fopen(path, "re");
		if (!status)
			die("%s: %m", path);
		while (fgets(line, sizeof(line), status))
			if (!strncmp(line, "voluntary", 9))
				sleeps += strtol(strchr(line, ':') + 1, NULL, 10);
		fclose(status);
	}
	globfree(&tasks);
	return sleeps;
}

TEST_F(events, no_listener_no_traffic)
{
	int listener = node_reopen(NODE, O_RDONLY);

	EXPECT_TRUE(line_stays_quiet(&self->rig.sim));
	EXPECT_EQ(0, call_control(listener, MIFARE_IOC_WATCH, 1));
	EXPECT_TRUE(EVENTUALLY(SIM_NUMBER("count " SELECTS) > 3));
	EXPECT_EQ(0, call_control(listener, MIFARE_IOC_WATCH, 0));
	EXPECT_TRUE(line_stays_quiet(&self->rig.sim));

	/* What was known before the pause is not reported as present. */
	SIM("take %d; put %d " OTHER_UID, STATION, STATION);
	close(listener);
	listener = node_reopen(NODE, O_RDONLY);
	EXPECT_EVENT(listener, ARRIVED, OTHER_UID);
	close(listener);
	EXPECT_TRUE(line_stays_quiet(&self->rig.sim));
}

TEST_F(events, no_listener_no_wake_up)
{
	long before;

	ASSERT_EQ(0, card_select(NODE, NULL));
	sleep_ms(2 * SOON_MS);
	before = keeper_sleeps();
	for (int i = 0; i < 20; i++)
		ASSERT_EQ(0, card_select(NODE, NULL));
	EXPECT_EQ(before, keeper_sleeps());

	EXPECT_EQ(0, card_release(NODE));
	EXPECT_EVENT(NODE, ARRIVED, UID);
	EXPECT_LT(before, keeper_sleeps());
}

TEST_F(events, only_watched_readers_are_polled)
{
	rig_add(&self->rig, 7, "acr120s");
	SIM("clear");
	EXPECT_EVENT(NODE, ARRIVED, UID);
	sleep_ms(SOON_MS);
	EXPECT_EQ(0, SIM_NUMBER("count station=7"));
}

TEST_F(events, each_listener_gets_all_and_first_what_is_so)
{
	int second = node_reopen(NODE, O_RDONLY), third = node_reopen(NODE, O_RDONLY);
	uint32_t seqno;

	EXPECT_EVENT(NODE, ARRIVED, UID);
	EXPECT_EQ(MIFARE_EVENT_INITIAL, last.event.flags);
	EXPECT_EVENT(second, ARRIVED, UID);
	EXPECT_EQ(MIFARE_EVENT_INITIAL, last.event.flags);

	SIM("take %d", STATION);
	EXPECT_EVENT(NODE, LEFT, UID);
	seqno = last.event.seqno;
	EXPECT_EVENT(second, LEFT, UID);
	EXPECT_EQ(seqno, last.event.seqno);

	close(second);
	SIM("power @1 off");
	EXPECT_EVENT(NODE, MIFARE_EVENT_READER_OFFLINE, "");
	EXPECT_EVENT(third, MIFARE_EVENT_READER_OFFLINE, "");
	EXPECT_EQ(MIFARE_EVENT_INITIAL, last.event.flags);
}

TEST_F(events, a_card_that_flickers_has_not_left)
{
	for (int debounce = 2; debounce <= 5; debounce += 3) {
		param_set("debounce", debounce);
		EXPECT_EVENT(NODE, ARRIVED, UID);
		SIM("fault reply 4E count=%d " SELECTS, debounce - 1);
		EXPECT_EQ(0, event_next(NODE, SOON_MS));
		EXPECT_EQ(0, SIM_NUMBER("armed"));
		SIM("fault reply 4E count=%d " SELECTS, debounce);
		EXPECT_EVENT(NODE, LEFT, UID);
	}
}

TEST_F(events, overflow_drops_the_oldest_and_says_so)
{
	int slow = node_reopen(NODE, O_RDONLY | O_NONBLOCK);
	struct mifare_event queued[QUEUE_SIZE + 8];

	ASSERT_EQ(0, call_control(slow, MIFARE_IOC_WATCH, 1));
	for (int i = 0; i < QUEUE_SIZE / 2 + 2; i++) {
		SIM("put %d " UID, STATION);
		EXPECT_EVENT(NODE, ARRIVED, UID);
		SIM("take %d", STATION);
		EXPECT_EVENT(NODE, LEFT, UID);
		EXPECT_EQ(0, last.event.flags);
	}

	ASSERT_EQ(QUEUE_SIZE * sizeof(*queued), read(slow, queued, sizeof(queued)));
	for (unsigned int i = 0; i < QUEUE_SIZE; i++) {
		EXPECT_EQ(i ? 0 : MIFARE_EVENT_OVERFLOW, queued[i].flags);
		EXPECT_EQ(last.event.seqno - (QUEUE_SIZE - 1) + i, queued[i].seqno);
	}
	EXPECT_EQ(-1, read(slow, queued, sizeof(queued)));
	EXPECT_EQ(EAGAIN, errno);
}

static int read_event(int node)
{
	struct mifare_event event;

	return read(node, &event, sizeof(event)) < 0 ? -errno : 0;
}

TEST_F(events, removal_wakes_every_listener)
{
	struct pollfd gone = { .fd = NODE, .events = POLLIN };
	pid_t reading, polling;

	SIM("take %d", STATION);
	reading = IN_CHILD(read_event(node_reopen(NODE, O_RDONLY)));
	polling = IN_CHILD(event_next(node_reopen(NODE, O_RDONLY), -1));
	sleep_ms(SOON_MS);
	EXPECT_LT(0, SIM_NUMBER("count"));
	ASSERT_EQ(0, bus_remove(BUS, STATION));
	EXPECT_EQ(-ENODEV, child_wait(reading));
	EXPECT_EQ(-ENODEV, child_wait(polling));
	EXPECT_EQ(1, poll(&gone, 1, 0));
	EXPECT_EQ(POLLHUP | POLLERR, gone.revents);
	EXPECT_TRUE(line_stays_quiet(&self->rig.sim));
}

TEST_F(events, polling_leaves_a_session_alone)
{
	int listener = node_reopen(NODE, O_RDONLY);

	EXPECT_EVENT(listener, ARRIVED, UID);
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	SIM("clear");
	EXPECT_EQ(0, event_next(listener, 3 * param_get("lease_ms")));
	EXPECT_EQ(0, card_read(NODE, 4));
	EXPECT_EQ(1, SIM_NUMBER("count"));

	/* The card was there all the time, so the release brings no event. */
	EXPECT_EQ(0, card_release(NODE));
	EXPECT_EQ(0, event_next(listener, SOON_MS));
	SIM("take %d", STATION);
	EXPECT_EVENT(listener, LEFT, UID);
}

TEST_F(events, a_card_swapped_since_the_poll_is_not_used)
{
	struct mifare_step step = block_step(MIFARE_STEP_WRITE, KEY_DEFAULT, 4, PATTERN);

	param_set("poll_interval_ms", 1000);
	EXPECT_EVENT(NODE, ARRIVED, UID);
	SIM("take %d; put %d " OTHER_UID, STATION, STATION);
	EXPECT_EQ(-ENOMEDIUM, transact(NODE, UID, &step, 1, 0));
	EXPECT_EQ(0, SIM_NUMBER("writes " OTHER_UID));
}

TEST_F(events, a_call_waits_for_one_poll_at_most)
{
	for (int station = 1; station <= 8; station++)
		ASSERT_EQ(0, call_control(rig_add(&self->rig, station, "acr120s"),
					  MIFARE_IOC_WATCH, 1));
	for (int i = 0; i < 10; i++) {
		sleep_ms(37);
		SIM("clear");
		EXPECT_EQ(0, reader_reg_get(NODE, 0x10));
		/* The poll under way, the call, and the poll that follows it. */
		EXPECT_GE(3, SIM_NUMBER("count"));
	}
}

TEST_F(events, the_poll_interval_spaces_the_rounds)
{
	param_set("poll_interval_ms", 500);
	EXPECT_EVENT(NODE, ARRIVED, UID);
	SIM("clear");
	sleep_ms(5000);
	EXPECT_LE(8, SIM_NUMBER("count"));
	EXPECT_GE(10, SIM_NUMBER("count"));
}

TEST_F(events, an_unasked_uid_goes_only_to_its_sender)
{
	int talker = rig_add(&self->rig, 7, "iddc unasked=uid-ascii");

	/* No poll comes in time, so the event can only be the reader's own report. */
	param_set("poll_interval_ms", 8000);
	SIM("take %d", STATION);
	EXPECT_EQ(0, event_next(NODE, 0));
	EXPECT_EQ(0, event_next(talker, SOON_MS));
	SIM("put 7 " OTHER_UID);
	EXPECT_EQ(ARRIVED, event_next(talker, 3000));
	EXPECT_STREQ(OTHER_UID, last.uid);
	EXPECT_EQ(0, event_next(NODE, 0));
}

TEST_HARNESS_MAIN
