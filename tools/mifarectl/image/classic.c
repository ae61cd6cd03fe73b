// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "mifarectl/image/classic.h"
#include "mifarectl/image/keys.h"

#define MAX_SECTOR_BLOCKS 16

/* A card gives zeros for key A, and for key B unless that is mere data. */
static void learn_access(struct job *job, unsigned int sector, const struct mifare_key *key)
{
	unsigned int trailer = cardfile_trailer_block(sector);
	struct mifare_step step = job_step(MIFARE_STEP_READ, key, trailer);
	const uint8_t *data = step.block.data;
	struct cardfile_access access;

	job_run(job, &step, 1);
	if (!step.result.error) {
		cardfile_set(&job->found, trailer, CARDFILE_ACCESS_AT, data + CARDFILE_ACCESS_AT,
			     CARDFILE_KEY_B_AT - CARDFILE_ACCESS_AT);
		if (key->type == MIFARE_KEY_A &&
		    cardfile_sector_access(&job->found, sector, &access) &&
		    cardfile_trailer_rights(&access).read_key_b)
			cardfile_set(&job->found, trailer, CARDFILE_KEY_B_AT,
				     data + CARDFILE_KEY_B_AT, CARDFILE_KEY_SIZE);
	}
	explicit_bzero(&step, sizeof(step));
}

static void read_data(struct job *job, unsigned int sector, enum cardfile_key which)
{
	const struct mifare_key *key = &job->login[sector][which];
	struct mifare_step steps[MAX_SECTOR_BLOCKS];
	struct cardfile_access access;
	size_t count = 0;

	if (!cardfile_sector_access(&job->found, sector, &access))
		return;
	for (unsigned int block = cardfile_first_block(sector);
	     block < cardfile_trailer_block(sector); block++) {
		unsigned int right = cardfile_data_rights(&access, cardfile_group_of(block)).read;

		if (!cardfile_block_known(&job->found, block) && right & CARDFILE_BY(which))
			steps[count++] = job_step(MIFARE_STEP_READ, key, block);
	}

	job_run(job, steps, count);
	for (size_t i = 0; i < count; i++)
		if (!steps[i].result.error)
			cardfile_set(&job->found, steps[i].block.block, 0, steps[i].block.data,
				     CARDFILE_BLOCK_SIZE);
	explicit_bzero(steps, sizeof(steps));
}

/* All that a key can read is read while it is logged in, before the search for the other. */
static void visit(struct job *job, unsigned int sector, bool with_data)
{
	for (enum cardfile_key which = CARDFILE_KEY_A; which < CARDFILE_KEYS; which++) {
		const struct mifare_key *key;
		struct cardfile_access access;
		bool access_known = cardfile_sector_access(&job->found, sector, &access);

		if (which == CARDFILE_KEY_B && access_known &&
		    cardfile_trailer_rights(&access).read_key_b)
			return;
		key = keys_find(job, sector, which, ALL_KEYS);
		if (!key)
			continue;
		if (!(key->flags & MIFARE_KEY_STORED))
			cardfile_set(&job->found, cardfile_trailer_block(sector),
				     cardfile_key_offset(which), key->bytes, CARDFILE_KEY_SIZE);
		if (!access_known)
			learn_access(job, sector, key);
		if (with_data)
			read_data(job, sector, which);
	}
}

void classic_read_trailer(struct job *job, unsigned int sector)
{
	visit(job, sector, false);
}

void classic_read_sector(struct job *job, unsigned int sector)
{
	visit(job, sector, true);
}

bool classic_opened(const struct job *job, unsigned int sector)
{
	return keys_holding(job, sector, CARDFILE_BY_AB);
}

bool classic_told_type(const struct mifare_card *id, enum cardfile_type *type)
{
	switch (id->type) {
	case MIFARE_CARD_MINI:
		*type = CARDFILE_MINI;
		return true;
	case MIFARE_CARD_1K:
		*type = CARDFILE_1K;
		return true;
	case MIFARE_CARD_4K:
		*type = CARDFILE_4K;
		return true;
	default:
		return false;
	}
}

static void read_sectors(struct job *job, unsigned int first, unsigned int end)
{
	for (unsigned int sector = first; sector < end; sector++) {
		progress("reading", sector, end);
		classic_read_sector(job, sector);
	}
	progress("reading", end, end);
}

void classic_read_card(struct job *job, enum cardfile_type type)
{
	cardfile_resize(&job->found, type, 0);
	read_sectors(job, 0, cardfile_type_sectors(type));
}

/*
 * A sector that is not there refuses every key, just as a locked one does, so only a login proves
 * a size. A whole dictionary takes minutes for each sector; only the first gets it.
 */
static bool any_opens(struct job *job, unsigned int first, unsigned int end, enum key_effort effort)
{
	for (unsigned int sector = first; sector < end; sector++, effort = LIKELY_KEYS)
		if (keys_find(job, sector, CARDFILE_KEY_A, effort) ||
		    keys_find(job, sector, CARDFILE_KEY_B, effort))
			return true;
	return false;
}

/* Block 0 is believed, unless the sector after the last one opens too. */
static enum cardfile_type check_stated_type(struct job *job, enum cardfile_type type)
{
	unsigned int end = cardfile_type_sectors(type);

	read_sectors(job, 1, end);
	while (type < CARDFILE_4K && any_opens(job, end, end + 1, LIKELY_KEYS)) {
		type++;
		read_sectors(job, end, cardfile_type_sectors(type));
		end = cardfile_type_sectors(type);
	}
	return type;
}

static enum cardfile_type probe_type(struct job *job)
{
	enum cardfile_type type = CARDFILE_MINI;

	read_sectors(job, 1, cardfile_type_sectors(type));
	for (enum cardfile_type larger = CARDFILE_1K; larger <= CARDFILE_4K; larger++) {
		unsigned int end = cardfile_type_sectors(larger);

		if (any_opens(job, cardfile_type_sectors(larger - 1), end, ALL_KEYS)) {
			read_sectors(job, cardfile_type_sectors(type), end);
			type = larger;
		}
	}
	/* A Mini is rare: with keys missing anyway, the rest is more likely locked than absent. */
	for (unsigned int sector = 0; type == CARDFILE_MINI && sector < cardfile_type_sectors(type);
	     sector++)
		if (!classic_opened(job, sector))
			type = CARDFILE_1K;
	return type;
}

bool classic_explore_card(struct job *job)
{
	enum cardfile_type type;
	bool stated;

	classic_read_sector(job, 0);
	stated = cardfile_stated_type(&job->found, &type);
	type = stated ? check_stated_type(job, type) : probe_type(job);
	cardfile_resize(&job->found, type, 0);
	return stated || type == CARDFILE_4K;
}
