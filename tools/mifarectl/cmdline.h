/* SPDX-License-Identifier: GPL-2.0-only */
/* What main, the parser and the help share. Verbs need only verb.h. */
#ifndef MIFARECTL_CMDLINE_H
#define MIFARECTL_CMDLINE_H

#include "mifarectl/verb.h"

/* A row of verbs.def: one of the two is set. */
struct verb_row {
	const char *heading;
	const struct verb *verb;
};

/* An empty row ends it. */
extern const struct verb_row verb_table[];

/* The list under @verb, or NULL if it has none. */
const struct verb *verb_subverbs(const struct verb *verb);

/* The @index-th option that @call's verb takes, its own first; NULL past the last. */
const struct verb_option *call_option(const struct call *call, int index);

/* Returns only with a verb to run and the right number of arguments. @call must outlive main. */
void cmdline_parse(struct call *call, char **argv);

/* "mifarectl value get", valid until the next call. */
const char *call_name(const struct call *call);

void help_print(const struct call *call);

#endif
