// SPDX-License-Identifier: GPL-2.0-only
/* The card, its applications and their keys. */
#include <stdio.h>

#include "mifarectl/desfire/desfire.h"

#define VERSION_SIZE 28
#define SETTINGS_CHANGEABLE 0x08
#define DEFAULT_KEY_SETTINGS 0x0f
#define KEY_COUNT_MASK 0x0f

static const struct message *ask(const struct card *card, enum desfire_code code, size_t length)
{
	const struct message *reply = desfire_run(card, code, NULL);

	if (reply->length != length)
		desfire_misfit(card, reply);
	return reply;
}

int desfire_version(const struct call *call)
{
	const uint8_t *hardware = ask(desfire_begin(call, NULL), DF_GET_VERSION,
				      VERSION_SIZE)->bytes;
	const uint8_t *software = hardware + 7, *production = hardware + 14;

	/* The size is twice a power of two; the week and the year are in BCD. */
	emit_fields(must(json_pack("{s:o, s:o, s:o, s:o, s:I, s:o, s:o, s:o}",
				   "vendor", json_hex(hardware, 1),
				   "type", json_hex(hardware + 1, 2),
				   "hardware", json_sprintf("%u.%u", hardware[3], hardware[4]),
				   "software", json_sprintf("%u.%u", software[3], software[4]),
				   "memory", (json_int_t)1 << (hardware[5] >> 1 & 0x1f),
				   "uid", json_hex(production, 7),
				   "batch", json_hex(production + 7, 5),
				   "made", json_sprintf("20%02X-W%02X", production[13],
							production[12]))));
	return STATUS_DONE;
}

int desfire_applications(const struct call *call)
{
	const struct card *card = desfire_begin(call, NULL);
	const struct message *reply = desfire_run(card, DF_LIST_APPLICATIONS, NULL);

	if (reply->length % DESFIRE_AID_SIZE)
		desfire_misfit(card, reply);
	for (size_t at = 0; at < reply->length; at += DESFIRE_AID_SIZE)
		emit_hex("aid", reply->bytes + at, DESFIRE_AID_SIZE);
	return STATUS_DONE;
}

static void put_aid(struct message *args, const char *text)
{
	args->length = parse_hex("AID", text, args->bytes, DESFIRE_AID_SIZE, DESFIRE_AID_SIZE);
	if (!get_number(args, 0, DESFIRE_AID_SIZE))
		usage_error("AID 000000 is the card itself");
}

int desfire_create_application(const struct call *call)
{
	struct message args = {};

	put_aid(&args, call->args[0]);
	put_number(&args, option_number(call, "settings", 0, UINT8_MAX, DEFAULT_KEY_SETTINGS), 1);
	put_number(&args, option_number(call, "key-count", 0, DESFIRE_KEY_MAX + 1, 1), 1);
	return desfire_change(call, NULL, DF_CREATE_APPLICATION, &args);
}

int desfire_delete_application(const struct call *call)
{
	struct message args = {};

	put_aid(&args, call->args[0]);
	return desfire_change(call, "this deletes the application and all of its files",
			      DF_DELETE_APPLICATION, &args);
}

static void need_key(const struct call *call)
{
	if (!option_given(call, "key"))
		usage_error("--key is missing");
}

int desfire_format(const struct call *call)
{
	need_key(call);
	return desfire_change(call, "this deletes every application and file on the card",
			      DF_FORMAT, NULL);
}

int desfire_login(const struct call *call)
{
	need_key(call);
	desfire_begin(call, NULL);
	emit_done();
	return STATUS_DONE;
}

int desfire_key_settings(const struct call *call)
{
	const uint8_t *reply = ask(desfire_begin(call, NULL), DF_GET_KEY_SETTINGS, 2)->bytes;
	unsigned int settings = reply[0], changer = settings >> 4;
	char number[4];

	snprintf(number, sizeof(number), "%u", changer);
	emit_fields(must(json_pack("{s:o, s:i, s:b, s:b, s:b, s:b, s:s}",
				   "settings", json_hex(reply, 1),
				   "keys", reply[1] & KEY_COUNT_MASK,
				   "master_key_changeable", settings & 0x01,
				   "free_listing", settings & 0x02,
				   "free_creation", settings & 0x04,
				   "settings_changeable", settings & SETTINGS_CHANGEABLE,
				   "keys_changed_by", changer <= DESFIRE_KEY_MAX ? number :
						      changer == 0x0e ? "same" : "never")));
	return STATUS_DONE;
}

int desfire_set_key_settings(const struct call *call)
{
	uint8_t settings = parse_number("BYTE", call->args[0], 0, UINT8_MAX);
	const char *warning = "these settings can never be changed again";

	need_key(call);
	return desfire_change(call, settings & SETTINGS_CHANGEABLE ? NULL : warning,
			      DF_SET_KEY_SETTINGS, &(struct message){ 1, { settings } });
}

int desfire_key_version(const struct call *call)
{
	uint8_t number = parse_number("NUMBER", call->args[0], 0, DESFIRE_KEY_MAX);
	const struct card *card = desfire_begin(call, NULL);
	const struct message *reply = desfire_run_on(card, DF_GET_KEY_VERSION, number);

	if (reply->length != 1)
		desfire_misfit(card, reply);
	emit_number("version", reply->bytes[0]);
	return STATUS_DONE;
}

int desfire_change_key(const struct call *call)
{
	struct message args = {};

	put_number(&args, parse_number("NUMBER", call->args[0], 0, DESFIRE_KEY_MAX), 1);
	put_key(&args, "NEW", call->args[1]);
	put_key(&args, "OLD", call->args[2] ?: "0000000000000000");
	need_key(call);
	return desfire_change(call, "this replaces the key, and only the new one can undo that",
			      DF_CHANGE_KEY, &args);
}
