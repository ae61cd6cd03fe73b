// SPDX-License-Identifier: GPL-2.0-only
/* The one place that copes with how a text file was saved, and the hex that all formats use. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "cardfile/internal.h"
#include "lib/hex.h"

#define BYTE_ORDER_MARK		0xfeff
#define NO_BREAK_SPACE		0xa0
#define DOS_END_OF_FILE		0x1a
/* No format gives a meaning to anything beyond ASCII: it can only be a comment or a mistake. */
#define NOT_ASCII		'~'

struct encoding {
	unsigned int width;
	bool big_endian;
};

static uint32_t unit_at(const uint8_t *bytes, struct encoding encoding)
{
	uint32_t unit = 0;

	for (unsigned int i = 0; i < encoding.width; i++)
		unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.width - 1 - i];
	return unit;
}

/* Every format begins in ASCII, so the first character shows the width even without a mark. */
static struct encoding guess_encoding(const uint8_t *bytes, size_t len)
{
	static const struct encoding wide[] = {
		{ 4, false }, { 4, true }, { 2, false }, { 2, true },
	};

	for (size_t i = 0; i < ARRAY_SIZE(wide); i++) {
		if (len < wide[i].width || len % wide[i].width)
			continue;
		if (unit_at(bytes, wide[i]) == BYTE_ORDER_MARK || unit_at(bytes, wide[i]) < 0x80)
			return wide[i];
	}
	return (struct encoding){ 1, false };
}

/* Takes one character. Of UTF-8, only the two invisible ones that editors add are decoded. */
static uint32_t take_character(const uint8_t **at, const uint8_t *end, struct encoding encoding)
{
	const uint8_t *bytes = *at;

	if (encoding.width == 1 && end - bytes >= 3 && !memcmp(bytes, "\xef\xbb\xbf", 3)) {
		*at += 3;
		return BYTE_ORDER_MARK;
	}
	if (encoding.width == 1 && end - bytes >= 2 && !memcmp(bytes, "\xc2\xa0", 2)) {
		*at += 2;
		return NO_BREAK_SPACE;
	}
	*at += encoding.width;
	return unit_at(bytes, encoding);
}

struct census {
	size_t count, foreign, controls;
	size_t first_control;
};

static struct census decode(const uint8_t *bytes, size_t len, char *chars)
{
	struct encoding encoding = guess_encoding(bytes, len);
	const uint8_t *end = bytes + len;
	struct census seen = {};
	uint32_t previous = 0;

	while (bytes < end) {
		uint32_t c = take_character(&bytes, end, encoding);
		bool ends_crlf = c == '\n' && previous == '\r';

		previous = c;
		if (ends_crlf || c == BYTE_ORDER_MARK || (c == DOS_END_OF_FILE && bytes == end))
			continue;
		if (c == '\r' || c == '\n') {
			c = '\n';
		} else if (c == '\t' || c == NO_BREAK_SPACE) {
			c = ' ';
		} else if (c > '~') {
			seen.foreign++;
			c = NOT_ASCII;
		} else if (c < ' ') {
			if (!seen.controls++)
				seen.first_control = seen.count;
			c = NOT_ASCII;
		}
		chars[seen.count++] = (char)c;
	}
	chars[seen.count] = '\0';
	return seen;
}

/* A raw dump has control characters in its first block; a key file is mostly beyond ASCII. */
static bool is_text(const char *chars, const struct census *seen)
{
	if (!seen->controls && !seen->foreign)
		return true;
	if (!strchr(chars, '\n'))
		return false;
	if (seen->controls)
		return seen->first_control >= CARDFILE_BLOCK_SIZE &&
		       seen->controls + seen->foreign < seen->count / 16;
	return seen->foreign < seen->count / 2 || strchr(chars, '#');
}

unsigned int cardfile_line_at(const char *chars, const char *at)
{
	unsigned int line = 1;

	for (; chars < at; chars++)
		line += *chars == '\n';
	return line;
}

int cardfile_text_open(struct cardfile_text *text, const uint8_t *bytes, size_t len,
		       struct cardfile_error *error)
{
	struct census seen;

	*text = (struct cardfile_text){ .size = len + 1 };
	if (len > CARDFILE_MAX_FILE_SIZE)
		return cardfile_fail(error, 0, "over 4 MiB: too large for a dump or a key list");
	text->chars = malloc(text->size);
	if (!text->chars)
		return cardfile_fail(error, 0, "out of memory");
	seen = decode(bytes, len, text->chars);
	if (!is_text(text->chars, &seen)) {
		cardfile_text_close(text);
	} else if (seen.controls) {
		const char *control = text->chars + seen.first_control;

		cardfile_fail(error, cardfile_line_at(text->chars, control),
			      "a control character in a text file");
		cardfile_text_close(text);
		return -1;
	}
	text->next = text->chars;
	return 0;
}

void cardfile_text_close(struct cardfile_text *text)
{
	cardfile_discard(text->chars, text->size);
	text->chars = NULL;
}

/* Finds the next line that is neither blank nor a comment, and its number. "" at the end. */
const char *cardfile_text_peek(const struct cardfile_text *text, unsigned int *line)
{
	const char *at = text->next;

	for (*line = text->line + 1;; at++, ++*line) {
		at += strspn(at, " ");
		if (*at == '#' || !strncmp(at, "//", 2))
			at = strchrnul(at, '\n');
		if (*at != '\n')
			return at;
	}
}

/* Takes that line, without the spaces around it and a comment after it. NULL at the end. */
char *cardfile_text_line(struct cardfile_text *text)
{
	unsigned int number;
	char *line = text->next + (cardfile_text_peek(text, &number) - text->next);
	char *end = strchrnul(line, '\n');

	if (!*line)
		return NULL;
	text->line = number;
	text->next = *end ? end + 1 : end;
	*end = '\0';
	*strchrnul(line, '#') = '\0';
	return cardfile_trim(line);
}

char *cardfile_trim(char *string)
{
	size_t len = strlen(string);

	while (len && string[len - 1] == ' ')
		string[--len] = '\0';
	return string + strspn(string, " ");
}

/* A decimal number below @limit, with nothing after it. */
bool cardfile_number(const char *string, unsigned int limit, unsigned int *number)
{
	unsigned long parsed;
	char *end;

	string += strspn(string, " ");
	if (!isdigit((unsigned char)*string))
		return false;
	parsed = strtoul(string, &end, 10);
	if (*end || parsed >= limit)
		return false;
	*number = parsed;
	return true;
}

int cardfile_hex_scan(const char *string, struct cardfile_hex *hex, unsigned int line,
		      struct cardfile_error *error)
{
	*hex = (struct cardfile_hex){ .all_known = true };
	for (; *string; string++) {
		int c = (unsigned char)*string;
		bool known = c != '?' && c != '-';
		size_t byte = hex->digits / 2;

		if (c == ' ' || c == ':')
			continue;
		if (c == NOT_ASCII)
			return cardfile_fail(error, line, "a character that is not a hex digit");
		if (known && !isxdigit(c))
			return cardfile_fail(error, line, "'%c' is not a hex digit", *string);
		hex->digits++;
		hex->all_known &= known;
		if (byte >= sizeof(hex->data))
			continue;
		if (hex->digits % 2 == 0 && hex->known[byte] != known)
			return cardfile_fail(error, line, "byte %zu is half hex and half unknown",
					     byte);
		hex->known[byte] = known;
		if (known)
			hex->data[byte] = hex->data[byte] << 4 | hex_digit(c);
	}
	return 0;
}

static int scan_exactly(const char *string, const char *what, size_t len, struct cardfile_hex *hex,
			unsigned int line, struct cardfile_error *error)
{
	if (cardfile_hex_scan(string, hex, line, error))
		return -1;
	if (hex->digits != 2 * len)
		return cardfile_fail(error, line, "%s has %zu hex digits, not %zu", what, 2 * len,
				     hex->digits);
	return 0;
}

int cardfile_hex_field(const char *string, const char *what, uint8_t *bytes, size_t len,
		       unsigned int line, struct cardfile_error *error)
{
	struct cardfile_hex hex;

	if (scan_exactly(string, what, len, &hex, line, error))
		return -1;
	if (!hex.all_known)
		return cardfile_fail(error, line, "%s cannot have unknown bytes", what);
	memcpy(bytes, hex.data, len);
	explicit_bzero(&hex, sizeof(hex));
	return 0;
}

int cardfile_hex_uid(const char *string, struct cardfile *card, unsigned int line,
		     struct cardfile_error *error)
{
	struct cardfile_hex hex;

	if (cardfile_hex_scan(string, &hex, line, error))
		return -1;
	if (!hex.digits || !hex.all_known)
		return 0;
	if (hex.digits != 8 && hex.digits != 14 && hex.digits != 20)
		return cardfile_fail(error, line, "a UID has 8, 14 or 20 hex digits, not %zu",
				     hex.digits);
	card->uid_len = hex.digits / 2;
	memcpy(card->uid, hex.data, CARDFILE_MAX_UID);
	return 0;
}

int cardfile_hex_block(const char *string, struct cardfile *card, unsigned int block,
		       unsigned int line, struct cardfile_error *error)
{
	const char *what = card->type == CARDFILE_ULTRALIGHT ? "a page" : "a block";
	struct cardfile_hex hex;

	if (scan_exactly(string, what, card->block_size, &hex, line, error))
		return -1;
	for (unsigned int i = 0; i < card->block_size; i++)
		if (hex.known[i])
			cardfile_set(card, block, i, &hex.data[i], 1);
	explicit_bzero(&hex, sizeof(hex));
	return 0;
}

void cardfile_put_hex(FILE *out, const uint8_t *bytes, size_t len, const char *separator)
{
	for (size_t i = 0; i < len; i++)
		fprintf(out, "%s%02X", i ? separator : "", bytes[i]);
}

void cardfile_put_block(FILE *out, const struct cardfile *card, unsigned int block,
			const char *separator, const char *unknown)
{
	for (unsigned int i = 0; i < card->block_size; i++) {
		fputs(i ? separator : "", out);
		if (cardfile_known(card, block, i, 1))
			fprintf(out, "%02X", cardfile_block(card, block)[i]);
		else
			fputs(unknown, out);
	}
}
