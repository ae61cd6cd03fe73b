/* SPDX-License-Identifier: GPL-2.0-only */
/* The serial line: the port that the host is on, and the timed bytes on the wire. */
#ifndef SIM_LINE_H
#define SIM_LINE_H

#include "reader.h"

enum pace { PACE_FULL, PACE_EXECUTION, PACE_NONE };
enum delivery { DELIVER_ENDS, DELIVER_BYTES, DELIVER_WHOLE };

struct line_options {
	unsigned int baud;
	enum pace pace;
	enum delivery delivery;
	bool echo, four_wires, trace;
};

extern struct line_options line;

/* These three print their own errors. */
bool port_open_pty(void);
bool port_open_tty(const char *path);
bool port_link(const char *link);
/* Undoes what opening did outside the process. Safe in a signal handler. */
void port_clean_up(void);
const char *port_name(void);
/* The speed that the host had set when it last wrote, or that it has now. */
unsigned int port_baud(void);
unsigned int port_baud_now(void);
void port_follow(unsigned int baud);
void port_write(const uint8_t *bytes, size_t len);
/* False if the port cannot send one. */
bool port_break(void);

static inline int64_t ten_bits(unsigned int baud)
{
	return 10 * SEC / baud;
}

/* 0 if the simulator does not pace the wire. */
int64_t byte_time(unsigned int baud);

/* Each of these returns when its last byte ends. @from is NULL for the line's own noise. */
int64_t wire_from_host(const uint8_t *bytes, size_t len);
int64_t wire_send(const struct reader *from, const uint8_t *bytes, size_t len, int64_t start);
int64_t wire_break(int64_t start);
/* Gives the host back a request that ended at @end. */
void wire_echo(const uint8_t *bytes, size_t len, int64_t end);
void wire_babble(int64_t start, int64_t duration);
bool wire_idle(void);

/*
 * What a UART at @to_baud makes of bytes sent back to back at @from_baud. Returns how many bytes,
 * at most @size.
 */
size_t uart_resample(const uint8_t *in, size_t len, unsigned int from_baud, unsigned int to_baud,
		     bool inverted, uint8_t *out, size_t size);

#endif
