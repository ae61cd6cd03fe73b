/* SPDX-License-Identifier: GPL-2.0-only */
/* Failing, waiting, child processes, small files and module parameters. */
#ifndef SELFTESTS_SUPPORT_H
#define SELFTESTS_SUPPORT_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>
#include <unistd.h>

#include "lib/clock.h"
#include "lib/util.h"

/* Long enough for a stalled host; in virtual time the harness gives up first. */
#define PATIENCE_MS	300000
#define NOBODY		65534

/* Fails the test. For what a test relies on, as opposed to what it checks. */
NORETURN void die(const char *format, ...) PRINTF_LIKE(1);

/* Has clean_up() call @undo(@object), newest first. Children inherit none of these. */
void clean_up_later(void (*undo)(void *object), void *object);
void clean_up_cancel(void *object);
/* For FIXTURE_TEARDOWN; die() calls it too. Ends children, buses and simulators. */
void clean_up(void);

/* Sleeps longer each time it is called for one wait. False once PATIENCE_MS have passed. */
bool keep_waiting(int64_t since_ms);

/* True as soon as @condition is, false if it never becomes so. */
#define EVENTUALLY(condition) ({					\
	int64_t since_ = clock_ms();					\
	bool met_;							\
									\
	while (!(met_ = (condition)) && keep_waiting(since_))		\
		;							\
	met_;								\
})

/* As fork(), but the child dies with its parent and at clean_up(). */
pid_t child_fork(void);
/* The negated exit status, or CHILD_KILLED. */
int child_wait(pid_t pid);
#define CHILD_KILLED	1
bool child_running(pid_t pid);
/* Whether the child is asleep inside an ioctl. */
bool child_in_ioctl(pid_t pid);

/* Evaluates @call, 0 or a negative errno, in a child; child_wait() gives the value. */
#define IN_CHILD(call) ({						\
	pid_t pid_ = child_fork();					\
									\
	if (!pid_)							\
		_exit(-(call));						\
	pid_;								\
})

/* For good, so only in a child. */
void become_nobody(void);

/* The first line of a file, or "" if it cannot be read. Valid until the next call. */
const char *file_line(const char *format, ...) PRINTF_LIKE(1);
/* 0 or a negative errno. */
int file_write(const char *path, const char *text);

long param_get(const char *name);
/* clean_up() restores it. */
void param_set(const char *name, long value);

/* From the environment, or @fallback. */
long env_number(const char *name, long fallback);

/* The same sequence on every machine. @state must not start at zero. */
uint32_t random_next(uint32_t *state);

#endif
