// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "mifarectl/reader.h"

static int run_store(const struct call *call)
{
	struct mifare_store_key key = {};
	struct reader reader;
	int slots, error;

	key.len = parse_hex("KEY", call->args[1], key.bytes, MIFARE_KEY_SIZE, MIFARE_LONG_KEY_SIZE);
	if (key.len != MIFARE_KEY_SIZE && key.len != MIFARE_LONG_KEY_SIZE)
		usage_error("KEY must be 6 or 16 bytes of hex");
	slots = key.len == MIFARE_KEY_SIZE ? MIFARE_KEY_SLOTS : MIFARE_LONG_KEY_SLOTS;
	key.slot = parse_number("SLOT", call->args[0], 0, slots - 1);

	reader_open(call, &reader, READER_WRITE);
	error = reader_call(&reader, MIFARE_IOC_STORE_KEY, &key);
	explicit_bzero(key.bytes, sizeof(key.bytes));
	if (error)
		return reader_fail(&reader, &key.result, "store the key");
	emit_done();
	return STATUS_DONE;
}

const struct verb key_verb = {
	.name = "key",
	.summary = "keep a key in the reader",
	.takes = TAKES_READER,
	.subverbs = (const struct verb[]){
		{ .name = "store", .arguments = "SLOT KEY",
		  .summary = "store a key, for --key @SLOT",
		  .details = "Classic keys have 6 bytes and slots 0 to 31.\n"
			     "3DES and AES keys have 16 bytes and slots 0 to 15.",
		  .run = run_store },
		{}
	},
};
