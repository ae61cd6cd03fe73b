// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/card.h"

static int run_tags(const struct call *call)
{
	struct mifare_tags tags = {};
	struct reader reader;

	reader_open(call, &reader, READER_READ);
	reader_must(&reader, MIFARE_IOC_TAGS, &tags, "list the tags");
	for (uint32_t i = 0; i < tags.count; i++)
		emit_member(card_json(&tags.cards[i]), "uid");
	return STATUS_DONE;
}

const struct verb tags_verb = {
	.name = "tags",
	.summary = "print the UID of every tag in the field",
	.details = "An empty field is no error. Pick one of several with another verb's --uid.",
	.takes = TAKES_READER,
	.run = run_tags,
};
