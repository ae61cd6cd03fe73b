/* SPDX-License-Identifier: GPL-2.0-only */
/* The benchmark's parts. docs/performance.md has the method. Times are in nanoseconds. */
#ifndef BENCH_H
#define BENCH_H

#include <stddef.h>

#include "lib/rig.h"

#define MS		1000000LL
#define SECOND		(1000 * MS)
#define SLOW		9600
#define FAST		115200
#define FAMILY		"acr120s"
#define CROWD		32

/* The purse of the card that line_put_card() makes. */
#define PURSE_BLOCK	4
#define BACKUP_BLOCK	5
#define BLOCKS_1K	64

/* Who talks to the readers. */
enum side {
	DRIVER,
	BASELINE,
	BASELINE_FIFO,	/* the baseline, as a real-time process */
};

enum job {
	DEBIT,		/* select, login, read value, decrement, copy */
	PURSE,
	DUMP,
	JOBS,
};

/* A simulated line with readers at stations 1 to @readers. */
struct line {
	struct sim sim;
	struct bus bus;
	enum side side;
	unsigned int baud;
	unsigned int readers;
	int nodes[MIFARE_STATION_MAX + 1];	/* by station, for the driver */
};

/* line.c */
void line_start(struct line *line, enum side side, unsigned int baud, unsigned int readers,
		const char *family);
/* One reader behind the guest's two crossed 16550s. */
void line_start_uart(struct line *line, enum side side, unsigned int baud);
void line_stop(struct line *line);
void line_put_card(struct line *line, unsigned int station);
/* Dies unless the job gives the right result. */
void line_run(struct line *line, enum job job, unsigned int station);
/* A child that watches all the readers, and writes the time of each arrival to @report. */
pid_t line_watch(struct line *line, int report);

/* baseline.c and driver.c: the same work, done by each side */
void baseline_run(struct line *line, enum job job, unsigned int station);
/* Returns 1 if the reader has a card, 0 if it has none, and -1 if it is silent. */
int baseline_poll(struct line *line, unsigned int station);
NORETURN void baseline_watch(struct line *line, int report);
void driver_run(struct line *line, enum job job, unsigned int station);
NORETURN void driver_watch(struct line *line, int report);

/* measure.c */
int64_t now(void);
void pause_for(int64_t time);
void report_time(int report, int64_t time);
void child_stop(pid_t child);
/* Sorts the samples. */
int64_t percentile(int64_t *samples, size_t count, unsigned int percent);
/* Prints one JSON line for report.py; @format gives its further members. */
PRINTF_LIKE(3) void figure(const char *name, const struct line *line, const char *format, ...);

/* The cases */
void bench_jobs(void);
void bench_load(void);
void bench_uart(void);
void bench_taps(void);
void bench_polling(void);
void bench_buses(void);
void bench_memory(void);

#endif
