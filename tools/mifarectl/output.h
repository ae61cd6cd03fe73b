/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Results go to standard output, as text or, under --json, as one object per line.
 * Everything else goes to standard error, a line at a time.
 */
#ifndef MIFARECTL_OUTPUT_H
#define MIFARECTL_OUTPUT_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "lib/util.h"

enum exit_status {
	STATUS_DONE,
	STATUS_FAILED,
	STATUS_USAGE,
	STATUS_NO_CARD,
	STATUS_KEY_REFUSED,
	STATUS_UNKNOWN,
	STATUS_LOW_BALANCE,
};

extern bool output_json;

/* Messages read "cause; cure". Each of these adds "mifarectl: " and the newline. */
PRINTF_LIKE(1) void note(const char *format, ...);
/* Returns @status. */
PRINTF_LIKE(2) int fail(int status, const char *format, ...);
NORETURN PRINTF_LIKE(2) void die(int status, const char *format, ...);

/* Returns @allocation, or exits if it is NULL. */
__attribute__((returns_nonnull)) void *must(void *allocation);

/* Every emit function takes over the JSON that it is given, and flushes. */

/* Prints @object under --json, and otherwise the formatted line. */
PRINTF_LIKE(2) void emit(json_t *object, const char *format, ...);
/* Prints @object under --json, and otherwise nothing. */
void emit_json(json_t *object);
/* The bare value; under --json, {"NAME": value}. */
void emit_hex(const char *name, const uint8_t *bytes, size_t length);
void emit_number(const char *name, long long value);
/* For a change without a result: nothing; under --json, {"outcome": "done"}. */
void emit_done(void);
/* The bare value of one member; under --json, the whole object. */
void emit_member(json_t *object, const char *name);
/* A "name: value" line for each member. */
void emit_fields(json_t *object);
/* An array of objects as aligned columns, one for each key in @columns, which NULL ends. */
void emit_table(json_t *rows, const char *const *columns);

/* The string that is @object's member @name, or "". */
const char *json_text(const json_t *object, const char *name);
/* Upper-case hex as a JSON string. */
json_t *json_hex(const uint8_t *bytes, size_t length);
/* Text from a reader or a card, up to a NUL; whatever is not printable ASCII becomes a dot. */
json_t *json_printable(const void *text, size_t size);

/*
 * Call it before a change that a script must not repeat by mistake. From then on, a result that
 * cannot be written goes to standard error, and does not end the process. emit_done() implies it.
 */
void output_keep_status(void);

/* Exits if standard output could not be written, unless output_keep_status() was called. */
void output_flush(void);

/* Draws a bar if standard error is a terminal. It goes away at @total, or at the next output. */
void progress(const char *label, unsigned int done, unsigned int total);

struct call;

/*
 * Returns if --yes was given or the user agrees on the terminal, and otherwise exits. The text
 * says what is about to happen: "this locks block 4 for good". The verb needs TAKES_YES.
 */
PRINTF_LIKE(2) void confirm(const struct call *call, const char *format, ...);

#endif
