/* SPDX-License-Identifier: GPL-2.0-only */
/* Blocks and pages of the session's card. */
#ifndef MIFARE_BLOCK_H
#define MIFARE_BLOCK_H

#include "session.h"

int mifare_fetch(struct mifare_call *call, unsigned int block, u8 *data, size_t len);
int mifare_read(struct mifare_call *call, struct mifare_block *arg);
int mifare_write(struct mifare_call *call, const struct mifare_block *arg);
int mifare_write_trailer(struct mifare_call *call, const struct mifare_block *arg);

#endif
