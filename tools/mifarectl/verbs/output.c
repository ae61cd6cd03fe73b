// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "mifarectl/signals.h"
#include "mifarectl/verbs/pins.h"

#define PULSE_MAX_MS (3600 * 1000)

static void parse_setting(const char *text, struct mifare_pins *pins)
{
	const char *equals = strchr(text, '=');
	uint32_t pin;
	char *name;

	if (!equals)
		usage_error("write NAME=on or NAME=off, not '%s'", text);
	name = must(strndup(text, equals - text));
	pin = parse_pin(name);
	if (pins->mask & pin)
		usage_error("%s is given twice", name);
	pins->mask |= pin;
	if (parse_switch(name, equals + 1))
		pins->values |= pin;
	free(name);
}

static int run_output(const struct call *call)
{
	int pulse_ms = (int)option_number(call, "for", 1, PULSE_MAX_MS, 0);
	struct mifare_pins pins = {}, back;
	struct reader reader;

	for (int i = 0; i < call->arg_count; i++)
		parse_setting(call->args[i], &pins);
	back = (struct mifare_pins){ .mask = pins.mask, .values = pins.mask & ~pins.values };
	reader_open(call, &reader, READER_WRITE);
	need_pins(&reader, "output", pins.mask, reader.info.outputs);

	/* A signal shortens the pulse, and does not leave a door open. */
	catch_stop_signals();
	reader_must(&reader, MIFARE_IOC_SET_OUTPUTS, &pins, "set the outputs");
	if (pulse_ms) {
		poll_unless_stopped(NULL, 0, pulse_ms);
		reader_must(&reader, MIFARE_IOC_SET_OUTPUTS, &back, "end the pulse");
	}
	emit_done();
	return STATUS_DONE;
}

const struct verb output_verb = {
	.name = "output",
	.arguments = "NAME=on|off...",
	.summary = "switch an LED, buzzer, relay or port",
	.details = "The names are " PIN_NAMES ".\n'mifarectl info' lists those that a reader has.",
	.takes = TAKES_READER,
	.options = (const struct verb_option[]){
		{ .name = "for", .value = "MS", .help = "switch the other way after this long" },
		{}
	},
	.run = run_output,
};
