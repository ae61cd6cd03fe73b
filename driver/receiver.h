/* SPDX-License-Identifier: GPL-2.0-only */
/* Bytes in from the tty: frames go to the open exchange, and the rest is counted. */
#ifndef MIFARE_RECEIVER_H
#define MIFARE_RECEIVER_H

#include "bus.h"

/* As much noise as a frame's head: what follows may be the inside of a frame. */
#define MIFARE_NOISY		MIFARE_FRAME_HEAD
/* How long a fault keeps the driver on its guard. */
#define MIFARE_WARY_MS		10000
/* An iddc talks after a second of silence. */
#define MIFARE_TALK_AFTER_MS	900

void mifare_receive(struct mifare_bus *bus, const u8 *bytes, const u8 *flags, size_t count);
bool mifare_talker_is_due(const struct mifare_bus *bus, ktime_t now);
void mifare_receiver_flush(struct mifare_bus *bus, ktime_t now);
ktime_t mifare_receiver_expire(struct mifare_bus *bus, ktime_t now);

#endif
