/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MIFARECTL_DAEMON_H
#define MIFARECTL_DAEMON_H

/*
 * Returns in a child that still has the terminal. The parent exits once the child has called
 * daemon_ready(), or else with the child's exit status.
 */
void daemon_start(void);

/* Lets the parent go, and leaves the terminal. Does nothing without daemon_start(). */
void daemon_ready(void);

#endif
