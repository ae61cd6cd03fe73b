// SPDX-License-Identifier: GPL-2.0-only
#include <linux/kernel.h>

#include "pace.h"

/* @took_us is the time of an exchange, less that of its bytes on the wire. */
enum mifare_timing mifare_pace_judge(const struct mifare_pace *pace, enum mifare_op op,
				     bool refused, s32 took_us, s32 slack_us)
{
	const struct mifare_pace_slot *slot = &pace->slots[op][refused];

	if (pace->unpaced)
		return MIFARE_ON_TIME;
	if (took_us < slot->fastest_us - slack_us)
		return MIFARE_TOO_EARLY;
	return slot->known || op == MIFARE_OP_OTHER ? MIFARE_ON_TIME : MIFARE_FIRST_TIME;
}

/* One early answer may be a duplicate; two in a row are the reader's real pace. */
void mifare_pace_learn(struct mifare_pace *pace, enum mifare_op op, bool refused, s32 took_us,
		       s32 slack_us)
{
	struct mifare_pace_slot *slot = &pace->slots[op][refused];
	bool early = took_us < slot->fastest_us - slack_us;

	if (op == MIFARE_OP_OTHER)
		return;

	if (early && !slot->was_early) {
		slot->was_early = true;
		slot->early_us = took_us;
		return;
	}

	if (early)
		slot->fastest_us = max(took_us, slot->early_us);
	else
		slot->fastest_us = slot->known ? min(took_us, slot->fastest_us) : took_us;
	slot->known = true;
	slot->was_early = false;

	/* Identification asks these, so this is settled before any card command. */
	if ((op == MIFARE_OP_REG_GET || op == MIFARE_OP_SETUP) && slot->fastest_us < -slack_us)
		pace->unpaced = true;
}
