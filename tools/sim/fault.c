// SPDX-License-Identifier: GPL-2.0-only
/* Which request suffers which fault: those armed by command, and those drawn at random. */
#include <stdlib.h>
#include <string.h>

#include "control.h"
#include "fault.h"
#include "line.h"
#include "record.h"

#define TAP_GAP_LIMIT (20 * MSEC)
#define PREFIX_MAX 32
#define FOREVER (-1)

/*
 * @args has a letter for each argument, a capital if it may be left out: T a time, N a number,
 * H hex, F any number of hex frames, R a reader, S a step of a pull, W before or after.
 */
static const struct kind {
	const char *name, *args;
	int number;			/* the default */
	int low, high;			/* of the number */
	int random_high;		/* of the number when drawn; 0: the default */
	int random_ms;			/* the longest time drawn */
} kinds[FAULT_KINDS] = {
	[FAULT_LOSE_REQUEST] = { .name = "lose-request", .args = "" },
	[FAULT_CUT] = { "cut", "N", 3, 1, 259, 5, 0 },
	[FAULT_WEDGE] = { .name = "wedge", .args = "" },
	[FAULT_LOSE_REPLY] = { .name = "lose-reply", .args = "" },
	[FAULT_LATE] = { .name = "late", .args = "t", .random_ms = 950 },
	[FAULT_STALL] = { .name = "stall", .args = "t", .random_ms = 950 },
	[FAULT_DUPLICATE] = { .name = "duplicate", .args = "T", .random_ms = 20 },
	[FAULT_HOLE] = { "hole", "tN", ANYWHERE, 1, 260, 5, 200 },
	[FAULT_BAD_BCC] = { .name = "bad-bcc", .args = "" },
	[FAULT_BAD_ETX] = { .name = "bad-etx", .args = "" },
	[FAULT_TRUNCATE] = { "truncate", "N", 2, 1, 260, 5, 0 },
	[FAULT_FLIP] = { "flip", "N", ANYWHERE, 0, 261 * 8, 0, 0 },
	[FAULT_NOISE] = { "noise", "N", 3, 1, 261, 8, 0 },
	[FAULT_PARITY] = { .name = "parity", .args = "", .number = ANYWHERE },
	[FAULT_FRAMING] = { .name = "framing", .args = "" },
	[FAULT_BREAK] = { .name = "break", .args = "" },
	[FAULT_ECHO] = { .name = "echo", .args = "" },
	[FAULT_STRAY_BEFORE] = { .name = "stray-before", .args = "H" },
	[FAULT_STRAY_AFTER] = { .name = "stray-after", .args = "H" },
	[FAULT_BANNER] = { .name = "banner", .args = "" },
	[FAULT_REBOOT] = { .name = "reboot", .args = "W", .random_high = 1 },
	[FAULT_SILENT] = { .name = "silent", .args = "t", .random_ms = 500 },
	[FAULT_BABBLE] = { .name = "babble", .args = "t", .random_ms = 100 },
	[FAULT_UNASKED] = { .name = "unasked", .args = "R", .number = ANYWHERE },
	[FAULT_PULL] = { .name = "pull", .args = "s", .random_high = PULL_AFTER },
	[FAULT_REPLY] = { .name = "reply", .args = "f" },
	[FAULT_RAW] = { .name = "raw", .args = "f" },
};

struct armed {
	struct fault fault;
	long long station, nth, count;
	uint8_t prefix[PREFIX_MAX];
	size_t prefix_len;
	struct armed *next;
};

static struct armed *armed_list;
static struct frame_parser tap;
static struct fault current;
static bool current_valid;
static unsigned long struck[FAULT_KINDS];

static unsigned short random_state[3];
static int random_per_million, random_kind_count;
static enum fault_kind random_kinds[4 * FAULT_KINDS];

void random_seed(uint64_t seed)
{
	seed = (seed + 1) * UINT64_C(0x9e3779b97f4a7c15);
	for (int i = 0; i < 3; i++)
		random_state[i] = (unsigned short)(seed >> (16 + 16 * i));
}

int random_between(int low, int high)
{
	return low + (int)((int64_t)nrand48(random_state) * (high - low + 1) >> 31);
}

static void set_defaults(struct fault *fault, enum fault_kind kind)
{
	fault->kind = kind;
	fault->number = kinds[kind].number;
	fault->time = kind == FAULT_PULL ? -1 : 0;
	fault->swap = NULL;
	fault->frames = 0;
	fault->sizes[0] = 1;
	fault->bytes[0] = 0;
}

static void draw(struct fault *fault)
{
	static const uint8_t strays[] = { 0x00, 0xff, STX, ETX };
	const struct kind *kind;

	set_defaults(fault, random_kinds[random_between(0, random_kind_count - 1)]);
	kind = &kinds[fault->kind];
	if (kind->random_high)
		fault->number = random_between(kind->low, kind->random_high);
	if (kind->random_ms)
		fault->time = random_between(0, kind->random_ms * 1000) * USEC;
	if (fault->kind == FAULT_PULL)
		fault->time = -random_between(0, 1);
	fault->sizes[0] = random_between(1, 2);
	for (size_t i = 0; i < fault->sizes[0]; i++)
		fault->bytes[i] = strays[random_between(0, ARRAY_SIZE(strays) - 1)];
}

static bool choose(uint8_t station, const uint8_t *data, size_t len)
{
	bool chosen = false;

	for (struct armed **link = &armed_list; *link;) {
		struct armed *armed = *link;
		bool matches = (armed->station < 0 || armed->station == station) &&
			       armed->prefix_len <= len &&
			       !memcmp(armed->prefix, data, armed->prefix_len);

		if (matches && --armed->nth <= 0 && !chosen) {
			current = armed->fault;
			chosen = true;
			if (armed->count != FOREVER && !--armed->count) {
				*link = armed->next;
				free(armed);
				continue;
			}
		}
		link = &armed->next;
	}
	if (!chosen && random_per_million && random_between(0, 999999) < random_per_million) {
		draw(&current);
		chosen = true;
	}
	return chosen;
}

bool fault_tap(uint8_t byte, int64_t when)
{
	const uint8_t *frame = tap.bytes;

	current_valid = false;
	if (!frame_parse(&tap, byte, when, TAP_GAP_LIMIT))
		return true;
	record_request(frame[1], frame + 3, frame[2], tap.began - byte_time(port_baud()), when);
	current_valid = choose(frame[1], frame + 3, frame[2]);
	if (!current_valid)
		return true;
	struck[current.kind]++;
	record_fault(kinds[current.kind].name, when);
	return fault_hit_request(&current, frame, when);
}

const struct fault *fault_current(void)
{
	return current_valid ? &current : NULL;
}

static bool arg_kind(struct call *call, const char *word, enum fault_kind *kind)
{
	for (*kind = 0; *kind < FAULT_KINDS; (*kind)++)
		if (!strcmp(kinds[*kind].name, word))
			return true;
	return refuse(call, "there is no fault '%s'; mifare-sim(1) lists them", word);
}

static bool arg_frame(struct call *call, const char *word, struct fault *fault)
{
	size_t used = 0, room;

	if (fault->frames == SCRIPT_FRAMES_MAX)
		return refuse(call, "a reply has at most %d frames", SCRIPT_FRAMES_MAX);
	for (size_t i = 0; i < fault->frames; i++)
		used += fault->sizes[i];
	room = SCRIPT_BYTES_MAX - used;
	if (fault->kind == FAULT_REPLY && room > DATA_MAX)
		room = DATA_MAX;
	return arg_hex(call, word, fault->bytes + used, 1, room, &fault->sizes[fault->frames++]);
}

static bool arg_positional(struct call *call, char letter, const char *word, struct fault *fault)
{
	const struct kind *kind = &kinds[fault->kind];
	const struct reader *reader;
	long long number;

	switch (letter | 0x20) {
	case 't':
		return arg_time(call, word, &fault->time);
	case 'n':
		if (!arg_number(call, word, kind->low, kind->high, &number))
			return false;
		fault->number = (int)number;
		return true;
	case 'h':
	case 'f':
		return arg_frame(call, word, fault);
	case 'r':
		reader = arg_reader(call, word);
		if (reader && !reader->family->unasked)
			return refuse(call, "%s never talks unasked", reader->family->name);
		fault->number = reader ? (int)reader->number : 0;
		return reader;
	case 's':
		return arg_choice(call, word, "before|old|corrupt|unacked|new|after",
				  &fault->number);
	case 'w':
		return arg_choice(call, word, "before|after", &fault->number);
	default:
		return refuse(call, "'%s' is one argument too many for %s", word, kind->name);
	}
}

static bool arg_named(struct call *call, const char *word, struct armed *armed)
{
	bool pull = armed->fault.kind == FAULT_PULL;
	const char *value = strchr(word, '=') + 1;

	if (arg_option(word, "station"))
		return arg_number(call, value, 0, 255, &armed->station);
	if (arg_option(word, "prefix"))
		return arg_hex(call, value, armed->prefix, 1, PREFIX_MAX, &armed->prefix_len);
	if (arg_option(word, "nth"))
		return arg_number(call, value, 1, INT32_MAX, &armed->nth);
	if (!strcmp(word, "count=all")) {
		armed->count = FOREVER;
		return true;
	}
	if (arg_option(word, "count"))
		return arg_number(call, value, 1, INT32_MAX, &armed->count);
	if (pull && arg_option(word, "back"))
		return arg_time(call, value, &armed->fault.time);
	if (pull && arg_option(word, "swap")) {
		armed->fault.swap = arg_card(call, value);
		return armed->fault.swap;
	}
	return refuse(call, "%s has no option '%s'", kinds[armed->fault.kind].name, word);
}

static bool do_fault(struct call *call)
{
	struct armed armed = { .station = -1, .nth = 1, .count = 1 };
	struct armed **link = &armed_list;
	enum fault_kind kind;
	const char *args;

	if (!arg_kind(call, call->argv[0], &kind))
		return false;
	set_defaults(&armed.fault, kind);
	args = kinds[kind].args;
	for (int i = 1; i < call->argc; i++) {
		const char *word = call->argv[i];

		if (strchr(word, '=')) {
			if (!arg_named(call, word, &armed))
				return false;
			continue;
		}
		if (!arg_positional(call, *args, word, &armed.fault))
			return false;
		args = (*args | 0x20) == 'f' ? "F" : args + 1;
	}
	if (*args >= 'a')
		return refuse(call, "%s needs an argument", kinds[kind].name);
	while (*link)
		link = &(*link)->next;
	*link = allocate(sizeof(armed));
	**link = armed;
	return true;
}

static bool do_random(struct call *call)
{
	enum fault_kind chosen[ARRAY_SIZE(random_kinds)];
	char *end;
	double percent = strtod(call->argv[0], &end);
	int count = 0;

	if (end == call->argv[0] || *end || !(percent >= 0 && percent <= 100))
		return refuse(call, "'%s' is not a percentage from 0 to 100", call->argv[0]);
	for (int i = 1; i < call->argc; i++) {
		if (!arg_kind(call, call->argv[i], &chosen[count]))
			return false;
		if (chosen[count++] >= FAULT_REPLY)
			return refuse(call, "%s cannot be drawn at random", call->argv[i]);
	}
	for (enum fault_kind kind = 0; call->argc == 1 && kind < FAULT_REPLY; kind++)
		if (kind != FAULT_NOISE)
			chosen[count++] = kind;
	memcpy(random_kinds, chosen, count * sizeof(*chosen));
	random_kind_count = count;
	random_per_million = (int)(percent * 10000);
	return true;
}

static bool do_seed(struct call *call)
{
	long long seed;

	if (!arg_number(call, call->argv[0], 0, INT64_MAX, &seed))
		return false;
	random_seed(seed);
	return true;
}

static bool do_faults(struct call *call)
{
	enum fault_kind only = FAULT_KINDS;
	unsigned long count = 0;

	if (call->argc && !arg_kind(call, call->argv[0], &only))
		return false;
	for (enum fault_kind kind = 0; kind < FAULT_KINDS; kind++)
		if (only == FAULT_KINDS || only == kind)
			count += struck[kind];
	fprintf(call->out, "%lu", count);
	return true;
}

static bool do_armed(struct call *call)
{
	int count = 0;

	for (const struct armed *armed = armed_list; armed; armed = armed->next)
		count++;
	fprintf(call->out, "%d", count);
	return true;
}

static bool do_disarm(struct call *call UNUSED)
{
	while (armed_list) {
		struct armed *armed = armed_list;

		armed_list = armed->next;
		free(armed);
	}
	return true;
}

const struct control fault_controls[] = {
	{ "fault", "KIND [ARGUMENT]... [station=N] [prefix=HEX] [nth=N] [count=N|all]", 1,
	  SCRIPT_FRAMES_MAX + 5, do_fault },
	{ "random", "PERCENT [KIND]...", 1, ARRAY_SIZE(random_kinds), do_random },
	{ "seed", "N", 1, 1, do_seed },
	{ "faults", "[KIND]", 0, 1, do_faults },
	{ "armed", "", 0, 0, do_armed },
	{ "disarm", "", 0, 0, do_disarm },
	{ 0 }
};
