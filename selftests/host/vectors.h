/* SPDX-License-Identifier: GPL-2.0-only */
/* Every complete frame that the readers' manuals print. Address 00 marks a reply. */
#ifndef SELFTESTS_HOST_VECTORS_H
#define SELFTESTS_HOST_VECTORS_H

#include <stddef.h>
#include <stdint.h>

struct vector {
	const char *family;
	const char *hex;
};

extern const struct vector manual_frames[];
extern const size_t manual_frame_count;

struct octets {
	uint8_t data[600];
	size_t len;
};

struct octets octets(const char *hex);

#endif
