// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/verbs/pins.h"

static const char *const names[] = {
	"led", "red-led", "buzzer", "relay", "user",
	"io0", "io1", "io2", "io3", "io4", "io5", "io6", "io7", NULL
};

static const uint32_t bits[] = {
	MIFARE_PIN_LED, MIFARE_PIN_RED_LED, MIFARE_PIN_BUZZER, MIFARE_PIN_RELAY, MIFARE_PIN_USER,
	MIFARE_PIN_IO(0), MIFARE_PIN_IO(1), MIFARE_PIN_IO(2), MIFARE_PIN_IO(3),
	MIFARE_PIN_IO(4), MIFARE_PIN_IO(5), MIFARE_PIN_IO(6), MIFARE_PIN_IO(7),
};

uint32_t parse_pin(const char *name)
{
	return bits[parse_choice("a pin", name, names)];
}

const char *pin_name(uint32_t mask)
{
	for (size_t i = 0; i < ARRAY_SIZE(bits); i++)
		if (mask & bits[i])
			return names[i];
	return "unknown";
}

json_t *pin_names(uint32_t mask)
{
	json_t *list = must(json_array());

	for (; mask; mask &= mask - 1)
		json_array_append_new(list, json_string(pin_name(mask)));
	return list;
}

void need_pins(const struct reader *reader, const char *kind, uint32_t wanted, uint32_t present)
{
	/* An offline reader may never have told what it has; the call will say so. */
	if (wanted & ~present && reader->info.state == MIFARE_STATE_ONLINE)
		die(STATUS_FAILED, "%s has no %s '%s'; 'mifarectl info' lists those it has",
		    reader->name, kind, pin_name(wanted & ~present));
}
