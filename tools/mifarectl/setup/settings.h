/* SPDX-License-Identifier: GPL-2.0-only */
/* Names for the documented registers and flags of each family. */
#ifndef MIFARECTL_SETUP_SETTINGS_H
#define MIFARECTL_SETUP_SETTINGS_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* An iddc's setup table is addressed as if it followed the registers. */
#define SETUP_TABLE		0x100
#define SETUP_TABLE_SIZE	64
#define SETTING_ADDRESSES	(SETUP_TABLE + SETUP_TABLE_SIZE)

#define SETTING_MAX_BYTES	112
#define SETTING_TEXT_SIZE	(4 * SETTING_MAX_BYTES + 1)

enum setting_flag {
	SETTING_READ_ONLY = 1 << 0,
	SETTING_WRITE_ONLY = 1 << 1,
	SETTING_TEXT = 1 << 2,		/* its bytes are characters, padded with blanks */
	SETTING_PARTIAL = 1 << 3,	/* a short value changes only the first bytes */
};

struct choice {
	const char *name;	/* NULL ends a list */
	uint8_t code;
};

/* Either @length whole bytes, or the bits @mask of one, which hold a choice or a number. */
struct setting {
	const char *name;	/* NULL ends a list */
	const char *meaning;
	const struct choice *choices;
	uint16_t address;
	uint8_t length;
	uint8_t mask;
	uint8_t min, max;
	uint8_t flags;
	/* The command that changes it until the next reset, if any: 'o', a letter, an index. */
	char volatile_letter;
	uint8_t volatile_index;
};

/* A field's code is in bytes[0], shifted down. */
struct setting_value {
	size_t length;
	uint8_t bytes[SETTING_MAX_BYTES];
};

struct setting_family {
	const char *name;	/* NULL ends the list */
	const char *read_command, *write_command;
	const struct setting *lists[2];
};

extern const struct setting_family setting_families[];
extern const struct choice off_on[], on_off[];

/* These give NULL if there is none. */
const struct setting_family *setting_family_find(const char *name);
const struct setting *setting_nth(const struct setting_family *family, size_t index);
const struct setting *setting_find(const struct setting_family *family, const char *name);

/* Returns whether the setting can take @text. */
bool setting_parse(const struct setting *setting, const char *text, struct setting_value *value);

/* Text that setting_parse() takes, or the code in hex where the manual gives it no meaning. */
char *setting_format(const struct setting *setting, const struct setting_value *value,
		     char text[SETTING_TEXT_SIZE]);
json_t *setting_json(const struct setting *setting, const struct setting_value *value);

/* What it can take, for people: "off, on" or "1 to 254". */
char *setting_range(const struct setting *setting, char text[SETTING_TEXT_SIZE]);

/* A field's code in the register's byte, and the byte with another code put in. */
uint8_t setting_extract(const struct setting *setting, uint8_t byte);
uint8_t setting_insert(const struct setting *setting, uint8_t byte, uint8_t code);

/* The setting in this register that is written for good, or NULL. */
const struct setting *register_final_setting(const char *family_name, unsigned int address);

/* Exits unless the family's manual allows this byte to be written to this register. */
void check_register_write(const char *family_name, unsigned int address, uint8_t byte);

#endif
