/* SPDX-License-Identifier: GPL-2.0-only */
/* What two families have in common. */
#ifndef SIM_FAMILY_SHARED_H
#define SIM_FAMILY_SHARED_H

#include "sim/reader.h"

#define GAP_LIMIT (96 * MSEC)

/* The ACR120S and the MIFARE Easy. */
enum { OEM_STATION = 4, OEM_CONFIG, OEM_SPEED };

extern const struct register_option oem_options[];

void oem_factory(struct reader *reader);
void oem_configure(struct reader *reader);
bool oem_extends_id(const struct reader *reader);

/* Both Multi ISO families. */
enum {
	ISO_STATION = 0x0a,
	ISO_CONFIG = 0x0b,
	ISO_SPEED = 0x0c,
	ISO_GUARD = 0x0d,
	ISO_MODE = 0x0e,
	ISO_SINGLE_SHOT = 0x0f,
	ISO_CONFIG2 = 0x13,
	ISO_RESET_OFF = 0x14,
	ISO_RECOVERY = 0x15,
	ISO_AFI = 0x16,
	ISO_CONFIG3 = 0x1b,
};

#define ISO_NEW_SERIAL 0x08	/* in ISO_CONFIG */
#define ISO_EXTEND_ID 0x80	/* in ISO_CONFIG */
#define ISO_EXTEND_ATQA 0x40	/* in ISO_CONFIG3 */

#define ISO_OPTIONS								\
	{ "ascii", ISO_CONFIG, 0x02, 0 },					\
	{ "binary", ISO_CONFIG, 0x02, 0x02 },					\
	{ "prefix=letter", ISO_CONFIG, ISO_NEW_SERIAL, ISO_NEW_SERIAL },	\
	{ "prefix=cascade", ISO_CONFIG, ISO_EXTEND_ID, ISO_EXTEND_ID },		\
	{ "prefix=atqa", ISO_CONFIG, ISO_EXTEND_ID, ISO_EXTEND_ID },		\
	{ "prefix=atqa", ISO_CONFIG3, ISO_EXTEND_ATQA, ISO_EXTEND_ATQA }

void iso_factory(struct reader *reader);
void iso_configure(struct reader *reader);
/* The cascade level, counted from @first, or the ATQA. */
size_t iso_extended_id(const struct reader *reader, const struct card *card, uint8_t first,
		       uint8_t *out);

#endif
