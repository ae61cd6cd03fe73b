// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/verbs/block.h"

static int run_read(const struct call *call)
{
	unsigned int number = parse_number("BLOCK", call->args[0], 0, BLOCK_NUMBER_MAX);
	struct card *card = card_open(call, READER_READ);
	struct mifare_block block = { .block = number };

	if (block_call(card, MIFARE_IOC_READ, &block))
		return reader_fail(&card->reader, &block.result, "read block %u", number);
	emit_member(json_pack("{so si so}", "uid", json_hex(card->id.uid, card->id.uid_len),
			      "block", (int)number, "data", json_hex(block.data, block.len)),
		    "data");
	return STATUS_DONE;
}

const struct verb read_verb = {
	.name = "read",
	.arguments = "BLOCK",
	.summary = "print a block, or another tag's page, in hex",
	.details = "An Ultralight gives four pages at once.\n\n" LONG_KEY_HELP,
	.takes = TAKES_CARD,
	.run = run_read,
};
