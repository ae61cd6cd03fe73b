// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/serial.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

#include "lib/serial.h"
#include "mifarectl/bus.h"
#include "mifarectl/ldisc.h"
#include "mifarectl/port.h"
#include "mifarectl/reader.h"

#define USB_SERIAL_MAJOR 188
/* The serial core cuts longer delays down to this. */
#define RTS_DELAY_MAX_MS 100
/* Above this, an interrupt for every byte costs more than the four byte times that it saves. */
#define LOW_TRIGGER_MAX_BAUD 115200

/* The claimed port, and what to put back. */
static struct {
	const char *name;
	int fd;
	dev_t device;
	struct termios termios;
	struct serial_rs485 rs485;
	bool rs485_changed;
	char trigger[16];	/* empty if unchanged */
	bool low_latency_set;
} port;

struct rs485_options port_parse_rs485(const struct call *call)
{
	static const char *const details[] = {
		"rts-on-send", "rts-delay-before", "rts-delay-after"
	};
	static const char *const levels[] = { "high", "low", NULL };
	struct rs485_options options = {
		.enabled = option_given(call, "rs485"),
		.low_on_send = parse_choice("--rts-on-send",
					    option_text(call, "rts-on-send") ?: "high",
					    levels),
		.before_ms = option_number(call, "rts-delay-before", 0, RTS_DELAY_MAX_MS, 0),
		.after_ms = option_number(call, "rts-delay-after", 0, RTS_DELAY_MAX_MS, 0),
	};

	for (size_t i = 0; i < ARRAY_SIZE(details); i++)
		if (!options.enabled && option_given(call, details[i]))
			usage_error("--%s needs --rs485", details[i]);
	return options;
}

unsigned int port_parse_baud(const struct call *call, unsigned int fallback)
{
	unsigned int baud = option_number(call, "baud", 1, INT_MAX, fallback);

	if (baud != fallback && !serial_baud_valid(baud))
		usage_error("--baud must be a standard speed from 1200 to 460800, not %u", baud);
	return baud;
}

static const char *port_path(const char *tty)
{
	static char path[PATH_MAX];

	if (!*tty || *tty == '/' || !access(tty, F_OK))
		return tty;
	snprintf(path, sizeof(path), "/dev/%s", tty);
	return path;
}

NORETURN static void open_failed(const char *tty, int error)
{
	switch (error) {
	case ENOENT:
	case ENODEV:
	case ENXIO:
		die(STATUS_FAILED, "there is no port %s; check the name, and that it is plugged in",
		    tty);
	case EACCES:
	case EPERM:
		die(STATUS_FAILED, "no permission to open %s; run it as root", tty);
	case EBUSY:
		die(STATUS_FAILED, "%s is busy; stop the program that has it open", tty);
	case ENOTTY:
	case EISDIR:
		die(STATUS_FAILED, "%s is not a serial port", tty);
	default:
		die(STATUS_FAILED, "cannot open %s: %s", tty, strerror(error));
	}
}

dev_t port_device(const char *tty)
{
	struct stat node;

	if (stat(port_path(tty), &node))
		open_failed(tty, errno);
	if (!S_ISCHR(node.st_mode))
		open_failed(tty, ENOTTY);
	return node.st_rdev;
}

int port_open(const char *tty)
{
	int fd = serial_open(port_path(tty));

	if (fd == -EBUSY && module_is_loaded() && bus_exists(port_device(tty)))
		die(STATUS_FAILED, "%s is attached, so users cannot open it; run it as root", tty);
	if (fd < 0)
		open_failed(tty, -fd);
	return fd;
}

/* A UART that is too slow falls back to another speed, so only a try tells. */
static bool takes_baud(int fd, unsigned int baud)
{
	struct serial_struct serial = {};

	/* A try can garble a frame of the live bus, so spare it where the clock is fast enough. */
	if (!ioctl(fd, TIOCGSERIAL, &serial) && serial.baud_base >= (int)baud)
		return true;
	return !serial_try_baud(fd, baud);
}

void port_need_baud(const char *name, unsigned int baud)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "/dev/%s", name);
	fd = port_open(path);
	if (!takes_baud(fd, baud))
		die(STATUS_FAILED,
		    "%s cannot run at %u baud, and would lose the reader; nothing was changed",
		    name, baud);
	close(fd);
}

/* Sets the UART's receive trigger, after reading it into @before if that is given. */
static bool swap_trigger(const char *level, char *before, size_t size)
{
	char path[64];
	bool done;
	int fd;

	snprintf(path, sizeof(path), "/sys/dev/char/%u:%u/rx_trig_bytes", major(port.device),
		 minor(port.device));
	fd = open(path, O_RDWR | O_CLOEXEC);
	if (fd < 0)
		return false;
	done = (!before || read(fd, before, size - 1) > 0) &&
	       pwrite(fd, level, strlen(level), 0) > 0;
	close(fd);
	return done;
}

/* Returns whether that was a change. */
static bool set_low_latency(bool on)
{
	struct serial_struct serial;

	if (ioctl(port.fd, TIOCGSERIAL, &serial) || !!(serial.flags & ASYNC_LOW_LATENCY) == on)
		return false;
	serial.flags ^= ASYNC_LOW_LATENCY;
	return !ioctl(port.fd, TIOCSSERIAL, &serial);
}

/* Ports that have neither setting work all the same. */
void port_lower_latency(unsigned int baud)
{
	if (major(port.device) == USB_SERIAL_MAJOR)
		port.low_latency_set = set_low_latency(true);
	else if (baud <= LOW_TRIGGER_MAX_BAUD &&
		 !swap_trigger("1", port.trigger, sizeof(port.trigger)))
		*port.trigger = '\0';
}

/* After an unplug the ioctls fail, and there is nothing left to restore. */
static void port_release(void)
{
	ldisc_set(port.fd, N_TTY);
	if (*port.trigger)
		swap_trigger(port.trigger, NULL, 0);
	if (port.low_latency_set)
		set_low_latency(false);
	if (port.rs485_changed)
		ioctl(port.fd, TIOCSRS485, &port.rs485);
	tcsetattr(port.fd, TCSANOW, &port.termios);
	ioctl(port.fd, TIOCNXCL);
	/* Closing a UART would wait 30 s for output that is stuck. */
	tcflush(port.fd, TCOFLUSH);
	close(port.fd);
}

int port_claim(const char *tty)
{
	int exclusive = 0;
	int ldisc;

	port.name = tty;
	port.device = port_device(tty);
	port.fd = port_open(tty);

	ldisc = ldisc_get(port.fd);
	if (ldisc_is_ours(ldisc))
		die(STATUS_FAILED,
		    "%s is busy: it is attached already; 'mifarectl detach' frees it", tty);
	port_check_users(port.fd, tty);
	ioctl(port.fd, TIOCGEXCL, &exclusive);
	if (ldisc != N_TTY || exclusive || flock(port.fd, LOCK_EX | LOCK_NB))
		open_failed(tty, EBUSY);
	if (tcgetattr(port.fd, &port.termios) || ioctl(port.fd, TIOCEXCL))
		open_failed(tty, errno);
	atexit(port_release);
	return port.fd;
}

void port_set_baud(unsigned int baud)
{
	int error = serial_configure(port.fd, baud);

	if (error == -EINVAL)
		die(STATUS_FAILED, "%s cannot run at %u baud", port.name, baud);
	if (error)
		die(STATUS_FAILED, "cannot set up %s: %s", port.name, strerror(-error));
}

void port_apply_rs485(const struct rs485_options *options)
{
	const uint32_t polarity = SER_RS485_RTS_ON_SEND | SER_RS485_RTS_AFTER_SEND;
	uint32_t wanted = SER_RS485_ENABLED |
			  (options->low_on_send ? SER_RS485_RTS_AFTER_SEND : SER_RS485_RTS_ON_SEND);
	struct serial_rs485 mode;

	if (!options->enabled)
		return;
	/* The board's own flags, such as its bus termination, stay. */
	ioctl(port.fd, TIOCGRS485, &port.rs485);
	mode = port.rs485;
	mode.flags = (mode.flags & ~polarity) | wanted;
	mode.delay_rts_before_send = options->before_ms;
	mode.delay_rts_after_send = options->after_ms;
	port.rs485_changed = !ioctl(port.fd, TIOCSRS485, &mode);

	if (!port.rs485_changed || !(mode.flags & SER_RS485_ENABLED))
		note("%s has no RS-485 mode; going on, as most adapters switch by themselves",
		     port.name);
	else if ((mode.flags & wanted) != wanted ||
		 mode.delay_rts_before_send != options->before_ms ||
		 mode.delay_rts_after_send != options->after_ms)
		note("%s refuses these RTS settings; it uses RTS %s, delays of %u and %u ms",
		     port.name, mode.flags & SER_RS485_RTS_ON_SEND ? "high" : "low",
		     mode.delay_rts_before_send, mode.delay_rts_after_send);
}
