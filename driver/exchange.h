/* SPDX-License-Identifier: GPL-2.0-only */
/* One request and its reply, with the doubt that the reply deserves. */
#ifndef MIFARE_EXCHANGE_H
#define MIFARE_EXCHANGE_H

#include "bus.h"

#define MIFARE_DOUBTS_MAX	4

int mifare_exchange(struct mifare_bus *bus, struct mifare_station *station,
		    struct mifare_exchange *x);
int mifare_fence(struct mifare_bus *bus, struct mifare_station *station);
int mifare_await_debtors(struct mifare_bus *bus, struct mifare_station *station);

#endif
