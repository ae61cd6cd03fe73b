// SPDX-License-Identifier: GPL-2.0-only
/* Control commands: splitting a line, finding the command, and reading its arguments. */
#include <err.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "control.h"
#include "lib/hex.h"
#include "lib/number.h"
#include "vendor/acg.h"
#include "vendor/acr120s.h"

#define WORDS_MAX 128
#define TIME_MAX_MS 3600000

static bool do_help(struct call *call);

static const struct control help_controls[] = {
	{ "help", "[COMMAND]", 0, 1, do_help },
	{ 0 }
};

static const struct control *const tables[] = {
	card_controls,
	fault_controls,
	reader_controls,
	line_controls,
	record_controls,
	card_file_controls,
	tag_controls,
	acr120s_controls,
	acg_controls,
	acg_key_controls,
	elatec_controls,
	iddc_controls,
	help_controls,
};

bool refuse(struct call *call, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(call->error, sizeof(call->error), format, args);
	va_end(args);
	return false;
}

bool arg_number(struct call *call, const char *word, long long min, long long max,
		long long *number)
{
	if (!number_parse(word, min, max, number))
		return true;
	return refuse(call, "'%s' is not a number from %lld to %lld", word, min, max);
}

bool arg_time(struct call *call, const char *word, int64_t *time)
{
	char *end;
	double ms = strtod(word, &end);

	if (end == word || *end || !(ms >= 0 && ms <= TIME_MAX_MS))
		return refuse(call, "'%s' is not a time from 0 to %d ms", word, TIME_MAX_MS);
	*time = (int64_t)(ms * (double)MSEC);
	return true;
}

bool arg_hex(struct call *call, const char *word, uint8_t *bytes, size_t min, size_t max,
	     size_t *len)
{
	int count = hex_parse(word, bytes, max);

	if (count >= (int)min) {
		*len = count;
		return true;
	}
	if (min == max)
		return refuse(call, "'%.64s' is not %zu hex digits", word, 2 * min);
	return refuse(call, "'%.64s' is not %zu to %zu bytes in hex", word, min, max);
}

bool arg_choice(struct call *call, const char *word, const char *choices, int *index)
{
	const char *choice = choices;

	for (*index = 0; *choice; (*index)++) {
		size_t len = strcspn(choice, "|");

		if (strlen(word) == len && !strncmp(word, choice, len))
			return true;
		choice += len + !!choice[len];
	}
	return refuse(call, "'%s' is not one of %s", word, choices);
}

struct reader *arg_reader(struct call *call, const char *word)
{
	bool by_order = *word == '@';
	long long number;

	if (!arg_number(call, word + by_order, 0, by_order ? INT32_MAX : 255, &number))
		return NULL;
	for (size_t i = 0; i < reader_count; i++)
		if (number == (by_order ? readers[i]->number : readers[i]->set.station))
			return readers[i];
	refuse(call, "there is no reader %s", word);
	return NULL;
}

struct reader *arg_reader_of(struct call *call, const char *word, const struct family *family)
{
	struct reader *reader = arg_reader(call, word);

	if (!reader || reader->family == family)
		return reader;
	refuse(call, "reader %s is no %s", word, family->name);
	return NULL;
}

struct card *arg_card(struct call *call, const char *word)
{
	uint8_t uid[UID_MAX];
	struct card *card;
	size_t len = 0;

	if (!arg_hex(call, word, uid, 1, UID_MAX, &len))
		return NULL;
	card = card_find(uid, len);
	if (!card)
		refuse(call, "there is no card %s", word);
	return card;
}

const char *arg_option(const char *word, const char *name)
{
	size_t len = strlen(name);

	return !strncmp(word, name, len) && word[len] == '=' ? word + len + 1 : NULL;
}

void print_hex(FILE *out, const uint8_t *bytes, size_t len)
{
	char text[HEX_SIZE(64)];

	for (size_t done = 0; done < len; done += 64)
		fputs(hex_format(bytes + done, len - done < 64 ? len - done : 64, text), out);
}

bool print_fields(struct call *call, const char *fields, const char *name)
{
	if (!name) {
		fputs(fields, call->out);
		return true;
	}
	for (const char *field = fields; *field; field += strspn(field, " ")) {
		const char *value = arg_option(field, name);

		if (value) {
			fwrite(value, 1, strcspn(value, " "), call->out);
			return true;
		}
		field += strcspn(field, " ");
	}
	return refuse(call, "there is no field '%s'", name);
}

static const struct control *find_control(struct call *call, const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
		for (const struct control *control = tables[i]; control->name; control++)
			if (*control->name == *name && !strcmp(control->name, name))
				return control;
	refuse(call, "there is no command '%s'; try help", name);
	return NULL;
}

static bool do_help(struct call *call)
{
	const struct control *control;

	if (call->argc) {
		control = find_control(call, call->argv[0]);
		if (control)
			fprintf(call->out, "%s %s", control->name, control->usage);
		return control;
	}
	fputs("commands:", call->out);
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
		for (control = tables[i]; control->name; control++)
			fprintf(call->out, " %s", control->name);
	return true;
}

/* Splits one command into words, in place. Returns the rest of the line, or NULL on an error. */
static char *split(struct call *call, char *text, char **words, int *count)
{
	bool quoted = false, inside = false;
	char *out = text;

	for (*count = 0; *text && (quoted || *text != ';'); text++) {
		if (!quoted && strchr(" \t\r\n", *text)) {
			if (inside)
				*out++ = 0;
			inside = false;
			continue;
		}
		if (!inside && *count == WORDS_MAX) {
			refuse(call, "a command has at most %d words", WORDS_MAX);
			return NULL;
		}
		if (!inside)
			words[(*count)++] = out;
		inside = true;
		if (*text == '"')
			quoted = !quoted;
		else
			*out++ = *text;
	}
	if (quoted) {
		refuse(call, "a quote is not closed");
		return NULL;
	}
	text += !!*text;
	*out = 0;
	return text;
}

static bool run_words(struct call *call, char **words, int count)
{
	const struct control *control = find_control(call, words[0]);

	if (!control)
		return false;
	call->argc = count - 1;
	call->argv = words + 1;
	if (call->argc < control->min_args || call->argc > control->max_args)
		return refuse(call, "usage: %s %s", control->name, control->usage);
	return control->run(call);
}

char *control_run(char *line, bool *ok)
{
	struct call call = { 0 };
	char *result = NULL;
	size_t size = 0;
	long spaced = 0;

	call.out = open_memstream(&result, &size);
	if (!call.out)
		errx(1, "out of memory");
	for (*ok = true; *ok && *line;) {
		char *words[WORDS_MAX];
		int count;

		if (ftell(call.out) > spaced) {
			fputc(' ', call.out);
			spaced = ftell(call.out);
		}
		line = split(&call, line, words, &count);
		*ok = line && (!count || run_words(&call, words, count));
	}
	fclose(call.out);
	if (size && result[size - 1] == ' ')
		result[size - 1] = 0;
	if (*ok)
		return result;
	free(result);
	return memcpy(allocate(sizeof(call.error)), call.error, sizeof(call.error));
}
