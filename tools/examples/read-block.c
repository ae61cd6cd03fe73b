// SPDX-License-Identifier: GPL-2.0-only
/* Prints the UID of the card on /dev/mifare0, and its block 4. */
#include <err.h>
#include <fcntl.h>
#include <linux/mifare.h>
#include <stdio.h>
#include <sys/ioctl.h>

static void print_hex(const __u8 *bytes, int length)
{
	while (length--)
		printf("%02X", *bytes++);
	putchar('\n');
}

int main(int argc, char **argv)
{
	const char *node = argc > 1 ? argv[1] : "/dev/mifare0";
	struct mifare_select select = {};
	struct mifare_login login = {
		.key = { .type = MIFARE_KEY_A, .bytes = { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff } },
		.sector = 1,
	};
	struct mifare_block block = { .block = 4 };
	int fd = open(node, O_RDONLY);

	if (fd < 0)
		err(1, "%s", node);
	if (ioctl(fd, MIFARE_IOC_SELECT, &select))
		err(1, "select");
	if (ioctl(fd, MIFARE_IOC_LOGIN, &login))
		err(1, "login");
	if (ioctl(fd, MIFARE_IOC_READ, &block))
		err(1, "read");

	print_hex(select.card.uid, select.card.uid_len);
	print_hex(block.data, block.len);
	return 0;	/* closing the node ends the card's session */
}
