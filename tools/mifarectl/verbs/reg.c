// SPDX-License-Identifier: GPL-2.0-only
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

static int run_set(const struct call *call)
{
	struct mifare_register reg = {};
	const struct setting *final;
	struct reader reader;

	reg.address = parse_number("ADDRESS", call->args[0], 0, 0xff);
	reg.value = parse_number("BYTE", call->args[1], 0, 0xff);
	reader_open(call, &reader, READER_WRITE);
	if (!option_given(call, "force"))
		check_register_write(reader.info.family, reg.address, reg.value);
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
			    .help = "allow reserved registers and undocumented values" },
			  {}
		  },
		  .run = run_set },
		{}
	},
};
