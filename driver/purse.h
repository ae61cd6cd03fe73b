/* SPDX-License-Identifier: GPL-2.0-only */
/* A balance in a value block and its backup, changed exactly once. */
#ifndef MIFARE_PURSE_H
#define MIFARE_PURSE_H

#include "session.h"

int mifare_purse(struct mifare_call *call, struct mifare_purse *purse);

/* The backup's block, with the default applied. */
static inline unsigned int mifare_purse_backup(const struct mifare_purse *purse)
{
	return purse->backup ?: purse->block + 1;
}

#endif
