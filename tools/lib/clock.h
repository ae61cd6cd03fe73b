/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MIFARE_LIB_CLOCK_H
#define MIFARE_LIB_CLOCK_H

#include <stdint.h>

/* CLOCK_MONOTONIC, in milliseconds. */
int64_t clock_ms(void);

/* Sleeps for the whole time, signals or not. */
void sleep_ms(unsigned int ms);

#endif
