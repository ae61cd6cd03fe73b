// SPDX-License-Identifier: GPL-2.0-only
/*
 * A call runs in a high-priority worker while its caller sleeps. So the next
 * request follows a reply at once, however busy the machine is, and no signal
 * can cut a change short.
 */
#include <linux/completion.h>
#include <linux/fs.h>

#include "identify.h"
#include "job.h"

struct job {
	struct work_struct work;
	struct completion done;
	int (*run)(struct mifare_call *call, void *arg);
	void *arg;
	int err;
	struct mifare_call call;
};

static void job_work(struct work_struct *work)
{
	struct job *job = container_of(work, struct job, work);

	job->err = mifare_refresh(&job->call) ?: job->run(&job->call, job->arg);
	mifare_unclaim(job->call.reader);
	complete(&job->done);
}

/* @result holds the outcome to assume on entry, should nothing be learnt. */
int mifare_run(struct file *filp, enum mifare_need need,
	       int (*work)(struct mifare_call *call, void *arg), void *arg,
	       struct mifare_result *result)
{
	struct mifare_file *file = filp->private_data;
	struct job job = {
		.done = COMPLETION_INITIALIZER_ONSTACK(job.done),
		.run = work,
		.arg = arg,
		.call = {
			.reader = file->reader,
			.patience = MIFARE_PATIENT,
			.writable = filp->f_mode & FMODE_WRITE,
			.outcome = result->outcome,
		},
	};
	int err;

	err = mifare_claim(file, need, filp->f_flags & O_NONBLOCK);
	if (!err) {
		INIT_WORK_ONSTACK(&job.work, job_work);
		queue_work(mifare_wq, &job.work);
		if (wait_for_completion_killable(&job.done)) {
			WRITE_ONCE(job.call.x.abandoned, true);
			wait_for_completion(&job.done);
		}
		destroy_work_on_stack(&job.work);
		err = job.err;
	}

	mifare_conclude(&job.call, result, err);
	memzero_explicit(&job.call, sizeof(job.call));
	return err;
}
