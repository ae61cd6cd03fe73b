/* SPDX-License-Identifier: GPL-2.0-only */
/* Sets of block or sector numbers, as people write them: "0-3,8". */
#ifndef MIFARECTL_IMAGE_NUMBERS_H
#define MIFARECTL_IMAGE_NUMBERS_H

#include <jansson.h>

#include "cardfile/cardfile.h"

struct numbers {
	bool has[CARDFILE_MAX_BLOCKS];
};

struct numbers_text {
	char text[4 * CARDFILE_MAX_BLOCKS];
};

unsigned int numbers_count(const struct numbers *set);
/* "none" for an empty set. */
struct numbers_text numbers_text(const struct numbers *set);
json_t *numbers_json(const struct numbers *set);
/* Exits with a usage error unless every number is at most @max. */
struct numbers numbers_parse(const char *what, const char *text, unsigned int max);

#endif
