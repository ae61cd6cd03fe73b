// SPDX-License-Identifier: GPL-2.0-only
/* Control commands for the line, and for the simulator itself. */
#include <inttypes.h>
#include <unistd.h>

#include "control.h"
#include "line.h"

static bool set_switch(struct call *call, const char *choices, bool *setting)
{
	int second;

	if (!arg_choice(call, call->argv[0], choices, &second))
		return false;
	*setting = second;
	return true;
}

static bool do_echo(struct call *call)
{
	return set_switch(call, "off|on", &line.echo);
}

static bool do_wires(struct call *call)
{
	return set_switch(call, "2|4", &line.four_wires);
}

static bool do_inject(struct call *call)
{
	uint8_t bytes[ANSWER_BYTES_MAX];
	int64_t delay = 0;
	size_t len;

	if (!arg_hex(call, call->argv[0], bytes, 1, sizeof(bytes), &len) ||
	    (call->argc > 1 && !arg_time(call, call->argv[1], &delay)))
		return false;
	wire_send(NULL, bytes, len, clock_now() + delay);
	return true;
}

static bool do_babble(struct call *call)
{
	int64_t duration;

	if (!arg_time(call, call->argv[0], &duration))
		return false;
	wire_babble(clock_now(), duration);
	return true;
}

static bool do_unasked(struct call *call)
{
	struct reader *reader = arg_reader(call, call->argv[0]);

	if (!reader)
		return false;
	if (!reader->family->unasked)
		return refuse(call, "%s never talks unasked", reader->family->name);
	if (reader->powered)
		unasked_report(reader, clock_now());
	return true;
}

static bool do_wedge(struct call *call)
{
	struct reader *reader = arg_reader(call, call->argv[0]);
	long long missing = 255;

	if (!reader || (call->argc > 1 && !arg_number(call, call->argv[1], 1, 257, &missing)))
		return false;
	reader_wedge(reader, (size_t)missing, clock_now());
	return true;
}

static bool do_idle(struct call *call)
{
	fprintf(call->out, "%d", wire_idle());
	return true;
}

static bool do_time(struct call *call)
{
	fprintf(call->out, "%" PRId64, clock_read());
	return true;
}

static bool do_pid(struct call *call)
{
	fprintf(call->out, "%d", getpid());
	return true;
}

static bool do_tty(struct call *call)
{
	fputs(port_name(), call->out);
	return true;
}

static bool do_quit(struct call *call UNUSED)
{
	/* Gone before the answer, so that the caller may use both names again at once. */
	port_clean_up();
	server_clean_up();
	loop_stop(0);
	return true;
}

const struct control line_controls[] = {
	{ "echo", "on|off", 1, 1, do_echo },
	{ "wires", "2|4", 1, 1, do_wires },
	{ "inject", "HEX [MS]", 1, 2, do_inject },
	{ "babble", "MS", 1, 1, do_babble },
	{ "unasked", "READER", 1, 1, do_unasked },
	{ "wedge", "READER [BYTES]", 1, 2, do_wedge },
	{ "idle", "", 0, 0, do_idle },
	{ "time", "", 0, 0, do_time },
	{ "pid", "", 0, 0, do_pid },
	{ "tty", "", 0, 0, do_tty },
	{ "quit", "", 0, 0, do_quit },
	{ 0 }
};
