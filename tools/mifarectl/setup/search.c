// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "mifarectl/output.h"
#include "mifarectl/setup/search.h"

#define SLOT_BYTES	6
#define SLOTS		256
#define JAM_MS		3000
#define JAM_WINDOW_BYTES 400
#define IDDC_BAUD	19200
#define IDDC_BAUD_MIN	4800
#define IDDC_BAUD_MAX	57600

/* A sweep moves on before an answer can be complete, and looks back once it hears anything. */
#define SWEEP_PAUSE_MS	4
#define SWEEP_LOOK_BACK	8
/* After so many false alarms, a sweep is hearing noise. */
#define SWEEP_ALARMS	3

static const unsigned int speeds[] = { 9600, 19200, 38400, 57600, 115200, 230400, 460800, 4800 };

/* Every family answers this, if only with '?', and the answer is short. */
static const uint8_t ping[] = { 'r', 'e', 0x00 };

/* Moves to the next speed that the port can do. *@step starts at 0, which is @first_baud. */
static bool next_speed(struct line *line, unsigned int first_baud, size_t *step)
{
	while (*step <= ARRAY_SIZE(speeds)) {
		unsigned int baud = *step ? speeds[*step - 1] : first_baud;
		bool repeated = *step && baud == first_baud;

		progress("trying other speeds", (*step)++, ARRAY_SIZE(speeds) + 1);
		if (!repeated && line_set_baud(line, baud))
			return true;
	}
	return false;
}

static bool found(const struct line *line, struct finding *finding, enum finding_kind kind)
{
	if (kind > finding->kind)
		*finding = (struct finding){ .kind = kind, .baud = line->baud };
	return kind >= FOUND_COLLISION;
}

static void found_station(const struct line *line, struct finding *finding, enum finding_kind kind,
			  uint8_t station)
{
	found(line, finding, kind);
	if (kind == finding->kind && !memchr(finding->stations, station, finding->count))
		finding->stations[finding->count++] = station;
}

/* Only a reader in ASCII mode answers bytes that are no frame. */
static bool prompts_are_answered(struct line *line)
{
	struct heard heard;

	for (int i = 0; i < 2; i++) {
		line_talk(line, NULL, 0, ANSWER_MS, &heard);
		if (heard_anything(&heard))
			return false;
		line_prompt(line, &heard);
		if (!heard_anything(&heard))
			return false;
	}
	return true;
}

/* Whether the line is nearly always busy, for longer than a reader's backlog could last. */
static bool jammed(struct line *line)
{
	unsigned int window_ms = line_ms(line, JAM_WINDOW_BYTES);
	struct heard heard;

	for (unsigned int waited = 0; waited < JAM_MS; waited += window_ms) {
		line_talk(line, NULL, 0, window_ms, &heard);
		if (heard.length < JAM_WINDOW_BYTES * 3 / 4)
			return false;
	}
	return true;
}

bool search_ascii(struct line *line, unsigned int first_baud, struct finding *finding)
{
	struct heard heard;

	for (size_t step = 0; next_speed(line, first_baud, &step);) {
		line_prompt(line, &heard);
		if (heard_contains(&heard, "?\r\n"))
			return found(line, finding, FOUND_ASCII);
		if (!heard_anything(&heard))
			continue;
		if (line->baud == first_baud && jammed(line)) {
			found(line, finding, FOUND_NOISE);
			return true;
		}
		/* 60 79 is what a UART makes of that answer upside down. */
		if (prompts_are_answered(line))
			found(line, finding, heard_contains(&heard, "\x60\x79") ? FOUND_INVERTED :
										  FOUND_CHATTER);
	}
	/* Such readers would answer every byte of a frame, and drown all others. */
	return finding->kind >= FOUND_CHATTER;
}

/* Tells one reader from two: each try that brings bytes but no frame is a collision. */
static enum finding_kind ask_station(struct line *line, uint8_t station)
{
	struct answer answer;
	struct heard heard;

	for (int tries = 0; tries < 3; tries++) {
		size_t offset = 0;

		line_request(line, station, ping, sizeof(ping), ANSWER_MS, &heard);
		if (!heard_anything(&heard))
			return FOUND_NOTHING;
		if (heard_frame(&heard, &offset, &answer))
			return heard_frame(&heard, &offset, &answer) ? FOUND_COLLISION :
								       FOUND_BINARY;
		line_fill(line);
	}

	/* A reader at another speed, or noise, takes no notice of the address. */
	line_request(line, 0, ping, sizeof(ping), ANSWER_MS, &heard);
	return heard_anything(&heard) ? FOUND_GARBLE : FOUND_COLLISION;
}

static bool try_station(struct line *line, uint8_t station, struct finding *finding)
{
	enum finding_kind kind = ask_station(line, station);

	if (kind < FOUND_COLLISION)
		return found(line, finding, kind);
	found_station(line, finding, kind, station);
	return true;
}

bool station_taken(struct line *line, uint8_t station)
{
	return ask_station(line, station) >= FOUND_COLLISION;
}

bool search_station(struct line *line, unsigned int first_baud, uint8_t station,
		    struct finding *finding)
{
	for (size_t step = 0; next_speed(line, first_baud, &step);) {
		line_fill(line);
		if (try_station(line, station, finding))
			return true;
	}
	return false;
}

static bool look_back(struct line *line, int last, struct finding *finding)
{
	struct heard heard;
	bool any = false;

	line_talk(line, NULL, 0, ANSWER_MS, &heard);
	line_fill(line);
	for (int station = last; station > 0 && station > last - SWEEP_LOOK_BACK; station--)
		any |= try_station(line, station, finding);
	return any;
}

static bool sweep(struct line *line, struct finding *finding)
{
	struct heard heard;
	int alarms = 0;

	line_fill(line);
	for (int station = 1; station <= MIFARE_STATION_MAX && alarms < SWEEP_ALARMS; station++) {
		progress("asking every address", station, MIFARE_STATION_MAX + 1);
		line_request(line, station, ping, sizeof(ping), station == MIFARE_STATION_MAX ?
			     ANSWER_MS : SWEEP_PAUSE_MS + line_ms(line, 1), &heard);
		if (heard_anything(&heard) && !look_back(line, station, finding))
			alarms++;
	}
	finding->swept = true;
	return finding->kind >= FOUND_COLLISION;
}

static bool broadcast(struct line *line, struct finding *finding)
{
	struct heard heard, unasked;
	struct answer answer;
	size_t offset = 0;

	line_fill(line);
	line_request(line, BROADCAST, "g", 1, line_ms(line, SLOTS * SLOT_BYTES) + ANSWER_MS,
		     &heard);
	if (!heard_anything(&heard))
		return false;

	while (heard_frame(&heard, &offset, &answer))
		if (answer.length == 1 && answer.data[0] && answer.data[0] != BROADCAST)
			try_station(line, answer.data[0], finding);
	if (finding->kind >= FOUND_COLLISION)
		return true;

	/* Answers that destroyed one another, unless the line is like that all the time. */
	line_talk(line, NULL, 0, 5 * ANSWER_MS, &unasked);
	if (heard_anything(&unasked))
		return found(line, finding, FOUND_NOISE);
	found(line, finding, FOUND_GARBLE);
	return sweep(line, finding);
}

bool search_broadcast(struct line *line, unsigned int first_baud, struct finding *finding)
{
	/* Only an iddc has the lowest speed, and it ignores broadcasts. */
	for (size_t step = 0; next_speed(line, first_baud, &step);)
		if (line->baud > IDDC_BAUD_MIN && broadcast(line, finding))
			return true;
	return false;
}

bool search_addresses(struct line *line, unsigned int first_baud, bool thorough,
		      struct finding *finding)
{
	for (size_t step = 0; next_speed(line, first_baud, &step);) {
		bool likely = line->baud == first_baud || line->baud == IDDC_BAUD;

		if ((likely || (thorough && line->baud <= IDDC_BAUD_MAX)) && sweep(line, finding))
			return true;
	}
	return false;
}
