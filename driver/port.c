// SPDX-License-Identifier: GPL-2.0-only
#include <linux/device.h>
#include <linux/kdev_t.h>
#include <linux/slab.h>
#include <linux/tty.h>

#include "port.h"

/* Guards mifare_ports. */
DEFINE_MUTEX(mifare_ports_lock);
LIST_HEAD(mifare_ports);
struct workqueue_struct *mifare_wq;

struct mifare_port *mifare_port_new(struct tty_struct *tty)
{
	struct mifare_port *port = kzalloc(sizeof(*port), GFP_KERNEL);

	if (!port)
		return NULL;
	mifare_bus_init(&port->bus, tty);
	kref_init(&port->ref);
	mutex_init(&port->lock);
	port->device = new_encode_dev(tty_devnum(tty));
	/* Not the tty's own device: a UART removes that before it hangs up. */
	if (tty->dev)
		port->parent = get_device(tty->dev->parent);
	return port;
}

/* Returns the port with a reference, or NULL. */
struct mifare_port *mifare_port_find(u32 device)
{
	struct mifare_port *port, *found = NULL;

	mutex_lock(&mifare_ports_lock);
	list_for_each_entry(port, &mifare_ports, node) {
		if (port->device == device) {
			kref_get(&port->ref);
			found = port;
			break;
		}
	}
	mutex_unlock(&mifare_ports_lock);
	return found;
}

static void release(struct kref *ref)
{
	struct mifare_port *port = container_of(ref, struct mifare_port, ref);

	put_device(port->parent);
	mutex_destroy(&port->lock);
	kfree_sensitive(port);
}

void mifare_port_put(struct mifare_port *port)
{
	kref_put(&port->ref, release);
}

/* An application begins, or ceases, to want the bus. */
void mifare_port_want(struct mifare_port *port, bool wanted)
{
	if (wanted)
		atomic_inc(&port->calls);
	else if (atomic_dec_and_test(&port->calls) && !READ_ONCE(port->keeper_idle))
		mifare_bus_stir(&port->bus);
}
