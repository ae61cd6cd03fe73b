// SPDX-License-Identifier: GPL-2.0-only
/* --help. The bash completion reads it: verbs and options are the lines indented by two. */
#include <stdio.h>
#include <string.h>

#include "mifarectl/cmdline.h"

#define LABEL_WIDTH 26

static void print_row(const char *label, const char *text)
{
	if (strlen(label) > LABEL_WIDTH)
		printf("  %s\n  %*s  %s\n", label, LABEL_WIDTH, "", text);
	else
		printf("  %-*s  %s\n", LABEL_WIDTH, label, text);
}

static void print_verb(const struct verb *verb)
{
	char label[256];

	snprintf(label, sizeof(label), "%s %s", verb->name,
		 verb->run ? verb->arguments ?: "" : "...");
	print_row(label, verb->summary);
}

static void print_options(const struct call *call)
{
	puts("\nOptions:");
	for (int i = 0; call_option(call, i); i++) {
		const struct verb_option *option = call_option(call, i);
		char label[128];

		if (call->depth && !strcmp(option->name, "version"))
			continue;
		snprintf(label, sizeof(label), "%s--%s %s",
			 strcmp(option->name, "reader") ? "" : "-r, ", option->name,
			 option->value ?: "");
		print_row(label, option->help);
	}
}

static void print_overview(const struct call *call)
{
	puts("Usage: mifarectl [-r NODE] VERB [ARGUMENTS] [OPTIONS]\n\n"
	     "Attach serial MIFARE readers, and read, write and debit the cards on them.");
	for (const struct verb_row *row = verb_table; row->heading || row->verb; row++) {
		if (row->verb)
			print_verb(row->verb);
		else
			printf("\n%s:\n", row->heading);
	}
	print_options(call);
	puts("\nEvery verb has a --help of its own. -r may be left out when there is one reader.\n"
	     "Numbers are decimal or 0x...; hex may have either case, spaces or colons.\n"
	     "Exit status: 0 done, 1 failed, 2 usage, 3 no card, 4 key refused,\n"
	     "5 outcome unknown, 6 balance too low.");
}

void help_print(const struct call *call)
{
	const struct verb *verb = call->verb;
	const char *arguments;

	if (!verb) {
		print_overview(call);
		return;
	}
	arguments = verb->run ? verb->arguments ?: "" : "VERB [ARGUMENTS]";
	printf("Usage: %s %s%s[OPTIONS]\n\n%s: %s\n", call_name(call), arguments,
	       *arguments ? " " : "", verb->name, verb->summary);
	if (verb->details && *verb->details)
		printf("\n%s\n", verb->details);
	if (!verb->run) {
		puts("\nVerbs:");
		for (const struct verb *sub = verb_subverbs(verb); sub->name; sub++)
			print_verb(sub);
	}
	print_options(call);
}
