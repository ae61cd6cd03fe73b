/* SPDX-License-Identifier: GPL-2.0-only */
/* The reader's side of ISO 14443-4, as far as a family leaves it to the host. */
#ifndef MIFARECTL_APDU_ISODEP_H
#define MIFARECTL_APDU_ISODEP_H

#include "mifarectl/card.h"

/* The longest extended APDU. */
#define APDU_MAX (4 + 3 + 65535 + 2)
#define FRAME_SIZE_MIN 16
#define FRAME_SIZE_MAX 256

struct isodep_family;

struct isodep {
	const struct reader *reader;
	const struct isodep_family *family;
	size_t frame_size;		/* the card's, with its CRC */
	unsigned int waiting_index;	/* the card's */
	unsigned int reader_index;	/* what the reader waits for */
	uint8_t number;
};

/* The size that an ATS, or an ACG, codes in four bits. */
size_t isodep_frame_size(unsigned int index);

/* For a card that is active, with limits that are not known. Exits if the reader cannot do it. */
void isodep_init(struct isodep *link, const struct reader *reader);

/* Sends RATS to the selected card, unless the reader has activated it. Exits on a failure. */
void isodep_activate(struct isodep *link, const struct mifare_card *card);

/* Returns the length of @response, which has room for APDU_MAX bytes. Exits on a failure. */
size_t isodep_exchange(struct isodep *link, const uint8_t *command, size_t length,
		       uint8_t *response);

#endif
