/* SPDX-License-Identifier: GPL-2.0-only */
/* Taking a serial port over, and giving it back as it was. All of these exit on failure. */
#ifndef MIFARECTL_PORT_H
#define MIFARECTL_PORT_H

#include <sys/types.h>

#include "mifarectl/verb.h"

#define DEFAULT_BAUD 9600

/* Rows for a verb's option list, which port_parse_rs485() reads. */
#define PORT_OPTIONS \
	{ .name = "rs485", .help = "let the UART switch an RS-485 transceiver with RTS" }, \
	{ .name = "rts-on-send", .value = "high|low", \
	  .help = "with --rs485: RTS while sending (default high)" }, \
	{ .name = "rts-delay-before", .value = "MS", \
	  .help = "with --rs485: wait between RTS and the first bit" }, \
	{ .name = "rts-delay-after", .value = "MS", \
	  .help = "with --rs485: hold RTS after the last bit" }

struct rs485_options {
	bool enabled;
	bool low_on_send;
	unsigned int before_ms, after_ms;
};

struct rs485_options port_parse_rs485(const struct call *call);

/* --baud, or @fallback. */
unsigned int port_parse_baud(const struct call *call, unsigned int fallback);

/* The device number. Here and below, "ttyS1" stands for /dev/ttyS1. */
dev_t port_device(const char *tty);

/* Opens the port, non-blocking, whoever else has it. */
int port_open(const char *tty);

/* Exits unless the attached port, named as the driver does, could be set to @baud. */
void port_need_baud(const char *name, unsigned int baud);

/*
 * Opens and locks a port that nobody else uses. At exit its line discipline, termios, RS-485 mode
 * and latency go back to what they were. A process claims one port.
 */
int port_claim(const char *tty);

/* These three work on the claimed port. */
void port_set_baud(unsigned int baud);
void port_apply_rs485(const struct rs485_options *options);
void port_lower_latency(unsigned int baud);

/* Exits, naming the culprit, if a console or another process uses the port that @fd has open. */
void port_check_users(int fd, const char *tty);

#endif
