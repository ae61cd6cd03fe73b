// SPDX-License-Identifier: GPL-2.0-only
/* A DESFire's files, and the transaction that changes all but the standard ones. */
#include <string.h>

#include "sim/tags/desfire.h"

#define ALLOCATION_UNIT 32
#define MIRRORED_FILES 8
#define FREE 0x0e
#define NEVER 0x0f

/* Sets of the four keys in a file's rights, by their place from the low end. */
enum { CHANGE = 1, READ_WRITE = 2, WRITE = 4, READ = 8 };

#define DATA_FILES (1 << DF_STANDARD | 1 << DF_BACKUP)
#define VALUE_FILES (1 << DF_VALUE)
#define RECORD_FILES (1 << DF_LINEAR | 1 << DF_CYCLIC)
#define ALL_FILES (DATA_FILES | VALUE_FILES | RECORD_FILES)

/* Free access is always in the clear; access by a key is as the file's protection says. */
static enum desfire_status allow(const struct desfire_call *call, unsigned int types,
				 unsigned int rights)
{
	bool protected = call->file->protection & 1 || rights == CHANGE;
	enum desfire_status status = DF_PERMISSION_DENIED;

	if (!(types & 1 << call->file->type))
		return DF_PARAMETER_ERROR;
	for (unsigned int place = 0; place < 4; place++) {
		int key = call->file->rights >> 4 * place & 0x0f;

		if (!(rights & 1 << place) || key == NEVER)
			continue;
		if (key == call->state->key)
			return protected && !call->secure ? DF_ILLEGAL_COMMAND : DF_OK;
		if (status != DF_OK)
			status = key == FREE ? DF_OK : DF_AUTHENTICATION_ERROR;
	}
	return status;
}

static enum desfire_status permit_in_application(const struct desfire_call *call, uint8_t free)
{
	return call->state->selected ? desfire_permit(call, free) : DF_PERMISSION_DENIED;
}

static enum desfire_status create(struct desfire_call *call, struct desfire_file file,
				  uint64_t bytes)
{
	enum desfire_status status = permit_in_application(call, DF_FREE_CREATION);
	unsigned int number = call->args[0];

	if (status)
		return status;
	if (number >= (file.type == DF_STANDARD ? DESFIRE_FILES : MIRRORED_FILES) ||
	    call->args[1] > 3 || !bytes)
		return DF_PARAMETER_ERROR;
	if (call->application->files[number].exists)
		return DF_DUPLICATE;
	bytes = (bytes + ALLOCATION_UNIT - 1) / ALLOCATION_UNIT * ALLOCATION_UNIT;
	if (file.type == DF_BACKUP)
		bytes *= 2;
	if (bytes > DESFIRE_MEMORY - call->state->used)
		return DF_OUT_OF_MEMORY;

	file.exists = true;
	file.protection = call->args[1];
	file.rights = desfire_number(call->args + 2, 2);
	file.start = call->state->used;
	file.next = file.now;
	call->state->used += bytes;
	call->application->files[number] = file;
	return DF_OK;
}

static enum desfire_status create_data_file(struct desfire_call *call)
{
	struct desfire_file file = {
		.type = call->code == DF_CREATE_BACKUP ? DF_BACKUP : DF_STANDARD,
		.size = desfire_number(call->args + 4, 3),
	};

	return create(call, file, file.size);
}

static enum desfire_status create_value_file(struct desfire_call *call)
{
	struct desfire_file file = {
		.type = DF_VALUE,
		.lower = (int32_t)desfire_number(call->args + 4, 4),
		.upper = (int32_t)desfire_number(call->args + 8, 4),
		.now.value = (int32_t)desfire_number(call->args + 12, 4),
		.limited_credit = call->args[16] & 1,
	};

	if (file.now.value < file.lower || file.now.value > file.upper)
		return DF_BOUNDARY_ERROR;
	return create(call, file, ALLOCATION_UNIT);
}

static enum desfire_status create_record_file(struct desfire_call *call)
{
	struct desfire_file file = {
		.type = call->code == DF_CREATE_CYCLIC ? DF_CYCLIC : DF_LINEAR,
		.size = desfire_number(call->args + 4, 3),
		.capacity = desfire_number(call->args + 7, 3),
	};

	if (file.type == DF_CYCLIC && file.capacity < 2)
		return DF_PARAMETER_ERROR;
	return create(call, file, (uint64_t)file.size * file.capacity);
}

static enum desfire_status delete_file(struct desfire_call *call)
{
	enum desfire_status status = desfire_permit(call, DF_FREE_CREATION);

	if (!status)
		*call->file = (struct desfire_file){};
	return status;
}

static enum desfire_status get_files(struct desfire_call *call)
{
	for (unsigned int i = 0; i < DESFIRE_FILES; i++)
		if (call->application->files[i].exists)
			desfire_put(call->reply, i, 1);
	return permit_in_application(call, DF_FREE_LISTING);
}

static enum desfire_status get_file_settings(struct desfire_call *call)
{
	const struct desfire_file *file = call->file;

	desfire_put(call->reply, file->type, 1);
	desfire_put(call->reply, file->protection, 1);
	desfire_put(call->reply, file->rights, 2);
	if (file->type == DF_VALUE) {
		desfire_put(call->reply, file->lower, 4);
		desfire_put(call->reply, file->upper, 4);
		desfire_put(call->reply, file->now.refundable, 4);
		desfire_put(call->reply, file->limited_credit, 1);
	} else {
		desfire_put(call->reply, file->size, 3);
	}
	if (file->capacity) {
		desfire_put(call->reply, file->capacity, 3);
		desfire_put(call->reply, file->now.records, 3);
	}
	return desfire_permit(call, DF_FREE_LISTING);
}

static enum desfire_status change_file_settings(struct desfire_call *call)
{
	enum desfire_status status = allow(call, ALL_FILES, CHANGE);

	if (status)
		return status;
	if (call->args[1] > 3)
		return DF_PARAMETER_ERROR;
	call->file->protection = call->args[1];
	call->file->rights = desfire_number(call->args + 2, 2);
	return DF_OK;
}

/* The offset and the length that reads and writes have after the file's number. */
struct span {
	uint32_t offset, len;
};

static bool span_fits(const struct desfire_call *call, uint32_t total, struct span *span)
{
	span->offset = desfire_number(call->args + 1, 3);
	span->len = desfire_number(call->args + 4, 3);
	if (span->offset >= total)
		return false;
	if (!span->len)
		span->len = total - span->offset;
	return span->len <= total - span->offset;
}

static enum desfire_status reply_memory(struct desfire_call *call, uint32_t offset, uint32_t len)
{
	isodep_append(call->reply, call->card->memory + call->file->start + offset, len);
	return DF_OK;
}

static enum desfire_status read_data(struct desfire_call *call)
{
	enum desfire_status status = allow(call, DATA_FILES, READ | READ_WRITE);
	struct span span;

	if (status)
		return status;
	if (!span_fits(call, call->file->size, &span))
		return DF_BOUNDARY_ERROR;
	return reply_memory(call, span.offset, span.len);
}

/* The offset counts back from the newest record; the reply begins with the oldest. */
static enum desfire_status read_records(struct desfire_call *call)
{
	enum desfire_status status = allow(call, RECORD_FILES, READ | READ_WRITE);
	const struct desfire_file *file = call->file;
	struct span span;

	if (status)
		return status;
	if (!span_fits(call, file->now.records, &span))
		return DF_BOUNDARY_ERROR;
	return reply_memory(call, (file->now.records - span.offset - span.len) * file->size,
			    span.len * file->size);
}

static enum desfire_status check_write(const struct desfire_call *call, unsigned int types,
				       struct span *span)
{
	enum desfire_status status = allow(call, types, WRITE | READ_WRITE);

	if (status)
		return status;
	if (!span_fits(call, call->file->size, span))
		return DF_BOUNDARY_ERROR;
	return span->len == call->len - 7 ? DF_OK : DF_LENGTH_ERROR;
}

static enum desfire_status write_data(struct desfire_call *call)
{
	struct span span;
	enum desfire_status status = check_write(call, DATA_FILES, &span);

	if (status)
		return status;
	memcpy(call->state->shadow + call->file->start + span.offset, call->args + 7, span.len);
	if (call->file->type == DF_BACKUP) {
		call->file->changed = true;
		return DF_OK;
	}
	memcpy(call->card->memory + call->file->start + span.offset, call->args + 7, span.len);
	call->card->writes++;
	return DF_OK;
}

/* A transaction adds one record. A cyclic file keeps one of its records spare for that. */
static enum desfire_status write_record(struct desfire_call *call)
{
	struct desfire_file *file = call->file;
	uint8_t *records = call->state->shadow + file->start;
	size_t size = file->size;
	struct span span;
	enum desfire_status status = check_write(call, RECORD_FILES, &span);

	if (status)
		return status;
	if (file->cleared)
		return DF_PERMISSION_DENIED;
	if (!file->changed) {
		if (file->type == DF_CYCLIC && file->next.records == file->capacity - 1)
			memmove(records, records + size, --file->next.records * size);
		if (file->next.records == file->capacity)
			return DF_BOUNDARY_ERROR;
		memset(records + file->next.records++ * size, 0, size);
		file->changed = true;
	}
	memcpy(records + (file->next.records - 1) * size + span.offset, call->args + 7, span.len);
	return DF_OK;
}

static enum desfire_status clear_records(struct desfire_call *call)
{
	enum desfire_status status = allow(call, RECORD_FILES, READ_WRITE);

	if (status)
		return status;
	call->file->next.records = 0;
	call->file->changed = true;
	call->file->cleared = true;
	return DF_OK;
}

static enum desfire_status get_value(struct desfire_call *call)
{
	desfire_put(call->reply, call->file->now.value, 4);
	return allow(call, VALUE_FILES, READ | WRITE | READ_WRITE);
}

/* A limited credit gives back, once, at most what the last transaction with a debit took. */
static enum desfire_status change_value(struct desfire_call *call)
{
	bool debit = call->code == DF_DEBIT, refund = call->code == DF_LIMITED_CREDIT;
	int64_t amount = (int32_t)desfire_number(call->args + 1, 4);
	struct desfire_file *file = call->file;
	int64_t value = file->next.value + (debit ? -amount : amount);
	enum desfire_status status = allow(call, VALUE_FILES, READ_WRITE | (debit ? READ : 0) |
							      (debit || refund ? WRITE : 0));

	if (status)
		return status;
	if (amount < 0)
		return DF_PARAMETER_ERROR;
	if (refund && !file->limited_credit)
		return DF_PERMISSION_DENIED;
	if (value < file->lower || value > file->upper ||
	    (refund && amount > file->next.refundable))
		return DF_BOUNDARY_ERROR;

	if (refund)
		file->next.refundable = 0;
	if (debit && file->limited_credit) {
		amount += file->debited ? file->next.refundable : 0;
		file->next.refundable = amount < INT32_MAX ? (int32_t)amount : INT32_MAX;
		file->debited = true;
	}
	file->next.value = (int32_t)value;
	file->changed = true;
	return DF_OK;
}

bool desfire_settle(struct card *card, bool commit)
{
	struct desfire *state = card->private;
	struct desfire_file *files = state->applications[state->selected].files;
	bool any = false;

	for (struct desfire_file *file = files; file < files + DESFIRE_FILES; file++) {
		uint8_t *kept = card->memory + file->start, *shadow = state->shadow + file->start;
		size_t size = (size_t)file->size * (file->capacity ?: 1);

		if (!file->changed)
			continue;
		if (commit) {
			memcpy(kept, shadow, size);
			file->now = file->next;
		} else {
			memcpy(shadow, kept, size);
			file->next = file->now;
		}
		file->changed = false;
		file->debited = false;
		file->cleared = false;
		any = true;
	}
	card->writes += any && commit;
	return any;
}

static enum desfire_status end_transaction(struct desfire_call *call)
{
	return desfire_settle(call->card, call->code == DF_COMMIT) ? DF_OK : DF_NO_CHANGES;
}

const struct desfire_command desfire_file_commands[] = {
	{ DF_CREATE_STANDARD, 7, .run = create_data_file },
	{ DF_CREATE_BACKUP, 7, .run = create_data_file },
	{ DF_CREATE_VALUE, 17, .run = create_value_file },
	{ DF_CREATE_LINEAR, 10, .run = create_record_file },
	{ DF_CREATE_CYCLIC, 10, .run = create_record_file },
	{ DF_DELETE_FILE, 1, .names_file = true, .run = delete_file },
	{ DF_GET_FILES, 0, .run = get_files },
	{ DF_GET_FILE_SETTINGS, 1, .names_file = true, .run = get_file_settings },
	{ DF_CHANGE_FILE_SETTINGS, 4, .names_file = true, .run = change_file_settings },
	{ DF_READ_DATA, 7, .names_file = true, .run = read_data },
	{ DF_READ_RECORDS, 7, .names_file = true, .run = read_records },
	{ DF_WRITE_DATA, 7, .names_file = true, .has_data = true, .run = write_data },
	{ DF_WRITE_RECORD, 7, .names_file = true, .has_data = true, .run = write_record },
	{ DF_CLEAR_RECORDS, 1, .names_file = true, .run = clear_records },
	{ DF_GET_VALUE, 1, .names_file = true, .run = get_value },
	{ DF_CREDIT, 5, .names_file = true, .run = change_value },
	{ DF_DEBIT, 5, .names_file = true, .run = change_value },
	{ DF_LIMITED_CREDIT, 5, .names_file = true, .run = change_value },
	{ DF_COMMIT, 0, .run = end_transaction },
	{ DF_ABORT, 0, .run = end_transaction },
	{}
};
