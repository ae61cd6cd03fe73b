// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>
#include <sys/socket.h>

#include "mifarectl/netlink.h"
#include "mifarectl/reader.h"

/* Room for a full bus whose readers all report at once. */
#define RECEIVE_BUFFER_SIZE (256 * 1024)

struct reception {
	netlink_handler *handler;
	void *context;
	bool finished;
	int error;
};

static struct nla_policy policy[MIFARE_ATTR_MAX + 1] = {
	[MIFARE_ATTR_DEVICE] = { .type = NLA_U32 },
	[MIFARE_ATTR_TTY] = { .type = NLA_STRING },
	[MIFARE_ATTR_BAUD] = { .type = NLA_U32 },
	[MIFARE_ATTR_READERS] = { .type = NLA_U32 },
	[MIFARE_ATTR_PROGRESS] = { .type = NLA_U8 },
	[MIFARE_ATTR_INDEX] = { .type = NLA_U32 },
	[MIFARE_ATTR_STATION] = { .type = NLA_U8 },
	[MIFARE_ATTR_FAMILY] = { .type = NLA_STRING },
	[MIFARE_ATTR_FIRMWARE] = { .type = NLA_STRING },
	[MIFARE_ATTR_STATE] = { .type = NLA_U8 },
	[MIFARE_ATTR_EVENT] = { .minlen = sizeof(struct mifare_event) },
};

static int family_id;

struct nl_sock *netlink_open(void)
{
	struct nl_sock *socket = must(nl_socket_alloc());
	int error = genl_connect(socket);

	if (error)
		die(STATUS_FAILED, "cannot open a netlink socket: %s", nl_geterror(error));
	family_id = genl_ctrl_resolve(socket, MIFARE_GENL_NAME);
	if (family_id < 0) {
		need_module();
		die(STATUS_FAILED,
		    "cannot reach the driver; run this in the host's network namespace");
	}
	nl_socket_set_buffer_size(socket, RECEIVE_BUFFER_SIZE, 0);
	nl_socket_disable_seq_check(socket);
	return socket;
}

int netlink_join(struct nl_sock *socket, const char *group)
{
	/* On a socket of its own, where no notification can get in the way of the answer. */
	struct nl_sock *lookup = netlink_open();
	int id = genl_ctrl_resolve_grp(lookup, MIFARE_GENL_NAME, group);

	nl_socket_free(lookup);
	if (id < 0)
		return -ENOENT;
	/* libnl would turn the errno into a code of its own. */
	if (setsockopt(nl_socket_get_fd(socket), SOL_NETLINK, NETLINK_ADD_MEMBERSHIP, &id,
		       sizeof(id)))
		return -errno;
	return 0;
}

struct nl_msg *netlink_message(enum mifare_cmd command, int flags)
{
	struct nl_msg *message = must(nlmsg_alloc());

	must(genlmsg_put(message, NL_AUTO_PORT, NL_AUTO_SEQ, family_id, 0, flags, command,
			 MIFARE_GENL_VERSION));
	return message;
}

static int on_message(struct nl_msg *message, void *argument)
{
	const struct reception *reception = argument;
	struct nlattr *attrs[MIFARE_ATTR_MAX + 1];

	if (reception->handler &&
	    !genlmsg_parse(nlmsg_hdr(message), 0, attrs, MIFARE_ATTR_MAX, policy))
		reception->handler(attrs, reception->context);
	return NL_OK;
}

/* An acknowledgement and the end of a dump both begin with an error code. */
static int on_end(struct nl_msg *message, void *argument)
{
	struct reception *reception = argument;

	if (nlmsg_datalen(nlmsg_hdr(message)) >= (int)sizeof(int))
		reception->error = *(int *)nlmsg_data(nlmsg_hdr(message));
	reception->finished = true;
	return NL_STOP;
}

static int on_error(struct sockaddr_nl *sender, struct nlmsgerr *report, void *argument)
{
	struct reception *reception = argument;

	(void)sender;
	reception->error = report->error;
	reception->finished = true;
	return NL_STOP;
}

static int receive(struct nl_sock *socket, struct reception *reception)
{
	int received;

	nl_socket_modify_cb(socket, NL_CB_VALID, NL_CB_CUSTOM, on_message, reception);
	nl_socket_modify_cb(socket, NL_CB_ACK, NL_CB_CUSTOM, on_end, reception);
	nl_socket_modify_cb(socket, NL_CB_FINISH, NL_CB_CUSTOM, on_end, reception);
	nl_socket_modify_err_cb(socket, NL_CB_CUSTOM, on_error, reception);
	received = nl_recvmsgs_default(socket);
	if (reception->error || received >= 0)
		return reception->error;
	return received == -NLE_NOMEM ? -ENOBUFS : -EIO;
}

int netlink_call(struct nl_sock *socket, struct nl_msg *message, netlink_handler *handler,
		 void *context)
{
	struct reception reception = { .handler = handler, .context = context };
	int error = nl_send_auto(socket, message) < 0 ? -EIO : 0;

	nlmsg_free(message);
	while (!error && !reception.finished)
		error = receive(socket, &reception);
	return error;
}

int netlink_receive(struct nl_sock *socket, netlink_handler *handler, void *context)
{
	struct reception reception = { .handler = handler, .context = context };

	return receive(socket, &reception);
}
