// SPDX-License-Identifier: GPL-2.0-only
/* Reading files, and changing them in a transaction. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "mifarectl/desfire/desfire.h"

/* The reader passes on at most 232 bytes; 224 fills the card's frames under any protection. */
#define READ_MAX 232
#define CHUNK 224
#define STEP_WORDS_MAX 4

struct change_kind {
	const char *name, *usage;
	enum desfire_code code;
	int words;		/* after the name */
};

static const struct change_kind kinds[] = {
	{ "write", "FILE OFFSET HEX", DF_WRITE, 3 },
	{ "credit", "FILE AMOUNT", DF_CREDIT, 2 },
	{ "debit", "FILE AMOUNT", DF_DEBIT, 2 },
	{ "limited-credit", "FILE AMOUNT", DF_LIMITED_CREDIT, 2 },
	{ "clear-records", "FILE", DF_CLEAR_RECORDS, 1 },
};

struct change {
	enum desfire_code code;
	uint8_t file;
	uint32_t number;	/* an amount, or an offset */
	uint8_t *data;
	size_t length;
};

static uint32_t optional_size(const struct call *call, int index, const char *what, int min)
{
	return index < call->arg_count ?
	       parse_number(what, call->args[index], min, DESFIRE_SIZE_MAX) : 0;
}

/* @offset and @count are in records of @size bytes; a data file's have one byte. */
static const uint8_t *read_part(const struct card *card, uint32_t offset, uint32_t count,
				uint32_t size)
{
	const struct message *reply;
	struct message args = {};

	put_number(&args, offset, 3);
	put_number(&args, count, 1);
	reply = desfire_run(card, DF_READ, &args);
	if (reply->length != (size_t)count * size)
		desfire_misfit(card, reply);
	return reply->bytes;
}

int desfire_read(const struct call *call)
{
	uint8_t number = parse_file(call, call->args[0]), *data;
	uint32_t offset = optional_size(call, 1, "OFFSET", 0);
	uint32_t length = optional_size(call, 2, "LENGTH", 1);
	const struct card *card;
	struct desfire_file file;

	if (offset + length > DESFIRE_SIZE_MAX)
		usage_error("OFFSET and LENGTH reach beyond any file");
	card = desfire_begin(call, NULL);
	if (!length) {
		desfire_describe(card, number, &file);
		if (file.type > DF_BACKUP)
			return fail(STATUS_FAILED, "file %u is no data file; use 'desfire %s'",
				    number, file.type == DF_VALUE ? "value" : "records");
		if (offset >= file.size)
			return fail(STATUS_FAILED, "file %u has only %u bytes", number, file.size);
		length = file.size - offset;
	}
	desfire_run_on(card, DF_SELECT_FILE, number);
	data = must(malloc(length));
	for (uint32_t done = 0; done < length; done += CHUNK) {
		uint32_t part = MIN(length - done, CHUNK);

		memcpy(data + done, read_part(card, offset + done, part, 1), part);
	}
	emit_hex("data", data, length);
	free(data);
	return STATUS_DONE;
}

int desfire_records(const struct call *call)
{
	uint8_t number = parse_file(call, call->args[0]);
	uint32_t skip = optional_size(call, 1, "SKIP", 0);
	uint32_t left = optional_size(call, 2, "COUNT", 1);
	const struct card *card = desfire_begin(call, NULL);
	struct desfire_file file;

	desfire_describe(card, number, &file);
	if (file.type < DF_LINEAR)
		return fail(STATUS_FAILED, "file %u has no records; use 'desfire %s'", number,
			    file.type == DF_VALUE ? "value" : "read");
	if (!file.size || file.size > READ_MAX)
		return fail(STATUS_FAILED, "the reader cannot read records of %u bytes; use 'apdu'",
			    file.size);
	if (skip + left > file.records)
		return fail(STATUS_FAILED, "file %u has only %u records", number, file.records);
	desfire_run_on(card, DF_SELECT_FILE, number);

	for (left = left ?: file.records - skip; left;) {
		uint32_t count = MIN(left, READ_MAX / file.size);
		const uint8_t *records;

		left -= count;
		records = read_part(card, skip + left, count, file.size);
		for (size_t i = 0; i < count; i++)
			emit_hex("record", records + i * file.size, file.size);
	}
	return STATUS_DONE;
}

int desfire_value(const struct call *call)
{
	uint8_t number = parse_file(call, call->args[0]);
	const struct card *card = desfire_begin(call, NULL);
	const struct message *reply;

	desfire_run_on(card, DF_SELECT_FILE, number);
	reply = desfire_run(card, DF_GET_VALUE, NULL);
	if (reply->length != 4)
		desfire_misfit(card, reply);
	emit_number("value", (int32_t)get_number(reply, 0, 4));
	return STATUS_DONE;
}

static struct change parse_change(const struct call *call, const char *name,
				  const char *const *words, int count)
{
	const struct change_kind *kind = kinds;
	struct change change = {};

	while (strcmp(kind->name, name) != 0)
		if (++kind == kinds + ARRAY_SIZE(kinds))
			usage_error("a STEP cannot begin with '%s'", name);
	if (count != kind->words)
		usage_error("'%s' takes %s", name, kind->usage);

	change.code = kind->code;
	change.file = parse_file(call, words[0]);
	if (change.code == DF_WRITE) {
		size_t room = strlen(words[2]) + 1;

		change.number = parse_number("OFFSET", words[1], 0, DESFIRE_SIZE_MAX);
		change.data = must(malloc(room));
		change.length = parse_hex("HEX", words[2], change.data, 0, room);
		if (!change.length || change.length > DESFIRE_SIZE_MAX - change.number)
			usage_error("HEX is empty, or reaches beyond any file");
	} else if (change.code != DF_CLEAR_RECORDS) {
		change.number = parse_number("AMOUNT", words[1], 1, INT32_MAX);
	}
	return change;
}

/* The last part goes first, so that data too long for a standard file changes none of it. */
static void write_parts(const struct card *card, const struct change *change)
{
	for (size_t end = change->length; end;) {
		size_t start = (end - 1) / CHUNK * CHUNK;
		struct message args = {};

		put_number(&args, change->number + start, 3);
		put_bytes(&args, change->data + start, end - start);
		desfire_run(card, DF_WRITE, &args);
		end = start;
	}
}

static void make_change(const struct card *card, const struct change *change)
{
	struct message args = {};

	desfire_run_on(card, DF_SELECT_FILE, change->file);
	if (change->code == DF_WRITE) {
		write_parts(card, change);
		return;
	}
	if (change->code != DF_CLEAR_RECORDS)
		put_number(&args, change->number, 4);
	desfire_run(card, change->code, &args);
}

static int transact(const struct call *call, struct change *changes, int count)
{
	bool commit = !option_given(call, "abort");
	const char *warning = NULL;
	const struct card *card;

	for (int i = 0; i < count && commit; i++)
		if (changes[i].code == DF_CLEAR_RECORDS)
			warning = "this deletes all of the file's records";
	output_keep_status();
	card = desfire_begin(call, warning);
	for (int i = 0; i < count; i++) {
		make_change(card, &changes[i]);
		free(changes[i].data);
	}
	desfire_run(card, commit ? DF_COMMIT : DF_ABORT, NULL);
	if (commit)
		emit_done();
	else
		emit_json(must(json_pack("{s:s}", "outcome", "aborted")));
	return STATUS_DONE;
}

int desfire_single_change(const struct call *call)
{
	struct change change = parse_change(call, call->verb->name, call->args, call->arg_count);

	return transact(call, &change, 1);
}

/* The fourth word is the rest of the step, since hex may hold blanks. */
static struct change parse_step(const struct call *call, const char *step)
{
	char *copy = must(strdup(step)), *rest = copy;
	const char *words[STEP_WORDS_MAX] = { "", "", "", "" };
	struct change change;
	int count = 0;

	while (rest && count < STEP_WORDS_MAX) {
		rest += strspn(rest, " ");
		if (!*rest)
			break;
		words[count] = count == STEP_WORDS_MAX - 1 ? rest : strsep(&rest, " ");
		count++;
	}
	change = parse_change(call, words[0], words + 1, count - 1);
	free(copy);
	return change;
}

int desfire_transaction(const struct call *call)
{
	struct change *changes = must(calloc(call->arg_count, sizeof(*changes)));
	int status;

	for (int i = 0; i < call->arg_count; i++)
		changes[i] = parse_step(call, call->args[i]);
	status = transact(call, changes, call->arg_count);
	free(changes);
	return status;
}
