/* SPDX-License-Identifier: GPL-2.0-only */
/* Readers, and the tables that make their families differ. */
#ifndef SIM_READER_H
#define SIM_READER_H

#include "command.h"

#define READERS_MAX 254
#define FIELD_CARDS_MAX 80
#define KEY_SLOTS 32
#define COMMAND_TABLES_MAX 16
#define STX 0x02
#define ETX 0x03
#define BROADCAST 0xff

/* Execution times in microseconds. */
struct timing {
	int select, select_none, list_each, login, login_failed, no_tag, refused;
	int read, read_value, write, write_value, change, copy;
	int register_read, register_write, key_write, field, port, other;
	int reset, power_on;
};

/* What a reader makes of its live registers. */
struct settings {
	uint8_t station;
	unsigned int baud;
	bool binary, auto_start, multi_tag, frame_v2, quiet_start, noisy, keep_field;
	int64_t gap_limit;		/* 0: none */
	int64_t guard;
	int64_t field_reset;		/* added to a select */
	int64_t single_shot;		/* pause after a card in continuous read */
	unsigned int air;		/* enum air: what it looks for */
	uint8_t afi;			/* the only application family that it sees, or 0 */
};

/* A reader option that is bits in a register. */
struct register_option {
	const char *name;
	uint8_t address, mask, value;
};

struct speed_code {
	unsigned int baud;
	uint8_t code;
};

struct family {
	const char *name, *version;
	/* Vendor extras go first, so that they can override a shared command. */
	const struct command *commands[COMMAND_TABLES_MAX];
	const struct timing *timing;
	const struct speed_code *speeds;	/* the first is the fallback; ends with 0 */
	const struct register_option *options;	/* ends with NULL; a name may have several rows */
	uint8_t station_register, speed_register, speed_mask;
	uint8_t first_writable, last_register;
	uint8_t hidden_register;		/* beyond the last, if not 0 */
	unsigned int list_max;
	size_t vendor_size;			/* of reader->vendor, zeroed when it is added */

	/* Status letters. 0 is silence. */
	char unknown, wrong_key, bad_key_type, out_of_range, unsupported, not_value;
	char overflow, underflow, write_mismatch, write_unread, value_unread;
	char not_logged_in, read_only;
	char high_block;			/* to r and w above 40h; 0: they work */
	char key_stored;			/* 0: the key is echoed */
	char cancel, stream_probe;		/* ASCII mode: characters with a meaning, or 0 */
	bool time_slots, silent_on_broadcast, banner_in_binary, streams_in_binary;
	bool pads_uid, copy_needs_value, upper_case_only, short_login, finds_factory_key;
	bool bare_multi_select;			/* m needs no CR after a UID */
	const char *stream_stopped;		/* the answer when continuous read ends */

	void (*factory)(struct reader *reader);		/* fill the EEPROM */
	void (*configure)(struct reader *reader);	/* live registers -> settings */
	size_t (*prefix)(const struct reader *reader, const struct card *card, uint8_t *out,
			 char *letter);
	/* All optional. */
	void (*vendor_boot)(struct reader *reader);	/* at every start, the first included */
	bool (*one_sector_per_select)(const struct reader *reader);
	void (*overhear)(struct reader *reader, uint8_t byte, unsigned int baud, int64_t when);
	void (*unasked)(struct exchange *x);
	bool (*talks_unasked)(const struct reader *reader);
};

struct frame_parser {
	size_t have;
	int64_t began, last;
	uint8_t bytes[DATA_MAX + 5];
};

struct ascii_parser {
	char name[8];
	size_t name_len, len;
	const struct command *command;	/* once the name is complete */
	int digits;			/* of the byte being typed */
	bool bad_digit;
	uint8_t args[DATA_MAX + 8];
};

struct reader {
	const struct family *family;
	unsigned int number;		/* from 1, in the order added */
	char version[48];
	char wrong_key;
	bool powered, inverted, field_on, streaming;
	struct settings set;
	uint8_t eeprom[256], live[256];	/* call reader_configure() after changing @live */
	uint8_t keys[KEY_SLOTS][KEY_SIZE];
	uint8_t long_keys[KEY_SLOTS][LONG_KEY_SIZE];	/* DES and AES */
	uint8_t outputs;		/* as last written with pw */
	int64_t output_until[8];	/* when each bit falls again; 0: never */
	void *vendor;

	struct card *cards[FIELD_CARDS_MAX];
	size_t card_count;
	struct card *selected;

	struct frame_parser parser;
	struct ascii_parser ascii;
	int64_t ready_at, busy_until, guard_until, queue_until;
	struct timer stream_timer, unasked_timer, power_timer;
	uint8_t last_answer[2 * DATA_MAX + 8];
	size_t last_answer_len;
	const struct command *previous;	/* the command before the one being run */
	unsigned int recovery_bytes;	/* of Elatec's baud rate recovery */
	int64_t recovery_last;
	unsigned long boots, eeprom_writes, key_writes, too_early, ignored;
};

extern const struct family acr120s, mifare_easy, acg_multi_iso, elatec_multi_iso, iddc;
extern const struct family *const families[];
extern const struct timing easy_timing;
extern struct reader *readers[READERS_MAX];
extern size_t reader_count;

/* A reader in its factory state, not yet on the bus. */
struct reader *reader_new(const struct family *family);
void reader_plug(struct reader *reader);
void reader_free(struct reader *reader);
void reader_configure(struct reader *reader);
/* Starts from the EEPROM, ready at @when. */
void reader_boot(struct reader *reader, int64_t when, bool force_banner);
void reader_power_off(struct reader *reader);
void reader_power_on(struct reader *reader, int64_t when);
/* Every card in the field loses power, and with it its session and its halt. */
void reader_reset_field(struct reader *reader);
void reader_select(struct reader *reader, struct card *card);
/* Whether the reader looks for this kind of card, and the card is not halted. */
bool reader_sees(const struct reader *reader, const struct card *card);
uint8_t reader_outputs(const struct reader *reader);
unsigned int family_baud(const struct family *family, uint8_t code);
void reader_hear(struct reader *reader, uint8_t byte, int64_t when);
void reader_wedge(struct reader *reader, size_t missing, int64_t when);

/* True when @byte completes a sound frame, which then lies in parser->bytes. */
bool frame_parse(struct frame_parser *parser, uint8_t byte, int64_t when, int64_t gap_limit);
void ascii_hear(struct reader *reader, uint8_t byte, int64_t when);

const struct command *command_find(const struct family *family, const uint8_t *data, size_t len);
void exchange_begin(struct exchange *x, struct reader *reader, int64_t when);
void exchange_run(struct exchange *x, const struct command *command, const uint8_t *args,
		  size_t len);
void reply_banner(struct exchange *x);
/* Puts the frames on the line, from @when on, and returns when they end. */
int64_t exchange_send(const struct exchange *x, int64_t when);
/* Sends the answer, faults and all, and keeps the reader busy until it has gone. */
void exchange_finish(struct exchange *x);

void stream_start(struct reader *reader, int64_t when);
void stream_stop(struct reader *reader, int64_t when);
void unasked_schedule(struct reader *reader, int64_t when);
/* Returns when the report has left the line. */
int64_t unasked_report(struct reader *reader, int64_t when);

#endif
