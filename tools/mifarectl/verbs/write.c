// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "mifarectl/image/layout.h"
#include "mifarectl/verbs/block.h"

/* Access bytes that contradict themselves are for the driver to refuse. */
static bool seals_sector(const struct mifare_block *block)
{
	struct cardfile_access access;

	return block->flags & MIFARE_WRITE_TRAILER && block->len == MIFARE_BLOCK_SIZE &&
	       block->block < CLASSIC_BLOCKS &&
	       cardfile_group_of(block->block) == CARDFILE_TRAILER_GROUP &&
	       cardfile_access_decode(block->data + CARDFILE_ACCESS_AT, &access) &&
	       layout_is_permanent(&access);
}

static int run_write(const struct call *call)
{
	unsigned int number = parse_number("BLOCK", call->args[0], 0, BLOCK_NUMBER_MAX);
	struct mifare_block block = { .block = number };
	struct card *card;
	int error;

	block.len = parse_hex_args(call, 1, block.data, 1, sizeof(block.data));
	if (option_given(call, "trailer"))
		block.flags |= MIFARE_WRITE_TRAILER;
	if (option_given(call, "lock"))
		block.flags |= MIFARE_WRITE_LOCK;

	card = card_open(call, READER_WRITE);
	if (seals_sector(&block))
		confirm(call, "the new access conditions of sector %u can never be changed again",
			cardfile_sector_of(number));
	output_keep_status();
	error = block_call(card, MIFARE_IOC_WRITE, &block);
	explicit_bzero(block.data, sizeof(block.data));
	if (error)
		return reader_fail(&card->reader, &block.result, "write block %u", number);
	emit_json(json_pack("{ss so si}", "outcome", "done",
			    "uid", json_hex(card->id.uid, card->id.uid_len), "block", (int)number));
	return STATUS_DONE;
}

const struct verb write_verb = {
	.name = "write",
	.arguments = "BLOCK HEX...",
	.summary = "write a block, or another tag's page",
	.details =
		"HEX is 16 bytes for a Classic or Plus card, 4 for an Ultralight, and the page\n"
		"size for other tags. A trailer whose access conditions can never be changed\n"
		"again needs a confirmation, or --yes.\n\n" LONG_KEY_HELP,
	.takes = TAKES_CARD | TAKES_YES,
	.options = (const struct verb_option[]){
		{ .name = "trailer", .help = "allow a sector trailer: its keys and access bytes" },
		{ .name = "lock",
		  .help = "allow a tag's lock, OTP, counter and key pages, for good" },
		{}
	},
	.run = run_write,
};
