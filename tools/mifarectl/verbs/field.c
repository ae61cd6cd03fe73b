// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/reader.h"

static int run_field(const struct call *call)
{
	struct mifare_control control = { .on = parse_switch("the field", call->args[0]) };
	struct reader reader;

	reader_open(call, &reader, READER_WRITE);
	reader_must(&reader, MIFARE_IOC_FIELD, &control, "switch the field");
	emit_done();
	return STATUS_DONE;
}

const struct verb field_verb = {
	.name = "field",
	.arguments = "on|off",
	.summary = "switch the antenna's field",
	.takes = TAKES_READER,
	.run = run_field,
};
