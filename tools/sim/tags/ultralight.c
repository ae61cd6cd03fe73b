// SPDX-License-Identifier: GPL-2.0-only
/* Ultralight, Ultralight C, and the larger tags that are read and written like them. */
#include <string.h>

#include "tags.h"

#define PAGE 4
#define PAGES_PER_READ 4
#define CASCADE_TAG 0x88
#define STATIC_LOCK_PAGES 16
#define PASSWORD_PAGES 2

enum page {
	PAGE_LOCK = 0x02,
	PAGE_OTP = 0x03,
	PAGE_C_LOCK = 0x28,
	PAGE_C_COUNTER = 0x29,
	PAGE_C_AUTH0 = 0x2a,
	PAGE_C_AUTH1 = 0x2b,
	PAGE_C_KEY = ULTRALIGHT_C_READABLE,
	PAGES_C = 0x30,
};

enum { AIR_READ = 0x30, AIR_WRITE = 0xa2, AIR_ACK = 0x0a };

/* Locks and protection are those that the tag found when it was selected. */
struct session {
	bool begun, authenticated, protects_reads;
	uint16_t locks, high_locks;
	unsigned int first_protected;
};

/* A lock bit that freezes other lock bits. */
struct freeze {
	uint16_t bit, frozen;
};

static const struct freeze low_freezes[] = {
	{ 0x0001, 0x0008 }, { 0x0002, 0x03f0 }, { 0x0004, 0xfc00 }, {}
};

static const struct freeze high_freezes[] = {
	{ 0x0001, 0x000e }, { 0x0010, 0x00e0 }, { 0x0100, 0x1000 }, { 0x0200, 0x2000 },
	{ 0x0400, 0x4000 }, { 0x0800, 0x8000 }, {}
};

static uint16_t get16(const uint8_t *bytes)
{
	return bytes[0] | bytes[1] << 8;
}

static void put16(uint8_t *bytes, unsigned int value)
{
	bytes[0] = value;
	bytes[1] = value >> 8;
}

static bool is_c(const struct card *card)
{
	return card->type == &ultralight_c;
}

static struct session *session_of(struct card *card)
{
	struct session *session = card->private;

	if (session->begun)
		return session;
	session->begun = true;
	session->locks = get16(card_block(card, PAGE_LOCK) + 2);
	session->first_protected = card->type->blocks;
	if (is_c(card)) {
		session->high_locks = get16(card_block(card, PAGE_C_LOCK));
		session->first_protected = *card_block(card, PAGE_C_AUTH0);
		session->protects_reads = !(*card_block(card, PAGE_C_AUTH1) & 1);
	}
	return session;
}

static void end_session(struct card *card)
{
	memset(card->private, 0, sizeof(struct session));
}

static void format(struct card *card)
{
	const uint8_t *uid = card->uid;
	uint8_t *memory = card->memory;

	memcpy(memory, uid, 3);
	memory[3] = CASCADE_TAG ^ uid[0] ^ uid[1] ^ uid[2];
	memcpy(memory + 4, uid + 3, 4);
	memory[8] = uid[3] ^ uid[4] ^ uid[5] ^ uid[6];
	memory[9] = 0x48;
	if (is_c(card)) {
		static const uint8_t transport_key[LONG_KEY_SIZE] = {
			0x42, 0x52, 0x45, 0x41, 0x4b, 0x4d, 0x45, 0x49,
			0x46, 0x59, 0x4f, 0x55, 0x43, 0x41, 0x4e, 0x21,
		};

		*card_block(card, PAGE_C_AUTH0) = PAGES_C;
		memcpy(card_block(card, PAGE_C_KEY), transport_key, sizeof(transport_key));
	}
}

static unsigned int readable_pages(struct card *card)
{
	const struct session *session = session_of(card);
	unsigned int pages = is_c(card) ? PAGE_C_KEY : card->type->blocks;

	if (session->protects_reads && !session->authenticated && session->first_protected < pages)
		return session->first_protected;
	return pages;
}

/* EV1 and NTAG end with a password and its acknowledgement, which read as zeros. */
static bool is_password(const struct card *card, unsigned int page)
{
	return card->type != &ultralight && !is_c(card) &&
	       page >= card->type->blocks - PASSWORD_PAGES;
}

static enum card_result read_pages(struct card *card, unsigned int first, uint8_t *data,
				   size_t *len)
{
	unsigned int pages = readable_pages(card);

	if (first >= pages)
		return CARD_REFUSED;
	for (size_t i = 0; i < PAGES_PER_READ; i++) {
		unsigned int page = (first + i) % pages;

		if (is_password(card, page))
			memset(data + i * PAGE, 0, PAGE);
		else
			memcpy(data + i * PAGE, card_block(card, page), PAGE);
	}
	*len = (size_t)PAGES_PER_READ * PAGE;
	return CARD_OK;
}

/* The bit of page 28h that locks a page of an Ultralight C, or 0. */
static uint16_t high_lock_bit(unsigned int page)
{
	static const uint16_t of_four_pages[] = { 0x02, 0x04, 0x08, 0x20, 0x40, 0x80 };

	if (page < PAGE_C_LOCK)
		return of_four_pages[(page - STATIC_LOCK_PAGES) / 4];
	if (page == PAGE_C_LOCK)
		return 0;
	return page < PAGE_C_KEY ? 0x1000 << (page - PAGE_C_COUNTER) : 0x8000;
}

static bool is_writable(struct card *card, unsigned int page)
{
	const struct session *session = session_of(card);

	if (page < PAGE_LOCK || page >= card->type->blocks)
		return false;
	if (page >= session->first_protected && !session->authenticated)
		return false;
	if (page < STATIC_LOCK_PAGES)
		return page == PAGE_LOCK || !(session->locks >> page & 1);
	return !is_c(card) || !(session->high_locks & high_lock_bit(page));
}

static void set_locks(uint8_t *stored, const uint8_t *wanted, uint16_t in_force,
		      const struct freeze *freeze)
{
	uint16_t bits = get16(wanted);

	for (; freeze->bit; freeze++)
		if (in_force & freeze->bit)
			bits &= ~freeze->frozen;
	put16(stored, get16(stored) | bits);
}

/* The first write sets the counter; each later one adds its lowest four bits. */
static enum card_result count_up(uint8_t *counter, const uint8_t *data)
{
	unsigned int value = get16(counter);

	value = value ? value + (data[0] & 0x0f) : get16(data);
	if (value > UINT16_MAX)
		return CARD_REFUSED;
	put16(counter, value);
	return CARD_OK;
}

static enum card_result write_page(struct card *card, unsigned int page, const uint8_t *data)
{
	const struct session *session = session_of(card);
	uint8_t *stored;

	if (!is_writable(card, page))
		return CARD_REFUSED;
	stored = card_block(card, page);
	if (page == PAGE_LOCK) {
		set_locks(stored + 2, data + 2, session->locks, low_freezes);
	} else if (page == PAGE_OTP) {
		for (size_t i = 0; i < PAGE; i++)
			stored[i] |= data[i];
	} else if (is_c(card) && page == PAGE_C_LOCK) {
		set_locks(stored, data, session->high_locks, high_freezes);
	} else if (is_c(card) && page == PAGE_C_COUNTER) {
		return count_up(stored, data);
	} else {
		memcpy(stored, data, PAGE);
	}
	return CARD_OK;
}

static enum card_result transceive(struct card *card, const uint8_t *frame, size_t len,
				   uint8_t *answer, size_t *answer_len)
{
	if (len == 2 && frame[0] == AIR_READ)
		return read_pages(card, frame[1], answer, answer_len);
	if (len != 2 + PAGE || frame[0] != AIR_WRITE)
		return CARD_SILENT;
	answer[0] = AIR_ACK;
	*answer_len = 1;
	return write_page(card, frame[1], frame + 2);
}

enum card_result ultralight_c_login(struct card *card, const uint8_t *key)
{
	const uint8_t *stored;

	if (!is_c(card))
		return CARD_SILENT;
	/* Each half of the key is stored backwards. */
	stored = card_block(card, PAGE_C_KEY);
	for (size_t i = 0; i < LONG_KEY_SIZE; i++)
		if (key[i] != stored[i ^ 7])
			return CARD_WRONG_KEY;
	session_of(card)->authenticated = true;
	return CARD_OK;
}

#define ULTRALIGHT(type_name, pages) {						\
	.name = (type_name), .air = AIR_14443A, .kind = KIND_ULTRALIGHT,	\
	.tag_info = 0x05, .atqa = 0x0004, .uid_sizes = 1 << 7, .uid_start = 0x04, \
	.blocks = (pages), .block_size = PAGE, .write_size = PAGES_PER_READ * PAGE, \
	.private_size = sizeof(struct session), .format = format, .reset = end_session, \
	.read = read_pages, .write = write_page, .transceive = transceive, \
}

const struct card_type ultralight = ULTRALIGHT("ultralight", 16);
const struct card_type ultralight_c = ULTRALIGHT("ultralight-c", PAGES_C);
const struct card_type ultralight_ev1_48 = ULTRALIGHT("ultralight-ev1-48", 20);
const struct card_type ultralight_ev1_128 = ULTRALIGHT("ultralight-ev1-128", 41);
const struct card_type ntag213 = ULTRALIGHT("ntag213", 45);
const struct card_type ntag215 = ULTRALIGHT("ntag215", 135);
const struct card_type ntag216 = ULTRALIGHT("ntag216", 231);
