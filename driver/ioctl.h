/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MIFARE_IOCTL_H
#define MIFARE_IOCTL_H

#include <linux/fs.h>

long mifare_ioctl(struct file *filp, unsigned int cmd, unsigned long arg);

#endif
