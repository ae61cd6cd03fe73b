// SPDX-License-Identifier: GPL-2.0-only
/* Running one command: finding it, building its answer in either protocol, and sending that. */
#include <endian.h>
#include <string.h>

#include "fault.h"
#include "lib/hex.h"
#include "line.h"
#include "record.h"

/* The flags byte of ACG's frame version 2. */
enum { FLAG_ERROR = 1, FLAG_LEADING_LETTER = 2, FLAG_TEXT = 4 };

const struct command *command_find(const struct family *family, const uint8_t *data, size_t len)
{
	const struct command *best = NULL;
	size_t best_len = 0;

	for (const struct command *const *table = family->commands; len && *table; table++) {
		for (const struct command *command = *table; command->name; command++) {
			size_t name_len;

			if ((uint8_t)command->name[0] != data[0])
				continue;
			name_len = strlen(command->name);
			if (name_len > best_len && name_len <= len &&
			    !memcmp(command->name, data, name_len)) {
				best = command;
				best_len = name_len;
			}
		}
	}
	return best;
}

void exchange_begin(struct exchange *x, struct reader *reader, int64_t when)
{
	memset(x, 0, offsetof(struct exchange, frame));
	x->reader = reader;
	x->start = when;
}

void exchange_run(struct exchange *x, const struct command *command, const uint8_t *args,
		  size_t len)
{
	x->name = command ? command->name : "";
	x->args = args;
	x->len = len;
	if (x->fault && !fault_before_command(x))
		return;
	if (command && len >= command->args)
		command->run(x);
	else
		reply_unknown(x);
	x->reader->previous = command;
	if (x->broadcast && x->reader->family->silent_on_broadcast)
		x->frames = 0;
}

static void keep_last_answer(const struct exchange *x)
{
	const struct answer_frame *last = &x->frame[x->frames - 1];
	struct reader *reader = x->reader;

	reader->last_answer_len = last->size <= sizeof(reader->last_answer) ? last->size : 0;
	memcpy(reader->last_answer, x->bytes + last->offset, reader->last_answer_len);
}

int64_t exchange_send(const struct exchange *x, int64_t when)
{
	for (size_t i = 0; i < x->frames; i++)
		when = wire_send(x->reader, x->bytes + x->frame[i].offset, x->frame[i].size,
				 when + x->frame[i].delay);
	return when;
}

void exchange_finish(struct exchange *x)
{
	struct reader *reader = x->reader;
	int64_t end;

	if (x->frames) {
		record_answer(x);
		keep_last_answer(x);
	}
	end = (x->fault ? fault_send_answer(x) : exchange_send(x, x->start)) + x->spent;
	reader->busy_until = end;
	reader->guard_until = end + reader->set.guard;
	if (!x->restart)
		return;
	if (line.pace != PACE_NONE)
		end += reader->family->timing->reset * USEC;
	reader_boot(reader, end, x->fault && x->fault->kind == FAULT_REBOOT);
}

void spend(struct exchange *x, int64_t time)
{
	if (line.pace != PACE_NONE)
		x->spent += time;
}

static void add_frame(struct exchange *x, const void *bytes, size_t len, bool framed)
{
	if (x->frames == ANSWER_FRAMES_MAX || len > ANSWER_BYTES_MAX - x->size)
		return;
	x->frame[x->frames++] = (struct answer_frame){ x->spent, x->size, len, framed };
	memcpy(x->bytes + x->size, bytes, len);
	x->size += len;
	x->spent = 0;
}

void reply_unframed(struct exchange *x, const void *bytes, size_t len)
{
	add_frame(x, bytes, len, len >= 5 && *(const uint8_t *)bytes == STX);
}

static void reply_line(struct exchange *x, const char *text, size_t text_len, const uint8_t *data,
		       size_t len)
{
	char bytes[HEX_SIZE(DATA_MAX) + 2];
	size_t size = text_len + 2 * len;

	memcpy(bytes, text, text_len);
	hex_format(data, len, bytes + text_len);
	bytes[size++] = '\r';
	bytes[size++] = '\n';
	add_frame(x, bytes, size, false);
}

static void reply(struct exchange *x, uint8_t flags, const char *text, size_t text_len,
		  const uint8_t *data, size_t len)
{
	const struct settings *set = &x->reader->set;
	uint8_t bytes[DATA_MAX + 5] = { STX, 0 };
	uint8_t bcc = 0;
	size_t size = 3;

	if (set->binary && set->frame_v2 && !x->plain_frame)
		bytes[size++] = flags;
	if (len > DATA_MAX + 3 - size - text_len)
		len = DATA_MAX + 3 - size - text_len;
	if (!set->binary) {
		reply_line(x, text, text_len, data, len);
		return;
	}
	memcpy(bytes + size, text, text_len);
	size += text_len;
	if (len)
		memcpy(bytes + size, data, len);
	size += len;
	bytes[2] = (uint8_t)(size - 3);		/* 256 goes as 00 */
	for (size_t i = 2; i < size; i++)
		bcc ^= bytes[i];
	bytes[size++] = bcc;
	bytes[size++] = ETX;
	add_frame(x, bytes, size, true);
}

void reply_data(struct exchange *x, const uint8_t *data, size_t len)
{
	reply(x, 0, "", 0, data, len);
}

void reply_byte(struct exchange *x, uint8_t byte)
{
	reply_data(x, &byte, 1);
}

void reply_value(struct exchange *x, int32_t value)
{
	uint32_t wire = htobe32((uint32_t)value);

	reply_data(x, (const uint8_t *)&wire, sizeof(wire));
}

void reply_text(struct exchange *x, const char *text)
{
	reply(x, FLAG_TEXT, text, strnlen(text, DATA_MAX - 1), NULL, 0);
}

void reply_error(struct exchange *x, char letter)
{
	if (letter)
		reply(x, FLAG_TEXT | FLAG_ERROR, &letter, 1, NULL, 0);
}

void reply_lead(struct exchange *x, char letter, const uint8_t *data, size_t len)
{
	reply(x, letter ? FLAG_LEADING_LETTER : 0, &letter, !!letter, data, len);
}

void reply_unknown(struct exchange *x)
{
	SPEND(x, other);
	reply_error(x, x->reader->family->unknown);
}

void reply_banner(struct exchange *x)
{
	if (*x->reader->version)
		reply_line(x, x->reader->version, strlen(x->reader->version), NULL, 0);
}

size_t uid_with_prefix(const struct reader *reader, const struct card *card, uint8_t *out,
		       char *letter)
{
	size_t len = 0;

	*letter = 0;
	if (reader->family->prefix)
		len = reader->family->prefix(reader, card, out, letter);
	memcpy(out + len, card->uid, card->uid_len);
	return len + card->uid_len;
}

void reply_uid(struct exchange *x, const struct card *card)
{
	uint8_t bytes[UID_MAX + 8];
	char letter;
	size_t len = uid_with_prefix(x->reader, card, bytes, &letter);

	reply_lead(x, letter, bytes, len);
}

void reply_failure(struct exchange *x, enum card_result result)
{
	const struct family *family = x->reader->family;
	struct card *card = x->reader->selected;
	const char letters[] = {
		[CARD_OK] = 'F',
		[CARD_SILENT] = (char)(card ? family->not_logged_in : 'N'),
		[CARD_REFUSED] = 'F',
		[CARD_WRONG_KEY] = x->reader->wrong_key,
		[CARD_NOT_VALUE] = family->not_value,
		[CARD_OVERFLOW] = (char)(x->name && *x->name == '-' ? family->underflow :
								      family->overflow),
		[CARD_UNSUPPORTED] = family->unsupported,
		[CARD_LOCKED] = 'X',
	};

	if (result == CARD_SILENT)
		SPEND(x, no_tag);
	else if (result == CARD_WRONG_KEY)
		SPEND(x, login_failed);
	else
		SPEND(x, refused);
	if (card && card->type->air == AIR_14443A && result != CARD_UNSUPPORTED)
		card_deselect(card);
	reply_error(x, letters[result]);
}
