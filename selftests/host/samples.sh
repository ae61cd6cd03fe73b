#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# samples.sh FOLDER: checks real dumps and key lists, which the project does not ship.
# Every file must be read; of those named below, the contents are checked too.
# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/../tool/lib.sh"

[ -d "${1-}" ] || bail_out "usage: $0 FOLDER"

# facts NAME: patterns for the output of `show`, one on each line.
facts() {
	case $1 in
	pm3-s20-empty.*) echo "Mini, 20 blocks*UID 1D357AE9, ATQA 0004, SAK 09*(transport)" ;;
	pm3-s50-empty.bin) echo "1K, 64 blocks*UID 01A062BD," ;;
	pm3-ntag216-empty.*)
		echo "231 pages*UID 045869D29C3980,*Version 0004040201001303"
		echo "  0  045869BD*  3  E1106D00"
		;;
	chameleon-MifareClassic1K.mfd) echo "1K, 64 blocks*UID 9A51B639,*key B 000000000000" ;;
	chameleon-MFC4k_random.mfd) echo "4K, 256 blocks*blocks 240-254: never read" ;;
	chameleon-MifareUltralight.mfd) echo "16 pages*UID 041A74D9A12581,*DC48FF7F" ;;
	mct-example-dump-file.txt) echo "1K, 64 blocks* 63  FFFFFFFFFFFFFF0780BC" ;;
	flipper-mf_1k_part.nfc)
		echo "1K, 64 blocks*UID 0477702A234F80, ATQA 0044,*blocks 4-63"
		echo "key A A82607B01C0D, key B [?]"
		;;
	flipper-mf_4k_part.nfc)
		echo "4K, 256 blocks*ATQA 0042,*blocks 15,19-255"
		echo "access 000000 (broken*value 19600,"
		;;
	esac
}

# memory FILE: its blocks, with ?? for what is unknown.
memory() {
	mifarectl show --json "$1" | sed 's/.*"blocks": //'
}

check_dump() {
	succeeds "$name is read" mifarectl show "$1"
	facts "$name" >"$TMP/facts"
	while read -r fact; do
		like "$name: $fact" "$out" "$fact"
	done <"$TMP/facts"

	formats="bin eml json nfc mct"
	! has "$out" " pages (" || formats="bin eml json nfc"
	! has "$out" "Unknown bytes" || formats="nfc mct"
	for format in $formats; do
		rm -f "$TMP/copy.$format"
		run mifarectl convert "$1" "$TMP/copy.$format"
		[ "$status" -eq 0 ] && [ "$(memory "$TMP/copy.$format")" = "$(memory "$1")" ]
		judge "$name survives as .$format" "the same blocks"
	done
}

# The list is loaded before the reader is opened, so a good one gets as far as the missing reader.
check_keys() {
	fails "$name is no dump" 1 "not a dump; give it to --keys" mifarectl show "$1"
	fails "$name is a key list" 1 "is not a reader's node" \
		mifarectl -r /dev/null dump "$TMP/unused.nfc" --keys "$1"
}

for file in "$1"/*; do
	name=${file##*/}
	case $name in
	*.md) ;;
	*.dic | *.keys | *-key.bin) check_keys "$file" ;;
	*) check_dump "$file" ;;
	esac
done

for form in eml json; do
	[ -f "$1/pm3-s20-empty.$form" ] || continue
	mifarectl convert "$1/pm3-s20-empty.$form" "$TMP/$form.bin"
	succeeds "the Mini's .$form gives its .bin" cmp "$TMP/$form.bin" "$1/pm3-s20-empty.bin"
done
if [ -f "$1/pm3-ntag216-empty.json" ]; then
	mifarectl convert "$1/pm3-ntag216-empty.json" "$TMP/ntag.eml"
	is "the NTAG's .json gives its .eml" "$(cat "$TMP/ntag.eml")" \
		"$(cat "$1/pm3-ntag216-empty.eml")"
fi
[ ! -f "$1/flipper-mf_4k_part.nfc" ] ||
	fails "restore refuses the Flipper 4K" 1 "sector 0 are broken" \
		mifarectl restore "$1/flipper-mf_4k_part.nfc"
[ "$checks" -gt 0 ] || bail_out "$1 has no samples"
finish
