/* SPDX-License-Identifier: GPL-2.0-only */
/* The calls that work on a card. Their arguments have been checked. */
#ifndef MIFARE_CARD_H
#define MIFARE_CARD_H

#include "call.h"

/* A transaction, with its steps copied in. */
struct mifare_script {
	struct mifare_transaction head;
	struct mifare_step steps[];
};

int mifare_do_select(struct mifare_call *call, void *arg);
int mifare_do_login(struct mifare_call *call, void *arg);
int mifare_do_step(struct mifare_call *call, void *arg);
int mifare_do_script(struct mifare_call *call, void *arg);
int mifare_do_purse(struct mifare_call *call, void *arg);
int mifare_do_transceive(struct mifare_call *call, void *arg);
int mifare_do_halt(struct mifare_call *call, void *arg);

#endif
