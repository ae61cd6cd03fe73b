// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/hex.h"
#include "mifarectl/image/file.h"
#include "mifarectl/image/layout.h"
#include "mifarectl/output.h"

#define INDENT "     "

/* SGR parameters. */
#define PLAIN		"0"
#define HEADLINE	"1"
#define FAINT		"2"
#define ALARM		"1;31"
#define KEY_A		"32"
#define VALUE		"33"
#define KEY_B		"34"
#define MAKER		"35"
#define ACCESS		"36"

static bool coloured;

static void paint(const char *colour, const char *text)
{
	if (coloured && strcmp(colour, PLAIN) != 0)
		printf("\033[%sm%s\033[0m", colour, text);
	else
		fputs(text, stdout);
}

static bool wants_colour(void)
{
	const char *no_colour = getenv("NO_COLOR"), *terminal = getenv("TERM");

	return isatty(STDOUT_FILENO) && !(no_colour && *no_colour) &&
	       !(terminal && !strcmp(terminal, "dumb"));
}

static bool is_trailer(const struct cardfile *image, unsigned int block)
{
	return image->type != CARDFILE_ULTRALIGHT &&
	       cardfile_group_of(block) == CARDFILE_TRAILER_GROUP;
}

static bool holds_value(const struct cardfile *image, unsigned int block, int32_t *value,
			uint8_t *address)
{
	return image->type != CARDFILE_ULTRALIGHT && !is_trailer(image, block) &&
	       cardfile_block_known(image, block) &&
	       cardfile_value_decode(cardfile_block(image, block), value, address);
}

/* Hex, with "??" for an unknown byte. */
static struct words hex_of(const struct cardfile *image, unsigned int block, unsigned int offset,
			   size_t length)
{
	struct words hex;

	hex_format(cardfile_block(image, block) + offset, length, hex.text);
	for (size_t i = 0; i < length; i++)
		if (!cardfile_known(image, block, offset + i, 1))
			memset(hex.text + 2 * i, '?', 2);
	return hex;
}

static void paint_hex(const char *colour, const struct cardfile *image, unsigned int block,
		      unsigned int offset, size_t length)
{
	paint(cardfile_known(image, block, offset, length) ? colour : FAINT,
	      hex_of(image, block, offset, length).text);
}

static void print_text(const struct cardfile *image, unsigned int block)
{
	fputs("  |", stdout);
	for (unsigned int i = 0; i < image->block_size; i++) {
		uint8_t byte = cardfile_block(image, block)[i];

		if (!cardfile_known(image, block, i, 1))
			putchar(' ');
		else
			putchar(byte >= ' ' && byte <= '~' ? byte : '.');
	}
	putchar('|');
}

static const char *role_of(const struct cardfile *image, unsigned int block)
{
	static const char *const first_pages[] = { "UID", "UID", "lock bits", "one-time bits" };

	if (image->type == CARDFILE_ULTRALIGHT)
		return block < ARRAY_SIZE(first_pages) ? first_pages[block] : NULL;
	return block ? NULL : "manufacturer";
}

static void print_data(const struct cardfile *image, unsigned int block)
{
	const char *role = role_of(image, block);
	uint8_t address;
	int32_t value;
	bool valued = !role && holds_value(image, block, &value, &address);
	const char *colour = role ? MAKER : PLAIN;

	printf("%3u  ", block);
	paint_hex(valued ? VALUE : colour, image, block, 0, image->block_size);
	print_text(image, block);
	if (role)
		printf("  %s", role);
	if (valued)
		printf("  value %d, address %u", value, address);
	putchar('\n');
}

static void print_trailer(const struct cardfile *image, unsigned int block)
{
	printf("%3u  ", block);
	paint_hex(KEY_A, image, block, CARDFILE_KEY_A_AT, CARDFILE_KEY_SIZE);
	paint_hex(ACCESS, image, block, CARDFILE_ACCESS_AT, CARDFILE_ACCESS_SIZE);
	paint_hex(PLAIN, image, block, CARDFILE_USER_BYTE_AT, 1);
	paint_hex(KEY_B, image, block, CARDFILE_KEY_B_AT, CARDFILE_KEY_SIZE);
	fputs("  trailer\n" INDENT "key A ", stdout);
	paint_hex(KEY_A, image, block, CARDFILE_KEY_A_AT, CARDFILE_KEY_SIZE);
	fputs(", key B ", stdout);
	paint_hex(KEY_B, image, block, CARDFILE_KEY_B_AT, CARDFILE_KEY_SIZE);
	fputs(", access ", stdout);
	paint_hex(ACCESS, image, block, CARDFILE_ACCESS_AT, CARDFILE_ACCESS_SIZE);
}

/* A line for each run of data blocks that are under the same conditions. */
static void print_rights(const struct cardfile_access *access, unsigned int sector)
{
	unsigned int trailer = cardfile_trailer_block(sector);
	unsigned int first = cardfile_first_block(sector) ?: 1;

	for (unsigned int last = first; last < trailer; last++) {
		unsigned int group = cardfile_group_of(last);

		if (last + 1 < trailer &&
		    access->condition[cardfile_group_of(last + 1)] == access->condition[group])
			continue;
		if (first == last)
			printf(INDENT "block %u: ", last);
		else
			printf(INDENT "blocks %u-%u: ", first, last);
		puts(layout_words(access, group).text);
		first = last + 1;
	}
	printf(INDENT "trailer: %s\n", layout_words(access, CARDFILE_TRAILER_GROUP).text);
}

static bool access_known(const struct cardfile *image, unsigned int sector)
{
	return cardfile_known(image, cardfile_trailer_block(sector), CARDFILE_ACCESS_AT,
			      CARDFILE_ACCESS_SIZE);
}

static void print_sector(const struct cardfile *image, unsigned int sector)
{
	unsigned int trailer = cardfile_trailer_block(sector);
	struct cardfile_access access;
	struct words heading;
	bool absent = true;

	for (unsigned int block = cardfile_first_block(sector); block <= trailer; block++)
		absent &= cardfile_block_absent(image, block);
	snprintf(heading.text, sizeof(heading.text), "Sector %u", sector);
	putchar('\n');
	paint(HEADLINE, heading.text);
	puts(absent ? ": unknown" : "");
	if (absent)
		return;

	for (unsigned int block = cardfile_first_block(sector); block < trailer; block++)
		print_data(image, block);
	print_trailer(image, trailer);
	if (cardfile_sector_access(image, sector, &access)) {
		if (layout_name(&access))
			printf(" (%s)", layout_name(&access));
		putchar('\n');
		print_rights(&access, sector);
		return;
	}
	if (access_known(image, sector))
		paint(ALARM, " (broken: they would lock the sector for good)");
	putchar('\n');
}

static void print_image(const struct cardfile *image, enum cardfile_format format)
{
	char hex[HEX_SIZE(sizeof(image->chip.signature))];
	struct numbers unknown = image_unknown(image);
	bool ultralight = image->type == CARDFILE_ULTRALIGHT;

	paint(HEADLINE, ultralight ? "MIFARE " : "MIFARE Classic ");
	paint(HEADLINE, cardfile_type_name(image->type));
	printf(", %u %s (%s file)\n", image->blocks, image_units(image),
	       cardfile_format_name(format));
	printf("UID %s, ATQA %04X, SAK %02X\n",
	       image->uid_len ? hex_format(image->uid, image->uid_len, hex) : "unknown",
	       image->atqa, image->sak);
	if (cardfile_has_chip_data(image)) {
		printf("Version %s\n",
		       hex_format(image->chip.version, sizeof(image->chip.version), hex));
		printf("Signature %s\n",
		       hex_format(image->chip.signature, sizeof(image->chip.signature), hex));
	}
	if (numbers_count(&unknown))
		printf("Unknown bytes in %s %s\n", image_units(image), numbers_text(&unknown).text);

	for (unsigned int sector = 0; sector < cardfile_sectors(image); sector++)
		print_sector(image, sector);
	if (!ultralight)
		return;
	putchar('\n');
	for (unsigned int page = 0; page < image->blocks; page++)
		print_data(image, page);
}

static json_t *json_if_known(const struct cardfile *image, unsigned int block, unsigned int offset,
			     size_t length)
{
	if (!cardfile_known(image, block, offset, length))
		return json_null();
	return json_hex(cardfile_block(image, block) + offset, length);
}

static json_t *block_json(const struct cardfile *image, unsigned int block)
{
	json_t *object = json_pack("{siss}", "block", block, "data",
				   hex_of(image, block, 0, image->block_size).text);
	uint8_t address;
	int32_t value;

	if (holds_value(image, block, &value, &address))
		json_object_update_new(object, json_pack("{sisi}", "value", value, "address",
							 address));
	return object;
}

static json_t *sector_json(const struct cardfile *image, unsigned int sector)
{
	unsigned int trailer = cardfile_trailer_block(sector);
	struct cardfile_access access;
	bool sound = cardfile_sector_access(image, sector, &access);
	json_t *rights = json_array();

	for (unsigned int group = 0; sound && group < CARDFILE_GROUPS; group++)
		json_array_append_new(rights, json_string(layout_words(&access, group).text));
	return json_pack("{sisosososbss?so}", "sector", sector,
			 "key_a", json_if_known(image, trailer, CARDFILE_KEY_A_AT, CARDFILE_KEY_SIZE),
			 "key_b", json_if_known(image, trailer, CARDFILE_KEY_B_AT, CARDFILE_KEY_SIZE),
			 "access",
			 json_if_known(image, trailer, CARDFILE_ACCESS_AT, CARDFILE_ACCESS_SIZE),
			 "broken", !sound && access_known(image, sector),
			 "layout", sound ? layout_name(&access) : NULL, "rights", rights);
}

static json_t *image_json(const struct cardfile *image, enum cardfile_format format)
{
	const uint8_t atqa[] = { image->atqa >> 8, image->atqa & 0xff };
	json_t *blocks = json_array(), *sectors = json_array();
	struct numbers unknown = image_unknown(image);

	for (unsigned int block = 0; block < image->blocks; block++)
		json_array_append_new(blocks, block_json(image, block));
	for (unsigned int sector = 0; sector < cardfile_sectors(image); sector++)
		json_array_append_new(sectors, sector_json(image, sector));
	return json_pack("{ssssso?sososososo}", "type", cardfile_type_name(image->type),
			 "format", cardfile_format_name(format),
			 "uid", image->uid_len ? json_hex(image->uid, image->uid_len) : NULL,
			 "atqa", json_hex(atqa, sizeof(atqa)), "sak", json_hex(&image->sak, 1),
			 "unknown", numbers_json(&unknown), "blocks", blocks, "sectors", sectors);
}

static int show(const struct call *call)
{
	struct cardfile image;
	enum cardfile_format format = image_load(call->args[0], &image);

	coloured = wants_colour();
	if (output_json)
		emit_json(image_json(&image, format));
	else
		print_image(&image, format);
	output_flush();
	return STATUS_DONE;
}

const struct verb show_verb = {
	.name = "show",
	.arguments = "FILE",
	.summary = "print a dump: hex, text, values and access conditions",
	.details =
		"FILE may be in any format that convert knows. ?? is a byte that the dump does\n"
		"not know. Keys are printed. A terminal gets colour unless NO_COLOR is set.",
	.run = show,
};
