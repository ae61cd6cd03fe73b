/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Verbs, and what the command line gave them.
 *
 * A verb is a file that defines `const struct verb NAME_verb`, plus a line in verbs.def. Parsing,
 * argument counts, --help and shell completion all follow from that definition.
 */
#ifndef MIFARECTL_VERB_H
#define MIFARECTL_VERB_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/util.h"

#define MAX_VERB_DEPTH 4

/* Shared options that a verb takes. Every verb takes --json and --help. */
enum {
	TAKES_READER = 1 << 0,	/* -r, for reader_open() */
	TAKES_UID = 1 << 1,	/* --uid, for card_select() */
	TAKES_KEY = 1 << 2,	/* --key and --keys, for card_login() */
	TAKES_YES = 1 << 3,	/* --yes, for confirm() */
	TAKES_CARD = TAKES_READER | TAKES_UID | TAKES_KEY,
};

struct verb_option {
	const char *name;	/* without the dashes; NULL ends a list */
	const char *value;	/* its value's name in the help, or NULL if it takes none */
	const char *help;
	bool repeats;
};

struct call;

struct verb {
	const char *name;	/* NULL ends a list */
	/* A word per argument: "FILE" is needed, "[FILE]" is optional, "HEX..." repeats. */
	const char *arguments;
	const char *summary;	/* one short line, lower case, no full stop */
	const char *details;	/* optional paragraphs for --help, without a final newline */
	/* Sub-verbs inherit these two. */
	unsigned int takes;
	const struct verb_option *options;
	/* Exactly one of these three. run() returns the exit status. */
	int (*run)(const struct call *call);
	const struct verb *subverbs;
	const struct verb *(*make_subverbs)(const struct verb *verb);
	const void *data;	/* the verb's own, as call->verb->data */
};

struct given_option {
	const struct verb_option *option;
	const char *value;
};

struct call {
	const struct verb *verb;			/* the innermost one */
	const struct verb *path[MAX_VERB_DEPTH];	/* "value", "get" */
	int depth;
	const char **args;				/* without verbs and options; NULL last */
	int arg_count;
	struct given_option *options;
	int option_count;
};

/*
 * The functions below check what they parse, and exit through usage_error() if it is wrong.
 * So parse everything before touching a reader. @what names the thing in the message: "BLOCK".
 */

/* Prints one line that points to the running verb's --help, and exits with status 2. */
NORETURN PRINTF_LIKE(1) void usage_error(const char *format, ...);

long long parse_number(const char *what, const char *text, long long min, long long max);

/* Returns the number of bytes. The text is never quoted back, since it may be a key. */
size_t parse_hex(const char *what, const char *text, uint8_t *bytes, size_t min, size_t max);

/* The same for a final "HEX...", from argument @first on. */
size_t parse_hex_args(const struct call *call, int first, uint8_t *bytes, size_t min, size_t max);

/* Returns the index in @choices, which NULL ends. */
int parse_choice(const char *what, const char *text, const char *const *choices);

/* "on" or "off". */
bool parse_switch(const char *what, const char *text);

bool option_given(const struct call *call, const char *name);

/* The value, or NULL if the option was not given. */
const char *option_text(const struct call *call, const char *name);

/* The value that a repeating option had the @index-th time, or NULL. */
const char *option_nth(const struct call *call, const char *name, int index);

long long option_number(const struct call *call, const char *name, long long min, long long max,
			long long fallback);

#define HEADING(text)
#define VERB(name) extern const struct verb name##_verb;
#include "mifarectl/verbs.def"
#undef HEADING
#undef VERB

#endif
