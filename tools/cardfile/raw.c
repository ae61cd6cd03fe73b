// SPDX-License-Identifier: GPL-2.0-only
/* Raw memory images (.mfd, .bin), which only their size and their check bytes identify. */
#include <string.h>

#include "cardfile/internal.h"

#define SMALLEST_ULTRALIGHT	64
#define LARGEST_ULTRALIGHT	((size_t)CARDFILE_MAX_BLOCKS * CARDFILE_PAGE_SIZE)

/* Proxmark's header: version, 3 bytes unused, last page, signature, 3 x (counter, tearing). */
#define HEADER_LAST_PAGE	11
#define HEADER_SIGNATURE	12
#define HEADER_COUNTERS		44
/* Its older header: version, 2 unused, tearing, 3 unused, signature. */
#define OLD_HEADER_SIZE		48
#define OLD_HEADER_TEARING	10
#define OLD_HEADER_SIGNATURE	16

static bool among(size_t value, const size_t *values, size_t count)
{
	while (count--)
		if (values[count] == value)
			return true;
	return false;
}

static bool whole_pages(size_t len)
{
	return len >= SMALLEST_ULTRALIGHT && len <= LARGEST_ULTRALIGHT &&
	       len % CARDFILE_PAGE_SIZE == 0;
}

/* Whole sectors from sector 0 on, each with sound access bytes. */
static bool sound_sectors(const uint8_t *bytes, size_t len)
{
	struct cardfile_access access;

	for (unsigned int sector = 0; sector < CARDFILE_MAX_SECTORS; sector++) {
		size_t trailer = (size_t)cardfile_trailer_block(sector) * CARDFILE_BLOCK_SIZE;

		if (trailer + CARDFILE_BLOCK_SIZE > len ||
		    !cardfile_access_decode(bytes + trailer + CARDFILE_ACCESS_AT, &access))
			return false;
		if (trailer + CARDFILE_BLOCK_SIZE == len)
			return true;
	}
	return false;
}

/* Every key A, then every key B. Three sectors or an Ultralight C are also 192 bytes long. */
size_t cardfile_key_file_sectors(const uint8_t *bytes, size_t len)
{
	static const size_t sector_counts[] = { 5, 16, 18, 32, 40 };
	const size_t pair = (size_t)CARDFILE_KEYS * CARDFILE_KEY_SIZE;

	if (len % pair || !among(len / pair, sector_counts, ARRAY_SIZE(sector_counts)) ||
	    sound_sectors(bytes, len) || cardfile_ultralight_uid_checks(bytes) ||
	    cardfile_ultralight_uid_checks(bytes + OLD_HEADER_SIZE))
		return 0;
	return len / pair;
}

static void drop_header(struct cardfile *card, size_t header, size_t len)
{
	memmove(card->data, card->data + header, len - header);
	memmove(card->known, card->known + header, len - header);
	cardfile_resize(card, CARDFILE_ULTRALIGHT, (len - header) / CARDFILE_PAGE_SIZE);
}

/* If the first @len bytes of @card are a Proxmark header and pages, makes it that Ultralight. */
bool cardfile_strip_chip_header(struct cardfile *card, size_t len)
{
	const uint8_t *header = card->data;
	struct cardfile_chip *chip = &card->chip;
	size_t pages = header[HEADER_LAST_PAGE] + 1;

	if (cardfile_ultralight_uid_checks(header))
		return false;
	if (len == CARDFILE_CHIP_HEADER_SIZE + pages * CARDFILE_PAGE_SIZE && !header[0]) {
		memcpy(chip->version, header, sizeof(chip->version));
		memcpy(chip->signature, header + HEADER_SIGNATURE, sizeof(chip->signature));
		for (size_t i = 0; i < ARRAY_SIZE(chip->counter); i++) {
			memcpy(chip->counter[i], header + HEADER_COUNTERS + 4 * i, 3);
			chip->tearing[i] = header[HEADER_COUNTERS + 4 * i + 3];
		}
		drop_header(card, CARDFILE_CHIP_HEADER_SIZE, len);
		return true;
	}
	if (len > OLD_HEADER_SIZE && whole_pages(len - OLD_HEADER_SIZE) &&
	    cardfile_ultralight_uid_checks(header + OLD_HEADER_SIZE)) {
		memcpy(chip->version, header, sizeof(chip->version));
		memcpy(chip->tearing, header + OLD_HEADER_TEARING, sizeof(chip->tearing));
		memcpy(chip->signature, header + OLD_HEADER_SIGNATURE, sizeof(chip->signature));
		drop_header(card, OLD_HEADER_SIZE, len);
		return true;
	}
	return false;
}

void cardfile_make_chip_header(const struct cardfile *card,
			       uint8_t header[CARDFILE_CHIP_HEADER_SIZE])
{
	const struct cardfile_chip *chip = &card->chip;

	memset(header, 0, CARDFILE_CHIP_HEADER_SIZE);
	memcpy(header, chip->version, sizeof(chip->version));
	header[HEADER_LAST_PAGE] = card->blocks - 1;
	memcpy(header + HEADER_SIGNATURE, chip->signature, sizeof(chip->signature));
	for (size_t i = 0; i < ARRAY_SIZE(chip->counter); i++) {
		memcpy(header + HEADER_COUNTERS + 4 * i, chip->counter[i], 3);
		header[HEADER_COUNTERS + 4 * i + 3] = chip->tearing[i];
	}
}

static bool is_classic(const uint8_t *bytes, size_t len)
{
	static const size_t sizes[] = { 320, 1024, 2048, 4096 };

	if (!among(len, sizes, ARRAY_SIZE(sizes)))
		return sound_sectors(bytes, len) && !cardfile_ultralight_uid_checks(bytes);
	return !whole_pages(len) || sound_sectors(bytes, SMALLEST_ULTRALIGHT) ||
	       !cardfile_ultralight_uid_checks(bytes);
}

/* An edited UID may have wrong check bytes, so the sizes of the common chips pass without. */
static bool is_ultralight(const uint8_t *bytes, size_t len)
{
	static const size_t sizes[] = { 64, 80, 164, 168, 180, 540, 924 };

	return among(len, sizes, ARRAY_SIZE(sizes)) ||
	       (whole_pages(len) && cardfile_ultralight_uid_checks(bytes));
}

int cardfile_raw_parse(const uint8_t *bytes, size_t len, struct cardfile *card,
		       struct cardfile_error *error)
{
	cardfile_init(card, CARDFILE_4K, 0);
	if (len <= CARDFILE_MAX_BYTES) {
		cardfile_set(card, 0, 0, bytes, len);
		if (is_classic(bytes, len)) {
			cardfile_fit_image(card, len / CARDFILE_BLOCK_SIZE);
			return 0;
		}
		if (cardfile_strip_chip_header(card, len))
			return 0;
	}
	if (cardfile_key_file_sectors(bytes, len))
		return cardfile_fail(error, 0,
				     "a Proxmark key file (%zu keys), not a dump; give it to --keys",
				     len / CARDFILE_KEY_SIZE);
	if (!is_ultralight(bytes, len))
		return cardfile_fail(error, 0,
				     "not a dump: not text, and no card has %zu bytes (Ultralight 64, Mini 320, 1K 1024, 4K 4096)",
				     len);
	cardfile_resize(card, CARDFILE_ULTRALIGHT, len / CARDFILE_PAGE_SIZE);
	return 0;
}

int cardfile_raw_write(FILE *out, const struct cardfile *card)
{
	return fwrite(card->data, card->block_size, card->blocks, out) == card->blocks ? 0 : -1;
}
