// SPDX-License-Identifier: GPL-2.0-only
/* Finding cards: select, list, continuous read and unasked reports. */
#include <string.h>

#include "record.h"

#define PADDED_UID 7
#define STREAM_PAUSE_MIN (10 * MSEC)
#define QUIET_BEFORE_UNASKED SEC
#define UNASKED_PERIOD (100 * MSEC)

uint8_t card_type_code(const struct card *card, uint8_t desfire)
{
	const uint8_t codes[KINDS] = {
		[KIND_OTHER] = 0xff, [KIND_MINI] = 0xff, [KIND_1K] = 2, [KIND_4K] = 3,
		[KIND_ULTRALIGHT] = 5, [KIND_DESFIRE] = desfire,
	};

	return codes[card->type->kind];
}

static void begin_search(struct exchange *x, bool keep_field)
{
	x->reader->field_on = true;
	if (keep_field)
		return;
	reader_reset_field(x->reader);
	spend(x, x->reader->set.field_reset);
}

static struct card *end_search(struct exchange *x, struct card *card)
{
	if (card) {
		reader_select(x->reader, card);
		SPEND(x, select);
	} else {
		SPEND(x, select_none);
	}
	return card;
}

struct card *select_first(struct exchange *x)
{
	struct reader *reader = x->reader;

	begin_search(x, false);
	for (size_t i = 0; i < reader->card_count; i++)
		if (reader_sees(reader, reader->cards[i]))
			return end_search(x, reader->cards[i]);
	return end_search(x, NULL);
}

static void reply_found(struct exchange *x, const struct card *card)
{
	if (card)
		reply_uid(x, card);
	else
		reply_error(x, 'N');
}

void run_select(struct exchange *x)
{
	reply_found(x, select_first(x));
}

/* Each card is halted to let the next one through. */
static uint8_t list_cards(struct exchange *x, bool keep_field)
{
	struct reader *reader = x->reader;
	uint8_t count = 0;

	begin_search(x, keep_field);
	for (size_t i = 0; i < reader->card_count && count < reader->family->list_max; i++) {
		struct card *card = reader->cards[i];

		if (!reader_sees(reader, card))
			continue;
		card_deselect(card);
		card->state = CARD_HALTED;
		SPEND(x, list_each);
		reply_uid(x, card);
		count++;
	}
	SPEND(x, select_none);
	return count;
}

static bool answers_to(const struct reader *reader, const struct card *card, const uint8_t *uid,
		       size_t len)
{
	uint8_t own[UID_MAX] = { 0 };
	size_t own_len = card->uid_len;

	memcpy(own, card->uid, own_len);
	if (reader->family->pads_uid && card->type->air == AIR_14443A && own_len < PADDED_UID)
		own_len = PADDED_UID;
	return card->type->air & reader->set.air && len == own_len && !memcmp(own, uid, len);
}

void run_multi(struct exchange *x)
{
	struct reader *reader = x->reader;
	struct card *found = NULL;
	size_t len = x->len;

	if (!reader->family->bare_multi_select || (len != 4 && len != 7 && len != 10)) {
		if (x->args[--len] != CR) {
			reply_unknown(x);
			return;
		}
	}
	if (!len) {
		reply_byte(x, list_cards(x, reader->set.keep_field));
		return;
	}
	begin_search(x, reader->set.keep_field);
	for (size_t i = 0; i < reader->card_count && !found; i++)
		if (answers_to(reader, reader->cards[i], x->args, len))
			found = reader->cards[i];
	reply_found(x, end_search(x, found));
}

size_t until_cr(const struct reader *reader UNUSED, const uint8_t *args UNUSED, size_t have)
{
	return have + 1;
}

static void stream_tick(void *owner, int64_t when)
{
	struct reader *reader = owner;
	struct exchange x;
	int64_t next;

	exchange_begin(&x, reader, when > reader->busy_until ? when : reader->busy_until);
	if (reader->set.multi_tag)
		list_cards(&x, false);
	else if (select_first(&x))
		reply_uid(&x, reader->selected);
	/* A search that finds nothing gives way to the next character at once. */
	next = x.start + x.spent;
	if (x.frames) {
		exchange_finish(&x);
		next = reader->busy_until + reader->set.single_shot;
	}
	timer_set(&reader->stream_timer, next > when + STREAM_PAUSE_MIN ? next :
									  when + STREAM_PAUSE_MIN);
}

void stream_start(struct reader *reader, int64_t when)
{
	reader->streaming = true;
	reader->stream_timer.fire = stream_tick;
	reader->stream_timer.owner = reader;
	timer_set(&reader->stream_timer, when);
}

void stream_stop(struct reader *reader, int64_t when)
{
	struct exchange x;

	reader->streaming = false;
	timer_cancel(&reader->stream_timer);
	if (!reader->family->stream_stopped)
		return;
	exchange_begin(&x, reader, when > reader->busy_until ? when : reader->busy_until);
	reply_text(&x, reader->family->stream_stopped);
	exchange_finish(&x);
}

static void run_continuous(struct exchange *x)
{
	struct reader *reader = x->reader;

	if (reader->set.binary && (!reader->family->streams_in_binary || !reader->card_count))
		run_select(x);
	else
		stream_start(reader, x->start);
}

const struct command search_commands[] = {
	{ "m", 1, run_multi, until_cr },
	{ "c", 0, run_continuous, NULL },
	{ 0 }
};

int64_t unasked_report(struct reader *reader, int64_t when)
{
	struct exchange x;

	exchange_begin(&x, reader, when);
	reader->family->unasked(&x);
	if (!x.frames)
		return when;
	x.frame[0].delay = 0;
	record_fault("unasked", when);
	record_answer(&x);
	return exchange_send(&x, when);
}

static void unasked_tick(void *owner, int64_t when)
{
	struct reader *reader = owner;
	int64_t quiet_at = reader->parser.last + QUIET_BEFORE_UNASKED;

	if (when >= quiet_at)
		quiet_at = unasked_report(reader, when) + UNASKED_PERIOD;
	timer_set(&reader->unasked_timer, quiet_at);
}

void unasked_schedule(struct reader *reader, int64_t when)
{
	timer_cancel(&reader->unasked_timer);
	if (!reader->powered || !reader->family->talks_unasked ||
	    !reader->family->talks_unasked(reader))
		return;
	reader->unasked_timer.fire = unasked_tick;
	reader->unasked_timer.owner = reader;
	timer_set(&reader->unasked_timer, when + QUIET_BEFORE_UNASKED);
}
