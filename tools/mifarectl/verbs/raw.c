// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "mifarectl/card.h"

static void parse_raw(const struct call *call, struct mifare_raw *raw)
{
	const char *frames = option_text(call, "frames") ?: "1";

	raw->request_len = parse_hex_args(call, 0, raw->request, 1, sizeof(raw->request) - 1);
	raw->timeout_ms = option_number(call, "timeout", 1, MIFARE_TIMEOUT_MAX_MS, 0);
	if (strcmp(frames, "all")) {
		raw->frames = parse_number("--frames", frames, 0, MIFARE_RAW_FRAMES_MAX);
	} else {
		raw->frames = MIFARE_RAW_FRAMES_MAX;
		raw->flags = MIFARE_RAW_UP_TO;
	}
}

static int run_raw(const struct call *call)
{
	int block = (int)option_number(call, "login", 0, CLASSIC_BLOCKS - 1, -1);
	struct mifare_raw raw = {};
	const uint8_t *frame = raw.reply;
	struct card *card;
	int error;

	parse_raw(call, &raw);
	if (block < 0 && (option_given(call, "key") || option_given(call, "keys")))
		usage_error("a key needs --login BLOCK");
	card = card_open(call, READER_WRITE);
	output_keep_status();
	if (block >= 0 || option_given(call, "select") || option_given(call, "uid")) {
		card_select(card);
		raw.flags |= MIFARE_RAW_KEEP_CARD;
	}
	if (block >= 0)
		card_login(card, block);

	/* Frames that came before a failure are worth seeing too. */
	error = reader_call(&card->reader, MIFARE_IOC_RAW, &raw);
	for (unsigned int i = 0; i < raw.frames && (!error || raw.frame_len[i]); i++) {
		emit_hex("data", frame, raw.frame_len[i]);
		frame += raw.frame_len[i];
	}
	return error ? reader_fail(&card->reader, &raw.result, "run the command") : STATUS_DONE;
}

const struct verb raw_verb = {
	.name = "raw",
	.arguments = "HEX...",
	.summary = "send any command, and print each reply frame",
	.details =
		"HEX is the frame's data: 73 selects a card. The driver adds station, length and\n"
		"checksum, sends it once, and does not judge the answer.",
	.takes = TAKES_CARD,
	.options = (const struct verb_option[]){
		{ .name = "frames", .value = "N",
		  .help = "reply frames to wait for: 0, 1 (default), more, or all" },
		{ .name = "timeout", .value = "MS",
		  .help = "how long each may take (default 1000)" },
		{ .name = "select", .help = "select a card first" },
		{ .name = "login", .value = "BLOCK",
		  .help = "select, and log in to this block's sector" },
		{}
	},
	.run = run_raw,
};
