// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/desfire/desfire.h"

#define KEY_SETTINGS_HELP \
	"In the key settings, 0x01 lets the master key be changed, 0x02 lets anyone list,\n" \
	"0x04 lets anyone create, and 0x08 lets the settings be changed. The high four\n" \
	"bits are the key that changes the other keys: 14 is the key itself, 15 none."

static const struct verb verbs[] = {
	{ .name = "version", .summary = "show the card's make, size and date",
	  .run = desfire_version },
	{ .name = "apps", .summary = "list the applications", .run = desfire_applications },
	{ .name = "create-app", .arguments = "AID", .summary = "create an application",
	  .details = "Its keys are all zeros.\n\n" KEY_SETTINGS_HELP,
	  .options = (const struct verb_option[]){
		{ .name = "settings", .value = "BYTE", .help = "its key settings (default 0x0F)" },
		{ .name = "key-count", .value = "N", .help = "0 to 14 keys (default 1)" },
		{}
	  },
	  .run = desfire_create_application },
	{ .name = "delete-app", .arguments = "AID", .summary = "delete an application",
	  .takes = TAKES_YES, .run = desfire_delete_application },
	{ .name = "format", .summary = "delete all applications, and free their memory",
	  .takes = TAKES_YES, .run = desfire_format },

	{ .name = "login", .summary = "try a key", .run = desfire_login },
	{ .name = "key-settings", .summary = "show the key settings", .run = desfire_key_settings },
	{ .name = "set-key-settings", .arguments = "BYTE", .summary = "change the key settings",
	  .details = KEY_SETTINGS_HELP, .takes = TAKES_YES, .run = desfire_set_key_settings },
	{ .name = "key-version", .arguments = "NUMBER", .summary = "show a key's version",
	  .run = desfire_key_version },
	{ .name = "change-key", .arguments = "NUMBER NEW [OLD]", .summary = "change a key",
	  .details = "The card checks OLD (default: zeros), except for the key logged in with.",
	  .takes = TAKES_YES, .run = desfire_change_key },

	{ .name = "files", .summary = "list an application's files", .run = desfire_files },
	{ .name = "create", .summary = "create a file",
	  .details = "Unless told otherwise, key 0 has every right and the protection is plain.",
	  .options = desfire_access_options, .subverbs = desfire_create_verbs },
	{ .name = "delete-file", .arguments = "FILE", .summary = "delete a file",
	  .takes = TAKES_YES, .run = desfire_delete_file },
	{ .name = "file-settings", .arguments = "FILE",
	  .summary = "show a file's type, rights and limits", .run = desfire_file_settings },
	{ .name = "set-file-settings", .arguments = "FILE",
	  .summary = "change a file's rights or protection",
	  .details = "What no option names stays as it is.", .takes = TAKES_YES,
	  .options = desfire_access_options, .run = desfire_set_file_settings },

	{ .name = "read", .arguments = "FILE [OFFSET] [LENGTH]", .summary = "read a data file",
	  .run = desfire_read },
	{ .name = "records", .arguments = "FILE [SKIP] [COUNT]",
	  .summary = "read records, oldest first",
	  .details = "Leaves out the newest SKIP, and prints the COUNT (default: all) before them.",
	  .run = desfire_records },
	{ .name = "value", .arguments = "FILE", .summary = "read a value file",
	  .run = desfire_value },
	{ .name = "write", .arguments = "FILE OFFSET HEX",
	  .summary = "write to a data file, or add a record", .run = desfire_single_change },
	{ .name = "credit", .arguments = "FILE AMOUNT", .summary = "add to a value",
	  .run = desfire_single_change },
	{ .name = "debit", .arguments = "FILE AMOUNT", .summary = "take from a value",
	  .run = desfire_single_change },
	{ .name = "limited-credit", .arguments = "FILE AMOUNT",
	  .summary = "give back up to what the last debit took", .run = desfire_single_change },
	{ .name = "clear-records", .arguments = "FILE", .summary = "empty a record file",
	  .takes = TAKES_YES, .run = desfire_single_change },
	{ .name = "transaction", .arguments = "STEP...",
	  .summary = "make several changes, all or none",
	  .details = "Each STEP is one argument: write, credit, debit, limited-credit or\n"
		     "clear-records with its arguments, as in 'debit 1 250'. A write to a\n"
		     "standard file takes effect at once, and is never undone.",
	  .takes = TAKES_YES,
	  .options = (const struct verb_option[]){
		{ .name = "abort", .help = "try the steps, then drop them" },
		{}
	  },
	  .run = desfire_transaction },
	{}
};

const struct verb desfire_verb = {
	.name = "desfire",
	.summary = "work on a DESFire card, through an ACG reader",
	.details = "Each verb selects the card, selects --app, logs in if there is a --key, and\n"
		   "commits what it changes.",
	.takes = TAKES_READER | TAKES_UID,
	.options = (const struct verb_option[]){
		{ .name = "app", .value = "AID",
		  .help = "three bytes of hex, in the order sent (default: the card itself)" },
		{ .name = "key", .value = "KEY",
		  .help = "8 or 16 bytes of hex, or @SLOT of the reader's key table" },
		{ .name = "key-number", .value = "N",
		  .help = "which of the application's keys it is (default 0, the master key)" },
		{}
	},
	.subverbs = verbs,
};
