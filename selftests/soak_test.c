// SPDX-License-Identifier: GPL-2.0-only
/*
 * Purse operations on a faulty bus of all five families, a process for each reader, against a
 * ledger. MIFARE_SOAK_OPERATIONS, MIFARE_NOISE_OPERATIONS and MIFARE_SOAK_SEED set the run.
 */
#include <errno.h>
#include <sys/mman.h>

#include "lib/fixture.h"
#include "lib/ledger.h"

#define ALL_FAULTS	"5"		/* percent of exchanges */
#define BURST_NOISE	"20 noise"
#define OPENING_BALANCE	2000
#define EMPTY_STATION	0x60
#define SETTLE_TRIES	50
#define NO_TIME_LIMIT	100000000

static const struct {
	unsigned int station;
	const char *reader;
	const char *uids[2];
} tills[] = {
	{ 0x4e, "acr120s gap=off", { "A1020304", "A2030203" } },
	{ 0x46, "mifare-easy prefix=type", { "B1020304", "04B20302030405" } },
	{ 0x02, "acg-multi-iso v2", { "C1020304", "04C20302030405" } },
	{ 0x03, "elatec-multi-iso", { "D1020304", "D2030203" } },
	{ 0x25, "iddc unasked=uid", { "E1020304", "E2030203" } },
};

/* Shared by the processes. */
struct tally {
	long started, done, too_low, failed, unknown, unknown_with_card, repaired, empty_selects;
	long verdicts[VERDICTS];
	bool stop;
};

struct till {
	struct sim *sim;
	struct tally *tally;
	bool stops_at_first_error;
	unsigned int station;
	int node;
	uint32_t random;
	struct account accounts[2], *account;
};

static long count(long *counter)
{
	return __atomic_add_fetch(counter, 1, __ATOMIC_RELAXED);
}

static void complain(struct till *till, enum verdict verdict, const char *complaint)
{
	count(&till->tally->verdicts[verdict]);
	if (!till->stops_at_first_error)
		return;
	till->tally->stop = true;
	fprintf(stderr, "# operation %ld, station %02X: %s\n# traffic: %s\n", till->tally->started,
		till->station, complaint, sim_do(till->sim, "history 200"));
}

/* Makes the call, and presents the card again if it was pulled. False if the audit fails. */
static bool audited_call(struct till *till, struct mifare_purse *purse)
{
	struct account *account = till->account;
	const struct mifare_purse request = *purse;
	enum verdict verdict;

	while (call(till->node, MIFARE_IOC_PURSE, purse) == -EHOSTDOWN &&
	       purse->result.outcome == MIFARE_NOT_DONE && !(request.flags & MIFARE_PURSE_SETTLE)) {
		verdict = account_audit(account, till->sim, purse);
		if (verdict != TRUTHFUL)
			break;
		wait_online(till->node);
		*purse = request;
	}
	verdict = account_audit(account, till->sim, purse);
	if (verdict != TRUTHFUL)
		complain(till, verdict, account->complaint);
	if (purse->notes & MIFARE_PURSE_REPAIRED)
		count(&till->tally->repaired);
	if (!account->present)
		sim_do(till->sim, "put %u %s", till->station, account->uid);
	return verdict == TRUTHFUL;
}

static bool settle(struct till *till, const struct mifare_purse *unknown)
{
	count(&till->tally->unknown);
	if (till->account->present) {
		count(&till->tally->unknown_with_card);
		fprintf(stderr, "# station %02X: unknown with the card in place: %s\n# traffic: %s\n",
			till->station, strerror(unknown->result.error),
			sim_do(till->sim, "history 200"));
	}
	for (int i = 0; i < SETTLE_TRIES; i++) {
		struct mifare_purse purse = purse_settlement(unknown, MASTER_KEY);

		wait_online(till->node);
		if (!audited_call(till, &purse))
			return false;
		if (purse.result.outcome == MIFARE_DONE)
			return true;
	}
	complain(till, WRONG_REPORT, till->account->complaint);
	return false;
}

static struct mifare_purse next_request(struct till *till)
{
	uint32_t dice = random_next(&till->random);
	int32_t amount = 1 + (int32_t)(random_next(&till->random) % 400);
	struct mifare_purse purse;

	if (dice % 10 < 5)
		purse = purse_request(MIFARE_PURSE_DEBIT, FIELD_KEY, PURSE_BLOCK, amount);
	else if (dice % 10 < 9)
		purse = purse_request(MIFARE_PURSE_CREDIT, MASTER_KEY, PURSE_BLOCK, amount);
	else
		purse = purse_request(MIFARE_PURSE_BALANCE, FIELD_KEY, PURSE_BLOCK, 0);
	if (dice / 10 % 4 == 0)
		purse.card = card_from(till->account->uid);
	return purse;
}

static void operate(struct till *till)
{
	struct mifare_purse purse;
	bool truthful;

	if (random_next(&till->random) % 8 == 0) {
		till->account = &till->accounts[till->account == till->accounts];
		sim_do(till->sim, "take %u; put %u %s", till->station, till->station,
		       till->account->uid);
	}
	purse = next_request(till);
	truthful = audited_call(till, &purse);
	if (truthful && purse.result.outcome == MIFARE_UNKNOWN)
		truthful = settle(till, &purse);
	else if (purse.result.outcome == MIFARE_DONE)
		count(&till->tally->done);
	else
		count(purse.result.error == EDQUOT ? &till->tally->too_low : &till->tally->failed);
	if (!truthful)
		account_open(till->account, till->sim, till->account->uid, OPENING_BALANCE);
}

static int run_till(struct till *till, long operations)
{
	while (!till->tally->stop) {
		long number = count(&till->tally->started);

		if (number > operations)
			break;
		if (number % 10000 == 0)
			fprintf(stderr, "# %ld operations\n", number);
		operate(till);
	}
	return 0;
}

/* Any card that this reader shows is another's. */
static int watch_empty_reader(struct till *till)
{
	while (!till->tally->stop) {
		if (!card_select(till->node, NULL))
			complain(till, MISROUTED, last.uid);
		count(&till->tally->empty_selects);
		sleep_ms(random_next(&till->random) % 1000);
	}
	return 0;
}

static struct tally *run_bus(struct rig *rig, long operations, const char *faults, bool strict)
{
	struct tally *tally = mmap(NULL, sizeof(*tally), PROT_READ | PROT_WRITE,
				   MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	long seed = env_number("MIFARE_SOAK_SEED", 1);
	struct till all[ARRAY_SIZE(tills) + 1];
	pid_t children[ARRAY_SIZE(all)];
	const size_t empty = ARRAY_SIZE(tills);

	if (tally == MAP_FAILED)
		die("mmap: %m");
	for (size_t i = 0; i <= empty; i++) {
		struct till *till = &all[i];

		*till = (struct till){
			.sim = &rig->sim, .tally = tally, .stops_at_first_error = strict,
			.station = i == empty ? EMPTY_STATION : tills[i].station,
			.random = ((uint32_t)seed * 8 + i) * 2654435761U | 1,
			.account = till->accounts,
		};
		till->node = rig_add(rig, till->station, i == empty ? "acr120s" : tills[i].reader);
	}
	for (size_t i = 0; i < empty; i++) {
		for (int j = 0; j < 2; j++)
			account_open(&all[i].accounts[j], &rig->sim, tills[i].uids[j],
				     OPENING_BALANCE + 100 * (int)i + j);
		sim_do(&rig->sim, "put %u %s", all[i].station, all[i].account->uid);
	}
	sim_do(&rig->sim, "clear; seed %ld; random %s", seed, faults);
	for (size_t i = 0; i <= empty; i++)
		children[i] = IN_CHILD(i == empty ? watch_empty_reader(&all[i]) :
						    run_till(&all[i], operations));
	for (size_t i = 0; i <= empty; i++) {
		if (i == empty)
			tally->stop = true;
		if (child_wait(children[i]))
			die("the process of station %02X has failed", all[i].station);
	}
	return tally;
}

static void print_tally(struct sim *sim, const struct tally *tally)
{
	long long exchanges = sim_number(sim, "count");

	fprintf(stderr, "# %lld exchanges, %lld faulted; %ld selects on the empty reader\n",
		exchanges, sim_number(sim, "faults"), tally->empty_selects);
	fprintf(stderr, "# %ld done, %ld balance too low, %ld failed, %ld unknown and then settled (%ld with the card in place); %ld repairs\n",
		tally->done, tally->too_low, tally->failed, tally->unknown,
		tally->unknown_with_card, tally->repaired);
	fprintf(stderr, "# %ld wrong balances, %ld wrong reports, %ld misrouted cards\n",
		tally->verdicts[WRONG_BALANCE], tally->verdicts[WRONG_REPORT],
		tally->verdicts[MISROUTED]);
}

LINE_FIXTURE(soak, RIG_BAUD);

TEST_F_TIMEOUT(soak, ledger_agrees, NO_TIME_LIMIT)
{
	long operations = env_number("MIFARE_SOAK_OPERATIONS", 300);
	const struct tally *tally = run_bus(&self->rig, operations, ALL_FAULTS, true);

	print_tally(&self->rig.sim, tally);
	EXPECT_EQ(0, tally->verdicts[WRONG_BALANCE]);
	EXPECT_EQ(0, tally->verdicts[WRONG_REPORT]);
	ASSERT_EQ(0, tally->verdicts[MISROUTED]);
	/* A driver that refused everything would be truthful too. */
	EXPECT_GE(tally->done + tally->too_low, operations * 8 / 10);
	EXPECT_GE(SIM_NUMBER("faults"), operations / 10);
}

/* A one-byte XOR passes one in 255 of the bursts that spare the frame's ends. */
TEST_F_TIMEOUT(soak, burst_noise_on_purses, NO_TIME_LIMIT)
{
	long operations = env_number("MIFARE_NOISE_OPERATIONS", 50);
	const struct tally *tally = run_bus(&self->rig, operations, BURST_NOISE, false);
	long wrong = tally->verdicts[WRONG_BALANCE] + tally->verdicts[WRONG_REPORT] +
		     tally->verdicts[MISROUTED];

	print_tally(&self->rig.sim, tally);
	EXPECT_GE(SIM_NUMBER("faults"), operations / 2);
	EXPECT_LE(wrong, 2 + SIM_NUMBER("faults") / 100);
}

TEST_F_TIMEOUT(soak, burst_noise_on_reads, NO_TIME_LIMIT)
{
	static const char block[] = "000102030405060708090A0B0C0D0E0F";
	long operations = env_number("MIFARE_NOISE_OPERATIONS", 50) * 4;
	int node = rig_add(&self->rig, STATION, "acr120s");
	long wrong = 0, failed = 0;

	SIM("put %u " UID "; poke " UID " 4 %s", STATION, block);
	ASSERT_EQ(0, card_open(node, 4, KEY_DEFAULT));
	SIM("seed %ld", env_number("MIFARE_SOAK_SEED", 1));
	for (long i = 0; i < operations; i++) {
		SIM("fault noise %ld prefix=72", 2 + i % 7);
		if (card_read(node, 4))
			failed++;
		else
			wrong += strcmp(last.data, block) != 0;
	}
	fprintf(stderr, "# %lld bursts of 2 to 8 bytes in block reads: %ld gave wrong data, %ld failed\n",
		SIM_NUMBER("faults"), wrong, failed);
	EXPECT_EQ(operations, SIM_NUMBER("faults"));
	EXPECT_LE(wrong + failed, 3 + operations / 100);
}

TEST_HARNESS_MAIN
