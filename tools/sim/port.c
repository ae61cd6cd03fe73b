// SPDX-License-Identifier: GPL-2.0-only
/* The simulator's end of the line: the master of a pty, or a serial port. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

#include "lib/serial.h"
#include "line.h"

/* How far the host may write ahead of the wire before it is made to wait. */
#define BACKLOG (250 * MSEC)

static int fd = -1;
static bool is_pty, host_closed;
static unsigned int host_baud;
static char name[PATH_MAX];
static const char *link_path;
static int trigger_fd = -1;
static char old_trigger[16];
static int64_t host_busy_until;

static void read_host(void *owner, int64_t when);
static struct timer backlog_timer = { .fire = read_host };

unsigned int port_baud(void)
{
	return host_baud;
}

unsigned int port_baud_now(void)
{
	int baud = is_pty ? serial_baud(fd) : 0;

	if (baud > 0)
		host_baud = baud;
	return host_baud;
}

static void read_host(void *owner UNUSED, int64_t when UNUSED)
{
	uint8_t bytes[512];
	ssize_t len;

	if (host_busy_until > clock_now() + BACKLOG) {
		timer_set(&backlog_timer, host_busy_until - BACKLOG);
		return;
	}
	len = read(fd, bytes, sizeof(bytes));
	if (len <= 0)
		return;
	port_baud_now();
	host_busy_until = wire_from_host(bytes, len);
	if (len == sizeof(bytes))
		timer_set(&backlog_timer, clock_now() + 1);
}

static void port_ready(void *owner UNUSED, uint32_t events)
{
	host_closed = events & EPOLLHUP;
	if (host_closed && !is_pty) {
		warnx("%s has hung up", name);
		loop_stop(1);
	}
	read_host(NULL, 0);
}

static bool watch_port(void)
{
	static struct watch watch = { .ready = port_ready };

	host_baud = line.baud;
	/* Edge-triggered, because a pty that nobody has open reports a hangup all the time. */
	if (!loop_watch(fd, EPOLLIN | EPOLLET, &watch))
		return true;
	warn("cannot watch %s", name);
	return false;
}

bool port_link(const char *link)
{
	struct stat old;

	if (!lstat(link, &old) && S_ISLNK(old.st_mode))
		unlink(link);
	if (symlink(name, link)) {
		warn("cannot make the link %s", link);
		return false;
	}
	link_path = link;
	return true;
}

bool port_open_pty(void)
{
	int slave;

	fd = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0 || grantpt(fd) || unlockpt(fd) || ptsname_r(fd, name, sizeof(name))) {
		warn("cannot make a pty");
		return false;
	}
	slave = serial_open(name);
	if (slave < 0 || serial_configure(slave, line.baud)) {
		warnx("cannot set %s to %u baud", name, line.baud);
		return false;
	}
	close(slave);
	is_pty = true;
	host_closed = true;
	return watch_port();
}

/* A 16550 keeps a request's tail in its FIFO for four byte times, which no reader does. */
static void lower_receive_trigger(void)
{
	struct stat device;
	char path[80];

	if (fstat(fd, &device))
		return;
	snprintf(path, sizeof(path), "/sys/dev/char/%u:%u/rx_trig_bytes", major(device.st_rdev),
		 minor(device.st_rdev));
	trigger_fd = open(path, O_RDWR | O_CLOEXEC);
	if (trigger_fd < 0)
		return;
	if (read(trigger_fd, old_trigger, sizeof(old_trigger) - 1) <= 0 ||
	    pwrite(trigger_fd, "1", 1, 0) != 1) {
		close(trigger_fd);
		trigger_fd = -1;
	}
}

bool port_open_tty(const char *path)
{
	int error;

	snprintf(name, sizeof(name), "%s", path);
	fd = serial_open(path);
	error = fd < 0 ? fd : serial_configure(fd, line.baud);
	if (error) {
		warnx("cannot use %s: %s", path, strerror(-error));
		return false;
	}
	lower_receive_trigger();
	return watch_port();
}

void port_clean_up(void)
{
	if (link_path)
		unlink(link_path);
	link_path = NULL;
	if (trigger_fd >= 0 && pwrite(trigger_fd, old_trigger, strlen(old_trigger), 0) >= 0)
		trigger_fd = -1;
}

const char *port_name(void)
{
	return name;
}

void port_follow(unsigned int baud)
{
	if (!is_pty && baud != host_baud && !serial_configure(fd, baud))
		host_baud = baud;
}

void port_write(const uint8_t *bytes, size_t len)
{
	/* A closed port receives nothing; a pty would keep it all for the next to open it. */
	if (host_closed) {
		struct pollfd state = { .fd = fd };

		host_closed = poll(&state, 1, 0) > 0;
		if (host_closed)
			return;
	}
	/* What the host has no room for is lost, as in an overrun. */
	if (write(fd, bytes, len) < 0 && errno != EAGAIN && errno != EIO)
		warn("cannot write to %s", name);
}

bool port_break(void)
{
	if (is_pty || ioctl(fd, TIOCSBRK))
		return false;
	usleep((useconds_t)(2 * ten_bits(host_baud) / USEC));
	ioctl(fd, TIOCCBRK);
	return true;
}
