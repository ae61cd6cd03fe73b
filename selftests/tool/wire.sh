# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# Checks of the exact bytes that a command puts on the line. Source it in place of lib.sh.

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

# watched COMMAND...: `run`, which also leaves the data of every request in $sent, in hex.
watched() {
	given clear
	run "$@"
	sent=
	for request in $(sim requests 256); do
		sent="${sent:+$sent }${request#*:}"
	done
}

# sends NAME REQUESTS TEXT COMMAND...: it sends just these, succeeds, and prints exactly the text.
sends() {
	check_name=$1 check_requests=$2 check_text=$3
	shift 3
	watched "$@"
	[ "$status" -eq 0 ] && [ "$sent" = "$check_requests" ] && [ "$out" = "$check_text" ]
	judge "$check_name" "$check_text, after $check_requests; sent: $sent"
}

# sends_nothing NAME STATUS PATTERN COMMAND...: it fails so, and the line stays quiet.
sends_nothing() {
	check_name=$1 check_status=$2 check_text=$3
	shift 3
	watched "$@"
	[ "$status" -eq "$check_status" ] && has "$err" "$check_text" && [ -z "$sent" ]
	judge "$check_name" "status $check_status, *$check_text* and no request; sent: $sent"
}

# rejects PATTERN WORD...: mifarectl with these words is a usage error, and sends nothing.
rejects() {
	check_text=$1
	shift
	sends_nothing "refuses: $*" 2 "$check_text" mifarectl "$@"
}

# lines TEXT...: one to a line.
lines() {
	printf '%s\n' "$@"
}

# counting FIRST COUNT: that many bytes in hex, which count up from FIRST and wrap.
counting() {
	awk -v first="$1" -v count="$2" \
		'BEGIN { for (i = 0; i < count; i++) printf "%02X", (first + i) % 256 }'
}
