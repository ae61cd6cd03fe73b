/* SPDX-License-Identifier: GPL-2.0-only */
/* The driver's generic netlink family, through libnl. Errors are negative errnos. */
#ifndef MIFARECTL_NETLINK_H
#define MIFARECTL_NETLINK_H

#include <linux/mifare_netlink.h>
#include <netlink/attr.h>
#include <netlink/socket.h>

/* @attrs is indexed by MIFARE_ATTR_*; those present have the right size. */
typedef void netlink_handler(struct nlattr **attrs, void *context);

/* A new socket. Exits if the module is not loaded. */
struct nl_sock *netlink_open(void);

int netlink_join(struct nl_sock *socket, const char *group);

/* @flags is 0 or NLM_F_DUMP. */
struct nl_msg *netlink_message(enum mifare_cmd command, int flags);

/* Sends and frees @message, and passes each answer to @handler, which may be NULL. */
int netlink_call(struct nl_sock *socket, struct nl_msg *message, netlink_handler *handler,
		 void *context);

/* Waits for notifications and passes them on. -ENOBUFS means that some were lost. */
int netlink_receive(struct nl_sock *socket, netlink_handler *handler, void *context);

#endif
