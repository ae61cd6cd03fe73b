// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "mifarectl/reader.h"

#define CLASS_PATH "/sys/class/mifare"

bool module_is_loaded(void)
{
	return !access(CLASS_PATH, F_OK) || errno != ENOENT;
}

void need_module(void)
{
	if (!module_is_loaded())
		die(STATUS_FAILED,
		    "the mifare module is not loaded; run 'modprobe mifare' as root");
}

static bool is_digits(const char *text)
{
	return *text && !text[strspn(text, "0123456789")];
}

static void find_only_reader(char *path, size_t size)
{
	glob_t found;

	need_module();
	if (glob(CLASS_PATH "/mifare*", 0, NULL, &found))
		die(STATUS_FAILED, "there is no reader; run 'mifarectl attach TTY' first");
	if (found.gl_pathc > 1)
		die(STATUS_USAGE, "there are %zu readers; pick one from 'mifarectl list' with -r",
		    found.gl_pathc);
	snprintf(path, size, "/dev%s", found.gl_pathv[0] + strlen(CLASS_PATH));
	globfree(&found);
}

static void find_reader(const char *name, char *path, size_t size)
{
	if (!name) {
		find_only_reader(path, size);
		return;
	}
	if (!*name)
		usage_error("-r needs a reader's name");

	if (is_digits(name))
		snprintf(path, size, "/dev/mifare%s", name);
	else if (!strncmp(name, "mifare", 6) && is_digits(name + 6))
		snprintf(path, size, "/dev/%s", name);
	else if (*name == '/' || (strchr(name, '/') && !access(name, F_OK)))
		snprintf(path, size, "%s", name);
	else
		snprintf(path, size, "/dev/mifare/%s", name);
}

NORETURN static void open_failed(const char *path, int error)
{
	if (error == EACCES || error == EPERM)
		die(STATUS_FAILED, "no permission to open %s; join the group 'mifare', or be root",
		    path);
	if (error != ENOENT && error != ENODEV && error != ENXIO)
		die(STATUS_FAILED, "cannot open %s: %s", path, strerror(error));
	need_module();
	die(STATUS_FAILED, "there is no reader %s; 'mifarectl list' shows those attached", path);
}

void reader_open(const struct call *call, struct reader *reader, enum reader_access access)
{
	reader_open_named(option_text(call, "reader"), reader, access);
}

void reader_open_named(const char *name, struct reader *reader, enum reader_access access)
{
	int mode = access == READER_WRITE ? O_RDWR : O_RDONLY;
	char path[PATH_MAX];

	find_reader(name, path, sizeof(path));
	/* Non-blocking at first: a serial port given by mistake would wait for carrier. */
	reader->fd = open(path, mode | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
	if (reader->fd < 0)
		open_failed(path, errno);
	if (ioctl(reader->fd, MIFARE_IOC_INFO, &reader->info) || fcntl(reader->fd, F_SETFL, 0)) {
		if (errno == ENODEV)
			open_failed(path, errno);
		die(STATUS_FAILED, "%s is not a reader's node; 'mifarectl list' shows them", path);
	}
	snprintf(reader->name, sizeof(reader->name), "mifare%u", reader->info.index);
}

int reader_call(const struct reader *reader, unsigned long request, void *argument)
{
	struct mifare_result *result = argument;

	*result = (struct mifare_result){};
	if (ioctl(reader->fd, request, argument))
		result->error = errno;
	return result->error;
}

void reader_must(const struct reader *reader, unsigned long request, void *argument,
		 const char *doing, ...)
{
	char text[256];
	va_list args;

	if (!reader_call(reader, request, argument))
		return;
	va_start(args, doing);
	vsnprintf(text, sizeof(text), doing, args);
	va_end(args);
	exit(reader_fail(reader, argument, "%s", text));
}

size_t reader_exchange(const struct reader *reader, const void *request, size_t length,
		       uint8_t *reply, size_t size, unsigned int flags)
{
	struct mifare_raw raw = { .flags = flags, .request_len = length, .frames = 1 };
	size_t received;

	if (length >= sizeof(raw.request))
		die(STATUS_USAGE, "a command of %zu bytes does not fit a frame", length);
	memcpy(raw.request, request, length);
	reader_must(reader, MIFARE_IOC_RAW, &raw, "run the command");

	received = raw.frames ? raw.frame_len[0] : 0;
	if (received > size)
		die(STATUS_FAILED, "%s: the answer has %zu bytes, where at most %zu are due",
		    reader->name, received, size);
	memcpy(reply, raw.reply, received);
	explicit_bzero(&raw, sizeof(raw));
	return received;
}

void reader_need_family(const struct reader *reader, const char *family)
{
	if (strcmp(reader->info.family, family))
		die(STATUS_FAILED, "%s: this command is for %s readers, and this one is %s",
		    reader->name, family, reader->info.family);
}
