# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Bash completion for mifarectl. Verbs and options come from its --help, so none can be missing.

_mifarectl_verbs() {
	sed -n '/^Usage: .* VERB /!{1q}; /^Options:/q
		/^\(Buses\|Verbs\):$/,$s/^  \([a-z0-9][^ ]*\).*/\1/p' <<<"$1"
}

_mifarectl_options() {
	sed -n '/^Options:/,$s/^  \(-., \)\?\(--[^ ]*\).*/\2/p' <<<"$1"
}

# The name of the value that option $2 takes, if it takes one.
_mifarectl_value() {
	case $2 in
	-r | --reader) echo NODE ;;
	--*[!a-z0-9-]*) ;;
	--*) sed -n "/^Options:/,\$s/^  $2 \([^ ]\+\).*/\1/p" <<<"$1" ;;
	esac
}

# The name of argument number $2, from 0, of a command $3 verbs deep. The last one may repeat.
_mifarectl_argument() {
	local -a names
	read -ra names <<<"${1%% \[OPTIONS\]*}"
	names=("${names[@]:2+$3}")
	if (($2 < ${#names[@]})); then
		echo "${names[$2]}"
	elif [[ ${names[*]} == *...* ]]; then
		echo "${names[-1]}"
	fi
}

_mifarectl_offer() {
	mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

# Completes $2 as the kind of thing that the help calls $1.
_mifarectl_thing() {
	local name=${1//[][.]/} path words=

	case $name in
	NODE)
		for path in /dev/mifare[0-9]* /dev/mifare/*; do
			[[ -c $path ]] && words+=" ${path##*/} $path"
		done
		;;
	TTY)
		for path in /dev/tty[A-Za-z]* /dev/serial/by-*/*; do
			[[ -c $path ]] && words+=" $path"
		done
		;;
	FILE | IN | OUT)
		compopt -o filenames 2>/dev/null
		mapfile -t COMPREPLY < <(compgen -f -- "$2")
		return
		;;
	FAMILY) words="acr120s mifare-easy acg-multi-iso elatec-multi-iso iddc" ;;
	*=*) ;;
	*\|*) words=${name//|/ } ;;
	esac
	_mifarectl_offer "$words" "$2"
}

_mifarectl() {
	local tool=${COMP_WORDS[0]} current=${COMP_WORDS[COMP_CWORD]} help word value='' i given=0
	local -a verbs=()

	COMPREPLY=()
	help=$("$tool" --help 2>/dev/null) || return
	for ((i = 1; i < COMP_CWORD; i++)); do
		word=${COMP_WORDS[i]}
		if [[ $word == [=:] ]]; then
			# Bash splits words there: what follows belongs to what came before.
			value=${value:-rest}
		elif [[ $value ]]; then
			value=
		elif [[ $word == -[!0-9]* ]]; then
			value=$(_mifarectl_value "$help" "$word")
		elif [[ $(_mifarectl_verbs "$help") ]]; then
			[[ $word == help ]] || verbs+=("$word")
			help=$("$tool" "${verbs[@]}" --help 2>/dev/null) || return
		else
			given=$((given + 1))
		fi
	done

	if [[ $value ]]; then
		_mifarectl_thing "$value" "${current#=}"
	elif [[ $current == -* ]]; then
		_mifarectl_offer "$(_mifarectl_options "$help")" "$current"
	elif [[ $(_mifarectl_verbs "$help") ]]; then
		_mifarectl_offer "$(_mifarectl_verbs "$help")" "$current"
	else
		_mifarectl_thing "$(_mifarectl_argument "$help" "$given" "${#verbs[@]}")" "$current"
	fi
	return 0
}

complete -F _mifarectl mifarectl
