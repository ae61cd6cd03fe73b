// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "mifarectl/diagnose.h"
#include "mifarectl/verbs/discover.h"

enum scan_kind parse_scan(const struct call *call, enum scan_kind fallback)
{
	static const char *const kinds[] = { "quick", "full", "none", NULL };

	return parse_choice("--scan", option_text(call, "scan") ?: kinds[fallback], kinds);
}

void station_list_add(struct station_list *list, const char *text)
{
	struct station station = parse_station(text);

	for (size_t i = 0; i < list->count; i++)
		if (list->stations[i].id == station.id)
			usage_error("station %u is given twice", station.id);
	list->stations[list->count++] = station;
}

json_t *find_station(const json_t *readers, uint8_t id)
{
	json_t *reader;
	size_t i;

	json_array_foreach(readers, i, reader)
		if (json_integer_value(json_object_get(reader, "station")) == id)
			return reader;
	return NULL;
}

void add_stations(dev_t device, const struct station_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		bus_add_station(device, list->stations[i]);
	bus_wait(device);
}

void note_absent_stations(dev_t device, const char *tty, const struct station_list *list)
{
	json_t *readers = bus_readers(device);

	for (size_t i = 0; i < list->count; i++) {
		uint8_t id = list->stations[i].id;

		if (strcmp(json_text(find_station(readers, id), "state"), "online"))
			note("station %u does not answer, and is offline; try 'mifarectl scan %s'",
			     id, tty);
	}
	json_decref(readers);
}

int report_empty_bus(int fd, const char *tty, enum scan_kind scan)
{
	char text[DIAGNOSIS_SIZE];

	diagnose(fd, tty, scan == SCAN_FULL, text, sizeof(text));
	return fail(STATUS_FAILED, "no reader found: %s", text);
}
