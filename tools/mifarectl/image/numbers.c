// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "mifarectl/image/numbers.h"
#include "mifarectl/output.h"
#include "mifarectl/verb.h"

unsigned int numbers_count(const struct numbers *set)
{
	unsigned int count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(set->has); i++)
		count += set->has[i];
	return count;
}

struct numbers_text numbers_text(const struct numbers *set)
{
	struct numbers_text list = { "none" };
	size_t used = 0;

	for (size_t i = 0; i < ARRAY_SIZE(set->has); i++) {
		bool follows = i > 0 && set->has[i - 1];
		bool followed = i + 1 < ARRAY_SIZE(set->has) && set->has[i + 1];
		const char *separator = follows ? "-" : ",";

		if (set->has[i] && !(follows && followed))
			used += snprintf(list.text + used, sizeof(list.text) - used, "%s%zu",
					 used ? separator : "", i);
	}
	return list;
}

json_t *numbers_json(const struct numbers *set)
{
	json_t *array = must(json_array());

	for (unsigned int i = 0; i < ARRAY_SIZE(set->has); i++)
		if (set->has[i])
			json_array_append_new(array, json_integer(i));
	return array;
}

struct numbers numbers_parse(const char *what, const char *text, unsigned int max)
{
	char *copy = must(strdup(text)), *rest = copy, *range;
	struct numbers set = {};

	while ((range = strsep(&rest, ","))) {
		long long first = parse_number(what, strsep(&range, "-"), 0, max);
		long long last = range ? parse_number(what, range, first, max) : first;

		while (first <= last)
			set.has[first++] = true;
	}
	free(copy);
	return set;
}
