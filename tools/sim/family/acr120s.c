// SPDX-License-Identifier: GPL-2.0-only
/* ACS ACR120S. */
#include <stdio.h>

#include "shared.h"
#include "sim/vendor/acr120s.h"

static const struct timing timing = {
	.select = 15000, .select_none = 26000, .list_each = 15000,
	.login = 5400, .login_failed = 16600, .no_tag = 13400, .refused = 1300,
	.read = 3600, .read_value = 3800, .write = 11200, .write_value = 11200,
	.change = 18000, .copy = 14500,
	.register_read = 1000, .register_write = 9600, .key_write = 115000,
	.field = 400, .port = 100, .other = 170, .reset = 67600, .power_on = 136000,
};

static const struct speed_code speeds[] = {
	{ 9600, 0 }, { 19200, 1 }, { 38400, 2 }, { 57600, 3 }, { 115200, 4 }, { 0 }
};

/* Here the line's end is part of the binary answer too. */
static void run_version_line(struct exchange *x)
{
	char text[sizeof(x->reader->version) + 2];

	snprintf(text, sizeof(text), "%s%s", x->reader->version,
		 x->reader->set.binary ? "\r\n" : "");
	SPEND(x, other);
	reply_text(x, text);
}

static const struct command own_commands[] = {
	{ "zv", 0, run_version_line, NULL },
	{ 0 }
};

static void configure(struct reader *reader)
{
	static const unsigned int modes[] = {
		AIR_14443A, AIR_14443B, AIR_14443A | AIR_14443B, AIR_14443A
	};

	oem_configure(reader);
	reader->set.air = modes[reader->live[OEM_CONFIG] >> 5 & 3];
}

static size_t prefix(const struct reader *reader, const struct card *card, uint8_t *out,
		     char *letter UNUSED)
{
	*out = card->type->air == AIR_14443B ? 0x80 : card_type_code(card, 0x04);
	return oem_extends_id(reader);
}

const struct family acr120s = {
	.name = "acr120s",
	.version = "ACR120 24S",
	.commands = {
		acr120s_commands,
		own_commands, card_commands, search_commands, module_commands, reset_commands,
		store_key_commands, eeprom_commands,
	},
	.timing = &timing,
	.speeds = speeds,
	.options = oem_options,
	.station_register = OEM_STATION, .speed_register = OEM_SPEED, .speed_mask = 7,
	.first_writable = OEM_STATION, .last_register = 0x13, .hidden_register = 0xfe,
	.list_max = 17,
	.vendor_size = sizeof(struct acr120s_state), .vendor_boot = acr120s_boot,
	.unknown = '?', .wrong_key = 'F', .bad_key_type = 'E', .out_of_range = 'F',
	.unsupported = 'F', .not_value = 'I', .overflow = 'F', .underflow = 'E',
	.write_mismatch = 'U', .write_unread = 'X', .value_unread = 'X',
	.not_logged_in = 'N', .read_only = 'F',
	.time_slots = true, .banner_in_binary = true, .short_login = true,
	.bare_multi_select = true,
	.factory = oem_factory,
	.configure = configure,
	.prefix = prefix,
};
