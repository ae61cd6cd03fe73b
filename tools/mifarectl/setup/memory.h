/* SPDX-License-Identifier: GPL-2.0-only */
/* A reader's stored settings: read when first needed, and written back only where they differ. */
#ifndef MIFARECTL_SETUP_MEMORY_H
#define MIFARECTL_SETUP_MEMORY_H

#include "mifarectl/setup/settings.h"

/* The way to the reader. Each of these exits if it fails. */
struct memory_ops {
	uint8_t (*read)(void *reader, uint8_t address);
	void (*write)(void *reader, uint8_t address, uint8_t byte);
	/* Sends a command, and insists on an answer of @size bytes. */
	void (*command)(void *reader, const uint8_t *request, size_t length, uint8_t *answer,
			size_t size);
};

/* Set the first two members, and zero the rest. */
struct memory {
	const struct memory_ops *ops;
	void *reader;
	uint8_t stored[SETTING_ADDRESSES];
	uint8_t wanted[SETTING_ADDRESSES];
	bool loaded[SETTING_ADDRESSES];
	bool unreadable[SETTING_ADDRESSES];
};

void memory_get(struct memory *memory, const struct setting *setting, struct setting_value *value);

/* Notes a new value for memory_commit(). Returns whether it differs from the old one. */
bool memory_put(struct memory *memory, const struct setting *setting,
		const struct setting_value *value);

/* Writes what differs and reads it back. */
void memory_commit(struct memory *memory);

#endif
