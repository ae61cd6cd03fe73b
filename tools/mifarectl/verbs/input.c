// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/verbs/pins.h"

static int run_input(const struct call *call)
{
	struct mifare_pins pins = {};
	struct reader reader;
	json_t *states;

	for (int i = 0; i < call->arg_count; i++)
		pins.mask |= parse_pin(call->args[i]);
	reader_open(call, &reader, READER_WRITE);
	need_pins(&reader, "input", pins.mask, reader.info.inputs);
	if (!pins.mask)
		pins.mask = reader.info.inputs;
	if (!pins.mask)
		return fail(STATUS_FAILED, "%s has no inputs", reader.name);
	reader_must(&reader, MIFARE_IOC_GET_INPUTS, &pins, "read the inputs");

	states = must(json_object());
	for (uint32_t pin = 1; pin; pin <<= 1)
		if (pins.mask & pin)
			json_object_set_new(states, pin_name(pin),
					    json_string(pins.values & pin ? "on" : "off"));
	if (call->arg_count == 1)
		emit_member(states, pin_name(pins.mask));
	else
		emit_fields(states);
	return STATUS_DONE;
}

const struct verb input_verb = {
	.name = "input",
	.arguments = "[NAME...]",
	.summary = "read input pins, by default all",
	.details =
		"The names are user, and io0 to io7. A pin that works both ways stops being an\n"
		"output once it is read.",
	.takes = TAKES_READER,
	.run = run_input,
};
