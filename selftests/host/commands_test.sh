#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The ioctls, verbs and tests that the table of commands names all exist.

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/../tool/lib.sh"

# column N: the code spans in that column of the table, one to a line.
column() {
	cut -s -d '|' -f $(($1 + 1)) docs/commands.md | tr '`' '\n' | sed -n '/^[^ ,;-]/p' | sort -u
}

like "the table is read" "$(column 4) $(column 5) $(column 6)" "TRANSCEIVE*desfire debit*wire"
is "every ioctl exists" "$(column 4 | while read -r name; do
	grep -qw "MIFARE_IOC_$name" uapi/linux/mifare.h || echo "$name"
done)" ""
is "every verb exists" "$(column 5 | while read -r words; do
	# shellcheck disable=SC2086
	mifarectl ${words%% --*} --help >/dev/null 2>&1 || echo "$words"
done)" ""
is "every test exists" "$(column 6 | while read -r name; do
	[ -f "selftests/tool/${name}_test.sh" ] || echo "$name"
done)" ""

finish
