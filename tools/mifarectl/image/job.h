/* SPDX-License-Identifier: GPL-2.0-only */
/* Work on a whole card: one session, many transactions, and what is known of the card so far. */
#ifndef MIFARECTL_IMAGE_JOB_H
#define MIFARECTL_IMAGE_JOB_H

#include "mifarectl/card.h"

#define JOB_KEYS (CARDFILE_MAX_SECTORS * CARDFILE_KEYS)

struct job {
	struct card *card;
	/* What ended the work early: anything but the card's refusal of a key or a block. */
	struct mifare_result stop;

	struct cardfile found;		/* the card, as far as it has been read */
	struct cardfile wanted;		/* what it is to become; its keys are tried first */

	/* The keys that log in; the others have the type MIFARE_KEY_NONE. */
	struct mifare_key login[CARDFILE_MAX_SECTORS][CARDFILE_KEYS];
	/* Each different key that has worked, the latest first. */
	struct mifare_key worked[JOB_KEYS];
	size_t worked_count;
	/* How many finds in a row were new keys of the list, and where the list goes on. */
	unsigned int new_in_a_row;
	size_t next_in_list;
};

/* A process has one job, which is wiped at exit. Nothing of its images is known at first. */
struct job *job_new(void);

/* Selects the card, or exits. From here on SIGINT and SIGTERM stop the job, not the process. */
void job_begin(struct job *job, const struct call *call, enum reader_access access);

/*
 * Runs the steps, going on after any that the card refuses, and leaves its result in each.
 * Once the job has stopped, steps end as ECANCELED.
 */
void job_run(struct job *job, struct mifare_step *steps, size_t count);

/* @key may be NULL. */
struct mifare_step job_step(enum mifare_step_op op, const struct mifare_key *key,
			    unsigned int block);

/* As confirm(), in the middle of a job. */
void job_confirm(struct job *job, const struct call *call, const char *warning);

static inline bool job_stopped(const struct job *job)
{
	return job->stop.error;
}

const char *job_stop_cause(const struct job *job);

#endif
