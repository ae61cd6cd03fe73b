// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <netlink/genl/ctrl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "netlink.h"

#define RECEIVE_SIZE	32768

static struct nl_sock *connect_socket(void)
{
	struct nl_sock *sock = nl_socket_alloc();

	if (!sock || genl_connect(sock))
		die("cannot open a generic netlink socket");
	/* libnl does not see the answers that netlink_call() takes, and would lose count. */
	nl_socket_disable_seq_check(sock);
	return sock;
}

/* The kernel checks who opened a socket as well as who sends, so each identity has its own. */
static struct nl_sock *own_socket(void)
{
	static __thread struct nl_sock *sock;
	static __thread pid_t pid;
	static __thread uid_t uid;

	if (!sock || pid != getpid() || uid != geteuid()) {
		nl_socket_free(sock);
		sock = connect_socket();
		pid = getpid();
		uid = geteuid();
	}
	return sock;
}

struct nl_msg *netlink_request(enum mifare_cmd command, int flags, dev_t device)
{
	/* Asked each time: the number changes when the module is loaded again. */
	int family = genl_ctrl_resolve(own_socket(), MIFARE_GENL_NAME);
	struct nl_msg *request = nlmsg_alloc();

	if (family < 0)
		die("no netlink family " MIFARE_GENL_NAME ": is mifare.ko loaded?");
	if (!request || !genlmsg_put(request, NL_AUTO_PORT, NL_AUTO_SEQ, family, 0, flags,
				     command, MIFARE_GENL_VERSION))
		die("out of memory");
	if (device)
		nla_put_u32(request, MIFARE_ATTR_DEVICE, device);
	return request;
}

static void parse_counters(struct nlattr *nest, struct message *message)
{
	struct nlattr *counter;
	int left;

	nla_for_each_nested(counter, nest, left) {
		struct nlattr *name = nla_find(nla_data(counter), nla_len(counter),
					       MIFARE_ATTR_NAME);
		struct nlattr *count = nla_find(nla_data(counter), nla_len(counter),
						MIFARE_ATTR_COUNT);
		unsigned int i = message->counter_count++;

		if (!name || !count || i == ARRAY_SIZE(message->counters))
			die("malformed counters");
		nla_strlcpy(message->counters[i].name, name, MIFARE_NAME_SIZE);
		message->counters[i].count = nla_get_u32(count);
	}
}

static uint32_t number(struct nlattr *attribute, int size)
{
	if (!attribute)
		return 0;
	if (nla_len(attribute) != size)
		die("attribute %d has %d bytes", nla_type(attribute), nla_len(attribute));
	return size == 1 ? nla_get_u8(attribute) : nla_get_u32(attribute);
}

static void parse(struct nlmsghdr *header, struct message *message)
{
	struct nlattr *found[MIFARE_ATTR_MAX + 1];

	if (genlmsg_parse(header, 0, found, MIFARE_ATTR_MAX, NULL))
		die("malformed netlink message");
	*message = (struct message){
		.command = genlmsg_hdr(header)->cmd,
		.device = number(found[MIFARE_ATTR_DEVICE], 4),
		.baud = number(found[MIFARE_ATTR_BAUD], 4),
		.readers = number(found[MIFARE_ATTR_READERS], 4),
		.progress = number(found[MIFARE_ATTR_PROGRESS], 1),
		.index = number(found[MIFARE_ATTR_INDEX], 4),
		.station = number(found[MIFARE_ATTR_STATION], 1),
		.state = number(found[MIFARE_ATTR_STATE], 1),
		.busy = found[MIFARE_ATTR_BUSY],
	};
	for (unsigned int type = 0; type <= MIFARE_ATTR_MAX; type++)
		if (found[type])
			message->present |= 1U << type;
	if (found[MIFARE_ATTR_TTY])
		nla_strlcpy(message->tty, found[MIFARE_ATTR_TTY], MIFARE_NAME_SIZE);
	if (found[MIFARE_ATTR_FAMILY])
		nla_strlcpy(message->family, found[MIFARE_ATTR_FAMILY], MIFARE_NAME_SIZE);
	if (found[MIFARE_ATTR_FIRMWARE])
		nla_strlcpy(message->firmware, found[MIFARE_ATTR_FIRMWARE], MIFARE_NAME_SIZE);
	if (found[MIFARE_ATTR_COUNTERS])
		parse_counters(found[MIFARE_ATTR_COUNTERS], message);
	nla_memcpy(&message->event, found[MIFARE_ATTR_EVENT], sizeof(message->event));
	message->data_length = nla_memcpy(message->data, found[MIFARE_ATTR_DATA], MIFARE_PROBE_MAX);
}

static int receive(struct nl_sock *sock, void *buffer)
{
	ssize_t length;

	do {
		length = recv(nl_socket_get_fd(sock), buffer, RECEIVE_SIZE, 0);
	} while (length < 0 && errno == EINTR);
	if (length < NLMSG_HDRLEN)
		die("netlink receive: %m");
	return length;
}

/* Not nl_recvmsgs(), which folds several errnos into one code of its own. */
int netlink_call(struct nl_msg *request, struct message *answers, size_t room)
{
	uint32_t buffer[RECEIVE_SIZE / sizeof(uint32_t)];
	struct nl_sock *sock = own_socket();
	size_t count = 0;

	if (nl_send_auto(sock, request) < 0)
		die("netlink send failed");
	nlmsg_free(request);

	for (;;) {
		struct nlmsghdr *header = (struct nlmsghdr *)buffer;
		int left = receive(sock, buffer);

		for (; nlmsg_ok(header, left); header = nlmsg_next(header, &left)) {
			if (header->nlmsg_type == NLMSG_ERROR || header->nlmsg_type == NLMSG_DONE) {
				int error = *(int *)nlmsg_data(header);

				return error < 0 ? error : (int)count;
			}
			if (count < room)
				parse(header, &answers[count]);
			count++;
		}
	}
}

int netlink_join(struct nl_sock **listener, const char *group)
{
	int id = genl_ctrl_resolve_grp(own_socket(), MIFARE_GENL_NAME, group);

	if (id < 0)
		die("no multicast group %s", group);
	*listener = connect_socket();
	nl_socket_set_buffer_size(*listener, 1 << 20, 0);
	if (setsockopt(nl_socket_get_fd(*listener), SOL_NETLINK, NETLINK_ADD_MEMBERSHIP,
		       &id, sizeof(id)))
		return -errno;
	return 0;
}

bool netlink_next(struct nl_sock *listener, struct message *message, int timeout_ms)
{
	struct pollfd ready = { .fd = nl_socket_get_fd(listener), .events = POLLIN };
	uint32_t buffer[RECEIVE_SIZE / sizeof(uint32_t)];

	if (poll(&ready, 1, timeout_ms) != 1)
		return false;
	receive(listener, buffer);
	parse((struct nlmsghdr *)buffer, message);
	return true;
}
