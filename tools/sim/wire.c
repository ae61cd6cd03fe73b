// SPDX-License-Identifier: GPL-2.0-only
/*
 * The wire: a queue of bytes in the order in which they end. The loop wakes only for bytes marked
 * DUE. While nothing else is under way, the readers hear a request at once, with the times that
 * its bytes will have, so that their work is done long before the reply is due.
 */
#include <string.h>

#include "fault.h"
#include "line.h"
#include "record.h"

#define QUEUE_MAX 32768
#define HOLD_MAX (16 * MSEC)
#define BATCH 320
#define BABBLE_BYTES 16

enum {
	FROM_HOST = 1,
	TO_HOST = 2,
	SHARED = 4,	/* on the pair that the host sends on, where the readers listen */
	DUE = 8,
	BREAK = 16,
	ECHO = 32,
};

struct wire_byte {
	int64_t end;
	uint16_t sender;	/* a reader's number, or 0 */
	uint8_t value;
	uint8_t sent;		/* by the host, before any collision */
	uint8_t flags;
};

struct line_options line = { .baud = 9600 };

static struct wire_byte queue[QUEUE_MAX];
static size_t head, tail;
static int64_t host_began, host_end, babble_end;

static void advance(void *owner, int64_t when);
static void babble_on(void *owner, int64_t when);
static struct timer due_timer = { .fire = advance };
static struct timer babble_timer = { .fire = babble_on };

int64_t byte_time(unsigned int baud)
{
	return line.pace == PACE_FULL ? ten_bits(baud) : 0;
}

static void schedule(void)
{
	for (size_t i = head; i < tail; i++) {
		if (queue[i].flags & DUE) {
			timer_set(&due_timer, queue[i].end);
			return;
		}
	}
	timer_cancel(&due_timer);
}

static uint8_t garble(uint8_t value)
{
	return value ^ (uint8_t)random_between(1, 255);
}

static bool collide(struct wire_byte *old, const struct wire_byte *new, int64_t width)
{
	uint8_t common = old->flags & new->flags;

	if (old->end - new->end >= width || new->end - old->end >= width)
		return false;
	if ((old->flags | new->flags) & ECHO || common & FROM_HOST ||
	    !(common & (SHARED | TO_HOST)))
		return false;
	if ((old->flags ^ new->flags) & FROM_HOST && !(common & SHARED))
		return false;
	old->value = garble(old->value);
	old->flags |= new->flags;
	if (new->flags & FROM_HOST)
		old->sent = new->sent;
	return true;
}

static void enqueue(const struct wire_byte *byte, int64_t width)
{
	size_t at;

	if (head == tail || tail == QUEUE_MAX) {
		memmove(queue, queue + head, (tail - head) * sizeof(*queue));
		tail -= head;
		head = 0;
	}
	if (tail == QUEUE_MAX)
		return;
	for (at = tail; at > head && queue[at - 1].end > byte->end; at--)
		;
	if ((at > head && collide(&queue[at - 1], byte, width)) ||
	    (at < tail && collide(&queue[at], byte, width)))
		return;
	if (at < tail)
		memmove(queue + at + 1, queue + at, (tail - at) * sizeof(*queue));
	queue[at] = *byte;
	tail++;
}

static bool in_tune(const struct reader *reader, unsigned int baud)
{
	return reader->set.baud == baud && !reader->inverted;
}

static void hear(const struct wire_byte *byte)
{
	bool from_host = byte->flags & FROM_HOST;
	unsigned int baud = port_baud();

	if (from_host && !fault_tap(byte->sent, byte->end))
		return;
	for (size_t i = 0; i < reader_count; i++) {
		struct reader *reader = readers[i];

		if (in_tune(reader, baud) &&
		    (from_host || (reader->set.binary && reader->number != byte->sender)))
			reader_hear(reader, byte->value, byte->end);
	}
}

static void deliver(const struct wire_byte *batch, size_t count)
{
	uint8_t bytes[BATCH];
	size_t len = 0;

	for (size_t i = 0; i < count; i++) {
		if (!(batch[i].flags & TO_HOST) || (batch[i].flags & BREAK && port_break()))
			continue;
		bytes[len++] = batch[i].value;
		if (!(batch[i].flags & (FROM_HOST | ECHO)))
			record_delivery(clock_now());
	}
	if (len)
		port_write(bytes, len);
}

static void advance(void *owner UNUSED, int64_t when UNUSED)
{
	int64_t now = clock_now();

	while (head < tail && queue[head].end <= now) {
		struct wire_byte batch[BATCH];
		size_t count = 0;

		while (count < BATCH && head < tail && queue[head].end <= now)
			batch[count++] = queue[head++];
		deliver(batch, count);
		for (size_t i = 0; i < count; i++)
			if (batch[i].flags & SHARED)
				hear(&batch[i]);
	}
	schedule();
}

static uint8_t due_flag(size_t index, size_t len, int64_t end, int64_t *last_due)
{
	bool due = index == len - 1 || line.delivery == DELIVER_BYTES;

	if (line.delivery == DELIVER_ENDS && (!index || end - *last_due >= HOLD_MAX))
		due = true;
	if (due)
		*last_due = end;
	return due ? DUE : 0;
}

static void put_bytes(struct wire_byte byte, const uint8_t *bytes, size_t len, int64_t step)
{
	int64_t width = byte_time(port_baud());
	int64_t last_due = byte.end;
	uint8_t flags = byte.flags;

	for (size_t i = 0; i < len; i++) {
		byte.end += step;
		byte.value = bytes[i];
		byte.flags = flags | due_flag(i, len, byte.end, &last_due);
		/* The request that it runs into has been heard already. */
		if (flags & SHARED && byte.end > host_began && byte.end - width < host_end && width)
			byte.value = garble(byte.value);
		enqueue(&byte, step < width ? step : width);
	}
	schedule();
}

int64_t wire_send(const struct reader *from, const uint8_t *bytes, size_t len, int64_t start)
{
	struct wire_byte byte = { .end = start, .flags = TO_HOST };
	/* Only a reader that talks unasked needs the speed of this moment. */
	unsigned int baud = start - host_end > 100 * MSEC ? port_baud_now() : port_baud();
	int64_t step = byte_time(from ? from->set.baud : baud);
	int64_t duration = step * (int64_t)len;
	uint8_t seen[ANSWER_BYTES_MAX];

	if (!line.four_wires && (!from || from->set.binary))
		byte.flags |= SHARED;
	if (from)
		byte.sender = (uint16_t)from->number;
	if (from && !in_tune(from, baud)) {
		len = uart_resample(bytes, len, from->set.baud, baud, from->inverted, seen,
				    sizeof(seen));
		bytes = seen;
		byte.flags = TO_HOST;
		step = len ? duration / (int64_t)len : 0;
	}
	put_bytes(byte, bytes, len, step);
	return start + duration;
}

int64_t wire_break(int64_t start)
{
	const struct wire_byte byte = { .end = start, .flags = TO_HOST | BREAK };
	int64_t length = 2 * byte_time(port_baud());
	const uint8_t zero = 0;

	put_bytes(byte, &zero, 1, length);
	return start + length;
}

void wire_echo(const uint8_t *bytes, size_t len, int64_t end)
{
	int64_t step = byte_time(port_baud());
	struct wire_byte byte = { .end = end - step * (int64_t)len, .flags = TO_HOST | ECHO };

	if (!line.echo)
		put_bytes(byte, bytes, len, step);
}

static void hear_out_of_tune(struct reader *reader, const uint8_t *bytes, size_t len, int64_t start,
			     int64_t end)
{
	uint8_t seen[ANSWER_BYTES_MAX];
	int64_t count = (int64_t)uart_resample(bytes, len, port_baud(), reader->set.baud,
					       reader->inverted, seen, sizeof(seen));

	for (int64_t i = 0; i < count; i++)
		reader_hear(reader, seen[i], start + (end - start) * (i + 1) / count);
}

static void tell_readers(const uint8_t *bytes, size_t len, int64_t start, int64_t end)
{
	unsigned int baud = port_baud();

	for (size_t i = 0; i < reader_count; i++) {
		struct reader *reader = readers[i];

		if (!in_tune(reader, baud))
			hear_out_of_tune(reader, bytes, len, start, end);
		if (reader->family->overhear && reader->powered && !reader->inverted)
			for (size_t j = 0; j < len; j++)
				reader->family->overhear(reader, bytes[j], baud, end);
	}
}

int64_t wire_from_host(const uint8_t *bytes, size_t len)
{
	int64_t step = byte_time(port_baud());
	int64_t start = host_end > clock_now() ? host_end : clock_now();
	struct wire_byte byte = { .end = start };
	int64_t last_due = start;
	bool direct = !line.echo;

	advance(NULL, 0);
	host_began = start;
	for (size_t i = 0; i < len; i++) {
		byte.end += step;
		byte.value = bytes[i];
		byte.sent = bytes[i];
		byte.flags = FROM_HOST | SHARED;
		if (head < tail && queue[head].end < byte.end + step)
			direct = false;
		if (direct) {
			host_end = byte.end;
			hear(&byte);
			continue;
		}
		byte.flags |= (line.echo ? TO_HOST : 0) | due_flag(i, len, byte.end, &last_due);
		enqueue(&byte, step);
	}
	host_end = byte.end;
	tell_readers(bytes, len, start, host_end);
	schedule();
	return host_end;
}

static void babble_on(void *owner UNUSED, int64_t when)
{
	int64_t step = ten_bits(port_baud());
	int64_t count = (babble_end - when + step - 1) / step;
	uint8_t noise[BABBLE_BYTES];

	if (count <= 0)
		return;
	if (count > BABBLE_BYTES)
		count = BABBLE_BYTES;
	for (int64_t i = 0; i < count; i++)
		noise[i] = (uint8_t)random_between(0, 255);
	wire_send(NULL, noise, (size_t)count, when);
	timer_set(&babble_timer, when + count * step);
}

void wire_babble(int64_t start, int64_t duration)
{
	babble_end = start + duration;
	if (!babble_timer.armed)
		timer_set(&babble_timer, start);
}

bool wire_idle(void)
{
	return head == tail && !babble_timer.armed && host_end <= clock_now();
}
