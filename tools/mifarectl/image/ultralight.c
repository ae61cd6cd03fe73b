// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "mifarectl/image/ultralight.h"

#define PAGES_PER_READ		4
#define DOUBLE_UID		7
#define C_PAGES			48
#define C_KEY_PAGE		44
#define C_FACTORY_KEY		"IEMKAERB!NACUOYF"

/* Page 3 of a tag formatted for NDEF: this byte, a version, the user's memory in 8 bytes. */
#define CONTAINER_PAGE		3
#define CONTAINER_MAGIC		0xe1

static const struct chip {
	unsigned int pages, user_end;
	unsigned int secret;	/* the last pages, which give a refusal or zeros */
} chips[] = {
	{ 16, 16, 0 },		/* Ultralight */
	{ 20, 16, 2 },		/* EV1 */
	{ 41, 36, 2 },		/* EV1 */
	{ 42, 40, 0 },		/* NTAG203 */
	{ C_PAGES, 40, 4 },	/* Ultralight C: before the NTAG213, as 44 pages can be read */
	{ 45, 40, 2 },		/* NTAG213 */
	{ 135, 130, 2 },	/* NTAG215 */
	{ 231, 226, 2 },	/* NTAG216 */
};

/* The chip of exactly that size, or else the first that is larger. */
static struct chip chip_for(unsigned int pages)
{
	for (size_t i = 0; i < ARRAY_SIZE(chips); i++)
		if (chips[i].pages == pages)
			return chips[i];
	for (size_t i = 0; i < ARRAY_SIZE(chips); i++)
		if (chips[i].pages > pages)
			return chips[i];
	return (struct chip){ pages, chips[ARRAY_SIZE(chips) - 1].user_end, 0 };
}

unsigned int ultralight_user_end(const struct cardfile *image)
{
	unsigned int end = chip_for(image->blocks).user_end;

	return end < image->blocks ? end : image->blocks;
}

const struct mifare_key *ultralight_key(const struct job *job)
{
	return job->card->key.type == MIFARE_KEY_3DES ? &job->card->key : NULL;
}

/* A read gives four pages, and after the last one goes on with page 0. */
static bool read_pages(struct job *job, unsigned int page, uint8_t data[CARDFILE_BLOCK_SIZE])
{
	struct mifare_step step = job_step(MIFARE_STEP_READ, ultralight_key(job), page);

	job_run(job, &step, 1);
	memcpy(data, step.block.data, CARDFILE_BLOCK_SIZE);
	return !step.result.error && step.block.len == CARDFILE_BLOCK_SIZE;
}

bool ultralight_present(struct job *job)
{
	const struct mifare_card *id = &job->card->id;
	uint8_t data[CARDFILE_BLOCK_SIZE];

	if (id->type == MIFARE_CARD_ULTRALIGHT || ultralight_key(job))
		return true;
	if (!card_may_have_sectors(id) || id->type == MIFARE_CARD_DESFIRE)
		die(STATUS_FAILED, "%s: this card is neither a Classic nor an Ultralight",
		    job->card->reader.name);
	/* No Classic can be read without a login. */
	return (!id->type || id->type == MIFARE_CARD_ISO14443A) && id->uid_len == DOUBLE_UID &&
	       read_pages(job, 0, data);
}

/* Returns how many pages there are to read. Where that is unsure, it errs on the low side. */
static unsigned int read_until_refused(struct job *job)
{
	uint8_t data[CARDFILE_BLOCK_SIZE];
	unsigned int pages;

	for (pages = 0; pages < CARDFILE_MAX_BLOCKS; pages += PAGES_PER_READ) {
		/* Some chips wrap round instead of refusing. */
		if (!read_pages(job, pages, data) ||
		    (pages && !memcmp(data, job->found.data, sizeof(data))))
			break;
		cardfile_set(&job->found, pages, 0, data, sizeof(data));
	}
	while (pages && !read_pages(job, pages - 1, data))
		if (--pages % PAGES_PER_READ == 1)
			break;
	return pages;
}

static unsigned int announced_pages(const struct cardfile *image)
{
	const uint8_t *container = cardfile_block(image, CONTAINER_PAGE);
	unsigned int pages = ULTRALIGHT_FIRST_USER_PAGE + 2 * container[2];

	return container[0] == CONTAINER_MAGIC && pages <= CARDFILE_MAX_BLOCKS ? pages : 0;
}

/* The card keeps each half of its key with the last byte first. */
static void learn_key(struct job *job)
{
	struct mifare_key factory = { .type = MIFARE_KEY_3DES };
	struct mifare_step step;

	memcpy(factory.bytes, C_FACTORY_KEY, sizeof(factory.bytes));
	step = job_step(MIFARE_STEP_LOGIN, ultralight_key(job) ?: &factory, 0);
	if (!(job->card->reader.info.caps & MIFARE_CAP_LONG_KEYS) ||
	    step.key.flags & MIFARE_KEY_STORED)
		return;
	job_run(job, &step, 1);
	for (unsigned int i = 0; !step.result.error && i < MIFARE_LONG_KEY_SIZE; i++)
		cardfile_set(&job->found, C_KEY_PAGE, i, &step.key.bytes[i ^ 7], 1);
	explicit_bzero(&step, sizeof(step));
}

void ultralight_read_card(struct job *job)
{
	struct cardfile *found = &job->found;
	unsigned int readable, announced;
	struct chip chip;

	cardfile_init(found, CARDFILE_ULTRALIGHT, CARDFILE_MAX_BLOCKS);
	readable = read_until_refused(job);
	announced = announced_pages(found);
	chip = chip_for(readable > announced ? readable : announced);
	if (readable > chip.pages - chip.secret)
		readable = chip.pages - chip.secret;

	/* Cutting the image and growing it again leaves the rest unknown. */
	cardfile_resize(found, CARDFILE_ULTRALIGHT, readable);
	cardfile_resize(found, CARDFILE_ULTRALIGHT, chip.pages);
	if (chip.pages == C_PAGES)
		learn_key(job);
}
