// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "lib/hex.h"
#include "mifarectl/output.h"
#include "mifarectl/verb.h"

#define BAR_WIDTH 30
#define MAX_COLUMNS 24

bool output_json;
static bool bar_drawn;
static bool status_is_kept;

static void erase_bar(void)
{
	if (bar_drawn)
		fputs("\r\033[K", stderr);
	bar_drawn = false;
}

void progress(const char *label, unsigned int done, unsigned int total)
{
	char bar[BAR_WIDTH + 1] = "";

	if (done >= total || !isatty(STDERR_FILENO)) {
		erase_bar();
		return;
	}
	memset(bar, '#', (uint64_t)done * BAR_WIDTH / total);
	fprintf(stderr, "\r%s [%-*s] %u/%u", label, BAR_WIDTH, bar, done, total);
	bar_drawn = true;
}

static void print_message(const char *format, va_list args)
{
	char *line;

	erase_bar();
	if (vasprintf(&line, format, args) < 0) {
		fputs("mifarectl: out of memory\n", stderr);
		return;
	}
	/* It stays one line whatever file name or argument it quotes. */
	for (char *c = line; *c; c++)
		if (iscntrl((unsigned char)*c))
			*c = '?';
	fprintf(stderr, "mifarectl: %s\n", line);
	free(line);
}

void note(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_message(format, args);
	va_end(args);
}

int fail(int status, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_message(format, args);
	va_end(args);
	return status;
}

void die(int status, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_message(format, args);
	va_end(args);
	exit(status);
}

void *must(void *allocation)
{
	if (!allocation)
		die(STATUS_FAILED, "out of memory");
	return allocation;
}

void output_keep_status(void)
{
	status_is_kept = true;
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
}

/* @result may be NULL. */
static void flush_result(const json_t *result)
{
	const char *cause;
	char *text;

	if (!fflush(stdout) && !ferror(stdout))
		return;
	cause = strerror(errno);
	if (!status_is_kept)
		die(STATUS_FAILED, "cannot write the result: %s", cause);

	text = json_dumps(result, JSON_PRESERVE_ORDER);
	note("the output was lost (%s), but the exit status holds; the result: %s", cause,
	     text ?: "none");
	free(text);
	__fpurge(stdout);
	clearerr(stdout);
}

void output_flush(void)
{
	flush_result(NULL);
}

void emit_json(json_t *object)
{
	erase_bar();
	if (output_json) {
		json_dumpf(must(object), stdout, JSON_PRESERVE_ORDER);
		putchar('\n');
	}
	flush_result(object);
	json_decref(object);
}

void emit(json_t *object, const char *format, ...)
{
	va_list args;

	erase_bar();
	if (!output_json) {
		va_start(args, format);
		vprintf(format, args);
		va_end(args);
		putchar('\n');
	}
	emit_json(object);
}

void emit_hex(const char *name, const uint8_t *bytes, size_t length)
{
	json_t *hex = json_hex(bytes, length);

	emit(json_pack("{so}", name, hex), "%s", json_string_value(hex));
}

void emit_number(const char *name, long long value)
{
	emit(json_pack("{sI}", name, (json_int_t)value), "%lld", value);
}

void emit_done(void)
{
	output_keep_status();
	emit_json(json_pack("{ss}", "outcome", "done"));
}

static void print_scalar(FILE *stream, const json_t *value)
{
	if (json_is_string(value) && json_string_length(value))
		fputs(json_string_value(value), stream);
	else if (json_is_boolean(value))
		fputs(json_is_true(value) ? "yes" : "no", stream);
	else if (json_is_number(value) || json_is_object(value))
		json_dumpf(value, stream, JSON_ENCODE_ANY | JSON_PRESERVE_ORDER);
	else
		fputc('-', stream);
}

/* A value as people read it. The caller frees it. */
static char *value_text(const json_t *value)
{
	char *text = NULL;
	size_t size;
	FILE *stream = must(open_memstream(&text, &size));

	if (!json_array_size(value))
		print_scalar(stream, value);
	for (size_t i = 0; i < json_array_size(value); i++) {
		fputs(i ? " " : "", stream);
		print_scalar(stream, json_array_get(value, i));
	}
	fclose(stream);
	return must(text);
}

void emit_member(json_t *object, const char *name)
{
	char *text = value_text(json_object_get(object, name));

	emit(object, "%s", text);
	free(text);
}

void emit_fields(json_t *object)
{
	const char *name;
	json_t *value;

	erase_bar();
	if (!output_json) {
		json_object_foreach(object, name, value) {
			char *text = value_text(value);

			printf("%s: %s\n", name, text);
			free(text);
		}
	}
	emit_json(object);
}

/* Line 0 is the heading. */
static char *cell_text(const json_t *rows, size_t line, const char *column)
{
	char *heading;

	if (line)
		return value_text(json_object_get(json_array_get(rows, line - 1), column));
	heading = must(strdup(column));
	for (char *c = heading; *c; c++)
		*c = (char)toupper((unsigned char)*c);
	return heading;
}

static void print_columns(const json_t *rows, const char *const *columns)
{
	size_t lines = json_array_size(rows) + 1;
	int widths[MAX_COLUMNS] = {};
	int count;

	for (count = 0; count < MAX_COLUMNS && columns[count]; count++) {
		for (size_t line = 0; line < lines; line++) {
			char *text = cell_text(rows, line, columns[count]);

			if ((int)strlen(text) > widths[count])
				widths[count] = (int)strlen(text);
			free(text);
		}
	}
	for (size_t line = 0; line < lines; line++) {
		for (int i = 0; i < count; i++) {
			char *text = cell_text(rows, line, columns[i]);

			if (i + 1 < count)
				printf("%-*s  ", widths[i], text);
			else
				puts(text);
			free(text);
		}
	}
}

void emit_table(json_t *rows, const char *const *columns)
{
	erase_bar();
	if (output_json)
		for (size_t i = 0; i < json_array_size(rows); i++)
			emit_json(json_incref(json_array_get(rows, i)));
	else if (json_array_size(rows))
		print_columns(rows, columns);
	flush_result(rows);
	json_decref(rows);
}

const char *json_text(const json_t *object, const char *name)
{
	return json_string_value(json_object_get(object, name)) ?: "";
}

json_t *json_hex(const uint8_t *bytes, size_t length)
{
	char *text = must(malloc(HEX_SIZE(length)));
	json_t *string = json_string(hex_format(bytes, length, text));

	free(text);
	return must(string);
}

json_t *json_printable(const void *text, size_t size)
{
	char *copy = must(strndup(text, size));
	json_t *string;

	for (char *c = copy; *c; c++)
		if (!isprint((unsigned char)*c))
			*c = '.';
	string = json_string(copy);
	free(copy);
	return must(string);
}

void confirm(const struct call *call, const char *format, ...)
{
	char warning[512], answer[16];
	va_list args;

	if (option_given(call, "yes"))
		return;
	va_start(args, format);
	vsnprintf(warning, sizeof(warning), format, args);
	va_end(args);
	if (!isatty(STDIN_FILENO))
		die(STATUS_USAGE, "%s; add --yes to go ahead", warning);

	erase_bar();
	fprintf(stderr, "mifarectl: %s. Go ahead? [y/N] ", warning);
	if (!fgets(answer, sizeof(answer), stdin) ||
	    (strcasecmp(answer, "y\n") && strcasecmp(answer, "yes\n")))
		die(STATUS_FAILED, "cancelled; nothing was changed");
}
