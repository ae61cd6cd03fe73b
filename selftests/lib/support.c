// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "lib/number.h"
#include "support.h"

#define PARAMETERS	"/sys/module/mifare/parameters/"
#define LONGEST_NAP_MS	50

static struct {
	void (*undo)(void *object);
	void *object;
} chores[256];
static size_t chore_count;

void die(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	fputs("# ", stderr);
	vfprintf(stderr, format, arguments);
	fputc('\n', stderr);
	va_end(arguments);
	clean_up();
	_exit(EXIT_FAILURE);
}

void clean_up_later(void (*undo)(void *object), void *object)
{
	if (chore_count == ARRAY_SIZE(chores))
		die("too much to clean up");
	chores[chore_count].undo = undo;
	chores[chore_count++].object = object;
}

void clean_up_cancel(void *object)
{
	size_t kept = 0;

	for (size_t i = 0; i < chore_count; i++)
		if (chores[i].object != object)
			chores[kept++] = chores[i];
	chore_count = kept;
}

void clean_up(void)
{
	while (chore_count) {
		chore_count--;
		chores[chore_count].undo(chores[chore_count].object);
	}
}

bool keep_waiting(int64_t since_ms)
{
	int64_t waited = clock_ms() - since_ms;
	int64_t nap = 2 + waited / 8;

	sleep_ms(nap < LONGEST_NAP_MS ? nap : LONGEST_NAP_MS);
	return waited < PATIENCE_MS;
}

static void *child_token(pid_t pid)
{
	return (void *)(intptr_t)pid; /* NOLINT(performance-no-int-to-ptr) */
}

static void child_end(void *token)
{
	kill((intptr_t)token, SIGKILL);
	waitpid((intptr_t)token, NULL, 0);
}

pid_t child_fork(void)
{
	pid_t pid = fork();

	if (pid < 0)
		die("fork: %m");
	if (pid) {
		clean_up_later(child_end, child_token(pid));
	} else {
		chore_count = 0;
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	}
	return pid;
}

int child_wait(pid_t pid)
{
	int status;

	while (waitpid(pid, &status, 0) < 0)
		if (errno != EINTR)
			die("waitpid: %m");
	clean_up_cancel(child_token(pid));
	return WIFEXITED(status) ? -WEXITSTATUS(status) : CHILD_KILLED;
}

bool child_running(pid_t pid)
{
	siginfo_t info = {};

	return !waitid(P_PID, pid, &info, WEXITED | WNOHANG | WNOWAIT) && !info.si_pid;
}

bool child_in_ioctl(pid_t pid)
{
	return strtol(file_line("/proc/%d/syscall", pid), NULL, 10) == SYS_ioctl;
}

void become_nobody(void)
{
	if (setgroups(0, NULL) || setgid(NOBODY) || setuid(NOBODY))
		die("cannot drop privileges: %m");
}

const char *file_line(const char *format, ...)
{
	static __thread char line[256];
	char path[PATH_MAX];
	va_list arguments;
	ssize_t length = 0;
	int fd;

	va_start(arguments, format);
	vsnprintf(path, sizeof(path), format, arguments);
	va_end(arguments);

	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd >= 0) {
		length = read(fd, line, sizeof(line) - 1);
		close(fd);
	}
	line[length < 0 ? 0 : length] = '\0';
	line[strcspn(line, "\n")] = '\0';
	return line;
}

int file_write(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_TRUNC | O_CLOEXEC);
	int error;

	if (fd < 0)
		return -errno;
	error = write(fd, text, strlen(text)) < 0 ? -errno : 0;
	close(fd);
	return error;
}

long param_get(const char *name)
{
	long long value;

	if (number_parse(file_line(PARAMETERS "%s", name), 0, LONG_MAX, &value))
		die("no module parameter %s: is mifare.ko loaded?", name);
	return value;
}

struct saved_param {
	char path[96];
	char text[24];
};

static void param_restore(void *object)
{
	struct saved_param *saved = object;

	file_write(saved->path, saved->text);
	free(saved);
}

void param_set(const char *name, long value)
{
	struct saved_param *saved = malloc(sizeof(*saved));
	char text[sizeof(saved->text)];

	if (!saved)
		die("out of memory");
	snprintf(saved->path, sizeof(saved->path), PARAMETERS "%s", name);
	snprintf(saved->text, sizeof(saved->text), "%ld", param_get(name));
	clean_up_later(param_restore, saved);

	snprintf(text, sizeof(text), "%ld", value);
	if (file_write(saved->path, text))
		die("cannot set %s to %ld", name, value);
}

long env_number(const char *name, long fallback)
{
	const char *text = getenv(name);
	long long value;

	if (!text || !*text)
		return fallback;
	if (number_parse(text, 0, LONG_MAX, &value))
		die("%s is not a number: %s", name, text);
	return value;
}

uint32_t random_next(uint32_t *state)
{
	*state ^= *state << 13;
	*state ^= *state >> 17;
	*state ^= *state << 5;
	return *state;
}
