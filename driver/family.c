// SPDX-License-Identifier: GPL-2.0-only
#include <linux/bits.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "family.h"

#define IO_LINES(n)	(MIFARE_PIN_IO(n) - MIFARE_PIN_IO(0))

static const struct mifare_type_code acr120s_types[] = {
	{ 0x02, 0x02, MIFARE_CARD_1K },
	{ 0x03, 0x03, MIFARE_CARD_4K },
	{ 0x04, 0x04, MIFARE_CARD_DESFIRE },
	{ 0x05, 0x05, MIFARE_CARD_ULTRALIGHT },
	{ 0x01, 0x08, MIFARE_CARD_ISO14443A },
	{ 0x80, 0x80, MIFARE_CARD_ISO14443B },
	{ 0 }
};

static const struct mifare_family acr120s = {
	.name = "acr120s",
	.caps = MIFARE_CAP_TAGS | MIFARE_CAP_STORE_KEY | MIFARE_CAP_FIELD |
		MIFARE_CAP_TRANSCEIVE | MIFARE_CAP_HALT | MIFARE_CAP_COPY_REPAIRS,
	.outputs = MIFARE_PIN_LED | MIFARE_PIN_RELAY | MIFARE_PIN_BUZZER,
	.pin_style = MIFARE_PINS_PORT_BITS,
	.version = "zv",
	.banner = "ACR120",
	.reg_letter = 'e',
	.reg_first_writable = 0x04,
	.reg_last = 0x13,
	.reg_extra = 0xfe,
	.registers = {
		[MIFARE_SET_STATION] = 0x04,
		[MIFARE_SET_CONFIG] = 0x05,
	},
	.features = {
		[MIFARE_HAS_ID_PREFIX] = { MIFARE_SET_CONFIG, BIT(2) },
		[MIFARE_HAS_GAP_LIMIT] = { MIFARE_SET_CONFIG, BIT(3) },
	},
	.prefix_types = acr120s_types,
	.unreadable = "ev",
	.unwritable = "emv",
	.select_ms = 30,
	.only_type_a = true,
	.reports_format = true,
	/* HLTA, to which a card never answers. */
	.halt = "t\x02\x0f\x50\x00",
	.halt_len = 5,
	.halt_answer = 'N',
	.transceive_max = 34,
	.counts_answer = true,
};

static const struct mifare_type_code mifare_easy_types[] = {
	{ 0x02, 0x02, MIFARE_CARD_1K },
	{ 0x03, 0x03, MIFARE_CARD_4K },
	{ 0x05, 0x05, MIFARE_CARD_ULTRALIGHT },
	{ 0x06, 0x06, MIFARE_CARD_DESFIRE },
	{ 0x01, 0x04, MIFARE_CARD_ISO14443A },
	{ 0 }
};

static const struct mifare_family mifare_easy = {
	.name = "mifare-easy",
	.caps = MIFARE_CAP_TAGS | MIFARE_CAP_STORE_KEY | MIFARE_CAP_FIELD |
		MIFARE_CAP_ALL_BLOCKS | MIFARE_CAP_COPY_REPAIRS,
	.outputs = MIFARE_PIN_USER,
	.inputs = MIFARE_PIN_USER,
	.pin_style = MIFARE_PINS_SINGLY,
	.version = "v",
	.banner = "Mifare",
	.reg_letter = 'e',
	.reg_first_writable = 0x04,
	.reg_last = 0x13,
	.registers = {
		[MIFARE_SET_STATION] = 0x04,
		[MIFARE_SET_CONFIG] = 0x05,
		[MIFARE_SET_FIELD_OFF] = 0x07,
		[MIFARE_SET_FIELD_ON] = 0x08,
	},
	.features = {
		[MIFARE_HAS_ID_PREFIX] = { MIFARE_SET_CONFIG, BIT(2) },
		[MIFARE_HAS_GAP_LIMIT] = { MIFARE_SET_CONFIG, BIT(3) },
	},
	.prefix_types = mifare_easy_types,
	.select_ms = 40,
	.uid_ends_in_cr = true,
	.only_type_a = true,
	.reports_format = true,
};

static const struct mifare_family acg_multi_iso = {
	.name = "acg-multi-iso",
	.caps = MIFARE_CAP_TAGS | MIFARE_CAP_FIELD | MIFARE_CAP_ALL_BLOCKS |
		MIFARE_CAP_TRANSCEIVE | MIFARE_CAP_HALT | MIFARE_CAP_COPY_REPAIRS,
	.outputs = MIFARE_PIN_LED | MIFARE_PIN_RED_LED | MIFARE_PIN_USER,
	.inputs = MIFARE_PIN_USER,
	.pin_style = MIFARE_PINS_SINGLY,
	.version = "v",
	.banner = "MultiISO",
	.reg_letter = 'p',
	.reg_first_writable = 0x0a,
	.reg_last = 0xef,
	.registers = {
		[MIFARE_SET_STATION] = 0x0a,
		[MIFARE_SET_CONFIG] = 0x0b,
		[MIFARE_SET_CONFIG2] = 0x13,
		[MIFARE_SET_CONFIG3] = 0x1b,
		[MIFARE_SET_GUARD] = 0x0d,
		[MIFARE_SET_FIELD_OFF] = 0x14,
		[MIFARE_SET_FIELD_ON] = 0x15,
	},
	.features = {
		[MIFARE_HAS_ID_PREFIX] = { MIFARE_SET_CONFIG, BIT(7) },
		[MIFARE_HAS_LETTER] = { MIFARE_SET_CONFIG, BIT(3) },
		[MIFARE_HAS_ATQA] = { MIFARE_SET_CONFIG3, BIT(6) },
		[MIFARE_HAS_FRAME_V2] = { MIFARE_SET_CONFIG2, BIT(2) },
		[MIFARE_HAS_SLOW_FIELD] = { MIFARE_SET_CONFIG2, BIT(4) | BIT(5) },
	},
	.first_cascade = 0,
	.select_ms = 100,
	.uid_ends_in_cr = true,
	.reports_format = true,
	.halt = "q",
	.halt_len = 1,
	.halt_answer = 'Q',
	.transceive_max = 252,
	.counts_answer = true,
	.volatile_settings = true,
	.always_gap_limited = true,
};

static const struct mifare_family elatec_multi_iso = {
	.name = "elatec-multi-iso",
	.caps = MIFARE_CAP_TAGS | MIFARE_CAP_STORE_KEY | MIFARE_CAP_FIELD |
		MIFARE_CAP_ALL_BLOCKS | MIFARE_CAP_WIDE_BLOCKS | MIFARE_CAP_TRANSCEIVE |
		MIFARE_CAP_LONG_KEYS,
	.outputs = MIFARE_PIN_BUZZER | MIFARE_PIN_USER | IO_LINES(4),
	.inputs = MIFARE_PIN_USER | IO_LINES(4),
	.pin_style = MIFARE_PINS_SINGLY,
	.version = "v",
	.banner = "MultiISO",
	.reg_letter = 'p',
	.reg_first_writable = 0x0a,
	.reg_last = 0xff,
	.registers = {
		[MIFARE_SET_STATION] = 0x0a,
		[MIFARE_SET_CONFIG] = 0x0b,
		[MIFARE_SET_CONFIG2] = 0x13,
		[MIFARE_SET_CONFIG3] = 0x1b,
		[MIFARE_SET_FIELD_OFF] = 0x14,
		[MIFARE_SET_FIELD_ON] = 0x15,
	},
	.features = {
		[MIFARE_HAS_ID_PREFIX] = { MIFARE_SET_CONFIG, BIT(7) },
		[MIFARE_HAS_LETTER] = { MIFARE_SET_CONFIG, BIT(3) },
		[MIFARE_HAS_ATQA] = { MIFARE_SET_CONFIG3, BIT(6) },
		[MIFARE_HAS_TAG_INFO] = { MIFARE_SET_CONFIG3, BIT(7) },
		[MIFARE_HAS_SLOW_FIELD] = { MIFARE_SET_CONFIG2, BIT(4) | BIT(5) },
	},
	.first_cascade = 1,
	.select_ms = 100,
	.uid_pad = 7,
	.uid_ends_in_cr = true,
	.free_login_since = 15,
	.reports_format = true,
	.transceive_max = 40,
	.volatile_settings = true,
	.always_gap_limited = true,
};

static const struct mifare_family iddc = {
	.name = "iddc",
	.caps = MIFARE_CAP_STORE_KEY | MIFARE_CAP_COPY_REPAIRS,
	.outputs = IO_LINES(6),
	.inputs = IO_LINES(8),
	.pin_style = MIFARE_PINS_TIMED,
	.reg_letter = 'e',
	.reg_last = 0x1f,
	.unreadable = "efv",
	.unwritable = "emv",
	.select_ms = 40,
	.only_type_a = true,
	.free_login_since = MIFARE_NEVER,
	.acks_key = true,
	.always_gap_limited = true,
};

/* Families that share a banner stand in the order of their last register. */
const struct mifare_family *const mifare_families[] = {
	&acr120s,
	&mifare_easy,
	&acg_multi_iso,
	&elatec_multi_iso,
	&iddc,
	NULL
};

const struct mifare_family *mifare_family_named(const char *name)
{
	const struct mifare_family *const *family;

	for (family = mifare_families; *family; family++)
		if (!strcmp((*family)->name, name))
			break;
	return *family;
}

static unsigned int lowest_bit(unsigned int mask)
{
	return mask & -mask;
}

/* The value of a feature's bits; 0 if it is off, or the family lacks it. */
unsigned int mifare_feature(const struct mifare_profile *profile, enum mifare_feature feature)
{
	const struct mifare_bits *bits;

	if (!profile->family)
		return 0;
	bits = &profile->family->features[feature];
	if (!bits->mask)
		return 0;
	return (profile->settings[bits->setting] & bits->mask) / lowest_bit(bits->mask);
}

static void follow_flag(struct mifare_profile *profile, u8 flag, u8 value)
{
	static const u8 flags[][2] = {
		{ 0x01, MIFARE_HAS_LETTER },
		{ 0x05, MIFARE_HAS_ID_PREFIX },
		{ 0x08, MIFARE_HAS_SLOW_FIELD },
		{ 0x11, MIFARE_HAS_ATQA },
		{ 0x12, MIFARE_HAS_TAG_INFO },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(flags); i++) {
		const struct mifare_bits *bits = &profile->family->features[flags[i][1]];
		u8 *setting = &profile->settings[bits->setting];

		if (flags[i][0] == flag)
			*setting = (*setting & ~bits->mask) |
				   (value * lowest_bit(bits->mask) & bits->mask);
	}
}

static void follow_register(struct mifare_profile *profile, u8 number, u8 value)
{
	static const u8 registers[][2] = {
		{ 0x03, MIFARE_SET_FIELD_OFF },
		{ 0x04, MIFARE_SET_FIELD_ON },
		{ 0x0e, MIFARE_SET_GUARD },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(registers); i++)
		if (registers[i][0] == number && profile->family->registers[registers[i][1]])
			profile->settings[registers[i][1]] = value;
}

/* Volatile settings cannot be read back, so note a request that has set one. */
void mifare_profile_follow(struct mifare_profile *profile, const u8 *request, size_t len)
{
	if (!profile->family->volatile_settings || len != 4 || request[0] != 'o')
		return;
	if (request[1] == 'f')
		follow_flag(profile, request[2], request[3]);
	else if (request[1] == 'g')
		follow_register(profile, request[2], request[3]);
}
