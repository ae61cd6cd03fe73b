/* SPDX-License-Identifier: GPL-2.0-only */
/* Every difference between the kernels from 5.10 on. */
#ifndef MIFARE_COMPAT_H
#define MIFARE_COMPAT_H

#include <linux/tty.h>
#include <linux/version.h>
#include <net/genetlink.h>

#define MIFARE_BEFORE(a, b, c)	(KERNEL_VERSION(a, b, c) > LINUX_VERSION_CODE)

#if MIFARE_BEFORE(5, 10, 0)
#error "mifare needs Linux 5.10 or later"
#endif

#if MIFARE_BEFORE(5, 14, 0)
#define tty_register_ldisc(ops)		mifare_register_ldisc(ops)
#define tty_unregister_ldisc(ops)	mifare_unregister_ldisc(ops)

static inline int mifare_register_ldisc(struct tty_ldisc_ops *ops)
{
	return (tty_register_ldisc)(ops->num, ops);
}

static inline void mifare_unregister_ldisc(struct tty_ldisc_ops *ops)
{
	(tty_unregister_ldisc)(ops->num);
}
#endif

/* The flags and the count of receive_buf2(). */
#if MIFARE_BEFORE(5, 14, 0)
#define mifare_rx_flag		char
#define mifare_rx_count		int
#elif MIFARE_BEFORE(6, 6, 0)
#define mifare_rx_flag		const char
#define mifare_rx_count		int
#else
#define mifare_rx_flag		const u8
#define mifare_rx_count		size_t
#endif

/* The ioctl hook lost its file in 5.17, and n_tty_ioctl_helper() in 5.16. */
#if MIFARE_BEFORE(5, 17, 0)
#define MIFARE_IOCTL_TTY	struct tty_struct *tty, struct file *file
#else
#define MIFARE_IOCTL_TTY	struct tty_struct *tty
#endif

#if MIFARE_BEFORE(5, 16, 0)
#define n_tty_ioctl_helper(tty, cmd, arg)	n_tty_ioctl_helper(tty, file, cmd, arg)
#endif

#ifndef GENL_REQ_ATTR_CHECK
#define GENL_REQ_ATTR_CHECK(info, attr)	(!(info)->attrs[attr])
#endif

/*
 * The older flag still compiles on newer kernels, and there protects nothing.
 * The oldest stable releases cannot restrict a group at all.
 */
#if defined(GENL_MCAST_CAP_NET_ADMIN)
#define MIFARE_MCGRP_PRIVILEGED		.flags = GENL_MCAST_CAP_NET_ADMIN
#define MIFARE_MCGRP_CAN_RESTRICT	true
#elif MIFARE_BEFORE(5, 10, 204) || (!MIFARE_BEFORE(5, 11, 0) && MIFARE_BEFORE(5, 15, 0))
#define MIFARE_MCGRP_PRIVILEGED
#define MIFARE_MCGRP_CAN_RESTRICT	false
#else
#define MIFARE_MCGRP_PRIVILEGED		.flags = GENL_UNS_ADMIN_PERM
#define MIFARE_MCGRP_CAN_RESTRICT	true
#endif

#endif
