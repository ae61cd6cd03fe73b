// SPDX-License-Identifier: GPL-2.0-only
/* MIFARE Plus: a Classic's memory behind four security levels. */
#include <string.h>

#include "cardfile/sector.h"
#include "tags.h"

#define TAG_INFO_S 0x03
#define TAG_INFO_X 0x04
#define BLOCK 16

/* Sets of enum plus_item, from the master key to the last key. */
#define KEY_BIT(item) (1U << ((item) - PLUS_MASTER_KEY))

struct plus {
	unsigned int level;
	unsigned int personalised;	/* KEY_BITs */
	uint8_t items[PLUS_ITEMS][2][LONG_KEY_SIZE];
	struct {
		unsigned int card_keys;	/* KEY_BITs of those shown since the select */
		bool in_sector, key_b;
		unsigned int sector;
	} session;
};

static struct plus *plus_of(const struct card *card)
{
	return card->private;
}

static bool is_x(const struct card *card)
{
	return card->type->tag_info == TAG_INFO_X;
}

bool is_plus(const struct card *card)
{
	return is_x(card) || card->type->tag_info == TAG_INFO_S;
}

bool plus_item_exists(unsigned int item)
{
	return item <= PLUS_POLLING_MAC_KEY || (item >= PLUS_CONFIG_BLOCK && item < PLUS_ITEMS);
}

static bool is_sector(unsigned int item)
{
	return item < PLUS_MASTER_KEY;
}

static bool has_item(const struct card *card, unsigned int item)
{
	if (is_sector(item))
		return cardfile_first_block(item) < card->type->blocks;
	return is_x(card) || (item != PLUS_LEVEL2_KEY && item != PLUS_PROXIMITY_KEY);
}

uint8_t *plus_item(const struct card *card, unsigned int item, bool key_b)
{
	return plus_of(card)->items[item][is_sector(item) && key_b];
}

static bool item_is(const struct card *card, unsigned int item, bool key_b, const uint8_t *bytes)
{
	return has_item(card, item) && !memcmp(plus_item(card, item, key_b), bytes, LONG_KEY_SIZE);
}

unsigned int plus_level(const struct card *card)
{
	return plus_of(card)->level;
}

static void end_session(struct card *card)
{
	struct plus *plus = plus_of(card);

	memset(&plus->session, 0, sizeof(plus->session));
}

void plus_set_level(struct card *card, unsigned int level)
{
	plus_of(card)->level = level;
	card_deselect(card);
}

static void format(struct card *card)
{
	struct plus *plus = plus_of(card);

	classic_format(card);
	memset(plus->items, 0xff, PLUS_CONFIG_BLOCK * sizeof(plus->items[0]));
}

enum card_result plus_personalise_block(struct card *card, unsigned int block, const uint8_t *data)
{
	if (plus_level(card) || !block || block >= card->type->blocks)
		return CARD_REFUSED;
	memcpy(card_block(card, block), data, BLOCK);
	card->writes++;
	return CARD_OK;
}

static void store_item(struct card *card, unsigned int item, bool key_b, const uint8_t *data)
{
	memcpy(plus_item(card, item, key_b), data, LONG_KEY_SIZE);
	card->writes++;
}

enum card_result plus_personalise(struct card *card, unsigned int item, bool key_b,
				  const uint8_t *data)
{
	if (plus_level(card) || !has_item(card, item))
		return CARD_REFUSED;
	store_item(card, item, key_b, data);
	if (!is_sector(item) && item <= PLUS_LEVEL3_KEY)
		plus_of(card)->personalised |= KEY_BIT(item);
	return CARD_OK;
}

enum card_result plus_commit(struct card *card)
{
	unsigned int needed = KEY_BIT(PLUS_MASTER_KEY) | KEY_BIT(PLUS_CONFIG_KEY) |
			      KEY_BIT(PLUS_LEVEL3_KEY) |
			      (is_x(card) ? KEY_BIT(PLUS_LEVEL2_KEY) : 0);

	if (plus_level(card) || plus_of(card)->personalised != needed)
		return CARD_REFUSED;
	plus_set_level(card, 1);
	return CARD_OK;
}

static bool key_b_is_readable(const uint8_t *trailer)
{
	struct cardfile_access access;

	return cardfile_access_decode(trailer + CARDFILE_ACCESS_AT, &access) &&
	       cardfile_trailer_rights(&access).read_key_b;
}

/* At level 3 the access bits still rule, but no read of a trailer gives an AES key B away. */
static enum card_result open_without_crypto1(struct card *card, unsigned int sector, bool key_b)
{
	const uint8_t *trailer = card_block(card, cardfile_trailer_block(sector));

	key_b = key_b && !key_b_is_readable(trailer);
	return classic_login(card, cardfile_first_block(sector) / 4, key_b,
			     trailer + (key_b ? CARDFILE_KEY_B_AT : CARDFILE_KEY_A_AT));
}

static enum card_result open_sector(struct card *card, unsigned int sector, bool key_b,
				    const uint8_t *crypto1)
{
	struct plus *plus = plus_of(card);

	if (plus->level < 2 || (plus->level == 3 && crypto1))
		return CARD_REFUSED;
	plus->session.in_sector = true;
	plus->session.sector = sector;
	plus->session.key_b = key_b;
	if (plus->level == 3)
		return open_without_crypto1(card, sector, key_b);
	/* AES alone is enough to change the sector's AES key, but opens no data. */
	return crypto1 ? classic_login(card, cardfile_first_block(sector) / 4, key_b, crypto1) :
			 CARD_OK;
}

static enum card_result switch_level(struct card *card, unsigned int level)
{
	if (level <= plus_level(card))
		return CARD_REFUSED;
	plus_set_level(card, level);
	return CARD_OK;
}

enum card_result plus_login(struct card *card, unsigned int item, bool key_b, const uint8_t *key,
			    const uint8_t *crypto1)
{
	struct plus *plus = plus_of(card);

	if (!plus->level)
		return CARD_REFUSED;
	if (!item_is(card, item, key_b, key))
		return CARD_WRONG_KEY;
	card->sector = NO_SECTOR;
	plus->session.in_sector = false;
	if (is_sector(item))
		return open_sector(card, item, key_b, crypto1);
	if (item == PLUS_LEVEL2_KEY || item == PLUS_LEVEL3_KEY)
		return switch_level(card, item == PLUS_LEVEL2_KEY ? 2 : 3);
	if ((item == PLUS_LEVEL1_KEY) != (plus->level == 1))
		return CARD_REFUSED;
	plus->session.card_keys = KEY_BIT(item);
	return CARD_OK;
}

/* The keys, any of which may change an item that belongs to no sector. */
static unsigned int changed_by(unsigned int item)
{
	if (item == PLUS_CONFIG_KEY)
		return KEY_BIT(PLUS_MASTER_KEY) | KEY_BIT(PLUS_CONFIG_KEY);
	if (item == PLUS_FIELD_CONFIG || (item >= PLUS_SELECT_KEY && item <= PLUS_POLLING_MAC_KEY))
		return KEY_BIT(PLUS_CONFIG_KEY);
	return KEY_BIT(PLUS_MASTER_KEY);
}

static bool may_write(const struct plus *plus, unsigned int item, bool key_b)
{
	if (!is_sector(item))
		return !plus->session.in_sector && (plus->session.card_keys & changed_by(item));
	if (plus->level == 2 && !(plus->session.card_keys & KEY_BIT(PLUS_MASTER_KEY)))
		return false;
	return plus->session.in_sector && plus->session.sector == item &&
	       plus->session.key_b == key_b;
}

enum card_result plus_write_item(struct card *card, unsigned int item, bool key_b,
				 const uint8_t *data)
{
	if (!has_item(card, item) || !may_write(plus_of(card), item, key_b))
		return CARD_REFUSED;
	store_item(card, item, key_b, data);
	return CARD_OK;
}

bool plus_is_near(const struct card *card, const uint8_t *key)
{
	return plus_level(card) == 3 && item_is(card, PLUS_PROXIMITY_KEY, false, key);
}

bool plus_is_virtual_card(const struct card *card, const uint8_t *installation,
			  const uint8_t *key, const uint8_t *mac_key)
{
	return plus_level(card) == 3 && item_is(card, PLUS_INSTALLATION, false, installation) &&
	       item_is(card, PLUS_POLLING_KEY, false, key) &&
	       item_is(card, PLUS_POLLING_MAC_KEY, false, mac_key);
}

static enum card_result crypto1_login(struct card *card, unsigned int sector, bool key_b,
				      const uint8_t *key)
{
	return plus_level(card) == 1 ? classic_login(card, sector, key_b, key) : CARD_WRONG_KEY;
}

static enum card_result change_value(struct card *card, const struct value_change *change)
{
	return plus_level(card) == 3 && !is_x(card) ? CARD_REFUSED : classic_change(card, change);
}

#define PLUS(type_name, info, size_atqa, size_sak, count) {				\
	.name = (type_name), .air = AIR_14443A, .kind = KIND_OTHER, .tag_info = (info),	\
	.atqa = (size_atqa), .sak = (size_sak), .uid_sizes = 1 << 4 | 1 << 7,		\
	.blocks = (count), .block_size = BLOCK, .private_size = sizeof(struct plus),	\
	.format = format, .reset = end_session, .login = crypto1_login,			\
	.read = classic_read, .write = classic_write, .change = change_value,		\
}

const struct card_type plus_s_2k = PLUS("plus-s-2k", TAG_INFO_S, 0x0004, 0x08, 128);
const struct card_type plus_s_4k = PLUS("plus-s-4k", TAG_INFO_S, 0x0002, 0x18, 256);
const struct card_type plus_x_2k = PLUS("plus-x-2k", TAG_INFO_X, 0x0004, 0x08, 128);
const struct card_type plus_x_4k = PLUS("plus-x-4k", TAG_INFO_X, 0x0002, 0x18, 256);
