/* SPDX-License-Identifier: GPL-2.0-only */
/* A DESFire on an ACG reader, whose command f does the cryptography. */
#ifndef MIFARECTL_DESFIRE_DESFIRE_H
#define MIFARECTL_DESFIRE_DESFIRE_H

#include "mifarectl/vendor/acg.h"

#define DESFIRE_AID_SIZE 3
#define DESFIRE_KEY_SIZE 16
#define DESFIRE_KEY_MAX 13
#define DESFIRE_FILE_MAX 31
#define DESFIRE_SIZE_MAX 0xffffff

enum desfire_code {
	DF_LOGIN,
	DF_SET_KEY_SETTINGS,
	DF_GET_KEY_SETTINGS,
	DF_CHANGE_KEY,
	DF_GET_KEY_VERSION,
	DF_CREATE_APPLICATION,
	DF_DELETE_APPLICATION,
	DF_LIST_APPLICATIONS,
	DF_SELECT_APPLICATION,
	DF_FORMAT,
	DF_GET_VERSION,
	DF_LIST_FILES,
	DF_GET_FILE_SETTINGS,
	DF_SELECT_FILE,
	DF_SET_FILE_SETTINGS,
	DF_CREATE_STANDARD,
	DF_CREATE_BACKUP,
	DF_CREATE_VALUE,
	DF_CREATE_LINEAR,
	DF_CREATE_CYCLIC,
	DF_DELETE_FILE,
	DF_READ,
	DF_WRITE,
	DF_GET_VALUE,
	DF_CREDIT,
	DF_DEBIT,
	DF_LIMITED_CREDIT,
	DF_CLEAR_RECORDS,
	DF_COMMIT,
	DF_ABORT,
};

enum desfire_file_type { DF_STANDARD, DF_BACKUP, DF_VALUE, DF_LINEAR, DF_CYCLIC };

/* A command's arguments, or its reply without the status. Numbers go low byte first. */
struct message {
	size_t length;
	uint8_t bytes[MIFARE_DATA_MAX];
};

struct desfire_file {
	enum desfire_file_type type;
	uint8_t protection;
	uint16_t rights;
	uint32_t size;		/* of the data, or of one record */
	uint32_t records;
};

void put_bytes(struct message *message, const void *bytes, size_t length);
void put_number(struct message *message, uint32_t number, size_t size);
/* Eight bytes are a DES key, and go twice. */
void put_key(struct message *message, const char *what, const char *text);
uint32_t get_number(const struct message *message, size_t offset, size_t size);

/* Both insist on --app. */
void need_application(const struct call *call);
uint8_t parse_file(const struct call *call, const char *text);

/*
 * Selects the card and the application, and logs in, as the options say. If @warning is not NULL,
 * it asks first. All of these functions exit on a failure.
 */
const struct card *desfire_begin(const struct call *call, const char *warning);
/* Wipes @args, which may be NULL. The reply lasts until the next command. */
const struct message *desfire_run(const struct card *card, enum desfire_code code,
				  struct message *args);
/* The same for a command whose argument is a file's or a key's number. */
const struct message *desfire_run_on(const struct card *card, enum desfire_code code,
				     uint8_t number);
/* A whole verb of one command without a result. Returns the exit status. */
int desfire_change(const struct call *call, const char *warning, enum desfire_code code,
		   struct message *args);
NORETURN void desfire_misfit(const struct card *card, const struct message *reply);
/* Fills in @file, and returns the reply that it came from. */
const struct message *desfire_describe(const struct card *card, uint8_t number,
				       struct desfire_file *file);

int desfire_version(const struct call *call);
int desfire_applications(const struct call *call);
int desfire_create_application(const struct call *call);
int desfire_delete_application(const struct call *call);
int desfire_format(const struct call *call);
int desfire_login(const struct call *call);
int desfire_key_settings(const struct call *call);
int desfire_set_key_settings(const struct call *call);
int desfire_key_version(const struct call *call);
int desfire_change_key(const struct call *call);

int desfire_files(const struct call *call);
int desfire_file_settings(const struct call *call);
int desfire_set_file_settings(const struct call *call);
int desfire_delete_file(const struct call *call);
extern const struct verb desfire_create_verbs[];
extern const struct verb_option desfire_access_options[];

int desfire_read(const struct call *call);
int desfire_records(const struct call *call);
int desfire_value(const struct call *call);
/* The verb's name says which change. */
int desfire_single_change(const struct call *call);
int desfire_transaction(const struct call *call);

#endif
