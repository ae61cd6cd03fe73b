// SPDX-License-Identifier: GPL-2.0-only
/* An ISO 7816-4 card with one transparent file, and a command that takes its time. */
#include <string.h>

#include "sim/tags/isodep.h"

#define FILE_SIZE 1024
#define HEADER_SIZE 4
#define MULTIPLIER_MAX 59

enum { INS_WAIT = 0x57, INS_SELECT = 0xa4, INS_READ_BINARY = 0xb0, INS_UPDATE_BINARY = 0xd6 };

enum status_word {
	SW_OK = 0x9000,
	SW_WRONG_LENGTH = 0x6700,
	SW_WRONG_PARAMETERS = 0x6b00,
	SW_UNKNOWN_INSTRUCTION = 0x6d00,
};

struct apdu {
	uint8_t instruction, p1, p2;
	const uint8_t *data;
	size_t len, expected;
};

/* A length has one byte, or two in an extended APDU. Zero means the most that it can. */
static size_t length_at(const uint8_t *bytes, size_t width)
{
	size_t length = width == 2 ? bytes[0] << 8 | bytes[1] : bytes[0];

	return length ?: (size_t)1 << 8 * width;
}

static bool parse(const struct isodep_message *command, struct apdu *apdu)
{
	const uint8_t *body = command->bytes + HEADER_SIZE;
	size_t left = command->len - HEADER_SIZE, width = 1;

	if (command->len < HEADER_SIZE)
		return false;
	*apdu = (struct apdu){
		.instruction = command->bytes[1], .p1 = command->bytes[2], .p2 = command->bytes[3],
		.data = body,
	};
	if (left >= 3 && !body[0]) {
		width = 2;
		body++;
		left--;
	}
	if (left > width) {
		apdu->len = length_at(body, width);
		apdu->data = body + width;
		if (left < width + apdu->len)
			return false;
		body += width + apdu->len;
		left -= width + apdu->len;
	}
	if (left == width)
		apdu->expected = length_at(body, width);
	return !left || left == width;
}

static enum status_word execute(struct card *card, const struct apdu *apdu,
				struct isodep_message *response)
{
	struct isodep *link = card->private;
	size_t offset = apdu->p1 << 8 | apdu->p2, left = FILE_SIZE - offset;

	switch (apdu->instruction) {
	case INS_SELECT:
		return SW_OK;
	case INS_READ_BINARY:
		if (offset >= FILE_SIZE)
			return SW_WRONG_PARAMETERS;
		isodep_append(response, card->memory + offset,
			      apdu->expected < left ? apdu->expected : left);
		return SW_OK;
	case INS_UPDATE_BINARY:
		if (offset >= FILE_SIZE || apdu->len > left)
			return SW_WRONG_PARAMETERS;
		memcpy(card->memory + offset, apdu->data, apdu->len);
		card->writes++;
		return SW_OK;
	case INS_WAIT:
		if (!apdu->p2 || apdu->p2 > MULTIPLIER_MAX)
			return SW_WRONG_PARAMETERS;
		link->extensions = apdu->p1;
		link->multiplier = apdu->p2;
		return SW_OK;
	default:
		return SW_UNKNOWN_INSTRUCTION;
	}
}

static void run(struct card *card, const struct isodep_message *command,
		struct isodep_message *response)
{
	struct apdu apdu;
	enum status_word word = parse(command, &apdu) ? execute(card, &apdu, response) :
							SW_WRONG_LENGTH;

	isodep_append(response, (uint8_t[]){ word >> 8, word & 0xff }, 2);
}

static void format(struct card *card)
{
	/* Frames of 256 bytes, up to 424 kbit/s, 39 ms to answer. */
	static const uint8_t ats[] = { 0x05, 0x78, 0x33, 0x70, 0x02 };
	static const struct isodep_profile profile = { ats, run };
	struct isodep *link = card->private;

	link->profile = &profile;
}

#define SMARTCARD \
	.blocks = FILE_SIZE / 16, .block_size = 16, .private_size = sizeof(struct isodep), \
	.format = format, .reset = isodep_reset, .transceive = isodep_transceive

const struct card_type iso14443a = {
	.name = "iso14443a",
	.air = AIR_14443A,
	.atqa = 0x0004,
	.sak = 0x20,
	.uid_sizes = 1 << 4 | 1 << 7 | 1 << 10,
	SMARTCARD,
};

const struct card_type iso14443b = {
	.name = "iso14443b",
	.air = AIR_14443B,
	.uid_sizes = 1 << 4,
	SMARTCARD,
};
