/* SPDX-License-Identifier: GPL-2.0-only */
/* A running mifare-sim and its control socket; docs/simulator.md lists the commands. */
#ifndef SELFTESTS_SIM_H
#define SELFTESTS_SIM_H

#include "support.h"

struct sim {
	pid_t pid;
	char tty[64];		/* the host's end of the line */
	char socket[64];
	int control;
	pid_t control_user;	/* a forked child makes a connection of its own */
};

/* Runs mifare-sim, from PATH, with these blank-separated options. */
void sim_start(struct sim *sim, const char *format, ...) PRINTF_LIKE(2);
/* Ends it, which hangs up its pty. clean_up() does so too. */
void sim_stop(struct sim *sim);

/* Gives a command's result, valid until the next command. Dies if it is refused. */
const char *sim_do(struct sim *sim, const char *format, ...) PRINTF_LIKE(2);
/* The same for a result in decimal. */
long long sim_number(struct sim *sim, const char *format, ...) PRINTF_LIKE(2);

/* Waits until nothing is on the line or still to be sent. */
void sim_wait_idle(struct sim *sim);
/* Logs the latest traffic, to explain a failure. */
void sim_show_history(struct sim *sim);

#endif
