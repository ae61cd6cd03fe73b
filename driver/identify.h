/* SPDX-License-Identifier: GPL-2.0-only */
/* What reader is this, and how is it set up? Asked with harmless commands only. */
#ifndef MIFARE_IDENTIFY_H
#define MIFARE_IDENTIFY_H

#include "call.h"

int mifare_identify(struct mifare_call *call);
int mifare_refresh(struct mifare_call *call);

#endif
