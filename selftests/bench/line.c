// SPDX-License-Identifier: GPL-2.0-only
#include <sched.h>

#include "bench.h"

#define HOST_UART	"/dev/ttyS1"
#define READER_UART	"/dev/ttyS2"

static void set_realtime(bool on)
{
	struct sched_param parameter = { .sched_priority = on };

	if (sched_setscheduler(0, on ? SCHED_FIFO | SCHED_RESET_ON_FORK : SCHED_OTHER, &parameter))
		die("sched_setscheduler: %m");
}

static void connect_readers(struct line *line, const char *tty, const char *family)
{
	for (unsigned int station = 1; station <= line->readers; station++)
		sim_do(&line->sim, "add %u %s", station, family);
	if (line->side != DRIVER) {
		bus_open(&line->bus, tty, line->baud);
		set_realtime(line->side == BASELINE_FIFO);
		return;
	}

	bus_attach(&line->bus, tty, line->baud);
	for (unsigned int station = 1; station <= line->readers; station++)
		if (bus_add(&line->bus, station, family))
			die("cannot declare station %u", station);
	bus_wait(&line->bus);
	for (unsigned int station = 1; station <= line->readers; station++)
		line->nodes[station] = bus_node(&line->bus, station, O_RDWR);
}

void line_start(struct line *line, enum side side, unsigned int baud, unsigned int readers,
		const char *family)
{
	*line = (struct line){ .side = side, .baud = baud, .readers = readers };
	/* Byte by byte, as from a UART whose receive trigger is 1. */
	sim_start(&line->sim, "--baud %u --realtime --delivery bytes", baud);
	connect_readers(line, line->sim.tty, family);
}

void line_start_uart(struct line *line, enum side side, unsigned int baud)
{
	*line = (struct line){ .side = side, .baud = baud, .readers = 1 };
	if (file_write("/sys/class/tty/ttyS1/rx_trig_bytes", "1") ||
	    file_write("/sys/class/tty/ttyS2/rx_trig_bytes", "1"))
		die("cannot set the UARTs' receive trigger");
	sim_start(&line->sim, "--baud %u --realtime --delivery bytes --tty " READER_UART, baud);
	connect_readers(line, HOST_UART, FAMILY);
}

void line_stop(struct line *line)
{
	set_realtime(false);
	for (unsigned int station = 1; line->side == DRIVER && station <= line->readers; station++)
		close(line->nodes[station]);
	bus_detach(&line->bus);
	sim_stop(&line->sim);
}

void line_put_card(struct line *line, unsigned int station)
{
	sim_do(&line->sim, "put %u CAFE00%02X", station, station);
	for (int block = PURSE_BLOCK; block <= BACKUP_BLOCK; block++)
		sim_do(&line->sim, "value CAFE00%02X %d 1000000", station, block);
}

void line_run(struct line *line, enum job job, unsigned int station)
{
	if (line->side == DRIVER)
		driver_run(line, job, station);
	else
		baseline_run(line, job, station);
}

pid_t line_watch(struct line *line, int report)
{
	pid_t child = child_fork();

	if (child)
		return child;
	if (line->side == DRIVER)
		driver_watch(line, report);
	baseline_watch(line, report);
}
