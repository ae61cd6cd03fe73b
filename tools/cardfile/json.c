// SPDX-License-Identifier: GPL-2.0-only
/* Proxmark's JSON: FileType "mfcard" (old), "mfc v2" and "mfc v3" (current), and "mfu". */
#include <jansson.h>
#include <string.h>
#include <strings.h>

#include "cardfile/internal.h"
#include "lib/hex.h"

/* Real files are four levels deep. */
#define MAX_DEPTH	32

struct parser {
	const char *chars;
	struct cardfile *card;
	struct cardfile_error *error;
};

struct chip_field {
	const char *name;
	size_t offset;
	size_t len;
};

#define CHIP_FIELD(name, member) \
	{ name, offsetof(struct cardfile_chip, member), \
	  sizeof(((struct cardfile_chip *)0)->member) }

static const struct chip_field chip_fields[] = {
	CHIP_FIELD("Version", version), CHIP_FIELD("Signature", signature),
	CHIP_FIELD("Counter0", counter[0]), CHIP_FIELD("Tearing0", tearing[0]),
	CHIP_FIELD("Counter1", counter[1]), CHIP_FIELD("Tearing1", tearing[1]),
	CHIP_FIELD("Counter2", counter[2]), CHIP_FIELD("Tearing2", tearing[2]),
};

static const char *find_name(const char *from, const char *name)
{
	char quoted[32];

	snprintf(quoted, sizeof(quoted), "\"%.20s\"", name);
	return strcasestr(from, quoted) ?: from;
}

/* Jansson keeps no positions, so the line of a bad member is looked up in the text. */
static int locate(struct parser *p, const char *object, const char *name)
{
	const char *at = find_name(find_name(p->chars, object), name);
	struct cardfile_error cause = *p->error;

	return cardfile_fail(p->error, cardfile_line_at(p->chars, at), "%s", cause.text);
}

static int check_depth(struct parser *p)
{
	bool quoted = false;
	int depth = 0;

	for (const char *c = p->chars; *c; c++) {
		if (quoted && *c == '\\' && c[1])
			c++;
		else if (*c == '"')
			quoted = !quoted;
		else if (!quoted && (*c == '}' || *c == ']'))
			depth--;
		else if (!quoted && (*c == '{' || *c == '[') && ++depth > MAX_DEPTH)
			return cardfile_fail(p->error, cardfile_line_at(p->chars, c),
					     "JSON nested more than %d deep is no dump", MAX_DEPTH);
	}
	return 0;
}

static json_t *member(json_t *object, const char *wanted)
{
	const char *name;
	json_t *value;

	json_object_foreach(object, name, value)
		if (!strcasecmp(name, wanted))
			return value;
	return NULL;
}

/* "" for a member that is absent or null; NULL, with the error set, for one of another type. */
static const char *string_of(struct parser *p, json_t *value)
{
	if (!value || json_is_null(value))
		return "";
	if (!json_is_string(value))
		cardfile_fail(p->error, 0, "expected a string of hex digits");
	return json_string_value(value);
}

static int parse_field(struct parser *p, json_t *header, const char *name, uint8_t *bytes,
		       size_t len)
{
	const char *hex = string_of(p, member(header, name));

	if (!hex || (*hex && cardfile_hex_field(hex, name, bytes, len, 0, p->error)))
		return locate(p, "Card", name);
	return 0;
}

static int parse_header(struct parser *p, json_t *header)
{
	const char *uid = string_of(p, member(header, "UID"));
	uint8_t atqa[2] = {};

	if (!uid || cardfile_hex_uid(uid, p->card, 0, p->error))
		return locate(p, "Card", "UID");
	if (parse_field(p, header, "ATQA", atqa, sizeof(atqa)) ||
	    parse_field(p, header, "SAK", &p->card->sak, 1))
		return -1;
	p->card->atqa = atqa[1] << 8 | atqa[0];

	if (p->card->type != CARDFILE_ULTRALIGHT)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(chip_fields); i++)
		if (parse_field(p, header, chip_fields[i].name,
				(uint8_t *)&p->card->chip + chip_fields[i].offset,
				chip_fields[i].len))
			return -1;
	return 0;
}

static int parse_block(struct parser *p, const char *name, json_t *value, unsigned int *block)
{
	const char *hex = string_of(p, value);

	if (!hex)
		return -1;
	if (!cardfile_number(name, CARDFILE_MAX_BLOCKS, block))
		return cardfile_fail(p->error, 0, "a block number is from 0 to 255, not \"%.20s\"",
				     name);
	if (!cardfile_block_absent(p->card, *block))
		return cardfile_fail(p->error, 0, "block %u is given twice", *block);
	return *hex ? cardfile_hex_block(hex, p->card, *block, 0, p->error) : 0;
}

static int parse_blocks(struct parser *p, json_t *blocks)
{
	unsigned int block = 0, count = 0;
	const char *name;
	json_t *value;

	json_object_foreach(blocks, name, value) {
		if (parse_block(p, name, value, &block))
			return locate(p, "blocks", name);
		if (count <= block)
			count = block + 1;
	}
	if (!count)
		return cardfile_fail(p->error, 0, "the JSON has no \"blocks\"");
	if (p->card->type == CARDFILE_ULTRALIGHT)
		cardfile_resize(p->card, CARDFILE_ULTRALIGHT, count);
	else
		cardfile_fit_image(p->card, count);
	return 0;
}

static int parse_root(struct parser *p, json_t *root)
{
	const char *type = json_string_value(member(root, "FileType"));

	if (!type)
		return cardfile_fail(p->error, 0, "no dump: JSON without a \"FileType\"");
	if (!strcasecmp(type, "mfu")) {
		cardfile_init(p->card, CARDFILE_ULTRALIGHT, CARDFILE_MAX_BLOCKS);
	} else if (!strcasecmp(type, "mfcard") || !strcasecmp(type, "mfc v2") ||
		   !strcasecmp(type, "mfc v3")) {
		cardfile_init(p->card, CARDFILE_4K, 0);
	} else {
		cardfile_fail(p->error, 0,
			      "FileType \"%.20s\" is neither a Classic nor an Ultralight", type);
		return locate(p, "FileType", "FileType");
	}
	if (parse_header(p, member(root, "Card")))
		return -1;
	return parse_blocks(p, member(root, "blocks"));
}

int cardfile_json_parse(struct cardfile_text *text, struct cardfile *card,
			struct cardfile_error *error)
{
	struct parser p = { text->chars, card, error };
	json_error_t syntax;
	json_t *root;
	int ret;

	if (check_depth(&p))
		return -1;
	root = json_loads(text->chars, JSON_REJECT_DUPLICATES, &syntax);
	if (!root)
		return cardfile_fail(error, syntax.line > 0 ? syntax.line : 0, "broken JSON: %s",
				     syntax.text);
	ret = parse_root(&p, root);
	json_decref(root);
	return ret;
}

static int set_hex(json_t *object, const char *name, const uint8_t *bytes, size_t len)
{
	char hex[HEX_SIZE(sizeof(struct cardfile_chip))];

	return json_object_set_new(object, name, json_string(hex_format(bytes, len, hex)));
}

/* @parent owns the result. Jansson fails safely on the NULL that a lack of memory gives. */
static json_t *add_object(json_t *parent, const char *name)
{
	json_object_set_new(parent, name, json_object());
	return json_object_get(parent, name);
}

static int add_header(json_t *header, const struct cardfile *card)
{
	const uint8_t atqa[] = { card->atqa & 0xff, card->atqa >> 8 };
	int ret = set_hex(header, "UID", card->uid, card->uid_len);

	if (card->type != CARDFILE_ULTRALIGHT)
		return ret || set_hex(header, "ATQA", atqa, sizeof(atqa)) ||
		       set_hex(header, "SAK", &card->sak, 1);
	for (size_t i = 0; i < ARRAY_SIZE(chip_fields); i++)
		ret |= set_hex(header, chip_fields[i].name,
			       (const uint8_t *)&card->chip + chip_fields[i].offset,
			       chip_fields[i].len);
	return ret;
}

static int add_blocks(json_t *blocks, const struct cardfile *card)
{
	char name[16];
	int ret = 0;

	for (unsigned int block = 0; block < card->blocks; block++) {
		snprintf(name, sizeof(name), "%u", block);
		ret |= set_hex(blocks, name, cardfile_block(card, block), card->block_size);
	}
	return ret;
}

static int add_sector_keys(json_t *sectors, const struct cardfile *card)
{
	char name[16];
	int ret = 0;

	for (unsigned int sector = 0; sector < cardfile_sectors(card); sector++) {
		const uint8_t *trailer = cardfile_block(card, cardfile_trailer_block(sector));
		json_t *keys;

		snprintf(name, sizeof(name), "%u", sector);
		keys = add_object(sectors, name);
		ret |= set_hex(keys, "KeyA", trailer + CARDFILE_KEY_A_AT, CARDFILE_KEY_SIZE);
		ret |= set_hex(keys, "KeyB", trailer + CARDFILE_KEY_B_AT, CARDFILE_KEY_SIZE);
		ret |= set_hex(keys, "AccessConditions", trailer + CARDFILE_ACCESS_AT,
			       CARDFILE_ACCESS_SIZE + 1);
	}
	return ret;
}

int cardfile_json_write(FILE *out, const struct cardfile *card)
{
	bool ultralight = card->type == CARDFILE_ULTRALIGHT;
	json_t *root = json_pack("{ssss}", "Created", "mifarectl", "FileType",
				 ultralight ? "mfu" : "mfc v2");
	bool failed = add_header(add_object(root, "Card"), card) ||
		      add_blocks(add_object(root, "blocks"), card) ||
		      (!ultralight && add_sector_keys(add_object(root, "SectorKeys"), card)) ||
		      json_dumpf(root, out, JSON_INDENT(2)) || fputc('\n', out) == EOF;

	json_decref(root);
	return failed ? -1 : 0;
}
