// SPDX-License-Identifier: GPL-2.0-only
/* Proxmark's emulator text (.eml): one block or page of hex on each line. */
#include "cardfile/internal.h"

#define HEADER_LINES	(CARDFILE_CHIP_HEADER_SIZE / CARDFILE_PAGE_SIZE)
#define FEWEST_PAGES	4

static int fit_ultralight(struct cardfile *card, unsigned int lines, unsigned int last_line,
			  struct cardfile_error *error)
{
	if (cardfile_strip_chip_header(card, (size_t)lines * CARDFILE_PAGE_SIZE))
		return 0;
	/* Its version would pass for a UID, and every page would be in the wrong place. */
	if (lines > HEADER_LINES + 2 && !cardfile_ultralight_uid_checks(card->data) &&
	    cardfile_ultralight_uid_checks(cardfile_block(card, HEADER_LINES)))
		return cardfile_fail(error, last_line,
				     "the file ends after %u pages, which is not what its header says",
				     lines - HEADER_LINES);
	if (lines < FEWEST_PAGES || lines > CARDFILE_MAX_BLOCKS)
		return cardfile_fail(error, last_line, "no Ultralight has %u pages", lines);
	cardfile_resize(card, CARDFILE_ULTRALIGHT, lines);
	return 0;
}

static int fit_classic(struct cardfile *card, unsigned int lines, unsigned int last_line,
		       struct cardfile_error *error)
{
	/* Lines have no numbers, so one that is missing shifts all those after it. */
	if (cardfile_group_of(lines - 1) != CARDFILE_TRAILER_GROUP)
		return cardfile_fail(error, last_line,
				     "%u blocks end inside sector %u: a line is missing or extra",
				     lines, cardfile_sector_of(lines - 1));
	cardfile_fit_image(card, lines);
	return 0;
}

int cardfile_eml_parse(struct cardfile_text *text, struct cardfile *card,
		       struct cardfile_error *error)
{
	char *line = cardfile_text_line(text);
	struct cardfile_hex first;
	unsigned int lines = 0;

	if (cardfile_hex_scan(line, &first, text->line, error))
		return -1;
	if (first.digits / 2 == CARDFILE_PAGE_SIZE)
		cardfile_init(card, CARDFILE_ULTRALIGHT, HEADER_LINES + CARDFILE_MAX_BLOCKS);
	else
		cardfile_init(card, CARDFILE_4K, 0);

	for (; line; line = cardfile_text_line(text)) {
		if (lines == card->blocks)
			return cardfile_fail(error, text->line, "more blocks than any card has");
		if (cardfile_hex_block(line, card, lines++, text->line, error))
			return -1;
	}
	if (card->type == CARDFILE_ULTRALIGHT)
		return fit_ultralight(card, lines, text->line, error);
	return fit_classic(card, lines, text->line, error);
}

static void put_lines(FILE *out, const uint8_t *bytes, size_t count, size_t width)
{
	for (size_t i = 0; i < count; i++) {
		cardfile_put_hex(out, bytes + i * width, width, "");
		fputc('\n', out);
	}
}

int cardfile_eml_write(FILE *out, const struct cardfile *card)
{
	uint8_t header[CARDFILE_CHIP_HEADER_SIZE];

	if (cardfile_has_chip_data(card)) {
		cardfile_make_chip_header(card, header);
		put_lines(out, header, HEADER_LINES, CARDFILE_PAGE_SIZE);
	}
	put_lines(out, card->data, card->blocks, card->block_size);
	return 0;
}
