// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "mifarectl/card.h"

static void parse_frame(const char *text, size_t max, struct mifare_transceive *frame)
{
	frame->len = parse_hex("FRAME", text, frame->data, 1, max);
}

static int run_transceive(const struct call *call)
{
	const struct mifare_transceive blank = {
		.options = option_number(call, "options", 0, UINT8_MAX, MIFARE_TRANSCEIVE_ISO),
		.timeout_ms = option_number(call, "timeout", 1, MIFARE_TIMEOUT_MAX_MS, 0),
	};
	long long block = option_number(call, "login", 0, CLASSIC_BLOCKS - 1, -1);
	struct card *card = card_open(call, READER_WRITE);
	size_t max = card->reader.info.transceive_max;
	struct mifare_transceive frame;

	if (!(card->reader.info.caps & MIFARE_CAP_TRANSCEIVE))
		return fail(STATUS_FAILED, "%s: %s readers cannot pass frames to a card",
			    card->reader.name, card->reader.info.family);
	if (block < 0 && (option_given(call, "key") || option_given(call, "keys")))
		usage_error("a key is of use only with --login");
	for (int i = 0; i < call->arg_count; i++)
		parse_frame(call->args[i], max, &frame);

	output_keep_status();
	card_select(card);
	if (block >= 0)
		card_login(card, block);
	for (int i = 0; i < call->arg_count; i++) {
		frame = blank;
		parse_frame(call->args[i], max, &frame);
		reader_must(&card->reader, MIFARE_IOC_TRANSCEIVE, &frame, "send frame %d", i + 1);
		emit_hex("answer", frame.data, frame.len);
	}
	explicit_bzero(&frame, sizeof(frame));
	return STATUS_DONE;
}

const struct verb transceive_verb = {
	.name = "transceive",
	.arguments = "FRAME...",
	.summary = "pass frames to the card as they are",
	.details = "Selects the card, sends each FRAME once, and prints each answer on a line.",
	.takes = TAKES_CARD,
	.options = (const struct verb_option[]){
		{ .name = "options", .value = "BYTE",
		  .help = "the reader's option byte (default 0x0F: odd parity, CRC both ways)" },
		{ .name = "login", .value = "BLOCK",
		  .help = "first log in to this block's sector" },
		{ .name = "timeout", .value = "MS",
		  .help = "how long the card may take (default 1000)" },
		{}
	},
	.run = run_transceive,
};
