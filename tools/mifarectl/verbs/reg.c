// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "mifarectl/port.h"
#include "mifarectl/reader.h"
#include "mifarectl/setup/settings.h"

static int run_get(const struct call *call)
{
	struct mifare_register reg = { .address = parse_number("ADDRESS", call->args[0], 0, 0xff) };
	struct reader reader;
	uint8_t byte;

	reader_open(call, &reader, READER_READ);
	reader_must(&reader, MIFARE_IOC_REG_GET, &reg, "read register 0x%02X", reg.address);
	byte = reg.value;
	emit_member(json_pack("{si so}", "address", (int)reg.address, "value", json_hex(&byte, 1)),
		    "value");
	return STATUS_DONE;
}

static void check_write(const struct mifare_info *info, const struct mifare_register *reg)
{
	struct setting_value value = { .length = 1 };
	const struct setting *setting;
	char text[SETTING_TEXT_SIZE];
	unsigned int baud;

	check_register_write(info->family, reg->address, reg->value);
	setting = setting_find(setting_family_find(info->family), "baud");
	if (setting->address != reg->address)
		return;
	value.bytes[0] = setting_extract(setting, reg->value);
	baud = strtoul(setting_format(setting, &value, text), NULL, 10);
	if (baud != info->baud)
		port_need_baud(info->tty, baud);
}

static int run_set(const struct call *call)
{
	struct mifare_register reg = {};
	const struct setting *final;
	struct reader reader;

	reg.address = parse_number("ADDRESS", call->args[0], 0, 0xff);
	reg.value = parse_number("BYTE", call->args[1], 0, 0xff);
	reader_open(call, &reader, READER_WRITE);
	if (!option_given(call, "force"))
		check_write(&reader.info, &reg);
	final = register_final_setting(reader.info.family, reg.address);
	if (final)
		confirm(call, "register 0x%02X is %s, and no way to undo a write is documented",
			reg.address, final->name);
	reader_must(&reader, MIFARE_IOC_REG_SET, &reg, "write register 0x%02X", reg.address);
	emit_done();
	return STATUS_DONE;
}

const struct verb reg_verb = {
	.name = "reg",
	.summary = "read or write a byte of a reader's EEPROM",
	.details = "'mifarectl config' does the same by name.",
	.takes = TAKES_READER,
	.subverbs = (const struct verb[]){
		{ .name = "get", .arguments = "ADDRESS", .summary = "print a register in hex",
		  .run = run_get },
		{ .name = "set", .arguments = "ADDRESS BYTE", .summary = "write a register",
		  .details = "BYTE is a number, such as 170 or 0xAA.\n"
			     "It takes effect at the next reset.\n"
			     "A write that cannot be undone needs a confirmation, or --yes.",
		  .takes = TAKES_YES,
		  .options = (const struct verb_option[]){
			  { .name = "force",
			    .help = "allow reserved registers, undocumented values, any speed" },
			  {}
		  },
		  .run = run_set },
		{}
	},
};
