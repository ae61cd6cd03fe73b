// SPDX-License-Identifier: GPL-2.0-only
/* Finding readers, declaring them, and having many. */
#include "lib/fixture.h"

LINE_FIXTURE(slow, 9600);

TEST_F(slow, a_scan_finds_neighbouring_time_slots)
{
	static const unsigned int stations[] = { 1, 2, 3, 0x46, 0x4e, 253, 254 };
	int64_t start = clock_ms();

	SIM("add 1 acr120s; add 2 mifare-easy; add 3 acg-multi-iso v2; add 0x46 acg-multi-iso; "
	    "add 0x4e acr120s; add 253 mifare-easy; add 254 acr120s");
	ASSERT_EQ(0, bus_scan(BUS, false));
	EXPECT_EQ(ARRAY_SIZE(stations), bus_wait(BUS));
	EXPECT_GT(5000, clock_ms() - start);
	for (size_t i = 0; i < ARRAY_SIZE(stations); i++)
		EXPECT_STREQ("online",
			     node_attribute(bus_node(BUS, stations[i], O_RDONLY), "state"));
}

TEST_F(slow, a_full_scan_finds_an_iddc_within_20_s)
{
	unsigned int progress = 0, steps = 0;
	struct message state;
	int64_t start;

	SIM("add 1 iddc; add 100 elatec-multi-iso; add 101 acr120s; add 254 iddc");
	ASSERT_EQ(0, bus_scan(BUS, false));
	EXPECT_EQ(2, bus_wait(BUS));

	start = clock_ms();
	ASSERT_EQ(0, bus_scan(BUS, true));
	while (!bus_get(BUS, &state) && state.busy) {
		EXPECT_LE(progress, state.progress);
		steps += state.progress > progress;
		progress = state.progress;
		sleep_ms(250);
	}
	EXPECT_GE(20000, clock_ms() - start);
	EXPECT_LT(10, steps);
	EXPECT_EQ(4, state.readers);
	EXPECT_STREQ("iddc", node_attribute(bus_node(BUS, 254, O_RDONLY), "family"));
}

TEST_F(slow, an_exclusive_tty_waits_to_be_told)
{
	SIM("add 1 acr120s");
	sleep_ms(5000);
	EXPECT_EQ(0, bus_wait(BUS));
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

/* What ldattach does. Returns how many readers were found. */
static int attach_plainly(struct rig *rig)
{
	bus_detach(&rig->bus);
	bus_open(&rig->bus, rig->sim.tty, 9600);
	return bus_set_ldisc(&rig->bus, param_get("ldisc")) ?: bus_wait(&rig->bus);
}

LONG_TEST_F(slow, a_plain_attach_finds_the_readers)
{
	SIM("add 0x25 acr120s; add 200 acg-multi-iso; put 200 " UID);
	ASSERT_EQ(2, attach_plainly(&self->rig));
	EXPECT_EQ(0, card_select(bus_node(BUS, 200, O_RDONLY), UID));

	SIM("remove 0x25; remove 200; add 9 iddc; put 9 " UID);
	ASSERT_EQ(1, attach_plainly(&self->rig));
	EXPECT_EQ(0, card_select(bus_node(BUS, 9, O_RDONLY), UID));
}

LINE_FIXTURE(line, RIG_BAUD);

TEST_F(line, an_absent_station_is_offline_until_it_answers)
{
	int node;

	ASSERT_EQ(0, bus_add(BUS, 7, NULL));
	ASSERT_EQ(0, bus_add(BUS, 8, "iddc"));
	ASSERT_EQ(2, bus_wait(BUS));
	EXPECT_STREQ("iddc", node_attribute(bus_node(BUS, 8, O_RDONLY), "family"));
	node = bus_node(BUS, 7, O_RDWR);
	EXPECT_STREQ("offline", node_attribute(node, "state"));
	EXPECT_STREQ("unknown", node_attribute(node, "family"));
	EXPECT_EQ(-EHOSTDOWN, card_select(node, NULL));
	EXPECT_EQ(-EHOSTDOWN, reader_reg_get(node, 4));
	EXPECT_EQ(-EHOSTDOWN, reader_tags(node));

	SIM("add 7 acg-multi-iso v2 prefix=letter; put 7 " UID);
	ASSERT_TRUE(EVENTUALLY(reader_info(node).state == MIFARE_STATE_ONLINE));
	EXPECT_STREQ("acg-multi-iso", node_attribute(node, "family"));
	EXPECT_EQ(0, card_select(node, UID));
}

TEST_F(line, readers_come_and_go_on_a_live_bus)
{
	int stays = rig_add(&self->rig, 1, "acr120s");
	int goes = rig_add(&self->rig, 2, "mifare-easy");
	int index = bus_index(BUS, 1);

	SIM("put 1 " UID);
	ASSERT_EQ(0, card_open(stays, 4, KEY_DEFAULT));
	ASSERT_EQ(0, bus_remove(BUS, 2));
	EXPECT_EQ(-ENODEV, card_select(goes, NULL));
	EXPECT_EQ(1, bus_wait(BUS));

	SIM("add 3 acg-multi-iso");
	ASSERT_EQ(0, bus_scan(BUS, true));
	EXPECT_EQ(0, card_read(stays, 4));
	EXPECT_EQ(3, bus_wait(BUS));
	EXPECT_EQ(index, bus_index(BUS, 1));
	EXPECT_EQ(0, card_read(stays, 4));
	EXPECT_EQ(1, SIM_NUMBER("count station=1 " LOGINS));

	/* A file of the old node does not come back to life with the station. */
	EXPECT_EQ(-ENODEV, card_select(goes, NULL));
	EXPECT_EQ(-ENOMEDIUM, card_select(bus_node(BUS, 2, O_RDWR), NULL));
}

LONG_TEST_F(line, holds_254_readers)
{
	static const unsigned int sampled[] = { 1, 0x4e, 128, 254 };
	int before = node_count();

	for (int station = MIFARE_STATION_MIN; station <= MIFARE_STATION_MAX; station++)
		SIM("add %d %s", station, station % 2 ? "acr120s" : "mifare-easy");
	ASSERT_EQ(0, bus_scan(BUS, false));
	ASSERT_EQ(254, bus_wait(BUS));
	EXPECT_EQ(before + 254, node_count());

	for (size_t i = 0; i < ARRAY_SIZE(sampled); i++) {
		char uid[HEX_SIZE(4)];

		snprintf(uid, sizeof(uid), "C0FFEE%02X", sampled[i]);
		SIM("put %u %s", sampled[i], uid);
		EXPECT_EQ(0, card_select(bus_node(BUS, sampled[i], O_RDONLY), NULL));
		EXPECT_STREQ(uid, last.uid);
	}
	bus_detach(BUS);
	EXPECT_EQ(before, node_count());
}

static int read_often(int node, const char *uid)
{
	int error = card_select(node, uid);

	if (!error)
		error = card_login(node, 1, KEY_DEFAULT);
	for (int i = 0; i < 20 && !error; i++)
		error = card_read(node, 4);
	return error;
}

TEST_F(line, buses_are_independent)
{
	static struct rig others[3];
	pid_t workers[ARRAY_SIZE(others)];
	int node = rig_add(&self->rig, STATION, "acr120s");
	int64_t start, alone;

	SIM("put %d " OTHER_UID, STATION);
	for (size_t i = 0; i < ARRAY_SIZE(others); i++)
		rig_start_reader(&others[i], "acr120s");
	start = clock_ms();
	ASSERT_EQ(0, read_often(node, OTHER_UID));
	alone = clock_ms() - start;

	start = clock_ms();
	for (size_t i = 0; i < ARRAY_SIZE(others); i++)
		workers[i] = IN_CHILD(read_often(others[i].node, UID));
	for (size_t i = 0; i < ARRAY_SIZE(others); i++)
		EXPECT_EQ(0, child_wait(workers[i]));
	EXPECT_GT(2 * alone, clock_ms() - start);

	bus_detach(&others[0].bus);
	EXPECT_EQ(-ENODEV, card_read(others[0].node, 4));
	EXPECT_EQ(0, card_read(others[1].node, 4));
}

TEST_HARNESS_MAIN
