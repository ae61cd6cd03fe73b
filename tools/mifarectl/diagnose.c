// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>
#include <termios.h>

#include "mifarectl/bus.h"
#include "mifarectl/diagnose.h"
#include "mifarectl/setup/search.h"
#include "mifarectl/signals.h"

/* An attached bus outlives us, so it gets its speed back however we end. */
static struct termios saved_settings;
static int saved_fd = -1;

static void restore_port(void)
{
	if (saved_fd >= 0)
		tcsetattr(saved_fd, TCSANOW, &saved_settings);
	saved_fd = -1;
}

static void save_port(int fd)
{
	catch_stop_signals();
	if (!tcgetattr(fd, &saved_settings) && !atexit(restore_port))
		saved_fd = fd;
}

static void take_woken_reader(const struct line *line, struct finding *finding)
{
	json_t *readers = bus_readers(line->device), *reader;
	size_t i;

	json_array_foreach(readers, i, reader) {
		if (strcmp(json_string_value(json_object_get(reader, "state")) ?: "", "online"))
			continue;
		*finding = (struct finding){
			.kind = FOUND_BINARY, .baud = line->woken_baud, .count = 1,
			.stations = { json_integer_value(json_object_get(reader, "station")) },
		};
	}
	json_decref(readers);
}

void diagnose(int fd, const char *tty, bool thorough, char *text, size_t size)
{
	struct finding finding = {};
	struct line line;
	unsigned int baud;

	line_init(&line, fd, tty);
	baud = line.baud;
	save_port(fd);
	if (!search_ascii(&line, baud, &finding) && !search_broadcast(&line, baud, &finding))
		search_addresses(&line, baud, thorough, &finding);
	restore_port();
	if (line.woken_baud)
		take_woken_reader(&line, &finding);
	finding_describe(&line, &finding, baud, text, size);
}
