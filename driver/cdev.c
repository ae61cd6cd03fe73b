// SPDX-License-Identifier: GPL-2.0-only
/* /dev/mifareN: open, close, and events through read and poll. */
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "cdev.h"
#include "claim.h"
#include "event.h"
#include "ioctl.h"

static int mifare_open(struct inode *inode, struct file *filp)
{
	struct mifare_reader *reader = container_of(inode->i_cdev, struct mifare_reader, cdev);
	struct mifare_file *file;

	if (mifare_reader_gone(reader))
		return -ENODEV;
	file = kzalloc(sizeof(*file), GFP_KERNEL_ACCOUNT);
	if (!file)
		return -ENOMEM;

	get_device(&reader->dev);
	file->reader = reader;
	INIT_LIST_HEAD(&file->node);
	INIT_KFIFO(file->events);
	filp->private_data = file;
	return stream_open(inode, filp);
}

static int mifare_close(struct inode *inode, struct file *filp)
{
	struct mifare_file *file = filp->private_data;

	mifare_listen(file, false);
	mifare_disown(file);
	put_device(&file->reader->dev);
	kfree(file);
	return 0;
}

static bool has_news(struct mifare_file *file)
{
	return !kfifo_is_empty(&file->events) || mifare_reader_gone(file->reader);
}

static ssize_t mifare_read_events(struct file *filp, char __user *buf, size_t count, loff_t *pos)
{
	struct mifare_file *file = filp->private_data;
	struct mifare_event event;
	ssize_t done = 0;

	if (count < sizeof(event))
		return -EINVAL;
	mifare_listen(file, true);

	while (count - done >= sizeof(event)) {
		if (mifare_reader_gone(file->reader))
			return done ?: -ENODEV;

		if (mifare_event_next(file, &event)) {
			if (copy_to_user(buf + done, &event, sizeof(event)))
				return done ?: -EFAULT;
			done += sizeof(event);
		} else if (done || filp->f_flags & O_NONBLOCK) {
			return done ?: -EAGAIN;
		} else if (wait_event_interruptible(file->reader->news, has_news(file))) {
			return -ERESTARTSYS;
		}
	}
	return done;
}

static __poll_t mifare_poll(struct file *filp, poll_table *wait)
{
	struct mifare_file *file = filp->private_data;

	poll_wait(filp, &file->reader->news, wait);
	if (mifare_reader_gone(file->reader))
		return EPOLLHUP | EPOLLERR;
	if (poll_requested_events(wait) & EPOLLIN && filp->f_mode & FMODE_READ)
		mifare_listen(file, true);
	return has_news(file) ? EPOLLIN | EPOLLRDNORM : 0;
}

const struct file_operations mifare_fops = {
	.owner = THIS_MODULE,
	.open = mifare_open,
	.release = mifare_close,
	.read = mifare_read_events,
	.poll = mifare_poll,
	.unlocked_ioctl = mifare_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};
