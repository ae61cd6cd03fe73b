/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MIFARE_LDISC_H
#define MIFARE_LDISC_H

int mifare_ldisc_init(void);
void mifare_ldisc_exit(void);

#endif
