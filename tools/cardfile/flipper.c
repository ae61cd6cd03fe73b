// SPDX-License-Identifier: GPL-2.0-only
/* Flipper Zero's .nfc, versions 2 to 4: lines of "Name: value", "??" for an unknown byte. */
#include <string.h>
#include <strings.h>

#include "cardfile/internal.h"

#define FILETYPE		"Flipper NFC device"
#define CLASSIC			"Mifare Classic"
#define ULTRALIGHT		"Mifare Ultralight"
#define OLDEST_VERSION		2
#define NEWEST_VERSION		4
#define COUNTER_LIMIT		(1U << 24)

static const char *const classic_names[] = {
	[CARDFILE_MINI] = "MINI",
	[CARDFILE_1K] = "1K",
	[CARDFILE_2K] = "2K",
	[CARDFILE_4K] = "4K",
};

static const struct {
	unsigned int pages;
	const char *name;
} ultralight_names[] = {
	{ 20, ULTRALIGHT " 11" }, { 41, ULTRALIGHT " 21" }, { 48, ULTRALIGHT " C" },
	{ 42, "NTAG203" }, { 45, "NTAG213" }, { 135, "NTAG215" }, { 231, "NTAG216" },
	{ 236, "NTAG I2C Plus 1K" },
};

struct parser {
	struct cardfile *card;
	struct cardfile_error *error;
	unsigned int line;
	unsigned int index;		/* the N of "Block N" */
	unsigned int version;
	bool sized;
	bool seen[CARDFILE_MAX_BLOCKS];
	unsigned int pages_read;
	uint64_t key_map[CARDFILE_KEYS];	/* bit n: the key of sector n was found */
};

#define FAIL(parser, ...)	cardfile_fail((parser)->error, (parser)->line, __VA_ARGS__)

static bool starts_with(const char *string, const char *prefix)
{
	return !strncasecmp(string, prefix, strlen(prefix));
}

static int hex_field(struct parser *p, const char *value, const char *what, uint8_t *bytes,
		     size_t len)
{
	return cardfile_hex_field(value, what, bytes, len, p->line, p->error);
}

static int parse_filetype(struct parser *p, const char *value)
{
	return strcasecmp(value, FILETYPE) ? FAIL(p, "a \"%.40s\", not an NFC card", value) : 0;
}

static int parse_version(struct parser *p, const char *value)
{
	if (!cardfile_number(value, NEWEST_VERSION + 1, &p->version) || p->version < OLDEST_VERSION)
		return FAIL(p, "version %.10s is not one of 2, 3 and 4", value);
	return 0;
}

static int parse_device_type(struct parser *p, const char *value)
{
	if (starts_with(value, CLASSIC) || starts_with(value, ULTRALIGHT) ||
	    starts_with(value, "NTAG"))
		return 0;
	return FAIL(p, "the device is \"%.40s\", neither a Classic nor an Ultralight", value);
}

static int parse_uid(struct parser *p, const char *value)
{
	return cardfile_hex_uid(value, p->card, p->line, p->error);
}

static int parse_atqa(struct parser *p, const char *value)
{
	uint8_t atqa[2];

	if (!p->version)
		return FAIL(p, "the Version line must come first");
	if (hex_field(p, value, "an ATQA", atqa, sizeof(atqa)))
		return -1;
	p->card->atqa = p->version == 2 ? atqa[1] << 8 | atqa[0] : atqa[0] << 8 | atqa[1];
	return 0;
}

static int parse_sak(struct parser *p, const char *value)
{
	return hex_field(p, value, "a SAK", &p->card->sak, 1);
}

static int set_size(struct parser *p, enum cardfile_type type, unsigned int pages)
{
	if (p->sized)
		return FAIL(p, "the size of the card is given twice");
	p->sized = true;
	cardfile_resize(p->card, type, pages);
	return 0;
}

static int parse_classic_type(struct parser *p, const char *value)
{
	for (enum cardfile_type type = CARDFILE_MINI; type <= CARDFILE_4K; type++)
		if (!strcasecmp(value, classic_names[type]))
			return set_size(p, type, 0);
	return FAIL(p, "\"%.20s\" is not one of MINI, 1K and 4K", value);
}

static int parse_pages_total(struct parser *p, const char *value)
{
	unsigned int pages;

	if (!cardfile_number(value, CARDFILE_MAX_BLOCKS + 1, &pages) || !pages)
		return FAIL(p, "the number of pages is from 1 to %d", CARDFILE_MAX_BLOCKS);
	return set_size(p, CARDFILE_ULTRALIGHT, pages);
}

static int parse_pages_read(struct parser *p, const char *value)
{
	if (!cardfile_number(value, CARDFILE_MAX_BLOCKS + 1, &p->pages_read))
		return FAIL(p, "the number of pages read is from 0 to %d", CARDFILE_MAX_BLOCKS);
	return 0;
}

static int parse_block(struct parser *p, const char *value)
{
	if (!p->sized)
		return FAIL(p, "data before \"" CLASSIC " type\" or \"Pages total\"");
	if (p->index >= p->card->blocks)
		return FAIL(p, "this card ends at block %u", p->card->blocks - 1);
	if (p->seen[p->index])
		return FAIL(p, "block %u is given twice", p->index);
	p->seen[p->index] = true;
	return cardfile_hex_block(value, p->card, p->index, p->line, p->error);
}

static int parse_key_map(struct parser *p, const char *value, enum cardfile_key key)
{
	uint8_t map[sizeof(uint64_t)];

	if (hex_field(p, value, "a key map", map, sizeof(map)))
		return -1;
	for (size_t i = 0; i < sizeof(map); i++)
		p->key_map[key] = p->key_map[key] << 8 | map[i];
	return 0;
}

static int parse_key_a_map(struct parser *p, const char *value)
{
	return parse_key_map(p, value, CARDFILE_KEY_A);
}

static int parse_key_b_map(struct parser *p, const char *value)
{
	return parse_key_map(p, value, CARDFILE_KEY_B);
}

static int parse_signature(struct parser *p, const char *value)
{
	struct cardfile_chip *chip = &p->card->chip;

	return hex_field(p, value, "a signature", chip->signature, sizeof(chip->signature));
}

static int parse_chip_version(struct parser *p, const char *value)
{
	struct cardfile_chip *chip = &p->card->chip;

	return hex_field(p, value, "a chip version", chip->version, sizeof(chip->version));
}

static int parse_counter(struct parser *p, const char *value)
{
	unsigned int count;

	if (!cardfile_number(value, COUNTER_LIMIT, &count))
		return FAIL(p, "a counter is from 0 to %u", COUNTER_LIMIT - 1);
	for (unsigned int i = 0; i < 3; i++)
		p->card->chip.counter[p->index][i] = count >> 8 * i;
	return 0;
}

static int parse_tearing(struct parser *p, const char *value)
{
	return hex_field(p, value, "a tearing flag", &p->card->chip.tearing[p->index], 1);
}

static const struct field {
	const char *name;
	int (*parse)(struct parser *p, const char *value);
	unsigned int indices;		/* how many there are of "Name N"; 0 for a plain name */
} fields[] = {
	{ "Block", parse_block, CARDFILE_MAX_BLOCKS },
	{ "Page", parse_block, CARDFILE_MAX_BLOCKS },
	{ "Counter", parse_counter, 3 },
	{ "Tearing", parse_tearing, 3 },
	{ "Filetype", parse_filetype, 0 },
	{ "Version", parse_version, 0 },
	{ "Device type", parse_device_type, 0 },
	{ "UID", parse_uid, 0 },
	{ "ATQA", parse_atqa, 0 },
	{ "SAK", parse_sak, 0 },
	{ CLASSIC " type", parse_classic_type, 0 },
	{ "Key A map", parse_key_a_map, 0 },
	{ "Key B map", parse_key_b_map, 0 },
	{ "Signature", parse_signature, 0 },
	{ "Mifare version", parse_chip_version, 0 },
	{ "Pages total", parse_pages_total, 0 },
	{ "Pages read", parse_pages_read, 0 },
};

/* Names that are not in the table are passed over: firmware forks add their own. */
static int parse_line(struct parser *p, char *line)
{
	char *value = strchr(line, ':');

	if (!value)
		return FAIL(p, "expected \"Name: value\"");
	*value = '\0';
	value = cardfile_trim(value + 1);
	line = cardfile_trim(line);

	for (const struct field *field = fields; field < fields + ARRAY_SIZE(fields); field++) {
		const char *rest;

		if (!starts_with(line, field->name))
			continue;
		rest = line + strlen(field->name);
		if (!field->indices && !*rest)
			return field->parse(p, value);
		if (!field->indices || !strchr(" 0123456789", *rest))
			continue;
		if (!cardfile_number(rest, field->indices, &p->index))
			return FAIL(p, "%s takes a number from 0 to %u", field->name,
				    field->indices - 1);
		return field->parse(p, value);
	}
	return 0;
}

/* Before there was "??", the Flipper wrote zeros for what it had not read, and a map of keys. */
static void forget_unmapped(struct cardfile *card, const uint64_t key_map[CARDFILE_KEYS])
{
	for (unsigned int block = 0; block < card->blocks; block++) {
		unsigned int sector = cardfile_sector_of(block);

		if (!((key_map[CARDFILE_KEY_A] | key_map[CARDFILE_KEY_B]) >> sector & 1))
			cardfile_forget(card, block, 0, CARDFILE_BLOCK_SIZE);
		if (block != cardfile_trailer_block(sector))
			continue;
		for (enum cardfile_key key = CARDFILE_KEY_A; key < CARDFILE_KEYS; key++)
			if (!(key_map[key] >> sector & 1))
				cardfile_forget(card, block, cardfile_key_offset(key),
						CARDFILE_KEY_SIZE);
	}
}

int cardfile_flipper_parse(struct cardfile_text *text, struct cardfile *card,
			   struct cardfile_error *error)
{
	struct parser p = {
		.card = card,
		.error = error,
		.pages_read = CARDFILE_MAX_BLOCKS,
		.key_map = { UINT64_MAX, UINT64_MAX },
	};
	char *line;

	cardfile_init(card, CARDFILE_4K, 0);
	while ((line = cardfile_text_line(text))) {
		p.line = text->line;
		if (parse_line(&p, line))
			return -1;
	}
	if (!memchr(p.seen, true, sizeof(p.seen)))
		return FAIL(&p, "the file ends before any block or page");

	if (card->type != CARDFILE_ULTRALIGHT) {
		memset(&card->chip, 0, sizeof(card->chip));
		forget_unmapped(card, p.key_map);
		return 0;
	}
	for (unsigned int page = p.pages_read; page < card->blocks; page++)
		cardfile_forget(card, page, 0, CARDFILE_PAGE_SIZE);
	return 0;
}

static void put_field(FILE *out, const char *name, const uint8_t *bytes, size_t len)
{
	fprintf(out, "%s: ", name);
	cardfile_put_hex(out, bytes, len, " ");
	fputc('\n', out);
}

static void write_classic(FILE *out, const struct cardfile *card)
{
	fprintf(out, CLASSIC " type: %s\nData format version: 2\n", classic_names[card->type]);
	for (unsigned int block = 0; block < card->blocks; block++) {
		fprintf(out, "Block %u: ", block);
		cardfile_put_block(out, card, block, " ", "??");
		fputc('\n', out);
	}
}

static void write_ultralight(FILE *out, const struct cardfile *card)
{
	const struct cardfile_chip *chip = &card->chip;
	unsigned int pages_read = card->blocks;
	const char *name = ULTRALIGHT;

	for (size_t i = 0; i < ARRAY_SIZE(ultralight_names); i++)
		if (ultralight_names[i].pages == card->blocks)
			name = ultralight_names[i].name;
	while (pages_read && cardfile_block_absent(card, pages_read - 1))
		pages_read--;

	fprintf(out, "Data format version: 2\nNTAG/Ultralight type: %s\n", name);
	put_field(out, "Signature", chip->signature, sizeof(chip->signature));
	put_field(out, "Mifare version", chip->version, sizeof(chip->version));
	for (unsigned int i = 0; i < ARRAY_SIZE(chip->counter); i++)
		fprintf(out, "Counter %u: %d\nTearing %u: %02X\n", i,
			chip->counter[i][2] << 16 | chip->counter[i][1] << 8 | chip->counter[i][0],
			i, chip->tearing[i]);
	fprintf(out, "Pages total: %u\nPages read: %u\n", card->blocks, pages_read);
	/* The Flipper wants hex in every page, and goes by "Pages read" for what is unknown. */
	for (unsigned int page = 0; page < card->blocks; page++) {
		fprintf(out, "Page %u: ", page);
		cardfile_put_block(out, card, page, " ", page < pages_read ? "??" : "00");
		fputc('\n', out);
	}
	fputs("Failed authentication attempts: 0\n", out);
}

int cardfile_flipper_write(FILE *out, const struct cardfile *card)
{
	bool ultralight = card->type == CARDFILE_ULTRALIGHT;

	fprintf(out, "Filetype: " FILETYPE "\nVersion: %d\nDevice type: %s\n", NEWEST_VERSION,
		ultralight ? "NTAG/Ultralight" : CLASSIC);
	put_field(out, "UID", card->uid, card->uid_len);
	fprintf(out, "ATQA: %02X %02X\nSAK: %02X\n", card->atqa >> 8, card->atqa & 0xff, card->sak);
	if (ultralight)
		write_ultralight(out, card);
	else
		write_classic(out, card);
	return 0;
}
