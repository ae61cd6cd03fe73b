/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MIFARE_LIB_HEX_H
#define MIFARE_LIB_HEX_H

#include <stddef.h>
#include <stdint.h>

/* Room for the text of so many bytes, with its terminator. */
#define HEX_SIZE(bytes) (2 * (bytes) + 1)

/* The value of a hex digit of either case, or -1. */
int hex_digit(int c);

/*
 * Parses pairs of hex digits, with any blanks or colons between the pairs.
 * Returns the number of bytes, -EINVAL, or -E2BIG if there are more than @size.
 */
int hex_parse(const char *text, uint8_t *bytes, size_t size);

/* Upper case, no separators. @text holds HEX_SIZE(length) and is returned. */
char *hex_format(const uint8_t *bytes, size_t length, char *text);

#endif
