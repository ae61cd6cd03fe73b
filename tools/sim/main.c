// SPDX-License-Identifier: GPL-2.0-only
/* mifare-sim: a serial line with MIFARE readers and cards on it. */
#include <err.h>
#include <fcntl.h>
#include <getopt.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "control.h"
#include "fault.h"
#include "lib/serial.h"
#include "line.h"

#define EXIT_USAGE 2
#define REALTIME_PRIORITY 60

struct step {
	int option;
	char *text;
};

static struct {
	const char *link, *tty, *control, *send;
	bool from_stdin, background, realtime;
	struct step *steps;
	size_t step_count;
} options;

static const char usage[] =
"Usage: mifare-sim [OPTION]...\n"
"       mifare-sim --send SOCKET COMMAND...\n"
"Simulate a serial line with MIFARE readers and cards.\n"
"\n"
"  --link PATH          make PATH a link to the pty\n"
"  --tty DEVICE         use this serial port instead of a pty\n"
"  --baud N             speed of the line (default 9600)\n"
"  --reader STATION:FAMILY[,OPTION]...\n"
"                       add a reader\n"
"  --card STATION:TYPE[:UID], --card STATION:FILE\n"
"                       put a blank card, or one from a dump, on a reader\n"
"  --do COMMAND         run a control command\n"
"  --control SOCKET     take control commands on this socket\n"
"  --stdin              take them on standard input, and quit at its end\n"
"  --background         return once ready, and carry on in the background\n"
"  --pace full|execution|none\n"
"                       time the wire and the readers, the readers only, or neither\n"
"  --delivery ends|bytes|whole\n"
"                       which bytes of a frame are written at their true times\n"
"  --realtime           run as SCHED_FIFO\n"
"  --seed N             seed for noise and random faults (default 1)\n"
"  --trace              print the traffic on standard error\n"
"  --send SOCKET        send the command that follows to a running simulator\n"
"  --help, --version\n"
"\n"
"mifare-sim(1) describes the control commands.\n";

static const struct option long_options[] = {
	{ "link", required_argument, NULL, 'l' },
	{ "tty", required_argument, NULL, 't' },
	{ "baud", required_argument, NULL, 'b' },
	{ "reader", required_argument, NULL, 'r' },
	{ "card", required_argument, NULL, 'c' },
	{ "do", required_argument, NULL, 'd' },
	{ "control", required_argument, NULL, 'C' },
	{ "stdin", no_argument, NULL, 'i' },
	{ "background", no_argument, NULL, 'B' },
	{ "pace", required_argument, NULL, 'p' },
	{ "delivery", required_argument, NULL, 'D' },
	{ "realtime", no_argument, NULL, 'R' },
	{ "seed", required_argument, NULL, 'S' },
	{ "trace", no_argument, NULL, 'T' },
	{ "send", required_argument, NULL, 's' },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{ 0 }
};

static void print_help(void)
{
	printf("%s\nFamilies:", usage);
	for (size_t i = 0; families[i]; i++)
		printf(" %s", families[i]->name);
	printf("\nCard types:");
	for (size_t i = 0; card_types[i]; i++)
		printf(" %s", card_types[i]->name);
	printf("\n");
}

static int choice_of(const char *option, const char *choices)
{
	struct call call;
	int index;

	if (!arg_choice(&call, optarg, choices, &index))
		errx(EXIT_USAGE, "%s: %s", option, call.error);
	return index;
}

static long long number_of(const char *option, long long max)
{
	struct call call;
	long long number;

	if (!arg_number(&call, optarg, 0, max, &number))
		errx(EXIT_USAGE, "%s: %s", option, call.error);
	return number;
}

static void take_option(int option)
{
	switch (option) {
	case 'l':
		options.link = optarg;
		break;
	case 't':
		options.tty = optarg;
		break;
	case 'b':
		line.baud = (unsigned int)number_of("--baud", INT32_MAX);
		if (!line.baud || !serial_baud_valid(line.baud))
			errx(EXIT_USAGE, "--baud: %s is not a standard speed", optarg);
		break;
	case 'r':
	case 'c':
	case 'd':
		options.steps[options.step_count++] = (struct step){ option, optarg };
		break;
	case 'C':
		options.control = optarg;
		break;
	case 'i':
		options.from_stdin = true;
		break;
	case 'B':
		options.background = true;
		break;
	case 'p':
		line.pace = choice_of("--pace", "full|execution|none");
		break;
	case 'D':
		line.delivery = choice_of("--delivery", "ends|bytes|whole");
		break;
	case 'R':
		options.realtime = true;
		break;
	case 'S':
		random_seed(number_of("--seed", INT64_MAX));
		break;
	case 'T':
		line.trace = true;
		break;
	case 's':
		options.send = optarg;
		break;
	case 'h':
		print_help();
		exit(0);
	case 'V':
		puts("mifare-sim " MIFARE_VERSION);
		exit(0);
	default:
		exit(EXIT_USAGE);
	}
}

static PRINTF_LIKE(1) char *command(const char *format, ...)
{
	char *text, *result;
	va_list args;
	bool ok;

	va_start(args, format);
	if (vasprintf(&text, format, args) < 0)
		errx(1, "out of memory");
	va_end(args);
	result = control_run(text, &ok);
	free(text);
	if (!ok)
		errx(EXIT_USAGE, "%s", result);
	return result;
}

static void add_reader(char *spec)
{
	char *family = strchr(spec, ':');
	char *words;

	if (!family)
		errx(EXIT_USAGE, "--reader needs STATION:FAMILY, not '%s'", spec);
	/* Each option becomes a quoted word, since a version has spaces. */
	words = allocate(3 * strlen(spec) + 1);
	for (char *out = words, *in = spec; *in; in++) {
		if (in == family || *in == ',')
			out = stpcpy(out, "\" \"");
		else if (*in != '"')
			*out++ = *in;
	}
	free(command("add \"%s\"", words));
	free(words);
}

static void put_card(char *spec)
{
	char *what = strchr(spec, ':');
	char *uid, *type;
	size_t type_len;

	if (!what)
		errx(EXIT_USAGE, "--card needs STATION:TYPE or STATION:FILE, not '%s'", spec);
	what++;
	type_len = strcspn(what, ":");
	type = memcpy(allocate(type_len + 1), what, type_len);
	if (card_type_find(type) || (!strpbrk(what, "/.") && access(what, F_OK)))
		uid = command("card \"%s\" %s", type, what + type_len + !!what[type_len]);
	else
		uid = command("load \"%s\"", what);
	free(command("put \"%.*s\" %s", (int)(what - spec - 1), spec, uid));
	free(uid);
	free(type);
}

static void run_step(const struct step *step)
{
	char *result;

	if (step->option == 'r') {
		add_reader(step->text);
	} else if (step->option == 'c') {
		put_card(step->text);
	} else {
		result = command("%s", step->text);
		if (*result)
			puts(result);
		free(result);
	}
}

static void clean_up(void)
{
	port_clean_up();
	server_clean_up();
}

static void on_signal(int number UNUSED)
{
	clean_up();
	_exit(0);
}

static void catch_signals(void)
{
	const struct sigaction action = { .sa_handler = on_signal };

	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGINT, &action, NULL);
	sigaction(SIGHUP, &action, NULL);
	signal(SIGPIPE, SIG_IGN);
}

static void go_to_background(void)
{
	int null = open("/dev/null", O_RDWR);
	pid_t child = null < 0 ? -1 : fork();

	if (child < 0)
		err(1, "cannot go to the background");
	if (child)
		_exit(0);
	setsid();
	dup2(null, STDIN_FILENO);
	dup2(null, STDOUT_FILENO);
	if (!line.trace)
		dup2(null, STDERR_FILENO);
	if (null > STDERR_FILENO)
		close(null);
}

static void parse_options(int argc, char **argv)
{
	options.steps = allocate(argc * sizeof(*options.steps));
	while (!options.send) {
		int option = getopt_long(argc, argv, "+h", long_options, NULL);

		if (option == -1)
			break;
		take_option(option);
	}
	if (options.send && optind == argc)
		errx(EXIT_USAGE, "--send needs a command after the socket; try help");
	if (!options.send && optind < argc)
		errx(EXIT_USAGE, "unexpected argument '%s'; try --help", argv[optind]);
	if (options.link && options.tty)
		errx(EXIT_USAGE, "give either --link or --tty");
	if (options.from_stdin && options.background)
		errx(EXIT_USAGE, "give either --stdin or --background");
	if (!options.send && !options.step_count && !options.control && !options.from_stdin)
		errx(EXIT_USAGE, "nothing to simulate: give --reader or --control; try --help");
}

int main(int argc, char **argv)
{
	const struct sched_param priority = { .sched_priority = REALTIME_PRIORITY };

	random_seed(1);
	parse_options(argc, argv);
	if (options.send)
		return client_send(options.send, argc - optind, argv + optind);

	if (loop_init())
		err(1, "cannot start the event loop");
	if (options.realtime && sched_setscheduler(0, SCHED_FIFO, &priority))
		err(1, "cannot run as SCHED_FIFO");
	atexit(clean_up);
	catch_signals();
	if (!(options.tty ? port_open_tty(options.tty) : port_open_pty()))
		return 1;
	for (size_t i = 0; i < options.step_count; i++)
		run_step(&options.steps[i]);
	/* In this order, a second start under the same names leaves the first one's link alone. */
	if ((options.control && !server_name_is_free(options.control)) ||
	    (options.link && !port_link(options.link)) ||
	    (options.control && !server_listen(options.control)))
		return 1;
	if (!options.link && !options.tty)
		puts(port_name());
	fflush(stdout);
	if (options.background)
		go_to_background();
	if (options.from_stdin)
		server_read_stdin();
	return loop_run();
}
