// SPDX-License-Identifier: GPL-2.0-only
/* One-line error messages. */
#include <stdarg.h>
#include <string.h>

#include "cardfile/internal.h"

/* Leaves room for the cause, however long the path. */
#define MAX_PATH_SHOWN	256

int cardfile_fail(struct cardfile_error *error, unsigned int line, const char *format, ...)
{
	size_t used = 0;
	va_list args;

	if (line)
		used = snprintf(error->text, sizeof(error->text), "line %u: ", line);
	va_start(args, format);
	vsnprintf(error->text + used, sizeof(error->text) - used, format, args);
	va_end(args);

	/* Messages quote the file, and end up on a terminal. */
	for (char *c = error->text; *c; c++)
		if (*c < ' ' || *c > '~')
			*c = ' ';
	return -1;
}

int cardfile_blame(struct cardfile_error *error, const char *path)
{
	struct cardfile_error cause = *error;
	size_t len = strlen(path);

	if (len > MAX_PATH_SHOWN)
		path += len - MAX_PATH_SHOWN;
	snprintf(error->text, sizeof(error->text), "%.256s: %.250s", path, cause.text);
	return -1;
}
