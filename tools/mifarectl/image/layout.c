// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <strings.h>

#include "lib/util.h"
#include "mifarectl/image/layout.h"

/* The conditions C1 C2 C3 that the layouts are made of. */
enum {
	OPEN = 0,		/* a block: anything, with either key */
	READ_ONLY = 2,
	DATA = 4,		/* A reads; B also writes */
	VALUE = 6,		/* A reads and decrements; B also writes and increments */

	OWNED_BY_A = 1,		/* a trailer: A changes everything, and key B is data */
	OWNED_BY_B = 3,
	FROZEN = 6,
};

/* Where two names mean the same, the first is the one that is shown. */
static const struct {
	const char *name;
	struct cardfile_access access;
} layouts[] = {
	{ "transport", { { OPEN, OPEN, OPEN, OWNED_BY_A } } },
	{ "data", { { DATA, DATA, DATA, OWNED_BY_B } } },
	{ "ticketing", { { VALUE, VALUE, VALUE, OWNED_BY_B } } },
	{ "vvv", { { VALUE, VALUE, VALUE, OWNED_BY_B } } },
	{ "vvd", { { VALUE, VALUE, DATA, OWNED_BY_B } } },
	{ "vdv", { { VALUE, DATA, VALUE, OWNED_BY_B } } },
	{ "vdd", { { VALUE, DATA, DATA, OWNED_BY_B } } },
	{ "dvv", { { DATA, VALUE, VALUE, OWNED_BY_B } } },
	{ "dvd", { { DATA, VALUE, DATA, OWNED_BY_B } } },
	{ "ddv", { { DATA, DATA, VALUE, OWNED_BY_B } } },
	{ "ddd", { { DATA, DATA, DATA, OWNED_BY_B } } },
	{ "read-only", { { READ_ONLY, READ_ONLY, READ_ONLY, FROZEN } } },
};

struct right {
	const char *action;
	unsigned int keys;
};

bool layout_by_name(const char *name, struct cardfile_access *access)
{
	for (size_t i = 0; i < ARRAY_SIZE(layouts); i++) {
		if (!strcasecmp(name, layouts[i].name)) {
			*access = layouts[i].access;
			return true;
		}
	}
	return false;
}

const char *layout_name(const struct cardfile_access *access)
{
	for (size_t i = 0; i < ARRAY_SIZE(layouts); i++)
		if (!memcmp(access, &layouts[i].access, sizeof(*access)))
			return layouts[i].name;
	return NULL;
}

bool layout_is_permanent(const struct cardfile_access *access)
{
	return !cardfile_trailer_rights(access).write_access;
}

const char *layout_keys(unsigned int right)
{
	static const char *const names[] = { "no key", "A", "B", "A or B" };

	return names[right & CARDFILE_BY_AB];
}

static void append(struct words *words, const char *separator, const char *text)
{
	size_t used = strlen(words->text);

	snprintf(words->text + used, sizeof(words->text) - used, "%s%s", used ? separator : "",
		 text);
}

/* Gathers the actions that the same keys may take. */
static struct words phrase(const struct right *rights, size_t count)
{
	static const unsigned int order[] = { CARDFILE_BY_AB, CARDFILE_BY_A, CARDFILE_BY_B, 0 };
	struct words words = {};

	for (size_t i = 0; i < ARRAY_SIZE(order); i++) {
		struct words actions = {};

		for (size_t j = 0; j < count; j++)
			if (rights[j].keys == order[i])
				append(&actions, ", ", rights[j].action);
		if (!actions.text[0])
			continue;
		append(&words, "; ", order[i] ? "" : "never ");
		append(&words, "", actions.text);
		if (order[i])
			append(&words, " with ", layout_keys(order[i]));
	}
	return words;
}

struct words layout_words(const struct cardfile_access *access, unsigned int group)
{
	struct cardfile_trailer_rights trailer = cardfile_trailer_rights(access);
	struct cardfile_data_rights data = cardfile_data_rights(access, group);
	const struct right on_trailer[] = {
		{ "change keys", trailer.write_keys },
		{ "change access", trailer.write_access },
		{ "read key B", trailer.read_key_b },
	};
	const struct right on_data[] = {
		{ "read", data.read },
		{ "write", data.write },
		{ "increment", data.increment },
		{ "decrement", data.decrement },
	};

	if (group == CARDFILE_TRAILER_GROUP)
		return phrase(on_trailer, ARRAY_SIZE(on_trailer));
	return phrase(on_data, ARRAY_SIZE(on_data));
}
