// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/card.h"

static int run_halt(const struct call *call)
{
	struct card *card = card_open(call, READER_READ);
	struct mifare_control control = {};

	card_select(card);
	reader_must(&card->reader, MIFARE_IOC_HALT, &control, "halt the card");
	emit_done();
	return STATUS_DONE;
}

const struct verb halt_verb = {
	.name = "halt",
	.summary = "put a card to sleep until the field is next reset",
	.takes = TAKES_READER | TAKES_UID,
	.run = run_halt,
};
