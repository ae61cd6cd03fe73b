// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "mifarectl/apdu/isodep.h"

#define PCB_I 0x02
#define PCB_ACK 0xa2
#define PCB_NAK 0xb2
#define PCB_WTX 0xf2
#define PCB_NUMBER 0x01
#define PCB_CHAINING 0x10
#define CRC_SIZE 2

#define ATS_HAS_RATES 0x10
#define ATS_HAS_TIMES 0x20
#define DEFAULT_FRAME_SIZE 32
#define DEFAULT_WAITING_INDEX 4
#define WAITING_INDEX_MAX 14
#define MULTIPLIER_MASK 0x3f
#define MULTIPLIER_MAX 59

#define RETRIES 2
#define EXTENSIONS_MAX 1000
#define READER_MARGIN_MS 1000

struct isodep_family {
	const char *name;
	bool activates;		/* sends RATS itself */
	bool chains;		/* may exchange blocks of its own, so the numbers can jump */
	bool fixed_wait;	/* waits no longer after an extension, unless it is told to */
};

static const struct isodep_family families[] = {
	{ "acr120s", .fixed_wait = true },
	{ "acg-multi-iso", .chains = true },
	{ "elatec-multi-iso", .activates = true },
};

struct block {
	size_t length;
	uint8_t bytes[MIFARE_DATA_MAX];
};

size_t isodep_frame_size(unsigned int index)
{
	static const size_t sizes[] = { 16, 24, 32, 40, 48, 64, 96, 128 };

	return index < ARRAY_SIZE(sizes) ? sizes[index] : FRAME_SIZE_MAX;
}

/* The frame waiting time and the guard time are 4096 periods of the carrier, doubled so often. */
static unsigned int microseconds(unsigned int index)
{
	return 303U << index;
}

void isodep_init(struct isodep *link, const struct reader *reader)
{
	*link = (struct isodep){
		.reader = reader,
		.frame_size = DEFAULT_FRAME_SIZE,
		.waiting_index = WAITING_INDEX_MAX,
		.reader_index = WAITING_INDEX_MAX,
	};
	for (size_t i = 0; i < ARRAY_SIZE(families); i++)
		if (!strcmp(families[i].name, reader->info.family))
			link->family = &families[i];
	if (!link->family)
		die(STATUS_FAILED, "%s: %s readers cannot pass APDUs to a card", reader->name,
		    reader->info.family);
}

/* Replaces @block with the card's answer, or returns the errno. */
static int transceive(const struct isodep *link, struct block *block, unsigned int wait_ms,
		      struct mifare_result *result)
{
	struct mifare_transceive call = {
		.timeout_ms = MIN(wait_ms + READER_MARGIN_MS, MIFARE_TIMEOUT_MAX_MS),
		.len = block->length,
		.options = MIFARE_TRANSCEIVE_ISO,
	};

	memcpy(call.data, block->bytes, block->length);
	if (!reader_call(link->reader, MIFARE_IOC_TRANSCEIVE, &call)) {
		block->length = call.len;
		memcpy(block->bytes, call.data, sizeof(block->bytes));
	}
	*result = call.result;
	return result->error;
}

static bool take_ats(struct isodep *link, const struct block *ats)
{
	uint8_t format = ats->length > 1 ? ats->bytes[1] : 2;
	size_t times = format & ATS_HAS_RATES ? 3 : 2;
	unsigned int waiting = DEFAULT_WAITING_INDEX, guard = 0;

	if (!ats->length || ats->bytes[0] != ats->length)
		return false;
	if (format & ATS_HAS_TIMES) {
		if (times >= ats->length)
			return false;
		waiting = ats->bytes[times] >> 4;
		guard = ats->bytes[times] & 0x0f;
	}
	link->frame_size = isodep_frame_size(format & 0x0f);
	link->waiting_index = waiting <= WAITING_INDEX_MAX ? waiting : DEFAULT_WAITING_INDEX;
	link->reader_index = link->waiting_index;
	if (guard && guard <= WAITING_INDEX_MAX)
		usleep(microseconds(guard));
	return true;
}

void isodep_activate(struct isodep *link, const struct mifare_card *card)
{
	/* Frames of 32 bytes, the most that fits an ACR120S; no card identifier. */
	struct block block = { 2, { 0xe0, 0x20 } };
	struct mifare_result result;

	if (link->family->activates || card->type == MIFARE_CARD_ISO14443B)
		return;
	if (transceive(link, &block, 0, &result) == ENOMEDIUM)
		die(STATUS_FAILED,
		    "%s: the card does not answer RATS; it has left, takes no APDUs, "
		    "or is of type B and needs --no-rats",
		    link->reader->name);
	result.outcome = MIFARE_NOT_DONE;
	if (result.error)
		exit(reader_fail(link->reader, &result, "activate the card"));
	if (!take_ats(link, &block))
		die(STATUS_FAILED, "%s: the card's answer to RATS is no ATS", link->reader->name);
}

/*
 * Has an ACR120S wait for as long as the card asked. This takes a raw command; without the right
 * to send one, the wait may run out, and the block is then asked for again.
 */
static void stretch_wait(struct isodep *link, unsigned int multiplier)
{
	struct mifare_raw raw = {
		.flags = MIFARE_RAW_KEEP_CARD, .request = "zf", .request_len = 3, .frames = 1,
	};
	unsigned int index = link->waiting_index;

	while (index < WAITING_INDEX_MAX && 1U << (index - link->waiting_index) < multiplier)
		index++;
	if (!link->family->fixed_wait || index <= link->reader_index)
		return;
	raw.request[2] = index;
	if (!reader_call(link->reader, MIFARE_IOC_RAW, &raw))
		link->reader_index = index;
}

/* Sends @block, and grants extensions until something else comes back. */
static int transceive_patiently(struct isodep *link, struct block *block,
				struct mifare_result *result)
{
	/* A reader that grants extensions itself does not say how long it will be. */
	unsigned int wait_ms = link->family->chains ? MIFARE_TIMEOUT_MAX_MS :
			       microseconds(link->waiting_index) / 1000 + 1;
	unsigned int multiplier = 1;

	for (int granted = 0; granted <= EXTENSIONS_MAX; granted++) {
		if (transceive(link, block, wait_ms * multiplier, result))
			return result->error;
		if (block->length != 2 || block->bytes[0] != PCB_WTX)
			return 0;
		multiplier = block->bytes[1] & MULTIPLIER_MASK;
		if (!multiplier || multiplier > MULTIPLIER_MAX)
			return 0;
		block->bytes[1] = multiplier;
		stretch_wait(link, multiplier);
	}
	die(STATUS_UNKNOWN, "%s: outcome unknown: the card asks for more time without end",
	    link->reader->name);
}

static bool is_information(const struct block *block)
{
	return block->length && (block->bytes[0] & ~(PCB_NUMBER | PCB_CHAINING)) == PCB_I;
}

static bool is_acknowledgement(const struct block *block)
{
	return block->length == 1 && (block->bytes[0] & ~PCB_NUMBER) == PCB_ACK;
}

static bool is_due(const struct isodep *link, const struct block *sent, const struct block *answer)
{
	bool in_turn = (answer->bytes[0] & PCB_NUMBER) == link->number;

	if (is_information(sent) && sent->bytes[0] & PCB_CHAINING)
		return is_acknowledgement(answer) && in_turn;
	return is_information(answer) && (in_turn || link->family->chains);
}

static bool may_pass(int error)
{
	return error == ENOMEDIUM || error == ETIMEDOUT || error == EBADMSG || error == EIO;
}

/*
 * Sends @block until the card has it, and replaces it with the answer. After a fault the card is
 * asked what it has, so it never takes a block twice. @may_run: the card may have a whole command.
 */
static void exchange_block(struct isodep *link, struct block *block, bool may_run)
{
	uint8_t query = (is_information(block) ? PCB_NAK : PCB_ACK) | link->number;
	struct mifare_result result;
	struct block sent = *block;

	for (int tries = 0; tries <= RETRIES;) {
		bool queried = block->bytes[0] == query;
		int error = transceive_patiently(link, block, &result);

		if (!error && is_due(link, &sent, block)) {
			link->number = ~block->bytes[0] & PCB_NUMBER;
			return;
		}
		/* Behind a reader's own blocks, a number no longer tells what the card has. */
		if (link->family->chains || (error && !may_pass(error)))
			break;
		if (!error && queried && is_information(&sent) && is_acknowledgement(block) &&
		    (block->bytes[0] & PCB_NUMBER) != link->number) {
			*block = sent;
			continue;
		}
		*block = (struct block){ 1, { query } };
		tries++;
	}
	if (!result.error)
		die(may_run ? STATUS_UNKNOWN : STATUS_FAILED,
		    "%s: %sthe card's blocks do not follow ISO 14443-4", link->reader->name,
		    may_run ? "outcome unknown: " : "");
	result.outcome = may_run ? MIFARE_UNKNOWN : MIFARE_NOT_DONE;
	exit(reader_fail(link->reader, &result, "send the APDU"));
}

/* Leaves the first block of the response in @block. */
static void send_command(struct isodep *link, const uint8_t *command, size_t length,
			 struct block *block)
{
	size_t room = MIN(link->frame_size - CRC_SIZE, link->reader->info.transceive_max) - 1;

	do {
		size_t part = MIN(length, room);

		length -= part;
		block->bytes[0] = PCB_I | link->number | (length ? PCB_CHAINING : 0);
		memcpy(block->bytes + 1, command, part);
		block->length = 1 + part;
		command += part;
		exchange_block(link, block, !length);
	} while (length);
}

size_t isodep_exchange(struct isodep *link, const uint8_t *command, size_t length,
		       uint8_t *response)
{
	struct block block;
	size_t received = 0;

	send_command(link, command, length, &block);
	for (;;) {
		size_t part = block.length - 1;
		bool more = block.bytes[0] & PCB_CHAINING;

		if (part > APDU_MAX - received || (more && !part))
			die(STATUS_UNKNOWN, "%s: outcome unknown: the card's response has no end",
			    link->reader->name);
		memcpy(response + received, block.bytes + 1, part);
		received += part;
		if (!more)
			return received;
		block = (struct block){ 1, { PCB_ACK | link->number } };
		exchange_block(link, &block, true);
	}
}
