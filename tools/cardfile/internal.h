/* SPDX-License-Identifier: GPL-2.0-only */
/* What the formats share among themselves. */
#ifndef CARDFILE_INTERNAL_H
#define CARDFILE_INTERNAL_H

#include "cardfile/cardfile.h"
#include "cardfile/sector.h"
#include "lib/util.h"

/* Proxmark puts this many bytes before page 0 of an Ultralight. */
#define CARDFILE_CHIP_HEADER_SIZE	56

/* A file's text as ASCII with LF line ends, and a cursor over its lines. */
struct cardfile_text {
	char *chars;
	size_t size;
	char *next;
	unsigned int line;	/* of the line last returned, from 1 */
};

/* Bytes from a line of hex, in which "??" and "--" stand for an unknown byte. */
struct cardfile_hex {
	uint8_t data[32];
	bool known[32];
	size_t digits;		/* all that the line has, even beyond the arrays */
	bool all_known;
};

/* error.c. A @line of 0 is left out. Both return -1. */
PRINTF_LIKE(3)
int cardfile_fail(struct cardfile_error *error, unsigned int line, const char *format, ...);
int cardfile_blame(struct cardfile_error *error, const char *path);

/* file.c. The caller gives @bytes to cardfile_discard(), which wipes and frees. */
int cardfile_slurp(const char *path, uint8_t **bytes, size_t *len, struct cardfile_error *error);
int cardfile_replace(const char *path, const void *bytes, size_t len,
		     struct cardfile_error *error);
void cardfile_discard(void *bytes, size_t len);

/* text.c. cardfile_text_open() leaves text->chars NULL if the bytes are not text. */
int cardfile_text_open(struct cardfile_text *text, const uint8_t *bytes, size_t len,
		       struct cardfile_error *error);
void cardfile_text_close(struct cardfile_text *text);
const char *cardfile_text_peek(const struct cardfile_text *text, unsigned int *line);
char *cardfile_text_line(struct cardfile_text *text);
unsigned int cardfile_line_at(const char *chars, const char *at);
char *cardfile_trim(char *string);
bool cardfile_number(const char *string, unsigned int limit, unsigned int *number);
int cardfile_hex_scan(const char *string, struct cardfile_hex *hex, unsigned int line,
		      struct cardfile_error *error);
int cardfile_hex_field(const char *string, const char *what, uint8_t *bytes, size_t len,
		       unsigned int line, struct cardfile_error *error);
int cardfile_hex_uid(const char *string, struct cardfile *card, unsigned int line,
		     struct cardfile_error *error);
int cardfile_hex_block(const char *string, struct cardfile *card, unsigned int block,
		       unsigned int line, struct cardfile_error *error);
void cardfile_put_hex(FILE *out, const uint8_t *bytes, size_t len, const char *separator);
void cardfile_put_block(FILE *out, const struct cardfile *card, unsigned int block,
			const char *separator, const char *unknown);

/* card.c */
void cardfile_forget(struct cardfile *card, unsigned int block, unsigned int offset, size_t len);
void cardfile_fit_sectors(struct cardfile *card, unsigned int blocks);
void cardfile_fit_image(struct cardfile *card, unsigned int blocks);
bool cardfile_ultralight_uid_checks(const uint8_t *pages);

/* raw.c */
size_t cardfile_key_file_sectors(const uint8_t *bytes, size_t len);
bool cardfile_strip_chip_header(struct cardfile *card, size_t len);
void cardfile_make_chip_header(const struct cardfile *card,
			       uint8_t header[CARDFILE_CHIP_HEADER_SIZE]);

/* keylist.c */
bool cardfile_is_key_line(const char *line);

/* One pair for each format. A writer is given only what cardfile_format_holds() lets by. */
int cardfile_raw_parse(const uint8_t *bytes, size_t len, struct cardfile *card,
		       struct cardfile_error *error);
int cardfile_raw_write(FILE *out, const struct cardfile *card);
int cardfile_eml_parse(struct cardfile_text *text, struct cardfile *card,
		       struct cardfile_error *error);
int cardfile_eml_write(FILE *out, const struct cardfile *card);
int cardfile_json_parse(struct cardfile_text *text, struct cardfile *card,
			struct cardfile_error *error);
int cardfile_json_write(FILE *out, const struct cardfile *card);
int cardfile_flipper_parse(struct cardfile_text *text, struct cardfile *card,
			   struct cardfile_error *error);
int cardfile_flipper_write(FILE *out, const struct cardfile *card);
int cardfile_mct_parse(struct cardfile_text *text, struct cardfile *card,
		       struct cardfile_error *error);
int cardfile_mct_write(FILE *out, const struct cardfile *card);

/* format.c. False if the first line begins none of the text formats of a dump. */
bool cardfile_text_format(const struct cardfile_text *text, enum cardfile_format *format);

#endif
