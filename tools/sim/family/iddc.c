// SPDX-License-Identifier: GPL-2.0-only
/* Id&DC Rdr11M, Rdr23M and Usb11M. */
#include <stdio.h>
#include <string.h>

#include "lib/hex.h"
#include "sim/vendor/iddc.h"

/* The setup table lies behind the 32 bytes that re and we can reach. */
enum {
	SETUP = 0x40,
	ADDRESS, SPEED, PARITY, WIRING, READ_MODE, READ_KEY, BEEP, READ_BLOCK, READ_SECTOR,
	IDLE_TEXT = IDDC_IDLE_TEXT,
	SETUP_SIZE = 64,
};

enum {
	STANDARD = 0x99,
	SEND_UID = 0x88,
	SEND_BLOCK = 0x77,
	SEND_SECTOR = 0x66,
	SEND_UID_ASCII = 0x55,
	SEND_BLOCK_ASCII = 0x44,
};

enum { KEEP, ON, BLINK, OFF };

#define INITIALISED 85
#define OUTPUTS 6
#define OUTPUT_TICK (100 * MSEC)

static const struct speed_code speeds[] = {
	{ 19200, 0x77 }, { 4800, 0x99 }, { 9600, 0x88 }, { 38400, 0x66 }, { 57600, 0x55 }, { 0 }
};

static const struct register_option options[] = {
	{ "binary", SETUP, 0, 0 },
	{ "unasked=uid", READ_MODE, 0xff, SEND_UID },
	{ "unasked=block", READ_MODE, 0xff, SEND_BLOCK },
	{ "unasked=sector", READ_MODE, 0xff, SEND_SECTOR },
	{ "unasked=uid-ascii", READ_MODE, 0xff, SEND_UID_ASCII },
	{ "unasked=block-ascii", READ_MODE, 0xff, SEND_BLOCK_ASCII },
	{ 0 }
};

static void default_setup(uint8_t *registers)
{
	static const uint8_t start[] = { INITIALISED, 1, 0x77, 0x99, 0x99, STANDARD };

	memset(registers + SETUP, 0, SETUP_SIZE);
	memcpy(registers + SETUP, start, sizeof(start));
	memset(registers + IDLE_TEXT, ' ', SETUP + SETUP_SIZE - IDLE_TEXT);
}

static void factory(struct reader *reader)
{
	default_setup(reader->eeprom);
}

static void configure(struct reader *reader)
{
	if (reader->live[SETUP] != INITIALISED) {
		default_setup(reader->live);
		reader->set.station = reader->live[ADDRESS];
		reader->set.baud = speeds[0].baud;
	}
	reader->set.binary = true;
	reader->set.gap_limit = 20 * MSEC;
}

static void run_read_setup(struct exchange *x)
{
	SPEND(x, register_read);
	reply_data(x, x->reader->eeprom + SETUP, SETUP_SIZE);
}

static void run_write_setup(struct exchange *x)
{
	struct reader *reader = x->reader;

	if (x->len != SETUP_SIZE) {
		SPEND(x, other);
		reply_error(x, 'E');
		return;
	}
	memcpy(reader->eeprom + SETUP, x->args, SETUP_SIZE);
	/* Only the line's parameters wait for a restart. */
	memcpy(reader->live + READ_MODE, reader->eeprom + READ_MODE,
	       SETUP + SETUP_SIZE - READ_MODE);
	reader->eeprom_writes++;
	unasked_schedule(reader, x->start);
	SPEND(x, key_write);
	reply_text(x, "B");
}

/* Adds the result of a select to @len bytes of @answer, and sends it. */
static void reply_with_select(struct exchange *x, uint8_t *answer, size_t len, bool with_type)
{
	const struct card *card = select_first(x);

	if (!card) {
		answer[len++] = 'N';
	} else {
		if (with_type)
			answer[len++] = card_type_code(card, 0x06);
		memcpy(answer + len, card->uid, card->uid_len);
		len += card->uid_len;
	}
	reply_data(x, answer, len);
}

static void run_extended_select(struct exchange *x)
{
	uint8_t answer[UID_MAX + 1];

	reply_with_select(x, answer, 0, true);
}

static void set_output(struct exchange *x, unsigned int output, unsigned int action, uint8_t ticks)
{
	struct reader *reader = x->reader;

	if (action == KEEP || output >= OUTPUTS)
		return;
	reader->outputs &= ~(1 << output);
	reader->outputs |= (action != OFF) << output;
	reader->output_until[output] = ticks ? x->start + ticks * OUTPUT_TICK : 0;
}

static void run_set_output(struct exchange *x)
{
	set_output(x, x->args[0] & 15, ON, x->args[1]);
}

static void run_ports(struct exchange *x)
{
	unsigned int actions = x->args[0] | x->args[1] << 8;
	unsigned int select = x->args[1] >> 6;
	uint8_t answer[UID_MAX + 2];

	for (unsigned int i = 0; i < OUTPUTS; i++)
		set_output(x, i, actions >> 2 * i & 3, x->args[2 + i]);
	SPEND(x, port);
	answer[0] = reader_outputs(x->reader) | iddc_input_bit(x->reader);
	if (select == 1 || select == 2)
		reply_with_select(x, answer, 1, select == 2);
	else
		reply_data(x, answer, 1);
}

static const struct command own_commands[] = {
	{ "d", 0, run_read_setup, NULL },
	{ "c", 0, run_write_setup, NULL },
	{ "sx", 0, run_extended_select, NULL },
	{ "o", 2, run_set_output, NULL },
	{ "pw", 2 + OUTPUTS, run_ports, NULL },
	{ 0 }
};

/* Returns how many bytes, or 0 if the stored key does not open them all. */
static size_t read_unasked(struct reader *reader, unsigned int first, unsigned int count,
			   uint8_t *data)
{
	struct card *card = reader->selected;
	uint8_t key = reader->live[READ_KEY];
	size_t total = 0;

	if (!card->type->login || !card->type->read ||
	    card->type->login(card, first / 4, key & 0x80, reader->keys[key % KEY_SLOTS]))
		return 0;
	for (unsigned int block = first; block < first + count; block++) {
		size_t len;

		if (card->type->read(card, block, data + total, &len))
			return 0;
		total += len;
	}
	return total;
}

static void report_card(struct exchange *x)
{
	struct reader *reader = x->reader;
	const struct card *card = select_first(x);
	uint8_t mode = reader->live[READ_MODE];
	char hex[HEX_SIZE(BLOCK_MAX)], text[sizeof(hex) + 4];
	uint8_t data[3 * BLOCK_MAX];
	size_t len;

	if (!card)
		return;
	len = card->uid_len;
	memcpy(data, card->uid, len);
	if (mode == SEND_BLOCK || mode == SEND_BLOCK_ASCII)
		len = read_unasked(reader, reader->live[READ_BLOCK], 1, data);
	else if (mode == SEND_SECTOR)
		len = read_unasked(reader, reader->live[READ_SECTOR] * 4U, 3, data);
	if (!len)
		return;
	if (mode != SEND_UID_ASCII && mode != SEND_BLOCK_ASCII) {
		reply_data(x, data, len);
		return;
	}
	snprintf(text, sizeof(text), "%02X%s\r\n", reader->set.station, hex_format(data, len, hex));
	reply_unframed(x, text, strlen(text));
}

static bool talks_unasked(const struct reader *reader)
{
	uint8_t mode = reader->live[READ_MODE];

	return mode == SEND_UID || mode == SEND_BLOCK || mode == SEND_SECTOR ||
	       mode == SEND_UID_ASCII || mode == SEND_BLOCK_ASCII;
}

static bool always(const struct reader *reader UNUSED)
{
	return true;
}

const struct family iddc = {
	.name = "iddc",
	.version = "",
	.commands = {
		iddc_commands,
		own_commands, card_commands, reset_commands, store_key_commands, eeprom_commands,
	},
	.timing = &easy_timing,
	.speeds = speeds,
	.options = options,
	.station_register = ADDRESS, .speed_register = SPEED, .speed_mask = 0xff,
	.last_register = 0x1f,
	.vendor_size = sizeof(struct iddc_panel),
	.wrong_key = 'F', .bad_key_type = 'E',
	.unsupported = 'F', .not_value = 'F', .overflow = 'F', .underflow = 'F',
	.write_mismatch = 'F', .write_unread = 'F', .value_unread = 'F',
	.not_logged_in = 'F', .key_stored = 'B',
	.silent_on_broadcast = true, .short_login = true, .finds_factory_key = true,
	.factory = factory,
	.configure = configure,
	.one_sector_per_select = always,
	.unasked = report_card,
	.talks_unasked = talks_unasked,
};
