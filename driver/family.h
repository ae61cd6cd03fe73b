/* SPDX-License-Identifier: GPL-2.0-only */
/* Everything in which the reader families differ. */
#ifndef MIFARE_FAMILY_H
#define MIFARE_FAMILY_H

#include <linux/mifare.h>
#include <linux/types.h>

/* The registers that the driver must know, by what they mean. */
enum mifare_setting {
	MIFARE_SET_STATION,
	MIFARE_SET_CONFIG,
	MIFARE_SET_CONFIG2,
	MIFARE_SET_CONFIG3,
	MIFARE_SET_GUARD,
	MIFARE_SET_FIELD_OFF,
	MIFARE_SET_FIELD_ON,
	MIFARE_SETTINGS
};

enum mifare_feature {
	MIFARE_HAS_ID_PREFIX,
	MIFARE_HAS_LETTER,
	MIFARE_HAS_ATQA,
	MIFARE_HAS_TAG_INFO,
	MIFARE_HAS_FRAME_V2,
	MIFARE_HAS_GAP_LIMIT,
	MIFARE_HAS_SLOW_FIELD,
	MIFARE_FEATURES
};

/* Where a feature's bits are; a mask of 0 if the family lacks it. */
struct mifare_bits {
	u8 setting;
	u8 mask;
};

/* A row of a table of type codes; the last row has MIFARE_CARD_UNKNOWN. */
struct mifare_type_code {
	u8 first;
	u8 last;
	u8 type;
};

enum mifare_pin_style {
	MIFARE_PINS_PORT_BITS,	/* 'pw' sets LED and buzzer together */
	MIFARE_PINS_SINGLY,	/* a command for each pin */
	MIFARE_PINS_TIMED,	/* 'pw' with two bits and a time for each line */
};

/**
 * struct mifare_family - one make of reader
 * @name: as in sysfs
 * @caps: MIFARE_CAP_* bits
 * @outputs: MIFARE_PIN_* bits
 * @inputs: MIFARE_PIN_* bits
 * @pin_style: how they are reached
 * @version: the command that gives the version text; NULL if the reader gives
 *	its setup table instead
 * @banner: how that text begins, in either case
 * @reg_letter: follows 'r' and 'w' to reach a register
 * @reg_first_writable: those below are read-only
 * @reg_last: the last register
 * @reg_extra: one more, beyond @reg_last, or 0
 * @registers: the address of each setting, or 0; without one for the station,
 *	only the setup table names the reader
 * @features: where each feature is switched on
 * @prefix_types: what the ID prefix says; NULL if it is the cascade level
 * @first_cascade: the prefix of a 4-byte UID, if it is the cascade level
 * @unreadable: blocks that would turn 'r' into another command
 * @unwritable: the same for 'w'
 * @select_ms: the longest select, without the time that the field is off
 * @uid_pad: 'm' wants a shorter UID padded to this length
 * @uid_ends_in_cr: 'm' wants a CR after the UID
 * @only_type_a: reads no tags with 8 or 12 bytes of UID
 * @free_login_since: the first minor version of firmware 1 that changes sector
 *	without a new select
 * @reports_format: answers 'I', not 'F', for a block that holds no value
 * @acks_key: answers 'B' to a stored key, and does not echo it
 * @halt: the command that halts a card
 * @halt_len: its length
 * @halt_answer: and its answer
 * @transceive_max: the most bytes that 't' takes
 * @counts_answer: the answer to 't' begins with its length
 * @volatile_settings: has 'of' and 'og'
 * @always_gap_limited: drops a cut-off request whatever its settings
 */
struct mifare_family {
	const char *name;
	u32 caps;
	u32 outputs;
	u32 inputs;
	enum mifare_pin_style pin_style;
	const char *version;
	const char *banner;
	u8 reg_letter;
	u8 reg_first_writable;
	u8 reg_last;
	u8 reg_extra;
	u8 registers[MIFARE_SETTINGS];
	struct mifare_bits features[MIFARE_FEATURES];
	const struct mifare_type_code *prefix_types;
	u8 first_cascade;
	const char *unreadable;
	const char *unwritable;
	u16 select_ms;
	u8 uid_pad;
	bool uid_ends_in_cr;
	bool only_type_a;
	u8 free_login_since;
	bool reports_format;
	bool acks_key;
	const char *halt;
	u8 halt_len;
	u8 halt_answer;
	u8 transceive_max;
	bool counts_answer;
	bool volatile_settings;
	bool always_gap_limited;
};

#define MIFARE_NEVER		0xff
/* An ACG's guard time as delivered, in its units of 37.8 us. */
#define MIFARE_DEFAULT_GUARD	0x20

/**
 * struct mifare_profile - one reader: its family, and how it is set up
 * @family: NULL until it is known
 * @settings: the registers as they were at its last reset
 * @selects_per_sector: it needs a select before each change of sector
 * @talks: it sends cards' data unasked
 */
struct mifare_profile {
	const struct mifare_family *family;
	u8 settings[MIFARE_SETTINGS];
	bool selects_per_sector;
	bool talks;
};

/* Ends with NULL. */
extern const struct mifare_family *const mifare_families[];

const struct mifare_family *mifare_family_named(const char *name);
unsigned int mifare_feature(const struct mifare_profile *profile, enum mifare_feature feature);
void mifare_profile_follow(struct mifare_profile *profile, const u8 *request, size_t len);

#endif
