// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "lib/hex.h"
#include "mifarectl/image/change.h"
#include "mifarectl/image/classic.h"
#include "mifarectl/image/layout.h"
#include "mifarectl/image/ultralight.h"

static const char *const key_options[] = { "new-key-a", "new-key-b" };

/* Returns how many bytes it gives: the three access bytes, and perhaps the free one. */
static size_t parse_layout(const char *text, uint8_t bytes[CARDFILE_ACCESS_SIZE + 1])
{
	int length = hex_parse(text, bytes, CARDFILE_ACCESS_SIZE + 1);
	struct cardfile_access access;

	if (layout_by_name(text, &access)) {
		cardfile_access_encode(&access, bytes);
		return CARDFILE_ACCESS_SIZE;
	}
	if (length < CARDFILE_ACCESS_SIZE)
		usage_error("LAYOUT is a name like ticketing or vvd, or access bytes like 48778B");
	if (!cardfile_access_decode(bytes, &access))
		usage_error("these access bytes contradict themselves and would kill the sector");
	return length;
}

/* Sets the parts of the trailer that the command line gives. */
static void want(const struct call *call, struct cardfile *wanted, unsigned int trailer)
{
	uint8_t bytes[CARDFILE_KEY_SIZE];

	if (call->args[1])
		cardfile_set(wanted, trailer, CARDFILE_ACCESS_AT, bytes,
			     parse_layout(call->args[1], bytes));
	for (enum cardfile_key which = CARDFILE_KEY_A; which < CARDFILE_KEYS; which++) {
		const char *key = option_text(call, key_options[which]);

		if (!key)
			continue;
		parse_hex("a new key", key, bytes, sizeof(bytes), sizeof(bytes));
		cardfile_set(wanted, trailer, cardfile_key_offset(which), bytes, sizeof(bytes));
	}
	explicit_bzero(bytes, sizeof(bytes));
	if (cardfile_block_absent(wanted, trailer))
		usage_error("give a LAYOUT, --new-key-a or --new-key-b");
}

/* A trailer is written whole, so a key that is to stay must be known. */
static void keep_the_rest(struct job *job, unsigned int sector)
{
	unsigned int trailer = cardfile_trailer_block(sector);

	for (unsigned int i = 0; i < CARDFILE_BLOCK_SIZE; i++)
		if (!cardfile_known(&job->wanted, trailer, i, 1) &&
		    cardfile_known(&job->found, trailer, i, 1))
			cardfile_set(&job->wanted, trailer, i,
				     cardfile_block(&job->found, trailer) + i, 1);
	for (enum cardfile_key which = CARDFILE_KEY_A; which < CARDFILE_KEYS; which++)
		if (!cardfile_sector_key(&job->wanted, sector, which))
			die(STATUS_KEY_REFUSED,
			    "%s: key %c of sector %u is unknown and would be overwritten; give it, or a new one, with --%s",
			    job->card->reader.name, "AB"[which], sector, key_options[which]);
}

static void preview(const struct job *job, unsigned int sector)
{
	const uint8_t *trailer = cardfile_block(&job->wanted, cardfile_trailer_block(sector));
	char hex[HEX_SIZE(CARDFILE_BLOCK_SIZE)];

	hex_format(trailer, CARDFILE_BLOCK_SIZE, hex);
	emit(json_pack("{siss}", "sector", sector, "trailer", hex), "%s", hex);
}

static int set_trailers(const struct call *call)
{
	struct numbers sectors = numbers_parse("SECTORS", call->args[0], CARDFILE_MAX_SECTORS - 1);
	struct job *job = job_new();
	struct change change = { .job = job };
	bool dry_run = option_given(call, "dry-run");
	int status;

	for (unsigned int sector = 0; sector < CARDFILE_MAX_SECTORS; sector++)
		if (sectors.has[sector])
			want(call, &job->wanted, cardfile_trailer_block(sector));

	job_begin(job, call, dry_run ? READER_READ : READER_WRITE);
	if (ultralight_present(job))
		die(STATUS_FAILED, "%s: an Ultralight has no sectors", job->card->reader.name);
	for (unsigned int sector = 0; sector < CARDFILE_MAX_SECTORS; sector++) {
		if (!sectors.has[sector])
			continue;
		classic_read_trailer(job, sector);
		change_need_sector(job, sector);
		keep_the_rest(job, sector);
		change_plan_block(&change, cardfile_trailer_block(sector));
		if (dry_run)
			preview(job, sector);
	}
	change_confirm(&change, call);
	if (dry_run)
		return STATUS_DONE;

	change_apply(&change);
	status = change_status(&change);
	if (status == STATUS_DONE)
		emit_done();
	return status;
}

const struct verb trailer_verb = {
	.name = "trailer",
	.arguments = "SECTORS [LAYOUT]",
	.summary = "set the keys and access conditions of sectors",
	.details =
		"SECTORS is a number or a list, such as 1,4-7. LAYOUT is one of:\n"
		"  transport   as delivered: key A may do everything, and key B is mere data\n"
		"  data        key A reads; key B also writes, and changes the trailer\n"
		"  ticketing   the same, and key A decrements; key B also increments\n"
		"  vvd, dvd... a letter for each block: v as in ticketing, d as in data\n"
		"  read-only   nothing in the sector can ever be changed again\n"
		"  HEX         three access bytes, and optionally the free byte after them\n"
		"What is not given stays as it is. --key and --keys give the present keys.\n"
		"A setting that can never be changed again needs a confirmation, or --yes.",
	.takes = TAKES_CARD | TAKES_YES,
	.options = (const struct verb_option[]){
		{ .name = "new-key-a", .value = "HEX", .help = "the key A to set" },
		{ .name = "new-key-b", .value = "HEX", .help = "the key B to set" },
		{ .name = "dry-run", .help = "only print each trailer that would be written" },
		{}
	},
	.run = set_trailers,
};
