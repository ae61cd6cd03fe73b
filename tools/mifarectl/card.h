/* SPDX-License-Identifier: GPL-2.0-only */
/* --uid, --key and --keys, and the select and login that card verbs do by themselves. */
#ifndef MIFARECTL_CARD_H
#define MIFARECTL_CARD_H

#include "cardfile/keylist.h"
#include "mifarectl/reader.h"

#define CLASSIC_BLOCKS 256

/* A row for a verb's option list, which card_select() and card_wait() honour. */
#define WAIT_OPTION { .name = "wait", .value = "SECONDS", .help = "wait this long for a card" }

#define LONG_KEY_HELP \
	"An Ultralight C takes --key 3des:HEX, and a Plus aes-a:HEX or aes-b:HEX, followed\n" \
	"at level 2 by +CRYPTO1KEY. @SLOT may stand for any of these keys."

struct card {
	struct reader reader;
	struct mifare_card id;		/* from --uid, and after a select the card itself */
	struct mifare_key key;		/* from --key, or the default */
	bool key_given;
	struct keylist list;		/* from --keys */
	int64_t wait_until;		/* from --wait, as clock_ms() */
};

/* Parses [a:|b:|3des:|aes-a:|aes-b:](HEX|@SLOT), and after an AES key +(HEX|@SLOT). */
void parse_key(const char *what, const char *text, struct mifare_key *key);

/*
 * Parses the card options, then opens the reader; nothing is sent. A process has one card, whose
 * keys are wiped at exit. Exits on any failure.
 */
struct card *card_open(const struct call *call, enum reader_access access);

/* Pauses between two looks for a card. False once --wait has run out, or at a caught signal. */
bool card_wait(const struct card *card);

/* Begins a session and fills in card->id, or exits. */
void card_select(struct card *card);

/*
 * The keys to try, for @index from 0 until it returns false: --key, or the default if there is no
 * list either, then each key of the list as A and as B.
 */
bool card_key(const struct card *card, size_t index, struct mifare_key *key);

/* Whether the key was refused, or may not do what was asked. */
bool card_key_failed(const struct mifare_result *result);

/*
 * Whether a call that ended as @result is worth another key. Keeps in @verdict the result to
 * report if none helps; @verdict starts out zeroed.
 */
bool card_wants_other_key(const struct mifare_result *result, struct mifare_result *verdict);

/* Logs in to @block's sector of the selected card with the first key that it takes, or exits. */
void card_login(struct card *card, unsigned int block);

/*
 * Logs in to @block's sector and makes the ioctl, going through the keys until one is both taken
 * and allowed to do it. Returns as reader_call() does; a failed login is in the result too.
 */
int card_call(struct card *card, unsigned int block, unsigned long request, void *argument,
	      size_t size);

/* False for tags that are read and written without a login, as far as type or UID tell. */
bool card_may_have_sectors(const struct mifare_card *id);

/* "1k", "ultralight" and so on; NULL if the reader did not tell. */
const char *card_type_name(const struct mifare_card *id);

/* {"uid": ..., "type": ...} */
json_t *card_json(const struct mifare_card *id);

#endif
