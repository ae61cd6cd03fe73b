// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lib/number.h"

int number_parse(const char *text, long long min, long long max, long long *value)
{
	const char *digits = text + (*text == '-' || *text == '+');
	const char *allowed = "0123456789";
	long long parsed;
	int base = 10;

	if (!strncasecmp(digits, "0x", 2)) {
		allowed = "0123456789abcdefABCDEF";
		digits += 2;
		base = 16;
	}
	if (!*digits || digits[strspn(digits, allowed)])
		return -EINVAL;

	errno = 0;
	parsed = strtoll(text, NULL, base);
	if (errno || parsed < min || parsed > max)
		return -ERANGE;
	*value = parsed;
	return 0;
}
