/* SPDX-License-Identifier: GPL-2.0-only */
/* Reads an Ultralight, or one of its kin, into job->found. */
#ifndef MIFARECTL_IMAGE_ULTRALIGHT_H
#define MIFARECTL_IMAGE_ULTRALIGHT_H

#include "mifarectl/image/job.h"

/* Before it lie the UID, the lock bits and the one-time bits. */
#define ULTRALIGHT_FIRST_USER_PAGE 4

/* Whether the selected card has pages, and not sectors. Exits if it has neither. */
bool ultralight_present(struct job *job);
void ultralight_read_card(struct job *job);

/* The key for steps on its pages, or NULL. */
const struct mifare_key *ultralight_key(const struct job *job);
/* The first page after the user's memory: lock bits, configuration and keys follow. */
unsigned int ultralight_user_end(const struct cardfile *image);

#endif
