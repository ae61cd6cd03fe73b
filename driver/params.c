// SPDX-License-Identifier: GPL-2.0-only
#include <linux/kernel.h>
#include <linux/moduleparam.h>
#include <linux/sysfs.h>

#include "params.h"

struct bounded {
	unsigned int value;
	unsigned int min;
	unsigned int max;
};

static struct bounded params[] = {
	[MIFARE_GAP_MS]		  = { 96, 1, 10000 },
	[MIFARE_REPLY_MARGIN_MS]  = { 40, 1, 10000 },
	[MIFARE_LEASE_MS]	  = { 2000, 1, 3600000 },
	[MIFARE_POLL_INTERVAL_MS] = { 0, 0, 60000 },
	[MIFARE_DEBOUNCE]	  = { 2, 1, 100 },
};

unsigned int mifare_param(enum mifare_param param)
{
	return READ_ONCE(params[param].value);
}

static int bounded_set(const char *text, const struct kernel_param *kp)
{
	struct bounded *param = kp->arg;
	unsigned int value;
	int err;

	err = kstrtouint(text, 0, &value);
	if (err)
		return err;
	if (value < param->min || value > param->max)
		return -EINVAL;
	WRITE_ONCE(param->value, value);
	return 0;
}

static int bounded_get(char *buf, const struct kernel_param *kp)
{
	const struct bounded *param = kp->arg;

	return scnprintf(buf, PAGE_SIZE, "%u\n", READ_ONCE(param->value));
}

static const struct kernel_param_ops bounded_ops = {
	.set = bounded_set,
	.get = bounded_get,
};

module_param_cb(gap_ms, &bounded_ops, &params[MIFARE_GAP_MS], 0644);
MODULE_PARM_DESC(gap_ms, "Drop a partial frame after this long without a byte (default 96)");
module_param_cb(reply_margin_ms, &bounded_ops, &params[MIFARE_REPLY_MARGIN_MS], 0644);
MODULE_PARM_DESC(reply_margin_ms, "Allowance beyond wire and execution time (default 40)");
module_param_cb(lease_ms, &bounded_ops, &params[MIFARE_LEASE_MS], 0644);
MODULE_PARM_DESC(lease_ms, "How long a session may idle while another waits (default 2000)");
module_param_cb(poll_interval_ms, &bounded_ops, &params[MIFARE_POLL_INTERVAL_MS], 0644);
MODULE_PARM_DESC(poll_interval_ms, "Pause between two polls of a reader (default 0)");
module_param_cb(debounce, &bounded_ops, &params[MIFARE_DEBOUNCE], 0644);
MODULE_PARM_DESC(debounce, "Polls without a card before it has left (default 2)");
