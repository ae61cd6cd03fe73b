// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>

#include "mifarectl/image/change.h"
#include "mifarectl/image/classic.h"
#include "mifarectl/image/file.h"
#include "mifarectl/image/keys.h"
#include "mifarectl/image/layout.h"
#include "mifarectl/image/ultralight.h"

#define UNTOUCHED "nothing was changed"
/* Blocks in one transaction, each a write and a read: a large sector's worth. */
#define BATCH 16

static bool has_pages(const struct job *job)
{
	return job->wanted.type == CARDFILE_ULTRALIGHT;
}

static bool is_trailer(const struct job *job, unsigned int block)
{
	return !has_pages(job) && cardfile_group_of(block) == CARDFILE_TRAILER_GROUP;
}

static bool differs(const struct job *job, unsigned int block, unsigned int offset, size_t length)
{
	return !cardfile_known(&job->found, block, offset, length) ||
	       memcmp(cardfile_block(&job->found, block) + offset,
		      cardfile_block(&job->wanted, block) + offset, length) != 0;
}

void change_need_sector(const struct job *job, unsigned int sector)
{
	const char *name = job->card->reader.name;
	struct cardfile_access access;

	if (job_stopped(job))
		die(result_status(&job->stop), "%s: %s; " UNTOUCHED, name, job_stop_cause(job));
	if (!has_pages(job) && !cardfile_sector_access(&job->found, sector, &access))
		die(STATUS_KEY_REFUSED,
		    "%s: no key opens sector %u, or the card is smaller; give its key with --key or --keys; "
		    UNTOUCHED, name, sector);
}

/* The keys that may change every part of the trailer that differs. */
static unsigned int trailer_right(const struct job *job, unsigned int block,
				  const struct cardfile_access *access)
{
	struct cardfile_trailer_rights rights = cardfile_trailer_rights(access);
	unsigned int right = CARDFILE_BY_AB;

	if (differs(job, block, CARDFILE_KEY_A_AT, CARDFILE_KEY_SIZE) ||
	    differs(job, block, CARDFILE_KEY_B_AT, CARDFILE_KEY_SIZE))
		right &= rights.write_keys;
	if (differs(job, block, CARDFILE_ACCESS_AT, CARDFILE_KEY_B_AT - CARDFILE_ACCESS_AT))
		right &= rights.write_access;
	return right;
}

/* After a first run has written the trailer, a second can neither read nor write such a block. */
static bool sealed_as_wanted(const struct job *job, unsigned int block,
			     const struct cardfile_access *access)
{
	unsigned int trailer = cardfile_trailer_block(cardfile_sector_of(block));

	return !cardfile_data_rights(access, cardfile_group_of(block)).read &&
	       !differs(job, trailer, 0, CARDFILE_BLOCK_SIZE);
}

/* --fill, and other tools, put one byte six times for an unknown key. FF is the factory's key. */
static bool gets_filler_key(const struct job *job, unsigned int sector)
{
	unsigned int trailer = cardfile_trailer_block(sector);
	struct cardfile_access next;

	for (enum cardfile_key which = CARDFILE_KEY_A; which < CARDFILE_KEYS; which++) {
		const uint8_t *key = cardfile_sector_key(&job->wanted, sector, which);

		if (which == CARDFILE_KEY_B &&
		    cardfile_sector_access(&job->wanted, sector, &next) &&
		    cardfile_trailer_rights(&next).read_key_b)
			break;
		if (key && key[0] != 0xff && !memcmp(key, key + 1, CARDFILE_KEY_SIZE - 1) &&
		    differs(job, trailer, cardfile_key_offset(which), CARDFILE_KEY_SIZE))
			return true;
	}
	return false;
}

static void plan_classic_block(struct change *change, unsigned int block)
{
	const struct job *job = change->job;
	unsigned int sector = cardfile_sector_of(block), right;
	struct cardfile_access access, next;

	cardfile_sector_access(&job->found, sector, &access);
	if (is_trailer(job, block)) {
		right = trailer_right(job, block, &access);
		change->permanent.has[sector] =
			cardfile_sector_access(&job->wanted, sector, &next) &&
			layout_is_permanent(&next) && !layout_is_permanent(&access);
		change->filled.has[sector] = change->from_file && gets_filler_key(job, sector);
	} else if (sealed_as_wanted(job, block, &access)) {
		change->unchecked.has[block] = true;
		return;
	} else {
		right = cardfile_data_rights(&access, cardfile_group_of(block)).write;
	}

	if (!right)
		die(STATUS_FAILED,
		    "%s: the access conditions of sector %u let no key make this change to block %u; "
		    UNTOUCHED, job->card->reader.name, sector, block);
	change->key[block] = keys_holding(job, sector, right);
	if (!change->key[block])
		die(STATUS_KEY_REFUSED,
		    "%s: writing block %u takes key %s of sector %u; give it with --key or --keys; "
		    UNTOUCHED, job->card->reader.name, block, layout_keys(right), sector);
	change->pending.has[block] = true;
}

void change_plan_block(struct change *change, unsigned int block)
{
	const struct job *job = change->job;

	if (!differs(job, block, 0, job->wanted.block_size))
		return;
	if (has_pages(job)) {
		change->key[block] = ultralight_key(job);
		change->pending.has[block] = true;
	} else {
		plan_classic_block(change, block);
	}
}

void change_confirm(struct change *change, const struct call *call)
{
	unsigned int permanent = numbers_count(&change->permanent);
	unsigned int filled = numbers_count(&change->filled);
	char warning[512];
	int length = 0;

	if (!permanent && !filled)
		return;
	if (filled)
		length = snprintf(warning, sizeof(warning),
				  "sector%s %.128s would get a key of zeros or another repeated byte, as --fill makes up (--data-only keeps the card's keys)%s",
				  filled > 1 ? "s" : "", numbers_text(&change->filled).text,
				  permanent ? ", and " : "");
	if (permanent)
		snprintf(warning + length, sizeof(warning) - length,
			 "the new access conditions of sector%s %.128s can never be changed again",
			 permanent > 1 ? "s" : "", numbers_text(&change->permanent).text);
	if (option_given(call, "dry-run"))
		note("%s", warning);
	else
		job_confirm(change->job, call, warning);
}

static struct mifare_step write_step(const struct change *change, unsigned int block)
{
	const struct job *job = change->job;
	struct mifare_step step = job_step(MIFARE_STEP_WRITE, change->key[block], block);

	step.block.len = job->wanted.block_size;
	step.block.flags = is_trailer(job, block) ? MIFARE_WRITE_TRAILER : 0;
	memcpy(step.block.data, cardfile_block(&job->wanted, block), step.block.len);
	return step;
}

static void record(struct change *change, const struct mifare_step *write, bool contradicted)
{
	unsigned int block = write->block.block;

	if (write->result.outcome == MIFARE_NOT_DONE) {
		if (!change->refusal.error)
			change->refusal = write->result;
		return;
	}
	change->pending.has[block] = false;
	if (write->result.outcome == MIFARE_DONE && !contradicted)
		change->changed.has[block] = true;
	else
		change->uncertain.has[block] = true;
	progress("writing", numbers_count(&change->changed),
		 numbers_count(&change->changed) + numbers_count(&change->pending));
}

/* Writes and reads back the pending blocks from @first to before @end, in one transaction. */
static void write_data(struct change *change, unsigned int first, unsigned int end)
{
	struct mifare_step steps[2 * BATCH];
	size_t count = 0;

	for (unsigned int block = first; block < end; block++) {
		if (change->pending.has[block]) {
			steps[count++] = write_step(change, block);
			steps[count++] = job_step(MIFARE_STEP_READ, change->key[block], block);
		}
	}
	job_run(change->job, steps, count);
	for (size_t i = 0; i < count; i += 2) {
		const struct mifare_block *sent = &steps[i].block, *back = &steps[i + 1].block;

		record(change, &steps[i],
		       !back->result.error && memcmp(back->data, sent->data, sent->len) != 0);
	}
	explicit_bzero(steps, sizeof(steps));
}

/* The driver verifies a trailer: it reads the access bytes, and logs in with the new keys. */
static void write_trailer(struct change *change, unsigned int block)
{
	struct mifare_step step = write_step(change, block);

	job_run(change->job, &step, 1);
	record(change, &step, false);
	explicit_bzero(&step, sizeof(step));
}

/* A new trailer could lock out the run that has to finish the job. */
static bool data_in_place(const struct change *change, unsigned int sector)
{
	for (unsigned int block = cardfile_first_block(sector);
	     block < cardfile_trailer_block(sector); block++)
		if (change->pending.has[block] || change->uncertain.has[block])
			return false;
	return true;
}

void change_apply(struct change *change)
{
	const struct cardfile *wanted = &change->job->wanted;
	unsigned int sectors = cardfile_sectors(wanted);

	output_keep_status();
	for (unsigned int page = 0; !sectors && page < wanted->blocks; page += BATCH)
		write_data(change, page, page + BATCH);
	for (unsigned int sector = 0; sector < sectors; sector++)
		write_data(change, cardfile_first_block(sector), cardfile_trailer_block(sector));
	for (unsigned int sector = 0; sector < sectors; sector++)
		if (change->pending.has[cardfile_trailer_block(sector)] &&
		    data_in_place(change, sector))
			write_trailer(change, cardfile_trailer_block(sector));
	progress("writing", 1, 1);
}

int change_status(const struct change *change)
{
	const struct job *job = change->job;
	const char *name = job->card->reader.name, *units = image_units(&job->wanted);
	bool uncertain = numbers_count(&change->uncertain);

	if (job_stopped(job) && (uncertain || numbers_count(&change->pending)))
		return fail(uncertain ? STATUS_UNKNOWN : result_status(&job->stop),
			    "%s: stopped before the end: %s; run the same command again to finish",
			    name, job_stop_cause(job));
	if (uncertain)
		return fail(STATUS_UNKNOWN, "%s: %s %s do not read back as written", name, units,
			    numbers_text(&change->uncertain).text);
	if (numbers_count(&change->pending))
		return fail(result_status(&change->refusal), "%s: %s %s were not written: %s", name,
			    units, numbers_text(&change->pending).text,
			    result_cause(&change->refusal));
	return STATUS_DONE;
}
