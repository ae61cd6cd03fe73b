/* SPDX-License-Identifier: GPL-2.0-only */
/* Reader commands. One handler serves both the binary and the ASCII protocol. */
#ifndef SIM_COMMAND_H
#define SIM_COMMAND_H

#include "card.h"

#define DATA_MAX 256
#define ANSWER_BYTES_MAX 4096
#define ANSWER_FRAMES_MAX 72
#define CR 0x0d

struct fault;

struct answer_frame {
	int64_t delay;			/* after the request, or the frame before */
	size_t offset, size;
	bool framed;
};

/* A command being run, and the answer that it has built so far. */
struct exchange {
	struct reader *reader;
	const char *name;		/* of the table's row */
	const uint8_t *args;		/* what follows the name */
	size_t len;
	bool broadcast;
	bool plain_frame;		/* never ACG's frame version 2 */
	bool restart;			/* the reader reboots afterwards */
	const struct fault *fault;	/* or NULL */
	bool pulled;			/* the fault has taken the card already */
	int64_t start;
	int64_t spent;			/* since @start, or since the last frame */
	size_t frames, size;
	struct answer_frame frame[ANSWER_FRAMES_MAX];
	uint8_t bytes[ANSWER_BYTES_MAX];
};

/*
 * The longest name that starts the request wins; among equals, the earlier table. A table ends
 * with an empty row.
 *
 * Binary: run() gets at least @args bytes, and checks any more that it needs.
 * ASCII: the command runs once it has @args bytes or, if there is a length(), as many as that asks
 * for when shown those so far. A typed CR is passed as a last byte 0D and ends it early.
 */
struct command {
	const char *name;
	size_t args;
	void (*run)(struct exchange *x);
	size_t (*length)(const struct reader *reader, const uint8_t *args, size_t have);
};

/* Execution time, which passes before the next reply. */
void spend(struct exchange *x, int64_t time);

#define SPEND(x, step) spend(x, (x)->reader->family->timing->step * USEC)

/* Each call is one frame, or one line. A handler that calls none is silent. */
void reply_data(struct exchange *x, const uint8_t *data, size_t len);
void reply_byte(struct exchange *x, uint8_t byte);
void reply_value(struct exchange *x, int32_t value);
void reply_text(struct exchange *x, const char *text);		/* "L", "OA" */
void reply_error(struct exchange *x, char letter);
void reply_lead(struct exchange *x, char letter, const uint8_t *data, size_t len); /* "K" 05 */
void reply_unknown(struct exchange *x);				/* "?", or silence */
void reply_unframed(struct exchange *x, const void *bytes, size_t len);
void reply_uid(struct exchange *x, const struct card *card);
/* The family's letter for what a card said. Ends the card's session where a real one would. */
void reply_failure(struct exchange *x, enum card_result result);

/* The UID with the reader's prefixes, at most UID_MAX + 8 bytes, and the letter before it or 0. */
size_t uid_with_prefix(const struct reader *reader, const struct card *card, uint8_t *out,
		       char *letter);
/* Resets the field, selects the first card and spends the time for it. NULL if there is none. */
struct card *select_first(struct exchange *x);
/* The selected card, or NULL after answering "N". */
struct card *selected_card(struct exchange *x);
/* Read, or write and read back, and answer. @len is how many bytes the request has at @data. */
void read_block(struct exchange *x, unsigned int block);
void write_block(struct exchange *x, unsigned int block, const uint8_t *data, size_t len);
/* The number of data bytes in a write to the selected card. */
size_t write_size(const struct reader *reader);

/* The card type byte that most families use. */
uint8_t card_type_code(const struct card *card, uint8_t desfire);

/* The Classic key that the type AAh, BBh or FFh stands for without key bytes, or NULL. */
const uint8_t *transport_key(uint8_t type);

/* Handlers that an override may fall back on. */
void run_select(struct exchange *x);
void run_multi(struct exchange *x);
void run_login(struct exchange *x);
size_t login_length(const struct reader *reader, const uint8_t *args, size_t have);
size_t until_cr(const struct reader *reader, const uint8_t *args, size_t have);
void run_version(struct exchange *x);
void run_port_read(struct exchange *x);
void run_port_write(struct exchange *x);

extern const struct command card_commands[];		/* s l r w rv wv + - = */
extern const struct command high_block_commands[];	/* rb wb */
extern const struct command search_commands[];		/* m c */
extern const struct command module_commands[];		/* g pon poff pr pw */
extern const struct command reset_commands[];		/* x */
extern const struct command version_commands[];		/* v */
extern const struct command store_key_commands[];	/* wm */
extern const struct command eeprom_commands[];		/* re we */
extern const struct command multi_iso_commands[];	/* rp wp ra */

#endif
