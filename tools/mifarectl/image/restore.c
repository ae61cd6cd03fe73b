// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "mifarectl/image/change.h"
#include "mifarectl/image/classic.h"
#include "mifarectl/image/file.h"
#include "mifarectl/image/ultralight.h"

#define WAY_ROUND "--data-only or --sectors leaves it out"

static void check_trailer(const char *path, const struct cardfile *image, unsigned int sector)
{
	unsigned int trailer = cardfile_trailer_block(sector);
	struct cardfile_access access;

	if (!cardfile_known(image, trailer, CARDFILE_ACCESS_AT,
			    CARDFILE_KEY_B_AT - CARDFILE_ACCESS_AT))
		die(STATUS_FAILED,
		    "%s: the access bytes in the trailer of sector %u are unknown; %s",
		    path, sector, WAY_ROUND);
	if (!cardfile_sector_access(image, sector, &access))
		die(STATUS_FAILED,
		    "%s: the access bytes in the trailer of sector %u are broken, and would lock it for good; %s",
		    path, sector, WAY_ROUND);
	for (enum cardfile_key which = CARDFILE_KEY_A; which < CARDFILE_KEYS; which++)
		if (!cardfile_sector_key(image, sector, which))
			die(STATUS_FAILED, "%s: key %c in the trailer of sector %u is unknown; %s",
			    path, "AB"[which], sector, WAY_ROUND);
}

static struct numbers choose_blocks(const struct call *call, const struct cardfile *image)
{
	const char *list = option_text(call, "sectors") ?: "0-39";
	struct numbers sectors = numbers_parse("--sectors", list, CARDFILE_MAX_SECTORS - 1);
	struct numbers chosen = {};

	for (unsigned int block = 1; block < image->blocks; block++) {
		unsigned int sector = cardfile_sector_of(block);

		if (!sectors.has[sector] || cardfile_block_absent(image, block))
			continue;
		if (block == cardfile_trailer_block(sector)) {
			if (option_given(call, "data-only"))
				continue;
			check_trailer(call->args[0], image, sector);
		}
		chosen.has[block] = cardfile_block_known(image, block);
	}
	return chosen;
}

static struct numbers choose_pages(const struct call *call, const struct cardfile *image)
{
	unsigned int end = ultralight_user_end(image);
	struct numbers chosen = {};

	if (option_given(call, "sectors"))
		usage_error("an Ultralight has no sectors");
	for (unsigned int page = ULTRALIGHT_FIRST_USER_PAGE; page < end; page++)
		chosen.has[page] = cardfile_block_known(image, page);
	return chosen;
}

NORETURN static void wrong_card(const struct job *job, const char *what)
{
	die(STATUS_FAILED, "%s: the card is %s; nothing was changed", job->card->reader.name, what);
}

static void survey_sectors(struct job *job, const struct numbers *chosen)
{
	unsigned int surveyed = CARDFILE_MAX_SECTORS;
	enum cardfile_type type = CARDFILE_4K;

	if (ultralight_present(job))
		wrong_card(job, "an Ultralight, and the dump is of a Classic");
	classic_told_type(&job->card->id, &type);
	for (unsigned int block = 0; block < job->wanted.blocks; block++) {
		if (!chosen->has[block] || cardfile_sector_of(block) == surveyed)
			continue;
		surveyed = cardfile_sector_of(block);
		if (surveyed >= cardfile_type_sectors(type))
			wrong_card(job, "smaller than the dump (--sectors takes a part)");
		progress("reading", surveyed, cardfile_sectors(&job->wanted));
		classic_read_sector(job, surveyed);
		change_need_sector(job, surveyed);
	}
}

/* On a smaller chip, the dump's data would land on lock bits and keys. */
static void survey_pages(struct job *job)
{
	if (!ultralight_present(job) && !job_stopped(job))
		wrong_card(job, "no Ultralight, and the dump is of one");
	ultralight_read_card(job);
	change_need_sector(job, 0);
	if (ultralight_user_end(&job->found) < ultralight_user_end(&job->wanted))
		wrong_card(job, "smaller than the dump, or wants a key");
}

static void report(const struct change *change, const struct numbers *chosen, bool dry_run)
{
	const struct mifare_card *id = &change->job->card->id;
	struct numbers skipped = {};
	const struct {
		const char *name, *label;
		const struct numbers *set;
		bool even_if_empty;
	} lists[] = {
		{ "changed", "changed", &change->changed, !dry_run },
		{ "uncertain", "uncertain", &change->uncertain, false },
		{ "pending", dry_run ? "would change" : "not written", &change->pending, dry_run },
		{ "unchecked", "unchecked", &change->unchecked, false },
		{ "skipped", "skipped", &skipped, false },
	};
	json_t *object = json_pack("{sosb}", "uid", json_hex(id->uid, id->uid_len),
				   "dry_run", dry_run);

	for (unsigned int block = 0; block < change->job->wanted.blocks; block++)
		skipped.has[block] = !chosen->has[block];
	progress("", 1, 1);
	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		json_object_set_new(object, lists[i].name, numbers_json(lists[i].set));
		if (!output_json && (lists[i].even_if_empty || numbers_count(lists[i].set)))
			printf("%s: %s\n", lists[i].label, numbers_text(lists[i].set).text);
	}
	emit_json(object);
}

static int restore(const struct call *call)
{
	bool dry_run = option_given(call, "dry-run"), pages;
	struct job *job = job_new();
	struct change change = { .job = job, .from_file = true };
	struct numbers chosen;

	image_load(call->args[0], &job->wanted);
	pages = job->wanted.type == CARDFILE_ULTRALIGHT;
	chosen = pages ? choose_pages(call, &job->wanted) : choose_blocks(call, &job->wanted);
	if (!numbers_count(&chosen))
		return fail(STATUS_FAILED, "%s: there is nothing to write", call->args[0]);

	job_begin(job, call, dry_run ? READER_READ : READER_WRITE);
	if (pages)
		survey_pages(job);
	else
		survey_sectors(job, &chosen);
	for (unsigned int block = 0; block < job->wanted.blocks; block++)
		if (chosen.has[block])
			change_plan_block(&change, block);
	change_confirm(&change, call);

	if (!dry_run)
		change_apply(&change);
	report(&change, &chosen, dry_run);
	return dry_run ? STATUS_DONE : change_status(&change);
}

const struct verb restore_verb = {
	.name = "restore",
	.arguments = "FILE",
	.summary = "write a dump to a card",
	.details =
		"Checks the file, and reads the card with the file's keys and those given, before\n"
		"it changes anything. Then writes the blocks that differ, trailers last, reads\n"
		"them back, and lists them. If the card leaves halfway, run it again.\n"
		"\n"
		"Block 0 and blocks that the dump does not know are skipped. Of an Ultralight,\n"
		"only the user's pages are written.\n"
		"\n"
		"It asks before access conditions that can never be changed again, and before a\n"
		"new key that may come from --fill: zeros, or any repeated byte but FF.",
	.takes = TAKES_CARD | TAKES_YES,
	.options = (const struct verb_option[]){
		{ .name = "dry-run", .help = "only list the blocks that would change" },
		{ .name = "data-only", .help = "leave keys and access conditions alone" },
		{ .name = "sectors", .value = "LIST", .help = "only these sectors, such as 1,4-7" },
		{}
	},
	.run = restore,
};
