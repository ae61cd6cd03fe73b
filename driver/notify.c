// SPDX-License-Identifier: GPL-2.0-only
#include "compat.h"
#include "notify.h"

static void *begin(struct sk_buff *skb, const struct mifare_envelope *to,
		   const struct mifare_port *port)
{
	void *hdr = genlmsg_put(skb, to->portid, to->seq, &mifare_genl, to->flags, to->cmd);

	if (hdr && (nla_put_u32(skb, MIFARE_ATTR_DEVICE, port->device) ||
		    nla_put_string(skb, MIFARE_ATTR_TTY, port->bus.name))) {
		genlmsg_cancel(skb, hdr);
		return NULL;
	}
	return hdr;
}

static int finish(struct sk_buff *skb, void *hdr, bool failed)
{
	if (failed) {
		genlmsg_cancel(skb, hdr);
		return -EMSGSIZE;
	}
	genlmsg_end(skb, hdr);
	return 0;
}

static int put_counters(struct sk_buff *skb, const struct mifare_counters *counters)
{
	struct nlattr *all = nla_nest_start(skb, MIFARE_ATTR_COUNTERS);
	int i;

	if (!all)
		return -EMSGSIZE;
	for (i = 0; i < MIFARE_COUNTERS; i++) {
		struct nlattr *one = nla_nest_start(skb, MIFARE_ATTR_COUNTER);

		if (!one || nla_put_string(skb, MIFARE_ATTR_NAME, mifare_counter_names[i]) ||
		    nla_put_u32(skb, MIFARE_ATTR_COUNT, atomic_read(&counters->count[i])))
			return -EMSGSIZE;
		nla_nest_end(skb, one);
	}
	nla_nest_end(skb, all);
	return 0;
}

int mifare_put_bus(struct sk_buff *skb, const struct mifare_envelope *to, struct mifare_port *port)
{
	void *hdr = begin(skb, to, port);
	unsigned int id, readers = 0;
	bool busy = port->scan;

	lockdep_assert_held(&port->lock);
	if (!hdr)
		return -EMSGSIZE;

	for (id = MIFARE_STATION_MIN; id <= MIFARE_STATION_MAX; id++) {
		if (port->readers[id] && port->readers[id]->published)
			readers++;
		else if (port->readers[id])
			busy = true;
	}

	return finish(skb, hdr,
		      nla_put_u32(skb, MIFARE_ATTR_BAUD, READ_ONCE(port->bus.baud)) ||
		      nla_put_u32(skb, MIFARE_ATTR_READERS, readers) ||
		      (busy && nla_put_flag(skb, MIFARE_ATTR_BUSY)) ||
		      (port->scan == MIFARE_SCAN_FULL &&
		       nla_put_u8(skb, MIFARE_ATTR_PROGRESS, READ_ONCE(port->progress))) ||
		      put_counters(skb, &port->bus.counters));
}

int mifare_put_reader(struct sk_buff *skb, const struct mifare_envelope *to,
		      struct mifare_reader *reader)
{
	void *hdr = begin(skb, to, reader->port);
	struct mifare_info info;

	if (!hdr)
		return -EMSGSIZE;
	mifare_reader_info(reader, &info);
	return finish(skb, hdr,
		      nla_put_u32(skb, MIFARE_ATTR_INDEX, info.index) ||
		      nla_put_u8(skb, MIFARE_ATTR_STATION, info.station) ||
		      nla_put_string(skb, MIFARE_ATTR_FAMILY, info.family) ||
		      nla_put_string(skb, MIFARE_ATTR_FIRMWARE, info.firmware) ||
		      nla_put_u8(skb, MIFARE_ATTR_STATE, info.state) ||
		      put_counters(skb, &reader->station.counters));
}

int mifare_put_event(struct sk_buff *skb, const struct mifare_envelope *to,
		     struct mifare_port *port, const struct mifare_event *event)
{
	void *hdr = begin(skb, to, port);

	if (!hdr)
		return -EMSGSIZE;
	return finish(skb, hdr, nla_put(skb, MIFARE_ATTR_EVENT, sizeof(*event), event));
}

/* Where anybody could join the group for cards, nothing is sent to it. */
static bool has_listeners(enum mifare_group group)
{
	return (group != MIFARE_MCGRP_CARDS || MIFARE_MCGRP_CAN_RESTRICT) &&
	       genl_has_listeners(&mifare_genl, &init_net, group);
}

static struct sk_buff *new_notice(enum mifare_group group)
{
	struct sk_buff *skb;

	if (!has_listeners(group))
		return NULL;
	skb = genlmsg_new(NLMSG_DEFAULT_SIZE, GFP_KERNEL);
	if (!skb)
		genl_set_err(&mifare_genl, &init_net, 0, group, -ENOBUFS);
	return skb;
}

static void send_notice(struct sk_buff *skb, enum mifare_group group, int err)
{
	if (err)
		nlmsg_free(skb);
	else
		genlmsg_multicast(&mifare_genl, skb, 0, group, GFP_KERNEL);
}

void mifare_notify_reader(struct mifare_reader *reader, enum mifare_cmd cmd)
{
	struct sk_buff *skb = new_notice(MIFARE_MCGRP_READERS);
	struct mifare_envelope to = { .cmd = cmd };

	if (skb)
		send_notice(skb, MIFARE_MCGRP_READERS, mifare_put_reader(skb, &to, reader));
}

void mifare_notify_event(struct mifare_port *port, const struct mifare_event *event)
{
	enum mifare_group group = event->card.uid_len ? MIFARE_MCGRP_CARDS : MIFARE_MCGRP_READERS;
	struct mifare_envelope to = { .cmd = MIFARE_CMD_EVENT };
	struct sk_buff *skb = new_notice(group);

	if (skb)
		send_notice(skb, group, mifare_put_event(skb, &to, port, event));
}

void mifare_notify_bus_gone(struct mifare_port *port)
{
	struct mifare_envelope to = { .cmd = MIFARE_CMD_DEL_BUS };
	struct sk_buff *skb = new_notice(MIFARE_MCGRP_READERS);
	void *hdr;

	if (!skb)
		return;
	hdr = begin(skb, &to, port);
	send_notice(skb, MIFARE_MCGRP_READERS, hdr ? finish(skb, hdr, false) : -EMSGSIZE);
}

bool mifare_netlink_watching(void)
{
	return has_listeners(MIFARE_MCGRP_CARDS);
}
