/* SPDX-License-Identifier: GPL-2.0-only */
/* How soon a reader can answer. A frame that comes sooner is somebody else's. */
#ifndef MIFARE_PACE_H
#define MIFARE_PACE_H

#include "reply.h"

struct mifare_pace_slot {
	s32 fastest_us;
	s32 early_us;
	bool known;
	bool was_early;
};

/**
 * struct mifare_pace - all zeros is the empty state
 * @slots: by operation, for its data and for its refusals
 * @unpaced: the port is faster than its baud rate, as ptys and emulators are
 */
struct mifare_pace {
	struct mifare_pace_slot slots[MIFARE_OPS][2];
	bool unpaced;
};

enum mifare_timing {
	MIFARE_ON_TIME,
	MIFARE_TOO_EARLY,
	MIFARE_FIRST_TIME,
};

enum mifare_timing mifare_pace_judge(const struct mifare_pace *pace, enum mifare_op op,
				     bool refused, s32 took_us, s32 slack_us);
void mifare_pace_learn(struct mifare_pace *pace, enum mifare_op op, bool refused, s32 took_us,
		       s32 slack_us);

#endif
