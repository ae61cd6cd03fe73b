// SPDX-License-Identifier: GPL-2.0-only
/* Which replies the line discipline uses, and which it never does. */
#include "lib/fixture.h"

/* The reply to a read of PATTERN, up to its checksum, which is 10. */
#define FRAME_HEAD	"020010" PATTERN

static void start(struct rig *rig)
{
	rig_start(rig, 9600);
	rig->node = rig_add(rig, STATION, "acr120s");
	sim_do(&rig->sim, "put %d " UID "; poke " UID " 4 " OTHER_PATTERN, STATION);
	if (card_open(rig->node, 4, KEY_DEFAULT))
		die("cannot log in");
	sim_do(&rig->sim, "clear");
}

RIG_FIXTURE(reply, start(&self->rig));

TEST_F(reply, may_have_a_hole_of_90_ms)
{
	static const int offsets[] = { 1, 2, 3, 10, 19, 20 };

	for (size_t i = 0; i < ARRAY_SIZE(offsets); i++) {
		SIM("clear; fault hole 90 %d", offsets[i]);
		EXPECT_EQ(0, card_read(NODE, 4));
		EXPECT_STREQ(OTHER_PATTERN, last.data);
		EXPECT_EQ(1, SIM_NUMBER("count"))
			TH_LOG("hole before byte %d", offsets[i]);
	}
	EXPECT_EQ(ARRAY_SIZE(offsets), SIM_NUMBER("faults hole"));
	EXPECT_EQ(0, node_counter(NODE, "gap_errors"));
}

TEST_F(reply, is_never_used_with_a_hole_of_102_ms)
{
	static const int offsets[] = { 1, 2, 3, 10, 19, 20 };

	for (size_t i = 0; i < ARRAY_SIZE(offsets); i++) {
		SIM("fault hole 102 %d count=all " READS "04", offsets[i]);
		EXPECT_GT(0, card_read(NODE, 4))
			TH_LOG("hole before byte %d", offsets[i]);
		SIM("disarm");
		EXPECT_EQ(0, card_read(NODE, 4));
		EXPECT_STREQ(OTHER_PATTERN, last.data);
	}
	EXPECT_LT(0, node_counter(NODE, "gap_errors"));
}

TEST_F(reply, follows_the_gap_parameter)
{
	param_set("gap_ms", 200);
	SIM("fault hole 190");
	EXPECT_EQ(0, card_read(NODE, 4));
	EXPECT_EQ(0, node_counter(NODE, "gap_errors"));

	param_set("gap_ms", 30);
	SIM("fault hole 40");
	EXPECT_EQ(0, card_read(NODE, 4));
	EXPECT_EQ(1, node_counter(NODE, "gap_errors"));
}

TEST_F(reply, outlasts_the_deadline_once_it_has_begun)
{
	SIM("fault raw 02; inject 0010 80; inject 0011223344556677 160; "
	    "inject 8899AABBCCDDEEFF 240; inject 1003 320");
	EXPECT_EQ(0, card_read(NODE, 4));
	EXPECT_STREQ(PATTERN, last.data);
	EXPECT_EQ(1, SIM_NUMBER("count"));
}

TEST_F(reply, is_never_used_when_damaged)
{
	static const char *const frames[][2] = {
		{ FRAME_HEAD "1103", "bcc_errors" },
		{ FRAME_HEAD "1004", "etx_errors" },
		{ FRAME_HEAD "10", "gap_errors" },
		/* The length is one too small, as in a misprint of the ACR120S manual. */
		{ "02000F" PATTERN "0F03", "etx_errors" },
		/* Sound, but addressed to a reader. */
		{ "020110" PATTERN "1103", "noise_bytes" },
	};

	SIM("fault raw " FRAME_HEAD "1003");
	ASSERT_EQ(0, card_read(NODE, 4));
	ASSERT_STREQ(PATTERN, last.data);

	for (size_t i = 0; i < ARRAY_SIZE(frames); i++) {
		long before = node_counter(NODE, frames[i][1]);

		SIM("fault raw %s", frames[i][0]);
		EXPECT_EQ(0, card_read(NODE, 4));
		EXPECT_STREQ(OTHER_PATTERN, last.data);
		EXPECT_LT(before, node_counter(NODE, frames[i][1]))
			TH_LOG("%s", frames[i][1]);
	}
}

TEST_F(reply, that_stays_garbled_or_missing_is_an_error)
{
	static const struct {
		const char *fault;
		int error;
	} cases[] = {
		{ "bad-bcc", -EBADMSG }, { "bad-etx", -EBADMSG }, { "lose-reply", -ETIMEDOUT },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		SIM("clear; fault %s count=all " READS "04", cases[i].fault);
		EXPECT_EQ(cases[i].error, card_read(NODE, 4));
		EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
		EXPECT_GE(5, SIM_NUMBER("count " READS "04"));
		SIM("disarm");
		EXPECT_EQ(0, card_read(NODE, 4));
	}
}

TEST_HARNESS_MAIN
