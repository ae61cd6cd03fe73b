// SPDX-License-Identifier: GPL-2.0-only
/* Getting to an application, running one command, and what its status means. */
#include <stdlib.h>
#include <string.h>

#include "lib/hex.h"
#include "mifarectl/desfire/desfire.h"

#define REQUEST_HEADER 3
#define TIMEOUT_MS 3000

enum { CARD_OK = 0x00, CARD_NO_CHANGES = 0x0c, CARD_BOUNDARY = 0xbe };

static const struct {
	const char *doing;
	bool lasts;		/* it may change the card without a commit */
} commands[] = {
	[DF_LOGIN] = { "log in", false },
	[DF_SET_KEY_SETTINGS] = { "change the key settings", true },
	[DF_GET_KEY_SETTINGS] = { "read the key settings", false },
	[DF_CHANGE_KEY] = { "change the key", true },
	[DF_GET_KEY_VERSION] = { "read the key's version", false },
	[DF_CREATE_APPLICATION] = { "create the application", true },
	[DF_DELETE_APPLICATION] = { "delete the application", true },
	[DF_LIST_APPLICATIONS] = { "list the applications", false },
	[DF_SELECT_APPLICATION] = { "select the application", false },
	[DF_FORMAT] = { "format the card", true },
	[DF_GET_VERSION] = { "read the version", false },
	[DF_LIST_FILES] = { "list the files", false },
	[DF_GET_FILE_SETTINGS] = { "read the file's settings", false },
	[DF_SELECT_FILE] = { "select the file", false },
	[DF_SET_FILE_SETTINGS] = { "change the file's settings", true },
	[DF_CREATE_STANDARD ... DF_CREATE_CYCLIC] = { "create the file", true },
	[DF_DELETE_FILE] = { "delete the file", true },
	[DF_READ] = { "read the file", false },
	[DF_WRITE] = { "write the file", true },
	[DF_GET_VALUE] = { "read the value", false },
	[DF_CREDIT] = { "credit", false },
	[DF_DEBIT] = { "debit", false },
	[DF_LIMITED_CREDIT] = { "credit", false },
	[DF_CLEAR_RECORDS] = { "clear the records", false },
	[DF_COMMIT] = { "commit", true },
	[DF_ABORT] = { "abort", false },
};

/* The reader's letters and the card's status codes share one byte, and do not collide. */
static const struct vendor_error refusals[] = {
	{ 'N', STATUS_NO_CARD, "no DESFire answers; hold one on the reader" },
	{ 'F', STATUS_FAILED, "the reader reported a failure" },
	{ 'C', STATUS_FAILED, "a CRC or MAC is wrong" },
	{ 'O', STATUS_FAILED, "the card is no DESFire" },
	{ 'R', STATUS_FAILED, "it is out of the reader's range" },
	{ 'X', STATUS_KEY_REFUSED, "the card refused the key; check --key and --key-number" },
	{ '?', STATUS_FAILED, "the reader's firmware has no DESFire commands" },
	{ 0x0e, STATUS_FAILED, "the card's memory is full; only 'desfire format' frees any" },
	{ 0x1c, STATUS_FAILED, "the card does not know the command" },
	{ 0x1e, STATUS_FAILED, "the card found a wrong CRC or MAC, as for a wrong old key" },
	{ 0x40, STATUS_KEY_REFUSED, "the application has no key of that number" },
	{ 0x7e, STATUS_FAILED, "the card finds the command's length wrong" },
	{ 0x9d, STATUS_FAILED, "the card's settings forbid it" },
	{ 0x9e, STATUS_FAILED, "the card does not take that value, or that type of file" },
	{ 0xa0, STATUS_FAILED, "no such application; 'desfire apps' lists them" },
	{ 0xa1, STATUS_FAILED, "the application is damaged" },
	{ 0xae, STATUS_KEY_REFUSED, "it needs another key; give --key and --key-number" },
	{ CARD_BOUNDARY, STATUS_FAILED, "it lies beyond the file's limits" },
	{ 0xc1, STATUS_FAILED, "the card is damaged" },
	{ 0xca, STATUS_FAILED, "the command before was not complete" },
	{ 0xcd, STATUS_FAILED, "the card has disabled itself" },
	{ 0xce, STATUS_FAILED, "the card has all the applications that it can hold" },
	{ 0xde, STATUS_FAILED, "it exists already" },
	{ 0xee, STATUS_FAILED, "the card could not write its memory" },
	{ 0xf0, STATUS_FAILED, "no such file; 'desfire files' lists them" },
	{ 0xf1, STATUS_FAILED, "the file is damaged" },
};

void put_bytes(struct message *message, const void *bytes, size_t length)
{
	memcpy(message->bytes + message->length, bytes, length);
	message->length += length;
}

void put_number(struct message *message, uint32_t number, size_t size)
{
	for (; size--; number >>= 8)
		message->bytes[message->length++] = number;
}

void put_key(struct message *message, const char *what, const char *text)
{
	uint8_t *key = message->bytes + message->length;
	size_t length = parse_hex(what, text, key, 0, sizeof(message->bytes) - message->length);

	if (length == DESFIRE_KEY_SIZE / 2)
		memcpy(key + length, key, length);
	else if (length != DESFIRE_KEY_SIZE)
		usage_error("%s must have 8 or 16 bytes", what);
	message->length += DESFIRE_KEY_SIZE;
}

uint32_t get_number(const struct message *message, size_t offset, size_t size)
{
	uint32_t number = 0;

	while (size--)
		number = number << 8 | message->bytes[offset + size];
	return number;
}

void need_application(const struct call *call)
{
	if (!option_given(call, "app"))
		usage_error("--app is missing: files lie in applications");
}

uint8_t parse_file(const struct call *call, const char *text)
{
	need_application(call);
	return parse_number("FILE", text, 0, DESFIRE_FILE_MAX);
}

NORETURN static void refused(const struct card *card, enum desfire_code code, uint8_t status)
{
	const char *name = card->reader.name, *doing = commands[code].doing;
	/* With these the reader has not heard what the card did. */
	bool unheard = status == 'N' || status == 'F' || status == 'C';

	if (unheard && commands[code].lasts)
		die(STATUS_UNKNOWN,
		    "%s: tried to %s, outcome unknown: the card's answer was lost "
		    "(status '%c'); check before trying again",
		    name, doing, status);
	if (code == DF_DEBIT && status == CARD_BOUNDARY)
		die(STATUS_LOW_BALANCE, "%s: cannot debit: the balance is too low", name);
	for (size_t i = 0; i < ARRAY_SIZE(refusals); i++)
		if (refusals[i].code == status)
			die(refusals[i].status, "%s: cannot %s: %s", name, doing, refusals[i].text);
	die(STATUS_FAILED, "%s: cannot %s: the card answers with status %02X", name, doing, status);
}

/* A write to a standard file leaves nothing to commit or abort. */
static bool is_success(enum desfire_code code, uint8_t status)
{
	if (code == DF_LOGIN)
		return status == 'L';
	return status == CARD_OK || (status == CARD_NO_CHANGES && code >= DF_COMMIT);
}

const struct message *desfire_run(const struct card *card, enum desfire_code code,
				  struct message *args)
{
	static struct message reply;
	size_t length = args ? args->length : 0;
	struct mifare_raw raw = {
		.flags = MIFARE_RAW_KEEP_CARD,
		.timeout_ms = TIMEOUT_MS,
		.request = { 'f', 1 + length, code },
		.request_len = REQUEST_HEADER + length,
		.frames = 1,
	};

	if (args) {
		memcpy(raw.request + REQUEST_HEADER, args->bytes, length);
		explicit_bzero(args, sizeof(*args));
	}
	reader_call(&card->reader, MIFARE_IOC_RAW, &raw);
	explicit_bzero(raw.request, sizeof(raw.request));
	if (raw.result.error) {
		if (!commands[code].lasts)
			raw.result.outcome = MIFARE_NOT_DONE;
		exit(reader_fail(&card->reader, &raw.result, "%s", commands[code].doing));
	}
	if (!raw.frame_len[0])
		refused(card, code, 'F');
	if (!is_success(code, raw.reply[0]))
		refused(card, code, raw.reply[0]);
	reply.length = 0;
	put_bytes(&reply, raw.reply + 1, raw.frame_len[0] - 1);
	return &reply;
}

const struct message *desfire_run_on(const struct card *card, enum desfire_code code,
				     uint8_t number)
{
	return desfire_run(card, code, &(struct message){ 1, { number } });
}

void desfire_misfit(const struct card *card, const struct message *reply)
{
	char hex[HEX_SIZE(MIFARE_DATA_MAX)];

	die(STATUS_FAILED, "%s: unexpected answer 00%s", card->reader.name,
	    hex_format(reply->bytes, reply->length, hex));
}

static void parse_login(const struct call *call, struct message *login)
{
	const char *key = option_text(call, "key");

	if (!key) {
		if (option_given(call, "key-number"))
			usage_error("--key-number needs --key");
		return;
	}
	put_number(login, option_number(call, "key-number", 0, DESFIRE_KEY_MAX, 0), 1);
	if (key[0] == '@')
		put_number(login, parse_number("the slot", key + 1, 0, MIFARE_KEY_SLOTS - 1), 1);
	else
		put_key(login, "--key", key);
}

const struct card *desfire_begin(const struct call *call, const char *warning)
{
	const char *aid = option_text(call, "app");
	struct message application = {}, login = {};
	struct card *card;

	if (aid)
		application.length = parse_hex("--app", aid, application.bytes, DESFIRE_AID_SIZE,
					       DESFIRE_AID_SIZE);
	parse_login(call, &login);
	card = card_open(call, READER_WRITE);
	reader_need_family(&card->reader, ACG_FAMILY);
	if (warning)
		confirm(call, "%s", warning);

	card_select(card);
	if (application.length)
		desfire_run(card, DF_SELECT_APPLICATION, &application);
	if (login.length)
		desfire_run(card, DF_LOGIN, &login);
	return card;
}

int desfire_change(const struct call *call, const char *warning, enum desfire_code code,
		   struct message *args)
{
	desfire_run(desfire_begin(call, warning), code, args);
	emit_done();
	return STATUS_DONE;
}
