/* SPDX-License-Identifier: GPL-2.0-only */
/* Tags other than Classic and DESFire, and what readers can ask of them beyond struct card_type. */
#ifndef SIM_TAGS_TAGS_H
#define SIM_TAGS_TAGS_H

#include "sim/card.h"

extern const struct card_type ultralight, ultralight_c, ultralight_ev1_48, ultralight_ev1_128;
extern const struct card_type ntag213, ntag215, ntag216;
extern const struct card_type plus_s_2k, plus_s_4k, plus_x_2k, plus_x_4k;
extern const struct card_type iso15693, icode_sli, st_24lr64, mb89r118;
extern const struct card_type sr176, srix4k;
extern const struct card_type icode1, icode_epc, icode_uid;
extern const struct card_type picopass;

/* The pages of an Ultralight C that come before its key. */
#define ULTRALIGHT_C_READABLE 0x2c

enum card_result ultralight_c_login(struct card *card, const uint8_t *key);

/* Keys and blocks of a Plus, numbered as Elatec does. Below the first are the sectors' keys. */
enum plus_item {
	PLUS_MASTER_KEY = 0x28,
	PLUS_CONFIG_KEY,
	PLUS_LEVEL2_KEY,
	PLUS_LEVEL3_KEY,
	PLUS_LEVEL1_KEY,
	PLUS_SELECT_KEY,
	PLUS_PROXIMITY_KEY,
	PLUS_POLLING_KEY,
	PLUS_POLLING_MAC_KEY,
	PLUS_CONFIG_BLOCK = 0x40,
	PLUS_INSTALLATION,
	PLUS_ATS,
	PLUS_FIELD_CONFIG,
	PLUS_ITEMS,
};

bool is_plus(const struct card *card);
bool plus_item_exists(unsigned int item);
uint8_t *plus_item(const struct card *card, unsigned int item, bool key_b);
unsigned int plus_level(const struct card *card);
void plus_set_level(struct card *card, unsigned int level);

enum card_result plus_personalise_block(struct card *card, unsigned int block, const uint8_t *data);
enum card_result plus_personalise(struct card *card, unsigned int item, bool key_b,
				  const uint8_t *data);
enum card_result plus_commit(struct card *card);
/* A level switch key switches the level. @crypto1 may be NULL. */
enum card_result plus_login(struct card *card, unsigned int item, bool key_b, const uint8_t *key,
			    const uint8_t *crypto1);
enum card_result plus_write_item(struct card *card, unsigned int item, bool key_b,
				 const uint8_t *data);
bool plus_is_near(const struct card *card, const uint8_t *key);
bool plus_is_virtual_card(const struct card *card, const uint8_t *installation,
			  const uint8_t *key, const uint8_t *mac_key);

#endif
