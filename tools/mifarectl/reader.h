/* SPDX-License-Identifier: GPL-2.0-only */
/* One reader's node, and calls on it. */
#ifndef MIFARECTL_READER_H
#define MIFARECTL_READER_H

#include <linux/mifare.h>

#include "mifarectl/output.h"
#include "mifarectl/verb.h"

enum reader_access {
	READER_READ,
	READER_WRITE,
};

struct reader {
	int fd;
	char name[MIFARE_NAME_SIZE];	/* "mifare0" */
	struct mifare_info info;
};

/* Opens the reader that -r names, or the only one there is. Exits if it cannot. */
void reader_open(const struct call *call, struct reader *reader, enum reader_access access);
void reader_open_named(const char *name, struct reader *reader, enum reader_access access);

/*
 * Makes an ioctl whose @argument begins with a struct mifare_result. Returns 0 or the positive
 * errno, which is then in the result too.
 */
int reader_call(const struct reader *reader, unsigned long request, void *argument);

/* The same, but a failure goes through reader_fail() and exits. */
PRINTF_LIKE(4) void reader_must(const struct reader *reader, unsigned long request, void *argument,
				const char *doing, ...);

/*
 * Prints "mifare0: cannot DOING: cause; cure" and returns the exit status that goes with
 * @result. @doing is like "read block %u".
 */
PRINTF_LIKE(3) int reader_fail(const struct reader *reader, const struct mifare_result *result,
			       const char *doing, ...);

/* The parts of that message, for those who word their own. */
int result_status(const struct mifare_result *result);
const char *result_cause(const struct mifare_result *result);

/*
 * Sends a raw command and waits for one frame, whose length it returns. Exits on a failure of the
 * line or a frame over @size; what the frame says is for the caller to judge. @flags are
 * MIFARE_RAW_* bits. For no frame or several, fill in a struct mifare_raw for reader_call().
 */
size_t reader_exchange(const struct reader *reader, const void *request, size_t length,
		       uint8_t *reply, size_t size, unsigned int flags);

/* Exits unless the reader is of @family. */
void reader_need_family(const struct reader *reader, const char *family);

bool module_is_loaded(void);

/* Exits with the cure if the module is not loaded. */
void need_module(void);

#endif
