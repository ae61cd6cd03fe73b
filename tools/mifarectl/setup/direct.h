/* SPDX-License-Identifier: GPL-2.0-only */
/* One reader, in either protocol, without the driver. Each function exits if the reader fails. */
#ifndef MIFARECTL_SETUP_DIRECT_H
#define MIFARECTL_SETUP_DIRECT_H

#include <linux/mifare.h>

#include "mifarectl/setup/line.h"
#include "mifarectl/setup/memory.h"

struct direct {
	struct line *line;
	bool ascii;
	uint8_t station;	/* in binary mode */
	/* From direct_identify(): */
	bool flags_byte;	/* frame v2 */
	const struct setting_family *family;
	char firmware[MIFARE_NAME_SIZE];
};

/* Their reader is a struct direct. */
extern const struct memory_ops direct_ops;

/* Returns whether a reader of a known family answered. */
bool direct_identify(struct direct *reader);

/* Gets its attention after a reset, or after traffic at another speed. */
void direct_settle(struct direct *reader);

void direct_reset(struct direct *reader);

#endif
