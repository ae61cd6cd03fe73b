// SPDX-License-Identifier: GPL-2.0-only
/* The bus heals itself after each fault, and counts it. */
#include <errno.h>

#include "lib/fixture.h"
#include "lib/ledger.h"

#define DATA		"02030203020300FF4E460D0A02000103"
#define LONG_ENOUGH	3600
#define CALM_MS		1500

static const struct {
	const char *fault, *counter;
} faults[] = {
	{ "lose-request", "timeouts" },
	{ "lose-reply", "retries" },
	{ "late 150", "late_replies" },
	{ "duplicate 1", "duplicates" },
	{ "hole 120 3", "gap_errors" },
	{ "truncate", "gap_errors" },
	{ "bad-bcc", "bcc_errors" },
	{ "bad-etx", "etx_errors" },
	{ "flip 40", "bcc_errors" },
	{ "framing", "retries" },
	{ "break", "noise_bytes" },
	{ "echo", "echoes" },
	{ "stray-before FF", "noise_bytes" },
	{ "stray-before 02", "noise_bytes" },
	{ "stray-after 00", "noise_bytes" },
	{ "stray-after 02", NULL },
	{ "cut", "timeouts" },
	{ "wedge", "timeouts" },
	{ "reboot", "retries" },
	{ "babble 300", "noise_bytes" },
};

static void open_card(struct rig *rig)
{
	int error;

	sim_do(&rig->sim, "poke " UID " 4 " DATA);
	error = card_open(rig->node, 4, KEY_DEFAULT);
	if (error)
		die("cannot open the card: %s", strerror(-error));
}

static bool reads_rightly(int node)
{
	return !card_read(node, 4) && !strcmp(last.data, DATA);
}

FAMILY_FIXTURE(heal);

TEST_F_TIMEOUT(heal, within_the_call_that_meets_the_fault, LONG_ENOUGH)
{
	open_card(&self->rig);
	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		const char *counter = faults[i].counter;
		long before = counter ? node_bus_counter(NODE, counter) : 0;

		SIM("clear; fault %s", faults[i].fault);
		ASSERT_TRUE(reads_rightly(NODE))
			TH_LOG("%s: errno %d", faults[i].fault, last.result.error);
		sleep_ms(CALM_MS);
		ASSERT_TRUE(reads_rightly(NODE))
			TH_LOG("after %s: errno %d", faults[i].fault, last.result.error);
		ASSERT_TRUE(!counter || node_bus_counter(NODE, counter) > before)
			TH_LOG("%s did not count in %s", faults[i].fault, counter);
	}
	EXPECT_EQ(0, node_counter(NODE, "offline"));
}

TEST_F(heal, echo_may_come_and_go)
{
	open_card(&self->rig);
	SIM("echo on; clear");
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	EXPECT_TRUE(reads_rightly(NODE));
	EXPECT_EQ(0, card_write(NODE, 5, DATA));
	EXPECT_EQ(SIM_NUMBER("count"), node_bus_counter(NODE, "echoes"));
	SIM("echo off");
	EXPECT_TRUE(reads_rightly(NODE));
	EXPECT_EQ(0, node_counter(NODE, "retries"));
}

TEST_F_TIMEOUT(heal, works_on_a_line_that_spoils_every_reply_alike, LONG_ENOUGH)
{
	static const char *const habits[] = {
		"stray-after 02", "stray-after 00FF", "stray-before 00FF", "duplicate 1",
	};

	SIM("poke " UID " 4 " DATA "; wires 4");
	for (size_t i = 0; i < ARRAY_SIZE(habits); i++) {
		SIM("disarm; fault %s count=all", habits[i]);
		EXPECT_EQ(0, card_open(NODE, 4, KEY_DEFAULT))
			TH_LOG("%s", habits[i]);
		EXPECT_TRUE(reads_rightly(NODE))
			TH_LOG("%s", habits[i]);
	}
}

TEST_F(heal, retries_are_bounded)
{
	SIM("fault bad-bcc count=all");
	EXPECT_EQ(-EBADMSG, card_select(NODE, NULL));
	EXPECT_GE(SIM_NUMBER("count"), 2);
	EXPECT_LE(SIM_NUMBER("count"), 40);
	SIM("disarm");
	wait_online(NODE);
	EXPECT_EQ(0, card_select(NODE, NULL));
}

TEST_F(heal, after_endless_babble)
{
	SIM("babble 60000");
	sleep_ms(20);
	EXPECT_NE(0, card_select(NODE, NULL));
	EXPECT_GT(node_bus_counter(NODE, "babbles"), 0);
	SIM("babble 0");
	sim_wait_idle(&self->rig.sim);
	wait_online(NODE);
	EXPECT_EQ(0, card_select(NODE, NULL));
}

TEST_F_TIMEOUT(heal, dead_reader_is_probed_with_back_off, LONG_ENOUGH)
{
	long long early;

	SIM("power %u off", STATION);
	EXPECT_EQ(-ETIMEDOUT, card_select(NODE, NULL));
	ASSERT_TRUE(EVENTUALLY(card_select(NODE, NULL) == -EHOSTDOWN));
	EXPECT_STREQ("offline", node_attribute(NODE, "state"));
	EXPECT_EQ(1, node_counter(NODE, "offline"));

	SIM("clear");
	sleep_ms(10000);
	early = SIM_NUMBER("count");
	SIM("clear");
	sleep_ms(10000);
	EXPECT_GT(SIM_NUMBER("count"), 0);
	EXPECT_LT(SIM_NUMBER("count"), early);

	SIM("power %u on", STATION);
	wait_online(NODE);
	EXPECT_EQ(0, card_select(NODE, NULL));
	EXPECT_STREQ(UID, last.uid);
}

TEST_F_TIMEOUT(heal, replacement_of_another_family_is_identified, LONG_ENOUGH)
{
	const char *other = FAMILY_IS("elatec-multi-iso") ? "acg-multi-iso" : "elatec-multi-iso";

	SIM("remove %u", STATION);
	ASSERT_TRUE(EVENTUALLY(card_select(NODE, NULL) == -EHOSTDOWN));
	SIM("add %u %s prefix=cascade; put %u " UID, STATION, other, STATION);
	wait_online(NODE);
	EXPECT_STREQ(other, node_attribute(NODE, "family"));
	ASSERT_EQ(0, card_select(NODE, NULL));
	EXPECT_STREQ(UID, last.uid);
}

LINE_FIXTURE(busy_bus, RIG_BAUD);

static int select_forever(int node)
{
	while (card_select(node, NULL) != -ENODEV)
		;
	return 0;
}

/* A probe's wait for the bus must not count as its share of the bus. */
TEST_F_TIMEOUT(busy_bus, finds_a_reader_that_returns, LONG_ENOUGH)
{
	int node = rig_add(&self->rig, STATION, "acr120s");
	int others[12];
	int64_t powered;

	for (size_t i = 0; i < ARRAY_SIZE(others); i++)
		others[i] = rig_add(&self->rig, i + 1, "acg-multi-iso");
	SIM("power %u off", STATION);
	ASSERT_TRUE(EVENTUALLY(card_select(node, NULL) == -EHOSTDOWN));
	for (size_t i = 0; i < ARRAY_SIZE(others); i++)
		(void)IN_CHILD(select_forever(others[i]));
	SIM("clear");
	ASSERT_TRUE(EVENTUALLY(SIM_NUMBER("count station=%u prefix=64", STATION)));

	SIM("power %u on", STATION);
	powered = clock_ms();
	wait_online(node);
	TH_LOG("online after %lld ms", (long long)(clock_ms() - powered));
	EXPECT_LT(clock_ms() - powered, 35000);
}

/* These never give up on a frame by themselves. */
VARIANT_FIXTURE(wedged);
READER_VARIANT(wedged, acr120s, "acr120s", "gap=off");
READER_VARIANT(wedged, easy, "mifare-easy", "gap=off");

TEST_F(wedged, reader_is_freed_by_filler)
{
	static const char *const causes[] = {
		"fault cut", "fault wedge", "wedge @1 257", "inject 0200FF",
	};

	open_card(&self->rig);
	for (size_t i = 0; i < ARRAY_SIZE(causes); i++) {
		long before = node_bus_counter(NODE, "fillers");

		SIM("%s", causes[i]);
		sleep_ms(CALM_MS);
		ASSERT_TRUE(reads_rightly(NODE))
			TH_LOG("%s: errno %d", causes[i], last.result.error);
		EXPECT_GT(node_bus_counter(NODE, "fillers"), before);
	}
	EXPECT_EQ(0, SIM_NUMBER("status @1 wedged"));
}

TEST_F(wedged, bystander_is_freed_too)
{
	int other = rig_add(&self->rig, STATION + 1, "iddc");

	SIM("fault wedge station=%u", STATION + 1);
	EXPECT_EQ(-ENOMEDIUM, card_select(other, NULL));
	EXPECT_EQ(0, card_select(NODE, NULL));
}

READER_FIXTURE(banner, "acr120s");

TEST_F(banner, before_a_reply_is_skipped)
{
	SIM("fault banner");
	EXPECT_EQ(0, card_select(NODE, NULL));
	EXPECT_STREQ(UID, last.uid);
	EXPECT_EQ(1, node_bus_counter(NODE, "banners"));
}

TEST_F(banner, of_a_reboot_does_not_end_the_session)
{
	open_card(&self->rig);
	SIM("reboot %u", STATION);
	sim_wait_idle(&self->rig.sim);
	EXPECT_TRUE(reads_rightly(NODE));
	EXPECT_EQ(1, node_bus_counter(NODE, "banners"));
}

TEST_HARNESS_MAIN
