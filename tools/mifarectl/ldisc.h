/* SPDX-License-Identifier: GPL-2.0-only */
/* The driver's line discipline, as seen from a tty. */
#ifndef MIFARECTL_LDISC_H
#define MIFARECTL_LDISC_H

#include <stdbool.h>

/* Its number. Exits if the module is not loaded, or another driver has taken its slot. */
int ldisc_number(void);

bool ldisc_is_ours(int number);

/* Both return a negative errno on failure. */
int ldisc_get(int fd);
int ldisc_set(int fd, int number);

#endif
