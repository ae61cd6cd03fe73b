// SPDX-License-Identifier: GPL-2.0-only
/* Runs the cases that MIFARE_BENCH names, or all, in a guest with virtual time. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>

#include "bench.h"

static const struct {
	const char *name;
	void (*run)(void);
	bool on_request;
} cases[] = {
	{ .name = "jobs", .run = bench_jobs },
	{ .name = "load", .run = bench_load },
	{ .name = "taps", .run = bench_taps },
	{ .name = "polling", .run = bench_polling },
	{ .name = "buses", .run = bench_buses },
	{ .name = "memory", .run = bench_memory },
	/* Its bytes cross the host, whose load then shows in the figures. */
	{ .name = "uart", .run = bench_uart, .on_request = true },
};

int main(void)
{
	const char *chosen = getenv("MIFARE_BENCH") ?: "";
	struct utsname system;
	bool any = false;

	uname(&system);
	printf("{\"case\": \"system\", \"kernel\": \"%s\", \"machine\": \"%s\"}\n", system.release,
	       system.machine);
	fflush(stdout);

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		if (*chosen ? !strstr(chosen, cases[i].name) : cases[i].on_request)
			continue;
		cases[i].run();
		any = true;
	}
	if (!any)
		die("no case is called '%s'", chosen);
	return 0;
}
