// SPDX-License-Identifier: GPL-2.0-only
/* The purse on a sound line: funds, keys, repairs, settling, and bad requests. */
#include <errno.h>

#include "lib/fixture.h"
#include "lib/ledger.h"

#define TORN		"0102030405060708090A0B0C0D0E0F10"
#define VALUE(block)	SIM("value " UID " %d", block)

static struct mifare_purse report;

static int submit(int node, struct mifare_purse request)
{
	report = request;
	return call(node, MIFARE_IOC_PURSE, &report);
}

#define PURSE(op, key, amount) \
	submit(NODE, purse_request(MIFARE_PURSE_##op, key, PURSE_BLOCK, amount))

static void issue(struct rig *rig, int32_t balance)
{
	struct account account;

	account_open(&account, &rig->sim, UID, balance);
}

static bool copy_repairs(int node)
{
	return reader_info(node).caps & MIFARE_CAP_COPY_REPAIRS;
}

FAMILY_FIXTURE(purse);

TEST_F(purse, lives_on_a_blank_card)
{
	EXPECT_EQ(-ENODATA, PURSE(BALANCE, KEY_DEFAULT, 0));
	ASSERT_EQ(0, PURSE(INIT, KEY_DEFAULT, 0x02030203));
	EXPECT_STREQ("03020302FCFDFCFD03020302", strndupa(SIM("peek " UID " 4"), 24));

	ASSERT_EQ(0, PURSE(DEBIT, KEY_DEFAULT, 0x02030200));
	EXPECT_EQ(MIFARE_DONE, report.result.outcome);
	EXPECT_EQ(0x02030203, report.before);
	EXPECT_EQ(3, report.balance);
	EXPECT_EQ(0, report.notes);
	EXPECT_STREQ(UID, card_uid(&report.card));

	ASSERT_EQ(0, PURSE(CREDIT, KEY_DEFAULT, 39));
	ASSERT_EQ(0, PURSE(BALANCE, KEY_DEFAULT, 0));
	EXPECT_EQ(42, report.balance);
	EXPECT_STREQ("42", VALUE(4));
	EXPECT_STREQ("42", VALUE(5));
}

TEST_F(purse, takes_any_backup_in_a_large_sector)
{
	struct mifare_purse request = purse_request(MIFARE_PURSE_INIT, KEY_DEFAULT, 0xf9, 500);

	request.backup = 0xf0;
	ASSERT_EQ(0, submit(NODE, request));
	request.op = MIFARE_PURSE_DEBIT;
	request.amount = 1;
	ASSERT_EQ(0, submit(NODE, request));
	EXPECT_STREQ("499", VALUE(0xf9));
	EXPECT_STREQ("499", VALUE(0xf0));
	EXPECT_STREQ("invalid", VALUE(0xfa));
}

TEST_F(purse, stays_between_zero_and_the_largest_value)
{
	issue(&self->rig, 100);
	EXPECT_EQ(-EDQUOT, PURSE(DEBIT, FIELD_KEY, 101));
	EXPECT_EQ(MIFARE_NOT_DONE, report.result.outcome);
	EXPECT_EQ(100, report.balance);
	EXPECT_EQ(-ERANGE, PURSE(CREDIT, MASTER_KEY, INT32_MAX - 99));
	EXPECT_EQ(0, SIM_NUMBER("count prefix=2D") + SIM_NUMBER("count prefix=2B"));

	EXPECT_EQ(0, PURSE(DEBIT, FIELD_KEY, 100));
	EXPECT_STREQ("0", VALUE(4));
	EXPECT_EQ(0, PURSE(CREDIT, MASTER_KEY, INT32_MAX));
	EXPECT_STREQ("2147483647", VALUE(4));
}

TEST_F(purse, field_key_can_only_spend)
{
	issue(&self->rig, 100);
	EXPECT_EQ(0, PURSE(DEBIT, FIELD_KEY, 1));
	EXPECT_EQ(-EACCES, PURSE(CREDIT, FIELD_KEY, 1));
	EXPECT_EQ(MIFARE_NOT_DONE, report.result.outcome);
	EXPECT_EQ(-EACCES, PURSE(INIT, FIELD_KEY, 1));
	EXPECT_EQ(-EKEYREJECTED, PURSE(DEBIT, KEY_DEFAULT, 1));
	EXPECT_STREQ("99", VALUE(4));
	EXPECT_STREQ("99", VALUE(5));

	SIM("key %u 7 A0A1A2A3A4A5", STATION);
	EXPECT_EQ(0, PURSE(DEBIT, "a:@7", 1));
	EXPECT_STREQ("98", VALUE(4));
}

TEST_F(purse, is_tied_to_the_card_asked_for)
{
	struct mifare_purse request = purse_request(MIFARE_PURSE_DEBIT, FIELD_KEY, PURSE_BLOCK, 1);

	issue(&self->rig, 100);
	request.card = card_from("01020304");
	EXPECT_EQ(-ENOMEDIUM, submit(NODE, request));
	EXPECT_EQ(0, SIM_NUMBER("writes " UID));
	request.card = card_from(UID);
	EXPECT_EQ(0, submit(NODE, request));

	SIM("take %u", STATION);
	EXPECT_EQ(-ENOMEDIUM, PURSE(DEBIT, FIELD_KEY, 1));
	EXPECT_EQ(MIFARE_NOT_DONE, report.result.outcome);
}

TEST_F(purse, torn_block_is_rebuilt_or_reported)
{
	for (int torn = PURSE_BLOCK; torn <= PURSE_BACKUP; torn++) {
		issue(&self->rig, 100);
		SIM("poke " UID " %d " TORN, torn);
		ASSERT_EQ(0, PURSE(BALANCE, FIELD_KEY, 0));
		EXPECT_EQ(100, report.balance);

		SIM("poke " UID " %d " TORN, torn);
		if (copy_repairs(NODE)) {
			ASSERT_EQ(0, PURSE(DEBIT, FIELD_KEY, 10));
		} else {
			ASSERT_EQ(-EUCLEAN, PURSE(DEBIT, FIELD_KEY, 10));
			EXPECT_EQ(MIFARE_NOT_DONE, report.result.outcome);
			EXPECT_STREQ("100", VALUE(PURSE_BLOCK + PURSE_BACKUP - torn));
			ASSERT_EQ(0, PURSE(DEBIT, MASTER_KEY, 10));
		}
		if (torn == PURSE_BLOCK)
			EXPECT_EQ(MIFARE_PURSE_REPAIRED, report.notes);
		EXPECT_STREQ("90", VALUE(4));
		EXPECT_STREQ("90", VALUE(5));
	}
	EXPECT_EQ(!FAMILY_IS("elatec-multi-iso"), copy_repairs(NODE));
}

TEST_F(purse, init_is_never_called_not_done_once_there_is_money)
{
	static const char *const steps[] = { "before", "corrupt", "unacked", "after" };

	for (int write = 1; write <= 2; write++) {
		for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
			int outcome;

			SIM("card 1k " UID "; put %d " UID "; fault pull %s prefix=7776 nth=%d",
			    STATION, steps[i], write);
			PURSE(INIT, KEY_DEFAULT, 500);
			outcome = report.result.outcome;
			SIM("put %d " UID, STATION);
			if (!PURSE(BALANCE, KEY_DEFAULT, 0))
				EXPECT_NE(MIFARE_NOT_DONE, outcome)
					TH_LOG("pulled %s write %d", steps[i], write);
		}
	}

	/* The first write is sound, and the second never goes out. */
	SIM("card 1k " UID "; fault lose-reply prefix=7776; fault pull after prefix=7276");
	EXPECT_EQ(-ENOMEDIUM, PURSE(INIT, KEY_DEFAULT, 500));
	EXPECT_EQ(MIFARE_UNKNOWN, report.result.outcome);

	/* The card takes the first write, and refuses the second. */
	SIM("card 1k " UID "; put %d " UID "; fault reply 46 prefix=777604 count=all", STATION);
	EXPECT_EQ(-EACCES, PURSE(INIT, KEY_DEFAULT, 500));
	EXPECT_EQ(MIFARE_UNKNOWN, report.result.outcome);
	EXPECT_STREQ("500", VALUE(5));
}

TEST_F(purse, two_torn_blocks_are_left_alone)
{
	issue(&self->rig, 100);
	SIM("poke " UID " 4 " TORN TORN);
	EXPECT_EQ(-ENODATA, PURSE(DEBIT, MASTER_KEY, 1));
	EXPECT_EQ(MIFARE_NOT_DONE, report.result.outcome);
	EXPECT_EQ(0, SIM_NUMBER("writes " UID));
}

/* Otherwise a tear would bring back money that has been spent. */
TEST_F(purse, stale_backup_is_refreshed_before_the_change)
{
	issue(&self->rig, 100);
	SIM("value " UID " 5 900; fault pull corrupt prefix=2D");
	EXPECT_EQ(-ENOMEDIUM, PURSE(DEBIT, FIELD_KEY, 10));
	EXPECT_STREQ("invalid", VALUE(4));
	EXPECT_STREQ("100", VALUE(5));
}

TEST_F(purse, a_card_that_wobbles_but_stays_is_not_left_unknown)
{
	issue(&self->rig, 100);
	ASSERT_EQ(0, PURSE(DEBIT, FIELD_KEY, 10));
	/* An Elatec's first read of the block comes before the change. */
	SIM("fault lose-reply " DECREMENTS "; fault reply 4E prefix=727604 count=3 nth=%d",
	    copy_repairs(NODE) ? 1 : 2);
	EXPECT_EQ(0, PURSE(DEBIT, FIELD_KEY, 10));
	EXPECT_STREQ("80 2", SIM("value " UID " 4; count " DECREMENTS));
}

TEST_F(purse, unknown_is_settled_at_the_next_tap)
{
	struct mifare_purse settlement;

	issue(&self->rig, 100);
	SIM("fault pull unacked prefix=2D");
	ASSERT_EQ(-ENOMEDIUM, PURSE(DEBIT, FIELD_KEY, 100));
	ASSERT_EQ(MIFARE_UNKNOWN, report.result.outcome);
	EXPECT_EQ(100, report.before);
	EXPECT_STREQ(UID, card_uid(&report.card));
	settlement = purse_settlement(&report, FIELD_KEY);

	SIM("put %u 01020304", STATION);
	EXPECT_EQ(-ENOMEDIUM, submit(NODE, settlement));

	SIM("take %u; put %u " UID, STATION, STATION);
	for (int tap = 0; tap < 2; tap++) {
		EXPECT_EQ(0, submit(NODE, settlement));
		EXPECT_EQ(MIFARE_PURSE_ALREADY_DONE, report.notes);
		EXPECT_STREQ("0", VALUE(4));
		EXPECT_STREQ("0", VALUE(5));
	}

	issue(&self->rig, 100);
	EXPECT_EQ(0, submit(NODE, settlement));
	EXPECT_EQ(0, report.notes);
	EXPECT_STREQ("0", VALUE(4));

	issue(&self->rig, 555);
	EXPECT_EQ(-ENOTRECOVERABLE, submit(NODE, settlement));
	EXPECT_STREQ("555", VALUE(4));
}

/* Its one letter stands for a weak signal, a denial and a block that holds no value. */
READER_FIXTURE(iddc, "iddc");

TEST_F(iddc, refusals_do_not_make_a_sound_block_torn)
{
	issue(&self->rig, 100);
	SIM("value " UID " 5 900; fault reply 46 prefix=727604 count=2");
	EXPECT_EQ(0, PURSE(BALANCE, FIELD_KEY, 0));
	EXPECT_EQ(0, SIM_NUMBER("armed"));
	EXPECT_EQ(100, report.balance);
	EXPECT_EQ(0, report.notes);
	EXPECT_STREQ("100", VALUE(4));

	SIM("fault lose-reply " DECREMENTS "; fault reply 46 prefix=727604 count=2");
	EXPECT_EQ(0, PURSE(DEBIT, FIELD_KEY, 10));
	EXPECT_EQ(0, report.notes);
	EXPECT_STREQ("90 1 0", SIM("value " UID " 4; count " DECREMENTS "; armed"));
}

READER_FIXTURE(request, "acr120s");

TEST_F(request, that_is_bad_sends_nothing)
{
	static const struct {
		unsigned int op, flags, block, backup;
		int amount, error;
	} cases[] = {
		{ 0, 0, 4, 0, 1, EINVAL },
		{ MIFARE_PURSE_CREDIT + 1, 0, 4, 0, 1, EINVAL },
		{ MIFARE_PURSE_DEBIT, 0x80, 4, 0, 1, EINVAL },
		{ MIFARE_PURSE_DEBIT, 0, 4, 0, 0, EINVAL },
		{ MIFARE_PURSE_DEBIT, 0, 4, 0, -1, EINVAL },
		{ MIFARE_PURSE_CREDIT, 0, 4, 0, INT32_MIN, EINVAL },
		{ MIFARE_PURSE_INIT, 0, 4, 0, -1, EINVAL },
		{ MIFARE_PURSE_DEBIT, 0, 256, 0, 1, EINVAL },
		{ MIFARE_PURSE_DEBIT, 0, 4, 4, 1, EINVAL },
		{ MIFARE_PURSE_DEBIT, 0, 4, 8, 1, EINVAL },
		{ MIFARE_PURSE_DEBIT, MIFARE_PURSE_SETTLE, 4, 0, 1, EINVAL },	/* no UID */
		{ MIFARE_PURSE_INIT, 0, 0, 1, 1, EROFS },
		{ MIFARE_PURSE_INIT, 0, 6, 0, 1, EROFS },
		{ MIFARE_PURSE_INIT, 0, 7, 4, 1, EROFS },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct mifare_purse request = purse_request(cases[i].op, KEY_DEFAULT,
							    cases[i].block, cases[i].amount);

		request.flags = cases[i].flags;
		request.backup = cases[i].backup;
		EXPECT_EQ(-cases[i].error, submit(NODE, request))
			TH_LOG("case %zu", i);
	}
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

TEST_F(request, on_a_read_only_node_changes_nothing)
{
	int node = node_reopen(NODE, O_RDONLY);

	issue(&self->rig, 100);
	SIM("poke " UID " 4 " TORN);
	EXPECT_EQ(-EBADF, submit(node, purse_request(MIFARE_PURSE_DEBIT, FIELD_KEY, 4, 1)));
	EXPECT_EQ(0, submit(node, purse_request(MIFARE_PURSE_BALANCE, FIELD_KEY, 4, 0)));
	EXPECT_EQ(100, report.balance);
	EXPECT_EQ(MIFARE_PURSE_DAMAGED, report.notes);
	EXPECT_EQ(0, SIM_NUMBER("writes " UID));
}

TEST_HARNESS_MAIN
