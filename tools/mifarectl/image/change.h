/* SPDX-License-Identifier: GPL-2.0-only */
/* Turns job->found into job->wanted: first a plan, and only if all of it is allowed, the writes. */
#ifndef MIFARECTL_IMAGE_CHANGE_H
#define MIFARECTL_IMAGE_CHANGE_H

#include "mifarectl/image/job.h"
#include "mifarectl/image/numbers.h"

struct change {
	struct job *job;
	bool from_file;			/* whose keys nobody has typed, and may be filler */
	const struct mifare_key *key[CARDFILE_MAX_BLOCKS];	/* that writes each block */
	struct numbers pending;		/* still to be written */
	struct numbers changed;		/* written */
	struct numbers uncertain;	/* written or not, or not as wanted */
	struct numbers unchecked;	/* sealed against every key, as wanted */
	struct numbers permanent;	/* sectors whose access conditions will be final */
	struct numbers filled;		/* sectors that will get a key that looks like filler */
	struct mifare_result refusal;	/* the first, of a write */
};

/* Exits if the job has stopped, or no key opens the sector. */
void change_need_sector(const struct job *job, unsigned int sector);

/* Adds the block to the plan if it differs. Exits if no key that was found may write it. */
void change_plan_block(struct change *change, unsigned int block);

/* Asks before a setting that is final, or a key like filler; under --dry-run, only warns. */
void change_confirm(struct change *change, const struct call *call);

/* Writes and reads back the data, and then the trailers of the sectors whose data is in place. */
void change_apply(struct change *change);

/* Says what went wrong, if anything, and returns the exit status. */
int change_status(const struct change *change);

#endif
