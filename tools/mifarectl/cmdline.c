// SPDX-License-Identifier: GPL-2.0-only
/*
 * Splits the command line into verbs, arguments and options. getopt would take the -5 of
 * `value set 4 -5` for an option, and needs to know the options before it has seen the verb.
 */
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mifarectl/cmdline.h"
#include "mifarectl/output.h"

static const struct {
	unsigned int needs;
	struct verb_option option;
} shared_options[] = {
	{ TAKES_KEY, { .name = "key", .value = "KEY",
		       .help = "[a:|b:]HEX, or [a:|b:]@SLOT if stored (default a:FFFFFFFFFFFF)" } },
	{ TAKES_KEY, { .name = "keys", .value = "FILE",
		       .help = "try the keys in this list, as key A and as key B" } },
	{ TAKES_UID, { .name = "uid", .value = "HEX", .help = "insist on this card" } },
	{ TAKES_YES, { .name = "yes", .help = "do not ask before what cannot be undone" } },
	{ TAKES_READER, { .name = "reader", .value = "NODE",
			  .help = "a path, mifareN, N, or a name under /dev/mifare/" } },
	{ 0, { .name = "json", .help = "print one JSON object per line" } },
	{ 0, { .name = "help", .help = "show this help" } },
	{ 0, { .name = "version", .help = "show the version" } },
};

static const struct call *current_call;

const char *call_name(const struct call *call)
{
	static char name[128];
	int length = snprintf(name, sizeof(name), "mifarectl");

	for (int i = 0; i < call->depth && length < (int)sizeof(name); i++)
		length += snprintf(name + length, sizeof(name) - length, " %s",
				   call->path[i]->name);
	return name;
}

void usage_error(const char *format, ...)
{
	char cause[512];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	die(STATUS_USAGE, "%s; see '%s --help'", cause, call_name(current_call));
}

const struct verb *verb_subverbs(const struct verb *verb)
{
	return verb->make_subverbs ? verb->make_subverbs(verb) : verb->subverbs;
}

static const struct verb_option *shared_option(unsigned int takes, int index)
{
	for (size_t i = 0; i < ARRAY_SIZE(shared_options); i++)
		if (!(shared_options[i].needs & ~takes) && !index--)
			return &shared_options[i].option;
	return NULL;
}

const struct verb_option *call_option(const struct call *call, int index)
{
	unsigned int takes = call->depth ? 0 : TAKES_READER;

	for (int i = call->depth - 1; i >= 0; i--) {
		const struct verb_option *option = call->path[i]->options;

		for (; option && option->name; option++)
			if (!index--)
				return option;
		takes |= call->path[i]->takes;
	}
	return shared_option(takes, index);
}

static bool is_named(const struct verb_option *option, const char *name, size_t length)
{
	return strlen(option->name) == length && !strncmp(option->name, name, length);
}

/* A shared option may come before the verb that takes it, so check_options() has the last word. */
static const struct verb_option *find_option(const struct call *call, const char *name,
					     size_t length)
{
	for (int i = 0; call_option(call, i); i++)
		if (is_named(call_option(call, i), name, length))
			return call_option(call, i);
	for (size_t i = 0; i < ARRAY_SIZE(shared_options); i++)
		if (is_named(&shared_options[i].option, name, length))
			return &shared_options[i].option;
	return NULL;
}

static const struct verb_option *find_short_option(const struct call *call, char letter)
{
	static const char *const names[] = { "reader", "help", "yes", "version" };
	static const char letters[] = "rhyV";
	const char *found = strchr(letters, letter);

	if (!found)
		return NULL;
	return find_option(call, names[found - letters], strlen(names[found - letters]));
}

/* Returns the last word that it used. */
static char **take_option(struct call *call, char **word)
{
	int length = (int)strcspn(*word, "=");
	const struct verb_option *option;
	const char *value = NULL;

	if ((*word)[1] == '-') {
		option = find_option(call, *word + 2, length - 2);
		if ((*word)[length])
			value = *word + length + 1;
	} else {
		option = find_short_option(call, (*word)[1]);
		if ((*word)[2])
			value = *word + 2;
	}
	if (!option)
		usage_error("unknown option '%.*s'", length, *word);
	if (value && !option->value)
		usage_error("--%s takes no value", option->name);
	if (!value && option->value) {
		value = *++word;
		if (!value)
			usage_error("--%s needs %s", option->name, option->value);
	}
	if (option->value && !option->repeats && option_given(call, option->name))
		usage_error("--%s is given twice", option->name);

	call->options[call->option_count++] = (struct given_option){ option, value ?: "" };
	return word;
}

static const struct verb *find_verb(const struct verb *parent, const char *name)
{
	if (parent) {
		for (const struct verb *verb = verb_subverbs(parent); verb->name; verb++)
			if (!strcmp(verb->name, name))
				return verb;
		return NULL;
	}
	for (const struct verb_row *row = verb_table; row->heading || row->verb; row++)
		if (row->verb && !strcmp(row->verb->name, name))
			return row->verb;
	return NULL;
}

static void take_word(struct call *call, const char *word)
{
	const struct verb *verb;

	if (call->verb && call->verb->run) {
		call->args[call->arg_count++] = word;
		return;
	}
	verb = find_verb(call->verb, word);
	if (!verb || call->depth == MAX_VERB_DEPTH)
		usage_error("unknown verb '%s'", word);
	call->verb = verb;
	call->path[call->depth++] = verb;
}

static void check_options(const struct call *call)
{
	for (int given = 0; given < call->option_count; given++) {
		const struct verb_option *option = call->options[given].option;
		int i = 0;

		while (call_option(call, i) && strcmp(call_option(call, i)->name, option->name))
			i++;
		if (!call_option(call, i))
			usage_error("'%s' does not take --%s", call->verb->name, option->name);
	}
}

static void check_arguments(const struct call *call)
{
	const char *word = call->verb->arguments ?: "";
	bool repeats = strstr(word, "...");
	int count = 0;

	for (; *word; count++) {
		int length = (int)strcspn(word, " ");

		if (count >= call->arg_count && *word != '[')
			usage_error("%.*s is missing", (int)strcspn(word, " ."), word);
		word += length + (word[length] == ' ');
	}
	if (call->arg_count > count && !repeats)
		usage_error("too many arguments");
}

static bool is_option(const char *word)
{
	return word[0] == '-' && word[1] && !isdigit((unsigned char)word[1]);
}

void cmdline_parse(struct call *call, char **argv)
{
	bool wants_help = false, options_ended = false;
	size_t words = 0;

	while (argv[words])
		words++;
	call->args = must(calloc(words + 1, sizeof(*call->args)));
	call->options = must(calloc(words + 1, sizeof(*call->options)));
	current_call = call;

	for (char **word = argv; *word; word++) {
		if (!options_ended && !strcmp(*word, "--"))
			options_ended = true;
		else if (!options_ended && is_option(*word))
			word = take_option(call, word);
		else if (!call->verb && !strcmp(*word, "help"))
			wants_help = true;
		else
			take_word(call, *word);
	}

	if (option_given(call, "version")) {
		puts("mifarectl " MIFARE_VERSION);
		output_flush();
		exit(STATUS_DONE);
	}
	if (wants_help || option_given(call, "help")) {
		help_print(call);
		output_flush();
		exit(STATUS_DONE);
	}
	if (!call->verb || !call->verb->run)
		usage_error("a verb is missing");
	check_options(call);
	check_arguments(call);
}
