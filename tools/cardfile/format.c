// SPDX-License-Identifier: GPL-2.0-only
/* Picks the format: by content on the way in, by extension on the way out. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cardfile/internal.h"

static const struct format {
	const char *name;
	const char *extensions[3];
	int (*parse)(struct cardfile_text *text, struct cardfile *card,
		     struct cardfile_error *error);
	int (*write)(FILE *out, const struct cardfile *card);
	bool marks_unknown;
} formats[] = {
	[CARDFILE_RAW] = {
		"raw", { ".mfd", ".bin", ".dump" }, NULL, cardfile_raw_write, false
	},
	[CARDFILE_EML] = {
		"eml", { ".eml" }, cardfile_eml_parse, cardfile_eml_write, false
	},
	[CARDFILE_PROXMARK_JSON] = {
		"Proxmark JSON", { ".json" }, cardfile_json_parse, cardfile_json_write, false
	},
	[CARDFILE_FLIPPER] = {
		"Flipper", { ".nfc" }, cardfile_flipper_parse, cardfile_flipper_write, true
	},
	[CARDFILE_MCT] = {
		"MIFARE Classic Tool", { ".mct", ".txt" }, cardfile_mct_parse, cardfile_mct_write,
		true
	},
};

const char *cardfile_format_name(enum cardfile_format format)
{
	return formats[format].name;
}

bool cardfile_text_format(const struct cardfile_text *text, enum cardfile_format *format)
{
	unsigned int line;
	const char *first = cardfile_text_peek(text, &line);

	if (*first == '{' || *first == '[')
		*format = CARDFILE_PROXMARK_JSON;
	else if (!strncasecmp(first, "Filetype", strlen("Filetype")))
		*format = CARDFILE_FLIPPER;
	else if (*first == '+')
		*format = CARDFILE_MCT;
	else if (strspn(first, "0123456789abcdefABCDEF?-: ") >= 6 && !cardfile_is_key_line(first))
		*format = CARDFILE_EML;
	else
		return false;
	return true;
}

static int explain_other_text(const struct cardfile_text *text, struct cardfile_error *error)
{
	unsigned int line;
	const char *first = cardfile_text_peek(text, &line);

	if (!*first)
		return cardfile_fail(error, 0, "the file is empty");
	if (cardfile_is_key_line(first))
		return cardfile_fail(error, line,
				     "12 hex digits: a key list, not a dump; give it to --keys");
	return cardfile_fail(error, line,
			     "not the start of an .eml, Proxmark, Flipper or MIFARE Classic Tool dump");
}

int cardfile_parse(const uint8_t *bytes, size_t len, struct cardfile *card,
		   enum cardfile_format *format, struct cardfile_error *error)
{
	enum cardfile_format found = CARDFILE_RAW;
	struct cardfile_text text;
	int ret;

	if (cardfile_text_open(&text, bytes, len, error))
		return -1;
	if (!text.chars)
		ret = cardfile_raw_parse(bytes, len, card, error);
	else if (cardfile_text_format(&text, &found))
		ret = formats[found].parse(&text, card, error);
	else
		ret = explain_other_text(&text, error);
	cardfile_text_close(&text);
	if (ret)
		return ret;

	cardfile_derive_identity(card);
	if (format)
		*format = found;
	return 0;
}

int cardfile_load(const char *path, struct cardfile *card, enum cardfile_format *format,
		  struct cardfile_error *error)
{
	uint8_t *bytes;
	size_t len;
	bool failed = cardfile_slurp(path, &bytes, &len, error) ||
		      cardfile_parse(bytes, len, card, format, error);

	cardfile_discard(bytes, len);
	return failed ? cardfile_blame(error, path) : 0;
}

int cardfile_format_of_path(const char *path, enum cardfile_format *format,
			    struct cardfile_error *error)
{
	const char *extension = strrchr(path, '.') ?: "";

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		for (size_t j = 0; j < ARRAY_SIZE(formats[i].extensions); j++) {
			const char *known = formats[i].extensions[j];

			if (known && !strcasecmp(extension, known)) {
				*format = i;
				return 0;
			}
		}
	}
	cardfile_fail(error, 0,
		      "the extension chooses the format: use .mfd, .bin, .eml, .json, .nfc, .mct or .txt");
	return cardfile_blame(error, path);
}

int cardfile_format_holds(enum cardfile_format format, const struct cardfile *card,
			  struct cardfile_error *error)
{
	unsigned int unknown = cardfile_unknown_blocks(card);
	bool ultralight = card->type == CARDFILE_ULTRALIGHT;

	if (format == CARDFILE_MCT && ultralight)
		return cardfile_fail(error, 0, "this format cannot hold an Ultralight; use .nfc");
	if (format == CARDFILE_FLIPPER && card->type == CARDFILE_2K)
		return cardfile_fail(error, 0, "a Flipper file cannot hold a 2K card; use .mct");
	if (format == CARDFILE_FLIPPER && !card->uid_len)
		return cardfile_fail(error, 0, "a Flipper file needs the UID, which is unknown%s",
				     ultralight ? "" : "; use .mct");
	if (unknown && !formats[format].marks_unknown)
		return cardfile_fail(error, 0,
				     "%u of %u %s have unknown bytes, which this format cannot mark; use .nfc%s",
				     unknown, card->blocks, ultralight ? "pages" : "blocks",
				     ultralight ? "" : " or .mct");
	return 0;
}

int cardfile_write(FILE *out, const struct cardfile *card, enum cardfile_format format,
		   struct cardfile_error *error)
{
	struct cardfile named = *card;
	int ret;

	cardfile_derive_identity(&named);
	ret = cardfile_format_holds(format, &named, error);
	if (!ret && (formats[format].write(out, &named) || fflush(out) || ferror(out)))
		ret = cardfile_fail(error, 0, "cannot write the dump");
	explicit_bzero(&named, sizeof(named));
	return ret;
}

int cardfile_save_as(const char *path, const struct cardfile *card, enum cardfile_format format,
		     struct cardfile_error *error)
{
	char *bytes = NULL;
	size_t len = 0;
	FILE *memory = open_memstream(&bytes, &len);
	bool failed;

	if (!memory)
		return cardfile_fail(error, 0, "out of memory");
	failed = cardfile_write(memory, card, format, error) ||
		 cardfile_replace(path, bytes, len, error);
	fclose(memory);
	cardfile_discard(bytes, len);
	return failed ? cardfile_blame(error, path) : 0;
}

int cardfile_save(const char *path, const struct cardfile *card, struct cardfile_error *error)
{
	enum cardfile_format format = CARDFILE_RAW;

	if (cardfile_format_of_path(path, &format, error))
		return -1;
	return cardfile_save_as(path, card, format, error);
}
