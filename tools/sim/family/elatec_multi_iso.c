// SPDX-License-Identifier: GPL-2.0-only
/* Elatec TWN3 and Nano Module Multi ISO. */
#include <string.h>

#include "shared.h"
#include "sim/vendor/elatec.h"
#include "sim/vendor/transfer.h"

#define TAG_INFO 0x80		/* in ISO_CONFIG3 */
#define RECOVERY_BAUD 9600
#define RECOVERY_BYTES 3
#define RECOVERY_DISTANCE (100 * MSEC)

static const struct speed_code speeds[] = {
	{ 9600, 0 }, { 19200, 1 }, { 38400, 2 }, { 57600, 3 }, { 115200, 4 }, { 0 }
};

static const struct register_option options[] = {
	ISO_OPTIONS,
	{ "prefix=info", ISO_CONFIG3, TAG_INFO, TAG_INFO },
	{ 0 }
};

static void factory(struct reader *reader)
{
	iso_factory(reader);
	memset(reader->eeprom + 0x20, 0xff, 0xe0 - 0x20);
	memset(reader->eeprom + 0xf0, 0xff, ELATEC_MODE2 - 0xf0);
	reader->eeprom[ELATEC_MODE2] = 0x01;
	reader->eeprom[ELATEC_BEEP] = 0x22;
}

static void configure(struct reader *reader)
{
	iso_configure(reader);
	reader->set.air = reader->live[ISO_MODE] &
			  (AIR_14443A | AIR_14443B | AIR_SR176 | AIR_15693);
	if (reader->live[ELATEC_MODE2] & 1)
		reader->set.air |= AIR_PICOPASS;
}

static size_t prefix(const struct reader *reader, const struct card *card, uint8_t *out,
		     char *letter)
{
	size_t len = iso_extended_id(reader, card, 1, out);

	if (reader->live[ISO_CONFIG] & ISO_NEW_SERIAL)
		*letter = "MSSVVVVP"[__builtin_ctz(card->type->air)];
	if (reader->live[ISO_CONFIG3] & TAG_INFO)
		out[len++] = card->type->tag_info;
	return len;
}

static bool before_1_15(const struct reader *reader)
{
	const char *number = strrchr(reader->version, ' ');

	return number && strcmp(number + 1, "1.15") < 0;
}

/* Three FF at 9600 baud, well apart, bring the reader to that speed until it restarts. */
static void watch_for_recovery(struct reader *reader, uint8_t byte, unsigned int baud, int64_t when)
{
	struct exchange x;

	if (byte != 0xff || baud != RECOVERY_BAUD) {
		reader->recovery_bytes = 0;
		return;
	}
	if (when - reader->recovery_last < RECOVERY_DISTANCE)
		reader->recovery_bytes = 0;
	reader->recovery_last = when;
	if (++reader->recovery_bytes < RECOVERY_BYTES)
		return;
	reader->recovery_bytes = 0;
	reader->live[ISO_SPEED] = 0;
	reader_configure(reader);
	reader->parser.have = 0;
	memset(&reader->ascii, 0, sizeof(reader->ascii));
	exchange_begin(&x, reader, when > reader->busy_until ? when : reader->busy_until);
	reply_unframed(&x, "B\r\n", 3);
	exchange_finish(&x);
}

const struct family elatec_multi_iso = {
	.name = "elatec-multi-iso",
	.version = "MultiISO 1.17",
	.commands = {
		elatec_commands, elatec_plus_commands, multi_iso_extra_commands,
		elatec_transfer_commands,
		card_commands, high_block_commands, search_commands, module_commands,
		reset_commands, version_commands, store_key_commands, multi_iso_commands,
	},
	.timing = &easy_timing,
	.speeds = speeds,
	.options = options,
	.station_register = ISO_STATION, .speed_register = ISO_SPEED, .speed_mask = 7,
	.first_writable = ISO_STATION, .last_register = 0xff,
	.list_max = 64,
	.vendor_size = sizeof(struct elatec),
	.unknown = '?', .wrong_key = 'N', .bad_key_type = 'E', .out_of_range = 'R',
	.unsupported = 'O', .not_value = 'I', .overflow = 'X', .underflow = 'X',
	.write_mismatch = 'F', .write_unread = 'F', .value_unread = 'F',
	.not_logged_in = 'N', .read_only = 'F', .high_block = 'R',
	.cancel = ' ',
	.pads_uid = true, .copy_needs_value = true, .upper_case_only = true,
	.factory = factory,
	.configure = configure,
	.vendor_boot = elatec_boot,
	.prefix = prefix,
	.one_sector_per_select = before_1_15,
	.overhear = watch_for_recovery,
};
