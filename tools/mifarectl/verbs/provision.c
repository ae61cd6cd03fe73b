// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <sys/ioctl.h>

#include "mifarectl/diagnose.h"
#include "mifarectl/output.h"
#include "mifarectl/port.h"
#include "mifarectl/setup/direct.h"
#include "mifarectl/setup/search.h"
#include "mifarectl/signals.h"

/* The manual asks for at least 100 ms between the three bytes. */
#define RECOVERY_PAUSE_MS	150
#define RECOVERY_BYTES		3
#define GOALS_MAX		5

/* Zero stands for "as it is". */
struct plan {
	uint8_t from, station;
	unsigned int baud;
	bool ascii;
};

struct goals {
	size_t count;
	const struct setting *settings[GOALS_MAX];
	struct setting_value values[GOALS_MAX];
};

/* An Elatec whose speed is out of reach listens at 9600 after this, until its next reset. */
static bool recover_speed(struct line *line)
{
	struct heard heard;

	if (!line_set_baud(line, DEFAULT_BAUD))
		return false;
	line_talk(line, NULL, 0, RECOVERY_PAUSE_MS, &heard);
	for (int i = 0; i < RECOVERY_BYTES; i++) {
		line_talk(line, "\xff", 1, RECOVERY_PAUSE_MS, &heard);
		if (heard_contains(&heard, "B\r\n"))
			return true;
	}
	return false;
}

static bool search(struct line *line, const struct plan *plan, struct finding *finding)
{
	if (plan->from)
		return search_station(line, DEFAULT_BAUD, plan->from, finding);
	return search_ascii(line, DEFAULT_BAUD, finding) ||
	       search_broadcast(line, DEFAULT_BAUD, finding);
}

static void find_reader(struct line *line, const struct plan *plan, struct direct *reader)
{
	struct finding finding = {};
	char text[DIAGNOSIS_SIZE];
	bool found = search(line, plan, &finding) ||
		     (recover_speed(line) && search(line, plan, &finding));

	if (!found && plan->from)
		die(STATUS_FAILED,
		    "station %u does not answer on %s at any speed; check the ID, or leave --from out",
		    plan->from, line->tty);
	if (!found)
		search_addresses(line, DEFAULT_BAUD, true, &finding);
	if (finding.kind < FOUND_BINARY) {
		finding_describe(line, &finding, finding.baud, text, sizeof(text));
		die(STATUS_FAILED, "cannot provision: %s", text);
	}
	if (finding.count > 1)
		die(STATUS_FAILED,
		    "%zu readers answer on %s, among them stations %u and %u; connect one alone, or pick one with --from ID",
		    finding.count, line->tty, finding.stations[0], finding.stations[1]);

	*reader = (struct direct){
		.line = line, .ascii = finding.kind == FOUND_ASCII, .station = finding.stations[0],
	};
	if (!direct_identify(reader))
		die(STATUS_FAILED,
		    "the reader on %s at %u baud is of no known family (its version is '%s'); nothing was changed",
		    line->tty, line->baud, reader->firmware);
}

/* Returns false if the family has no such setting or value. */
static bool add_goal(struct goals *goals, const struct direct *reader, const char *name,
		     const char *text)
{
	const struct setting *setting = setting_find(reader->family, name);

	if (!setting || !setting_parse(setting, text, &goals->values[goals->count]))
		return false;
	goals->settings[goals->count++] = setting;
	return true;
}

static bool add_number(struct goals *goals, const struct direct *reader, const char *name,
		       unsigned int number)
{
	char text[sizeof("4294967295")];

	snprintf(text, sizeof(text), "%u", number);
	return add_goal(goals, reader, name, text);
}

static void set_goals(struct goals *goals, const struct direct *reader, const struct plan *plan)
{
	const char *family = reader->family->name;
	char speeds[SETTING_TEXT_SIZE];

	add_number(goals, reader, "station", plan->station);
	if (!add_number(goals, reader, "baud", plan->baud))
		die(STATUS_USAGE, "this %s reader cannot run at %u baud; choose one of %s", family,
		    plan->baud, setting_range(setting_find(reader->family, "baud"), speeds));
	if (!add_goal(goals, reader, "protocol", plan->ascii ? "ascii" : "binary") && plan->ascii)
		die(STATUS_USAGE, "this %s reader has no ASCII mode; leave --ascii out", family);

	/* Only some families have these two. */
	if (!plan->ascii)
		add_goal(goals, reader, "gap-limit", "on");
	add_goal(goals, reader, "parity", "none");
}

/* In ASCII mode the station is not in use, and may even be a reserved one. */
static uint8_t present_station(const struct direct *reader, struct memory *memory)
{
	struct setting_value value;

	if (!reader->ascii)
		return reader->station;
	memory_get(memory, setting_find(reader->family, "station"), &value);
	return value.bytes[0] && value.bytes[0] != BROADCAST ? value.bytes[0] : MIFARE_STATION_MIN;
}

/* A reader that we could not follow to its new place must not be sent there. */
static void check_destination(struct direct *reader, const struct plan *plan)
{
	struct line *line = reader->line;
	unsigned int baud = line->baud;

	if (!reader->ascii && plan->station == reader->station && plan->baud == baud)
		return;
	if (!line_set_baud(line, plan->baud))
		die(STATUS_FAILED, "%s cannot run at %u baud; nothing was changed", line->tty,
		    plan->baud);
	if (plan->from && !plan->ascii) {
		line_fill(line);
		if (station_taken(line, plan->station))
			die(STATUS_FAILED,
			    "another reader has station %u at %u baud; choose a free one",
			    plan->station, plan->baud);
	}
	line_set_baud(line, baud);
	direct_settle(reader);
}

/* Returns the names of the settings that differed. */
static json_t *put_goals(struct memory *memory, const struct goals *goals)
{
	json_t *changed = must(json_array());

	for (size_t i = 0; i < goals->count; i++)
		if (memory_put(memory, goals->settings[i], &goals->values[i]))
			json_array_append_new(changed, json_string(goals->settings[i]->name));
	return changed;
}

static void verify(const struct direct *before, const struct plan *plan, const struct goals *goals)
{
	struct direct after = {
		.line = before->line, .ascii = plan->ascii, .station = plan->station,
	};
	struct memory memory = { .ops = &direct_ops, .reader = &after };
	json_t *lost;

	line_set_baud(after.line, plan->baud);
	direct_settle(&after);
	if (!direct_identify(&after) || after.family != before->family)
		die(STATUS_FAILED,
		    "the settings are stored, but station %u gives no good answer at %u baud after its reset; connect it alone, switch it off and on, and run this again",
		    plan->station, plan->baud);
	lost = put_goals(&memory, goals);
	if (json_array_size(lost))
		die(STATUS_FAILED, "the reader has not kept its %s over a reset; run this again",
		    json_string_value(json_array_get(lost, 0)));
	json_decref(lost);

	/* Our questions have stopped its stream of UIDs. */
	if (plan->ascii)
		direct_reset(&after);
}

static int run_provision(const struct call *call)
{
	struct rs485_options rs485 = port_parse_rs485(call);
	struct plan plan = {
		.from = option_number(call, "from", MIFARE_STATION_MIN, MIFARE_STATION_MAX, 0),
		.station = option_number(call, "station", MIFARE_STATION_MIN, MIFARE_STATION_MAX,
					 0),
		.baud = option_given(call, "baud") ? port_parse_baud(call, DEFAULT_BAUD) : 0,
		.ascii = option_given(call, "ascii"),
	};
	struct direct reader;
	struct memory memory = { .ops = &direct_ops, .reader = &reader };
	struct goals goals = {};
	struct line line;
	json_t *changed;

	catch_stop_signals();
	line_init(&line, port_claim(call->args[0]), call->args[0]);
	/* The lock is enough. Exclusive mode could outlive a SIGKILL, and bar the next run. */
	ioctl(line.fd, TIOCNXCL);
	port_set_baud(DEFAULT_BAUD);
	port_apply_rs485(&rs485);
	port_lower_latency(DEFAULT_BAUD);

	find_reader(&line, &plan, &reader);
	plan.station = plan.station ?: present_station(&reader, &memory);
	plan.baud = plan.baud ?: line.baud;
	set_goals(&goals, &reader, &plan);
	check_destination(&reader, &plan);

	changed = put_goals(&memory, &goals);
	memory_commit(&memory);
	/* Also when nothing differed: an interrupted run may have stored it all, but not reset. */
	direct_reset(&reader);
	verify(&reader, &plan, &goals);

	emit_fields(json_pack("{ss so ss si si so}", "family", reader.family->name, "firmware",
			      json_printable(reader.firmware, sizeof(reader.firmware)), "protocol",
			      plan.ascii ? "ascii" : "binary", "station", plan.station, "baud",
			      (int)plan.baud, "changed", changed));
	return STATUS_DONE;
}

const struct verb provision_verb = {
	.name = "provision",
	.arguments = "TTY",
	.summary = "put one reader into binary mode, and give it a station and a speed",
	.details = "Finds the reader on a port that is not attached, in either protocol and at\n"
		   "any speed. Writes only what differs, resets the reader and checks the result.\n"
		   "After an interruption, run it again.",
	.options = (const struct verb_option[]){
		{ .name = "station", .value = "ID",
		  .help = "its new station (default: unchanged)" },
		{ .name = "baud", .value = "N", .help = "its new speed (default: unchanged)" },
		{ .name = "ascii", .help = "go back to ASCII mode" },
		{ .name = "from", .value = "ID",
		  .help = "its present station, if it is in binary mode among other readers" },
		PORT_OPTIONS,
		{}
	},
	.run = run_provision,
};
