// SPDX-License-Identifier: GPL-2.0-only
/* HID HF MIFARE Easy. */
#include "shared.h"

enum { RESET_OFF = 7, RECOVERY };

/* Where its manual has no figure (login, registers, keys, failures), the ACR120S's stands in. */
const struct timing easy_timing = {
	.select = 8800, .select_none = 35400, .list_each = 10000,
	.login = 5400, .login_failed = 16600, .no_tag = 13400, .refused = 1300,
	.read = 4100, .read_value = 4000, .write = 11600, .write_value = 15500,
	.change = 15100, .copy = 15000,
	.register_read = 1000, .register_write = 9600, .key_write = 115000,
	.field = 600, .port = 300, .other = 170, .reset = 107000, .power_on = 145000,
};

static const struct speed_code speeds[] = {
	{ 9600, 0 }, { 19200, 1 }, { 38400, 2 }, { 57600, 3 }, { 0 }
};

static void factory(struct reader *reader)
{
	oem_factory(reader);
	reader->eeprom[RESET_OFF] = 0x10;
	reader->eeprom[RECOVERY] = 0x10;
}

static void configure(struct reader *reader)
{
	oem_configure(reader);
	reader->set.field_reset = (reader->live[RESET_OFF] + reader->live[RECOVERY]) * MSEC;
}

static size_t prefix(const struct reader *reader, const struct card *card, uint8_t *out,
		     char *letter UNUSED)
{
	*out = card_type_code(card, 0x06);
	return oem_extends_id(reader);
}

const struct family mifare_easy = {
	.name = "mifare-easy",
	.version = "Mifare 1.0",
	.commands = {
		card_commands, high_block_commands, search_commands, module_commands,
		reset_commands, version_commands, store_key_commands, eeprom_commands,
	},
	.timing = &easy_timing,
	.speeds = speeds,
	.options = oem_options,
	.station_register = OEM_STATION, .speed_register = OEM_SPEED, .speed_mask = 3,
	.first_writable = OEM_STATION, .last_register = 0x13,
	.list_max = 16,
	.unknown = '?', .wrong_key = 'F', .bad_key_type = 'E', .out_of_range = 'F',
	.unsupported = 'O', .not_value = 'I', .overflow = 'F', .underflow = 'F',
	.write_mismatch = 'F', .write_unread = 'F', .value_unread = 'X',
	.not_logged_in = 'N', .read_only = 'F', .high_block = 'O',
	.time_slots = true,
	.stream_stopped = "S",
	.factory = factory,
	.configure = configure,
	.prefix = prefix,
};
