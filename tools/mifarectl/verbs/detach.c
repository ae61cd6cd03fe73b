// SPDX-License-Identifier: GPL-2.0-only
#include <sys/file.h>
#include <sys/ioctl.h>

#include "lib/clock.h"
#include "mifarectl/bus.h"
#include "mifarectl/ldisc.h"
#include "mifarectl/port.h"

#define HOLDER_LIMIT_MS 30000
#define HOLDER_POLL_MS 10

/* The process that attach left keeps its lock until it has put the port's settings back. */
static bool wait_for_holder(int fd)
{
	int64_t deadline = clock_ms() + HOLDER_LIMIT_MS;

	while (flock(fd, LOCK_EX | LOCK_NB)) {
		if (clock_ms() > deadline)
			return false;
		sleep_ms(HOLDER_POLL_MS);
	}
	return true;
}

static int run_detach(const struct call *call)
{
	const char *tty = call->args[0];
	int fd, error;

	bus_find(tty);
	fd = port_open(tty);
	error = ldisc_set(fd, N_TTY);
	if (error)
		bus_die(error, "detach");
	if (!wait_for_holder(fd))
		note("%s is detached, but the process that held it has not let go", tty);
	/* A holder that was killed leaves a pty in exclusive mode. */
	ioctl(fd, TIOCNXCL);
	emit_done();
	return STATUS_DONE;
}

const struct verb detach_verb = {
	.name = "detach",
	.arguments = "TTY",
	.summary = "remove a bus and its nodes, and free the port",
	.details = "Programs that have one of its nodes open get ENODEV.",
	.run = run_detach,
};
