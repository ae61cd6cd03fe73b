// SPDX-License-Identifier: GPL-2.0-only
/*
 * Valid calls with some bytes changed at random. MIFARE_RANDOM_SEED and MIFARE_RANDOM_CALLS
 * choose another run, or a longer one.
 */
#include <sys/ioctl.h>

#include "lib/fixture.h"
#include "lib/requests.h"

#define CALLS_PER_CARD	40
/* Every structure has its deciding members within this many bytes of the start. */
#define HEAD_SIZE	104

static void mutate(void *bytes, size_t size, uint32_t *seed)
{
	static const uint8_t edges[] = { 0, 1, 2, 3, 4, 7, 16, 64, 'e', 'm', 'v', 127, 128, 255 };

	for (uint32_t count = random_next(seed) % 4; count; count--) {
		uint32_t choice = random_next(seed);

		((uint8_t *)bytes)[random_next(seed) % size] =
			choice & 1 ? edges[(choice >> 1) % ARRAY_SIZE(edges)] : choice >> 8;
	}
}

static union argument random_argument(const struct request *request, uint32_t *seed)
{
	static struct mifare_step steps[MIFARE_STEPS_MAX];
	union argument argument = request_example(request);
	size_t size = _IOC_SIZE(request->number);

	mutate(&argument, size < HEAD_SIZE ? size : HEAD_SIZE, seed);
	if (request->number != MIFARE_IOC_TRANSACT)
		return argument;

	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		enum mifare_step_op op = MIFARE_STEP_LOGIN + random_next(seed) % MIFARE_STEP_COPY;

		if (op <= MIFARE_STEP_WRITE)
			steps[i] = block_step(op, KEY_DEFAULT, 6,
					      op == MIFARE_STEP_WRITE ? PATTERN : NULL);
		else
			steps[i] = value_step(op, KEY_DEFAULT, 4,
					      op == MIFARE_STEP_VALUE_GET ? 0 : 5);
	}
	mutate(steps, 3 * sizeof(*steps), seed);
	/* A random address could be that of this program's own data. */
	argument.transaction.steps = (uintptr_t)steps;
	argument.transaction.count += random_next(seed) % 4;
	return argument;
}

FAMILY_FIXTURE(random);

LONG_TEST_F(random, calls_end_as_documented)
{
	uint32_t seed = env_number("MIFARE_RANDOM_SEED", 1) * 2654435761U + variant->family[2];
	long calls = env_number("MIFARE_RANDOM_CALLS", 400), done = 0;
	int files[] = { NODE, NODE, NODE, node_reopen(NODE, O_RDONLY) };

	param_set("lease_ms", 50);
	param_set("poll_interval_ms", 200);
	for (long i = 0; i < calls; i++) {
		const struct request *request = &requests[random_next(&seed) % request_count];
		union argument argument = random_argument(request, &seed);
		int node = files[random_next(&seed) % ARRAY_SIZE(files)];
		int error;

		/* These two may rightly move the reader to another speed or station. */
		if (request->number == MIFARE_IOC_REG_SET && argument.reg.address < 0x80)
			argument.reg.address = 0x80;
		if (request->number == MIFARE_IOC_RAW)
			argument.raw.request[0] = 'v';

		if (i % CALLS_PER_CARD == 0)
			SIM("card 4k " UID "; put %d " UID "; value " UID " 4 500; value " UID
			    " 5 500", STATION);
		if (request->needs & NEEDS_SESSION && random_next(&seed) % 2)
			card_open(node, 4, KEY_DEFAULT);

		error = call(node, request->number, &argument);
		ASSERT_TRUE(is_documented(error))
			TH_LOG("call %ld, %s: %d", i, request->name, error);
		ASSERT_GE(MIFARE_UNKNOWN, last.result.outcome);
		ASSERT_EQ(0, last.result.reserved);
		if (!error)
			ASSERT_EQ(MIFARE_DONE, last.result.outcome);
		done += !error;
	}
	EXPECT_LT(calls / 10, done);

	SIM("card 4k " UID "; put %d " UID, STATION);
	EXPECT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	EXPECT_EQ(0, card_write(NODE, 4, PATTERN));
	EXPECT_STREQ(PATTERN, SIM("peek " UID " 4"));
}

TEST_HARNESS_MAIN
