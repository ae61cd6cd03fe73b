#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Runs installed selftests on a board, as root, with the module loaded and no bus attached.
#   run.sh [PROGRAM...]
# By default those that need wired ports (uart, unplug) are left out.

cd "$(dirname "$0")" || exit
PATH=$PWD/bin:$PATH
export MIFARE_CLOCK=real

if [ ! -d /sys/module/mifare ]; then
	echo "run.sh: load the mifare module first" >&2
	exit 1
fi
if [ $# = 0 ]; then
	for program in *_test tool/*_test.sh; do
		case $program in
		*uart* | *unplug*) ;;
		*) set -- "$@" "$program" ;;
		esac
	done
fi

echo "TAP version 13"
echo "1..$#"
number=0 failed=0
status=$(mktemp)
for program; do
	{
		case $program in
		*.sh) sh "./$program" ;;
		*) "./$program" ;;
		esac
		echo $? >"$status"
	} </dev/null 2>&1 | sed 's/^/# /'
	number=$((number + 1))
	case $(cat "$status") in
	0) echo "ok $number $program" ;;
	4) echo "ok $number $program # SKIP" ;;
	*)
		echo "not ok $number $program"
		failed=1
		;;
	esac
done
rm "$status"
exit $failed
