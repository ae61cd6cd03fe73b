/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds which of the owner's keys opens a sector. */
#ifndef MIFARECTL_IMAGE_KEYS_H
#define MIFARECTL_IMAGE_KEYS_H

#include "mifarectl/image/job.h"

enum key_effort {
	LIKELY_KEYS,	/* those that a file names for the sector, that have worked, and --key */
	ALL_KEYS,	/* and then the whole list */
};

/* Logs in, and returns the key as kept in job->login; NULL if none is taken. */
const struct mifare_key *keys_find(struct job *job, unsigned int sector, enum cardfile_key which,
				   enum key_effort effort);

/* A key already found for the sector that holds @right, or NULL. */
const struct mifare_key *keys_holding(const struct job *job, unsigned int sector,
				      unsigned int right);

struct mifare_key keys_make(enum cardfile_key which, const uint8_t *bytes);

#endif
