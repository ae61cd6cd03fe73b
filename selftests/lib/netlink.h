/* SPDX-License-Identifier: GPL-2.0-only */
/* The driver's generic netlink family. */
#ifndef SELFTESTS_NETLINK_H
#define SELFTESTS_NETLINK_H

#include <linux/mifare.h>
#include <linux/mifare_netlink.h>
#include <netlink/genl/genl.h>

#include "support.h"

/* One message from the driver. An attribute that it lacks reads as zero. */
struct message {
	unsigned int command;
	uint32_t present;	/* bit N: attribute N */
	uint32_t device, baud, readers, progress, index, station, state;
	bool busy;
	char tty[MIFARE_NAME_SIZE], family[MIFARE_NAME_SIZE], firmware[MIFARE_NAME_SIZE];
	struct mifare_event event;
	unsigned int data_length;
	uint8_t data[MIFARE_PROBE_MAX];
	unsigned int counter_count;
	struct {
		char name[MIFARE_NAME_SIZE];
		uint32_t count;
	} counters[32];
};

/* A request, to which attributes can be added. @device 0 leaves MIFARE_ATTR_DEVICE out. */
struct nl_msg *netlink_request(enum mifare_cmd command, int flags, dev_t device);
/*
 * Sends @request with this process's credentials, frees it, and keeps the first @room answers.
 * Returns how many there were, or a negative errno.
 */
int netlink_call(struct nl_msg *request, struct message *answers, size_t room);

/* Joins a multicast group. 0 or a negative errno; nl_socket_free() leaves it. */
int netlink_join(struct nl_sock **listener, const char *group);
/* Waits for the next notification. False if none comes. */
bool netlink_next(struct nl_sock *listener, struct message *message, int timeout_ms);

#endif
