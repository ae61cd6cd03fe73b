/* SPDX-License-Identifier: GPL-2.0-only */
/* What read and write share: Classic blocks need a login, and other tags' pages need none. */
#ifndef MIFARECTL_BLOCK_H
#define MIFARECTL_BLOCK_H

#include "mifarectl/card.h"

#define BLOCK_NUMBER_MAX 0xffff

/*
 * Selects the card and makes MIFARE_IOC_READ or MIFARE_IOC_WRITE, after a login if the card has
 * sectors or a key was given. Returns as reader_call() does.
 */
int block_call(struct card *card, unsigned long request, struct mifare_block *block);

#endif
