// SPDX-License-Identifier: GPL-2.0-only
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "classic.h"
#include "command.h"

/* The longest times in the two manuals that have a table, rounded up. */
#define QUICK_MS	5
#define CARD_MS		25
#define EEPROM_MS	20
#define STORE_KEY_MS	150
/* Estimates: AES, or a tag that is slow to write; a field full of tags; a beep. */
#define SLOW_CARD_MS	100
#define LIST_MS		500
#define BEEP_MS		1000

/* 'r' and 'w' take no higher block on the families that have 'rb' and 'wb'. */
#define SHORT_BLOCKS	0x40
#define CR		0x0d

#define LOGIN_KEY_A	0xaa
#define LOGIN_KEY_B	0xbb
#define LOGIN_3DES	0xcc
#define LOGIN_SLOT_A	0x10
#define LOGIN_SLOT_B	0x30
#define LOGIN_SLOT_LONG	0x50

#define TIMED_LINES	6
#define TIMED_ON	1
#define TIMED_OFF	3

static void put_bytes(struct mifare_request *req, const void *bytes, size_t len)
{
	memcpy(req->data + req->len, bytes, len);
	req->len += len;
}

static void put(struct mifare_request *req, u8 byte)
{
	req->data[req->len++] = byte;
}

static void big_endian(u8 *bytes, s32 value)
{
	size_t i;

	for (i = 0; i < sizeof(value); i++)
		bytes[i] = (u32)value >> (24 - 8 * i);
}

/* A NULL @profile is a reader that is not known yet. */
static void begin(struct mifare_request *req, const struct mifare_profile *profile,
		  enum mifare_op op, const char *letters, unsigned int work_ms, u64 lengths)
{
	memset(req, 0, sizeof(*req));
	req->op = op;
	req->work_ms = work_ms;
	req->shape.lengths = lengths;
	req->shape.refusals = profile ? MIFARE_REFUSE_ANY : MIFARE_REFUSE_UNKNOWN;
	if (!profile)
		req->shape.framing = MIFARE_FRAME_EITHER;
	else if (mifare_feature(profile, MIFARE_HAS_FRAME_V2))
		req->shape.framing = MIFARE_FRAME_V2;
	put_bytes(req, letters, strlen(letters));
}

static void expect_byte(struct mifare_request *req, u8 byte)
{
	req->shape.lengths = mifare_len_bit(1);
	req->shape.exact = true;
	req->shape.value[0] = byte;
}

void mifare_cmd_expect_value(struct mifare_request *req, s32 value)
{
	req->shape.exact = true;
	big_endian(req->shape.value, value);
}

void mifare_cmd_version(struct mifare_request *req, const char *command)
{
	begin(req, NULL, MIFARE_OP_VERSION, command, QUICK_MS, MIFARE_LEN_ANY << 5);
	req->shape.text = true;
}

/* An iddc gives its setup table, and the others '?': every reader answers. */
void mifare_cmd_setup(struct mifare_request *req)
{
	begin(req, NULL, MIFARE_OP_SETUP, "d", QUICK_MS, mifare_len_bit(MIFARE_SETUP_SIZE));
}

void mifare_cmd_roll_call(struct mifare_request *req)
{
	begin(req, NULL, MIFARE_OP_OTHER, "g", QUICK_MS, mifare_len_bit(1));
	req->shape.framing = MIFARE_FRAME_V1;
}

void mifare_cmd_reg_get(struct mifare_request *req, const struct mifare_profile *profile,
			u8 address)
{
	begin(req, profile, MIFARE_OP_REG_GET, "r", QUICK_MS, mifare_len_bit(1));
	put(req, profile->family->reg_letter);
	put(req, address);
}

/* A request whose answer names the reader. */
void mifare_cmd_fence(struct mifare_request *req, const struct mifare_profile *profile)
{
	u8 address = profile->family->registers[MIFARE_SET_STATION];

	if (address)
		mifare_cmd_reg_get(req, profile, address);
	else
		mifare_cmd_setup(req);
	req->op = MIFARE_OP_FENCE;
	req->shape.refusals = MIFARE_REFUSE_NEVER;
	req->shape.exact = true;
	req->shape.value[0] = profile->settings[MIFARE_SET_STATION];
}

void mifare_cmd_reg_set(struct mifare_request *req, const struct mifare_profile *profile,
			u8 address, u8 value)
{
	begin(req, profile, MIFARE_OP_OTHER, "w", EEPROM_MS, 0);
	put(req, profile->family->reg_letter);
	put(req, address);
	put(req, value);
	expect_byte(req, value);
}

void mifare_cmd_reset(struct mifare_request *req, const struct mifare_profile *profile)
{
	begin(req, profile, MIFARE_OP_OTHER, "x", 0, 0);
	req->shape.refusals = MIFARE_REFUSE_NEVER;
}

void mifare_cmd_raw(struct mifare_request *req, const struct mifare_profile *profile,
		    const u8 *data, size_t len, unsigned int work_ms)
{
	begin(req, profile, MIFARE_OP_OTHER, "", work_ms, MIFARE_LEN_ANY);
	put_bytes(req, data, len);
	req->secret = true;
	if (len == 1 && data[0] == 'g')
		req->shape.framing = MIFARE_FRAME_V1;
}

static unsigned int select_ms(const struct mifare_profile *profile)
{
	return profile->family->select_ms + profile->settings[MIFARE_SET_FIELD_OFF] +
	       profile->settings[MIFARE_SET_FIELD_ON] *
	       (1 + mifare_feature(profile, MIFARE_HAS_SLOW_FIELD));
}

/* Selects @card, or with NULL whichever card answers. */
void mifare_cmd_select(struct mifare_request *req, const struct mifare_profile *profile,
		       const struct mifare_card *card)
{
	const struct mifare_family *family = profile->family;

	begin(req, profile, card ? MIFARE_OP_SELECT_UID : MIFARE_OP_SELECT, card ? "m" : "s",
	      select_ms(profile), mifare_card_lengths(profile));
	if (!card)
		return;

	put_bytes(req, card->uid, card->uid_len);
	while (req->len <= family->uid_pad)
		put(req, 0);
	if (family->uid_ends_in_cr)
		put(req, CR);
}

/* The answer is a frame for each tag, and then one with their number. */
void mifare_cmd_list(struct mifare_request *req, const struct mifare_profile *profile)
{
	begin(req, profile, MIFARE_OP_OTHER, "m\r", select_ms(profile) + LIST_MS,
	      mifare_card_lengths(profile) | mifare_len_bit(1));
}

void mifare_cmd_halt(struct mifare_request *req, const struct mifare_profile *profile)
{
	begin(req, profile, MIFARE_OP_OTHER, "", CARD_MS, 0);
	put_bytes(req, profile->family->halt, profile->family->halt_len);
	expect_byte(req, profile->family->halt_answer);
}

static void put_plus_key(struct mifare_request *req, const struct mifare_key *key)
{
	bool stored = key->flags & MIFARE_KEY_STORED;

	put(req, key->type == MIFARE_KEY_AES_B ? LOGIN_KEY_B : LOGIN_KEY_A);
	if (stored)
		put(req, LOGIN_SLOT_LONG + key->slot);
	else
		put_bytes(req, key->bytes, MIFARE_LONG_KEY_SIZE);

	if (key->flags & MIFARE_KEY_CRYPTO1)
		put_bytes(req, key->crypto1, MIFARE_KEY_SIZE);
	else if (key->flags & MIFARE_KEY_CRYPTO1_STORED)
		put(req, LOGIN_SLOT_A + key->crypto1_slot);

	/* Only the longest form ends without a CR. */
	if (stored || !(key->flags & MIFARE_KEY_CRYPTO1))
		put(req, CR);
}

void mifare_cmd_login(struct mifare_request *req, const struct mifare_profile *profile,
		      unsigned int sector, const struct mifare_key *key)
{
	static const u8 given[] = { 0, LOGIN_KEY_A, LOGIN_KEY_B, LOGIN_3DES };
	static const u8 stored[] = { 0, LOGIN_SLOT_A, LOGIN_SLOT_B, LOGIN_SLOT_LONG };
	bool classic = key->type == MIFARE_KEY_A || key->type == MIFARE_KEY_B;
	bool plus = key->type >= MIFARE_KEY_AES_A;

	begin(req, profile, MIFARE_OP_LOGIN, plus ? "nl" : "l",
	      classic ? CARD_MS : SLOW_CARD_MS, 0);
	expect_byte(req, 'L');
	req->secret = true;

	if (plus) {
		put(req, sector);
		put_plus_key(req, key);
		return;
	}

	/* The readers count sectors as if all had four blocks. */
	put(req, mifare_sector_start(sector) / 4);
	if (key->flags & MIFARE_KEY_STORED) {
		put(req, stored[key->type] + key->slot);
	} else {
		put(req, given[key->type]);
		put_bytes(req, key->bytes, classic ? MIFARE_KEY_SIZE : MIFARE_LONG_KEY_SIZE);
	}
}

/* Whether the block can be named without spelling another command. */
bool mifare_block_reachable(const struct mifare_family *family, unsigned int block, bool write)
{
	if (block >= MIFARE_CLASSIC_BLOCKS)
		return family->caps & MIFARE_CAP_WIDE_BLOCKS;
	if (block < SHORT_BLOCKS || family->caps & MIFARE_CAP_ALL_BLOCKS)
		return true;
	return !strchr(write ? family->unwritable : family->unreadable, (int)block);
}

static int put_block(struct mifare_request *req, const struct mifare_family *family,
		     unsigned int block)
{
	if (!mifare_block_reachable(family, block, req->op == MIFARE_OP_WRITE))
		return -EOPNOTSUPP;

	if (block >= MIFARE_CLASSIC_BLOCKS) {
		put(req, 'c');
		put(req, block >> 8);
	} else if (block >= SHORT_BLOCKS && family->caps & MIFARE_CAP_ALL_BLOCKS) {
		put(req, 'b');
	}
	put(req, block);
	return 0;
}

int mifare_cmd_read(struct mifare_request *req, const struct mifare_profile *profile,
		    unsigned int block, bool classic)
{
	u64 lengths = mifare_len_bit(MIFARE_BLOCK_SIZE);

	if (!classic && !profile->family->only_type_a)
		lengths |= mifare_len_bit(2) | mifare_len_bit(4) | mifare_len_bit(8) |
			   mifare_len_bit(12) | mifare_len_bit(MIFARE_BLOCK_MAX);
	begin(req, profile, MIFARE_OP_READ, "r", classic ? CARD_MS : SLOW_CARD_MS, lengths);
	req->secret = classic && mifare_is_trailer(block);
	return put_block(req, profile->family, block);
}

int mifare_cmd_write(struct mifare_request *req, const struct mifare_profile *profile,
		     unsigned int block, const u8 *data, size_t len)
{
	int err;

	begin(req, profile, MIFARE_OP_WRITE, "w",
	      len == MIFARE_BLOCK_SIZE ? CARD_MS : SLOW_CARD_MS, mifare_len_bit(len));
	/* Besides trailers, pages of other tags hold keys and passwords. */
	req->secret = true;
	err = put_block(req, profile->family, block);
	if (!err)
		put_bytes(req, data, len);
	return err;
}

/* For a copy, @operand is the target block. */
void mifare_cmd_value(struct mifare_request *req, const struct mifare_profile *profile,
		      enum mifare_op op, u8 block, s32 operand)
{
	static const char letters[][3] = {
		[MIFARE_OP_VALUE_GET] = "rv",
		[MIFARE_OP_VALUE_SET] = "wv",
		[MIFARE_OP_INCREMENT] = "+",
		[MIFARE_OP_DECREMENT] = "-",
		[MIFARE_OP_COPY] = "=",
	};
	u8 bytes[sizeof(operand)];

	begin(req, profile, op, letters[op], CARD_MS, mifare_len_bit(sizeof(operand)));
	put(req, block);
	if (op == MIFARE_OP_COPY) {
		put(req, operand);
	} else if (op != MIFARE_OP_VALUE_GET) {
		big_endian(bytes, operand);
		put_bytes(req, bytes, sizeof(bytes));
	}
}

void mifare_cmd_transceive(struct mifare_request *req, const struct mifare_profile *profile,
			   const struct mifare_transceive *arg, unsigned int work_ms)
{
	begin(req, profile, MIFARE_OP_OTHER, "t", work_ms, MIFARE_LEN_ANY);
	req->secret = true;
	put(req, arg->len);
	put(req, arg->options);
	put_bytes(req, arg->data, arg->len);
}

void mifare_cmd_store_key(struct mifare_request *req, const struct mifare_profile *profile,
			  const struct mifare_store_key *key)
{
	begin(req, profile, MIFARE_OP_OTHER, key->len == MIFARE_KEY_SIZE ? "wm" : "wd",
	      STORE_KEY_MS * (key->len == MIFARE_KEY_SIZE ? 1 : 3), mifare_len_bit(key->len));
	req->secret = true;
	put(req, key->slot);
	put_bytes(req, key->bytes, key->len);
	if (profile->family->acks_key)
		expect_byte(req, 'B');
}

void mifare_cmd_field(struct mifare_request *req, const struct mifare_profile *profile, bool on)
{
	begin(req, profile, MIFARE_OP_OTHER, on ? "pon" : "poff", select_ms(profile), 0);
	expect_byte(req, 'P');
}

/* Two bits for each line, where 0 leaves it alone; then the times, 0 for ever. */
static void put_timed_lines(struct mifare_request *req, u32 mask, u32 state)
{
	unsigned int line, bits = 0;

	for (line = 0; line < TIMED_LINES; line++)
		if (mask & MIFARE_PIN_IO(line))
			bits |= (state & MIFARE_PIN_IO(line) ? TIMED_ON : TIMED_OFF) << 2 * line;
	put(req, bits);
	put(req, bits >> 8);
	for (line = 0; line < TIMED_LINES; line++)
		put(req, 0);
}

static u32 put_io_line(struct mifare_request *req, const char *letters, u32 mask)
{
	unsigned int line = 0;

	while (!(mask & MIFARE_PIN_IO(line)))
		line++;
	put_bytes(req, letters, 2);
	put(req, line);
	return MIFARE_PIN_IO(line);
}

static u32 put_single_output(struct mifare_request *req, u32 mask, u32 state)
{
	u32 pins = MIFARE_PIN_LED | MIFARE_PIN_RED_LED;

	if (mask & pins) {
		put(req, 'd');
		if (state & MIFARE_PIN_LED)
			put(req, 'g');
		else
			put(req, state & MIFARE_PIN_RED_LED ? 'r' : 'n');
		req->shape.lengths = mifare_len_bit(2);
		return pins;
	}
	if (mask & MIFARE_PIN_BUZZER) {
		/* A beep ends by itself. */
		if (state & MIFARE_PIN_BUZZER)
			put(req, 'b');
		req->work_ms = BEEP_MS;
		return MIFARE_PIN_BUZZER;
	}

	if (mask & MIFARE_PIN_USER) {
		put_bytes(req, "pw", 2);
		pins = MIFARE_PIN_USER;
	} else {
		pins = put_io_line(req, "iw", mask);
	}
	put(req, !!(state & pins));
	expect_byte(req, !!(state & pins));
	return pins;
}

/*
 * Brings some outputs of @mask to @state, and returns those. The request is
 * empty if they need none.
 */
u32 mifare_cmd_outputs(struct mifare_request *req, const struct mifare_profile *profile,
		       u32 mask, u32 state)
{
	begin(req, profile, MIFARE_OP_OTHER, "", QUICK_MS, mifare_len_bit(1));
	if (profile->family->pin_style == MIFARE_PINS_SINGLY)
		return put_single_output(req, mask, state);

	put_bytes(req, "pw", 2);
	if (profile->family->pin_style == MIFARE_PINS_TIMED)
		put_timed_lines(req, mask, state);
	else
		put(req, (state & MIFARE_PIN_LED ? 1 : 0) | (state & MIFARE_PIN_BUZZER ? 2 : 0));
	return mask;
}

/* Reads some inputs of @mask, and returns those: the answer's bit 0 is the lowest. */
u32 mifare_cmd_inputs(struct mifare_request *req, const struct mifare_profile *profile, u32 mask)
{
	begin(req, profile, MIFARE_OP_OTHER, "", QUICK_MS, mifare_len_bit(1));
	if (profile->family->pin_style == MIFARE_PINS_TIMED) {
		put_bytes(req, "pw", 2);
		put_timed_lines(req, 0, 0);
		return profile->family->inputs;
	}
	if (!(mask & MIFARE_PIN_USER))
		return put_io_line(req, "ir", mask);
	put_bytes(req, "pr", 2);
	return MIFARE_PIN_USER;
}
