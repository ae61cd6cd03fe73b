/* SPDX-License-Identifier: GPL-2.0-only */
/* The messages that the netlink family sends, asked or not. */
#ifndef MIFARE_NOTIFY_H
#define MIFARE_NOTIFY_H

#include <linux/mifare_netlink.h>
#include <net/genetlink.h>

#include "reader.h"

enum mifare_group {
	MIFARE_MCGRP_READERS,
	MIFARE_MCGRP_CARDS,
};

extern struct genl_family mifare_genl;

/* A message's header. */
struct mifare_envelope {
	u32 portid;
	u32 seq;
	int flags;
	u8 cmd;
};

int mifare_put_bus(struct sk_buff *skb, const struct mifare_envelope *to, struct mifare_port *port);
int mifare_put_reader(struct sk_buff *skb, const struct mifare_envelope *to,
		      struct mifare_reader *reader);
int mifare_put_event(struct sk_buff *skb, const struct mifare_envelope *to,
		     struct mifare_port *port, const struct mifare_event *event);

void mifare_notify_reader(struct mifare_reader *reader, enum mifare_cmd cmd);
void mifare_notify_event(struct mifare_port *port, const struct mifare_event *event);
void mifare_notify_bus_gone(struct mifare_port *port);
bool mifare_netlink_watching(void);

#endif
