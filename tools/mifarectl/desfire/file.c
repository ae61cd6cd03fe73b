// SPDX-License-Identifier: GPL-2.0-only
/* Making files, and their settings. */
#include <string.h>

#include "mifarectl/desfire/desfire.h"

#define KEY_FREE 0x0e
#define KEY_NEVER 0x0f
#define RIGHTS 4
#define COMMON_SETTINGS_SIZE 4
#define PROTECTION_DES 3

#define SIZE_OUT(name) NUMBER_OUT(name, 3, .little_endian = true)
#define VALUE_OUT(name) NUMBER_OUT(name, 4, .little_endian = true, .min = INT32_MIN)
#define RECORD_FIELDS { SIZE_OUT("record_size"), SIZE_OUT("capacity"), SIZE_OUT("records") }

static const struct {
	const char *name;
	size_t length;
	struct vendor_field fields[5];
} types[] = {
	[DF_STANDARD] = { "standard", 3, { SIZE_OUT("size") } },
	[DF_BACKUP] = { "backup", 3, { SIZE_OUT("size") } },
	[DF_VALUE] = { "value", 13,
		       { VALUE_OUT("min"), VALUE_OUT("max"), VALUE_OUT("credit_limit"),
			 NUMBER_OUT(NULL, 1) } },
	[DF_LINEAR] = { "linear", 9, RECORD_FIELDS },
	[DF_CYCLIC] = { "cyclic", 9, RECORD_FIELDS },
};

/* The first four are the rights, from the high end of their word. */
const struct verb_option desfire_access_options[] = {
	{ .name = "read", .value = "WHO", .help = "who may read: key 0 to 13, free or never" },
	{ .name = "write", .value = "WHO", .help = "who may write" },
	{ .name = "read-write", .value = "WHO", .help = "who may do both, and credit or clear" },
	{ .name = "change", .value = "WHO", .help = "who may change these settings" },
	{ .name = "protection", .value = "KIND", .help = "on the air: plain, mac or des" },
	{}
};

static const char *const right_members[RIGHTS] = { "read", "write", "read_write", "change" };
static const char *const protections[] = { "plain", "mac", "des", NULL };

static unsigned int right_shift(int right)
{
	return 4 * (RIGHTS - 1 - right);
}

static unsigned int parse_right(const char *text)
{
	if (!strcmp(text, "free"))
		return KEY_FREE;
	if (!strcmp(text, "never"))
		return KEY_NEVER;
	return parse_number("WHO, unless free or never,", text, 0, DESFIRE_KEY_MAX);
}

/* Changes what the options name, and returns false if they name nothing. */
static bool parse_access(const struct call *call, struct desfire_file *file)
{
	const char *text = option_text(call, "protection");
	bool any = text;

	if (text)
		file->protection = (1 << parse_choice("--protection", text, protections)) - 1;
	for (int right = 0; right < RIGHTS; right++) {
		text = option_text(call, desfire_access_options[right].name);
		if (!text)
			continue;
		file->rights &= ~(0x0f << right_shift(right));
		file->rights |= parse_right(text) << right_shift(right);
		any = true;
	}
	return any;
}

static void put_access(struct message *args, const struct desfire_file *file)
{
	put_number(args, file->protection, 1);
	put_number(args, file->rights, 2);
}

const struct message *desfire_describe(const struct card *card, uint8_t number,
				       struct desfire_file *file)
{
	const struct message *reply = desfire_run_on(card, DF_GET_FILE_SETTINGS, number);
	uint8_t type = reply->bytes[0];

	if (type >= ARRAY_SIZE(types) || reply->length != COMMON_SETTINGS_SIZE + types[type].length)
		desfire_misfit(card, reply);
	*file = (struct desfire_file){
		.type = type,
		.protection = reply->bytes[1],
		.rights = get_number(reply, 2, 2),
		.size = type == DF_VALUE ? 0 : get_number(reply, 4, 3),
		.records = type >= DF_LINEAR ? get_number(reply, 10, 3) : 0,
	};
	return reply;
}

int desfire_files(const struct call *call)
{
	const struct message *reply;

	need_application(call);
	reply = desfire_run(desfire_begin(call, NULL), DF_LIST_FILES, NULL);
	for (size_t i = 0; i < reply->length; i++)
		emit_number("file", reply->bytes[i]);
	return STATUS_DONE;
}

static json_t *right_json(unsigned int key)
{
	if (key <= DESFIRE_KEY_MAX)
		return json_sprintf("%u", key);
	return json_string(key == KEY_FREE ? "free" : "never");
}

int desfire_file_settings(const struct call *call)
{
	uint8_t number = parse_file(call, call->args[0]);
	struct desfire_file file;
	const struct message *reply = desfire_describe(desfire_begin(call, NULL), number, &file);
	int protection = file.protection == PROTECTION_DES ? 2 : file.protection & 1;
	json_t *object = must(json_pack("{s:s, s:s}", "type", types[file.type].name,
					"protection", protections[protection]));
	json_t *rest = must(vendor_decode(types[file.type].fields,
					  reply->bytes + COMMON_SETTINGS_SIZE,
					  types[file.type].length));

	for (int right = 0; right < RIGHTS; right++)
		json_object_set_new(object, right_members[right],
				    right_json(file.rights >> right_shift(right) & 0x0f));
	json_object_update(object, rest);
	json_decref(rest);
	if (file.type == DF_VALUE)
		json_object_set_new(object, "limited_credit",
				    json_boolean(reply->bytes[reply->length - 1] & 1));
	emit_fields(object);
	return STATUS_DONE;
}

int desfire_set_file_settings(const struct call *call)
{
	uint8_t number = parse_file(call, call->args[0]);
	struct desfire_file file = {};
	struct message args = {};
	const struct card *card;

	if (!parse_access(call, &file))
		usage_error("name a setting to change");
	card = desfire_begin(call, (file.rights & 0x0f) != KEY_NEVER ? NULL :
				   "the file's settings can never be changed again");
	desfire_describe(card, number, &file);
	parse_access(call, &file);
	put_access(&args, &file);
	desfire_run_on(card, DF_SELECT_FILE, number);
	desfire_run(card, DF_SET_FILE_SETTINGS, &args);
	emit_done();
	return STATUS_DONE;
}

int desfire_delete_file(const struct call *call)
{
	struct message args = { 1, { parse_file(call, call->args[0]) } };

	return desfire_change(call, "this deletes the file", DF_DELETE_FILE, &args);
}

static void put_value_limits(const struct call *call, struct message *args)
{
	long long min = option_number(call, "min", INT32_MIN, INT32_MAX - 1, 0);
	long long max = option_number(call, "max", min + 1, INT32_MAX, INT32_MAX);

	put_number(args, min, 4);
	put_number(args, max, 4);
	put_number(args, parse_number("VALUE", call->args[1], min, max), 4);
	put_number(args, option_given(call, "limited-credit"), 1);
}

static int create_file(const struct call *call)
{
	enum desfire_file_type type = DF_STANDARD;
	struct desfire_file file = {};
	struct message args = {};

	type += call->verb - desfire_create_verbs;
	put_number(&args, parse_file(call, call->args[0]), 1);
	parse_access(call, &file);
	put_access(&args, &file);
	if (type == DF_VALUE)
		put_value_limits(call, &args);
	else
		put_number(&args, parse_number("SIZE", call->args[1], 1, DESFIRE_SIZE_MAX), 3);
	if (type >= DF_LINEAR)
		put_number(&args, parse_number("COUNT", call->args[2], type == DF_CYCLIC ? 2 : 1,
					       DESFIRE_SIZE_MAX), 3);
	return desfire_change(call, NULL, DF_CREATE_STANDARD + type, &args);
}

/* In the order of enum desfire_file_type. */
const struct verb desfire_create_verbs[] = {
	{ .name = "standard", .arguments = "FILE SIZE", .run = create_file,
	  .summary = "a file of SIZE bytes that a write changes at once" },
	{ .name = "backup", .arguments = "FILE SIZE", .run = create_file,
	  .summary = "a file of SIZE bytes that changes wholly or not at all" },
	{ .name = "value", .arguments = "FILE VALUE", .run = create_file,
	  .summary = "a signed 32-bit value between two limits",
	  .options = (const struct verb_option[]){
		{ .name = "min", .value = "N", .help = "the lower limit (default 0)" },
		{ .name = "max", .value = "N", .help = "the upper limit (default 2147483647)" },
		{ .name = "limited-credit", .help = "let the last debit be given back" },
		{}
	  } },
	{ .name = "linear", .arguments = "FILE SIZE COUNT", .run = create_file,
	  .summary = "up to COUNT records of SIZE bytes" },
	{ .name = "cyclic", .arguments = "FILE SIZE COUNT", .run = create_file,
	  .summary = "the newest COUNT - 1 records of SIZE bytes" },
	{}
};
