// SPDX-License-Identifier: GPL-2.0-only
/* Who may do what, through the node, the tty and netlink. */
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "lib/fixture.h"
#include "lib/requests.h"

static void start(struct rig *rig)
{
	rig_start_reader(rig, "elatec-multi-iso");
	sim_do(&rig->sim, "value " UID " 4 100; value " UID " 5 100");
}

RIG_FIXTURE(permission, start(&self->rig));

#define AS_NOBODY(call)	child_wait(IN_CHILD((become_nobody(), (call))))

TEST_F(permission, the_node_is_closed_to_others)
{
	struct stat status;

	ASSERT_EQ(0, fstat(NODE, &status));
	EXPECT_EQ(0, status.st_mode & S_IRWXO);
}

TEST_F(permission, changes_need_a_node_open_for_writing)
{
	struct mifare_purse balance = purse_request(MIFARE_PURSE_BALANCE, KEY_DEFAULT, 4, 0);
	struct mifare_step look = value_step(MIFARE_STEP_VALUE_GET, KEY_DEFAULT, 4, 0);
	int node = node_reopen(NODE, O_RDONLY);

	for (const struct request *request = requests; request->name; request++) {
		union argument argument = request_example(request);

		ASSERT_EQ(0, card_open(node, 4, KEY_DEFAULT));
		SIM("clear");
		EXPECT_EQ(!!(request->needs & NEEDS_WRITING),
			  call(node, request->number, &argument) == -EBADF)
			TH_LOG("%s", request->name);
		if (request->needs & NEEDS_WRITING)
			EXPECT_EQ(0, SIM_NUMBER("count"));
	}
	EXPECT_EQ(0, transact(node, NULL, &look, 1, 0));
	EXPECT_EQ(0, call(node, MIFARE_IOC_PURSE, &balance));
	EXPECT_EQ(100, balance.balance);
	EXPECT_EQ(0, SIM_NUMBER("writes " UID));

	/* Not even a torn purse is repaired through it. */
	SIM("poke " UID " 4 " PATTERN);
	balance = purse_request(MIFARE_PURSE_BALANCE, KEY_DEFAULT, 4, 0);
	call(node, MIFARE_IOC_PURSE, &balance);
	EXPECT_EQ(0, SIM_NUMBER("writes " UID));
}

TEST_F(permission, only_an_administrator_changes_the_reader)
{
	for (const struct request *request = requests; request->name; request++) {
		union argument argument = request_example(request);

		ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
		EXPECT_EQ(!!(request->needs & NEEDS_ADMIN),
			  AS_NOBODY(call(NODE, request->number, &argument)) == -EPERM)
			TH_LOG("%s", request->name);
	}
	EXPECT_STREQ("0 0", SIM("status @1 eeprom-writes; status @1 key-writes"));
}

TEST_F(permission, only_an_administrator_attaches)
{
	ASSERT_EQ(0, bus_set_ldisc(BUS, N_TTY));
	EXPECT_EQ(-EPERM, AS_NOBODY(bus_set_ldisc(BUS, param_get("ldisc"))));
	EXPECT_EQ(-ENODEV, bus_wait(BUS));
}

static int list_readers(void)
{
	int count = netlink_call(netlink_request(MIFARE_CMD_GET_READER, NLM_F_DUMP, 0), NULL, 0);

	return count > 0 ? 0 : -ENOENT;
}

static int probe(struct bus *bus)
{
	struct nl_msg *request = netlink_request(MIFARE_CMD_PROBE, 0, bus->device);

	nla_put(request, MIFARE_ATTR_DATA, 1, "v");
	nla_put_u32(request, MIFARE_ATTR_WAIT_MS, 10);
	return netlink_call(request, NULL, 0);
}

static int watch(void)
{
	return netlink_call(netlink_request(MIFARE_CMD_WATCH, NLM_F_DUMP, 0), NULL, 0);
}

static int join(const char *group)
{
	struct nl_sock *listener;

	return netlink_join(&listener, group);
}

TEST_F(permission, netlink_lets_anyone_look_and_nobody_change)
{
	struct message state;

	EXPECT_EQ(0, AS_NOBODY(bus_get(BUS, &state)));
	EXPECT_EQ(0, AS_NOBODY(list_readers()));
	EXPECT_EQ(-EPERM, AS_NOBODY(bus_add(BUS, 9, NULL)));
	EXPECT_EQ(-EPERM, AS_NOBODY(bus_remove(BUS, STATION)));
	EXPECT_EQ(-EPERM, AS_NOBODY(bus_scan(BUS, false)));
	EXPECT_EQ(-EPERM, AS_NOBODY(probe(BUS)));
	EXPECT_EQ(-EPERM, AS_NOBODY(watch()));
	EXPECT_EQ(1, bus_wait(BUS));
	EXPECT_EQ(0, SIM_NUMBER("count"));
}

/* The flag that guards a group differs between kernels, and the wrong one guards nothing. */
TEST_F(permission, uids_go_to_privileged_listeners_only)
{
	struct nl_sock *readers;
	struct message message;

	EXPECT_EQ(-EPERM, AS_NOBODY(join(MIFARE_GROUP_CARDS)));
	EXPECT_EQ(0, AS_NOBODY(join(MIFARE_GROUP_READERS)));

	ASSERT_EQ(0, netlink_join(&readers, MIFARE_GROUP_READERS));
	ASSERT_EQ(MIFARE_EVENT_CARD_ARRIVED, event_next(NODE, 1000));
	SIM("power @1 off");
	ASSERT_TRUE(netlink_next(readers, &message, 10000));
	EXPECT_EQ(MIFARE_EVENT_READER_OFFLINE, message.event.type);
	EXPECT_EQ(0, message.event.card.uid_len);
	EXPECT_FALSE(netlink_next(readers, &message, 500));
}

/* As in a container: all capabilities, but over a user namespace of its own. */
#define IN_CONTAINER(call)	AS_NOBODY(unshare(CLONE_NEWUSER) ? -ENOSYS : (call))

TEST_F(permission, root_of_a_container_is_no_administrator)
{
	if (IN_CONTAINER(0))
		SKIP(return, "no user namespaces");
	EXPECT_EQ(-EPERM, IN_CONTAINER(reader_raw(NODE, "76", 1, 0)));
	EXPECT_EQ(-EPERM, IN_CONTAINER(bus_remove(BUS, STATION)));
	EXPECT_EQ(-EPERM, IN_CONTAINER(join(MIFARE_GROUP_CARDS)));
}

TEST_HARNESS_MAIN
