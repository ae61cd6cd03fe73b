// SPDX-License-Identifier: GPL-2.0-only
/* A reader's life: power, start-up, its field, and the binary frames that it hears. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fault.h"
#include "line.h"
#include "record.h"

const struct family *const families[] = {
	&acr120s, &mifare_easy, &acg_multi_iso, &elatec_multi_iso, &iddc, NULL
};

struct reader *readers[READERS_MAX];
size_t reader_count;

static unsigned int readers_added;

static void power_returns(void *owner, int64_t when)
{
	reader_power_on(owner, when);
}

struct reader *reader_new(const struct family *family)
{
	struct reader *reader = allocate(sizeof(*reader));

	reader->family = family;
	reader->number = readers_added + 1;
	reader->wrong_key = family->wrong_key;
	reader->vendor = allocate(family->vendor_size);
	reader->power_timer = (struct timer){ .fire = power_returns, .owner = reader };
	snprintf(reader->version, sizeof(reader->version), "%s", family->version);
	memset(reader->keys, 0xff, sizeof(reader->keys));
	family->factory(reader);
	/* The unique device ID. */
	for (int i = 0; i < 4 && i < family->first_writable; i++)
		reader->eeprom[i] = (uint8_t)((0x51d00000 + reader->number) >> (24 - 8 * i));
	return reader;
}

unsigned int family_baud(const struct family *family, uint8_t code)
{
	for (const struct speed_code *speed = family->speeds; speed->baud; speed++)
		if (speed->code == (code & family->speed_mask))
			return speed->baud;
	return family->speeds->baud;
}

void reader_configure(struct reader *reader)
{
	const struct family *family = reader->family;

	reader->set = (struct settings){
		.station = reader->live[family->station_register],
		.baud = family_baud(family, reader->live[family->speed_register]),
		.air = AIR_14443A,
	};
	family->configure(reader);
	if (line.pace == PACE_NONE)
		reader->set.guard = 0;
}

static void forget_everything(struct reader *reader)
{
	reader_reset_field(reader);
	timer_cancel(&reader->stream_timer);
	timer_cancel(&reader->unasked_timer);
	timer_cancel(&reader->power_timer);
	memset(&reader->ascii, 0, sizeof(reader->ascii));
	reader->parser.have = 0;
	reader->last_answer_len = 0;
	reader->previous = NULL;
	reader->outputs = 0;
	reader->streaming = false;
	reader->queue_until = 0;
}

static void start(struct reader *reader, int64_t when)
{
	forget_everything(reader);
	memcpy(reader->live, reader->eeprom, sizeof(reader->live));
	reader_configure(reader);
	if (reader->family->vendor_boot)
		reader->family->vendor_boot(reader);
	reader->powered = true;
	reader->field_on = true;
	reader->ready_at = when;
	reader->busy_until = when;
	port_follow(reader->set.baud);
	if (!reader->set.binary && reader->set.auto_start)
		stream_start(reader, when);
	unasked_schedule(reader, when);
}

void reader_plug(struct reader *reader)
{
	readers_added++;
	readers[reader_count++] = reader;
	start(reader, clock_now());
}

void reader_boot(struct reader *reader, int64_t when, bool force_banner)
{
	struct exchange x;

	start(reader, when);
	reader->boots++;
	if (!force_banner &&
	    (reader->set.binary ? !reader->family->banner_in_binary : reader->set.quiet_start))
		return;
	exchange_begin(&x, reader, when);
	reply_banner(&x);
	exchange_finish(&x);
}

void reader_power_off(struct reader *reader)
{
	forget_everything(reader);
	reader->powered = false;
	reader->field_on = false;
}

void reader_power_on(struct reader *reader, int64_t when)
{
	if (line.pace != PACE_NONE)
		when += reader->family->timing->power_on * USEC;
	reader_boot(reader, when, false);
}

void reader_free(struct reader *reader)
{
	size_t kept = 0;

	forget_everything(reader);
	cards_forget_reader(reader);
	for (size_t i = 0; i < reader_count; i++)
		if (readers[i] != reader)
			readers[kept++] = readers[i];
	reader_count = kept;
	free(reader->vendor);
	free(reader);
}

void reader_reset_field(struct reader *reader)
{
	for (size_t i = 0; i < reader->card_count; i++)
		card_deselect(reader->cards[i]);
}

void reader_select(struct reader *reader, struct card *card)
{
	if (reader->selected)
		card_deselect(reader->selected);
	reader->selected = card;
	card->state = CARD_SELECTED;
}

bool reader_sees(const struct reader *reader, const struct card *card)
{
	if (card->type->air & (AIR_15693 | AIR_14443B) && reader->set.afi &&
	    reader->set.afi != card->afi)
		return false;
	return card->type->air & reader->set.air && card->state != CARD_HALTED;
}

uint8_t reader_outputs(const struct reader *reader)
{
	uint8_t outputs = reader->outputs;

	for (int bit = 0; bit < 8; bit++)
		if (reader->output_until[bit] && reader->output_until[bit] <= clock_now())
			outputs &= ~(1 << bit);
	return outputs;
}

bool frame_parse(struct frame_parser *parser, uint8_t byte, int64_t when, int64_t gap_limit)
{
	size_t size;
	uint8_t bcc = 0;

	if (gap_limit && when - parser->last > gap_limit)
		parser->have = 0;
	parser->last = when;
	if (!parser->have) {
		if (byte != STX)
			return false;
		parser->began = when;
	}
	parser->bytes[parser->have++] = byte;
	size = parser->have;
	if (size < 5 || size < parser->bytes[2] + 5U)
		return false;
	parser->have = 0;
	for (size_t i = 1; i < size - 1; i++)
		bcc ^= parser->bytes[i];
	return !bcc && byte == ETX;
}

void reader_wedge(struct reader *reader, size_t missing, int64_t when)
{
	struct frame_parser *parser = &reader->parser;

	memset(parser->bytes, 0, sizeof(parser->bytes));
	parser->bytes[2] = 255;
	parser->have = 255 + 5 - missing;
	parser->last = when;
}

static void take_frame(struct reader *reader, int64_t when)
{
	const uint8_t *data = reader->parser.bytes + 3;
	int64_t began = reader->parser.began - byte_time(reader->set.baud);
	size_t len = reader->parser.bytes[2];
	const struct command *command = command_find(reader->family, data, len);
	size_t name_len = command ? strlen(command->name) : 0;
	struct exchange x;

	if (began < reader->busy_until && began >= reader->queue_until) {
		reader->ignored++;
		return;
	}
	record_turn(reader, began);
	if (began < reader->guard_until) {
		reader->too_early += began >= reader->busy_until;
		when += reader->guard_until - began;
	}
	exchange_begin(&x, reader, when > reader->busy_until ? when : reader->busy_until);
	x.broadcast = reader->parser.bytes[1] == BROADCAST;
	x.fault = fault_current();
	exchange_run(&x, command, data + name_len, len - name_len);
	exchange_finish(&x);
}

void reader_hear(struct reader *reader, uint8_t byte, int64_t when)
{
	uint8_t station;

	if (!reader->powered || when < reader->ready_at)
		return;
	if (!reader->set.binary) {
		ascii_hear(reader, byte, when);
		return;
	}
	if (reader->streaming) {
		stream_stop(reader, when);
		return;
	}
	if (!frame_parse(&reader->parser, byte, when, reader->set.gap_limit))
		return;
	station = reader->parser.bytes[1];
	if (station && (station == reader->set.station || station == BROADCAST))
		take_frame(reader, when);
}
