// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "sim/tags/isodep.h"

#define PPS 0xd0
#define TYPE_B_FRAME_SIZE_INDEX 2

static size_t frame_size(unsigned int index)
{
	static const size_t sizes[] = { 16, 24, 32, 40, 48, 64, 96, 128 };

	return index < 8 ? sizes[index] : ISODEP_FRAME_MAX;
}

size_t isodep_frame_size(const struct isodep *link)
{
	return frame_size(link->profile->ats[ATS_FORMAT] & 0x0f);
}

unsigned int isodep_waiting_index(const struct isodep *link)
{
	return link->profile->ats[ATS_TIMES] >> 4;
}

int64_t isodep_waiting_time(unsigned int index)
{
	return (SEC * 4096 / 13560000) << index;
}

struct isodep *isodep_of(const struct card *card)
{
	return card->type->transceive == isodep_transceive ? card->private : NULL;
}

void isodep_reset(struct card *card)
{
	struct isodep *link = card->private;

	*link = (struct isodep){ .profile = link->profile };
}

void isodep_activate(struct isodep *link, unsigned int frame_size_index)
{
	if (link->active)
		return;
	link->active = true;
	link->number = 1;
	link->reader_frame_size = frame_size(frame_size_index);
}

/* What does not fit is dropped; the command's length check then refuses the rest. */
void isodep_append(struct isodep_message *message, const void *bytes, size_t len)
{
	size_t room = sizeof(message->bytes) - message->len;

	if (len > room)
		len = room;
	memcpy(message->bytes + message->len, bytes, len);
	message->len += len;
}

static void set_block(struct isodep *link, uint8_t pcb, const uint8_t *bytes, size_t len)
{
	link->last[0] = pcb;
	if (len)
		memcpy(link->last + 1, bytes, len);
	link->last_len = 1 + len;
}

static void continue_response(struct isodep *link, size_t header)
{
	size_t room = link->reader_frame_size - ISODEP_CRC_SIZE - header;
	size_t left = link->response.len - link->sent;
	size_t len = left < room ? left : room;

	if (link->extensions) {
		link->extensions--;
		set_block(link, PCB_WTX, &link->multiplier, 1);
		return;
	}
	set_block(link, PCB_I | link->number | (len < left ? PCB_CHAINING : 0),
		  link->response.bytes + link->sent, len);
	link->sent += len;
}

static void take_information(struct card *card, const uint8_t *frame, size_t len, size_t header)
{
	struct isodep *link = card->private;

	link->number ^= PCB_NUMBER;
	isodep_append(&link->command, frame + header, len - header);
	link->response.len = 0;
	link->sent = 0;
	if (frame[0] & PCB_CHAINING) {
		set_block(link, PCB_ACK | link->number, NULL, 0);
		return;
	}
	link->profile->run(card, &link->command, &link->response);
	link->command.len = 0;
	continue_response(link, header);
}

static bool take_receipt(struct isodep *link, uint8_t pcb, size_t header)
{
	if ((pcb & PCB_NUMBER) == link->number)
		return link->last_len;
	if ((pcb & ~PCB_NUMBER) == PCB_NAK) {
		set_block(link, PCB_ACK | link->number, NULL, 0);
		return true;
	}
	if (link->sent == link->response.len)
		return false;
	link->number ^= PCB_NUMBER;
	continue_response(link, header);
	return true;
}

/* True if the card answers, with link->last. */
static bool take_block(struct card *card, const uint8_t *frame, size_t len, size_t header)
{
	struct isodep *link = card->private;
	uint8_t pcb = frame[0] & ~PCB_CID;

	if (is_i_block(pcb)) {
		take_information(card, frame, len, header);
		return true;
	}
	switch (pcb) {
	case PCB_ACK:
	case PCB_ACK | PCB_NUMBER:
	case PCB_NAK:
	case PCB_NAK | PCB_NUMBER:
		return len == header && take_receipt(link, pcb, header);
	case PCB_WTX:
		if (link->last[0] != PCB_WTX || len != header + 1 ||
		    frame[header] != link->multiplier)
			return false;
		/* The card uses three quarters of the time that it was granted. */
		link->took = isodep_waiting_time(isodep_waiting_index(link)) *
			     link->multiplier * 3 / 4;
		continue_response(link, header);
		return true;
	case PCB_DESELECT:
		card_deselect(card);
		card->state = CARD_HALTED;
		set_block(link, PCB_DESELECT, NULL, 0);
		return true;
	default:
		return false;
	}
}

static enum card_result take_rats(struct card *card, const uint8_t *frame, size_t len,
				  uint8_t *answer, size_t *answer_len)
{
	struct isodep *link = card->private;

	if (len != 2 || frame[0] != RATS) {
		card_deselect(card);
		return CARD_SILENT;
	}
	isodep_activate(link, frame[1] >> 4);
	*answer_len = link->profile->ats[ATS_LENGTH];
	memcpy(answer, link->profile->ats, *answer_len);
	return CARD_OK;
}

/* An active card ignores a bad block, and stays active. */
enum card_result isodep_transceive(struct card *card, const uint8_t *frame, size_t len,
				   uint8_t *answer, size_t *answer_len)
{
	struct isodep *link = card->private;
	size_t header = len && frame[0] & PCB_CID ? 2 : 1;

	link->took = 0;
	/* The readers' select of a type B card includes its ATTRIB. */
	if (card->type->air == AIR_14443B)
		isodep_activate(link, TYPE_B_FRAME_SIZE_INDEX);
	if (!link->active)
		return take_rats(card, frame, len, answer, answer_len);
	if (len < header || len + ISODEP_CRC_SIZE > isodep_frame_size(link))
		return CARD_SILENT;
	if ((frame[0] & 0xf0) == PPS && !link->last_len) {
		answer[0] = frame[0];
		*answer_len = 1;
		return CARD_OK;
	}
	if (!take_block(card, frame, len, header))
		return CARD_SILENT;

	memcpy(answer, frame, header);
	answer[0] = link->last[0] | (frame[0] & PCB_CID);
	memcpy(answer + header, link->last + 1, link->last_len - 1);
	*answer_len = header + link->last_len - 1;
	return CARD_OK;
}
