// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "control.h"
#include "line.h"
#include "record.h"

#define HISTORY 1024
#define SHOWN_MAX 256
#define PREFIX_MAX 4
#define TALLIES_MAX 8192
#define GAPS_MAX 1000000

struct event {
	int64_t when;
	char kind;		/* '>' request, '<' reply, '!' fault */
	uint8_t station;
	size_t len;
	uint8_t data[DATA_MAX];
};

struct tally {
	uint32_t prefix;	/* the first byte is the highest */
	unsigned int len;
	unsigned long count;
};

static struct event history[HISTORY];
static size_t events;

static struct {
	struct tally *rows;
	size_t count;
} tallies[256];

static struct {
	int64_t exchanges, wire, execution, guard, first, last;
	int64_t delivered;		/* 0 once the next request has come */
	unsigned int answered_last;	/* a reader's number */
} total;

static int64_t *gaps;
static size_t gap_count;

static void print_event(FILE *out, const struct event *event)
{
	fprintf(out, "%" PRId64 ".%03d%c", event->when / MSEC, (int)(event->when % MSEC / USEC),
		event->kind);
	if (event->kind == '!') {
		fwrite(event->data, 1, event->len, out);
		return;
	}
	fprintf(out, "%02X:", event->station);
	print_hex(out, event->data, event->len);
}

static void remember(char kind, uint8_t station, const void *data, size_t len, int64_t when)
{
	struct event *event = &history[events++ % HISTORY];

	event->when = when;
	event->kind = kind;
	event->station = station;
	event->len = len < DATA_MAX ? len : DATA_MAX;
	memcpy(event->data, data, event->len);
	if (line.trace) {
		print_event(stderr, event);
		fputc('\n', stderr);
	}
}

static uint32_t pack_prefix(const uint8_t *data, size_t len)
{
	uint32_t prefix = 0;

	for (size_t i = 0; i < PREFIX_MAX; i++)
		prefix = prefix << 8 | (i < len ? data[i] : 0);
	return prefix;
}

static void count_request(uint8_t station, const uint8_t *data, size_t len)
{
	struct tally new = { pack_prefix(data, len), len < PREFIX_MAX ? len : PREFIX_MAX, 1 };
	struct tally *rows = tallies[station].rows;
	size_t count = tallies[station].count;

	/* A flood of different requests is counted by its first byte alone. */
	if (count >= TALLIES_MAX && len)
		new = (struct tally){ pack_prefix(data, 1), 1, 1 };
	for (size_t i = 0; i < count; i++) {
		if (rows[i].prefix == new.prefix && rows[i].len == new.len) {
			rows[i].count++;
			return;
		}
	}
	rows = resize(rows, count + 1, sizeof(*rows));
	rows[tallies[station].count++] = new;
	tallies[station].rows = rows;
}

void record_request(uint8_t station, const uint8_t *data, size_t len, int64_t began, int64_t end)
{
	if (!total.exchanges++)
		total.first = began;
	total.last = end;
	total.wire += byte_time(port_baud()) * (int64_t)(len + 5);
	count_request(station, data, len);
	remember('>', station, data, len, began);
}

void record_turn(const struct reader *reader, int64_t began)
{
	int64_t gap = began - total.delivered - reader->set.guard;

	if (total.answered_last == reader->number)
		total.guard += reader->set.guard;
	if (total.delivered && gap_count < GAPS_MAX) {
		if (gap_count % 1024 == 0)
			gaps = resize(gaps, gap_count + 1024, sizeof(*gaps));
		gaps[gap_count++] = gap > 0 ? gap : 0;
	}
	total.delivered = 0;
}

void record_answer(const struct exchange *x)
{
	int64_t step = byte_time(x->reader->set.baud);
	int64_t when = x->start;

	for (size_t i = 0; i < x->frames; i++) {
		const struct answer_frame *frame = &x->frame[i];

		when += frame->delay;
		remember('<', x->reader->set.station,
			 x->bytes + frame->offset + (frame->framed ? 3 : 0),
			 frame->size - (frame->framed ? 5 : 0), when);
		when += step * (int64_t)frame->size;
		total.execution += frame->delay;
		total.wire += step * (int64_t)frame->size;
		total.answered_last = x->reader->number;
	}
}

void record_fault(const char *name, int64_t when)
{
	remember('!', 0, name, strlen(name), when);
}

void record_delivery(int64_t when)
{
	total.delivered = when;
	total.last = when;
}

static bool do_count(struct call *call)
{
	uint8_t bytes[PREFIX_MAX];
	long long station = -1;
	unsigned long count = 0;
	uint32_t prefix, mask;
	size_t len = 0;

	for (int i = 0; i < call->argc; i++) {
		const char *number = arg_option(call->argv[i], "station");
		const char *hex = arg_option(call->argv[i], "prefix");

		if (!number && !hex)
			return refuse(call, "'%s' is not station=N or prefix=HEX", call->argv[i]);
		if (number ? !arg_number(call, number, 0, 255, &station) :
			     !arg_hex(call, hex, bytes, 1, PREFIX_MAX, &len))
			return false;
	}
	prefix = pack_prefix(bytes, len);
	mask = len ? UINT32_MAX << 8 * (PREFIX_MAX - len) : 0;
	for (int i = 0; i < 256; i++) {
		for (size_t j = 0; j < tallies[i].count && (station < 0 || station == i); j++) {
			const struct tally *row = &tallies[i].rows[j];

			if (row->len >= len && (row->prefix & mask) == prefix)
				count += row->count;
		}
	}
	fprintf(call->out, "%lu", count);
	return true;
}

/* With @kind 0, all kinds in full. */
static bool show_last(struct call *call, char kind, long long wanted)
{
	size_t oldest = events > HISTORY ? events - HISTORY : 0;
	const char *space = "";
	size_t from = events;

	if (call->argc && !arg_number(call, call->argv[0], 1, SHOWN_MAX, &wanted))
		return false;
	while (wanted && from > oldest) {
		from--;
		wanted -= !kind || history[from % HISTORY].kind == kind;
	}
	for (; from < events; from++) {
		const struct event *event = &history[from % HISTORY];

		if (kind && event->kind != kind)
			continue;
		fputs(space, call->out);
		space = " ";
		if (!kind) {
			print_event(call->out, event);
			continue;
		}
		if (kind == '>')
			fprintf(call->out, "%02X:", event->station);
		print_hex(call->out, event->data, event->len);
	}
	return true;
}

static bool do_requests(struct call *call)
{
	return show_last(call, '>', 1);
}

static bool do_replies(struct call *call)
{
	return show_last(call, '<', 1);
}

static bool do_history(struct call *call)
{
	return show_last(call, 0, 32);
}

static bool do_floor(struct call *call)
{
	char fields[256];

	snprintf(fields, sizeof(fields), "exchanges=%" PRId64 " floor=%" PRId64 " wire=%" PRId64
		 " execution=%" PRId64 " guard=%" PRId64 " span=%" PRId64, total.exchanges,
		 total.wire + total.execution + total.guard, total.wire, total.execution,
		 total.guard, total.exchanges ? total.last - total.first : 0);
	return print_fields(call, fields, call->argc ? call->argv[0] : NULL);
}

static int by_length(const void *a, const void *b)
{
	int64_t difference = *(const int64_t *)a - *(const int64_t *)b;

	return (difference > 0) - (difference < 0);
}

static int64_t percentile(size_t percent)
{
	return gap_count ? gaps[(gap_count * percent + 99) / 100 - 1] : 0;
}

static bool do_gaps(struct call *call)
{
	char fields[128];

	if (gap_count)
		qsort(gaps, gap_count, sizeof(*gaps), by_length);
	snprintf(fields, sizeof(fields), "count=%zu p50=%" PRId64 " p99=%" PRId64 " max=%" PRId64,
		 gap_count, percentile(50), percentile(99), percentile(100));
	return print_fields(call, fields, call->argc ? call->argv[0] : NULL);
}

static bool do_clear(struct call *call UNUSED)
{
	for (size_t i = 0; i < ARRAY_SIZE(tallies); i++)
		tallies[i].count = 0;
	memset(&total, 0, sizeof(total));
	events = 0;
	gap_count = 0;
	return true;
}

const struct control record_controls[] = {
	{ "count", "[station=N] [prefix=HEX]", 0, 2, do_count },
	{ "requests", "[N]", 0, 1, do_requests },
	{ "replies", "[N]", 0, 1, do_replies },
	{ "history", "[N]", 0, 1, do_history },
	{ "floor", "[FIELD]", 0, 1, do_floor },
	{ "gaps", "[FIELD]", 0, 1, do_gaps },
	{ "clear", "", 0, 0, do_clear },
	{ 0 }
};
