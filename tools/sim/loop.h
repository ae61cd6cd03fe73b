/* SPDX-License-Identifier: GPL-2.0-only */
/* Time, timers and the event loop. All times are nanoseconds of CLOCK_MONOTONIC. */
#ifndef SIM_LOOP_H
#define SIM_LOOP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/util.h"

#define USEC INT64_C(1000)
#define MSEC INT64_C(1000000)
#define SEC INT64_C(1000000000)

struct timer {
	void (*fire)(void *owner, int64_t when);
	void *owner;
	int64_t when;
	bool armed;
	struct timer *next;
};

struct watch {
	void (*ready)(void *owner, uint32_t events);
	void *owner;
};

int64_t clock_read(void);
/* When the loop last woke: cheaper than the clock, and the same for all of one event. */
int64_t clock_now(void);

void timer_set(struct timer *timer, int64_t when);
void timer_cancel(struct timer *timer);

int loop_init(void);
int loop_watch(int fd, uint32_t events, struct watch *watch);
int loop_run(void);
void loop_stop(int status);

/* Zeroed memory. Running out of it ends the program. */
void *allocate(size_t size);
void *resize(void *array, size_t count, size_t size);

#endif
