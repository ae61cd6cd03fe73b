// SPDX-License-Identifier: GPL-2.0-only
/*
 * A door controller: sleeps until a card arrives, and pulls the reader's relay for those on a list.
 *
 *	door /dev/mifare/front-door DEADBEEF 04112233445566
 *
 * A UID can be cloned, so this is no lock for anything of value.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/mifare.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define OPEN_SECONDS 2

static void set_relay(int fd, bool on)
{
	struct mifare_pins pins = { .mask = MIFARE_PIN_RELAY, .values = on ? MIFARE_PIN_RELAY : 0 };

	if (ioctl(fd, MIFARE_IOC_SET_OUTPUTS, &pins))
		warn("relay");
}

static void open_door(int fd)
{
	sigset_t all, before;

	/* Being told to stop must not leave the door open. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	set_relay(fd, true);
	sleep(OPEN_SECONDS);
	set_relay(fd, false);
	sigprocmask(SIG_SETMASK, &before, NULL);
}

static void greet(int fd, const struct mifare_card *card, char **allowed)
{
	char uid[2 * MIFARE_UID_MAX + 1] = "";

	for (size_t i = 0; i < card->uid_len; i++)
		snprintf(uid + 2 * i, 3, "%02X", card->uid[i]);
	while (*allowed && strcasecmp(*allowed, uid))
		allowed++;
	printf("%s %s\n", uid, *allowed ? "admitted" : "refused");
	fflush(stdout);
	if (*allowed)
		open_door(fd);
}

int main(int argc, char **argv)
{
	struct mifare_event event;
	int fd;

	if (argc < 3)
		errx(2, "usage: door NODE UID...");
	fd = open(argv[1], O_RDWR);
	if (fd < 0)
		err(1, "%s", argv[1]);

	/* The first read makes the driver poll the reader. */
	while (read(fd, &event, sizeof(event)) == sizeof(event)) {
		if (event.type == MIFARE_EVENT_CARD_ARRIVED)
			greet(fd, &event.card, argv + 2);
		else if (event.type == MIFARE_EVENT_READER_OFFLINE)
			warnx("the reader is offline");
		else if (event.type == MIFARE_EVENT_READER_ONLINE)
			set_relay(fd, false);
	}
	err(1, "%s", argv[1]);
}
