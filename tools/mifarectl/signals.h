/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MIFARECTL_SIGNALS_H
#define MIFARECTL_SIGNALS_H

#include <poll.h>
#include <stdbool.h>

/* From now on SIGINT, SIGTERM and SIGHUP only interrupt waits, so that a verb can finish up. */
void catch_stop_signals(void);

bool stop_requested(void);

/* poll() that cannot miss one of those signals. Returns false if one has come. */
bool poll_unless_stopped(struct pollfd *fds, nfds_t count, int timeout_ms);

#endif
