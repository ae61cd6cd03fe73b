/* SPDX-License-Identifier: GPL-2.0-only */
/* Dump files, as the verbs take and give them. Each of these exits on a failure. */
#ifndef MIFARECTL_IMAGE_FILE_H
#define MIFARECTL_IMAGE_FILE_H

#include "cardfile/cardfile.h"
#include "mifarectl/image/numbers.h"
#include "mifarectl/verb.h"

#define FILL_OPTION \
	{ "fill", "BYTE", "write BYTE for each unknown byte; this makes up keys too", false }
#define NO_FILL (-1)

/* Returns the format that the content showed. */
enum cardfile_format image_load(const char *path, struct cardfile *image);
enum cardfile_format image_output_format(const char *path);
/* The value of FILL_OPTION, or NO_FILL. */
int image_fill_option(const struct call *call);
void image_save(const char *path, const struct cardfile *image);
/* Warns if filling @image, which is not filled yet, makes up keys. */
void image_warn_of_fill(const struct cardfile *image);

struct numbers image_unknown(const struct cardfile *image);
/* "blocks" or "pages". */
const char *image_units(const struct cardfile *image);

#endif
