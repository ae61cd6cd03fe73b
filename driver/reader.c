// SPDX-License-Identifier: GPL-2.0-only
#include <linux/string.h>

#include "reader.h"

void mifare_reader_info(struct mifare_reader *reader, struct mifare_info *info)
{
	const struct mifare_bus *bus = &reader->port->bus;
	const struct mifare_family *family;

	memset(info, 0, sizeof(*info));
	spin_lock(&reader->lock);
	family = reader->family;
	memcpy(info->firmware, reader->firmware, sizeof(info->firmware));
	info->state = reader->online ? MIFARE_STATE_ONLINE : MIFARE_STATE_OFFLINE;
	spin_unlock(&reader->lock);

	strscpy(info->family, family ? family->name : "unknown", sizeof(info->family));
	memcpy(info->tty, bus->name, sizeof(info->tty));
	info->baud = READ_ONCE(bus->baud);
	info->index = MINOR(reader->dev.devt);
	info->station = reader->station.id;
	if (family) {
		info->caps = family->caps;
		info->outputs = family->outputs;
		info->inputs = family->inputs;
		info->transceive_max = family->transceive_max;
	}
}

/* The card must be selected, and logged in to, again before the next command. */
void mifare_session_deselect(struct mifare_session *session)
{
	session->selected = false;
	session->authenticated = false;
	session->logged_in = false;
	session->value_block = 0;
}

void mifare_session_wipe(struct mifare_session *session)
{
	memzero_explicit(session, sizeof(*session));
}
