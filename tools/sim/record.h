/* SPDX-License-Identifier: GPL-2.0-only */
/* What has passed over the line: counts, history, and the figures for a benchmark. */
#ifndef SIM_RECORD_H
#define SIM_RECORD_H

#include "reader.h"

void record_request(uint8_t station, const uint8_t *data, size_t len, int64_t began, int64_t end);
/* A reader has taken the request that began at @began. */
void record_turn(const struct reader *reader, int64_t began);
/* The answer as the reader means it, before any fault. */
void record_answer(const struct exchange *x);
void record_fault(const char *name, int64_t when);
void record_delivery(int64_t when);

#endif
