// SPDX-License-Identifier: GPL-2.0-only
/* ISO 15693 tags: plain blocks, each of which can be locked. */
#include "label.h"

enum { AIR_READ = 0x20, AIR_WRITE = 0x21, AIR_LOCK = 0x22 };
enum { FLAG_ERROR = 0x01, FLAG_ADDRESSED = 0x20 };
enum { NO_SUCH_COMMAND = 0x01, NO_SUCH_BLOCK = 0x10, ALREADY_LOCKED = 0x11, LOCKED = 0x12 };

static bool *lock_of(const struct card *card, unsigned int block)
{
	return (bool *)card->private + block;
}

static enum card_result write_unlocked(struct card *card, unsigned int block, const uint8_t *data)
{
	if (block >= card->type->blocks || *lock_of(card, block))
		return CARD_REFUSED;
	return label_store(card, block, data);
}

static enum card_result lock(struct card *card, unsigned int block)
{
	if (block >= card->type->blocks)
		return CARD_REFUSED;
	if (*lock_of(card, block))
		return CARD_LOCKED;
	*lock_of(card, block) = true;
	return CARD_OK;
}

/* On the air a UID goes least significant byte first. */
static bool is_addressed(const struct card *card, const uint8_t *uid)
{
	for (size_t i = 0; i < LABEL_UID_SIZE; i++)
		if (uid[i] != card->uid[LABEL_UID_SIZE - 1 - i])
			return false;
	return true;
}

/* Returns 0 or the standard's error code. @args begins with the block's number. */
static uint8_t run_request(struct card *card, uint8_t code, const uint8_t *args, size_t len,
			   uint8_t *data, size_t *data_len)
{
	if (code < AIR_READ || code > AIR_LOCK ||
	    len != 1 + (code == AIR_WRITE ? card->type->block_size : 0))
		return NO_SUCH_COMMAND;
	if (args[0] >= card->type->blocks)
		return NO_SUCH_BLOCK;
	if (code == AIR_WRITE)
		return write_unlocked(card, args[0], args + 1) == CARD_OK ? 0 : LOCKED;
	if (code == AIR_LOCK)
		return lock(card, args[0]) == CARD_OK ? 0 : ALREADY_LOCKED;
	label_read(card, args[0], data, data_len);
	return 0;
}

static enum card_result transceive(struct card *card, const uint8_t *frame, size_t len,
				   uint8_t *answer, size_t *answer_len)
{
	size_t header = 2, data_len = 0;
	uint8_t error;

	if (len < header)
		return CARD_SILENT;
	if (frame[0] & FLAG_ADDRESSED) {
		header += LABEL_UID_SIZE;
		if (len < header || !is_addressed(card, frame + 2))
			return CARD_SILENT;
	}
	error = run_request(card, frame[1], frame + header, len - header, answer + 1, &data_len);
	answer[0] = error ? FLAG_ERROR : 0;
	if (error)
		answer[++data_len] = error;
	*answer_len = 1 + data_len;
	return CARD_OK;
}

#define ISO15693(type_name, info, count, size) {					\
	.name = (type_name), .air = AIR_15693, .tag_info = (info),			\
	.uid_sizes = 1 << LABEL_UID_SIZE, .uid_start = 0xe0, .blocks = (count),		\
	.block_size = (size), .private_size = (count) * sizeof(bool), .read = label_read, \
	.write = write_unlocked, .lock = lock, .transceive = transceive,		\
}

const struct card_type iso15693 = ISO15693("iso15693", 0x1f, 64, 4);
const struct card_type icode_sli = ISO15693("icode-sli", 0x10, 28, 4);
const struct card_type st_24lr64 = ISO15693("24lr64", 0x17, 2048, 4);
const struct card_type mb89r118 = ISO15693("mb89r118", 0x18, 250, 8);
