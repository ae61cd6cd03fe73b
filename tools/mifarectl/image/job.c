// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "mifarectl/image/job.h"

static struct job the_job;
static volatile sig_atomic_t interrupted;

static void wipe_job(void)
{
	explicit_bzero(&the_job, sizeof(the_job));
}

struct job *job_new(void)
{
	atexit(wipe_job);
	cardfile_init(&the_job.found, CARDFILE_4K, 0);
	cardfile_init(&the_job.wanted, CARDFILE_4K, 0);
	return &the_job;
}

static void interrupt(int number)
{
	(void)number;
	interrupted = 1;
}

/* A second signal ends the process as usual. */
static void on_signals(void (*handler)(int))
{
	const struct sigaction action = { .sa_handler = handler, .sa_flags = SA_RESETHAND };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
}

void job_begin(struct job *job, const struct call *call, enum reader_access access)
{
	job->card = card_open(call, access);
	card_select(job->card);
	on_signals(interrupt);
}

void job_confirm(struct job *job, const struct call *call, const char *warning)
{
	if (option_given(call, "yes"))
		return;
	on_signals(SIG_DFL);
	confirm(call, "%s", warning);
	/* The session may have lapsed while the user thought. */
	card_select(job->card);
	on_signals(interrupt);
}

struct mifare_step job_step(enum mifare_step_op op, const struct mifare_key *key,
			    unsigned int block)
{
	struct mifare_step step = { .op = op, .block.block = block };

	if (key)
		step.key = *key;
	return step;
}

static bool is_refusal(const struct mifare_result *result)
{
	return result->outcome == MIFARE_NOT_DONE &&
	       (result->error == EKEYREJECTED || result->error == ENOKEY ||
		result->error == EACCES || result->error == EOPNOTSUPP);
}

/* Returns how many of the steps now have their result. */
static size_t transact(struct job *job, struct mifare_step *steps, size_t count)
{
	struct mifare_transaction transaction = {
		.steps = (uintptr_t)steps,
		.count = count,
		.flags = MIFARE_TRANSACT_CONTINUE | MIFARE_TRANSACT_KEEP,
	};
	struct mifare_result result;

	if (!reader_call(&job->card->reader, MIFARE_IOC_TRANSACT, &transaction))
		return count;

	/* The head's outcome covers the earlier steps too, so a step that ran speaks for itself. */
	result = transaction.result;
	if (transaction.completed < count) {
		struct mifare_result *own = &steps[transaction.completed].result;

		if (own->error == result.error)
			result = *own;
		else
			*own = result;
	}
	if (!is_refusal(&result))
		job->stop = result;
	return transaction.completed < count ? transaction.completed + 1 : count;
}

void job_run(struct job *job, struct mifare_step *steps, size_t count)
{
	size_t done = 0;

	while (done < count && !job_stopped(job)) {
		if (interrupted)
			job->stop.error = EINTR;
		else
			done += transact(job, steps + done, count - done);
	}
	for (; done < count; done++)
		steps[done].result = (struct mifare_result){ .error = ECANCELED };
}

const char *job_stop_cause(const struct job *job)
{
	if (job->stop.error == ENOMEDIUM)
		return "the card has left";
	return job->stop.error == EINTR ? "interrupted" : result_cause(&job->stop);
}
