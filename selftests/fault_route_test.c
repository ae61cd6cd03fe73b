// SPDX-License-Identifier: GPL-2.0-only
/* No answer goes to the wrong request or reader, and the bus does not stall to make sure. */
#include <errno.h>

#include "lib/fixture.h"
#include "lib/ledger.h"

#define NEIGHBOUR	0x26
#define NEIGHBOUR_UID	"0BADCAFE"
#define TALKER		0x30
#define TALKER_UID	"7A11CE12"
#define LONG_ENOUGH	600
#define CALM_MS		1500
/* Half of what waiting out the latest possible reply would cost. */
#define STALL_MS	500

/* Uneven, so that they fall into every phase of the neighbour's exchanges. */
static const int delays[] = { 45, 71, 103, 137, 200, 283, 419, 607, 811, 995 };

struct sightings {
	int answers, longest_ms;
};

/*
 * Selects at least once and for @ms, and dies if that gives any card but @uid, or loses it.
 * NULL: no card.
 */
static struct sightings keep_selecting(struct sim *sim, int node, const char *uid, int ms)
{
	int64_t end = clock_ms() + ms;
	struct sightings seen = { 0 };

	do {
		int64_t began = clock_ms();
		int error = card_select(node, NULL);
		int took = (int)(clock_ms() - began);

		if (error ? error == -ENOMEDIUM && uid : !uid || strcmp(last.uid, uid) != 0) {
			sim_show_history(sim);
			die("a reader with %s shows %s", uid ? uid : "no card",
			    error ? "none" : last.uid);
		}
		if (took > seen.longest_ms)
			seen.longest_ms = took;
		if (!error || error == -ENOMEDIUM)
			seen.answers++;
		else
			sleep_ms(10);
	} while (clock_ms() < end);
	return seen;
}

/*
 * One select on the rig's reader suffers @fault, while its neighbour is kept busy. Returns the
 * time of the neighbour's slowest call.
 */
static int disturb(struct rig *rig, int neighbour, const char *uid, const char *own_uid,
		   const char *fault, int delay)
{
	struct sightings seen;
	pid_t victim;

	sleep_ms(CALM_MS);
	wait_online(rig->node);
	sim_do(&rig->sim, "clear; fault %s %d station=%u prefix=73", fault, delay, STATION);
	victim = IN_CHILD((keep_selecting(&rig->sim, rig->node, own_uid, 0), 0));
	seen = keep_selecting(&rig->sim, neighbour, uid, delay + 250);
	if (child_wait(victim))
		die("%s %d: the faulted select went wrong", fault, delay);
	if (sim_number(&rig->sim, "armed"))
		die("%s %d: the fault never struck", fault, delay);
	if (!seen.answers) {
		sim_show_history(&rig->sim);
		die("%s %d: the neighbour never answered", fault, delay);
	}
	return seen.longest_ms;
}

static void number_blocks(struct sim *sim)
{
	for (int block = 4; block < 7; block++)
		sim_do(sim, "poke " UID " %d %032X", block, block);
}

/* Reads three blocks in turn for @ms, and dies if one shows another's data. Returns how many. */
static int keep_reading(struct rig *rig, int ms)
{
	int64_t end = clock_ms() + ms;
	int reads = 0;

	for (int i = 0; clock_ms() < end || i < 3; i++) {
		unsigned long block = 4 + i % 3;

		if (card_read(rig->node, block)) {
			sleep_ms(20);
			continue;
		}
		if (strtoul(last.data, NULL, 16) != block) {
			sim_show_history(&rig->sim);
			die("block %lu reads as %s", block, last.data);
		}
		reads++;
	}
	return reads;
}

FAMILY_FIXTURE(route);

/* Four wires: the stray frame arrives intact instead of colliding with a request. */
TEST_F_TIMEOUT(route, late_card_never_shows_at_an_empty_neighbour, LONG_ENOUGH)
{
	int neighbour = rig_add(&self->rig, NEIGHBOUR, variant->reader);

	SIM("wires 4");
	for (size_t i = 0; i < ARRAY_SIZE(delays); i++)
		disturb(&self->rig, neighbour, NULL, UID, "late", delays[i]);
	EXPECT_GT(node_bus_counter(NODE, "confirmations"), 0);
}

TEST_F_TIMEOUT(route, late_answer_never_replaces_a_neighbours_card, LONG_ENOUGH)
{
	int neighbour = rig_add(&self->rig, NEIGHBOUR, "acr120s");

	SIM("put %u " NEIGHBOUR_UID, NEIGHBOUR);
	for (size_t i = 0; i < ARRAY_SIZE(delays); i += 2)
		disturb(&self->rig, neighbour, NEIGHBOUR_UID, UID, "stall", delays[i]);
	SIM("take %u; wires 4", STATION);
	for (size_t i = 1; i < ARRAY_SIZE(delays); i += 2)
		disturb(&self->rig, neighbour, NEIGHBOUR_UID, NULL, "late", delays[i]);
	EXPECT_GT(node_bus_counter(NODE, "timeouts"), 0);
}

/* The neighbour is of the fastest family, so that its own work does not count as a stall. */
TEST_F_TIMEOUT(route, owed_reply_does_not_stall_the_bus, LONG_ENOUGH)
{
	int neighbour = rig_add(&self->rig, NEIGHBOUR, "acr120s");
	int slowest;

	SIM("put %u " NEIGHBOUR_UID "; wires 4", NEIGHBOUR);
	slowest = disturb(&self->rig, neighbour, NEIGHBOUR_UID, UID, "late", 995);
	TH_LOG("the neighbour's slowest select took %d ms", slowest);
	EXPECT_LT(slowest, STALL_MS);
}

TEST_F_TIMEOUT(route, duplicate_never_shows_at_an_empty_neighbour, LONG_ENOUGH)
{
	static const int echoes[] = { 0, 1, 3, 8, 20, 75, 330, 990 };
	int neighbour = rig_add(&self->rig, NEIGHBOUR, variant->reader);

	SIM("wires 4");
	for (size_t i = 0; i < ARRAY_SIZE(echoes); i++)
		disturb(&self->rig, neighbour, NULL, UID, "duplicate", echoes[i]);
	EXPECT_EQ(ARRAY_SIZE(echoes), SIM_NUMBER("faults duplicate"));
}

TEST_F_TIMEOUT(route, block_never_shows_as_the_next_one, LONG_ENOUGH)
{
	static const char *const faults[] = {
		"late 50", "late 300", "late 995", "stall 50", "stall 130", "stall 600",
		"duplicate 0", "duplicate 1", "duplicate 3", "duplicate 9", "duplicate 20",
	};

	number_blocks(&self->rig.sim);
	SIM("wires 4");
	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		sleep_ms(CALM_MS);
		wait_online(NODE);
		ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
		SIM("clear; fault %s prefix=72", faults[i]);
		EXPECT_GT(keep_reading(&self->rig, 100), 0)
			TH_LOG("%s", faults[i]);
	}
}

TEST_F_TIMEOUT(route, unasked_card_never_shows_at_an_empty_reader, LONG_ENOUGH)
{
	int talker = rig_add(&self->rig, TALKER, "iddc unasked=uid");

	SIM("take %u; put %u " TALKER_UID "; wires 4", STATION, TALKER);
	/* It speaks after a second of silence, so these selects begin just before and after. */
	for (int pause = 990; pause < 1012; pause += 3) {
		sleep_ms(pause);
		EXPECT_EQ(-ENOMEDIUM, card_select(NODE, NULL));
	}
	SIM("fault unasked station=%u", STATION);
	EXPECT_EQ(-ENOMEDIUM, card_select(NODE, NULL));
	EXPECT_GT(node_bus_counter(NODE, "unasked"), 0);

	ASSERT_EQ(0, card_select(talker, NULL));
	EXPECT_STREQ(TALKER_UID, last.uid);
}

/* The reader has never given a UID, so there is no pace by which this one could be too early. */
TEST_F_TIMEOUT(route, unasked_card_never_answers_a_first_select, LONG_ENOUGH)
{
	rig_add(&self->rig, TALKER, "iddc unasked=uid");
	SIM("take %u; wires 4", STATION);
	/* The line stays busy, so that the talker is not expected to speak. */
	for (int i = 0; i < 5; i++) {
		ASSERT_EQ(-ENOMEDIUM, card_select(NODE, NULL));
		sleep_ms(200);
	}
	SIM("put %u " TALKER_UID "; fault unasked station=%u", TALKER, STATION);
	EXPECT_EQ(-ENOMEDIUM, card_select(NODE, NULL));
	EXPECT_EQ(1, SIM_NUMBER("faults unasked"));
}

TEST_F_TIMEOUT(route, unasked_block_never_answers_a_read, LONG_ENOUGH)
{
	rig_add(&self->rig, TALKER, "iddc unasked=block");
	number_blocks(&self->rig.sim);
	SIM("put %u " TALKER_UID "; wires 4", TALKER);
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	for (int pause = 994; pause < 1008; pause += 2) {
		sleep_ms(pause);
		EXPECT_EQ(3, keep_reading(&self->rig, 0));
	}
	EXPECT_GT(node_bus_counter(NODE, "unasked"), 0);
}

READER_FIXTURE(pair, "mifare-easy");

/* Has the neighbour give the card's UID, so that its pace is known, and takes the card back. */
static int add_practised_neighbour(struct rig *rig)
{
	int neighbour = rig_add(rig, NEIGHBOUR, "mifare-easy");

	sim_do(&rig->sim, "wires 4; put %u " UID, NEIGHBOUR);
	if (card_select(neighbour, NULL) || card_select(neighbour, UID))
		die("the neighbour does not see the card");
	sim_do(&rig->sim, "put %u " UID, STATION);
	return neighbour;
}

LONG_TEST_F(pair, duplicate_never_answers_a_select_by_uid)
{
	int neighbour = add_practised_neighbour(&self->rig);

	for (int delay = 4; delay < 40; delay += 3) {
		/* A line that has lately doubled a frame is doubted in any case. */
		sleep_ms(11000);
		SIM("fault duplicate %d " SELECTS, delay);
		ASSERT_EQ(0, card_select(NODE, NULL));
		EXPECT_EQ(-ENOMEDIUM, card_select(neighbour, UID))
			TH_LOG("doubled after %d ms", delay);
	}
}

LONG_TEST_F(pair, uid_is_remembered_through_a_dump)
{
	int neighbour = add_practised_neighbour(&self->rig);
	struct mifare_step steps[MIFARE_STEPS_MAX];

	for (int i = 0; i < MIFARE_STEPS_MAX; i++)
		steps[i] = block_step(MIFARE_STEP_READ, KEY_DEFAULT, i, NULL);
	ASSERT_EQ(0, transact(NODE, NULL, steps, MIFARE_STEPS_MAX, 0));
	for (int delay = 900; delay < 1000; delay += 17) {
		sleep_ms(11000);
		SIM("fault duplicate %d " SELECTS, delay);
		ASSERT_EQ(0, transact(NODE, NULL, steps, MIFARE_STEPS_MAX, 0));
		keep_selecting(&self->rig.sim, neighbour, NULL, 700);
	}
}

LONG_TEST_F(pair, duplicate_never_passes_for_a_balance)
{
	int neighbour = add_practised_neighbour(&self->rig);

	SIM("put %u " NEIGHBOUR_UID "; value " NEIGHBOUR_UID " 4 222; value " UID " 4 111",
	    NEIGHBOUR);
	ASSERT_EQ(0, card_open(neighbour, 4, KEY_DEFAULT));
	ASSERT_EQ(0, value_get(neighbour, 4));
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	ASSERT_EQ(0, value_get(NODE, 4));

	/* First the neighbour's balance comes again, then this card's own UID. */
	for (int own = 0; own <= 1; own++) {
		sleep_ms(11000);
		SIM("fault duplicate %d; fault lose-reply station=%u prefix=7276",
		    own ? 50 : 20, STATION);
		ASSERT_EQ(0, own ? card_open(NODE, 4, KEY_DEFAULT) : value_get(neighbour, 4));
		EXPECT_EQ(0, value_get(NODE, 4));
		EXPECT_EQ(111, last.value);
		EXPECT_EQ(0, SIM_NUMBER("armed"));
	}

	/* Nor does it vouch for a decrement that would have given the same. */
	ASSERT_EQ(0, value_sub(NODE, 4, 1));
	sleep_ms(11000);
	SIM("value " UID " 4 223");
	ASSERT_EQ(0, value_get(NODE, 4));
	SIM("fault duplicate 30; fault lose-request " DECREMENTS);
	ASSERT_EQ(0, value_get(neighbour, 4));
	EXPECT_GT(0, value_sub(NODE, 4, 1));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
}

LONG_TEST_F(pair, unasked_card_does_not_confirm_itself)
{
	rig_add(&self->rig, TALKER, "iddc unasked=uid");
	SIM("put %u " TALKER_UID "; value " UID " 4 111", TALKER);
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	ASSERT_EQ(0, value_get(NODE, 4));
	SIM("fault unasked count=3 prefix=7276");
	EXPECT_EQ(0, value_get(NODE, 4));
	EXPECT_EQ(111, last.value);
	EXPECT_EQ(0, SIM_NUMBER("armed"));
}

LONG_TEST_F(pair, unasked_card_never_answers_a_slow_raw_command)
{
	struct mifare_raw raw = {
		.timeout_ms = 3000, .frames = 1, .request_len = 1, .request = "v",
	};

	rig_add(&self->rig, TALKER, "iddc unasked=uid");
	SIM("put %u " TALKER_UID "; wires 4", TALKER);
	sleep_ms(CALM_MS);
	ASSERT_EQ(0, card_select(NODE, NULL));
	sleep_ms(500);
	SIM("fault late 1500 prefix=76; inject 020004" TALKER_UID "B303 1100");
	EXPECT_GT(0, call(NODE, MIFARE_IOC_RAW, &raw));
	EXPECT_EQ(MIFARE_UNKNOWN, last.result.outcome);
}

TEST_HARNESS_MAIN
