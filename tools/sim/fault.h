/* SPDX-License-Identifier: GPL-2.0-only */
/* Faults: choosing which request suffers one (fault.c), and what it then does (damage.c). */
#ifndef SIM_FAULT_H
#define SIM_FAULT_H

#include "reader.h"

#define SCRIPT_FRAMES_MAX 66
#define SCRIPT_BYTES_MAX 2048
#define ANYWHERE (-1)

enum fault_kind {
	FAULT_LOSE_REQUEST, FAULT_CUT, FAULT_WEDGE, FAULT_LOSE_REPLY, FAULT_LATE, FAULT_STALL,
	FAULT_DUPLICATE, FAULT_HOLE, FAULT_BAD_BCC, FAULT_BAD_ETX, FAULT_TRUNCATE, FAULT_FLIP,
	FAULT_NOISE, FAULT_PARITY, FAULT_FRAMING, FAULT_BREAK, FAULT_ECHO, FAULT_STRAY_BEFORE,
	FAULT_STRAY_AFTER, FAULT_BANNER, FAULT_REBOOT, FAULT_SILENT, FAULT_BABBLE, FAULT_UNASKED,
	FAULT_PULL, FAULT_REPLY, FAULT_RAW, FAULT_KINDS
};

enum pull_step { PULL_BEFORE, PULL_OLD, PULL_CORRUPT, PULL_UNACKED, PULL_NEW, PULL_AFTER };

struct fault {
	enum fault_kind kind;
	int64_t time;		/* for a pull, when the card is back; negative: never */
	int number;		/* a count, a position, a step, or a reader's number */
	struct card *swap;
	size_t frames;
	size_t sizes[SCRIPT_FRAMES_MAX];
	uint8_t bytes[SCRIPT_BYTES_MAX];
};

void random_seed(uint64_t seed);
int random_between(int low, int high);

/* Shown each of the host's bytes ahead of the readers. False if they are to miss it. */
bool fault_tap(uint8_t byte, int64_t when);
/* The fault of the request whose last byte the readers are hearing, or NULL. */
const struct fault *fault_current(void);

/* False if the readers are to miss the request's last byte. */
bool fault_hit_request(const struct fault *fault, const uint8_t *frame, int64_t when);
/* False if the command is not to run. */
bool fault_before_command(struct exchange *x);
/* Stands in for exchange_send(). */
int64_t fault_send_answer(struct exchange *x);
/*
 * To be called once a card has stored a block that was @old before. If the card is pulled at that
 * point, this tears the block, answers, and returns false.
 */
bool write_completes(struct exchange *x, struct card *card, unsigned int block, const uint8_t *old,
		     char unread);

#endif
