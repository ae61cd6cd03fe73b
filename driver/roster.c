// SPDX-License-Identifier: GPL-2.0-only
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "cdev.h"
#include "notify.h"
#include "roster.h"
#include "sysfs.h"

#define MINORS		65536

static dev_t first_devt;
static DEFINE_IDA(minors);

static struct class mifare_class = {
	.name = "mifare",
	.dev_groups = mifare_groups,
};

int __init mifare_roster_init(void)
{
	int err;

	mifare_sysfs_init();
	err = alloc_chrdev_region(&first_devt, 0, MINORS, "mifare");
	if (err)
		return err;
	err = class_register(&mifare_class);
	if (err)
		unregister_chrdev_region(first_devt, MINORS);
	return err;
}

void mifare_roster_exit(void)
{
	class_unregister(&mifare_class);
	unregister_chrdev_region(first_devt, MINORS);
	ida_destroy(&minors);
}

static void release(struct device *dev)
{
	struct mifare_reader *reader = container_of(dev, struct mifare_reader, dev);

	if (reader->station.profile.talks)
		atomic_dec(&reader->port->bus.talkers);
	mifare_port_put(reader->port);
	kfree_sensitive(reader);
}

/* Enters a reader that has no node yet. The roster's is the only reference. */
struct mifare_reader *mifare_reader_enlist(struct mifare_port *port, u8 id,
					   const struct mifare_family *declared)
{
	struct mifare_reader *reader;

	lockdep_assert_held(&port->lock);
	if (READ_ONCE(port->bus.dead))
		return ERR_PTR(-ENODEV);
	if (port->readers[id])
		return ERR_PTR(-EEXIST);
	reader = kzalloc(sizeof(*reader), GFP_KERNEL);
	if (!reader)
		return ERR_PTR(-ENOMEM);

	kref_get(&port->ref);
	reader->port = port;
	reader->declared = declared;
	reader->family = declared;
	reader->station.id = id;
	spin_lock_init(&reader->lock);
	init_waitqueue_head(&reader->wait);
	init_waitqueue_head(&reader->news);
	INIT_LIST_HEAD(&reader->waiters);
	INIT_LIST_HEAD(&reader->listeners);

	device_initialize(&reader->dev);
	reader->dev.class = &mifare_class;
	reader->dev.parent = port->parent;
	reader->dev.release = release;
	device_set_pm_not_required(&reader->dev);
	cdev_init(&reader->cdev, &mifare_fops);
	reader->cdev.owner = THIS_MODULE;

	port->readers[id] = reader;
	return reader;
}

/* Returns, with a reference, the station's reader if it has a node, or if it has none. */
struct mifare_reader *mifare_reader_get(struct mifare_port *port, u8 id, bool published)
{
	struct mifare_reader *reader;

	if (!READ_ONCE(port->readers[id]))
		return NULL;

	mutex_lock(&port->lock);
	reader = port->readers[id];
	if (reader && reader->published == published)
		get_device(&reader->dev);
	else
		reader = NULL;
	mutex_unlock(&port->lock);
	return reader;
}

bool mifare_any_online(struct mifare_port *port, u8 first, u8 last)
{
	bool online = false;
	unsigned int id;

	mutex_lock(&port->lock);
	for (id = first; id <= last; id++)
		online |= port->readers[id] && READ_ONCE(port->readers[id]->online);
	mutex_unlock(&port->lock);
	return online;
}

static int add_node(struct mifare_reader *reader)
{
	int err, minor = ida_alloc_max(&minors, MINORS - 1, GFP_KERNEL);

	if (minor < 0)
		return minor;
	reader->dev.devt = MKDEV(MAJOR(first_devt), minor);
	err = dev_set_name(&reader->dev, "mifare%d", minor) ?:
	      cdev_device_add(&reader->cdev, &reader->dev);
	if (err) {
		ida_free(&minors, minor);
		return err;
	}

	WRITE_ONCE(reader->published, true);
	mifare_notify_reader(reader, MIFARE_CMD_ADD_READER);
	mifare_bus_stir(&reader->port->bus);
	return 0;
}

static void strike_off(struct mifare_reader *reader)
{
	struct mifare_port *port = reader->port;

	lockdep_assert_held(&port->lock);
	WRITE_ONCE(port->readers[reader->station.id], NULL);

	spin_lock(&reader->lock);
	WRITE_ONCE(reader->station.gone, true);
	spin_unlock(&reader->lock);
	wake_up_all(&reader->wait);
	wake_up_all(&reader->news);
	wake_up_all(&port->bus.wait);

	if (reader->published) {
		cdev_device_del(&reader->cdev, &reader->dev);
		mifare_notify_reader(reader, MIFARE_CMD_DEL_READER);
		/* The number is free at once, though old files may stay open. */
		ida_free(&minors, MINOR(reader->dev.devt));
	}
	mifare_reader_put(reader);
}

/* Gives an enlisted reader its node, or strikes it off. */
void mifare_reader_publish(struct mifare_reader *reader, bool keep)
{
	struct mifare_port *port = reader->port;
	int err = 0;

	mutex_lock(&port->lock);
	if (!mifare_reader_gone(reader)) {
		err = keep ? add_node(reader) : 0;
		if (err || !keep)
			strike_off(reader);
	}
	mutex_unlock(&port->lock);

	if (err)
		pr_err("%s: no node for station %u: error %d\n", port->bus.name,
		       reader->station.id, err);
}

int mifare_reader_remove(struct mifare_port *port, u8 id)
{
	struct mifare_reader *reader;

	mutex_lock(&port->lock);
	reader = port->readers[id];
	if (reader)
		strike_off(reader);
	mutex_unlock(&port->lock);
	return reader ? 0 : -ENOENT;
}
