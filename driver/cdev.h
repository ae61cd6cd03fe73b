/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MIFARE_CDEV_H
#define MIFARE_CDEV_H

#include <linux/fs.h>

extern const struct file_operations mifare_fops;

#endif
