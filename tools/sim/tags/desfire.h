/* SPDX-License-Identifier: GPL-2.0-only */
/* A DESFire of the first generation (MF3ICD40). */
#ifndef SIM_TAGS_DESFIRE_H
#define SIM_TAGS_DESFIRE_H

#include "sim/tags/isodep.h"

#define DESFIRE_MEMORY 4096
#define DESFIRE_APPLICATIONS 28
#define DESFIRE_FILES 16
#define DESFIRE_KEYS 14
#define DESFIRE_KEY_SIZE 16
#define DESFIRE_AID_SIZE 3
#define DESFIRE_RANDOM_SIZE 8
#define DESFIRE_NO_KEY (-1)

enum desfire_code {
	DF_AUTHENTICATE = 0x0a,
	DF_DEBIT = 0xdc,
	DF_CREDIT = 0x0c,
	DF_LIMITED_CREDIT = 0x1c,
	DF_WRITE_RECORD = 0x3b,
	DF_WRITE_DATA = 0x3d,
	DF_GET_KEY_SETTINGS = 0x45,
	DF_CHANGE_KEY_SETTINGS = 0x54,
	DF_SELECT_APPLICATION = 0x5a,
	DF_CHANGE_FILE_SETTINGS = 0x5f,
	DF_GET_VERSION = 0x60,
	DF_GET_KEY_VERSION = 0x64,
	DF_GET_APPLICATIONS = 0x6a,
	DF_GET_VALUE = 0x6c,
	DF_GET_FILES = 0x6f,
	DF_ABORT = 0xa7,
	DF_CONTINUE = 0xaf,
	DF_READ_RECORDS = 0xbb,
	DF_READ_DATA = 0xbd,
	DF_CREATE_CYCLIC = 0xc0,
	DF_CREATE_LINEAR = 0xc1,
	DF_CHANGE_KEY = 0xc4,
	DF_COMMIT = 0xc7,
	DF_CREATE_APPLICATION = 0xca,
	DF_CREATE_BACKUP = 0xcb,
	DF_CREATE_VALUE = 0xcc,
	DF_CREATE_STANDARD = 0xcd,
	DF_DELETE_APPLICATION = 0xda,
	DF_DELETE_FILE = 0xdf,
	DF_CLEAR_RECORDS = 0xeb,
	DF_GET_FILE_SETTINGS = 0xf5,
	DF_FORMAT = 0xfc,
};

enum desfire_status {
	DF_OK = 0x00,
	DF_NO_CHANGES = 0x0c,
	DF_OUT_OF_MEMORY = 0x0e,
	DF_ILLEGAL_COMMAND = 0x1c,
	DF_INTEGRITY_ERROR = 0x1e,
	DF_NO_SUCH_KEY = 0x40,
	DF_LENGTH_ERROR = 0x7e,
	DF_PERMISSION_DENIED = 0x9d,
	DF_PARAMETER_ERROR = 0x9e,
	DF_NO_SUCH_APPLICATION = 0xa0,
	DF_AUTHENTICATION_ERROR = 0xae,
	DF_MORE = 0xaf,
	DF_BOUNDARY_ERROR = 0xbe,
	DF_COUNT_ERROR = 0xce,
	DF_DUPLICATE = 0xde,
	DF_NO_SUCH_FILE = 0xf0,
};

/* Key settings. The high four bits name the key that changes keys. */
#define DF_MASTER_CHANGEABLE 0x01
#define DF_FREE_LISTING 0x02
#define DF_FREE_CREATION 0x04
#define DF_SETTINGS_CHANGEABLE 0x08

enum desfire_file_type { DF_STANDARD, DF_BACKUP, DF_VALUE, DF_LINEAR, DF_CYCLIC };

/* What a transaction changes, beside the bytes in the card's memory. */
struct desfire_content {
	int32_t value, refundable;
	uint32_t records;
};

struct desfire_file {
	bool exists, limited_credit;
	uint8_t type, protection;
	uint16_t rights;
	uint32_t start, size;		/* @size is that of the data, or of one record */
	uint32_t capacity;		/* in records */
	int32_t lower, upper;
	struct desfire_content now, next;
	bool changed, debited, cleared;
};

struct desfire_application {
	uint8_t aid[DESFIRE_AID_SIZE];
	uint8_t settings, key_count;
	uint8_t keys[DESFIRE_KEYS][DESFIRE_KEY_SIZE];
	struct desfire_file files[DESFIRE_FILES];
};

struct desfire {
	struct isodep link;
	struct desfire_application applications[1 + DESFIRE_APPLICATIONS]; /* 0 is the card's */
	unsigned int count, selected;
	uint32_t used;			/* only a format gives memory back */
	uint8_t shadow[DESFIRE_MEMORY];	/* the memory as a commit would leave it */
	int key;			/* authenticated with */
	unsigned int challenges;
	uint8_t challenge[DESFIRE_RANDOM_SIZE];
	int challenged_key;
	int reader_file;		/* an ACG's selected file, which ends with the session */

	/* A command or a reply that takes several frames. */
	struct isodep_message pending;
	size_t pending_sent;
	uint8_t pending_code;
	bool receiving;
};

/* One whole command in the clear, and its reply. */
struct desfire_call {
	struct card *card;
	uint8_t code;
	const uint8_t *args;
	size_t len;
	bool secure;			/* the caller can do MACs and encryption */
	struct isodep_message *reply;

	/* Filled in by desfire_execute(). */
	struct desfire *state;
	struct desfire_application *application;
	struct desfire_file *file;
};

struct desfire_command {
	uint8_t code, len;
	bool names_file, has_data;
	enum desfire_status (*run)(struct desfire_call *call);
};

extern const struct card_type desfire;
extern const struct desfire_command desfire_file_commands[];

/*
 * The arguments are the card's own, but for DF_CHANGE_KEY: the number, the new key and the old.
 * DF_CONTINUE is the second half of an authentication.
 */
enum desfire_status desfire_execute(struct desfire_call *call);
/* DF_OK if the key settings have @free set, or the master key is authenticated. */
enum desfire_status desfire_permit(const struct desfire_call *call, uint8_t free);
/* Commits or drops the open transaction. False if there was none. */
bool desfire_settle(struct card *card, bool commit);
void desfire_frame(struct card *card, const struct isodep_message *command,
		   struct isodep_message *response);

static inline uint32_t desfire_number(const uint8_t *bytes, size_t size)
{
	uint32_t number = 0;

	while (size--)
		number = number << 8 | bytes[size];
	return number;
}

static inline void desfire_put(struct isodep_message *message, uint32_t number, size_t size)
{
	for (; size--; number >>= 8)
		isodep_append(message, &(uint8_t){ number }, 1);
}

static inline void desfire_rotate(const uint8_t *random, uint8_t *rotated)
{
	for (size_t i = 0; i < DESFIRE_RANDOM_SIZE; i++)
		rotated[i] = random[(i + 1) % DESFIRE_RANDOM_SIZE];
}

#endif
