/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MIFARE_LIB_NUMBER_H
#define MIFARE_LIB_NUMBER_H

/*
 * Parses a decimal or 0x number with an optional sign. A leading zero does not mean octal.
 * Returns 0, -EINVAL, or -ERANGE if it is outside @min to @max.
 */
int number_parse(const char *text, long long min, long long max, long long *value);

#endif
