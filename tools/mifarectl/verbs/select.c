// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/card.h"

static int run_select(const struct call *call)
{
	struct card *card = card_open(call, READER_READ);

	card_select(card);
	emit_member(card_json(&card->id), "uid");
	return STATUS_DONE;
}

const struct verb select_verb = {
	.name = "select",
	.summary = "print the UID of the card on a reader",
	.takes = TAKES_READER | TAKES_UID,
	.options = (const struct verb_option[]){ WAIT_OPTION, {} },
	.run = run_select,
};
