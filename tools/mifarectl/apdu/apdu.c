// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/hex.h"
#include "mifarectl/apdu/isodep.h"
#include "mifarectl/vendor/acg.h"

static uint8_t command[APDU_MAX], response[APDU_MAX];

static size_t parse_apdu(const char *text)
{
	return parse_hex("APDU", text, command, 1, sizeof(command));
}

static void exchange(struct isodep *link, const char *text)
{
	size_t length = isodep_exchange(link, command, parse_apdu(text), response);

	emit_hex("response", response, length);
	explicit_bzero(command, sizeof(command));
	explicit_bzero(response, length);
}

static int exchange_lines(struct isodep *link)
{
	char *line = NULL;
	size_t size = 0;

	while (getline(&line, &size, stdin) >= 0) {
		line[strcspn(line, "#\r\n")] = '\0';
		if (line[strspn(line, " \t")])
			exchange(link, line);
		explicit_bzero(line, size);
	}
	free(line);
	return ferror(stdin) ? fail(STATUS_FAILED, "cannot read standard input: %m") : STATUS_DONE;
}

static int run_apdu(const struct call *call)
{
	size_t frame_size = option_number(call, "frame-size", FRAME_SIZE_MIN, FRAME_SIZE_MAX, 0);
	const char *speed = option_text(call, "speed");
	uint8_t speed_code = speed ? acg_parse_speed("--speed", speed) : 0;
	bool from_input = call->arg_count == 1 && !strcmp(call->args[0], "-");
	struct isodep link;
	struct card *card;

	for (int i = 0; i < call->arg_count && !from_input; i++)
		parse_apdu(call->args[i]);
	card = card_open(call, READER_WRITE);
	output_keep_status();
	isodep_init(&link, &card->reader);
	if (speed)
		reader_need_family(&card->reader, ACG_FAMILY);

	card_select(card);
	if (speed)
		link.frame_size = acg_select_fast(call, card, speed_code).frame_size;
	else if (!option_given(call, "no-rats"))
		isodep_activate(&link, &card->id);
	if (frame_size)
		link.frame_size = frame_size;

	if (from_input)
		return exchange_lines(&link);
	for (int i = 0; i < call->arg_count; i++)
		exchange(&link, call->args[i]);
	return STATUS_DONE;
}

const struct verb apdu_verb = {
	.name = "apdu",
	.arguments = "APDU...",
	.summary = "send commands to an ISO 14443-4 card",
	.details =
		"Selects and activates the card, sends each APDU, and prints each whole response,\n"
		"status word included, on a line. The status word does not change the exit status.\n"
		"With - for APDU, reads one a line from standard input and answers it at once.",
	.takes = TAKES_READER | TAKES_UID,
	.options = (const struct verb_option[]){
		{ .name = "frame-size", .value = "N",
		  .help = "the card's frame size, 16 to 256 (default: as it says, or 32)" },
		{ .name = "no-rats", .help = "the card is active already, as one of type B is" },
		{ .name = "speed", .value = "KBITS",
		  .help = "on an ACG, select at up to 106, 212, 424 or 848 kbit/s" },
		{}
	},
	.run = run_apdu,
};
