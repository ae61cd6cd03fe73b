// SPDX-License-Identifier: GPL-2.0-only
/* Whole files in and out. They hold keys, so they are private and their buffers are wiped. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cardfile/internal.h"

static int fail_errno(struct cardfile_error *error)
{
	return cardfile_fail(error, 0, "%s", strerror(errno));
}

void cardfile_discard(void *bytes, size_t len)
{
	if (bytes)
		explicit_bzero(bytes, len);
	free(bytes);
}

/* Stops one byte over the limit, which the parsers then refuse. A pipe has no size to ask for. */
int cardfile_slurp(const char *path, uint8_t **bytes, size_t *len, struct cardfile_error *error)
{
	FILE *in = fopen(path, "rbe");
	int ret = 0;

	*bytes = NULL;
	*len = 0;
	if (!in)
		return fail_errno(error);
	setbuf(in, NULL);
	*bytes = malloc(CARDFILE_MAX_FILE_SIZE + 1);
	if (*bytes)
		*len = fread(*bytes, 1, CARDFILE_MAX_FILE_SIZE + 1, in);
	if (!*bytes || ferror(in))
		ret = fail_errno(error);
	fclose(in);
	return ret;
}

static int write_all(int fd, const uint8_t *bytes, size_t len)
{
	while (len) {
		ssize_t written = write(fd, bytes, len);

		if (written < 0 && errno == EINTR)
			continue;
		if (written < 0)
			return -1;
		bytes += written;
		len -= written;
	}
	return fsync(fd);
}

/* Makes the new name last through a power cut, on file systems that can. */
static void sync_directory_of(char *path)
{
	int fd = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

int cardfile_replace(const char *path, const void *bytes, size_t len, struct cardfile_error *error)
{
	char target[PATH_MAX], temporary[PATH_MAX + sizeof(".XXXXXX")];
	struct stat status;
	int fd, ret = 0;

	/* A symbolic link stays, and the file behind it is replaced. */
	if (realpath(path, target))
		path = target;
	if (!stat(path, &status) && !S_ISREG(status.st_mode))
		return cardfile_fail(error, 0, "not a regular file");

	snprintf(temporary, sizeof(temporary), "%s.XXXXXX", path);
	fd = mkostemp(temporary, O_CLOEXEC);
	if (fd < 0)
		return fail_errno(error);
	if (write_all(fd, bytes, len))
		ret = fail_errno(error);
	if (close(fd) && !ret)
		ret = fail_errno(error);
	if (!ret && rename(temporary, path))
		ret = fail_errno(error);
	if (ret)
		unlink(temporary);
	else
		sync_directory_of(temporary);
	return ret;
}
