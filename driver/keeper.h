/* SPDX-License-Identifier: GPL-2.0-only */
/* The thread that uses a port's idle time: it polls for cards, and probes for readers. */
#ifndef MIFARE_KEEPER_H
#define MIFARE_KEEPER_H

int mifare_keeper(void *port);

#endif
