// SPDX-License-Identifier: GPL-2.0-only
/* The jobs as an application of the driver does them: one ioctl each. */
#include <string.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>

#include "bench.h"

static const struct mifare_key key = {
	.type = MIFARE_KEY_A,
	.bytes = { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff },
};

static void run_steps(int node, struct mifare_step *steps, unsigned int count)
{
	struct mifare_transaction transaction = { .steps = (uintptr_t)steps, .count = count };

	if (ioctl(node, MIFARE_IOC_TRANSACT, &transaction))
		die("transaction: step %u: %m", transaction.completed);
}

static void debit(int node)
{
	struct mifare_step steps[] = {
		{ .op = MIFARE_STEP_VALUE_GET, .key = key },
		{ .op = MIFARE_STEP_DECREMENT },
		{ .op = MIFARE_STEP_COPY },
	};

	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		memset(&steps[i].block, 0, sizeof(steps[i].block));
		steps[i].value.block = PURSE_BLOCK;
	}
	steps[1].value.operand = 1;
	steps[2].value.target = BACKUP_BLOCK;
	run_steps(node, steps, ARRAY_SIZE(steps));
	if (steps[2].value.value != steps[0].value.value - 1)
		die("the debit left a wrong balance");
}

static void purse_debit(int node)
{
	struct mifare_purse purse = {
		.key = key, .op = MIFARE_PURSE_DEBIT, .block = PURSE_BLOCK, .amount = 1,
	};

	if (ioctl(node, MIFARE_IOC_PURSE, &purse))
		die("purse: %m");
	if (purse.balance != purse.before - 1)
		die("the purse has a wrong balance");
}

static void dump(int node)
{
	struct mifare_step steps[BLOCKS_1K];

	memset(steps, 0, sizeof(steps));
	for (unsigned int block = 0; block < BLOCKS_1K; block++) {
		steps[block].op = MIFARE_STEP_READ;
		steps[block].key = key;
		steps[block].block.block = block;
	}
	run_steps(node, steps, BLOCKS_1K);
}

void driver_run(struct line *line, enum job job, unsigned int station)
{
	static void (*const jobs[])(int node) = { debit, purse_debit, dump };

	jobs[job](line->nodes[station]);
}

void driver_watch(struct line *line, int report)
{
	int waiter = epoll_create1(0);

	for (unsigned int station = 1; station <= line->readers; station++) {
		/* A file of our own, so that the polling ends when we do. */
		int node = node_reopen(line->nodes[station], O_RDONLY);
		struct epoll_event interest = { EPOLLIN, { .fd = node } };

		if (epoll_ctl(waiter, EPOLL_CTL_ADD, node, &interest))
			die("epoll: %m");
	}
	for (;;) {
		struct mifare_event event;
		struct epoll_event ready;

		if (epoll_wait(waiter, &ready, 1, -1) != 1 ||
		    read(ready.data.fd, &event, sizeof(event)) != sizeof(event))
			die("cannot read an event: %m");
		/* The time at which the application knows, not the event's own. */
		if (event.type == MIFARE_EVENT_CARD_ARRIVED)
			report_time(report, now());
	}
}
