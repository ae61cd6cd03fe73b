/* SPDX-License-Identifier: GPL-2.0-only */
/* Looks for readers at every speed and in both protocols, with commands that change nothing. */
#ifndef MIFARECTL_SETUP_SEARCH_H
#define MIFARECTL_SETUP_SEARCH_H

#include <linux/mifare.h>

#include "mifarectl/setup/line.h"

/* The later, the more telling. */
enum finding_kind {
	FOUND_NOTHING,
	FOUND_GARBLE,		/* requests get answers that make no sense */
	FOUND_NOISE,		/* bytes come unasked */
	FOUND_CHATTER,		/* readers in ASCII mode answer, but garbled */
	FOUND_INVERTED,
	FOUND_COLLISION,	/* on stations[0] */
	FOUND_BINARY,
	FOUND_ASCII,
};

/* Zero it, then search: each search keeps the most telling finding so far. */
struct finding {
	enum finding_kind kind;
	unsigned int baud;
	bool swept;		/* the stations answered only when addressed */
	size_t count;
	uint8_t stations[MIFARE_STATION_MAX];
};

/*
 * These try @first_baud first, and return true if there is no point in searching on. When they
 * have found a reader, the line is left at its speed.
 */
bool search_ascii(struct line *line, unsigned int first_baud, struct finding *finding);
bool search_broadcast(struct line *line, unsigned int first_baud, struct finding *finding);
bool search_station(struct line *line, unsigned int first_baud, uint8_t station,
		    struct finding *finding);
/* Asks every address, at the likely speeds or, if @thorough, at all that an iddc has too. */
bool search_addresses(struct line *line, unsigned int first_baud, bool thorough,
		      struct finding *finding);

/* Whether something answers at this station, at the line's speed. */
bool station_taken(struct line *line, uint8_t station);

/* One line: what was found on a line that was expected to work at @baud, and the cure. */
void finding_describe(const struct line *line, const struct finding *finding, unsigned int baud,
		      char *text, size_t size);

#endif
