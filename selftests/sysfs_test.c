// SPDX-License-Identifier: GPL-2.0-only
/* What sysfs, the info call and the module's parameters say. */
#include "lib/fixture.h"

READER_FIXTURE(sysfs, "mifare-easy version=\"Mifare 1.0\"");

TEST_F(sysfs, agrees_with_the_info_call)
{
	struct mifare_info info = reader_info(NODE);
	const char *tty = self->rig.sim.tty + strlen("/dev/");

	EXPECT_STREQ("37", file_line("/sys/class/mifare/mifare%u/station", info.index));
	EXPECT_STREQ("mifare-easy", node_attribute(NODE, "family"));
	EXPECT_STREQ("Mifare 1.0", node_attribute(NODE, "firmware"));
	EXPECT_STREQ(tty, node_attribute(NODE, "tty"));
	EXPECT_STREQ("online", node_attribute(NODE, "state"));

	EXPECT_EQ(STATION, info.station);
	EXPECT_STREQ("mifare-easy", info.family);
	EXPECT_STREQ("Mifare 1.0", info.firmware);
	EXPECT_STREQ(tty, info.tty);
	EXPECT_EQ(RIG_BAUD, info.baud);
	for (size_t i = 0; i < ARRAY_SIZE(info.reserved); i++)
		EXPECT_EQ(0, info.reserved[i]);
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

TEST_F(sysfs, counts_for_the_reader_and_for_its_bus)
{
	int neighbour = rig_add(&self->rig, 7, "acr120s");
	long own = node_counter(NODE, "exchanges"), all = node_bus_counter(NODE, "exchanges");

	SIM("clear; fault bad-bcc station=%d", STATION);
	ASSERT_EQ(0, card_select(NODE, NULL));
	ASSERT_EQ(-ENOMEDIUM, card_select(neighbour, NULL));
	EXPECT_EQ(own + SIM_NUMBER("count station=%d", STATION), node_counter(NODE, "exchanges"));
	EXPECT_EQ(all + SIM_NUMBER("count"), node_bus_counter(NODE, "exchanges"));
	EXPECT_EQ(1, node_counter(NODE, "bcc_errors"));
	EXPECT_EQ(1, node_counter(NODE, "retries"));
	EXPECT_EQ(0, node_counter(neighbour, "bcc_errors"));
	EXPECT_EQ(1, node_bus_counter(neighbour, "bcc_errors"));
}

TEST_F(sysfs, shows_a_silent_reader_as_offline)
{
	SIM("power @1 off");
	EXPECT_EQ(-ETIMEDOUT, card_select(NODE, NULL));
	EXPECT_TRUE(EVENTUALLY(card_select(NODE, NULL) == -EHOSTDOWN));
	EXPECT_STREQ("offline", node_attribute(NODE, "state"));
	EXPECT_EQ(1, node_counter(NODE, "offline"));
}

TEST_F(sysfs, cuts_a_long_version_text)
{
	int node = rig_add(&self->rig, 7,
			   "acr120s version=\"ACR120 0123456789012345678901234567890123\"");

	EXPECT_STREQ("ACR120 012345678901234567890123", node_attribute(node, "firmware"));
}

TEST(parameters_have_their_defaults_and_limits)
{
	EXPECT_EQ(MIFARE_LDISC, param_get("ldisc"));
	EXPECT_EQ(96, param_get("gap_ms"));
	EXPECT_EQ(40, param_get("reply_margin_ms"));
	EXPECT_EQ(2000, param_get("lease_ms"));
	EXPECT_EQ(0, param_get("poll_interval_ms"));
	EXPECT_EQ(2, param_get("debounce"));
	EXPECT_EQ(-EACCES, file_write("/sys/module/mifare/parameters/ldisc", "28"));
	EXPECT_GT(0, file_write("/sys/module/mifare/parameters/gap_ms", "0"));
	EXPECT_GT(0, file_write("/sys/module/mifare/parameters/gap_ms", "4294967295"));
	EXPECT_EQ(96, param_get("gap_ms"));
}

TEST_HARNESS_MAIN
