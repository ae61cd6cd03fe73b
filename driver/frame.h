/* SPDX-License-Identifier: GPL-2.0-only */
/* Bytes to frames and back: 02 station length data... BCC 03, nothing escaped. */
#ifndef MIFARE_FRAME_H
#define MIFARE_FRAME_H

#include <linux/mifare.h>
#include <linux/types.h>

#define MIFARE_STX		0x02
#define MIFARE_ETX		0x03
#define MIFARE_HOST		0x00
#define MIFARE_BROADCAST	0xff
#define MIFARE_FRAME_HEAD	3
#define MIFARE_FRAME_OVERHEAD	5
#define MIFARE_FRAME_MAX	(MIFARE_DATA_MAX + MIFARE_FRAME_OVERHEAD)
#define MIFARE_SETUP_SIZE	64
#define MIFARE_SETUP_STATION	1

enum mifare_parsed {
	MIFARE_PARSED_NOTHING,
	MIFARE_PARSED_REPLY,
	MIFARE_PARSED_ECHO,
	MIFARE_PARSED_NOISE,
	MIFARE_PARSED_BAD_BCC,
	MIFARE_PARSED_BAD_ETX,
	MIFARE_PARSED_CUT_OFF,
};

struct mifare_span {
	const u8 *data;
	size_t len;
};

/**
 * struct mifare_parser - frame assembly; all zeros is the empty state
 * @echo: our request, while it may still be heard back
 * @swapped_setup: also take an iddc's setup as its manual prints it, 02 40 01
 * @start: the first byte of @buf not yet accounted for
 * @end: the end of the bytes in @buf
 * @buf: a frame in the making; kept, since a false STX may hide a true one
 */
struct mifare_parser {
	struct mifare_span echo;
	bool swapped_setup;
	u16 start;
	u16 end;
	u8 buf[MIFARE_FRAME_MAX];
};

size_t mifare_frame_build(u8 *frame, u8 station, const u8 *data, size_t len);

void mifare_parser_push(struct mifare_parser *parser, u8 byte);
enum mifare_parsed mifare_parser_next(struct mifare_parser *parser, bool flush,
				      struct mifare_span *found);

static inline size_t mifare_parser_pending(const struct mifare_parser *parser)
{
	return parser->end - parser->start;
}

#endif
