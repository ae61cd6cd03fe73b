/* SPDX-License-Identifier: GPL-2.0-only */
/* The readers of a port: their making, their nodes, and their end. */
#ifndef MIFARE_ROSTER_H
#define MIFARE_ROSTER_H

#include "reader.h"

int mifare_roster_init(void);
void mifare_roster_exit(void);

struct mifare_reader *mifare_reader_enlist(struct mifare_port *port, u8 id,
					   const struct mifare_family *declared);
struct mifare_reader *mifare_reader_get(struct mifare_port *port, u8 id, bool published);
bool mifare_any_online(struct mifare_port *port, u8 first, u8 last);
void mifare_reader_publish(struct mifare_reader *reader, bool keep);
int mifare_reader_remove(struct mifare_port *port, u8 id);

static inline void mifare_reader_put(struct mifare_reader *reader)
{
	put_device(&reader->dev);
}

#endif
