// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lib/clock.h"
#include "lib/hex.h"
#include "mifarectl/card.h"
#include "mifarectl/signals.h"

#define WAIT_MAX_SECONDS (24 * 3600)
#define WAIT_PAUSE_MS 50

static const struct key_kind {
	const char *prefix;
	enum mifare_key_type type;
	size_t size;
	int slots;
} key_kinds[] = {
	{ "a:", MIFARE_KEY_A, MIFARE_KEY_SIZE, MIFARE_KEY_SLOTS },
	{ "b:", MIFARE_KEY_B, MIFARE_KEY_SIZE, MIFARE_KEY_SLOTS },
	{ "3des:", MIFARE_KEY_3DES, MIFARE_LONG_KEY_SIZE, MIFARE_LONG_KEY_SLOTS },
	{ "aes-a:", MIFARE_KEY_AES_A, MIFARE_LONG_KEY_SIZE, MIFARE_LONG_KEY_SLOTS },
	{ "aes-b:", MIFARE_KEY_AES_B, MIFARE_LONG_KEY_SIZE, MIFARE_LONG_KEY_SLOTS },
	{ "", MIFARE_KEY_A, MIFARE_KEY_SIZE, MIFARE_KEY_SLOTS },
};

static struct card the_card;

/* Returns whether @text names a slot. */
static bool parse_secret(const char *what, const char *text, const struct key_kind *kind,
			 uint8_t *bytes, uint8_t *slot)
{
	if (*text == '@')
		*slot = parse_number("a key slot", text + 1, 0, kind->slots - 1);
	else
		parse_hex(what, text, bytes, kind->size, kind->size);
	return *text == '@';
}

void parse_key(const char *what, const char *text, struct mifare_key *key)
{
	const struct key_kind *kind = key_kinds;
	char *secret, *crypto1 = NULL;

	while (strncasecmp(text, kind->prefix, strlen(kind->prefix)))
		kind++;
	secret = must(strdup(text + strlen(kind->prefix)));
	if (kind->type == MIFARE_KEY_AES_A || kind->type == MIFARE_KEY_AES_B)
		crypto1 = strchr(secret, '+');

	*key = (struct mifare_key){ .type = kind->type };
	if (crypto1) {
		*crypto1++ = '\0';
		if (parse_secret(what, crypto1, key_kinds, key->crypto1, &key->crypto1_slot))
			key->flags = MIFARE_KEY_CRYPTO1_STORED;
		else
			key->flags = MIFARE_KEY_CRYPTO1;
	}
	if (parse_secret(what, secret, kind, key->bytes, &key->slot))
		key->flags |= MIFARE_KEY_STORED;
	explicit_bzero(secret, strlen(text) - strlen(kind->prefix));
	free(secret);
}

static void wipe_keys(void)
{
	explicit_bzero(&the_card.key, sizeof(the_card.key));
	keylist_free(&the_card.list);
}

/* A verb without TAKES_KEY may have a --key of its own. */
static const char *shared_key(const struct call *call)
{
	for (int i = 0; i < call->depth; i++)
		if (call->path[i]->takes & TAKES_KEY)
			return option_text(call, "key");
	return NULL;
}

struct card *card_open(const struct call *call, enum reader_access access)
{
	const char *list = option_text(call, "keys");
	const char *key = shared_key(call);
	const char *uid = option_text(call, "uid");
	struct card *card = &the_card;
	struct cardfile_error error;

	atexit(wipe_keys);
	parse_key("--key", key ?: "FFFFFFFFFFFF", &card->key);
	card->key_given = key;
	card->wait_until = clock_ms() + 1000 * option_number(call, "wait", 0, WAIT_MAX_SECONDS, 0);
	if (uid)
		card->id.uid_len = parse_hex("--uid", uid, card->id.uid, 4, MIFARE_UID_MAX);
	if (list && keylist_load(list, &card->list, &error))
		die(STATUS_FAILED, "%s", error.text);
	reader_open(call, &card->reader, access);
	return card;
}

bool card_wait(const struct card *card)
{
	return clock_ms() < card->wait_until && poll_unless_stopped(NULL, 0, WAIT_PAUSE_MS);
}

void card_select(struct card *card)
{
	char uid[HEX_SIZE(MIFARE_UID_MAX)];
	struct mifare_select select;
	int error;

	do {
		select = (struct mifare_select){ .card = card->id };
		error = reader_call(&card->reader, MIFARE_IOC_SELECT, &select);
	} while (error == ENOMEDIUM && card_wait(card));
	if (error)
		exit(reader_fail(&card->reader, &select.result, "select %s%s",
				 card->id.uid_len ? "card " : "a card",
				 hex_format(card->id.uid, card->id.uid_len, uid)));
	card->id = select.card;
}

bool card_key(const struct card *card, size_t index, struct mifare_key *key)
{
	if ((card->key_given || !card->list.count) && !index--) {
		*key = card->key;
		return true;
	}
	if (index / 2 >= card->list.count)
		return false;
	*key = (struct mifare_key){ .type = index % 2 ? MIFARE_KEY_B : MIFARE_KEY_A };
	memcpy(key->bytes, card->list.keys[index / 2], MIFARE_KEY_SIZE);
	return true;
}

static bool key_refused(const struct mifare_result *result)
{
	return result->error == EKEYREJECTED || result->error == ENOKEY;
}

bool card_key_failed(const struct mifare_result *result)
{
	return key_refused(result) || result->error == EACCES || result->error == EUCLEAN;
}

bool card_wants_other_key(const struct mifare_result *result, struct mifare_result *verdict)
{
	/*
	 * That one key got in and was denied says more than that the rest were wrong. But a key can
	 * also be refused while a change is being checked, and then the doubt must not be lost.
	 */
	if (!key_refused(result) || !verdict->error || result->outcome != MIFARE_NOT_DONE)
		*verdict = *result;
	return card_key_failed(result) && result->outcome == MIFARE_NOT_DONE;
}

/* With @request 0 it only logs in. */
int card_call(struct card *card, unsigned int block, unsigned long request, void *argument,
	      size_t size)
{
	void *original = memcpy(must(malloc(size)), argument, size);
	struct mifare_result *result = argument;
	struct mifare_result verdict = {};
	struct mifare_login login = {};

	for (size_t i = 0; card_key(card, i, &login.key); i++) {
		login.sector = login.key.type == MIFARE_KEY_3DES ? 0 : cardfile_sector_of(block);
		memcpy(argument, original, size);
		if (reader_call(&card->reader, MIFARE_IOC_LOGIN, &login) || !request)
			*result = login.result;
		else
			reader_call(&card->reader, request, argument);
		if (!card_wants_other_key(result, &verdict))
			break;
	}
	explicit_bzero(&login, sizeof(login));
	explicit_bzero(original, size);
	free(original);
	*result = verdict;
	return verdict.error;
}

void card_login(struct card *card, unsigned int block)
{
	struct mifare_result result = {};

	if (card_call(card, block, 0, &result, sizeof(result)))
		exit(reader_fail(&card->reader, &result, "log in to sector %u",
				 cardfile_sector_of(block)));
}

bool card_may_have_sectors(const struct mifare_card *id)
{
	switch (id->type) {
	case MIFARE_CARD_ULTRALIGHT:
	case MIFARE_CARD_ISO14443B:
	case MIFARE_CARD_ISO15693:
	case MIFARE_CARD_SRX:
	case MIFARE_CARD_ICODE:
	case MIFARE_CARD_PICOPASS:
		return false;
	default:
		return id->uid_len == 4 || id->uid_len == 7 || id->uid_len == 10;
	}
}

const char *card_type_name(const struct mifare_card *id)
{
	static const char *const names[] = {
		[MIFARE_CARD_MINI] = "mini",
		[MIFARE_CARD_1K] = "1k",
		[MIFARE_CARD_4K] = "4k",
		[MIFARE_CARD_ULTRALIGHT] = "ultralight",
		[MIFARE_CARD_PLUS] = "plus",
		[MIFARE_CARD_DESFIRE] = "desfire",
		[MIFARE_CARD_ISO14443A] = "iso14443a",
		[MIFARE_CARD_ISO14443B] = "iso14443b",
		[MIFARE_CARD_ISO15693] = "iso15693",
		[MIFARE_CARD_SRX] = "srx",
		[MIFARE_CARD_ICODE] = "icode",
		[MIFARE_CARD_PICOPASS] = "picopass",
	};

	return id->type < ARRAY_SIZE(names) ? names[id->type] : NULL;
}

json_t *card_json(const struct mifare_card *id)
{
	return must(json_pack("{so ss?}", "uid", json_hex(id->uid, id->uid_len),
			      "type", card_type_name(id)));
}
