// SPDX-License-Identifier: GPL-2.0-only
/* How long a job takes on one reader, with the processor idle and with it busy. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

#define RUNS_MAX	200
#define LOOPS_PER_CPU	4

static const char *const job_names[] = { "debit", "purse", "dump" };
static const unsigned int speeds[] = { SLOW, FAST };

/* Runs the job once, and gives the requests that it took. The caller frees them. */
static char *rehearse(struct line *line, enum job job, int64_t *floor)
{
	sim_do(&line->sim, "clear");
	line_run(line, job, 1);
	*floor = sim_number(&line->sim, "floor floor");
	return strdup(sim_do(&line->sim, "requests 256"));
}

/* The comparison is fair only if both sides send the same. The first to come sets the pattern. */
static void check_requests(enum job job, char *requests)
{
	static char *patterns[JOBS];

	if (!patterns[job]) {
		patterns[job] = requests;
		return;
	}
	if (strcmp(patterns[job], requests))
		die("the sides differ in their %s: %s against %s", job_names[job], patterns[job],
		    requests);
	free(requests);
}

static void time_job(const char *name, struct line *line, enum job job, size_t runs)
{
	int64_t samples[RUNS_MAX], floor, gap;
	uint32_t seed = 1;

	check_requests(job, rehearse(line, job, &floor));
	sim_do(&line->sim, "clear");
	for (size_t i = 0; i < runs; i++) {
		int64_t start;

		/* Out of step with the scheduler; but a pause would count among a dump's gaps. */
		if (job != DUMP)
			pause_for(random_next(&seed) % (8 * MS));
		start = now();
		line_run(line, job, 1);
		samples[i] = now() - start;
	}
	gap = sim_number(&line->sim, "gaps p99");
	figure(name, line,
	       "\"job\": \"%s\", \"runs\": %zu, \"floor\": %" PRId64 ", \"p50\": %" PRId64
	       ", \"p99\": %" PRId64 ", \"gap\": %" PRId64, job_names[job], runs, floor,
	       percentile(samples, runs, 50), percentile(samples, runs, 99), gap);
}

static void time_jobs(const char *name, struct line *line, size_t debits, size_t dumps)
{
	line_put_card(line, 1);
	for (enum job job = 0; job < JOBS; job++)
		time_job(name, line, job, job == DUMP ? dumps : debits);
}

/* An ACG is the family that demands a guard time. */
static void time_guarded_gap(void)
{
	struct line line;

	line_start(&line, DRIVER, FAST, 1, "acg-multi-iso");
	line_put_card(&line, 1);
	sim_do(&line.sim, "clear");
	for (int i = 0; i < 5; i++)
		line_run(&line, DUMP, 1);
	figure("guard", &line, "\"gap\": %lld", sim_number(&line.sim, "gaps p99"));
	line_stop(&line);
}

void bench_jobs(void)
{
	struct line line;

	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++) {
		for (enum side side = DRIVER; side <= BASELINE; side++) {
			line_start(&line, side, speeds[i], 1, FAMILY);
			time_jobs("idle", &line, 15, 3);
			line_stop(&line);
		}
	}
	time_guarded_gap();
}

/* The emulator counts each nop as time, but has no work to do for it. */
static NORETURN void busy_loop(void)
{
	for (;;)
		asm volatile(".rept 400\n\tnop\n\t.endr");
}

static void time_under_load(struct line *line)
{
	size_t count = LOOPS_PER_CPU * sysconf(_SC_NPROCESSORS_ONLN);
	pid_t loops[count];

	for (size_t i = 0; i < count; i++) {
		loops[i] = child_fork();
		if (!loops[i])
			busy_loop();
	}
	time_jobs("load", line, 100, line->baud == SLOW ? 3 : 10);
	for (size_t i = 0; i < count; i++)
		child_stop(loops[i]);
}

void bench_load(void)
{
	struct line line;

	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++) {
		for (enum side side = DRIVER; side <= BASELINE_FIFO; side++) {
			line_start(&line, side, speeds[i], 1, FAMILY);
			time_under_load(&line);
			line_stop(&line);
		}
	}
}

void bench_uart(void)
{
	struct line line;

	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++) {
		for (enum side side = DRIVER; side <= BASELINE; side++) {
			line_start_uart(&line, side, speeds[i]);
			time_jobs("uart", &line, 15, 3);
			line_stop(&line);
		}
	}
}
