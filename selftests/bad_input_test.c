// SPDX-License-Identifier: GPL-2.0-only
/* Bad arguments get a clear errno, and nothing is sent. */
#include <stddef.h>
#include <sys/ioctl.h>

#include "lib/fixture.h"
#include "lib/requests.h"

static void start(struct rig *rig)
{
	rig_start_reader(rig, "elatec-multi-iso");
	if (card_open(rig->node, 4, KEY_DEFAULT))
		die("cannot log in");
	sim_do(&rig->sim, "value " UID " 4 100; value " UID " 5 100; clear");
}

RIG_FIXTURE(bad, start(&self->rig));

TEST_F(bad, pointers)
{
	size_t page = sysconf(_SC_PAGESIZE);
	char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS,
			   -1, 0);

	ASSERT_NE(MAP_FAILED, pages);
	ASSERT_EQ(0, mprotect(pages + page, page, PROT_NONE));
	EXPECT_EQ(-1, ioctl(NODE, MIFARE_IOC_INFO, NULL));
	EXPECT_EQ(EFAULT, errno);
	for (const struct request *request = requests; request->name; request++) {
		EXPECT_EQ(-1, ioctl(NODE, request->number, NULL));
		EXPECT_EQ(EFAULT, errno);
		EXPECT_EQ(-1, ioctl(NODE, request->number,
				    pages + page - _IOC_SIZE(request->number) + 1));
		EXPECT_EQ(EFAULT, errno);
	}
	EXPECT_EQ(-EFAULT, transact(NODE, NULL, NULL, 1, 0));
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

/* A change whose result cannot be written back would leave the caller in the dark. */
TEST_F(bad, read_only_arguments_change_nothing)
{
	size_t page = sysconf(_SC_PAGESIZE);
	struct {
		struct mifare_value value;
		struct mifare_purse purse;
		struct mifare_step step;
	} *fixed = mmap(NULL, page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	ASSERT_NE(MAP_FAILED, fixed);
	fixed->value = (struct mifare_value){ .block = 4, .operand = 1 };
	fixed->purse = purse_request(MIFARE_PURSE_DEBIT, KEY_DEFAULT, 4, 1);
	fixed->step = value_step(MIFARE_STEP_DECREMENT, KEY_DEFAULT, 4, 1);
	ASSERT_EQ(0, mprotect(fixed, page, PROT_READ));

	EXPECT_EQ(-1, ioctl(NODE, MIFARE_IOC_DECREMENT, &fixed->value));
	EXPECT_EQ(EFAULT, errno);
	EXPECT_EQ(-1, ioctl(NODE, MIFARE_IOC_PURSE, &fixed->purse));
	EXPECT_EQ(EFAULT, errno);
	EXPECT_EQ(-EFAULT, transact(NODE, NULL, &fixed->step, 1, 0));
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

TEST_F(bad, ioctl_numbers)
{
	static const unsigned long numbers[] = {
		_IO(MIFARE_IOC_MAGIC, 0xff), _IO(MIFARE_IOC_MAGIC, 0x02), TIOCGETD,
		_IOWR(MIFARE_IOC_MAGIC, _IOC_NR(MIFARE_IOC_READ), struct mifare_value),
		_IOR(MIFARE_IOC_MAGIC, _IOC_NR(MIFARE_IOC_READ), struct mifare_block),
		_IOWR(MIFARE_IOC_MAGIC + 1, _IOC_NR(MIFARE_IOC_READ), struct mifare_block),
	};
	union argument argument = {};

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		EXPECT_EQ(-1, ioctl(NODE, numbers[i], &argument));
		EXPECT_EQ(ENOTTY, errno);
	}
}

TEST_F(bad, reserved_bytes)
{
	for (const struct request *request = requests; request->name; request++) {
		for (size_t i = 0; i < request->reserved_size; i++) {
			union argument argument = request_example(request);

			argument.bytes[request->reserved_at + i] = 1;
			EXPECT_EQ(-EINVAL, call(NODE, request->number, &argument))
				TH_LOG("%s, reserved byte %zu", request->name, i);
			EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
		}
	}
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

/* Or the other tests here would prove nothing. */
TEST_F(bad, not_the_examples)
{
	for (const struct request *request = requests; request->name; request++) {
		union argument argument = request_example(request);

		ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
		EXPECT_NE(-EINVAL, call(NODE, request->number, &argument))
			TH_LOG("%s", request->name);
	}
}

/* A valid call, but for one member. */
#define REFUSED(ioctl_name, member, wrong) do {						\
	const struct request *request = request_find(MIFARE_IOC_##ioctl_name);		\
	union argument argument = request_example(request);				\
											\
	argument.member = (wrong);							\
	EXPECT_EQ(-EINVAL, call(NODE, request->number, &argument));			\
} while (0)

TEST_F(bad, cards_and_keys)
{
	REFUSED(SELECT, select.flags, 2);
	REFUSED(SELECT, select.card.uid_len, MIFARE_UID_MAX + 1);
	REFUSED(TRANSACT, transaction.card.uid_len, 255);
	REFUSED(PURSE, purse.card.uid_len, 255);
	REFUSED(LOGIN, login.sector, MIFARE_SECTORS);
	REFUSED(LOGIN, login.sector, 0x101);
	REFUSED(LOGIN, login.key.type, MIFARE_KEY_NONE);
	REFUSED(LOGIN, login.key.type, MIFARE_KEY_AES_B + 1);
	REFUSED(LOGIN, login.key.flags, 0x08);
	REFUSED(LOGIN, login.key.flags, MIFARE_KEY_CRYPTO1);
	REFUSED(LOGIN, login.key.reserved[5], 1);
	REFUSED(LOGIN, login.key, key_from("a:@32"));
	REFUSED(STORE_KEY, store_key.slot, MIFARE_KEY_SLOTS);
	REFUSED(STORE_KEY, store_key.len, 7);
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

TEST_F(bad, blocks_and_values)
{
	REFUSED(READ, block.block, 0x10004);
	REFUSED(READ, block.flags, MIFARE_WRITE_TRAILER);
	REFUSED(WRITE, block.block, UINT32_MAX);
	REFUSED(WRITE, block.flags, 4);
	REFUSED(WRITE, block.len, 0);
	REFUSED(WRITE, block.len, 15);
	REFUSED(WRITE, block.len, MIFARE_BLOCK_MAX + 1);
	REFUSED(VALUE_GET, value.block, 0x104);
	REFUSED(VALUE_GET, value.operand, 1);
	REFUSED(VALUE_SET, value.target, 5);
	REFUSED(INCREMENT, value.operand, -1);
	REFUSED(DECREMENT, value.operand, INT32_MIN);
	REFUSED(COPY, value.target, 8);
	REFUSED(COPY, value.target, 0x105);
	REFUSED(COPY, value.operand, 1);
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

TEST_F(bad, purses_and_transactions)
{
	REFUSED(PURSE, purse.op, 0);
	REFUSED(PURSE, purse.op, MIFARE_PURSE_CREDIT + 1);
	REFUSED(PURSE, purse.flags, 2);
	REFUSED(PURSE, purse.flags, MIFARE_PURSE_SETTLE);
	REFUSED(PURSE, purse.amount, 0);
	REFUSED(PURSE, purse.amount, -1);
	REFUSED(PURSE, purse.block, 0x104);
	REFUSED(PURSE, purse.backup, 4);
	REFUSED(PURSE, purse.backup, 8);
	REFUSED(PURSE, purse.key.type, MIFARE_KEY_NONE);
	REFUSED(TRANSACT, transaction.count, 0);
	REFUSED(TRANSACT, transaction.count, MIFARE_STEPS_MAX + 1);
	REFUSED(TRANSACT, transaction.flags, 4);
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

TEST_F(bad, reader_operations)
{
	REFUSED(REG_GET, reg.address, 0x100);
	REFUSED(REG_SET, reg.value, 0x100);
	REFUSED(FIELD, control.on, 2);
	REFUSED(WATCH, control.on, 2);
	REFUSED(RESET, control.on, 1);
	REFUSED(SET_OUTPUTS, pins.mask, 0);
	REFUSED(SET_OUTPUTS, pins.mask, 0x80000000U);
	REFUSED(SET_OUTPUTS, pins.values, MIFARE_PIN_BUZZER);
	REFUSED(GET_INPUTS, pins.mask, 0);
	REFUSED(TRANSCEIVE, transceive.len, MIFARE_DATA_MAX + 1);
	REFUSED(TRANSCEIVE, transceive.pad, 1);
	REFUSED(TRANSCEIVE, transceive.timeout_ms, MIFARE_TIMEOUT_MAX_MS + 1);
	REFUSED(RAW, raw.flags, 4);
	REFUSED(RAW, raw.request_len, 0);
	REFUSED(RAW, raw.request_len, MIFARE_DATA_MAX);
	REFUSED(RAW, raw.frames, MIFARE_RAW_FRAMES_MAX + 1);
	REFUSED(RAW, raw.timeout_ms, MIFARE_TIMEOUT_MAX_MS + 1);
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

TEST_F(bad, reads_writes_and_seeks)
{
	char small[sizeof(struct mifare_event) - 1] = {};

	EXPECT_EQ(-1, write(NODE, small, sizeof(small)));
	EXPECT_EQ(-1, lseek(NODE, 0, SEEK_SET));
	EXPECT_EQ(ESPIPE, errno);
	EXPECT_EQ(-1, read(NODE, small, sizeof(small)));
	EXPECT_EQ(EINVAL, errno);

	/* Nothing gets onto the line through the tty either. */
	EXPECT_EQ(-1, write(BUS->fd, "\x02\x25\x01\x78\x5c\x03", 6));
	sleep_ms(10);
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

TEST_HARNESS_MAIN
