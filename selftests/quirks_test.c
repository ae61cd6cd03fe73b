// SPDX-License-Identifier: GPL-2.0-only
/* The traps in the readers' protocol that the other programs do not already walk into. */
#include "lib/fixture.h"

FAMILY_FIXTURE(family);

/* A reply names no sender. */
TEST_F(family, a_late_card_never_shows_at_the_neighbour)
{
	int empty = rig_add(&self->rig, 7, variant->reader);
	int64_t start = clock_ms();
	pid_t late;

	SIM("fault late 400 station=%d", STATION);
	late = IN_CHILD(card_select(NODE, NULL));
	while (clock_ms() - start < 800)
		ASSERT_NE(0, card_select(empty, NULL));
	child_wait(late);
	EXPECT_EQ(1, SIM_NUMBER("faults late"));
	EXPECT_EQ(-ENOMEDIUM, card_select(empty, NULL));
}

TEST_F(family, large_sectors_log_in_by_their_first_block)
{
	ASSERT_EQ(0, card_select(NODE, NULL));
	for (unsigned int sector = 31; sector < MIFARE_SECTORS; sector++) {
		EXPECT_EQ(0, card_login(NODE, sector, KEY_DEFAULT));
		EXPECT_EQ(1, SIM_NUMBER("count " LOGINS "%02X", first_block_of(sector) / 4));
	}

	/* Nobody may read the second group of five. */
	SIM("poke " UID " 255 " TRAILER("DD25A269"));
	ASSERT_EQ(0, card_open(NODE, 255, KEY_A));
	EXPECT_EQ(0, card_read(NODE, 244));
	EXPECT_EQ(-EACCES, card_read(NODE, 245));
	EXPECT_EQ(-EACCES, card_read(NODE, 249));
	EXPECT_EQ(0, card_read(NODE, 250));
}

TEST_F(family, values_travel_high_byte_first)
{
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	ASSERT_EQ(0, value_set(NODE, 4, 0x01020304));
	EXPECT_STREQ("25:77760401020304", SIM("requests"));
	EXPECT_EQ(0, strncmp("04030201FBFCFDFE04030201", SIM("peek " UID " 4"), 24));
}

TEST_F(family, a_change_of_value_is_sent_once)
{
	static const char *const faults[] = { "lose-reply", "bad-bcc", "truncate", "late 300" };
	int32_t balance = 1000;

	SIM("value " UID " 4 %d", balance);
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		SIM("clear; fault %s " DECREMENTS "; fault %s " INCREMENTS, faults[i], faults[i]);
		EXPECT_EQ(0, value_sub(NODE, 4, 10))
			TH_LOG("with %s", faults[i]);
		EXPECT_EQ(balance - 10, last.value);
		EXPECT_EQ(0, value_add(NODE, 4, 3));
		balance -= 7;
		EXPECT_EQ(balance, SIM_NUMBER("value " UID " 4"));
		EXPECT_STREQ("1 1", SIM("count " DECREMENTS "; count " INCREMENTS));
	}

	SIM("clear; fault lose-request " DECREMENTS);
	EXPECT_EQ(-ETIMEDOUT, value_sub(NODE, 4, 10));
	EXPECT_NE(MIFARE_DONE, last.result.outcome);
	EXPECT_EQ(balance, SIM_NUMBER("value " UID " 4"));
	EXPECT_EQ(1, SIM_NUMBER("count " DECREMENTS));

	SIM("fault pull unacked " DECREMENTS);
	EXPECT_EQ(-ENOMEDIUM, value_sub(NODE, 4, 10));
	EXPECT_EQ(MIFARE_UNKNOWN, last.result.outcome);
}

TEST_F(family, a_readable_key_b_opens_nothing)
{
	EXPECT_EQ(0, card_open(NODE, 4, "b:" BLANK_KEY));
	EXPECT_EQ(-EACCES, card_read(NODE, 4));
	EXPECT_EQ(-EACCES, card_write(NODE, 4, PATTERN));
	EXPECT_STREQ(BLANK, SIM("peek " UID " 4"));
}

LINE_FIXTURE(line, RIG_BAUD);

TEST_F(line, a_wrong_key_may_be_x_on_mifare_easy)
{
	int node = rig_add(&self->rig, 1, "mifare-easy wrong-key=X");

	SIM("put 1 " UID);
	EXPECT_EQ(-EKEYREJECTED, card_open(node, 4, KEY_WRONG));
	EXPECT_EQ('X', last.result.status);
}

TEST_F(line, selects_between_sectors_only_where_needed)
{
	static const struct {
		const char *reader;
		int exchanges;
	} readers[] = {
		{ "iddc", 2 }, { "elatec-multi-iso version=\"MultiISO 1.14\"", 2 },
		{ "elatec-multi-iso version=\"MultiISO 1.15\"", 1 }, { "acr120s", 1 },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(readers); i++) {
		int node = rig_add(&self->rig, i + 1, readers[i].reader);

		SIM("put %u " UID, i + 1);
		ASSERT_EQ(0, card_open(node, 4, KEY_DEFAULT));
		SIM("clear");
		EXPECT_EQ(0, card_login(node, 2, KEY_DEFAULT));
		EXPECT_EQ(readers[i].exchanges, SIM_NUMBER("count"));
		EXPECT_EQ(0, card_read(node, 8));
	}
}

TEST_F(line, frees_readers_that_a_cut_request_has_wedged)
{
	int node = rig_add(&self->rig, 1, "acr120s gap=off");
	int neighbour = rig_add(&self->rig, 2, "mifare-easy gap=off");

	SIM("put 1 " UID "; fault wedge");
	EXPECT_EQ(0, card_select(node, NULL));
	EXPECT_LT(0, node_bus_counter(node, "fillers"));
	EXPECT_EQ(-ENOMEDIUM, card_select(neighbour, NULL));
	EXPECT_STREQ("1 0 0", SIM("faults; status 1 wedged; status 2 wedged"));
}

TEST_F(line, a_length_of_zero_means_256)
{
	int node = rig_add(&self->rig, 1, "acg-multi-iso");
	uint8_t bytes[MIFARE_DATA_MAX];
	char data[HEX_SIZE(MIFARE_DATA_MAX)];

	/* 0 to 255, whose checksum is 0. */
	for (size_t i = 0; i < sizeof(bytes); i++)
		bytes[i] = i;
	SIM("fault raw 020000%s0003", hex_format(bytes, sizeof(bytes), data));
	EXPECT_EQ(0, reader_raw(node, "76", 1, 0));
	EXPECT_STREQ(data, last.data);
}

TEST_F(line, an_acg_gets_its_guard_time)
{
	int node = rig_add(&self->rig, 1, "acg-multi-iso");

	SIM("put 1 " UID);
	ASSERT_EQ(0, card_open(node, 4, KEY_DEFAULT));
	for (int i = 0; i < 10; i++)
		EXPECT_EQ(0, card_read(node, 4));
	EXPECT_EQ(0, SIM_NUMBER("status 1 too-early"));
}

TEST_F(line, a_time_slot_alone_makes_no_reader)
{
	/* Station 9 answers the roll call, and nothing else. */
	SIM("add 5 acr120s; add 9 acr120s; fault lose-request station=9 count=all");
	ASSERT_EQ(0, bus_scan(BUS, false));
	EXPECT_EQ(1, bus_wait(BUS));
	EXPECT_LT(0, SIM_NUMBER("count station=9"));
	EXPECT_EQ(-ENODEV, bus_index(BUS, 9));
}

TEST_F(line, an_elatec_copies_only_onto_a_value)
{
	int node = rig_add(&self->rig, 1, "elatec-multi-iso");

	SIM("put 1 " UID "; value " UID " 4 77");
	EXPECT_EQ(0, reader_info(node).caps & MIFARE_CAP_COPY_REPAIRS);
	ASSERT_EQ(0, card_open(node, 4, KEY_DEFAULT));
	EXPECT_EQ(-ENODATA, value_copy(node, 4, 5));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
	EXPECT_STREQ(BLANK, SIM("peek " UID " 5"));
}

TEST_F(line, an_iddc_that_talks_is_not_taken_for_its_neighbour)
{
	static const char *const talkers[] = { "iddc unasked=uid", "iddc unasked=uid-ascii" };
	int empty = rig_add(&self->rig, 9, "acr120s");

	for (unsigned int i = 0; i < ARRAY_SIZE(talkers); i++) {
		rig_add(&self->rig, i + 1, talkers[i]);
		SIM("put %u " UID, i + 1);
		/* It begins after a second of silence. */
		sleep_ms(1100);
		SIM("fault unasked %u station=9", i + 1);
		EXPECT_EQ(-ENOMEDIUM, card_select(empty, NULL));
		EXPECT_EQ(0, SIM_NUMBER("armed"));
	}
}

TEST_F(line, takes_the_setup_table_as_the_manual_prints_it)
{
	char table[HEX_SIZE(64)] = "55019999999900";

	/* Address and length change places; the checksum is 40 ^ 01 ^ 55 ^ 01. */
	memset(table + strlen(table), '0', sizeof(table) - 1 - strlen(table));
	SIM("add 1 iddc; fault raw 024001%s1503 prefix=64 count=all", table);
	ASSERT_EQ(0, bus_add(BUS, 1, NULL));
	ASSERT_EQ(1, bus_wait(BUS));
	EXPECT_STREQ("iddc", node_attribute(bus_node(BUS, 1, O_RDONLY), "family"));
	EXPECT_LT(0, SIM_NUMBER("faults"));
}

TEST_HARNESS_MAIN
