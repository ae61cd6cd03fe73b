// SPDX-License-Identifier: GPL-2.0-only
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "reply.h"

/* Frame v2 defines three flag bits. */
#define V2_FLAGS	0x07
#define TYPE_A_LENGTHS	(mifare_len_bit(4) | mifare_len_bit(7) | mifare_len_bit(10))
/* Type B; ISO 15693, SRX and ICODE; ICODE EPC or extended type B; ICODE UID. */
#define OTHER_LENGTHS	(mifare_len_bit(4) | mifare_len_bit(8) | mifare_len_bit(12) | \
			 mifare_len_bit(5) | mifare_len_bit(19))
#define EXTENDED_B_LEN	12
#define TYPE_B_UID_LEN	4

static bool printable(u8 byte)
{
	return byte >= ' ' && byte <= '~';
}

static bool is_text(const struct mifare_span *reply)
{
	size_t i;

	for (i = 0; i < reply->len; i++)
		if (!printable(reply->data[i]) && reply->data[i] != '\r' && reply->data[i] != '\n')
			return false;
	return true;
}

static bool is_refusal(const struct mifare_shape *shape, u8 letter)
{
	if (shape->refusals == MIFARE_REFUSE_ANY)
		return letter && strchr("?CEFINORUX", letter);
	return shape->refusals == MIFARE_REFUSE_UNKNOWN && letter == '?';
}

static bool is_expected(const struct mifare_shape *shape, const struct mifare_span *reply)
{
	if (reply->len == MIFARE_SETUP_SIZE)
		return reply->data[MIFARE_SETUP_STATION] == shape->value[0];
	return reply->len <= sizeof(shape->value) && !memcmp(reply->data, shape->value, reply->len);
}

/* Says whether @reply can answer such a request, and takes frame v2's flags off it. */
enum mifare_fit mifare_reply_fit(const struct mifare_shape *shape, struct mifare_span *reply)
{
	bool flagged = reply->len > 1 && !(reply->data[0] & ~V2_FLAGS);

	/* A setup table may begin with any byte, and never comes in frame v2. */
	if (shape->framing == MIFARE_FRAME_EITHER && reply->len == MIFARE_SETUP_SIZE)
		flagged = false;

	if (!reply->len || (shape->framing == MIFARE_FRAME_V2 && !flagged))
		return MIFARE_FIT_NOT;
	if (shape->framing != MIFARE_FRAME_V1 && flagged) {
		reply->data++;
		reply->len--;
	}

	if (shape->lengths & mifare_len_bit(reply->len) && (!shape->text || is_text(reply)) &&
	    (!shape->exact || is_expected(shape, reply)))
		return MIFARE_FIT_DATA;
	if (reply->len == 1 && is_refusal(shape, reply->data[0]))
		return MIFARE_FIT_REFUSAL;
	return MIFARE_FIT_NOT;
}

/*
 * The families use their letters differently, so for card commands this gives
 * what a refusal means once the card is known to be still there.
 */
int mifare_reply_errno(enum mifare_op op, u8 letter)
{
	if (letter == '?')
		return -EOPNOTSUPP;

	switch (op) {
	case MIFARE_OP_SELECT:
	case MIFARE_OP_SELECT_UID:
		return letter == 'N' ? -ENOMEDIUM : -EIO;
	case MIFARE_OP_LOGIN:
		return letter == 'E' ? -ENOKEY : -EKEYREJECTED;
	case MIFARE_OP_VALUE_GET:
	case MIFARE_OP_INCREMENT:
	case MIFARE_OP_DECREMENT:
	case MIFARE_OP_COPY:
		if (letter == 'I')
			return -ENODATA;
		break;
	case MIFARE_OP_READ:
	case MIFARE_OP_WRITE:
	case MIFARE_OP_VALUE_SET:
		break;
	default:
		return letter == 'N' ? -ENOMEDIUM : -EIO;
	}

	if (letter == 'O')
		return -EOPNOTSUPP;
	return letter == 'F' || letter == 'N' || letter == 'U' ? -EACCES : -EIO;
}

s32 mifare_reply_value(const u8 *data)
{
	return (s32)((u32)data[0] << 24 | data[1] << 16 | data[2] << 8 | data[3]);
}

static const struct mifare_type_code letter_types[] = {
	{ 'M', 'M', MIFARE_CARD_ISO14443A },
	{ 'Z', 'Z', MIFARE_CARD_ISO14443B },
	{ 'V', 'V', MIFARE_CARD_ISO15693 },
	{ 'S', 'S', MIFARE_CARD_SRX },
	{ 'P', 'P', MIFARE_CARD_PICOPASS },
	{ 'I', 'I', MIFARE_CARD_ICODE },
	{ 'D', 'E', MIFARE_CARD_ICODE },
	{ 0 }
};

static const struct mifare_type_code tag_info_types[] = {
	{ 0x00, 0x00, MIFARE_CARD_MINI },
	{ 0x01, 0x01, MIFARE_CARD_1K },
	{ 0x02, 0x02, MIFARE_CARD_4K },
	{ 0x03, 0x04, MIFARE_CARD_PLUS },
	{ 0x05, 0x05, MIFARE_CARD_ULTRALIGHT },
	{ 0x06, 0x06, MIFARE_CARD_DESFIRE },
	{ 0x07, 0x0f, MIFARE_CARD_ISO14443A },
	{ 0x10, 0x1f, MIFARE_CARD_ISO15693 },
	{ 0x30, 0x30, MIFARE_CARD_PICOPASS },
	{ 0x40, 0x40, MIFARE_CARD_SRX },
	{ 0x80, 0x80, MIFARE_CARD_ISO14443B },
	{ 0 }
};

static u8 type_of(const struct mifare_type_code *row, u8 code)
{
	while (row->type && (code < row->first || code > row->last))
		row++;
	return row->type;
}

/* The bytes that stand before a type A card's UID, and before no other. */
static size_t id_prefix_len(const struct mifare_profile *profile)
{
	if (!mifare_feature(profile, MIFARE_HAS_ID_PREFIX))
		return 0;
	return 1 + mifare_feature(profile, MIFARE_HAS_ATQA);
}

/* The lengths that a select's answer can have on this reader. */
u64 mifare_card_lengths(const struct mifare_profile *profile)
{
	u64 lengths = TYPE_A_LENGTHS << id_prefix_len(profile);

	if (!profile->family->only_type_a)
		lengths |= OTHER_LENGTHS;
	return lengths << (mifare_feature(profile, MIFARE_HAS_LETTER) +
			   mifare_feature(profile, MIFARE_HAS_TAG_INFO));
}

/* Whether @prefix announces a type A UID of @uid_len bytes. */
static bool announces(const struct mifare_profile *profile, const u8 *prefix, size_t uid_len)
{
	unsigned int level;

	if (!(mifare_len_bit(uid_len) & TYPE_A_LENGTHS))
		return false;
	if (profile->family->prefix_types)
		return true;

	level = (uid_len - 4) / 3;
	/* No manual gives the ATQA's byte order; the other byte's top bits are 0. */
	if (mifare_feature(profile, MIFARE_HAS_ATQA))
		return (unsigned int)(prefix[0] | prefix[1]) >> 6 == level;
	return prefix[0] == profile->family->first_cascade + level;
}

/* A select's answer is [letter] [ID prefix] [tag info] UID, as the settings say. */
int mifare_reply_card(const struct mifare_profile *profile, const u8 *data, size_t len,
		      struct mifare_card *card)
{
	size_t info = mifare_feature(profile, MIFARE_HAS_TAG_INFO);
	size_t prefix = id_prefix_len(profile);
	const u8 *end = data + len;
	u8 type = MIFARE_CARD_UNKNOWN;

	if (!(mifare_card_lengths(profile) & mifare_len_bit(len)))
		return -EBADMSG;
	if (mifare_feature(profile, MIFARE_HAS_LETTER))
		type = type_of(letter_types, *data++);

	if (prefix && (!type || type == MIFARE_CARD_ISO14443A) &&
	    announces(profile, data, end - data - prefix - info)) {
		if (profile->family->prefix_types)
			type = type_of(profile->family->prefix_types, *data);
		else
			type = MIFARE_CARD_ISO14443A;
		data += prefix;
	}
	if (info)
		type = type_of(tag_info_types, *data++);

	len = end - data;
	/* The extended ID of a type B card follows its UID. */
	if (prefix && len == EXTENDED_B_LEN && (!type || type == MIFARE_CARD_ISO14443B)) {
		type = MIFARE_CARD_ISO14443B;
		len = TYPE_B_UID_LEN;
	}
	/* Elatec has one letter for SRX and for type B. */
	if (type == MIFARE_CARD_SRX && len == TYPE_B_UID_LEN)
		type = MIFARE_CARD_ISO14443B;
	if (!(mifare_len_bit(len) & (TYPE_A_LENGTHS | OTHER_LENGTHS)))
		return -EBADMSG;

	memset(card, 0, sizeof(*card));
	card->type = type;
	card->uid_len = len;
	memcpy(card->uid, data, len);
	return 0;
}

/* Makes a reader's text fit for sysfs, udev and JSON. */
void mifare_reply_text(const u8 *data, size_t len, char *text, size_t size)
{
	size_t i;

	while (len && data[len - 1] <= ' ')
		len--;
	memset(text, 0, size);
	for (i = 0; i < len && i < size - 1; i++)
		text[i] = printable(data[i]) && !strchr("\"\\", data[i]) ? (char)data[i] : '_';
}
