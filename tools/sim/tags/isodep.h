/* SPDX-License-Identifier: GPL-2.0-only */
/* The card's side of ISO 14443-4: activation, block numbers, chaining and time extensions. */
#ifndef SIM_TAGS_ISODEP_H
#define SIM_TAGS_ISODEP_H

#include "sim/card.h"

#define ISODEP_FRAME_MAX 256
#define ISODEP_MESSAGE_MAX 4352
#define ISODEP_CRC_SIZE 2

#define RATS 0xe0
#define PCB_I 0x02
#define PCB_ACK 0xa2
#define PCB_NAK 0xb2
#define PCB_DESELECT 0xc2
#define PCB_WTX 0xf2
#define PCB_NUMBER 0x01
#define PCB_CID 0x08
#define PCB_CHAINING 0x10

struct isodep_message {
	size_t len;
	uint8_t bytes[ISODEP_MESSAGE_MAX];
};

/* Where an ATS that has all of its interface bytes keeps them. */
enum { ATS_LENGTH, ATS_FORMAT, ATS_RATES, ATS_TIMES };

struct isodep_profile {
	const uint8_t *ats;
	void (*run)(struct card *card, const struct isodep_message *command,
		    struct isodep_message *response);
};

/* The first member of card->private. format() sets @profile. */
struct isodep {
	const struct isodep_profile *profile;
	bool active;
	uint8_t number;
	size_t reader_frame_size;
	struct isodep_message command, response;
	size_t sent;				/* of @response */
	uint8_t last[ISODEP_FRAME_MAX];		/* the last block, without a CID */
	size_t last_len;
	uint8_t extensions, multiplier;		/* run() sets them to ask for more time */
	int64_t took;				/* to answer the last frame */
};

extern const struct card_type iso14443a, iso14443b;

enum card_result isodep_transceive(struct card *card, const uint8_t *frame, size_t len,
				   uint8_t *answer, size_t *answer_len);
void isodep_reset(struct card *card);
/* NULL for a card that stops at ISO 14443-3. */
struct isodep *isodep_of(const struct card *card);
/* What a reader does for itself. A card that is active stays as it is. */
void isodep_activate(struct isodep *link, unsigned int frame_size_index);
/* The card's limits. The size includes the CRC. */
size_t isodep_frame_size(const struct isodep *link);
unsigned int isodep_waiting_index(const struct isodep *link);
int64_t isodep_waiting_time(unsigned int index);
void isodep_append(struct isodep_message *message, const void *bytes, size_t len);

static inline bool is_i_block(uint8_t pcb)
{
	return (pcb & ~(PCB_NUMBER | PCB_CID | PCB_CHAINING)) == PCB_I;
}

#endif
