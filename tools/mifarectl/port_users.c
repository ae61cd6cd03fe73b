// SPDX-License-Identifier: GPL-2.0-only
/* Who else is on a port. A getty takes no lock, so only /proc can tell. */
#include <dirent.h>
#include <linux/major.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "mifarectl/output.h"
#include "mifarectl/port.h"

#define PTMX makedev(TTYAUX_MAJOR, 2)

static bool is_pty(dev_t device)
{
	return major(device) >= UNIX98_PTY_SLAVE_MAJOR &&
	       major(device) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

static bool is_console(dev_t device)
{
	FILE *consoles = fopen("/proc/consoles", "re");
	char line[128], ending[32];
	bool found = false;

	if (!consoles)
		return false;
	snprintf(ending, sizeof(ending), " %u:%u\n", major(device), minor(device));
	while (fgets(line, sizeof(line), consoles))
		found |= !!strstr(line, ending);
	fclose(consoles);
	return found;
}

/* Looks at the link first, since stat() on a dead network file would hang. */
static bool stat_device(DIR *fds, const char *name, struct stat *node)
{
	char start[5];

	return readlinkat(dirfd(fds), name, start, sizeof(start)) == sizeof(start) &&
	       !memcmp(start, "/dev/", sizeof(start)) && !fstatat(dirfd(fds), name, node, 0) &&
	       S_ISCHR(node->st_mode);
}

/* A process that has a pty's master too is its far end, such as the simulator or socat. */
static bool uses_port(long pid, const struct stat *port)
{
	bool has_port = false, has_master = false;
	struct dirent *entry;
	struct stat node;
	char path[32];
	DIR *fds;

	snprintf(path, sizeof(path), "/proc/%ld/fd", pid);
	fds = opendir(path);
	if (!fds)
		return false;
	while ((entry = readdir(fds))) {
		if (!stat_device(fds, entry->d_name, &node))
			continue;
		has_master |= node.st_rdev == PTMX;
		/* Each container numbers its ptys from 0. */
		has_port |= node.st_rdev == port->st_rdev &&
			    (!is_pty(port->st_rdev) || node.st_dev == port->st_dev);
	}
	closedir(fds);
	return has_port && !(has_master && is_pty(port->st_rdev));
}

NORETURN static void report_user(long pid, int fd, const char *tty)
{
	char path[32], program[32] = "?";
	FILE *comm;

	snprintf(path, sizeof(path), "/proc/%ld/comm", pid);
	comm = fopen(path, "re");
	if (comm && fgets(program, sizeof(program), comm))
		program[strcspn(program, "\n")] = '\0';

	if (strstr(program, "getty") || !strcmp(program, "login"))
		die(STATUS_FAILED,
		    "%s is busy: a getty runs on it (process %ld); run 'systemctl mask --now serial-getty@%s', or take it out of /etc/inittab",
		    tty, pid, basename(ttyname(fd) ?: tty));
	die(STATUS_FAILED, "%s is busy: %s (process %ld) has it open; stop that first", tty,
	    program, pid);
}

void port_check_users(int fd, const char *tty)
{
	struct dirent *entry;
	struct stat port;
	DIR *processes;

	if (fstat(fd, &port))
		return;
	if (is_console(port.st_rdev))
		die(STATUS_FAILED,
		    "%s is busy: it is the kernel's console; take it off the kernel's command line",
		    tty);

	processes = opendir("/proc");
	if (!processes)
		return;
	while ((entry = readdir(processes))) {
		long pid = strtol(entry->d_name, NULL, 10);

		if (pid > 0 && pid != getpid() && uses_port(pid, &port))
			report_user(pid, fd, tty);
	}
	closedir(processes);
}
