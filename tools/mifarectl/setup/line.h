/* SPDX-License-Identifier: GPL-2.0-only */
/* Bytes on a port whose readers have no nodes. Each function exits if the port fails. */
#ifndef MIFARECTL_SETUP_LINE_H
#define MIFARECTL_SETUP_LINE_H

#include <linux/mifare_netlink.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#define BROADCAST	0xff
/* A reader's time for a command that leaves the card alone, plus a USB adapter's delay. */
#define ANSWER_MS	70

struct line {
	int fd;
	const char *tty;
	dev_t device;
	unsigned int baud;
	bool attached;		/* the driver has the tty, so the bytes go through it */
	unsigned int woken_baud;	/* if not 0, the driver found a reader at this speed */
	bool echoes;		/* a request has been heard back */
};

/* What came in, less the request's echo. */
struct heard {
	size_t length;
	uint8_t bytes[MIFARE_PROBE_MAX];
};

/* The data of one reply frame. */
struct answer {
	size_t length;
	const uint8_t *data;
};

void line_init(struct line *line, int fd, const char *tty);

/* Returns whether the port can do this speed. */
bool line_set_baud(struct line *line, unsigned int baud);

/* How long so many bytes take, rounded up. */
unsigned int line_ms(const struct line *line, size_t bytes);

/* Sends @length bytes, which may be none, and listens until @wait_ms after the last. */
void line_talk(struct line *line, const void *bytes, size_t length, unsigned int wait_ms,
	       struct heard *heard);

/* The same, with the bytes sent as a frame to @station. */
void line_request(struct line *line, uint8_t station, const void *data, size_t length,
		  unsigned int wait_ms, struct heard *heard);

/* Ends a stream of UIDs or a half-typed command. A reader in ASCII mode then says '?'. */
void line_prompt(struct line *line, struct heard *heard);

/* Frees binary readers that wait for the rest of what they took for a frame. */
void line_fill(struct line *line);

/* Finds the next good reply frame from *@offset on, and moves *@offset past it. */
bool heard_frame(const struct heard *heard, size_t *offset, struct answer *answer);

bool heard_contains(const struct heard *heard, const char *text);

/* Whether there was more than the stray 00 or FF of a line that turns round. */
bool heard_anything(const struct heard *heard);

#endif
