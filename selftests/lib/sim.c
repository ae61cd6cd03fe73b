// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "lib/number.h"
#include "sim.h"

#define LINE_MAX_BYTES	65536
#define OPTIONS_MAX	64

static bool sim_connect(struct sim *sim)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);

	snprintf(address.sun_path, sizeof(address.sun_path), "%s", sim->socket);
	if (fd < 0)
		die("socket: %m");
	if (connect(fd, (struct sockaddr *)&address, sizeof(address))) {
		close(fd);
		return false;
	}
	sim->control = fd;
	sim->control_user = getpid();
	return true;
}

static NORETURN void sim_exec(struct sim *sim, char *options)
{
	char *argv[OPTIONS_MAX] = { "mifare-sim", "--control", sim->socket };
	size_t count = 3;

	for (char *word = strtok(options, " "); word; word = strtok(NULL, " ")) {
		if (count == OPTIONS_MAX - 1)
			die("too many options for mifare-sim");
		argv[count++] = word;
	}
	/* It would print the pty's name into the TAP stream. */
	dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
	execvp(argv[0], argv);
	die("cannot run mifare-sim: %m");
}

static void sim_undo(void *sim)
{
	sim_stop(sim);
}

void sim_start(struct sim *sim, const char *format, ...)
{
	static unsigned int started;
	char options[1024];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(options, sizeof(options), format, arguments);
	va_end(arguments);

	*sim = (struct sim){ .control = -1 };
	snprintf(sim->socket, sizeof(sim->socket), "/tmp/mifare-sim.%d.%u", getpid(), started++);
	unlink(sim->socket);
	sim->pid = child_fork();
	if (!sim->pid)
		sim_exec(sim, options);
	clean_up_later(sim_undo, sim);

	if (!EVENTUALLY(sim_connect(sim) || !child_running(sim->pid)) || sim->control < 0)
		die("mifare-sim %s did not start", options);
	snprintf(sim->tty, sizeof(sim->tty), "%s", sim_do(sim, "tty"));
}

void sim_stop(struct sim *sim)
{
	if (!sim->pid)
		return;
	clean_up_cancel(sim);
	kill(sim->pid, SIGKILL);
	child_wait(sim->pid);
	sim->pid = 0;
	close(sim->control);
	unlink(sim->socket);
}

static const char *converse(struct sim *sim, const char *format, va_list arguments)
{
	static char command[LINE_MAX_BYTES], reply[LINE_MAX_BYTES];
	int length = vsnprintf(command, sizeof(command), format, arguments);
	size_t received = 0;

	if (length >= (int)sizeof(command))
		die("a simulator command is too long");
	if (sim->control_user != getpid() && !sim_connect(sim))
		die("cannot reach the simulator: %m");
	command[length] = '\n';
	if (send(sim->control, command, length + 1, MSG_NOSIGNAL) != length + 1)
		die("cannot reach the simulator: %m");

	while (!received || reply[received - 1] != '\n') {
		ssize_t count = read(sim->control, reply + received, sizeof(reply) - received);

		if (count < 0 && errno == EINTR)
			continue;
		if (count <= 0)
			die("simulator: %.*s: no answer", length, command);
		received += count;
	}
	reply[received - 1] = '\0';
	if (strncmp(reply, "ok", 2) != 0)
		die("simulator: %.*s: %s", length, command, reply);
	return reply[2] ? reply + 3 : "";
}

const char *sim_do(struct sim *sim, const char *format, ...)
{
	va_list arguments;
	const char *result;

	va_start(arguments, format);
	result = converse(sim, format, arguments);
	va_end(arguments);
	return result;
}

long long sim_number(struct sim *sim, const char *format, ...)
{
	va_list arguments;
	const char *result;
	long long number;

	va_start(arguments, format);
	result = converse(sim, format, arguments);
	va_end(arguments);
	if (number_parse(result, LLONG_MIN, LLONG_MAX, &number))
		die("simulator: %s: '%s' is not a number", format, result);
	return number;
}

void sim_wait_idle(struct sim *sim)
{
	if (!EVENTUALLY(sim_number(sim, "idle")))
		die("the line never fell idle");
}

void sim_show_history(struct sim *sim)
{
	if (sim->pid && child_running(sim->pid))
		fprintf(stderr, "# traffic: %s\n", sim_do(sim, "history 40"));
}
