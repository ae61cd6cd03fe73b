// SPDX-License-Identifier: GPL-2.0-only
/* Buses that are being watched for cards. */
#include <glob.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>

#include "bench.h"

#define TAPS		3
#define CALLS		100
/* The driver takes longer over its first exchanges with a reader, while it learns its pace. */
#define WARM_ROUNDS	2
#define BUSES		8
#define WINDOW		(10 * SECOND)
#define BUSES_WINDOW	(3 * SECOND)
#define DEAD_WINDOW	(30 * SECOND)

/* The floor of one select, with no card and with one. */
struct select_floor {
	int64_t empty, card;
};

static struct select_floor select_floor(unsigned int baud)
{
	struct select_floor floor;
	struct line line;

	line_start(&line, BASELINE, baud, 1, FAMILY);
	baseline_poll(&line, 1);
	floor.empty = sim_number(&line.sim, "floor floor");
	sim_do(&line.sim, "put 1 " UID "; clear");
	baseline_poll(&line, 1);
	floor.card = sim_number(&line.sim, "floor floor");
	line_stop(&line);
	return floor;
}

/* The worst moment for a tap: just after the reader has been asked. Returns its station. */
static unsigned int wait_for_poll(struct line *line)
{
	sim_do(&line->sim, "clear");
	while (!sim_number(&line->sim, "count"))
		pause_for(MS / 2);
	/* The request is counted as it begins, and the reader looks when it has all of it. */
	pause_for(6 * 10 * SECOND / line->baud);
	return strtoul(sim_do(&line->sim, "requests"), NULL, 16);
}

static void time_taps(enum side side, unsigned int baud, unsigned int readers,
		      struct select_floor floor)
{
	int64_t round = readers * floor.empty, worst = 0;
	struct line line;
	pid_t watcher;
	int report[2];

	line_start(&line, side, baud, readers, FAMILY);
	/* The driver learns from a reader's first card how soon it gives a UID. */
	for (unsigned int station = 1; station <= readers; station++) {
		line_put_card(&line, station);
		line_run(&line, DEBIT, station);
		sim_do(&line.sim, "take %u", station);
	}
	if (pipe(report))
		die("pipe: %m");
	watcher = line_watch(&line, report[1]);
	close(report[1]);
	pause_for(WARM_ROUNDS * round);

	for (int tap = 0; tap < TAPS; tap++) {
		unsigned int station;
		int64_t put, seen;

		/* On a short bus, the last card must be known to have left. */
		pause_for(8 * floor.empty);
		station = wait_for_poll(&line);
		put = sim_number(&line.sim, "put %u 7A9000%02X; time", station, tap);
		if (read(report[0], &seen, sizeof(seen)) != sizeof(seen))
			die("the watcher has gone");
		sim_do(&line.sim, "take %u", station);
		if (seen - put > worst)
			worst = seen - put;
	}
	figure("tap", &line, "\"worst\": %" PRId64 ", \"round\": %" PRId64 ", \"select\": %" PRId64,
	       worst, round, floor.card);
	child_stop(watcher);
	close(report[0]);
	line_stop(&line);
}

void bench_taps(void)
{
	static const unsigned int sizes[] = { 1, 8, CROWD, MIFARE_STATION_MAX };
	static const unsigned int speeds[] = { SLOW, FAST };

	for (size_t speed = 0; speed < ARRAY_SIZE(speeds); speed++) {
		struct select_floor floor = select_floor(speeds[speed]);

		for (size_t size = 0; size < ARRAY_SIZE(sizes); size++)
			for (enum side side = DRIVER; side <= BASELINE; side++)
				time_taps(side, speeds[speed], sizes[size], floor);
	}
}

/* The baseline is one loop, which looks for work between two polls. */
static void pass_time(struct line *line, int64_t until)
{
	static unsigned int station;

	if (line->side == DRIVER)
		pause_for(until - now());
	while (line->side != DRIVER && now() < until)
		baseline_poll(line, station++ % line->readers + 1);
}

/* The wait is what a debit takes beyond its time on a quiet bus. */
static void time_calls(struct line *line, struct select_floor floor)
{
	int64_t quiet, worst = 0;
	uint32_t seed = 1;
	pid_t watcher = 0;

	line_put_card(line, 1);
	line_run(line, DEBIT, 1);
	quiet = now();
	line_run(line, DEBIT, 1);
	quiet = now() - quiet;

	if (line->side == DRIVER)
		watcher = line_watch(line, -1);
	pass_time(line, now() + WARM_ROUNDS * line->readers * floor.empty);
	for (int call = 0; call < CALLS; call++) {
		int64_t due = now() + floor.empty + random_next(&seed) % (3 * floor.empty);

		pass_time(line, due);
		if (line->side == DRIVER)
			due = now();
		line_run(line, DEBIT, 1);
		if (now() - due - quiet > worst)
			worst = now() - due - quiet;
	}
	if (watcher)
		child_stop(watcher);
	figure("call", line, "\"worst\": %" PRId64 ", \"poll\": %" PRId64, worst, floor.empty);
	sim_do(&line->sim, "take 1");
}

/* Of every task but the simulator, kernel threads included. */
static int64_t processor_time(const struct line *line)
{
	int64_t total = 0;
	glob_t tasks;

	if (glob("/proc/[0-9]*/schedstat", 0, NULL, &tasks))
		die("the kernel has no schedstat files");
	for (size_t i = 0; i < tasks.gl_pathc; i++) {
		pid_t pid = (pid_t)strtol(tasks.gl_pathv[i] + strlen("/proc/"), NULL, 10);

		if (pid != line->sim.pid && pid != getpid())
			total += strtoll(file_line("%s", tasks.gl_pathv[i]), NULL, 10);
	}
	globfree(&tasks);
	return total;
}

/* The third number of schedstat counts the times that the task was given a processor. */
static long long wakeups(pid_t pid)
{
	return strtoll(strrchr(file_line("/proc/%d/schedstat", pid), ' ') ?: "", NULL, 10);
}

static void time_idle_watch(struct line *line, pid_t watcher)
{
	int64_t used = processor_time(line), start = now();
	long long woken = wakeups(watcher);

	pause_for(WINDOW);
	woken = wakeups(watcher) - woken;
	used = processor_time(line) - used;
	figure("watch", line, "\"wakeups\": %lld, \"cpu\": %" PRId64 ", \"window\": %" PRId64,
	       woken, used, now() - start);
}

/* The window opens as the reader dies, so finding that out is part of its cost. */
static void time_dead_reader(struct line *line)
{
	long long healthy, all;

	sim_do(&line->sim, "clear");
	pause_for(DEAD_WINDOW);
	healthy = sim_number(&line->sim, "count; power 1 off; clear");
	pause_for(DEAD_WINDOW);
	all = sim_number(&line->sim, "count");
	figure("dead", line, "\"healthy\": %lld, \"polls\": %lld", healthy,
	       all - sim_number(&line->sim, "count station=1"));
}

void bench_polling(void)
{
	struct select_floor floor = select_floor(FAST);
	struct line line;

	for (enum side side = DRIVER; side <= BASELINE; side++) {
		pid_t watcher;

		line_start(&line, side, FAST, CROWD, FAMILY);
		time_calls(&line, floor);
		watcher = line_watch(&line, -1);
		pause_for(WARM_ROUNDS * floor.empty * CROWD);
		time_idle_watch(&line, watcher);
		time_dead_reader(&line);
		child_stop(watcher);
		line_stop(&line);
	}
}

static pid_t start_debits(struct line *line)
{
	pid_t child;

	for (unsigned int station = 1; station <= line->readers; station++)
		line_put_card(line, station);
	child = child_fork();
	if (child)
		return child;
	for (;;)
		for (unsigned int station = 1; station <= line->readers; station++)
			line_run(line, DEBIT, station);
}

/* The time that the slowest bus takes for its exchanges, and their floor. */
static void time_buses(struct line *lines, size_t count, bool debits)
{
	int64_t worst_span = 0, worst_floor = 1;
	pid_t workers[BUSES];

	for (size_t i = 0; i < count; i++)
		workers[i] = debits ? start_debits(&lines[i]) : line_watch(&lines[i], -1);
	/* A debit on each reader takes two seconds. */
	pause_for(debits ? 4 * SECOND : 2 * SECOND);
	for (size_t i = 0; i < count; i++)
		sim_do(&lines[i].sim, "clear");
	pause_for(BUSES_WINDOW);
	for (size_t i = 0; i < count; i++)
		child_stop(workers[i]);
	/* The last answers are still on their way. */
	pause_for(SECOND / 10);

	for (size_t i = 0; i < count; i++) {
		int64_t span = sim_number(&lines[i].sim, "floor span");
		int64_t floor = sim_number(&lines[i].sim, "floor floor");

		tcflush(lines[i].bus.fd, TCIFLUSH);
		if ((double)span / (double)floor > (double)worst_span / (double)worst_floor) {
			worst_span = span;
			worst_floor = floor;
		}
	}
	figure("buses", lines,
	       "\"job\": \"%s\", \"buses\": %zu, \"span\": %" PRId64 ", \"floor\": %" PRId64,
	       debits ? "debit" : "poll", count, worst_span, worst_floor);
}

void bench_buses(void)
{
	static struct line lines[BUSES];

	for (enum side side = DRIVER; side <= BASELINE; side++) {
		for (size_t i = 0; i < BUSES; i++)
			line_start(&lines[i], side, FAST, CROWD, FAMILY);
		for (int debits = 0; debits <= 1; debits++) {
			time_buses(lines, 1, debits);
			time_buses(lines, BUSES, debits);
		}
		for (size_t i = 0; i < BUSES; i++)
			line_stop(&lines[i]);
	}
}
