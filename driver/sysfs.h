/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MIFARE_SYSFS_H
#define MIFARE_SYSFS_H

#include <linux/sysfs.h>

extern const struct attribute_group *mifare_groups[];

void mifare_sysfs_init(void);

#endif
