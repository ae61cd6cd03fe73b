// SPDX-License-Identifier: GPL-2.0-only
/*
 * One suite, with the same results and the same errnos on every family: each reader alone,
 * and then all five at once on one bus.
 */
#include "lib/fixture.h"

struct subject {
	struct sim *sim;
	int node;
	unsigned int station;
	char uid[HEX_SIZE(MIFARE_UID_MAX)];
};

#define ASK(...)	sim_do(it->sim, __VA_ARGS__)

FAMILY_FIXTURE(alone);
READER_VARIANT(alone, acg_frame_v2, "acg-multi-iso", "v2");

/* A check must not ASSERT: on the mixed bus it runs in a child. */
#define CHECK(name)								\
	static void name(struct __test_metadata *_metadata, struct subject *it);	\
	TEST_F(alone, name)							\
	{									\
		name(_metadata, &(struct subject){ &self->rig.sim, NODE, STATION, "" }); \
	}									\
	static void name(struct __test_metadata *_metadata, struct subject *it)

/* Its UID holds the station, so that an answer from the wrong reader shows. */
static void new_card(struct subject *it, const char *type, int uid_len)
{
	snprintf(it->uid, sizeof(it->uid), "04%02X%.*s", it->station, 2 * uid_len - 4,
		 "0203A4B5C6D7E8F9");
	ASK("take %u; card %s %s; put %u %s", it->station, type, it->uid, it->station, it->uid);
}

CHECK(selects_every_size_of_uid)
{
	for (int length = 4; length <= 10; length += 3) {
		new_card(it, "1k", length);
		EXPECT_EQ(0, card_select(it->node, NULL));
		EXPECT_STREQ(it->uid, last.uid);
		EXPECT_EQ(MIFARE_DONE, last.result.outcome);
		EXPECT_EQ(0, card_select(it->node, it->uid));
		EXPECT_STREQ(it->uid, last.uid);
		EXPECT_EQ(0, card_login(it->node, 1, KEY_DEFAULT));
		EXPECT_EQ(0, card_read(it->node, 4));
		EXPECT_EQ(-ENOMEDIUM, card_select(it->node, OTHER_UID));
	}
}

CHECK(reaches_the_end_of_each_card)
{
	static const struct {
		const char *type;
		unsigned int sectors;
	} cards[] = { { "mini", 5 }, { "1k", 16 }, { "4k", 40 } };

	for (size_t i = 0; i < ARRAY_SIZE(cards); i++) {
		unsigned int block = first_block_of(cards[i].sectors) - 2;

		new_card(it, cards[i].type, 4);
		EXPECT_EQ(0, card_open(it->node, 0, KEY_DEFAULT));
		EXPECT_EQ(0, card_read(it->node, 0));
		EXPECT_STREQ(ASK("peek %s 0", it->uid), last.data);

		EXPECT_EQ(0, card_login(it->node, cards[i].sectors - 1, KEY_DEFAULT));
		EXPECT_EQ(0, card_write(it->node, block, PATTERN));
		EXPECT_STREQ(PATTERN, ASK("peek %s %u", it->uid, block));
		EXPECT_EQ(0, card_read(it->node, block));
		EXPECT_STREQ(PATTERN, last.data);
		if (cards[i].sectors < MIFARE_SECTORS)
			EXPECT_EQ(-EKEYREJECTED,
				  card_login(it->node, cards[i].sectors, KEY_DEFAULT));
	}
}

CHECK(carries_data_that_looks_like_framing)
{
	static const char *const blocks[] = {
		"02020202020202020202020202020202", "03030303030303030303030303030303",
		"02030203020302030203020302030203",
		/* Whole frames: "no card" twice, and a reset of the reader under test. */
		"0200014E4F030200014E4F0302000102", "022501785C030D0A4E46583F00FF0203",
	};

	new_card(it, "1k", 4);
	EXPECT_EQ(0, card_open(it->node, 2, KEY_DEFAULT));
	for (size_t i = 0; i < ARRAY_SIZE(blocks); i++) {
		EXPECT_EQ(0, card_write(it->node, 2, blocks[i]));
		EXPECT_STREQ(blocks[i], ASK("peek %s 2", it->uid));
		EXPECT_EQ(0, card_read(it->node, 2));
		EXPECT_STREQ(blocks[i], last.data);
	}
}

CHECK(keeps_signed_values)
{
	static const int32_t values[] = { 0, -1, 0x02030203, 'N', INT32_MAX, INT32_MIN };

	new_card(it, "4k", 7);
	EXPECT_EQ(0, card_open(it->node, 200, KEY_DEFAULT));
	for (size_t i = 0; i < ARRAY_SIZE(values); i++) {
		EXPECT_EQ(0, value_set(it->node, 200, values[i]));
		EXPECT_EQ(values[i], sim_number(it->sim, "value %s 200", it->uid));
		EXPECT_EQ(0, value_get(it->node, 200));
		EXPECT_EQ(values[i], last.value);
	}
}

CHECK(adds_subtracts_and_copies)
{
	new_card(it, "1k", 4);
	ASK("value %s 4 100; value %s 6 0", it->uid, it->uid);
	EXPECT_EQ(0, card_open(it->node, 4, KEY_DEFAULT));
	EXPECT_EQ(0, value_sub(it->node, 4, 250));
	EXPECT_EQ(-150, last.value);
	EXPECT_EQ(MIFARE_DONE, last.result.outcome);
	EXPECT_EQ(0, value_copy(it->node, 4, 6));
	EXPECT_EQ(-150, last.value);
	EXPECT_EQ(0, value_add(it->node, 4, 0x0203));
	EXPECT_EQ(365, last.value);
	EXPECT_EQ(0, value_add(it->node, 4, 0));
	EXPECT_STREQ("365 -150", ASK("value %s 4; value %s 6", it->uid, it->uid));
}

CHECK(refuses_overflow_and_other_data)
{
	new_card(it, "1k", 4);
	ASK("value %s 4 %d; value %s 5 %d; poke %s 6 " PATTERN, it->uid, INT32_MAX, it->uid,
	    INT32_MIN, it->uid);
	EXPECT_EQ(0, card_open(it->node, 4, KEY_DEFAULT));
	EXPECT_EQ(-ERANGE, value_add(it->node, 4, 1));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
	EXPECT_EQ(-ERANGE, value_sub(it->node, 5, 1));
	EXPECT_EQ(-ENODATA, value_get(it->node, 6));
	EXPECT_EQ(-ENODATA, value_add(it->node, 6, 1));
	EXPECT_EQ(-ENODATA, value_sub(it->node, 6, 1));
	EXPECT_EQ(-ENODATA, value_copy(it->node, 6, 4));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
	EXPECT_STREQ("0", ASK("writes %s", it->uid));
}

CHECK(tells_a_wrong_key_from_a_missing_card)
{
	new_card(it, "1k", 4);
	ASK("poke %s 7 " TRAILER(B_MANAGES), it->uid);
	EXPECT_EQ(-EKEYREJECTED, card_open(it->node, 4, KEY_WRONG));
	EXPECT_NE(0, last.result.status);
	EXPECT_EQ(-EACCES, card_read(it->node, 4));
	EXPECT_EQ(-EKEYREJECTED, card_login(it->node, 1, "b:" SECRET_A));
	EXPECT_EQ(0, card_login(it->node, 1, KEY_B));
	EXPECT_EQ(0, card_login(it->node, 1, KEY_A));
	EXPECT_EQ(0, card_read(it->node, 4));

	ASK("take %u", it->station);
	EXPECT_EQ(-ENOMEDIUM, card_read(it->node, 4));
	EXPECT_EQ(-ENOMEDIUM, card_login(it->node, 1, KEY_A));
	EXPECT_EQ(-ENOMEDIUM, card_select(it->node, NULL));
	EXPECT_EQ('N', last.result.status);
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
}

CHECK(reports_what_the_card_denies)
{
	new_card(it, "1k", 4);
	ASK("value %s 4 50; poke %s 7 " TRAILER(TICKETING) "; poke %s 11 " TRAILER(B_ONLY),
	    it->uid, it->uid, it->uid);
	EXPECT_EQ(0, card_open(it->node, 4, KEY_A));
	EXPECT_EQ(-EACCES, card_write(it->node, 5, PATTERN));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
	EXPECT_EQ(-EACCES, value_set(it->node, 4, 999));
	EXPECT_EQ(-EACCES, value_add(it->node, 4, 1));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
	EXPECT_EQ(-EACCES, card_read(it->node, 8));
	EXPECT_STREQ("0", ASK("writes %s", it->uid));

	/* The session outlives each refusal. */
	EXPECT_EQ(0, value_sub(it->node, 4, 8));
	EXPECT_EQ(42, last.value);

	EXPECT_EQ(0, card_login(it->node, 2, KEY_A));
	EXPECT_EQ(-EACCES, card_read(it->node, 8));
	EXPECT_EQ(-EACCES, value_get(it->node, 8));
	EXPECT_EQ(0, card_login(it->node, 2, KEY_B));
	EXPECT_EQ(0, card_read(it->node, 8));
}

CHECK(logs_in_with_stored_keys)
{
	new_card(it, "1k", 4);
	ASK("poke %s 7 " TRAILER(B_ONLY) "; key %u 0 " SECRET_A "; key %u 31 " SECRET_B, it->uid,
	    it->station, it->station);
	EXPECT_EQ(0, card_open(it->node, 4, "a:@0"));
	EXPECT_EQ(-EKEYREJECTED, card_login(it->node, 1, "a:@31"));
	EXPECT_EQ(0, card_login(it->node, 1, "b:@31"));
	EXPECT_EQ(0, card_read(it->node, 4));
}

CHECK(never_goes_on_with_another_card)
{
	char first[sizeof(it->uid)];

	new_card(it, "1k", 7);
	memcpy(first, it->uid, sizeof(first));
	ASK("value %s 4 9", first);
	EXPECT_EQ(0, card_open(it->node, 4, KEY_DEFAULT));

	new_card(it, "1k", 4);
	ASK("value %s 4 9", it->uid);
	EXPECT_EQ(-ENOMEDIUM, card_read(it->node, 4));
	EXPECT_EQ(-ENOMEDIUM, card_write(it->node, 5, PATTERN));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
	EXPECT_EQ(-ENOMEDIUM, value_sub(it->node, 4, 1));
	EXPECT_EQ(-ENOMEDIUM, card_login(it->node, 1, KEY_DEFAULT));
	EXPECT_STREQ("0 0", ASK("writes %s; writes %s", it->uid, first));
}

static int conform(struct __test_metadata *_metadata, struct subject *it)
{
	selects_every_size_of_uid(_metadata, it);
	reaches_the_end_of_each_card(_metadata, it);
	carries_data_that_looks_like_framing(_metadata, it);
	keeps_signed_values(_metadata, it);
	adds_subtracts_and_copies(_metadata, it);
	refuses_overflow_and_other_data(_metadata, it);
	tells_a_wrong_key_from_a_missing_card(_metadata, it);
	reports_what_the_card_denies(_metadata, it);
	logs_in_with_stored_keys(_metadata, it);
	never_goes_on_with_another_card(_metadata, it);
	return TEST_PASSING ? 0 : -EPROTO;
}

LINE_FIXTURE(mixed, 9600);

/* Stations 4E and 46 read as the refusals 'N' and 'F'; 02 and 03 as STX and ETX. */
LONG_TEST_F(mixed, five_families_and_five_processes)
{
	static const struct {
		unsigned int station;
		const char *family, *options;
	} readers[] = {
		{ 0x4e, "acr120s", "prefix=type" },
		{ 0x02, "mifare-easy", "" },
		{ 0x25, "acg-multi-iso", "v2" },
		{ 0x46, "elatec-multi-iso", "prefix=cascade" },
		{ 0x03, "iddc", "" },
	};
	pid_t workers[ARRAY_SIZE(readers)];
	long timeouts;
	int first;

	for (size_t i = 0; i < ARRAY_SIZE(readers); i++)
		SIM("add %u %s %s", readers[i].station, readers[i].family, readers[i].options);
	ASSERT_EQ(0, bus_scan(BUS, true));
	ASSERT_EQ(ARRAY_SIZE(readers), bus_wait(BUS));
	first = bus_node(BUS, readers[0].station, O_RDONLY);
	timeouts = node_bus_counter(first, "timeouts");

	for (size_t i = 0; i < ARRAY_SIZE(readers); i++) {
		struct subject it = { .sim = &self->rig.sim, .station = readers[i].station };

		it.node = bus_node(BUS, it.station, O_RDWR);
		EXPECT_STREQ(readers[i].family, node_attribute(it.node, "family"));
		workers[i] = IN_CHILD(conform(_metadata, &it));
	}
	for (size_t i = 0; i < ARRAY_SIZE(readers); i++) {
		EXPECT_EQ(0, child_wait(workers[i]))
			TH_LOG("on %s", readers[i].family);
		EXPECT_EQ(0, SIM_NUMBER("status %u too-early", readers[i].station));
	}
	EXPECT_EQ(timeouts, node_bus_counter(first, "timeouts"));
}

TEST_HARNESS_MAIN
