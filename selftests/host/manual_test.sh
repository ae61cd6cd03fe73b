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

# Every command that can be run, as in "value get".
commands() {
	local verb verbs

	verbs=$(_mifarectl_verbs "$(mifarectl "$@" --help)")
	[[ $verbs ]] || echo "$*"
	for verb in $verbs; do
		commands "$@" "$verb"
	done
}

# absent FILE: the lines of standard input that are not words of the man page.
absent() {
	local page line

	page=$(sed 's/\\-/-/g; s/\\f[BIRP]/ /g' "$1")
	while read -r line; do
		grep -qwF -e "$line" <<<"$page" || echo "$line"
	done
}

verbs=$(sed -n 's/^VERB(\(.*\))$/\1/p' tools/mifarectl/verbs.def | tr _ - | xargs)
like "verbs.def is read" "$verbs" "attach *purse"
is "the completion offers every verb" "$(offered "")" "$verbs"
is "sub-verbs" "$(offered -r door value s)" "set sub"
is "options, a parent's too" "$(offered purse debit 4 --s) $(offered purse debit 4 --b)" "--settle --backup"
is "the values of an option" "$(offered attach /dev/null --scan "")" "quick full none"
is "also after an equals sign" "$(offered attach /dev/null --scan = f)" full
is "the values of an argument" "$(offered field --reader 0 o)" "on off"
is "files" "$(offered read 4 --key b : @1 --keys VERS) $(offered convert LICENSE VERS)" "VERSION VERSION"
is "nothing for a number" "$(offered read "")" ""

commands >"$TMP/commands"
like "sub-verbs are walked" "$(cat "$TMP/commands")" "purse debit"
is "every command has its help" "$(while read -ra words; do
	[[ $(mifarectl "${words[@]}" --help) == "Usage: mifarectl ${words[*]} "* ]] || echo "${words[*]}"
done <"$TMP/commands")" ""

is "mifarectl(1) has an entry for every verb" "$(for verb in $verbs; do
	grep -A1 '^\.T[PQ]' man/mifarectl.1 | sed 's/\\-/-/g' | grep -qE "^\.B[IR]? \"?$verb( |\"|\$)" ||
		echo "$verb"
done)" ""
is "and names every sub-verb" "$(tr ' ' '\n' <"$TMP/commands" | sort -u | absent man/mifarectl.1)" ""
is "and every verb's options" "$(for verb in $verbs; do
	_mifarectl_options "$(mifarectl "$verb" --help)"
done | sort -u | absent man/mifarectl.1)" ""

ioctls=$(sed -n 's/^#define \(MIFARE_IOC_[A-Z_]*\)\s*_IO.*/\1/p' uapi/linux/mifare.h)
like "the header is read" "$ioctls" MIFARE_IOC_PURSE
is "mifare(4) names every ioctl" "$(absent man/mifare.4 <<<"$ioctls")" ""
# shellcheck disable=SC2016
errors=$(sed -n 's/^| `\(E[A-Z]*\)`.*/\1/p' docs/interface.md)
like "the table of errors is read" "$errors" ENOMEDIUM
is "and every error" "$(absent man/mifare.4 <<<"$errors")" ""

finish
