/* SPDX-License-Identifier: GPL-2.0-only */
/* Lists of MIFARE Classic keys, as --keys takes them. */
#ifndef CARDFILE_KEYLIST_H
#define CARDFILE_KEYLIST_H

#include "cardfile/sector.h"

/* Starts out zeroed. Keys keep the order in which they came, and none is there twice. */
struct keylist {
	uint8_t (*keys)[CARDFILE_KEY_SIZE];
	size_t count;

	/* private */
	size_t capacity;
	uint32_t *index;
	uint32_t placed[CARDFILE_MAX_SECTORS][CARDFILE_KEYS];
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

/* A dump or a binary key file says where each key belongs: the one to try first, or NULL. */
const uint8_t *keylist_placed(const struct keylist *list, unsigned int sector,
			      enum cardfile_key which);

/* Wipes the keys, and leaves an empty list. */
void keylist_free(struct keylist *list);

#endif
