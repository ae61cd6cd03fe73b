// SPDX-License-Identifier: GPL-2.0-only
/* The generic netlink family's requests. */
#include <linux/capability.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "compat.h"
#include "discovery.h"
#include "event.h"
#include "notify.h"
#include "roster.h"

static const struct nla_policy policy[MIFARE_ATTR_MAX + 1] = {
	[MIFARE_ATTR_DEVICE] = { .type = NLA_U32 },
	[MIFARE_ATTR_STATION] = NLA_POLICY_RANGE(NLA_U8, MIFARE_STATION_MIN, MIFARE_STATION_MAX),
	[MIFARE_ATTR_FAMILY] = { .type = NLA_NUL_STRING, .len = MIFARE_NAME_SIZE - 1 },
	[MIFARE_ATTR_FULL] = { .type = NLA_FLAG },
	[MIFARE_ATTR_DATA] = { .type = NLA_BINARY, .len = MIFARE_PROBE_MAX },
	[MIFARE_ATTR_WAIT_MS] = NLA_POLICY_MAX(NLA_U32, MIFARE_PROBE_WAIT_MAX_MS),
};

static int send_reply(struct sk_buff *skb, struct genl_info *info, int err)
{
	if (!err)
		return genlmsg_reply(skb, info);
	nlmsg_free(skb);
	return err;
}

static int get_bus(struct mifare_port *port, struct genl_info *info)
{
	struct mifare_envelope to = { info->snd_portid, info->snd_seq, 0, MIFARE_CMD_GET_BUS };
	struct sk_buff *skb = genlmsg_new(NLMSG_DEFAULT_SIZE, GFP_KERNEL);
	int err;

	if (!skb)
		return -ENOMEM;
	mutex_lock(&port->lock);
	err = mifare_put_bus(skb, &to, port);
	mutex_unlock(&port->lock);
	return send_reply(skb, info, err);
}

static int change_reader(struct mifare_port *port, struct genl_info *info)
{
	const struct nlattr *name = info->attrs[MIFARE_ATTR_FAMILY];
	const struct mifare_family *family = NULL;
	u8 id;

	if (GENL_REQ_ATTR_CHECK(info, MIFARE_ATTR_STATION))
		return -EINVAL;
	id = nla_get_u8(info->attrs[MIFARE_ATTR_STATION]);
	if (info->genlhdr->cmd == MIFARE_CMD_DEL_READER)
		return mifare_reader_remove(port, id);

	if (name) {
		family = mifare_family_named(nla_data(name));
		if (!family) {
			GENL_SET_ERR_MSG(info, "no such reader family");
			return -EINVAL;
		}
	}
	return mifare_declare(port, id, family);
}

static int probe(struct mifare_port *port, struct genl_info *info)
{
	const struct nlattr *data = info->attrs[MIFARE_ATTR_DATA];
	struct mifare_capture capture = { .size = MIFARE_PROBE_MAX };
	struct sk_buff *skb;
	void *hdr;
	int err;

	if (GENL_REQ_ATTR_CHECK(info, MIFARE_ATTR_WAIT_MS))
		return -EINVAL;
	if (mifare_any_online(port, MIFARE_STATION_MIN, MIFARE_STATION_MAX))
		return -EBUSY;

	skb = genlmsg_new(nla_total_size(MIFARE_PROBE_MAX), GFP_KERNEL);
	capture.data = kmalloc(capture.size, GFP_KERNEL);
	err = skb && capture.data ? 0 : -ENOMEM;
	if (!err)
		err = mifare_bus_probe(&port->bus, data ? nla_data(data) : NULL,
				       data ? nla_len(data) : 0,
				       nla_get_u32(info->attrs[MIFARE_ATTR_WAIT_MS]), &capture);
	if (!err) {
		hdr = genlmsg_put_reply(skb, info, &mifare_genl, 0, MIFARE_CMD_PROBE);
		err = hdr ? nla_put(skb, MIFARE_ATTR_DATA, capture.len, capture.data) : -EMSGSIZE;
		if (!err)
			genlmsg_end(skb, hdr);
	}
	kfree(capture.data);
	return send_reply(skb, info, err);
}

static int doit(struct sk_buff *skb, struct genl_info *info)
{
	u8 cmd = info->genlhdr->cmd;
	struct mifare_port *port;
	int err;

	if (cmd != MIFARE_CMD_GET_BUS && !netlink_capable(skb, CAP_SYS_ADMIN))
		return -EPERM;
	if (GENL_REQ_ATTR_CHECK(info, MIFARE_ATTR_DEVICE))
		return -EINVAL;
	port = mifare_port_find(nla_get_u32(info->attrs[MIFARE_ATTR_DEVICE]));
	if (!port) {
		GENL_SET_ERR_MSG(info, "no bus is attached to that tty");
		return -ENODEV;
	}

	if (cmd == MIFARE_CMD_GET_BUS)
		err = get_bus(port, info);
	else if (cmd == MIFARE_CMD_SCAN)
		err = mifare_scan(port, info->attrs[MIFARE_ATTR_FULL] ? MIFARE_SCAN_FULL :
									MIFARE_SCAN_SLOTS);
	else if (cmd == MIFARE_CMD_PROBE)
		err = probe(port, info);
	else
		err = change_reader(port, info);

	mifare_port_put(port);
	return err;
}

/* Dumps a port from station *@id on, and leaves there where to go on. */
static int dump_port(struct sk_buff *skb, const struct mifare_envelope *to,
		     struct mifare_port *port, long *id)
{
	if (to->cmd == MIFARE_CMD_GET_BUS)
		return mifare_put_bus(skb, to, port);

	for (; *id <= MIFARE_STATION_MAX; ++*id) {
		struct mifare_reader *reader = port->readers[*id];
		struct mifare_event event;
		int err = 0;

		if (!reader || !reader->published)
			continue;
		if (to->cmd == MIFARE_CMD_GET_READER)
			err = mifare_put_reader(skb, to, reader);
		else if (mifare_event_initial(reader, &event))
			err = mifare_put_event(skb, to, port, &event);
		if (err)
			return err;
	}

	if (to->cmd == MIFARE_CMD_EVENT)
		mifare_bus_stir(&port->bus);
	return 0;
}

static int dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	const struct genlmsghdr *request = nlmsg_data(cb->nlh);
	struct mifare_envelope to = {
		.portid = NETLINK_CB(cb->skb).portid,
		.seq = cb->nlh->nlmsg_seq,
		.flags = NLM_F_MULTI,
		.cmd = request->cmd == MIFARE_CMD_WATCH ? MIFARE_CMD_EVENT : request->cmd,
	};
	struct mifare_port *port;
	long index = 0;
	int err = 0;

	mutex_lock(&mifare_ports_lock);
	list_for_each_entry(port, &mifare_ports, node) {
		if (index++ < cb->args[0])
			continue;
		mutex_lock(&port->lock);
		err = dump_port(skb, &to, port, &cb->args[1]);
		mutex_unlock(&port->lock);
		if (err)
			break;
		cb->args[0] = index;
		cb->args[1] = 0;
	}
	mutex_unlock(&mifare_ports_lock);
	return skb->len ?: err;
}

static const struct genl_small_ops ops[] = {
	{ .cmd = MIFARE_CMD_GET_BUS, .doit = doit, .dumpit = dumpit },
	{ .cmd = MIFARE_CMD_GET_READER, .dumpit = dumpit },
	{ .cmd = MIFARE_CMD_ADD_READER, .doit = doit },
	{ .cmd = MIFARE_CMD_DEL_READER, .doit = doit },
	{ .cmd = MIFARE_CMD_SCAN, .doit = doit },
	{ .cmd = MIFARE_CMD_PROBE, .doit = doit },
	{ .cmd = MIFARE_CMD_WATCH, .dumpit = dumpit, .flags = GENL_ADMIN_PERM },
};

static const struct genl_multicast_group groups[] = {
	[MIFARE_MCGRP_READERS] = { .name = MIFARE_GROUP_READERS },
	[MIFARE_MCGRP_CARDS] = { .name = MIFARE_GROUP_CARDS, MIFARE_MCGRP_PRIVILEGED },
};

struct genl_family mifare_genl __ro_after_init = {
	.name = MIFARE_GENL_NAME,
	.version = MIFARE_GENL_VERSION,
	.maxattr = MIFARE_ATTR_MAX,
	.policy = policy,
	.parallel_ops = true,
	.module = THIS_MODULE,
	.small_ops = ops,
	.n_small_ops = ARRAY_SIZE(ops),
	.mcgrps = groups,
	.n_mcgrps = ARRAY_SIZE(groups),
};
