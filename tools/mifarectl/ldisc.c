// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "mifarectl/ldisc.h"
#include "mifarectl/reader.h"

#define LINE_SIZE 64

/* The name of the discipline in slot @number, or "". */
static const char *slot_owner(int number)
{
	FILE *table = fopen("/proc/tty/ldiscs", "re");
	static char line[LINE_SIZE];
	bool found = false;

	if (!table)
		return "";
	while (!found && fgets(line, sizeof(line), table)) {
		char *blank = strchrnul(line, ' ');

		found = strtol(blank, NULL, 10) == number;
		*blank = '\0';
	}
	fclose(table);
	return found ? line : "";
}

bool ldisc_is_ours(int number)
{
	return !strcmp(slot_owner(number), MIFARE_LDISC_NAME);
}

int ldisc_number(void)
{
	FILE *parameter = fopen("/sys/module/mifare/parameters/ldisc", "re");
	int number = MIFARE_LDISC;
	char line[LINE_SIZE];
	const char *owner;

	if (parameter) {
		if (fgets(line, sizeof(line), parameter))
			number = (int)strtol(line, NULL, 10);
		fclose(parameter);
	}
	if (ldisc_is_ours(number))
		return number;

	/* The kernel lets a later driver overwrite a slot, and clears it when either one leaves. */
	owner = slot_owner(number);
	if (*owner)
		die(STATUS_FAILED,
		    "another driver (%s) has line discipline %d; load mifare with ldisc=N, for an N that is not in /proc/tty/ldiscs",
		    owner, number);
	need_module();
	die(STATUS_FAILED,
	    "another driver has cleared line discipline %d; reload the mifare module",
	    number);
}

int ldisc_get(int fd)
{
	int number;

	return ioctl(fd, TIOCGETD, &number) ? -errno : number;
}

int ldisc_set(int fd, int number)
{
	return ioctl(fd, TIOCSETD, &number) ? -errno : 0;
}
