// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whatever the line carries, the parser accounts for each byte once and in order, takes only
 * sound frames, and misses none. Input: flags, the length of the request sent, then the line.
 */
#include <string.h>

#include "frame.h"
#include "require.h"

#define SWAPPED_SETUP	0x01
#define FLUSH_EVERY	0xf0

struct run {
	struct mifare_parser parser;
	const u8 *line;
	size_t pushed, accounted;
	u8 request[MIFARE_FRAME_MAX];
	size_t request_size;
};

static bool sound(const u8 *frame, size_t size)
{
	u8 sum = 0;

	for (size_t i = 1; i < size - 1; i++)
		sum ^= frame[i];
	return frame[0] == MIFARE_STX && frame[size - 1] == MIFARE_ETX && !sum;
}

/* The size of the sound reply that begins at @at, or 0. */
static size_t reply_size(const u8 *at, size_t left)
{
	size_t size;

	if (left < MIFARE_FRAME_HEAD || at[1] != MIFARE_HOST)
		return 0;
	size = (at[2] ?: MIFARE_DATA_MAX) + MIFARE_FRAME_OVERHEAD;
	return size <= left && sound(at, size) ? size : 0;
}

static size_t check(struct run *run, enum mifare_parsed parsed, const struct mifare_span *found)
{
	const u8 *at = run->line + run->accounted;
	size_t left = run->pushed - run->accounted;
	size_t size = found->len + MIFARE_FRAME_OVERHEAD;

	switch (parsed) {
	case MIFARE_PARSED_REPLY:
		REQUIRE(size <= left && sound(at, size));
		REQUIRE(!memcmp(found->data, at + MIFARE_FRAME_HEAD, found->len));
		REQUIRE(reply_size(at, left) == size ||
			(run->parser.swapped_setup && found->len == MIFARE_SETUP_SIZE &&
			 at[1] == MIFARE_SETUP_SIZE));
		return size;
	case MIFARE_PARSED_ECHO:
		REQUIRE(found->len == run->request_size && found->len <= left);
		REQUIRE(!memcmp(at, run->request, found->len));
		run->request_size = 0;
		return found->len;
	default:
		REQUIRE(left && found->len == 1 && found->data[0] == at[0]);
		REQUIRE(!reply_size(at, left));
		return 1;
	}
}

static void drain(struct run *run, bool flush)
{
	enum mifare_parsed parsed;
	struct mifare_span found;

	while ((parsed = mifare_parser_next(&run->parser, flush, &found)))
		run->accounted += check(run, parsed, &found);
	REQUIRE(mifare_parser_pending(&run->parser) == run->pushed - run->accounted);
	REQUIRE(!reply_size(run->line + run->accounted, run->pushed - run->accounted));
	REQUIRE(!flush || run->pushed == run->accounted);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const u8 wiped[MIFARE_FRAME_MAX];
	struct run run = {};
	size_t flush_every;

	if (size < 2)
		return 0;
	run.line = data + 2;
	size -= 2;
	flush_every = data[0] & FLUSH_EVERY;
	run.parser.swapped_setup = data[0] & SWAPPED_SETUP;
	/* The request is made of the line's own bytes, so that an echo is within reach. */
	if (data[1] && (size_t)data[1] + MIFARE_FRAME_HEAD <= size)
		run.request_size = mifare_frame_build(run.request, run.line[1] ?: 1,
						      run.line + MIFARE_FRAME_HEAD, data[1]);
	run.parser.echo = (struct mifare_span){ run.request, run.request_size };

	while (run.pushed < size) {
		mifare_parser_push(&run.parser, run.line[run.pushed++]);
		drain(&run, flush_every && run.pushed % flush_every == 0);
	}
	drain(&run, true);
	REQUIRE(!memcmp(run.parser.buf, wiped, sizeof(wiped)));
	return 0;
}
