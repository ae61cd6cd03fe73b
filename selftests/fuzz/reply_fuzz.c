// SPDX-License-Identifier: GPL-2.0-only
/*
 * Any reply, to any request, on any family with any settings: what is taken for an answer is one
 * that the caller can use as it stands. Input: a struct input, then the reply's data.
 */
#include <errno.h>
#include <string.h>

#include "command.h"
#include "require.h"

struct input {
	u8 family, request, argument;
	u8 settings[MIFARE_SETTINGS];
};

enum { SELECT, READ, WRITE, VALUE, LOGIN, REG_GET, FENCE, VERSION, REQUESTS };

static const struct mifare_family *pick_family(u8 choice)
{
	size_t count = 1;

	while (mifare_families[count])
		count++;
	return mifare_families[choice % count];
}

static int build(struct mifare_request *req, const struct mifare_profile *profile,
		 const struct input *in)
{
	static const struct mifare_key key = { .type = MIFARE_KEY_A };
	static const u8 block[MIFARE_BLOCK_SIZE];

	switch (in->request % REQUESTS) {
	case READ:
		return mifare_cmd_read(req, profile, in->argument, true);
	case WRITE:
		return mifare_cmd_write(req, profile, in->argument, block, sizeof(block));
	case VALUE:
		mifare_cmd_value(req, profile, MIFARE_OP_VALUE_GET + in->argument % 5, 4, 5);
		break;
	case LOGIN:
		mifare_cmd_login(req, profile, in->argument % MIFARE_SECTORS, &key);
		break;
	case REG_GET:
		mifare_cmd_reg_get(req, profile, in->argument);
		break;
	case FENCE:
		mifare_cmd_fence(req, profile);
		break;
	case VERSION:
		mifare_cmd_version(req, "v");
		break;
	default:
		mifare_cmd_select(req, profile, NULL);
	}
	return 0;
}

static void check_card(const struct mifare_profile *profile, const struct mifare_span *reply)
{
	struct mifare_card card;
	int err = mifare_reply_card(profile, reply->data, reply->len, &card);

	REQUIRE(!err || err == -EBADMSG);
	if (err)
		return;
	REQUIRE(card.uid_len >= 4 && card.uid_len <= MIFARE_UID_MAX);
	REQUIRE(card.type <= MIFARE_CARD_PICOPASS);
	REQUIRE(memmem(reply->data, reply->len, card.uid, card.uid_len));
	REQUIRE(!profile->family->only_type_a || card.uid_len % 3 == 1);
	/* Cards are compared whole. */
	for (size_t i = card.uid_len; i < MIFARE_UID_MAX; i++)
		REQUIRE(!card.uid[i]);
}

static void check_text(const struct mifare_span *reply)
{
	char text[MIFARE_NAME_SIZE];

	mifare_reply_text(reply->data, reply->len, text, sizeof(text));
	REQUIRE(!text[sizeof(text) - 1]);
	for (const char *c = text; *c; c++)
		REQUIRE(*c >= ' ' && *c <= '~' && *c != '"' && *c != '\\');
}

static void check_answer(const struct input *in, const struct mifare_span *reply)
{
	const u8 *data = reply->data;

	switch (in->request % REQUESTS) {
	case READ:
	case WRITE:
		REQUIRE(reply->len == MIFARE_BLOCK_SIZE);
		break;
	case VALUE:
		REQUIRE(reply->len == 4 && (mifare_reply_value(data) < 0) == (data[0] >= 0x80));
		break;
	case LOGIN:
		REQUIRE(reply->len == 1 && data[0] == 'L');
		break;
	case REG_GET:
		REQUIRE(reply->len == 1);
		break;
	case FENCE:
		REQUIRE(memchr(data, in->settings[MIFARE_SET_STATION], reply->len));
		break;
	case VERSION:
		for (size_t i = 0; i < reply->len; i++)
			REQUIRE(data[i] == '\r' || data[i] == '\n' || data[i] >= ' ');
		break;
	default:
		REQUIRE(reply->len >= 4);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct mifare_profile profile = {};
	struct mifare_request req;
	struct mifare_span reply;
	enum mifare_fit fit;
	struct input in;

	if (size <= sizeof(in) || size > sizeof(in) + MIFARE_DATA_MAX)
		return 0;
	memcpy(&in, data, sizeof(in));
	reply = (struct mifare_span){ data + sizeof(in), size - sizeof(in) };
	profile.family = pick_family(in.family);
	memcpy(profile.settings, in.settings, sizeof(profile.settings));

	check_card(&profile, &reply);
	check_text(&reply);
	if (build(&req, &profile, &in))
		return 0;
	fit = mifare_reply_fit(&req.shape, &reply);
	/* At most the flags of frame v2 are taken off. */
	REQUIRE(reply.data + reply.len == data + size && reply.data <= data + sizeof(in) + 1);

	if (fit == MIFARE_FIT_DATA) {
		check_answer(&in, &reply);
	} else if (fit == MIFARE_FIT_REFUSAL) {
		REQUIRE(reply.len == 1 && reply.data[0] >= '?' && reply.data[0] <= 'Z');
		REQUIRE(req.op != MIFARE_OP_FENCE);
		REQUIRE(mifare_reply_errno(req.op, reply.data[0]) < 0);
	}
	return 0;
}
