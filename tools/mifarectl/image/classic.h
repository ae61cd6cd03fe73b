/* SPDX-License-Identifier: GPL-2.0-only */
/* Reads a MIFARE Classic into job->found. */
#ifndef MIFARECTL_IMAGE_CLASSIC_H
#define MIFARECTL_IMAGE_CLASSIC_H

#include "mifarectl/image/job.h"

/* Finds the sector's keys, and fills in its trailer as far as they show it. */
void classic_read_trailer(struct job *job, unsigned int sector);
/* The same, and every data block that those keys may read. */
void classic_read_sector(struct job *job, unsigned int sector);
bool classic_opened(const struct job *job, unsigned int sector);

/* The size, if the reader told it. */
bool classic_told_type(const struct mifare_card *id, enum cardfile_type *type);

/* Reads every sector of a card of @type. */
void classic_read_card(struct job *job, enum cardfile_type type);
/* Reads a card of unknown size. False if its size is a guess. */
bool classic_explore_card(struct job *job);

#endif
