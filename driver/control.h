/* SPDX-License-Identifier: GPL-2.0-only */
/* The calls that work on the reader itself. Their arguments have been checked. */
#ifndef MIFARE_CONTROL_H
#define MIFARE_CONTROL_H

#include "call.h"

int mifare_do_tags(struct mifare_call *call, void *arg);
int mifare_do_store_key(struct mifare_call *call, void *arg);
int mifare_do_reg_get(struct mifare_call *call, void *arg);
int mifare_do_reg_set(struct mifare_call *call, void *arg);
int mifare_do_field(struct mifare_call *call, void *arg);
int mifare_do_outputs(struct mifare_call *call, void *arg);
int mifare_do_inputs(struct mifare_call *call, void *arg);
int mifare_do_reset(struct mifare_call *call, void *arg);
int mifare_do_raw(struct mifare_call *call, void *arg);

#endif
