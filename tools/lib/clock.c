// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <time.h>

#include "lib/clock.h"

int64_t clock_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

void sleep_ms(unsigned int ms)
{
	struct timespec left = { .tv_sec = (time_t)(ms / 1000) };

	left.tv_nsec = (long)(ms % 1000) * 1000000;
	while (nanosleep(&left, &left) && errno == EINTR)
		;
}
