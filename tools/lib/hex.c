// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>

#include "lib/hex.h"

int hex_digit(int c)
{
	if (c >= '0' && c <= '9')
		return c - '0';
	if (c >= 'A' && c <= 'F')
		return c - 'A' + 10;
	if (c >= 'a' && c <= 'f')
		return c - 'a' + 10;
	return -1;
}

int hex_parse(const char *text, uint8_t *bytes, size_t size)
{
	size_t length = 0;

	while (*text) {
		int high, low;

		if (*text == ' ' || *text == '\t' || *text == ':') {
			text++;
			continue;
		}
		high = hex_digit(text[0]);
		low = hex_digit(text[1]);
		if (high < 0 || low < 0)
			return -EINVAL;
		if (length == size)
			return -E2BIG;
		bytes[length++] = high << 4 | low;
		text += 2;
	}
	return (int)length;
}

char *hex_format(const uint8_t *bytes, size_t length, char *text)
{
	static const char digits[] = "0123456789ABCDEF";

	for (size_t i = 0; i < length; i++) {
		text[2 * i] = digits[bytes[i] >> 4];
		text[2 * i + 1] = digits[bytes[i] & 0x0f];
	}
	text[2 * length] = '\0';
	return text;
}
