/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MIFARE_LIB_UTIL_H
#define MIFARE_LIB_UTIL_H

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#endif

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define NORETURN __attribute__((noreturn))
#define UNUSED __attribute__((unused))

#endif
