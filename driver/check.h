/* SPDX-License-Identifier: GPL-2.0-only */
/* What can be said against an argument without knowing reader or card. */
#ifndef MIFARE_CHECK_H
#define MIFARE_CHECK_H

#include <linux/mifare.h>
#include <linux/string.h>

#define mifare_nonzero(array)	(!!memchr_inv(&(array), 0, sizeof(array)))

int mifare_check_card(const struct mifare_card *card);
int mifare_check_key(const struct mifare_key *key, unsigned int sector);
int mifare_check_step(const struct mifare_step *step);
int mifare_check_purse(const struct mifare_purse *purse);
bool mifare_step_changes(const struct mifare_step *step);

#endif
