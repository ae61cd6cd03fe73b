// SPDX-License-Identifier: GPL-2.0-only
/* The tty hooks. None of them waits for the bus, and there is none for hangup: close follows. */
#include <linux/capability.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/tty.h>

#include "compat.h"
#include "discovery.h"
#include "keeper.h"
#include "ldisc.h"
#include "notify.h"
#include "receiver.h"
#include "roster.h"

static int ldisc = MIFARE_LDISC;
module_param(ldisc, int, 0444);
MODULE_PARM_DESC(ldisc, "The line discipline's number (default 29)");

static bool is_a_line(const struct tty_struct *tty)
{
	const struct tty_driver *driver = tty->driver;

	return tty->ops->write && driver->type != TTY_DRIVER_TYPE_CONSOLE &&
	       !(driver->type == TTY_DRIVER_TYPE_PTY && driver->subtype == PTY_TYPE_MASTER);
}

static int mifare_ldisc_open(struct tty_struct *tty)
{
	struct task_struct *keeper;
	struct mifare_port *port;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (!is_a_line(tty))
		return -EOPNOTSUPP;

	port = mifare_port_new(tty);
	if (!port)
		return -ENOMEM;
	mifare_discovery_init(port);
	keeper = kthread_run(mifare_keeper, port, "mifare/%s", tty_name(tty));
	if (IS_ERR(keeper)) {
		mifare_port_put(port);
		return PTR_ERR(keeper);
	}
	port->keeper = keeper;

	tty->receive_room = U16_MAX;
	tty->disc_data = port;
	tty_driver_flush_buffer(tty);

	/* ldattach cannot name the readers; a holder that can, sets exclusive mode first. */
	if (!test_bit(TTY_EXCLUSIVE, &tty->flags))
		mifare_scan(port, MIFARE_SCAN_UNTIL_FOUND);

	mutex_lock(&mifare_ports_lock);
	list_add_tail(&port->node, &mifare_ports);
	mutex_unlock(&mifare_ports_lock);
	return 0;
}

static void mifare_ldisc_close(struct tty_struct *tty)
{
	struct mifare_port *port = tty->disc_data;
	unsigned int id;

	mifare_bus_kill(&port->bus);
	mifare_discovery_stop(port);
	kthread_stop(port->keeper);
	for (id = MIFARE_STATION_MIN; id <= MIFARE_STATION_MAX; id++)
		mifare_reader_remove(port, id);

	mutex_lock(&mifare_ports_lock);
	list_del(&port->node);
	mutex_unlock(&mifare_ports_lock);
	mifare_notify_bus_gone(port);

	/* Else, after a hangup, the next open(2) by anyone would make a bus, or fail to. */
	down_write(&tty->termios_rwsem);
	tty->termios.c_line = N_TTY;
	up_write(&tty->termios_rwsem);

	tty->disc_data = NULL;
	mifare_port_put(port);
}

static mifare_rx_count mifare_ldisc_receive(struct tty_struct *tty, const u8 *bytes,
					    mifare_rx_flag *flags, mifare_rx_count count)
{
	struct mifare_port *port = tty->disc_data;

	mifare_receive(&port->bus, bytes, (const u8 *)flags, count);
	return count;
}

static void mifare_ldisc_write_wakeup(struct tty_struct *tty)
{
	struct mifare_port *port = tty->disc_data;

	mifare_bus_wake_writer(&port->bus);
}

static int mifare_ldisc_ioctl(MIFARE_IOCTL_TTY, unsigned int cmd, unsigned long arg)
{
	/* Not just the settings: output that was stopped must be able to start again. */
	return n_tty_ioctl_helper(tty, cmd, arg);
}

static struct tty_ldisc_ops mifare_ldisc = {
	.owner = THIS_MODULE,
	.name = MIFARE_LDISC_NAME,
	.open = mifare_ldisc_open,
	.close = mifare_ldisc_close,
	.ioctl = mifare_ldisc_ioctl,
	.receive_buf2 = mifare_ldisc_receive,
	.write_wakeup = mifare_ldisc_write_wakeup,
};

int __init mifare_ldisc_init(void)
{
	/* Registering overwrites a slot without a word, and the kernel needs these two. */
	if (ldisc <= N_TTY || ldisc == N_NULL || ldisc >= NR_LDISCS) {
		pr_err("ldisc=%d cannot be used\n", ldisc);
		return -EINVAL;
	}
	mifare_ldisc.num = ldisc;
	return tty_register_ldisc(&mifare_ldisc);
}

void mifare_ldisc_exit(void)
{
	tty_unregister_ldisc(&mifare_ldisc);
}
