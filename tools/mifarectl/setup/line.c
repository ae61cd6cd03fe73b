// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "lib/clock.h"
#include "lib/serial.h"
#include "mifarectl/bus.h"
#include "mifarectl/output.h"
#include "mifarectl/setup/line.h"
#include "mifarectl/signals.h"

#define STX		0x02
#define ETX		0x03
#define FRAME_OVERHEAD	5
#define FRAME_MAX	(UINT8_MAX + FRAME_OVERHEAD)
#define WRITE_LIMIT_MS	2000
/* A streaming reader notices a stop only between two selects. */
#define STREAM_STOP_MS	150

static NORETURN void port_failed(const struct line *line, int error)
{
	die(STATUS_FAILED, "%s: %s; check the adapter and its cable", line->tty, strerror(error));
}

void line_init(struct line *line, int fd, const char *tty)
{
	int baud = serial_baud(fd), discipline;
	struct stat status;

	*line = (struct line){ .fd = fd, .tty = tty, .baud = baud > 0 ? baud : 9600 };
	if (fstat(fd, &status) || ioctl(fd, TIOCGETD, &discipline))
		port_failed(line, errno);
	line->device = status.st_rdev;
	line->attached = discipline != N_TTY;
}

bool line_set_baud(struct line *line, unsigned int baud)
{
	int error = serial_configure(line->fd, baud);

	if (error && error != -EINVAL)
		port_failed(line, -error);
	if (!error)
		line->baud = baud;
	return !error;
}

unsigned int line_ms(const struct line *line, size_t bytes)
{
	return (bytes * 10 * 1000 + line->baud - 1) / line->baud;
}

/* As bus_probe(), on a tty that is ours alone. */
static int probe_directly(struct line *line, const uint8_t *bytes, size_t length,
			  unsigned int wait_ms, uint8_t heard[MIFARE_PROBE_MAX])
{
	int error = serial_write(line->fd, bytes, length, WRITE_LIMIT_MS);
	int64_t deadline = clock_ms() + wait_ms;
	size_t total = 0;

	if (error)
		return error;
	for (int64_t left = wait_ms; left > 0; left = deadline - clock_ms()) {
		uint8_t excess[MIFARE_PROBE_MAX];
		size_t room = MIFARE_PROBE_MAX - total;
		int count = serial_read(line->fd, room ? heard + total : excess,
					room ?: sizeof(excess), (int)left);

		if (count < 0)
			return count;
		total += room ? count : 0;
	}
	return (int)total;
}

static void drop_echo(struct line *line, const void *request, size_t length, struct heard *heard)
{
	uint8_t *echo = length ? memmem(heard->bytes, heard->length, request, length) : NULL;

	/* One byte alone turns up in noise too. */
	if (!echo || (length == 1 && echo != heard->bytes))
		return;
	line->echoes |= length > 1;
	heard->length -= length;
	memmove(echo, echo + length, heard->length - (echo - heard->bytes));
}

void line_talk(struct line *line, const void *bytes, size_t length, unsigned int wait_ms,
	       struct heard *heard)
{
	int count;

	if (stop_requested())
		die(STATUS_FAILED, "interrupted");
	wait_ms += line_ms(line, length);
	if (line->attached)
		count = bus_probe(line->device, bytes, length, wait_ms, heard->bytes);
	else
		count = probe_directly(line, bytes, length, wait_ms, heard->bytes);
	/* The driver goes on probing its offline readers, and then keeps the line to itself. */
	if (count == -EBUSY && line->attached) {
		line->woken_baud = line->woken_baud ?: line->baud;
		count = 0;
	}
	if (count < 0)
		port_failed(line, -count);
	heard->length = count;
	drop_echo(line, bytes, length, heard);
}

static uint8_t checksum(const uint8_t *frame)
{
	uint8_t sum = 0;

	for (size_t i = 1; i < 3U + frame[2]; i++)
		sum ^= frame[i];
	return sum;
}

void line_request(struct line *line, uint8_t station, const void *data, size_t length,
		  unsigned int wait_ms, struct heard *heard)
{
	uint8_t frame[FRAME_MAX] = { STX, station, length };

	memcpy(frame + 3, data, length);
	frame[3 + length] = checksum(frame);
	frame[4 + length] = ETX;
	line_talk(line, frame, length + FRAME_OVERHEAD, wait_ms, heard);
}

void line_prompt(struct line *line, struct heard *heard)
{
	line_talk(line, ".", 1, STREAM_STOP_MS, heard);
	line_talk(line, "###", 3, ANSWER_MS, heard);
}

void line_fill(struct line *line)
{
	uint8_t filler[FRAME_MAX];
	struct heard heard;

	memset(filler, '.', sizeof(filler));
	line_talk(line, filler, sizeof(filler), ANSWER_MS, &heard);
}

bool heard_frame(const struct heard *heard, size_t *offset, struct answer *answer)
{
	for (; *offset + FRAME_OVERHEAD < heard->length; ++*offset) {
		const uint8_t *frame = heard->bytes + *offset;
		size_t length = frame[2];

		if (frame[0] != STX || frame[1] || !length ||
		    *offset + length + FRAME_OVERHEAD > heard->length ||
		    frame[3 + length] != checksum(frame) || frame[4 + length] != ETX)
			continue;
		*answer = (struct answer){ length, frame + 3 };
		*offset += length + FRAME_OVERHEAD;
		return true;
	}
	return false;
}

bool heard_contains(const struct heard *heard, const char *text)
{
	return memmem(heard->bytes, heard->length, text, strlen(text));
}

bool heard_anything(const struct heard *heard)
{
	for (size_t i = 0; i < heard->length; i++)
		if (heard->bytes[i] != 0x00 && heard->bytes[i] != 0xff)
			return true;
	return heard->length > 2;
}
