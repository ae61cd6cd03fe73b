// SPDX-License-Identifier: GPL-2.0-only
/*
 * A till: makes one sale from the purse in blocks 4 and 5 of the next card.
 *
 *	till /dev/mifare0 250
 *
 * If the card leaves at the wrong moment, the till waits for that same card and settles the sale,
 * so that it is charged exactly once. A real till would also put the open sale on disk.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/mifare.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static struct mifare_card next_card(int fd)
{
	struct mifare_event event;

	do {
		if (read(fd, &event, sizeof(event)) != sizeof(event))
			err(1, "waiting for a card");
	} while (event.type != MIFARE_EVENT_CARD_ARRIVED);
	return event.card;
}

static bool same_card(const struct mifare_card *a, const struct mifare_card *b)
{
	return a->uid_len == b->uid_len && !memcmp(a->uid, b->uid, a->uid_len);
}

static int sell(int fd, struct mifare_purse sale)
{
	for (;;) {
		struct mifare_purse attempt = sale;
		bool in_doubt = sale.flags & MIFARE_PURSE_SETTLE;

		attempt.card = next_card(fd);
		if (in_doubt && !same_card(&attempt.card, &sale.card)) {
			puts("another card: the first must come back");
			continue;
		}
		if (!ioctl(fd, MIFARE_IOC_PURSE, &attempt)) {
			printf("paid %d, balance %d\n", sale.amount, attempt.balance);
			return 0;
		}

		if (errno == EDQUOT) {
			printf("declined, balance %d\n", attempt.before);
			return 1;
		}
		if (attempt.result.outcome == MIFARE_UNKNOWN && errno != ENOTRECOVERABLE) {
			sale.flags = MIFARE_PURSE_SETTLE;
			sale.card = attempt.card;
			sale.before = attempt.before;
		} else if (errno != ENOMEDIUM) {
			err(1, in_doubt ? "the sale is still in doubt" : "not charged");
		}
		puts("tap again");
	}
}

int main(int argc, char **argv)
{
	struct mifare_purse sale = {
		.op = MIFARE_PURSE_DEBIT,
		.key = { .type = MIFARE_KEY_A, .bytes = { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff } },
		.block = 4,
	};
	char *end = NULL;
	long long price = argc == 3 ? strtoll(argv[2], &end, 10) : 0;
	int fd;

	if (price <= 0 || price > INT32_MAX || *end)
		errx(2, "usage: till NODE PRICE");
	sale.amount = (__s32)price;
	fd = open(argv[1], O_RDWR);
	if (fd < 0)
		err(1, "%s", argv[1]);

	/* Dying of a closed pipe would make a sale that was paid look as if it had failed. */
	signal(SIGPIPE, SIG_IGN);
	setvbuf(stdout, NULL, _IOLBF, 0);
	return sell(fd, sale);
}
