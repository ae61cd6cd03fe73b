// SPDX-License-Identifier: GPL-2.0-only
/* The generic netlink family: lists, changes and notifications. */
#include "lib/fixture.h"

READER_FIXTURE(netlink, "acr120s version=\"ACR120 1.31\"");

#define TTY_NAME	(self->rig.sim.tty + strlen("/dev/"))

static int dump(enum mifare_cmd command, struct message *answers, size_t room)
{
	return netlink_call(netlink_request(command, NLM_F_DUMP, 0), answers, room);
}

TEST_F(netlink, describes_buses_and_readers)
{
	static struct rig second;
	struct message found[4];

	rig_start(&second, 9600);
	EXPECT_EQ(2, dump(MIFARE_CMD_GET_BUS, found, ARRAY_SIZE(found)));
	ASSERT_EQ(0, bus_get(BUS, found));
	EXPECT_EQ(BUS->device, found->device);
	EXPECT_STREQ(TTY_NAME, found->tty);
	EXPECT_EQ(RIG_BAUD, found->baud);
	EXPECT_EQ(1, found->readers);
	EXPECT_FALSE(found->busy);

	ASSERT_EQ(1, dump(MIFARE_CMD_GET_READER, found, ARRAY_SIZE(found)));
	EXPECT_EQ(BUS->device, found->device);
	EXPECT_STREQ(TTY_NAME, found->tty);
	EXPECT_EQ(reader_info(NODE).index, found->index);
	EXPECT_EQ(STATION, found->station);
	EXPECT_STREQ("acr120s", found->family);
	EXPECT_STREQ("ACR120 1.31", found->firmware);
	EXPECT_EQ(MIFARE_STATE_ONLINE, found->state);
}

TEST_F(netlink, gives_the_counters_of_sysfs)
{
	struct message bus, reader;

	rig_add(&self->rig, 7, "iddc");
	ASSERT_EQ(0, bus_remove(BUS, 7));
	SIM("fault bad-bcc");
	ASSERT_EQ(0, card_select(NODE, NULL));
	sleep_ms(2000);
	ASSERT_EQ(0, bus_get(BUS, &bus));
	ASSERT_EQ(1, dump(MIFARE_CMD_GET_READER, &reader, 1));
	EXPECT_EQ(18, bus.counter_count);
	ASSERT_EQ(bus.counter_count, reader.counter_count);
	for (unsigned int i = 0; i < bus.counter_count; i++) {
		EXPECT_EQ(node_bus_counter(NODE, bus.counters[i].name), bus.counters[i].count);
		EXPECT_EQ(node_counter(NODE, reader.counters[i].name), reader.counters[i].count);
	}
}

TEST_F(netlink, refuses_bad_requests)
{
	struct bus nowhere = { .device = 0x0103 }, unnamed = {};

	EXPECT_EQ(-EEXIST, bus_add(BUS, STATION, NULL));
	EXPECT_EQ(-EINVAL, bus_add(BUS, 9, "acr121"));
	EXPECT_GT(0, bus_add(BUS, 9, "a-name-that-is-much-longer-than-that-of-any-family"));
	EXPECT_GT(0, bus_add(BUS, 0, NULL));
	EXPECT_GT(0, bus_add(BUS, 255, NULL));
	EXPECT_EQ(-ENOENT, bus_remove(BUS, 9));
	EXPECT_EQ(-ENODEV, bus_add(&nowhere, 9, NULL));
	EXPECT_EQ(-ENODEV, bus_scan(&nowhere, false));
	EXPECT_EQ(-EINVAL, bus_add(&unnamed, 9, NULL));
	EXPECT_EQ(-EINVAL,
		  netlink_call(netlink_request(MIFARE_CMD_DEL_READER, 0, BUS->device), NULL, 0));
	EXPECT_EQ(-EOPNOTSUPP,
		  netlink_call(netlink_request(MIFARE_CMD_EVENT, 0, BUS->device), NULL, 0));
	EXPECT_EQ(1, bus_wait(BUS));
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

/* Skips the notifications of other kinds. */
static bool hear(struct nl_sock *listener, enum mifare_cmd command, struct message *message)
{
	while (netlink_next(listener, message, 10000))
		if (message->command == command)
			return true;
	return false;
}

TEST_F(netlink, announces_readers_and_buses)
{
	struct nl_sock *listener;
	struct message heard;
	int node;

	ASSERT_EQ(0, netlink_join(&listener, MIFARE_GROUP_READERS));
	node = rig_add(&self->rig, 7, "iddc");
	ASSERT_TRUE(hear(listener, MIFARE_CMD_ADD_READER, &heard));
	EXPECT_EQ(7, heard.station);
	EXPECT_STREQ("iddc", heard.family);
	EXPECT_EQ(reader_info(node).index, heard.index);

	SIM("power 7 off");
	ASSERT_TRUE(EVENTUALLY(card_select(node, NULL) == -EHOSTDOWN));
	ASSERT_TRUE(hear(listener, MIFARE_CMD_EVENT, &heard));
	EXPECT_EQ(MIFARE_EVENT_READER_OFFLINE, heard.event.type);
	SIM("power 7 on");
	ASSERT_TRUE(hear(listener, MIFARE_CMD_EVENT, &heard));
	EXPECT_EQ(MIFARE_EVENT_READER_ONLINE, heard.event.type);
	EXPECT_EQ(7, heard.event.station);

	ASSERT_EQ(0, bus_remove(BUS, 7));
	ASSERT_TRUE(hear(listener, MIFARE_CMD_DEL_READER, &heard));
	EXPECT_EQ(7, heard.station);
	bus_detach(BUS);
	ASSERT_TRUE(hear(listener, MIFARE_CMD_DEL_READER, &heard));
	EXPECT_EQ(STATION, heard.station);
	ASSERT_TRUE(hear(listener, MIFARE_CMD_DEL_BUS, &heard));
	EXPECT_EQ(BUS->device, heard.device);
}

TEST_F(netlink, polls_while_the_cards_group_has_members)
{
	struct nl_sock *listener;
	struct message heard;

	ASSERT_EQ(0, netlink_join(&listener, MIFARE_GROUP_CARDS));
	ASSERT_EQ(0, dump(MIFARE_CMD_WATCH, NULL, 0));
	ASSERT_TRUE(hear(listener, MIFARE_CMD_EVENT, &heard));
	EXPECT_EQ(MIFARE_EVENT_CARD_ARRIVED, heard.event.type);
	EXPECT_STREQ(UID, card_uid(&heard.event.card));
	EXPECT_STREQ(TTY_NAME, heard.tty);

	/* A later listener learns of the card from the dump. */
	ASSERT_EQ(1, dump(MIFARE_CMD_WATCH, &heard, 1));
	EXPECT_STREQ(UID, card_uid(&heard.event.card));
	EXPECT_EQ(MIFARE_EVENT_INITIAL, heard.event.flags);

	/* A reader that comes later is polled too. */
	rig_add(&self->rig, 7, "iddc");
	SIM("put 7 " OTHER_UID);
	ASSERT_TRUE(hear(listener, MIFARE_CMD_EVENT, &heard));
	EXPECT_EQ(7, heard.event.station);
	EXPECT_STREQ(OTHER_UID, card_uid(&heard.event.card));

	nl_socket_free(listener);
	sleep_ms(500);
	SIM("clear");
	sleep_ms(2000);
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

TEST_F(netlink, sees_a_card_leave_that_a_call_has_announced)
{
	struct nl_sock *listener;
	struct message heard;

	ASSERT_EQ(0, netlink_join(&listener, MIFARE_GROUP_CARDS));
	ASSERT_EQ(0, card_select(NODE, NULL));
	ASSERT_EQ(0, card_release(NODE));
	ASSERT_TRUE(hear(listener, MIFARE_CMD_EVENT, &heard));
	EXPECT_EQ(MIFARE_EVENT_CARD_ARRIVED, heard.event.type);
	SIM("take %d", STATION);
	ASSERT_TRUE(hear(listener, MIFARE_CMD_EVENT, &heard));
	EXPECT_EQ(MIFARE_EVENT_CARD_LEFT, heard.event.type);
}

static int probe(struct bus *bus, const char *hex, unsigned int wait_ms, struct message *heard)
{
	struct nl_msg *request = netlink_request(MIFARE_CMD_PROBE, 0, bus->device);
	uint8_t bytes[16];

	nla_put(request, MIFARE_ATTR_DATA, bytes_from(hex, bytes, sizeof(bytes)), bytes);
	nla_put_u32(request, MIFARE_ATTR_WAIT_MS, wait_ms);
	return netlink_call(request, heard, 1);
}

TEST_F(netlink, probes_only_a_bus_with_no_reader_online)
{
	static const char select[] = "022501735703";
	char text[HEX_SIZE(MIFARE_PROBE_MAX)];
	struct message heard;

	EXPECT_EQ(-EBUSY, probe(BUS, select, 100, &heard));
	ASSERT_EQ(0, bus_remove(BUS, STATION));
	EXPECT_GT(0, probe(BUS, select, MIFARE_PROBE_WAIT_MAX_MS + 1, &heard));
	EXPECT_EQ(0, SIM_NUMBER("count"));

	ASSERT_EQ(1, probe(BUS, select, 100, &heard));
	EXPECT_STREQ("020004" UID "2603", hex_format(heard.data, heard.data_length, text));
	SIM("babble 1000");
	ASSERT_EQ(1, probe(BUS, select, 500, &heard));
	EXPECT_EQ(MIFARE_PROBE_MAX, heard.data_length);
}

TEST_HARNESS_MAIN
