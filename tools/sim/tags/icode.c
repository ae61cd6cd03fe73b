// SPDX-License-Identifier: GPL-2.0-only
/* The ICODE labels from before ISO 15693, and PicoPass, of which readers give only the UID. */
#include "label.h"

#define ICODE1_PAGE 4
#define ICODE1_ACCESS 2
#define LABEL_DATA_SIZE 12
#define UID_LABEL_SERIAL_SIZE 5

static void icode1_format(struct card *card)
{
	static const uint8_t only_uid_locked[ICODE1_PAGE] = { 0xf0, 0xff, 0xff, 0xff };

	label_store_uid(card);
	label_store(card, ICODE1_ACCESS, only_uid_locked);
}

/* Two bits for each page, which can only be cleared. */
static enum card_result icode1_write(struct card *card, unsigned int page, const uint8_t *data)
{
	uint8_t *access = card_block(card, ICODE1_ACCESS);

	if (page >= card->type->blocks || (access[page / 4] >> page % 4 * 2 & 3) != 3)
		return CARD_REFUSED;
	if (page != ICODE1_ACCESS)
		return label_store(card, page, data);
	for (size_t i = 0; i < ICODE1_PAGE; i++)
		access[i] &= data[i];
	return CARD_OK;
}

static void epc_format(struct card *card)
{
	label_store(card, 0, card->uid);
}

/* The code is one-time programmable, and is the label's serial number too. */
static enum card_result epc_write(struct card *card, unsigned int block, const uint8_t *data)
{
	if (block)
		return CARD_REFUSED;
	for (size_t i = 0; i < LABEL_DATA_SIZE; i++)
		card->memory[i] |= data[i];
	memcpy(card->uid, card->memory, LABEL_DATA_SIZE);
	return CARD_OK;
}

static enum card_result uid_label_write(struct card *card, unsigned int block, const uint8_t *data)
{
	return block ? CARD_REFUSED : label_store(card, block, data);
}

const struct card_type icode1 = {
	.name = "icode1",
	.air = AIR_ICODE,
	.uid_sizes = 1 << LABEL_UID_SIZE,
	.blocks = 16,
	.block_size = ICODE1_PAGE,
	.format = icode1_format,
	.read = label_read,
	.write = icode1_write,
};

const struct card_type icode_epc = {
	.name = "icode-epc",
	.air = AIR_ICODE_EPC,
	.uid_sizes = 1 << LABEL_DATA_SIZE,
	.blocks = 1,
	.block_size = LABEL_DATA_SIZE,
	.format = epc_format,
	.write = epc_write,
};

const struct card_type icode_uid = {
	.name = "icode-uid",
	.air = AIR_ICODE_UID,
	.uid_sizes = 1 << UID_LABEL_SERIAL_SIZE,
	.blocks = 1,
	.block_size = LABEL_DATA_SIZE,
	.read = label_read,
	.write = uid_label_write,
};

const struct card_type picopass = {
	.name = "picopass",
	.air = AIR_PICOPASS,
	.tag_info = 0x30,
	.uid_sizes = 1 << LABEL_UID_SIZE,
};
