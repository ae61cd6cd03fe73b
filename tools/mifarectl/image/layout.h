/* SPDX-License-Identifier: GPL-2.0-only */
/* Access conditions by name, and in words. */
#ifndef MIFARECTL_IMAGE_LAYOUT_H
#define MIFARECTL_IMAGE_LAYOUT_H

#include "cardfile/sector.h"

struct words {
	char text[192];
};

/* False if there is no such layout. */
bool layout_by_name(const char *name, struct cardfile_access *access);
/* NULL if these conditions have no name. */
const char *layout_name(const struct cardfile_access *access);

/* Whether no key can ever change these access conditions again. */
bool layout_is_permanent(const struct cardfile_access *access);

/* "A", "B", "A or B", or "no key". */
const char *layout_keys(unsigned int right);
/* What each key may do to a group of blocks: "read with A or B; write with B". */
struct words layout_words(const struct cardfile_access *access, unsigned int group);

#endif
