// SPDX-License-Identifier: GPL-2.0-only
/* A finding in words. docs/troubleshooting.md explains each. */
#include <stdio.h>

#include "mifarectl/setup/search.h"

static void describe_binary(const struct line *line, const struct finding *finding,
			    unsigned int baud, char *text, size_t size)
{
	unsigned int station = finding->stations[0];

	if (finding->baud != baud)
		snprintf(text, size,
			 "station %u on %s answers at %u baud, not %u; attach with --baud %u%s, or move it with 'mifarectl provision %s --baud %u'",
			 station, line->tty, finding->baud, baud, finding->baud,
			 finding->swept ? " --scan full" : "", line->tty, baud);
	else if (finding->swept)
		snprintf(text, size,
			 "station %u on %s answers only when addressed; attach with --scan full, or with --station %u",
			 station, line->tty, station);
	else
		snprintf(text, size,
			 "station %u on %s answers, but the scan did not take it: it is unsteady, or of no known family; try again, or attach with --station %u:FAMILY",
			 station, line->tty, station);
}

static void describe_nothing(const struct line *line, char *text, size_t size)
{
	if (line->echoes)
		snprintf(text, size,
			 "only our own echo comes back on %s, so the adapter works but no reader answers; check the readers' power, and try swapping A and B",
			 line->tty);
	else
		snprintf(text, size,
			 "silence on %s at every speed; check the readers' power, the port's name and the wiring (swap A and B, or RX and TX), and whether the port needs --rs485",
			 line->tty);
}

void finding_describe(const struct line *line, const struct finding *finding, unsigned int baud,
		      char *text, size_t size)
{
	switch (finding->kind) {
	case FOUND_ASCII:
		snprintf(text, size,
			 "a reader on %s is in ASCII mode, at %u baud; switch it to binary mode with 'mifarectl provision %s'%s",
			 line->tty, finding->baud, line->tty,
			 line->attached ? ", after 'mifarectl detach'" : "");
		break;
	case FOUND_BINARY:
		describe_binary(line, finding, baud, text, size);
		break;
	case FOUND_COLLISION:
		snprintf(text, size,
			 "two readers on %s share station ID %u, at %u baud, and their answers collide; connect one alone and give it another with 'mifarectl provision %s --station ID'",
			 line->tty, finding->stations[0], finding->baud, line->tty);
		break;
	case FOUND_INVERTED:
		snprintf(text, size,
			 "a reader on %s answers with inverted polarity; swap A and B, or use an adapter of the reader's level (TTL and RS-232 are opposites)",
			 line->tty);
		break;
	case FOUND_CHATTER:
		snprintf(text, size,
			 "several readers in ASCII mode seem to answer at once on %s; connect one at a time, and give each its own ID with 'mifarectl provision %s --station ID'",
			 line->tty, line->tty);
		break;
	case FOUND_NOISE:
		snprintf(text, size,
			 "%s carries noise even when nothing is asked; check the line's termination, bias and ground, and that no other device sends on it",
			 line->tty);
		break;
	case FOUND_GARBLE:
		snprintf(text, size,
			 "something on %s answers, but garbled at every speed; connect one reader at a time, and check the line's termination and ground",
			 line->tty);
		break;
	case FOUND_NOTHING:
		describe_nothing(line, text, size);
		break;
	}
}
