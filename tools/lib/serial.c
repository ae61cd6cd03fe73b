// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include "lib/serial.h"
#include "lib/util.h"

static const struct {
	int baud;
	speed_t code;
} speeds[] = {
	{ 1200, B1200 }, { 2400, B2400 }, { 4800, B4800 }, { 9600, B9600 }, { 19200, B19200 },
	{ 38400, B38400 }, { 57600, B57600 }, { 115200, B115200 }, { 230400, B230400 },
	{ 460800, B460800 },
};

static speed_t speed_code(unsigned int baud)
{
	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++)
		if ((unsigned int)speeds[i].baud == baud)
			return speeds[i].code;
	return B0;
}

bool serial_baud_valid(unsigned int baud)
{
	return speed_code(baud) != B0;
}

int serial_open(const char *path)
{
	int fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);

	if (fd < 0)
		return -errno;
	if (!isatty(fd)) {
		close(fd);
		return -ENOTTY;
	}
	return fd;
}

int serial_configure(int fd, unsigned int baud)
{
	struct termios settings;

	if (!serial_baud_valid(baud))
		return -EINVAL;
	if (tcgetattr(fd, &settings))
		return -errno;

	cfmakeraw(&settings);
	settings.c_iflag = INPCK;
	settings.c_cflag &= ~(CSTOPB | CRTSCTS);
	settings.c_cflag |= CLOCAL | CREAD;
	cfsetspeed(&settings, speed_code(baud));
	if (tcsetattr(fd, TCSANOW, &settings))
		return -errno;

	/* Fails under a line discipline that queues nothing, which is as good. */
	tcflush(fd, TCIOFLUSH);

	/* A UART that is too slow falls back to another speed without saying so. */
	return serial_baud(fd) == (int)baud ? 0 : -EINVAL;
}

int serial_try_baud(int fd, unsigned int baud)
{
	struct termios before, settings;
	bool taken;

	if (!serial_baud_valid(baud))
		return -EINVAL;
	if (tcgetattr(fd, &before))
		return -errno;
	settings = before;
	cfsetspeed(&settings, speed_code(baud));
	taken = !tcsetattr(fd, TCSANOW, &settings) && serial_baud(fd) == (int)baud;
	if (tcsetattr(fd, TCSANOW, &before))
		return -errno;
	return taken ? 0 : -EINVAL;
}

int serial_baud(int fd)
{
	struct termios settings;

	if (tcgetattr(fd, &settings))
		return -errno;
	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++)
		if (speeds[i].code == cfgetospeed(&settings))
			return speeds[i].baud;
	return -EINVAL;
}

static int wait_for(int fd, short events, int timeout_ms)
{
	struct pollfd port = { .fd = fd, .events = events };
	int ready;

	do {
		ready = poll(&port, 1, timeout_ms);
	} while (ready < 0 && errno == EINTR);
	return ready < 0 ? -errno : ready;
}

int serial_write(int fd, const void *bytes, size_t length, int timeout_ms)
{
	const uint8_t *next = bytes;

	while (length) {
		int ready = wait_for(fd, POLLOUT, timeout_ms);
		ssize_t written;

		if (ready <= 0)
			return ready ? ready : -ETIMEDOUT;
		written = write(fd, next, length);
		if (written < 0 && errno != EAGAIN && errno != EINTR)
			return -errno;
		if (written > 0) {
			next += written;
			length -= written;
		}
	}
	return 0;
}

int serial_read(int fd, uint8_t *bytes, size_t size, int timeout_ms)
{
	int ready = wait_for(fd, POLLIN, timeout_ms);
	ssize_t count;

	if (ready <= 0)
		return ready;
	count = read(fd, bytes, size);
	if (count < 0)
		return errno == EAGAIN ? 0 : -errno;
	return count ? (int)count : -EIO;
}
