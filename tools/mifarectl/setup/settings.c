// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "lib/hex.h"
#include "lib/number.h"
#include "mifarectl/output.h"
#include "mifarectl/setup/settings.h"

const struct setting_family *setting_family_find(const char *name)
{
	for (const struct setting_family *family = setting_families; family->name; family++)
		if (!strcmp(family->name, name))
			return family;
	return NULL;
}

const struct setting *setting_nth(const struct setting_family *family, size_t index)
{
	for (size_t i = 0; i < ARRAY_SIZE(family->lists) && family->lists[i]; i++)
		for (const struct setting *setting = family->lists[i]; setting->name; setting++)
			if (!index--)
				return setting;
	return NULL;
}

const struct setting *setting_find(const struct setting_family *family, const char *name)
{
	const struct setting *setting = setting_nth(family, 0);

	for (size_t i = 1; setting && strcmp(setting->name, name); i++)
		setting = setting_nth(family, i);
	return setting;
}

uint8_t setting_extract(const struct setting *setting, uint8_t byte)
{
	return (byte & setting->mask) >> __builtin_ctz(setting->mask);
}

uint8_t setting_insert(const struct setting *setting, uint8_t byte, uint8_t code)
{
	return (byte & ~setting->mask) | code << __builtin_ctz(setting->mask);
}

static const struct choice *choice_named(const struct setting *setting, const char *name)
{
	for (const struct choice *choice = setting->choices; choice->name; choice++)
		if (!strcmp(choice->name, name))
			return choice;
	return NULL;
}

static const struct choice *choice_coded(const struct setting *setting, uint8_t code)
{
	for (const struct choice *choice = setting->choices; choice->name; choice++)
		if (choice->code == code)
			return choice;
	return NULL;
}

/* A display's upper half is no known character set, so it is written as \xNN. */
static bool parse_text(const char *text, size_t size, struct setting_value *value)
{
	value->length = size;
	memset(value->bytes, ' ', size);
	for (size_t i = 0; *text; i++) {
		int byte = (unsigned char)*text++;

		if (i == size || !isprint(byte))
			return false;
		if (byte == '\\') {
			if (text[0] != 'x' || hex_digit(text[1]) < 2 || hex_digit(text[2]) < 0)
				return false;
			byte = hex_digit(text[1]) << 4 | hex_digit(text[2]);
			text += 3;
		}
		value->bytes[i] = byte;
	}
	return true;
}

static char *format_text(const struct setting_value *value, char *text)
{
	size_t length = value->length;
	char *end = text;

	while (length && value->bytes[length - 1] == ' ')
		length--;
	for (size_t i = 0; i < length; i++) {
		uint8_t byte = value->bytes[i];

		end += snprintf(end, sizeof("\\xNN"),
				isprint(byte) && byte != '\\' ? "%c" : "\\x%02X", byte);
	}
	*end = '\0';
	return text;
}

static bool parse_bytes(const struct setting *setting, const char *text,
			struct setting_value *value)
{
	int length = hex_parse(text, value->bytes, setting->length);

	if (length <= 0)
		return false;
	value->length = length;
	return length == setting->length || (setting->flags & SETTING_PARTIAL);
}

bool setting_parse(const struct setting *setting, const char *text, struct setting_value *value)
{
	long long number;

	if (setting->flags & SETTING_TEXT)
		return parse_text(text, setting->length, value);
	if (setting->length)
		return parse_bytes(setting, text, value);

	if (setting->choices) {
		const struct choice *choice = choice_named(setting, text);

		if (!choice)
			return false;
		number = choice->code;
	} else if (number_parse(text, setting->min, setting->max, &number)) {
		return false;
	}
	value->length = 1;
	value->bytes[0] = (uint8_t)number;
	return true;
}

char *setting_format(const struct setting *setting, const struct setting_value *value,
		     char text[SETTING_TEXT_SIZE])
{
	uint8_t code = value->bytes[0];

	if (setting->flags & SETTING_TEXT)
		return format_text(value, text);
	if (setting->length)
		return hex_format(value->bytes, value->length, text);

	if (!setting->choices)
		snprintf(text, SETTING_TEXT_SIZE, "%u", code);
	else if (choice_coded(setting, code))
		snprintf(text, SETTING_TEXT_SIZE, "%s", choice_coded(setting, code)->name);
	else
		snprintf(text, SETTING_TEXT_SIZE, "0x%02X", code);
	return text;
}

json_t *setting_json(const struct setting *setting, const struct setting_value *value)
{
	char text[SETTING_TEXT_SIZE];
	long long number;

	setting_format(setting, value, text);
	if (setting->choices == off_on || setting->choices == on_off)
		return json_boolean(!strcmp(text, "on"));
	if (setting->mask && !strchr(text, 'x') && !number_parse(text, 0, INT32_MAX, &number))
		return json_integer(number);
	return json_string(text);
}

char *setting_range(const struct setting *setting, char text[SETTING_TEXT_SIZE])
{
	int length = 0;

	if (setting->flags & SETTING_TEXT)
		snprintf(text, SETTING_TEXT_SIZE, "up to %u ASCII characters", setting->length);
	else if (setting->length)
		snprintf(text, SETTING_TEXT_SIZE, "%s%u bytes of hex",
			 setting->flags & SETTING_PARTIAL ? "up to " : "", setting->length);
	else if (!setting->choices)
		snprintf(text, SETTING_TEXT_SIZE, "%u to %u", setting->min, setting->max);

	for (const struct choice *choice = setting->choices; choice && choice->name; choice++)
		if (choice_named(setting, choice->name) == choice)
			length += snprintf(text + length, SETTING_TEXT_SIZE - length, "%s%s",
					   length ? ", " : "", choice->name);
	return text;
}

static bool allows(const struct setting *setting, uint8_t byte)
{
	if (setting->length)
		return true;
	byte = setting_extract(setting, byte);
	if (setting->choices)
		return choice_coded(setting, byte);
	return byte >= setting->min && byte <= setting->max;
}

const struct setting *register_final_setting(const char *family_name, unsigned int address)
{
	const struct setting_family *family = setting_family_find(family_name);

	for (size_t i = 0; family && setting_nth(family, i); i++) {
		const struct setting *setting = setting_nth(family, i);

		if (setting->address == address && setting->flags & SETTING_WRITE_ONLY)
			return setting;
	}
	return NULL;
}

void check_register_write(const char *family_name, unsigned int address, uint8_t byte)
{
	static const char cure[] = "see 'mifarectl config list', or add --force";
	const struct setting_family *family = setting_family_find(family_name);
	bool documented = false;

	if (!family)
		die(STATUS_FAILED, "the reader has never answered; check its wiring and power");

	for (size_t i = 0; setting_nth(family, i); i++) {
		const struct setting *setting = setting_nth(family, i);

		if (address < setting->address ||
		    address >= setting->address + (setting->length ?: 1U))
			continue;
		if (setting->flags & SETTING_READ_ONLY)
			die(STATUS_USAGE, "register 0x%02X is read-only in family %s; %s",
			    address, family_name, cure);
		if (!allows(setting, byte))
			die(STATUS_USAGE, "%02X is no valid %s for family %s; %s", byte,
			    setting->name, family_name, cure);
		documented = true;
	}
	if (!documented)
		die(STATUS_USAGE, "register 0x%02X is reserved in family %s; %s", address,
		    family_name, cure);
}
