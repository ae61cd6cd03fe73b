/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MIFARE_LIB_SERIAL_H
#define MIFARE_LIB_SERIAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Each of these returns a negative errno on failure. */

/* Opens a tty, non-blocking, without waiting for carrier or making it the controlling one. */
int serial_open(const char *path);

/* Whether serial_configure() knows this speed. */
bool serial_baud_valid(unsigned int baud);

/*
 * Raw 8N1 at @baud, with modem lines ignored, no flow control, and line errors reported.
 * Discards whatever was queued. -EINVAL if the port does not take the speed.
 */
int serial_configure(int fd, unsigned int baud);

/* Sets @baud for an instant, and changes nothing else. -EINVAL if the port does not take it. */
int serial_try_baud(int fd, unsigned int baud);

/* The tty's speed. On a pty's master, that is the speed which the slave's user chose. */
int serial_baud(int fd);

/* Writes everything, or gives -ETIMEDOUT if the port takes nothing for @timeout_ms. */
int serial_write(int fd, const void *bytes, size_t length, int timeout_ms);

/* Reads what is there, waiting up to @timeout_ms. Returns the count; -EIO after a hangup. */
int serial_read(int fd, uint8_t *bytes, size_t size, int timeout_ms);

#endif
