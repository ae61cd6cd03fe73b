// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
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

static bool holds_something(const char *path)
{
	struct stat status;

	return !stat(path, &status) && status.st_size;
}

/* Sectors or pages that no key opens can make a card look smaller than it is. */
static bool holds_more_of(const char *path, const struct cardfile *card)
{
	struct cardfile_error error;
	struct cardfile old;
	bool more = holds_something(path) && !cardfile_load(path, &old, NULL, &error) &&
		    old.blocks > card->blocks &&
		    (!old.uid_len || !memcmp(old.uid, card->uid, card->uid_len));

	explicit_bzero(&old, sizeof(old));
	return more;
}

/* Takes the first free name: an earlier partial dump may hold what this one lacks. */
static const char *save_partial(const char *path, const struct cardfile *image)
{
	const char *extension = image->type == CARDFILE_2K ? "mct" : "nfc";
	static char name[PATH_MAX + 32];
	struct cardfile_error error;
	int fd;

	snprintf(name, sizeof(name), "%s.partial.%s", path, extension);
	for (unsigned int number = 2;; number++) {
		fd = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
		if (fd >= 0)
			break;
		if (errno != EEXIST)
			die(STATUS_FAILED, "cannot write %s: %m", name);
		snprintf(name, sizeof(name), "%s.partial.%u.%s", path, number, extension);
	}
	close(fd);
	if (cardfile_save(name, image, &error)) {
		unlink(name);
		die(STATUS_FAILED, "%s", error.text);
	}
	return name;
}

/* What was read goes to a file of its own if FILE would misstate it, or is better left as it is. */
static const char *save(const struct job *job, const char *path, int fill, bool shrunk)
{
	struct cardfile image = job->found;
	struct cardfile_error error;

	if (fill != NO_FILL)
		cardfile_fill(&image, fill);
	if (job_stopped(job) || shrunk ||
	    (cardfile_unknown_blocks(&job->found) && holds_something(path)) ||
	    cardfile_format_holds(image_output_format(path), &image, &error))
		path = save_partial(path, &job->found);
	else
		image_save(path, &image);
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
	bool sure, shrunk;

	check_destination(path);
	job_begin(job, call, READER_READ);
	sure = read_card(job, type);
	unknown = image_unknown(&job->found);
	shrunk = type == FIND_TYPE && holds_more_of(path, &job->found);
	if (memchr(job->found.known, true, sizeof(job->found.known)))
		saved = save(job, path, fill, shrunk);

	if (saved == path && fill != NO_FILL)
		image_warn_of_fill(&job->found);
	if (saved && !sure && !job_stopped(job))
		note("taken for a %s, as no later sector opens; --type overrides that",
		     cardfile_type_name(job->found.type));
	emit_json(json_pack("{sossss?so}", "uid", json_hex(job->found.uid, job->found.uid_len),
			    "type", cardfile_type_name(job->found.type), "file", saved,
			    "unknown", numbers_json(&unknown)));
	if (job_stopped(job) || numbers_count(&unknown))
		return explain(job, &unknown, saved);
	if (shrunk)
		return fail(STATUS_KEY_REFUSED,
			    "%s holds more of this card, so a key may be missing; what was read is in %s",
			    path, saved);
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
		"is missing), 3 (the card left) or 1. An incomplete dump never replaces a file.\n"
		"If FILE exists, its format cannot mark unknown bytes, or the dump was cut short,\n"
		"it goes to FILE.partial.nfc, or else FILE.partial.2.nfc and so on.",
	.takes = TAKES_CARD,
	.options = (const struct verb_option[]){
		{ .name = "type", .value = "TYPE",
		  .help = "mini, 1k, 2k, 4k or ultralight, instead of finding out" },
		FILL_OPTION,
		{}
	},
	.run = dump,
};
