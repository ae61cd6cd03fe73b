// SPDX-License-Identifier: GPL-2.0-only
/* ACG / HID HF Multi ISO. */
#include "shared.h"
#include "sim/vendor/acg.h"
#include "sim/vendor/multi_iso.h"

/* "Around 37.8 us"; this is the figure that gives the manual's 1.2 ms for 20h. */
#define GUARD_SLICE 37500
#define SINGLE_SHOT_SLICE (100 * MSEC)

static const struct speed_code speeds[] = {
	{ 9600, 0 }, { 19200, 1 }, { 38400, 2 }, { 57600, 3 }, { 115200, 4 }, { 230400, 5 },
	{ 460800, 6 }, { 0 }
};

static const struct register_option options[] = {
	ISO_OPTIONS,
	{ "v2", ISO_CONFIG2, 0x04, 0x04 },
	{ 0 }
};

static void configure(struct reader *reader)
{
	const uint8_t *live = reader->live;
	struct settings *set = &reader->set;

	iso_configure(reader);
	set->keep_field = live[ISO_CONFIG2] & 0x01;
	set->frame_v2 = live[ISO_CONFIG2] & 0x04;
	set->guard = (int64_t)live[ISO_GUARD] * GUARD_SLICE;
	set->field_reset += live[ISO_RESET_OFF] * MSEC;
	set->air = live[ISO_MODE] & 0x7f;
	if (live[ISO_CONFIG] & 0x20)
		set->single_shot = live[ISO_SINGLE_SHOT] * SINGLE_SHOT_SLICE;
}

static size_t prefix(const struct reader *reader, const struct card *card, uint8_t *out,
		     char *letter)
{
	if (reader->live[ISO_CONFIG] & ISO_NEW_SERIAL)
		*letter = "MZSIVED"[__builtin_ctz(card->type->air)];
	return iso_extended_id(reader, card, 0, out);
}

const struct family acg_multi_iso = {
	.name = "acg-multi-iso",
	.version = "MultiISO 1.0",
	.commands = {
		acg_commands, acg_key_commands, acg_desfire_commands, multi_iso_extra_commands,
		card_commands, high_block_commands, search_commands, module_commands,
		reset_commands, version_commands, multi_iso_commands,
	},
	.timing = &easy_timing,
	.speeds = speeds,
	.options = options,
	.station_register = ISO_STATION, .speed_register = ISO_SPEED, .speed_mask = 7,
	.first_writable = ISO_STATION, .last_register = 0xef,
	.list_max = 64,
	.vendor_size = sizeof(struct acg_state), .vendor_boot = acg_boot,
	.unknown = '?', .wrong_key = 'X', .bad_key_type = 'R', .out_of_range = 'R',
	.unsupported = 'O', .not_value = 'I', .overflow = 'F', .underflow = 'F',
	.write_mismatch = 'F', .write_unread = 'F', .value_unread = 'F',
	.not_logged_in = 'N', .read_only = 'R', .high_block = 'R',
	.stream_probe = '!',
	.time_slots = true, .streams_in_binary = true,
	.stream_stopped = "S",
	.factory = iso_factory,
	.configure = configure,
	.prefix = prefix,
};
