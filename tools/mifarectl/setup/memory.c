// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "mifarectl/output.h"
#include "mifarectl/setup/memory.h"

/* A setup table that does not begin with this stands for the defaults. */
#define TABLE_VALID	85
#define TABLE_IDENTITY	10
#define TABLE_BLINK	30
#define TABLE_TEXT	32

static void read_table(struct memory *memory)
{
	static const uint8_t request[] = { 'd' };

	memory->ops->command(memory->reader, request, sizeof(request),
			     memory->stored + SETUP_TABLE, SETUP_TABLE_SIZE);
}

static void load_table(struct memory *memory)
{
	static const uint8_t defaults[TABLE_IDENTITY] = { TABLE_VALID, 1, 0x77, 0x99, 0x99, 0x99 };
	uint8_t *table = memory->stored + SETUP_TABLE;

	read_table(memory);
	if (table[0] != TABLE_VALID) {
		memcpy(table, defaults, sizeof(defaults));
		memset(table + TABLE_BLINK, 0, TABLE_TEXT - TABLE_BLINK);
		memset(table + TABLE_TEXT, ' ', SETUP_TABLE_SIZE - TABLE_TEXT);
	}
	memcpy(memory->wanted + SETUP_TABLE, table, SETUP_TABLE_SIZE);
	memset(memory->loaded + SETUP_TABLE, true, SETUP_TABLE_SIZE);
}

static uint8_t *load(struct memory *memory, unsigned int address)
{
	if (!memory->loaded[address] && address >= SETUP_TABLE)
		load_table(memory);
	if (!memory->loaded[address]) {
		memory->stored[address] = memory->ops->read(memory->reader, address);
		memory->wanted[address] = memory->stored[address];
		memory->loaded[address] = true;
	}
	return &memory->wanted[address];
}

void memory_get(struct memory *memory, const struct setting *setting, struct setting_value *value)
{
	value->length = setting->length ?: 1;
	for (size_t i = 0; i < value->length; i++)
		value->bytes[i] = *load(memory, setting->address + i);
	if (setting->mask)
		value->bytes[0] = setting_extract(setting, value->bytes[0]);
}

bool memory_put(struct memory *memory, const struct setting *setting,
		const struct setting_value *value)
{
	bool differs = false;

	if (setting->flags & SETTING_WRITE_ONLY) {
		memory->unreadable[setting->address] = true;
		memory->wanted[setting->address] = value->bytes[0];
		return true;
	}
	for (size_t i = 0; i < value->length; i++) {
		uint8_t *byte = load(memory, setting->address + i);
		uint8_t old = *byte;

		*byte = setting->mask ? setting_insert(setting, old, value->bytes[i]) :
					value->bytes[i];
		differs |= *byte != old;
	}
	return differs;
}

static void commit_register(struct memory *memory, uint8_t address)
{
	uint8_t wanted = memory->wanted[address];

	if (memory->stored[address] == wanted && !memory->unreadable[address])
		return;
	memory->ops->write(memory->reader, address, wanted);
	if (memory->unreadable[address])
		return;

	/* The write's answer proves nothing: the byte 46 and the failure 'F' are the same. */
	memory->stored[address] = memory->ops->read(memory->reader, address);
	if (memory->stored[address] != wanted)
		die(STATUS_FAILED,
		    "register 0x%02X holds %02X after a write of %02X; check the reader's power, and try again",
		    address, memory->stored[address], wanted);
}

static void commit_table(struct memory *memory)
{
	const uint8_t *wanted = memory->wanted + SETUP_TABLE;
	const uint8_t *stored = memory->stored + SETUP_TABLE;
	uint8_t request[1 + SETUP_TABLE_SIZE] = { 'c' }, answer;

	if (!memcmp(stored, wanted, SETUP_TABLE_SIZE))
		return;
	memcpy(request + 1, wanted, SETUP_TABLE_SIZE);
	memory->ops->command(memory->reader, request, sizeof(request), &answer, 1);
	if (answer == 'B')
		read_table(memory);
	if (memcmp(stored, wanted, SETUP_TABLE_SIZE))
		die(STATUS_FAILED,
		    "the reader did not store its setup table; check its power, and try again");
}

void memory_commit(struct memory *memory)
{
	for (unsigned int address = 0; address < SETUP_TABLE; address++)
		commit_register(memory, address);
	commit_table(memory);
}
