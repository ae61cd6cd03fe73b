// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cardfile/internal.h"
#include "cardfile/keylist.h"

#define FIRST_CAPACITY	64
/* Old Proxmark lists have a comma and a C++ comment after each key. */
#define ENDS_A_KEY	",;/#\n"

/*
 * The index is an open-addressed table of twice the capacity, which holds 1 + a key's position.
 * It keeps a dictionary of 300,000 keys from taking quadratic time.
 */
static uint32_t *slot_of(const struct keylist *list, const uint8_t *key)
{
	size_t mask = 2 * list->capacity - 1;
	uint64_t number = 0;
	size_t slot;

	memcpy(&number, key, CARDFILE_KEY_SIZE);
	slot = (number * 0x9e3779b97f4a7c15ULL >> 40) & mask;
	while (list->index[slot] &&
	       memcmp(list->keys[list->index[slot] - 1], key, CARDFILE_KEY_SIZE) != 0)
		slot = (slot + 1) & mask;
	return &list->index[slot];
}

/* Not realloc(), which would leave the keys behind in freed memory. */
static int grow(struct keylist *list)
{
	size_t capacity = list->capacity ? 2 * list->capacity : FIRST_CAPACITY;
	uint8_t (*keys)[CARDFILE_KEY_SIZE] = calloc(capacity, sizeof(*keys));
	uint32_t *index = calloc(2 * capacity, sizeof(*index));

	if (!keys || !index) {
		free(keys);
		free(index);
		return -1;
	}
	if (list->count)
		memcpy(keys, list->keys, list->count * sizeof(*keys));
	cardfile_discard(list->keys, list->count * sizeof(*keys));
	free(list->index);
	list->keys = keys;
	list->index = index;
	list->capacity = capacity;
	for (size_t i = 0; i < list->count; i++)
		*slot_of(list, keys[i]) = i + 1;
	return 0;
}

int keylist_add(struct keylist *list, const uint8_t key[CARDFILE_KEY_SIZE])
{
	uint32_t *slot;

	if (list->count == list->capacity && grow(list))
		return -1;
	slot = slot_of(list, key);
	if (!*slot) {
		memcpy(list->keys[list->count++], key, CARDFILE_KEY_SIZE);
		*slot = list->count;
	}
	return 0;
}

static int add_placed(struct keylist *list, const uint8_t *key, unsigned int sector,
		      enum cardfile_key which)
{
	if (keylist_add(list, key))
		return -1;
	if (!list->placed[sector][which])
		list->placed[sector][which] = *slot_of(list, key);
	return 0;
}

const uint8_t *keylist_placed(const struct keylist *list, unsigned int sector,
			      enum cardfile_key which)
{
	return list->placed[sector][which] ? list->keys[list->placed[sector][which] - 1] : NULL;
}

int keylist_add_card(struct keylist *list, const struct cardfile *card)
{
	for (unsigned int sector = 0; sector < cardfile_sectors(card); sector++) {
		for (enum cardfile_key which = CARDFILE_KEY_A; which < CARDFILE_KEYS; which++) {
			const uint8_t *key = cardfile_sector_key(card, sector, which);

			if (key && add_placed(list, key, sector, which))
				return -1;
		}
	}
	return 0;
}

void keylist_free(struct keylist *list)
{
	cardfile_discard(list->keys, list->count * sizeof(*list->keys));
	free(list->index);
	memset(list, 0, sizeof(*list));
}

static size_t prefix_len(const char *line)
{
	return strncasecmp(line, "0x", 2) ? 0 : 2;
}

bool cardfile_is_key_line(const char *line)
{
	size_t digits = 0;

	for (line += prefix_len(line); !strchr(ENDS_A_KEY, *line); line++) {
		if (isxdigit((unsigned char)*line))
			digits++;
		else if (*line != ' ' && *line != ':')
			return false;
	}
	return digits == (size_t)2 * CARDFILE_KEY_SIZE;
}

static int out_of_memory(struct cardfile_error *error)
{
	return cardfile_fail(error, 0, "out of memory");
}

static int parse_line(char *line, unsigned int number, struct keylist *list,
		      struct cardfile_error *error)
{
	char *end = line + strcspn(line, ENDS_A_KEY);
	const char *rest = end + strspn(end, ",; ");
	uint8_t key[CARDFILE_KEY_SIZE];
	int ret;

	if (*rest && strncmp(rest, "//", 2) != 0)
		return cardfile_fail(error, number, "a line has one key, and perhaps a # comment");
	*end = '\0';
	ret = cardfile_hex_field(line + prefix_len(line), "a key", key, sizeof(key), number, error);
	if (!ret && keylist_add(list, key))
		ret = out_of_memory(error);
	explicit_bzero(key, sizeof(key));
	return ret;
}

static int parse_lines(struct cardfile_text *text, struct keylist *list,
		       struct cardfile_error *error)
{
	char *line = cardfile_text_line(text);

	if (!line)
		return cardfile_fail(error, 0, "the file has no keys");
	for (; line; line = cardfile_text_line(text))
		if (parse_line(line, text->line, list, error))
			return -1;
	return 0;
}

static int parse_binary(const uint8_t *bytes, size_t sectors, struct keylist *list,
			struct cardfile_error *error)
{
	for (size_t i = 0; i < CARDFILE_KEYS * sectors; i++)
		if (add_placed(list, bytes + i * CARDFILE_KEY_SIZE, i % sectors, i / sectors))
			return out_of_memory(error);
	return 0;
}

static int parse_dump(const uint8_t *bytes, size_t len, struct keylist *list,
		      struct cardfile_error *error)
{
	struct cardfile card;
	int ret = cardfile_parse(bytes, len, &card, NULL, error);

	if (!ret && keylist_add_card(list, &card))
		ret = out_of_memory(error);
	if (!ret && (card.type == CARDFILE_ULTRALIGHT || !list->count))
		ret = cardfile_fail(error, 0, "this dump has no keys");
	explicit_bzero(&card, sizeof(card));
	return ret;
}

/* A first line near the length of a key is a mistyped key, and no .eml. */
static bool is_dump(const struct cardfile_text *text)
{
	enum cardfile_format format;
	unsigned int line;

	return cardfile_text_format(text, &format) &&
	       (format != CARDFILE_EML ||
		strspn(cardfile_text_peek(text, &line), "0123456789abcdefABCDEF?-: ") >=
		(size_t)2 * CARDFILE_BLOCK_SIZE);
}

int keylist_parse(const uint8_t *bytes, size_t len, struct keylist *list,
		  struct cardfile_error *error)
{
	struct cardfile_text text;
	size_t sectors;
	int ret;

	if (cardfile_text_open(&text, bytes, len, error))
		return -1;
	sectors = text.chars ? 0 : cardfile_key_file_sectors(bytes, len);
	if (sectors)
		ret = parse_binary(bytes, sectors, list, error);
	else if (text.chars && !is_dump(&text))
		ret = parse_lines(&text, list, error);
	else
		ret = parse_dump(bytes, len, list, error);
	cardfile_text_close(&text);
	return ret;
}

int keylist_load(const char *path, struct keylist *list, struct cardfile_error *error)
{
	uint8_t *bytes;
	size_t len;
	bool failed = cardfile_slurp(path, &bytes, &len, error) ||
		      keylist_parse(bytes, len, list, error);

	cardfile_discard(bytes, len);
	return failed ? cardfile_blame(error, path) : 0;
}
