// SPDX-License-Identifier: GPL-2.0-only
/* The ASCII protocol: letters, then pairs of hex digits. A command runs once it is complete. */
#include <ctype.h>
#include <string.h>

#include "lib/hex.h"
#include "record.h"

/* What is typed while the reader is this far behind is lost. */
#define TYPE_AHEAD (2 * SEC)

static void begin(struct exchange *x, struct reader *reader, int64_t when)
{
	exchange_begin(x, reader, when > reader->busy_until ? when : reader->busy_until);
}

/* With no @command, the answer is the one to an unknown command. */
static void run(struct reader *reader, const struct command *command, int64_t when)
{
	const struct ascii_parser typed = reader->ascii;
	uint8_t request[sizeof(typed.name) + sizeof(typed.args)];
	struct exchange x;

	memset(&reader->ascii, 0, sizeof(reader->ascii));
	if (command) {
		memcpy(mempcpy(request, typed.name, typed.name_len), typed.args, typed.len);
		record_request(reader->set.station, request, typed.name_len + typed.len, when,
			       when);
	}
	begin(&x, reader, when);
	exchange_run(&x, command, typed.args, typed.len);
	exchange_finish(&x);
}

static void run_if_complete(struct reader *reader, int64_t when)
{
	const struct ascii_parser *typed = &reader->ascii;
	const struct command *command = typed->command;
	size_t needed = command->args;

	if (command->length)
		needed = command->length(reader, typed->args, typed->len);
	if (typed->len >= needed)
		run(reader, command, when);
	else if (typed->len == sizeof(typed->args) - 1)
		run(reader, NULL, when);
}

static void hear_argument(struct reader *reader, uint8_t byte, int64_t when)
{
	struct ascii_parser *typed = &reader->ascii;
	int digit = hex_digit(byte);

	if (byte == CR) {
		typed->args[typed->len++] = CR;
		/* A CR stands for a missing key or ends a UID; it is never a block number. */
		run(reader, typed->digits || !typed->command->length ? NULL : typed->command, when);
		return;
	}
	if (digit < 0 || (reader->family->upper_case_only && islower(byte)))
		typed->bad_digit = true;
	typed->args[typed->len] = (uint8_t)(typed->args[typed->len] << 4 | (digit & 15));
	if (++typed->digits < 2)
		return;
	typed->digits = 0;
	typed->len++;
	if (typed->bad_digit)
		run(reader, NULL, when);
	else
		run_if_complete(reader, when);
}

/* Whether some command's name has at least @min letters, and starts with the @len of @name. */
static bool name_goes_on(const struct family *family, const char *name, size_t len, size_t min)
{
	for (const struct command *const *table = family->commands; *table; table++)
		for (const struct command *command = *table; command->name; command++)
			if (strlen(command->name) >= min && !memcmp(command->name, name, len))
				return true;
	return false;
}

static const struct command *typed_command(const struct reader *reader)
{
	const struct ascii_parser *typed = &reader->ascii;
	const struct command *command = command_find(reader->family, (const uint8_t *)typed->name,
						     typed->name_len);

	return command && strlen(command->name) == typed->name_len ? command : NULL;
}

static void hear_name(struct reader *reader, uint8_t byte, int64_t when)
{
	const struct family *family = reader->family;
	struct ascii_parser *typed = &reader->ascii;
	size_t len = typed->name_len + 1;
	bool any_case = len == 1 && !family->upper_case_only;

	typed->name[len - 1] = (char)(any_case ? tolower(byte) : byte);
	if (len < sizeof(typed->name) && name_goes_on(family, typed->name, len, len)) {
		typed->name_len = len;
		if (name_goes_on(family, typed->name, len, len + 1))
			return;
		typed->command = typed_command(reader);
		run_if_complete(reader, when);
		return;
	}
	typed->command = typed_command(reader);
	if (typed->command)
		hear_argument(reader, byte, when);
	else
		run(reader, NULL, when);
}

static void hear_while_streaming(struct reader *reader, uint8_t byte, int64_t when)
{
	const char probe[] = { reader->family->stream_probe, 0 };
	struct exchange x;

	if (*probe && byte == (uint8_t)*probe) {
		begin(&x, reader, when);
		reply_text(&x, probe);
		exchange_finish(&x);
	} else if (!reader->set.noisy || byte == '.') {
		stream_stop(reader, when);
	}
}

void ascii_hear(struct reader *reader, uint8_t byte, int64_t when)
{
	if (reader->busy_until - when > TYPE_AHEAD)
		return;
	if (reader->streaming)
		hear_while_streaming(reader, byte, when);
	else if (byte && byte == (uint8_t)reader->family->cancel)
		memset(&reader->ascii, 0, sizeof(reader->ascii));
	else if (reader->ascii.command)
		hear_argument(reader, byte, when);
	else
		hear_name(reader, byte, when);
}
