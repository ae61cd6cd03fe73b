/* SPDX-License-Identifier: GPL-2.0-only */
/* Lists of MIFARE Classic keys, as --keys takes them. */
#ifndef CARDFILE_KEYLIST_H
#define CARDFILE_KEYLIST_H

#include "cardfile/cardfile.h"

/* Starts out zeroed. Keys keep the order in which they came, and none is there twice. */
struct keylist {
	uint8_t (*keys)[CARDFILE_KEY_SIZE];
	size_t count;

	/* private */
	size_t capacity;
	uint32_t *index;
};

/*
 * Appends the keys of a text list (.dic, .keys), of Proxmark's binary key file, or of the
 * trailers of a dump in any format. Returns 0, or -1 with @error filled in.
 */
int keylist_load(const char *path, struct keylist *list, struct cardfile_error *error);
int keylist_parse(const uint8_t *bytes, size_t len, struct keylist *list,
		  struct cardfile_error *error);

/* These return 0, or -1 if memory ran out. */
int keylist_add(struct keylist *list, const uint8_t key[CARDFILE_KEY_SIZE]);
int keylist_add_card(struct keylist *list, const struct cardfile *card);

/* Wipes the keys, and leaves an empty list. */
void keylist_free(struct keylist *list);

#endif
