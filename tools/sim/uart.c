// SPDX-License-Identifier: GPL-2.0-only
/* A receiver that samples the line bit by bit, for speeds or polarities that do not match. */
#include "line.h"

struct signal {
	const uint8_t *bytes;
	int64_t bits;
	bool inverted;
};

static bool level(const struct signal *signal, int64_t bit)
{
	bool high = true;

	if (bit >= 0 && bit < signal->bits && bit % 10 != 9)
		high = bit % 10 && signal->bytes[bit / 10] >> (bit % 10 - 1) & 1;
	return high != signal->inverted;
}

size_t uart_resample(const uint8_t *in, size_t len, unsigned int from_baud, unsigned int to_baud,
		     bool inverted, uint8_t *out, size_t size)
{
	const struct signal signal = { in, (int64_t)len * 10, inverted };
	size_t count = 0;

	for (int64_t edge = 0; edge < signal.bits && count < size; edge++) {
		unsigned int samples = 0;
		int64_t bit = edge;

		if (!level(&signal, edge - 1) || level(&signal, edge))
			continue;
		for (int i = 0; i < 10; i++) {
			bit = edge + (int64_t)(2 * i + 1) * from_baud / (2 * (int64_t)to_baud);
			samples |= (unsigned int)level(&signal, bit) << i;
		}
		if (samples & 1)
			continue;	/* too short for a start bit */
		/* An inverted line idles low, so its last byte runs into a break and is lost. */
		if (!inverted || bit < signal.bits - 1 || samples >> 9)
			out[count++] = (uint8_t)(samples >> 1);
		edge = bit;
	}
	return count;
}
