/* SPDX-License-Identifier: GPL-2.0-only */
/* A simulator and a bus attached to it: what most tests start from. */
#ifndef SELFTESTS_RIG_H
#define SELFTESTS_RIG_H

#include "bus.h"
#include "calls.h"
#include "sim.h"

/* The reader and the blank 4K card of rig_start_reader(). */
#define STATION		0x25
#define UID		"DEADBEEF"

/* All five families run at this speed. */
#define RIG_BAUD	57600

struct rig {
	struct sim sim;
	struct bus bus;
	int node;	/* of rig_start_reader()'s reader, open for writing */
};

/* An empty line. From RIG_BAUD up, frames arrive whole, which costs the fewest instructions. */
void rig_start(struct rig *rig, unsigned int baud);
/*
 * Adds @reader, "FAMILY [OPTION]...", to the simulator and declares it, without naming the
 * family to the driver. Returns its node, open for writing; dies unless it is online.
 */
int rig_add(struct rig *rig, unsigned int station, const char *reader);
/* rig_start(), rig_add() and a card. The simulator's counts start from zero. */
void rig_start_reader(struct rig *rig, const char *reader);
/* For FIXTURE_TEARDOWN: shows the traffic if the test has failed, then calls clean_up(). */
void rig_finish(struct rig *rig, bool failed);

#endif
