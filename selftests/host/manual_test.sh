#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# No verb or ioctl is missing from the help, the man pages or the completion.

[ -n "${BASH_VERSION-}" ] || exec bash "$0" "$@"

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/../tool/lib.sh"
# shellcheck source=tools/packaging/mifarectl.bash
. tools/packaging/mifarectl.bash

# offered WORD...: what bash offers for the last word.
offered() {
	COMP_WORDS=(mifarectl "$@")
	COMP_CWORD=$#
	_mifarectl
	echo "${COMPREPLY[*]}"
}

# walk VERB...: checks its help, and collects its options and sub-verbs, at any depth.
walk() {
	local help group

	help=$(mifarectl "$@" --help)
	[[ $help == "Usage: mifarectl $* "* ]] || echo "$*" >>"$TMP/helpless"
	_mifarectl_options "$help" >>"$TMP/options"
	_mifarectl_verbs "$help" >>"$TMP/sub-verbs"
	sed -n '/^Verbs:/,$s/^  \([^ ]*\) \.\.\..*/\1/p' <<<"$help" | while read -r group; do
		walk "$@" "$group"
	done
}

# absent FILE: the lines of standard input that are not words of the man page.
absent() {
	local page line

	page=$(sed 's/\\-/-/g; s/\\f[BIRP]/ /g' "$1")
	while read -r line; do
		[[ $page =~ [^[:alnum:]_-]"$line"[^[:alnum:]_-] ]] || echo "$line"
	done
}

defined=$(sed -n 's/^VERB(\(.*\))$/\1/p' tools/mifarectl/verbs.def | tr _ - | xargs)
like "verbs.def is read" "$defined" "attach *purse"
is "the completion offers every verb" "$(offered "")" "$defined"
is "sub-verbs" "$(offered -r door value s)" "set sub"
is "options, a parent's too" "$(offered purse debit 4 --s) $(offered purse debit 4 --b)" "--settle --backup"
is "--yes, where a verb may ask" "$(offered write 7 --y) $(offered reg set --y)" "--yes --yes"
is "the values of an option" "$(offered attach /dev/null --scan "")" "quick full none"
is "also after an equals sign" "$(offered attach /dev/null --scan = f)" full
is "the values of an argument" "$(offered field --reader 0 o)" "on off"
is "files" "$(offered read 4 --key b : @1 --keys VERS) $(offered convert LICENSE VERS)" "VERSION VERSION"
is "nothing for a number" "$(offered read "")" ""

: >"$TMP/helpless"
for verb in $defined; do
	walk "$verb"
done
is "every verb has its help" "$(cat "$TMP/helpless")" ""
like "which gives sub-verbs and options" "$(cat "$TMP/sub-verbs" "$TMP/options")" "debit*--backup"

is "mifarectl(1) has an entry for every verb" "$(for verb in $defined; do
	grep -A1 '^\.T[PQ]' man/mifarectl.1 | sed 's/\\-/-/g' | grep -qE "^\.B[IR]? \"?$verb( |\"|\$)" ||
		echo "$verb"
done)" ""
is "and names every sub-verb" "$(sort -u "$TMP/sub-verbs" | absent man/mifarectl.1)" ""
is "and every verb's options" "$(sort -u "$TMP/options" | absent man/mifarectl.1)" ""

ioctls=$(sed -n 's/^#define \(MIFARE_IOC_[A-Z_]*\)\s*_IO.*/\1/p' uapi/linux/mifare.h)
like "the header is read" "$ioctls" MIFARE_IOC_PURSE
is "mifare(4) names every ioctl" "$(absent man/mifare.4 <<<"$ioctls")" ""
# shellcheck disable=SC2016
errors=$(sed -n 's/^| `\(E[A-Z]*\)`.*/\1/p' docs/interface.md)
like "the table of errors is read" "$errors" ENOMEDIUM
is "and every error" "$(absent man/mifare.4 <<<"$errors")" ""

finish
