// SPDX-License-Identifier: GPL-2.0-only
/* Arguments and options as numbers, bytes and choices. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "lib/hex.h"
#include "lib/number.h"
#include "mifarectl/verb.h"

long long parse_number(const char *what, const char *text, long long min, long long max)
{
	long long value = 0;

	if (number_parse(text, min, max, &value))
		usage_error("%s must be a number from %lld to %lld, not '%s'", what, min, max,
			    text);
	return value;
}

static size_t parse_hex_words(const char *what, const char *const *words, int count,
			      uint8_t *bytes, size_t min, size_t max)
{
	size_t length = 0;
	int parsed = 0;

	for (int i = 0; i < count; i++) {
		parsed = hex_parse(words[i], bytes + length, max - length);
		if (parsed < 0)
			break;
		length += parsed;
	}
	if (parsed == -EINVAL)
		usage_error("%s must be pairs of hex digits", what);
	if (parsed >= 0 && length >= min)
		return length;
	if (min == max)
		usage_error("%s must be %zu hex digits long", what, 2 * min);
	usage_error("%s must be %zu to %zu bytes of hex", what, min, max);
}

size_t parse_hex(const char *what, const char *text, uint8_t *bytes, size_t min, size_t max)
{
	return parse_hex_words(what, &text, 1, bytes, min, max);
}

size_t parse_hex_args(const struct call *call, int first, uint8_t *bytes, size_t min, size_t max)
{
	return parse_hex_words("HEX", call->args + first, call->arg_count - first, bytes, min, max);
}

int parse_choice(const char *what, const char *text, const char *const *choices)
{
	char list[400] = "";
	size_t length = 0;

	for (int i = 0; choices[i]; i++) {
		const char *separator = choices[i + 1] ? ", " : " or ";

		if (!strcasecmp(text, choices[i]))
			return i;
		if (length < sizeof(list))
			length += snprintf(list + length, sizeof(list) - length, "%s%s",
					   i ? separator : "", choices[i]);
	}
	usage_error("%s must be %s, not '%s'", what, list, text);
}

bool parse_switch(const char *what, const char *text)
{
	static const char *const states[] = { "off", "on", NULL };

	return parse_choice(what, text, states);
}

const char *option_nth(const struct call *call, const char *name, int index)
{
	for (int i = 0; i < call->option_count; i++)
		if (!strcmp(call->options[i].option->name, name) && !index--)
			return call->options[i].value;
	return NULL;
}

const char *option_text(const struct call *call, const char *name)
{
	return option_nth(call, name, 0);
}

bool option_given(const struct call *call, const char *name)
{
	return option_text(call, name);
}

long long option_number(const struct call *call, const char *name, long long min, long long max,
			long long fallback)
{
	const char *text = option_text(call, name);
	char what[64];

	if (!text)
		return fallback;
	snprintf(what, sizeof(what), "--%s", name);
	return parse_number(what, text, min, max);
}
