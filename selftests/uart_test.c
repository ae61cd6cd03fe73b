// SPDX-License-Identifier: GPL-2.0-only
/*
 * Through a real UART: MIFARE_UART (default /dev/ttyS1) must be crossed with MIFARE_UART_PEER
 * (default /dev/ttyS2), where the simulator listens. In real time, so nothing here is timed.
 */
#include <signal.h>
#include <sys/ioctl.h>

#include "lib/fixture.h"

static const char *port(void)
{
	return getenv("MIFARE_UART") ?: "/dev/ttyS1";
}

static void start(struct rig *rig)
{
	sim_start(&rig->sim, "--tty %s --baud %d --pace none --delivery whole",
		  getenv("MIFARE_UART_PEER") ?: "/dev/ttyS2", RIG_BAUD);
	bus_attach(&rig->bus, port(), RIG_BAUD);
	/* A stalled host must not look like a silent reader, nor cut a request in two. */
	param_set("reply_margin_ms", 10000);
	param_set("gap_ms", 10000);
	rig->node = rig_add(rig, STATION, "acr120s gap=off");
	sim_do(&rig->sim, "put %d " UID, STATION);
}

static bool wired(void)
{
	return getenv("MIFARE_UART") || env_number("MIFARE_WIRED", 0);
}

RIG_FIXTURE(uart, if (wired()) start(&self->rig); else SKIP(return, "set MIFARE_UART"));

LONG_TEST_F(uart, carries_every_byte_value)
{
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	for (int first = 0; first < 256; first += MIFARE_BLOCK_SIZE) {
		char data[HEX_SIZE(MIFARE_BLOCK_SIZE)];
		uint8_t bytes[MIFARE_BLOCK_SIZE];

		for (int i = 0; i < MIFARE_BLOCK_SIZE; i++)
			bytes[i] = first + i;
		EXPECT_EQ(0, card_write(NODE, 4, hex_format(bytes, sizeof(bytes), data)));
		EXPECT_STREQ(data, SIM("peek " UID " 4"));
		EXPECT_EQ(0, card_read(NODE, 4));
		EXPECT_STREQ(data, last.data);
	}
}

LONG_TEST_F(uart, debits_a_card)
{
	struct mifare_purse debit = purse_request(MIFARE_PURSE_DEBIT, KEY_DEFAULT, 4, 0x0203);

	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	EXPECT_EQ(0, value_set(NODE, 4, -5));
	EXPECT_EQ(0, value_add(NODE, 4, 1010));
	EXPECT_EQ(0, value_sub(NODE, 4, 5));
	EXPECT_EQ(0, value_copy(NODE, 4, 5));
	EXPECT_EQ(0, call(NODE, MIFARE_IOC_PURSE, &debit));
	EXPECT_STREQ("485 485", SIM("value " UID " 4; value " UID " 5"));
}

LONG_TEST_F(uart, is_the_parent_of_its_readers)
{
	const char *name = port() + strlen("/dev/");

	EXPECT_STREQ(name, node_attribute(NODE, "tty"));
	EXPECT_STREQ("37", file_line("/sys/class/tty/%s/device/mifare/mifare%u/station", name,
				     reader_info(NODE).index));
}

/* On a pty the master keeps the tty, and so the bus, alive. */
LONG_TEST_F(uart, loses_its_bus_when_the_holder_is_killed)
{
	pid_t holder = IN_CHILD(pause());

	close(BUS->fd);
	BUS->fd = -1;
	EXPECT_EQ(0, card_select(NODE, UID));
	kill(holder, SIGKILL);
	EXPECT_EQ(CHILD_KILLED, child_wait(holder));
	EXPECT_TRUE(EVENTUALLY(card_select(NODE, UID) == -ENODEV));
}

/* Unlike a pty, a UART keeps its settings over a hangup, the line discipline included. */
LONG_TEST_F(uart, can_be_attached_again_after_a_hangup)
{
	ASSERT_EQ(0, ioctl(BUS->fd, TIOCVHANGUP));
	EXPECT_EQ(-ENODEV, card_select(NODE, NULL));
	bus_detach(BUS);

	bus_attach(BUS, port(), RIG_BAUD);
	ASSERT_EQ(0, bus_add(BUS, STATION, NULL));
	ASSERT_EQ(1, bus_wait(BUS));
	EXPECT_EQ(0, card_select(bus_node(BUS, STATION, O_RDONLY), UID));
}

TEST_HARNESS_MAIN
