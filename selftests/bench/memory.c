// SPDX-License-Identifier: GPL-2.0-only
/* What the module itself allocates, from the kernel's allocation tracepoints. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

#define TRACING "/sys/kernel/tracing/"
#define BLOCKS_MAX 256

struct allocations {
	long count;
	long kept;	/* bytes not freed again */
	struct {
		unsigned long long address;
		long size;
	} blocks[BLOCKS_MAX];
};

static void trace(const char *on)
{
	if (file_write(TRACING "events/kmem/kmalloc/enable", on) ||
	    file_write(TRACING "events/kmem/kmem_cache_alloc/enable", on) ||
	    file_write(TRACING "events/kmem/kfree/enable", on))
		die("cannot trace allocations");
}

static void note_event(struct allocations *total, const char *text)
{
	const char *pointer = strstr(text, " ptr="), *size = strstr(text, "bytes_alloc=");
	unsigned long long address;

	if (strstr(text, "LOST"))
		die("the trace overflowed");
	if (!pointer || (size && !strstr(text, "[mifare]")))
		return;
	address = strtoull(pointer + strlen(" ptr="), NULL, 16);

	if (size) {
		if (total->count == BLOCKS_MAX)
			die("the module allocates far more often than it should");
		total->blocks[total->count].address = address;
		total->blocks[total->count].size = strtol(size + strlen("bytes_alloc="), NULL, 10);
		total->kept += total->blocks[total->count++].size;
	}
	for (long i = 0; !size && i < total->count; i++) {
		if (total->blocks[i].address == address) {
			total->kept -= total->blocks[i].size;
			total->blocks[i].size = 0;
		}
	}
}

/* Reading the pipe empties it for the next measurement. */
static struct allocations trace_end(void)
{
	struct allocations total = {};
	char text[512];
	FILE *pipe;

	trace("0");
	pipe = fdopen(open(TRACING "trace_pipe", O_RDONLY | O_NONBLOCK), "r");
	if (!pipe)
		die("cannot read the trace: %m");
	while (fgets(text, sizeof(text), pipe))
		note_event(&total, text);
	fclose(pipe);
	return total;
}

static struct allocations trace_job(struct line *line, enum job job)
{
	trace("1");
	line_run(line, job, 1);
	return trace_end();
}

void bench_memory(void)
{
	struct allocations readers, debit, dump, polls;
	struct line line;
	pid_t watcher;

	if (file_write(TRACING "buffer_size_kb", "8192"))
		die("cannot set up the trace");
	line_start(&line, DRIVER, FAST, 1, FAMILY);
	line_put_card(&line, 1);
	debit = trace_job(&line, DEBIT);
	dump = trace_job(&line, DUMP);

	watcher = line_watch(&line, -1);
	pause_for(SECOND);
	trace("1");
	pause_for(2 * SECOND);
	polls = trace_end();
	child_stop(watcher);

	for (unsigned int station = 2; station <= 1 + CROWD; station++)
		sim_do(&line.sim, "add %u " FAMILY, station);
	trace("1");
	for (unsigned int station = 2; station <= 1 + CROWD; station++)
		bus_add(&line.bus, station, FAMILY);
	if (bus_wait(&line.bus) != 1 + CROWD)
		die("readers are missing");
	readers = trace_end();
	/* A trace that names no module would make every count zero. */
	if (readers.count < CROWD || !readers.kept)
		die("the trace does not show the module's allocations");

	figure("memory", &line, "\"reader\": %ld, \"debit\": %ld, \"dump\": %ld, \"polls\": %ld",
	       readers.kept / CROWD, debit.count, dump.count, polls.count);
	line_stop(&line);
}
