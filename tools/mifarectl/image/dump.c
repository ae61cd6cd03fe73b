// SPDX-License-Identifier: GPL-2.0-only
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "mifarectl/image/classic.h"
#include "mifarectl/image/file.h"
#include "mifarectl/image/ultralight.h"

#define FIND_TYPE (-1)

/* In the order of enum cardfile_type. */
static const char *const type_names[] = { "mini", "1k", "2k", "4k", "ultralight", NULL };

/* A search for keys can take long, and should not end in a file that cannot be written. */
static void check_destination(const char *path)
{
	char *copy = must(strdup(path));

	if (access(dirname(copy), W_OK | X_OK))
		die(STATUS_FAILED, "cannot write %s: %m", path);
	free(copy);
}

/* False if the size is a guess. */
static bool read_card(struct job *job, int given_type)
{
	const struct mifare_card *id = &job->card->id;
	enum cardfile_type type = given_type;
	bool sure = true;

	if (given_type == FIND_TYPE ? ultralight_present(job) : type == CARDFILE_ULTRALIGHT)
		ultralight_read_card(job);
	else if (given_type != FIND_TYPE || classic_told_type(id, &type))
		classic_read_card(job, type);
	else
		sure = classic_explore_card(job);

	if (id->uid_len <= CARDFILE_MAX_UID) {
		job->found.uid_len = id->uid_len;
		memcpy(job->found.uid, id->uid, id->uid_len);
	}
	return sure;
}

/* What was read goes to a file of its own if FILE would misstate it, or is better left as it is. */
static const char *save(const struct job *job, const char *path, int fill)
{
	static char partial[PATH_MAX];
	struct cardfile image = job->found;
	struct cardfile_error error;

	if (fill != NO_FILL)
		cardfile_fill(&image, fill);
	if (job_stopped(job) || cardfile_format_holds(image_output_format(path), &image, &error)) {
		snprintf(partial, sizeof(partial), "%s.partial.%s", path,
			 job->found.type == CARDFILE_2K ? "mct" : "nfc");
		image_save(partial, &job->found);
		path = partial;
	} else {
		image_save(path, &image);
	}
	explicit_bzero(&image, sizeof(image));
	return path;
}

static bool lacks_key(const struct cardfile *image)
{
	for (unsigned int sector = 0; sector < cardfile_sectors(image); sector++)
		if (!cardfile_block_known(image, cardfile_trailer_block(sector)))
			return true;
	return false;
}

static int explain(const struct job *job, const struct numbers *unknown, const char *saved)
{
	const char *cause = "the access conditions or the reader's family allow no read";
	int status = STATUS_FAILED;

	if (job_stopped(job)) {
		cause = job_stop_cause(job);
		status = result_status(&job->stop);
	} else if (job->found.type == CARDFILE_ULTRALIGHT) {
		cause = "the pages hold a key or password, or lie behind one";
		status = STATUS_KEY_REFUSED;
	} else if (lacks_key(&job->found)) {
		cause = "a key is missing, which --key or --keys can give";
		status = STATUS_KEY_REFUSED;
	}
	if (!saved)
		return fail(status, "%s: nothing was read: %s", job->card->reader.name, cause);
	if (!numbers_count(unknown))
		return fail(status, "%s: the size is not confirmed: %s; what was read is in %s",
			    job->card->reader.name, cause, saved);
	return fail(status, "%s: unknown bytes in %s %s: %s; the rest is in %s",
		    job->card->reader.name, image_units(&job->found), numbers_text(unknown).text,
		    cause, saved);
}

static int dump(const struct call *call)
{
	const char *path = call->args[0], *saved = NULL;
	const char *type_name = option_text(call, "type");
	int type = type_name ? parse_choice("--type", type_name, type_names) : FIND_TYPE;
	enum cardfile_format format = image_output_format(path);
	int fill = image_fill_option(call);
	struct job *job = job_new();
	struct cardfile_error error;
	struct numbers unknown;
	bool sure;

	check_destination(path);
	job_begin(job, call, READER_READ);
	sure = read_card(job, type);
	unknown = image_unknown(&job->found);
	if (memchr(job->found.known, true, sizeof(job->found.known)))
		saved = save(job, path, fill);

	if (saved && !sure && !job_stopped(job))
		note("taken for a %s, as no later sector opens; --type overrides that",
		     cardfile_type_name(job->found.type));
	emit_json(json_pack("{sossss?so}", "uid", json_hex(job->found.uid, job->found.uid_len),
			    "type", cardfile_type_name(job->found.type), "file", saved,
			    "unknown", numbers_json(&unknown)));
	if (job_stopped(job) || numbers_count(&unknown))
		return explain(job, &unknown, saved);
	if (cardfile_format_holds(format, &job->found, &error))
		return fail(STATUS_FAILED, "%s: %s; the card is in %s", path, error.text, saved);
	return STATUS_DONE;
}

const struct verb dump_verb = {
	.name = "dump",
	.arguments = "FILE",
	.summary = "read a whole Classic or Ultralight into a file",
	.details =
		"The extension of FILE chooses the format, as for convert. Each key is tried as\n"
		"A and as B, and those that work are put into the trailers.\n"
		"\n"
		"What cannot be read stays unknown, is listed, and makes the exit status 4 (a key\n"
		"is missing), 3 (the card left) or 1. If the format cannot mark unknown bytes, or\n"
		"the dump was cut short, FILE is left alone and FILE.partial.nfc is written.",
	.takes = TAKES_CARD,
	.options = (const struct verb_option[]){
		{ .name = "type", .value = "TYPE",
		  .help = "mini, 1k, 2k, 4k or ultralight, instead of finding out" },
		FILL_OPTION,
		{}
	},
	.run = dump,
};
