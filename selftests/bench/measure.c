// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "bench.h"

int64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * SECOND + time.tv_nsec;
}

void pause_for(int64_t time)
{
	struct timespec left = { (time_t)(time / SECOND), (long)(time % SECOND) };

	while (nanosleep(&left, &left) && errno == EINTR)
		;
}

void report_time(int report, int64_t time)
{
	if (report >= 0 && write(report, &time, sizeof(time)) != sizeof(time))
		die("cannot report an arrival: %m");
}

void child_stop(pid_t child)
{
	if (!child_running(child))
		die("a child ended early");
	kill(child, SIGKILL);
	child_wait(child);
}

static int compare(const void *one, const void *other)
{
	int64_t a = *(const int64_t *)one, b = *(const int64_t *)other;

	return (a > b) - (a < b);
}

int64_t percentile(int64_t *samples, size_t count, unsigned int percent)
{
	qsort(samples, count, sizeof(*samples), compare);
	return samples[(count * percent + 99) / 100 - 1];
}

void figure(const char *name, const struct line *line, const char *format, ...)
{
	static const char *const sides[] = { "driver", "baseline", "baseline-fifo" };
	va_list members;

	printf("{\"case\": \"%s\", \"side\": \"%s\", \"baud\": %u, \"readers\": %u, ", name,
	       sides[line->side], line->baud, line->readers);
	va_start(members, format);
	vprintf(format, members);
	va_end(members);
	puts("}");
	fflush(stdout);
}
