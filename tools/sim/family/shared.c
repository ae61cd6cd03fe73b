// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "shared.h"

const struct register_option oem_options[] = {
	{ "ascii", OEM_CONFIG, 0x02, 0 },
	{ "binary", OEM_CONFIG, 0x02, 0x02 },
	{ "prefix=type", OEM_CONFIG, 0x04, 0x04 },
	{ "gap=off", OEM_CONFIG, 0x08, 0 },
	{ "gap=on", OEM_CONFIG, 0x08, 0x08 },
	{ 0 }
};

void oem_factory(struct reader *reader)
{
	reader->eeprom[OEM_STATION] = 1;
	reader->eeprom[OEM_CONFIG] = 0x01;
}

void oem_configure(struct reader *reader)
{
	uint8_t config = reader->live[OEM_CONFIG];

	reader->set.auto_start = config & 0x01;
	reader->set.binary = config & 0x02;
	reader->set.gap_limit = config & 0x08 ? GAP_LIMIT : 0;
	reader->set.multi_tag = config & 0x10;
}

bool oem_extends_id(const struct reader *reader)
{
	return reader->live[OEM_CONFIG] & 0x04;
}

void iso_factory(struct reader *reader)
{
	static const uint8_t from_station[] = {
		0x01, 0x41, 0x00, 0x20, 0x7f, 0x0a, 0, 0, 0, 0x00, 0x0a, 0x25, 0x00,
		0x10, 0x50, 0x10, 0x20,
	};

	memcpy(reader->eeprom + ISO_STATION, from_station, sizeof(from_station));
}

void iso_configure(struct reader *reader)
{
	const uint8_t *live = reader->live;
	struct settings *set = &reader->set;

	set->auto_start = live[ISO_CONFIG] & 0x01;
	set->binary = live[ISO_CONFIG] & 0x02;
	set->multi_tag = live[ISO_CONFIG] & 0x04;
	set->quiet_start = live[ISO_CONFIG2] & 0x02;
	set->noisy = live[ISO_CONFIG2] & 0x08;
	set->gap_limit = GAP_LIMIT;
	set->afi = live[ISO_AFI];
	set->field_reset = live[ISO_RECOVERY] * MSEC * (1 + (live[ISO_CONFIG2] >> 4 & 3));
}

size_t iso_extended_id(const struct reader *reader, const struct card *card, uint8_t first,
		       uint8_t *out)
{
	if (!(reader->live[ISO_CONFIG] & ISO_EXTEND_ID) || card->type->air != AIR_14443A)
		return 0;
	if (reader->live[ISO_CONFIG3] & ISO_EXTEND_ATQA) {
		out[0] = (uint8_t)card_atqa(card);
		out[1] = (uint8_t)(card_atqa(card) >> 8);
		return 2;
	}
	out[0] = (uint8_t)(first + (card->uid_len - 4) / 3);
	return 1;
}
