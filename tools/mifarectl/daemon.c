// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "mifarectl/daemon.h"
#include "mifarectl/output.h"

#define INHERITED_FDS_MAX 1024

static int to_parent = -1;

NORETURN static void wait_for_child(pid_t child, int from_child)
{
	int status;
	char ready;

	if (read(from_child, &ready, 1) == 1)
		_exit(STATUS_DONE);
	if (waitpid(child, &status, 0) == child && WIFEXITED(status))
		_exit(WEXITSTATUS(status));
	die(STATUS_FAILED, "the process that holds the port was killed");
}

void daemon_start(void)
{
	int ends[2];
	pid_t child;

	/* A long-lived process must not keep its caller's pipes and ports open. */
	for (int fd = STDERR_FILENO + 1; fd < INHERITED_FDS_MAX; fd++)
		close(fd);

	child = pipe(ends) ? -1 : fork();
	if (child < 0)
		die(STATUS_FAILED, "cannot start a process: %s", strerror(errno));
	if (child) {
		close(ends[1]);
		wait_for_child(child, ends[0]);
	}
	close(ends[0]);
	to_parent = ends[1];
	/* Killing the command while it sets up ends the set-up too. */
	prctl(PR_SET_PDEATHSIG, SIGTERM);
}

void daemon_ready(void)
{
	int null;

	if (to_parent < 0)
		return;
	prctl(PR_SET_PDEATHSIG, 0);
	null = open("/dev/null", O_RDWR);
	if (null < 0 || chdir("/"))
		die(STATUS_FAILED, "cannot go into the background: %s", strerror(errno));
	setsid();
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		dup2(null, fd);
	close(null);
	if (write(to_parent, "", 1) != 1)
		exit(STATUS_FAILED);
	close(to_parent);
}
