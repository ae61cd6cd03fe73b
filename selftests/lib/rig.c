// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "rig.h"

void rig_start(struct rig *rig, unsigned int baud)
{
	rig->node = -1;
	sim_start(&rig->sim, "--baud %u --delivery %s", baud, baud < RIG_BAUD ? "ends" : "whole");
	bus_attach(&rig->bus, rig->sim.tty, baud);
}

int rig_add(struct rig *rig, unsigned int station, const char *reader)
{
	int error, node;

	sim_do(&rig->sim, "add %u %s", station, reader);
	error = bus_add(&rig->bus, station, NULL);
	if (error)
		die("cannot declare station %u: %s", station, strerror(-error));
	bus_wait(&rig->bus);
	node = bus_node(&rig->bus, station, O_RDWR);
	if (reader_info(node).state != MIFARE_STATE_ONLINE) {
		sim_show_history(&rig->sim);
		die("%s at station %u is offline", reader, station);
	}
	return node;
}

void rig_start_reader(struct rig *rig, const char *reader)
{
	rig_start(rig, RIG_BAUD);
	rig->node = rig_add(rig, STATION, reader);
	sim_do(&rig->sim, "put %u " UID " 4k; clear", STATION);
}

void rig_finish(struct rig *rig, bool failed)
{
	if (failed)
		sim_show_history(&rig->sim);
	clean_up();
}
