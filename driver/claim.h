/* SPDX-License-Identifier: GPL-2.0-only */
/* Who may use a reader: one call at a time, and during a session only its owner's. */
#ifndef MIFARE_CLAIM_H
#define MIFARE_CLAIM_H

#include "reader.h"

enum mifare_need {
	MIFARE_NEED_READER,	/* leaves the card alone */
	MIFARE_NEED_FIELD,	/* would disturb another file's session */
	MIFARE_NEED_SESSION,	/* goes on with this file's */
	MIFARE_NEED_TO_END,	/* only ends this file's, and sends nothing */
};

int mifare_claim(struct mifare_file *file, enum mifare_need need, bool nonblock);
bool mifare_claim_idle(struct mifare_reader *reader, enum mifare_need need);
void mifare_unclaim(struct mifare_reader *reader);
void mifare_own(struct mifare_reader *reader, bool own);
void mifare_disown(struct mifare_file *file);

#endif
