/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SELFTESTS_HOST_LINUX_KERNEL_H
#define SELFTESTS_HOST_LINUX_KERNEL_H

#include_next <linux/kernel.h>

/* For ARRAY_SIZE(). */
#include "lib/util.h"

#endif
