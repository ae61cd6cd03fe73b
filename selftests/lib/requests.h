/* SPDX-License-Identifier: GPL-2.0-only */
/* Every ioctl that has a result, for tests that try them all. */
#ifndef SELFTESTS_REQUESTS_H
#define SELFTESTS_REQUESTS_H

#include "calls.h"

union argument {
	uint8_t bytes[sizeof(struct mifare_raw)];
	struct mifare_result result;
	struct mifare_control control;
	struct mifare_select select;
	struct mifare_login login;
	struct mifare_block block;
	struct mifare_value value;
	struct mifare_transaction transaction;
	struct mifare_purse purse;
	struct mifare_transceive transceive;
	struct mifare_tags tags;
	struct mifare_store_key store_key;
	struct mifare_register reg;
	struct mifare_pins pins;
	struct mifare_raw raw;
};

/* What docs/interface.md says that the request's example needs. */
#define NEEDS_SESSION	1U
#define NEEDS_WRITING	2U
#define NEEDS_ADMIN	4U

struct request {
	const char *name;
	unsigned long number;
	size_t reserved_at, reserved_size;
	unsigned int needs;
};

/* Ends with a NULL name. */
extern const struct request requests[];
extern const size_t request_count;

const struct request *request_find(unsigned long number);
/* A valid argument, for an elatec-multi-iso with a blank card. It works on blocks 4 to 6. */
union argument request_example(const struct request *request);

/* Whether docs/interface.md lists this result of a call: 0 or a negative errno. */
bool is_documented(int error);

#endif
