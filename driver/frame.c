// SPDX-License-Identifier: GPL-2.0-only
#include <linux/kernel.h>
#include <linux/string.h>

#include "frame.h"

static u8 bcc(const u8 *frame, size_t size)
{
	u8 sum = 0;
	size_t i;

	for (i = 1; i < size - 2; i++)
		sum ^= frame[i];
	return sum;
}

/* Returns the frame's size: @len + MIFARE_FRAME_OVERHEAD. */
size_t mifare_frame_build(u8 *frame, u8 station, const u8 *data, size_t len)
{
	size_t size = len + MIFARE_FRAME_OVERHEAD;

	frame[0] = MIFARE_STX;
	frame[1] = station;
	frame[2] = (u8)len;
	memcpy(frame + MIFARE_FRAME_HEAD, data, len);
	frame[size - 2] = bcc(frame, size);
	frame[size - 1] = MIFARE_ETX;
	return size;
}

/* Drops what has been accounted for, and wipes it: it may have been a key. */
static void compact(struct mifare_parser *parser)
{
	size_t pending = mifare_parser_pending(parser);

	if (!parser->start)
		return;
	memmove(parser->buf, parser->buf + parser->start, pending);
	memset(parser->buf + pending, 0, parser->start);
	parser->start = 0;
	parser->end = pending;
}

/* After each byte, call mifare_parser_next() until it finds nothing. */
void mifare_parser_push(struct mifare_parser *parser, u8 byte)
{
	if (parser->end < sizeof(parser->buf))
		parser->buf[parser->end++] = byte;
}

/* Judges the bytes at the front. Of an echo or a reply, gives the size. */
static enum mifare_parsed judge(const struct mifare_parser *parser, size_t *size)
{
	const u8 *head = parser->buf + parser->start;
	size_t have = mifare_parser_pending(parser);
	bool swapped;

	if (head[0] != MIFARE_STX)
		return MIFARE_PARSED_NOISE;

	*size = parser->echo.len;
	if (*size && !memcmp(head, parser->echo.data, have < *size ? have : *size))
		return have < *size ? MIFARE_PARSED_NOTHING : MIFARE_PARSED_ECHO;

	if (have < 2)
		return MIFARE_PARSED_NOTHING;
	swapped = parser->swapped_setup && head[1] == MIFARE_SETUP_SIZE;
	if (head[1] != MIFARE_HOST && !swapped)
		return MIFARE_PARSED_NOISE;
	if (have < MIFARE_FRAME_HEAD)
		return MIFARE_PARSED_NOTHING;
	if (swapped && head[2] == MIFARE_HOST)
		return MIFARE_PARSED_NOISE;

	if (swapped)
		*size = MIFARE_SETUP_SIZE;
	else
		*size = head[2] ? head[2] : MIFARE_DATA_MAX;
	*size += MIFARE_FRAME_OVERHEAD;

	if (have < *size)
		return MIFARE_PARSED_NOTHING;
	if (head[*size - 1] != MIFARE_ETX)
		return MIFARE_PARSED_BAD_ETX;
	if (head[*size - 2] != bcc(head, *size))
		return MIFARE_PARSED_BAD_BCC;
	return MIFARE_PARSED_REPLY;
}

/**
 * mifare_parser_next() - account for the next bytes
 * @parser: the parser
 * @flush: no more bytes will come to complete a frame
 * @found: a reply's data, an echo, or else one byte; valid until the next call
 *
 * A broken frame costs only its STX: the bytes after it are looked at again.
 *
 * Return: what @found is.
 */
enum mifare_parsed mifare_parser_next(struct mifare_parser *parser, bool flush,
				      struct mifare_span *found)
{
	enum mifare_parsed parsed = MIFARE_PARSED_NOTHING;
	size_t pending = mifare_parser_pending(parser);
	size_t size = 0;

	if (pending)
		parsed = judge(parser, &size);
	if (parsed == MIFARE_PARSED_NOTHING) {
		if (!flush || !pending) {
			compact(parser);
			return parsed;
		}
		parsed = pending > 1 ? MIFARE_PARSED_CUT_OFF : MIFARE_PARSED_NOISE;
	}

	if (parsed == MIFARE_PARSED_ECHO)
		parser->echo.len = 0;
	else if (parsed != MIFARE_PARSED_REPLY)
		size = 1;

	found->data = parser->buf + parser->start;
	found->len = size;
	if (parsed == MIFARE_PARSED_REPLY) {
		found->data += MIFARE_FRAME_HEAD;
		found->len -= MIFARE_FRAME_OVERHEAD;
	}
	parser->start += size;
	return parsed;
}
