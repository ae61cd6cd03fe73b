// SPDX-License-Identifier: GPL-2.0-only
/*
 * A userspace client built for speed: a raw tty, one write per request, poll and read until the
 * frame is whole, and no sleeps. It checks each reply, and recovers from nothing.
 */
#include <poll.h>
#include <string.h>

#include "bench.h"

#define STX		0x02
#define ETX		0x03
#define FRAME_OVERHEAD	5
#define FRAME_MAX	(UINT8_MAX + FRAME_OVERHEAD)
#define UID_SIZE	4
#define VALUE_SIZE	4

#define JOB_TIMEOUT_MS	2000
/* An empty select's 26 ms, and the margin that the driver allows by default. */
#define POLL_TIMEOUT_MS	(26 + 40)
#define DEAD_RETRY	(2 * SECOND)

static uint8_t checksum(const uint8_t *frame)
{
	uint8_t sum = 0;

	for (size_t i = 1; i < 3U + frame[2]; i++)
		sum ^= frame[i];
	return sum;
}

/* Returns the length of the answer, which is at frame + 3, or -1 after silence. */
static int exchange(int fd, unsigned int station, const uint8_t *request, size_t length,
		    uint8_t frame[FRAME_MAX], int timeout_ms)
{
	struct pollfd port = { .fd = fd, .events = POLLIN };
	size_t received = 0;

	frame[0] = STX;
	frame[1] = station;
	frame[2] = length;
	memcpy(frame + 3, request, length);
	frame[3 + length] = checksum(frame);
	frame[4 + length] = ETX;
	if (write(fd, frame, length + FRAME_OVERHEAD) != (ssize_t)length + FRAME_OVERHEAD)
		die("baseline: write: %m");

	while (received < 3 || received < (size_t)frame[2] + FRAME_OVERHEAD) {
		ssize_t count;

		if (poll(&port, 1, timeout_ms) <= 0)
			return -1;
		count = read(fd, frame + received, FRAME_MAX - received);
		if (count <= 0)
			die("baseline: read: %m");
		received += count;
	}
	if (frame[0] != STX || frame[3 + frame[2]] != checksum(frame) || frame[4 + frame[2]] != ETX)
		die("baseline: a bad frame");
	return frame[2];
}

/* Returns the answer's first bytes, up to four, as a number. */
static uint32_t command(struct line *line, unsigned int station, const uint8_t *request,
			size_t length, int answer_length)
{
	uint8_t frame[FRAME_MAX];
	int received = exchange(line->bus.fd, station, request, length, frame, JOB_TIMEOUT_MS);
	uint32_t number = 0;

	if (received != answer_length)
		die("baseline: no good answer to '%c'", request[0]);
	for (int i = 0; i < answer_length && i < VALUE_SIZE; i++)
		number = number << 8 | frame[3 + i];
	return number;
}

#define COMMAND(answer_length, ...) \
	command(line, station, (const uint8_t[]){ __VA_ARGS__ }, \
		sizeof((const uint8_t[]){ __VA_ARGS__ }), answer_length)

static void login(struct line *line, unsigned int station, uint8_t block)
{
	if (COMMAND(1, 'l', block / 4, 0xaa, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff) != 'L')
		die("baseline: the login failed");
}

void baseline_run(struct line *line, enum job job, unsigned int station)
{
	uint32_t before;

	COMMAND(UID_SIZE, 's');
	if (job == DUMP) {
		for (uint8_t block = 0; block < BLOCKS_1K; block++) {
			if (block % 4 == 0)
				login(line, station, block);
			COMMAND(MIFARE_BLOCK_SIZE, 'r', block);
		}
		return;
	}

	login(line, station, PURSE_BLOCK);
	before = job == PURSE ? COMMAND(VALUE_SIZE, '=', PURSE_BLOCK, BACKUP_BLOCK) :
				COMMAND(VALUE_SIZE, 'r', 'v', PURSE_BLOCK);
	COMMAND(VALUE_SIZE, '-', PURSE_BLOCK, 0, 0, 0, 1);
	if (COMMAND(VALUE_SIZE, '=', PURSE_BLOCK, BACKUP_BLOCK) != before - 1)
		die("baseline: the debit left a wrong balance");
}

int baseline_poll(struct line *line, unsigned int station)
{
	uint8_t frame[FRAME_MAX];
	int length = exchange(line->bus.fd, station, (const uint8_t *)"s", 1, frame,
			      POLL_TIMEOUT_MS);

	return length < 0 ? -1 : length == UID_SIZE;
}

void baseline_watch(struct line *line, int report)
{
	int64_t skip_until[MIFARE_STATION_MAX + 1] = {};
	bool present[MIFARE_STATION_MAX + 1] = {};

	for (unsigned int station = 1;; station = station % line->readers + 1) {
		int card;

		if (skip_until[station] && now() < skip_until[station])
			continue;
		card = baseline_poll(line, station);
		skip_until[station] = card < 0 ? now() + DEAD_RETRY : 0;
		if (card > 0 && !present[station])
			report_time(report, now());
		present[station] = card > 0;
	}
}
