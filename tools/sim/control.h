/* SPDX-License-Identifier: GPL-2.0-only */
/* Control commands. A new set is one table and a row in control.c's list. */
#ifndef SIM_CONTROL_H
#define SIM_CONTROL_H

#include <stdio.h>

#include "reader.h"

struct call {
	int argc;			/* the words after the command's name */
	char **argv;
	FILE *out;			/* for the result: one line, without its end */
	char error[256];
};

/* A table ends with an empty row. */
struct control {
	const char *name, *usage;
	int min_args, max_args;
	bool (*run)(struct call *call);
};

/* All of these return false, or NULL, after setting the call's error. */
bool refuse(struct call *call, const char *format, ...) PRINTF_LIKE(2);
bool arg_number(struct call *call, const char *word, long long min, long long max,
		long long *number);
bool arg_time(struct call *call, const char *word, int64_t *time);
bool arg_hex(struct call *call, const char *word, uint8_t *bytes, size_t min, size_t max,
	     size_t *len);
/* @choices is "a|b|c". */
bool arg_choice(struct call *call, const char *word, const char *choices, int *index);
struct reader *arg_reader(struct call *call, const char *word);
struct reader *arg_reader_of(struct call *call, const char *word, const struct family *family);
struct card *arg_card(struct call *call, const char *word);
/* What follows "@name=" in @word, or NULL. */
const char *arg_option(const char *word, const char *name);

void print_hex(FILE *out, const uint8_t *bytes, size_t len);
/* Prints @fields ("a=1 b=2"), or the value of the one that @name names. */
bool print_fields(struct call *call, const char *fields, const char *name);

/* Runs a line of commands. Returns the result or the error, for the caller to free. */
char *control_run(char *line, bool *ok);

/* These two print their own errors. */
bool server_name_is_free(const char *path);
bool server_listen(const char *path);
/* Safe in a signal handler. */
void server_clean_up(void);
void server_read_stdin(void);
int client_send(const char *path, int argc, char **argv);

extern const struct control reader_controls[], card_controls[], card_file_controls[];
extern const struct control line_controls[], record_controls[], fault_controls[];
extern const struct control tag_controls[], elatec_controls[], iddc_controls[];

#endif
