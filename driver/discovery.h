/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds the readers of a port, and gives each its node. */
#ifndef MIFARE_DISCOVERY_H
#define MIFARE_DISCOVERY_H

#include "port.h"

void mifare_discovery_init(struct mifare_port *port);
void mifare_discovery_stop(struct mifare_port *port);
int mifare_declare(struct mifare_port *port, u8 id, const struct mifare_family *family);
int mifare_scan(struct mifare_port *port, enum mifare_scan scan);

#endif
