/* SPDX-License-Identifier: GPL-2.0-only */
/* What listeners know of a reader and its card, and the events that tell them. */
#ifndef MIFARE_EVENT_H
#define MIFARE_EVENT_H

#include "reader.h"

void mifare_listen(struct mifare_file *file, bool on);
bool mifare_event_next(struct mifare_file *file, struct mifare_event *event);
bool mifare_event_initial(struct mifare_reader *reader, struct mifare_event *event);
bool mifare_watched(struct mifare_reader *reader);

bool mifare_saw_card(struct mifare_reader *reader, const struct mifare_card *card);
void mifare_set_online(struct mifare_reader *reader, bool online);

#endif
