// SPDX-License-Identifier: GPL-2.0-only
/* MIFARE Classic Tool's text (.mct, .txt): "+Sector: N", then its blocks, "--" if unknown. */
#include <string.h>
#include <strings.h>

#include "cardfile/internal.h"

#define HEADING		"+Sector"

struct sector_reader {
	bool seen[CARDFILE_MAX_SECTORS];
	unsigned int sector;
	unsigned int heading_line;	/* 0 before the first heading */
	unsigned int next_block;
	unsigned int blocks;		/* up to the end of the highest sector */
};

static int close_sector(const struct sector_reader *reader, struct cardfile_error *error)
{
	unsigned int first = cardfile_first_block(reader->sector);
	unsigned int end = cardfile_first_block(reader->sector + 1);

	if (reader->heading_line && reader->next_block != end)
		return cardfile_fail(error, reader->heading_line, "sector %u has %u blocks, not %u",
				     reader->sector, end - first, reader->next_block - first);
	return 0;
}

static int open_sector(struct sector_reader *reader, const char *number, unsigned int line,
		       struct cardfile_error *error)
{
	if (close_sector(reader, error))
		return -1;
	if (!cardfile_number(number + strspn(number, " :"), CARDFILE_MAX_SECTORS, &reader->sector))
		return cardfile_fail(error, line, "a sector number is from 0 to 39");
	if (reader->seen[reader->sector])
		return cardfile_fail(error, line, "sector %u is given twice", reader->sector);
	reader->seen[reader->sector] = true;
	reader->heading_line = line;
	reader->next_block = cardfile_first_block(reader->sector);
	if (reader->blocks <= reader->next_block)
		reader->blocks = cardfile_first_block(reader->sector + 1);
	return 0;
}

static int parse_line(struct sector_reader *reader, const char *line, unsigned int number,
		      struct cardfile *card, struct cardfile_error *error)
{
	unsigned int end = cardfile_first_block(reader->sector + 1);

	if (!strncasecmp(line, HEADING, strlen(HEADING)))
		return open_sector(reader, line + strlen(HEADING), number, error);
	if (!reader->heading_line || reader->next_block == end)
		return cardfile_fail(error, number, "expected \"" HEADING ": N\"");
	/* The app's note on a sector that it could not read. */
	if (line[0] == '*' || !strncasecmp(line, "No keys found", strlen("No keys found"))) {
		reader->next_block = end;
		return 0;
	}
	return cardfile_hex_block(line, card, reader->next_block++, number, error);
}

/* Every sector of a 1K or more outweighs block 0, which may be a copy of another card's. */
static void fit(const struct sector_reader *reader, struct cardfile *card)
{
	unsigned int sectors = cardfile_sector_of(reader->blocks);

	for (enum cardfile_type type = CARDFILE_1K; type <= CARDFILE_4K; type++) {
		if (sectors == cardfile_type_sectors(type) &&
		    !memchr(reader->seen, false, sectors)) {
			cardfile_resize(card, type, 0);
			return;
		}
	}
	cardfile_fit_sectors(card, reader->blocks);
}

int cardfile_mct_parse(struct cardfile_text *text, struct cardfile *card,
		       struct cardfile_error *error)
{
	struct sector_reader reader = {};
	char *line;

	cardfile_init(card, CARDFILE_4K, 0);
	while ((line = cardfile_text_line(text)))
		if (parse_line(&reader, line, text->line, card, error))
			return -1;
	if (close_sector(&reader, error))
		return -1;
	fit(&reader, card);
	return 0;
}

/* Sectors of which nothing is known are written too: they keep the size of the card. */
int cardfile_mct_write(FILE *out, const struct cardfile *card)
{
	for (unsigned int block = 0; block < card->blocks; block++) {
		if (block == cardfile_first_block(cardfile_sector_of(block)))
			fprintf(out, HEADING ": %u\n", cardfile_sector_of(block));
		cardfile_put_block(out, card, block, "", "--");
		fputc('\n', out);
	}
	return 0;
}
