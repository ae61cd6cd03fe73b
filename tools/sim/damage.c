// SPDX-License-Identifier: GPL-2.0-only
/* What each fault does to the request, the reader, the card or the answer. */
#include <string.h>

#include "fault.h"
#include "line.h"

bool fault_hit_request(const struct fault *fault, const uint8_t *frame, int64_t when)
{
	size_t size = frame[2] + 5U;
	size_t cut = (size_t)fault->number < size ? (size_t)fault->number : size;

	if (fault->kind == FAULT_ECHO)
		wire_echo(frame, size, when);
	if (fault->kind > FAULT_WEDGE)
		return true;
	for (size_t i = 0; i < reader_count; i++) {
		struct frame_parser *parser = &readers[i]->parser;

		/* A reader that was out of step already stays as it is. */
		if (parser->have != size - 1)
			continue;
		if (fault->kind == FAULT_WEDGE)
			parser->bytes[2] = 255;
		else
			parser->have = fault->kind == FAULT_CUT ? size - cut : 0;
	}
	return false;
}

static void pull_card(struct exchange *x)
{
	struct reader *reader = x->reader;
	struct card *card = reader->selected;

	x->pulled = true;
	if (!card && reader->card_count)
		card = reader->cards[0];
	if (card)
		card_move(card, NULL);
	if (x->fault->swap)
		card_move(x->fault->swap, reader);
	if (card && !x->fault->time)
		card_move(card, reader);
	else if (card && x->fault->time > 0)
		card_return_later(card, reader, x->start + x->spent + x->fault->time);
}

bool write_completes(struct exchange *x, struct card *card, unsigned int block, const uint8_t *old,
		     char unread)
{
	bool tears = x->fault && x->fault->kind == FAULT_PULL && !x->pulled &&
		     block < card->type->blocks;
	int step = tears ? x->fault->number : PULL_AFTER;
	size_t size = card->type->block_size;

	card->writes += step != PULL_OLD;
	if (step == PULL_AFTER)
		return true;
	if (step == PULL_OLD)
		memcpy(card_block(card, block), old, size);
	if (step == PULL_CORRUPT)
		memset(card_block(card, block) + size / 2, 0xff, size - size / 2);
	pull_card(x);
	if (step == PULL_NEW)
		reply_error(x, unread);
	else
		reply_error(x, step == PULL_OLD ? 'F' : 'N');
	return false;
}

static void reply_scripted(struct exchange *x)
{
	const uint8_t *next = x->fault->bytes;

	SPEND(x, register_read);
	x->plain_frame = true;
	for (size_t i = 0; i < x->fault->frames; i++) {
		if (x->fault->kind == FAULT_RAW)
			reply_unframed(x, next, x->fault->sizes[i]);
		else
			reply_data(x, next, x->fault->sizes[i]);
		next += x->fault->sizes[i];
	}
}

bool fault_before_command(struct exchange *x)
{
	const struct fault *fault = x->fault;
	bool writes = *x->name && strchr("w+-=", *x->name);

	switch (fault->kind) {
	case FAULT_PULL:
		if (fault->number == PULL_BEFORE || (!writes && fault->number <= PULL_CORRUPT))
			pull_card(x);
		return true;
	case FAULT_REBOOT:
		return fault->number;
	case FAULT_SILENT:
		reader_power_off(x->reader);
		timer_set(&x->reader->power_timer, x->start + fault->time);
		return false;
	case FAULT_REPLY:
	case FAULT_RAW:
		reply_scripted(x);
		return false;
	default:
		return true;
	}
}

static size_t position(int wanted, size_t count)
{
	if (wanted == ANYWHERE)
		return (size_t)random_between(0, (int)count - 1);
	return (size_t)wanted < count ? (size_t)wanted : count - 1;
}

static void add_noise(uint8_t *bytes, size_t size, size_t count)
{
	if (count > size)
		count = size;
	bytes += position(ANYWHERE, size - count + 1);
	for (size_t i = 0; i < count; i++)
		bytes[i] ^= (uint8_t)random_between(1, 255);
}

/* These faults strike the first frame of an answer. */
static void damage_bytes(struct exchange *x)
{
	size_t *size = &x->frame[0].size;
	int number = x->fault->number;
	uint8_t *bytes = x->bytes;
	size_t at;

	switch (x->fault->kind) {
	case FAULT_BAD_BCC:
		bytes[*size > 1 ? *size - 2 : 0] ^= 0x55;
		break;
	case FAULT_BAD_ETX:
		bytes[*size - 1] ^= 0x55;
		break;
	case FAULT_TRUNCATE:
		*size -= position(number, *size);
		break;
	case FAULT_FLIP:
	case FAULT_PARITY:
		at = position(number, *size * 8);
		bytes[at / 8] ^= 1 << at % 8;
		break;
	case FAULT_FRAMING:
		at = position(ANYWHERE, (*size)--);
		memmove(bytes + at, bytes + at + 1, *size - at);
		break;
	case FAULT_NOISE:
		add_noise(bytes, *size, number);
		break;
	default:
		break;
	}
}

static struct reader *unasked_talker(int number)
{
	for (size_t i = 0; i < reader_count; i++) {
		struct reader *reader = readers[i];

		if (reader->family->unasked && reader->powered &&
		    (number == ANYWHERE ? reader->card_count > 0 : (int)reader->number == number))
			return reader;
	}
	return NULL;
}

/* Sends whatever goes ahead of the answer, which is due at @when, and returns its new time. */
static int64_t send_ahead(struct exchange *x, int64_t when)
{
	const struct fault *fault = x->fault;
	struct answer_frame *first = &x->frame[0];
	struct exchange banner;
	struct reader *talker;
	int64_t earlier;
	size_t part;

	switch (fault->kind) {
	case FAULT_STALL:
		x->reader->queue_until = when + fault->time;
		return when + fault->time;
	case FAULT_LATE:
		return when + fault->time;
	case FAULT_HOLE:
		part = fault->number == ANYWHERE ? first->size / 2 :
						   position(fault->number, first->size);
		when = wire_send(x->reader, x->bytes, part, when);
		first->offset += part;
		first->size -= part;
		earlier = when + fault->time - byte_time(x->reader->set.baud);
		return earlier > when ? earlier : when;
	case FAULT_BREAK:
		return wire_break(when);
	case FAULT_STRAY_BEFORE:
		return wire_send(NULL, fault->bytes, fault->sizes[0], when);
	case FAULT_BANNER:
		exchange_begin(&banner, x->reader, when);
		reply_banner(&banner);
		return exchange_send(&banner, when);
	case FAULT_UNASKED:
		talker = unasked_talker(fault->number);
		earlier = talker ? unasked_report(talker, x->start) : when;
		return earlier > when ? earlier : when;
	default:
		return when;
	}
}

int64_t fault_send_answer(struct exchange *x)
{
	const struct fault *fault = x->fault;
	int64_t when = x->start;

	if (fault->kind == FAULT_PULL && !x->pulled)
		pull_card(x);
	if (fault->kind == FAULT_REBOOT)
		x->restart = true;
	if (!x->frames)
		return when;
	when += x->frame[0].delay;
	x->frame[0].delay = 0;
	if (fault->kind == FAULT_BABBLE)
		wire_babble(when, fault->time);
	if (fault->kind == FAULT_LOSE_REPLY || fault->kind == FAULT_BABBLE ||
	    fault->kind == FAULT_REBOOT)
		return when;
	damage_bytes(x);
	when = exchange_send(x, send_ahead(x, when));
	if (fault->kind == FAULT_DUPLICATE)
		exchange_send(x, when + fault->time);
	if (fault->kind == FAULT_STRAY_AFTER)
		wire_send(NULL, fault->bytes, fault->sizes[0], when);
	return when;
}
