/* SPDX-License-Identifier: GPL-2.0-only */
/* Cards made from a seed, and their files in memory. */
#ifndef SELFTESTS_HOST_CARDS_H
#define SELFTESTS_HOST_CARDS_H

#include "cardfile/sector.h"

#define FORMATS (CARDFILE_MCT + 1)

struct bytes {
	uint8_t *data;		/* for free(); has a NUL after the last byte */
	size_t len;
};

/* The same sequence on every machine. */
uint32_t next_random(uint32_t *seed);

/* Random memory, with a sound UID and sound access bytes. */
void make_card(struct cardfile *card, enum cardfile_type type, unsigned int pages, uint32_t seed);
/* Makes some sectors, blocks and single bytes unknown. The UID stays. */
void make_holes(struct cardfile *card, uint32_t seed);
/* The same type, size and bytes, and the same bytes unknown. */
bool same_memory(const struct cardfile *a, const struct cardfile *b);

/* The data is NULL if the format refuses the card. */
struct bytes file_of(const struct cardfile *card, enum cardfile_format format);

#endif
