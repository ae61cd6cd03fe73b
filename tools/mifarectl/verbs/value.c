// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/card.h"

struct value_op {
	unsigned long request;
	const char *doing;
	long long least;	/* of N */
};

static int run_value(const struct call *call)
{
	const struct value_op *op = call->verb->data;
	bool copies = op->request == MIFARE_IOC_COPY;
	unsigned int block = parse_number(copies ? "FROM" : "BLOCK", call->args[0], 0,
					  CLASSIC_BLOCKS - 1);
	struct mifare_value value = { .block = block };
	struct card *card;

	if (copies) {
		value.target = parse_number("TO", call->args[1], 0, CLASSIC_BLOCKS - 1);
		if (cardfile_sector_of(value.target) != cardfile_sector_of(block))
			usage_error("FROM and TO must be in one sector");
	} else if (call->args[1]) {
		value.operand = (int32_t)parse_number("N", call->args[1], op->least, INT32_MAX);
	}

	card = card_open(call, op->request == MIFARE_IOC_VALUE_GET ? READER_READ : READER_WRITE);
	if (op->request != MIFARE_IOC_VALUE_GET)
		output_keep_status();
	card_select(card);
	if (card_call(card, block, op->request, &value, sizeof(value)))
		return reader_fail(&card->reader, &value.result, "%s block %u", op->doing, block);
	emit_member(json_pack("{so si si}", "uid", json_hex(card->id.uid, card->id.uid_len),
			      "block", (int)(copies ? value.target : block), "value", value.value),
		    "value");
	return STATUS_DONE;
}

#define VALUE_VERB(verb, words, text, ...) \
	{ .name = (verb), .arguments = (words), .summary = (text), .run = run_value, \
	  .data = &(const struct value_op){ __VA_ARGS__ } }

const struct verb value_verb = {
	.name = "value",
	.summary = "work on a value block",
	.details =
		"Each prints the value that the block holds afterwards. A value is signed and has\n"
		"32 bits. For money use 'purse', which keeps a backup and never goes below zero.",
	.takes = TAKES_CARD,
	.subverbs = (const struct verb[]){
		VALUE_VERB("get", "BLOCK", "print its value",
			   MIFARE_IOC_VALUE_GET, "read the value of", 0),
		VALUE_VERB("set", "BLOCK N", "make it a value block that holds N",
			   MIFARE_IOC_VALUE_SET, "set the value of", INT32_MIN),
		VALUE_VERB("add", "BLOCK N", "add N", MIFARE_IOC_INCREMENT, "add to", 0),
		VALUE_VERB("sub", "BLOCK N", "subtract N",
			   MIFARE_IOC_DECREMENT, "subtract from", 0),
		VALUE_VERB("copy", "FROM TO", "copy a value to another block of its sector",
			   MIFARE_IOC_COPY, "copy", 0),
		{}
	},
};
