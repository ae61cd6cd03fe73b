/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The ioctls, a line each. All return 0 or a negative errno, and leave their answer in "last".
 * UIDs and data are hex, as the simulator takes and gives them. A NULL UID means any card.
 * A key is "a:HEX", "b:HEX", "a:@SLOT" or "b:@SLOT".
 */
#ifndef SELFTESTS_CALLS_H
#define SELFTESTS_CALLS_H

#include <linux/mifare.h>

#include "lib/hex.h"
#include "support.h"

#define KEY_DEFAULT	"a:FFFFFFFFFFFF"

extern __thread struct answer {
	struct mifare_result result;
	char uid[HEX_SIZE(MIFARE_UID_MAX)];
	unsigned int card_type;
	char data[HEX_SIZE(MIFARE_RAW_REPLY_MAX) + MIFARE_RAW_FRAMES_MAX];
	int32_t value;		/* a value, register or pins; how many tags, frames or steps */
	struct mifare_event event;
} last;

struct mifare_key key_from(const char *text);
struct mifare_card card_from(const char *uid);
/* Valid until the next call. */
const char *card_uid(const struct mifare_card *card);
/* Returns the number of bytes, or dies. */
size_t bytes_from(const char *hex, uint8_t *bytes, size_t size);

unsigned int sector_of(unsigned int block);
unsigned int first_block_of(unsigned int sector);
bool is_trailer(unsigned int block);

/* Any ioctl whose argument begins with a result. Dies if that contradicts errno. */
int call(int node, unsigned long request, void *argument);
/* WATCH, FIELD, HALT or RESET. */
int call_control(int node, unsigned long request, unsigned int on);

int card_select(int node, const char *uid);
int card_select_flags(int node, const char *uid, unsigned int flags);
int card_release(int node);
int card_login(int node, unsigned int sector, const char *key);
/* Selects any card and logs in to the sector of @block. */
int card_open(int node, unsigned int block, const char *key);
int card_read(int node, unsigned int block);
int card_write(int node, unsigned int block, const char *data);
int card_write_flags(int node, unsigned int block, const char *data, unsigned int flags);
int card_transceive(int node, unsigned int options, const char *data);

int value_get(int node, unsigned int block);
int value_set(int node, unsigned int block, int32_t value);
int value_add(int node, unsigned int block, int32_t amount);
int value_sub(int node, unsigned int block, int32_t amount);
int value_copy(int node, unsigned int block, unsigned int target);

/* @key may be NULL. @data is for a write; @operand is a copy's target. */
struct mifare_step block_step(enum mifare_step_op op, const char *key, unsigned int block,
			      const char *data);
struct mifare_step value_step(enum mifare_step_op op, const char *key, unsigned int block,
			      int32_t operand);
int transact(int node, const char *uid, struct mifare_step *steps, unsigned int count,
	     unsigned int flags);

/* The argument for call(node, MIFARE_IOC_PURSE, ...): any card, backup in the next block. */
struct mifare_purse purse_request(enum mifare_purse_op op, const char *key, unsigned int block,
				  int32_t amount);

/* Dies on failure. */
struct mifare_info reader_info(int node);
/* last.data has the UIDs, sorted, with blanks between. */
int reader_tags(int node);
int reader_store_key(int node, unsigned int slot, const char *bytes);
int reader_reg_get(int node, unsigned int address);
int reader_reg_set(int node, unsigned int address, unsigned int value);
int reader_set_outputs(int node, unsigned int mask, unsigned int values);
int reader_get_inputs(int node, unsigned int mask);
/* last.data has the frames, with blanks between. */
int reader_raw(int node, const char *request, unsigned int frames, unsigned int flags);

/* The next event's type, with last.event and last.uid; 0 if none comes, or a negative errno. */
int event_next(int node, int timeout_ms);

#endif
