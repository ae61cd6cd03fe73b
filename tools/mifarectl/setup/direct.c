// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "lib/hex.h"
#include "mifarectl/output.h"
#include "mifarectl/setup/direct.h"

#define TRIES		3
#define STORE_TABLE_MS	1000
#define BOOT_MS		500
#define DATA_MAX	(1 + SETUP_TABLE_SIZE)

/* Room for a version text; in ASCII mode an answer is its text, not yet decoded. */
struct reply {
	size_t length;
	uint8_t data[DATA_MAX + 1];
};

static bool take(struct reply *reply, const uint8_t *data, size_t length)
{
	if (!length || length > DATA_MAX)
		return false;
	memcpy(reply->data, data, length);
	reply->data[length] = '\0';
	reply->length = length;
	return true;
}

/* Commands are lower case and hex is upper case: an Elatec takes nothing else. */
static bool ask_ascii(struct direct *reader, const uint8_t *request, size_t letters, size_t length,
		      struct reply *reply)
{
	char text[HEX_SIZE(DATA_MAX)];
	const uint8_t *start, *end;
	struct heard heard;

	memcpy(text, request, letters);
	hex_format(request + letters, length - letters, text + letters);
	line_talk(reader->line, text, strlen(text),
		  ANSWER_MS + line_ms(reader->line, MIFARE_NAME_SIZE), &heard);

	end = memmem(heard.bytes, heard.length, "\r\n", 2);
	if (!end)
		return false;
	for (start = heard.bytes; start < end && !isprint(*start);)
		start++;
	return take(reply, start, end - start);
}

static bool ask_binary(struct direct *reader, const uint8_t *request, size_t length,
		       struct reply *reply)
{
	unsigned int wait_ms = length == DATA_MAX ? STORE_TABLE_MS : ANSWER_MS;
	struct answer answer;
	struct heard heard;
	size_t offset = 0;

	line_request(reader->line, reader->station, request, length,
		     wait_ms + line_ms(reader->line, DATA_MAX), &heard);
	return heard_frame(&heard, &offset, &answer) &&
	       take(reply, answer.data + reader->flags_byte, answer.length - reader->flags_byte);
}

/* The first @letters bytes of @request are the command, and the rest its arguments. */
static bool ask(struct direct *reader, const void *request, size_t letters, size_t length,
		struct reply *reply)
{
	return reader->ascii ? ask_ascii(reader, request, letters, length, reply) :
			       ask_binary(reader, request, length, reply);
}

void direct_settle(struct direct *reader)
{
	struct heard heard;

	if (reader->ascii)
		line_prompt(reader->line, &heard);
	else
		line_fill(reader->line);
}

/* Everything sent through here may safely be sent again. */
static void insist(struct direct *reader, const uint8_t *request, size_t letters, size_t length,
		   uint8_t *answer, size_t size)
{
	struct reply reply;

	for (int tries = 0; tries < TRIES; tries++) {
		if (ask(reader, request, letters, length, &reply)) {
			if (reader->ascii &&
			    hex_parse((char *)reply.data, answer, size) == (int)size)
				return;
			if (!reader->ascii && reply.length == size) {
				memcpy(answer, reply.data, size);
				return;
			}
		}
		direct_settle(reader);
	}
	die(STATUS_FAILED,
	    "the reader gives no good answer to '%.*s'; check its wiring and power, and run this again",
	    (int)letters, (const char *)request);
}

static uint8_t read_register(void *context, uint8_t address)
{
	struct direct *reader = context;
	const char *command = reader->family->read_command;
	uint8_t request[] = { command[0], command[1], address }, byte;

	insist(reader, request, 2, sizeof(request), &byte, 1);
	return byte;
}

static void write_register(void *context, uint8_t address, uint8_t byte)
{
	struct direct *reader = context;
	const char *command = reader->family->write_command;
	uint8_t request[] = { command[0], command[1], address, byte }, echo;

	insist(reader, request, 2, sizeof(request), &echo, 1);
}

static void run_command(void *context, const uint8_t *request, size_t length, uint8_t *answer,
			size_t size)
{
	insist(context, request, 1, length, answer, size);
}

const struct memory_ops direct_ops = { read_register, write_register, run_command };

/* Frame v2 shows in the flags byte before the text. */
static bool take_version(struct direct *reader, const struct reply *reply)
{
	const char *text = (const char *)reply->data;

	if (reply->length < 4)
		return false;
	reader->flags_byte = !isprint(reply->data[0]);
	text += reader->flags_byte;
	snprintf(reader->firmware, sizeof(reader->firmware), "%.*s", (int)strcspn(text, "\r\n"),
		 text);
	return true;
}

/* An ACG's registers end at EF, and it says 'R' beyond. An Elatec's FE could hold that byte. */
static const char *multi_iso_family(struct direct *reader)
{
	for (uint8_t address = 0xfd; address <= 0xfe; address++) {
		uint8_t request[] = { 'r', 'p', address };
		struct reply reply;

		if (!ask(reader, request, 2, sizeof(request), &reply))
			return NULL;
		if (strcmp((char *)reply.data, "R"))
			return "elatec-multi-iso";
	}
	return "acg-multi-iso";
}

static const char *iddc_family(struct direct *reader)
{
	struct reply reply;

	if (reader->ascii || !ask(reader, "d", 1, 1, &reply) || reply.length != SETUP_TABLE_SIZE)
		return NULL;
	snprintf(reader->firmware, sizeof(reader->firmware), "%u.%u", reply.data[13],
		 reply.data[14]);
	return "iddc";
}

/* 'z' is a card command on an ACG, so "zv" goes only to a reader that has refused "v". */
static const char *family_name(struct direct *reader)
{
	struct reply reply;

	reader->flags_byte = false;
	if (!ask(reader, "v", 1, 1, &reply))
		return iddc_family(reader);
	if (reply.data[0] == '?' && !ask(reader, "zv", 2, 2, &reply))
		return NULL;
	if (!take_version(reader, &reply))
		return NULL;

	if (strcasestr(reader->firmware, "ACR120"))
		return "acr120s";
	if (strcasestr(reader->firmware, "MultiISO"))
		return multi_iso_family(reader);
	return strcasestr(reader->firmware, "Mifare") ? "mifare-easy" : NULL;
}

bool direct_identify(struct direct *reader)
{
	for (int tries = 0; tries < TRIES; tries++) {
		const char *name = family_name(reader);

		if (name) {
			reader->family = setting_family_find(name);
			return true;
		}
		direct_settle(reader);
	}
	return false;
}

void direct_reset(struct direct *reader)
{
	struct heard heard;

	if (reader->ascii)
		line_talk(reader->line, "x", 1, BOOT_MS, &heard);
	else
		line_request(reader->line, reader->station, "x", 1, BOOT_MS, &heard);
}
