# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# Sourced by the tests of the tools. Each check prints one TAP line, and `finish` prints the plan.
#
#	. "$(dirname "$0")/lib.sh"
#	start_sim --reader 1:acr120s --card 1:1k:DEADBEEF
#	attach --station 1
#	prints "select gives the UID" DEADBEEF mifarectl select
#	fails "a wrong key" 4 "refused the key" mifarectl read 4 --key 000000000000
#	finish

TMP=$(mktemp -d) || exit 1
BUS=$TMP/bus	# the port that `attach` and `detach` use
SIM=$TMP/sim	# the control socket that `sim` uses
checks=0
failures=0

clean_up() {
	stop_sim
	rm -rf "$TMP"
}
trap clean_up EXIT

bail_out() {
	echo "Bail out! $*"
	exit 1
}

finish() {
	echo "1..$checks"
	exit $((failures > 0))
}

pass() {
	checks=$((checks + 1))
	echo "ok $checks - $1"
}

# flunk NAME [REASON]...
flunk() {
	checks=$((checks + 1))
	failures=$((failures + 1))
	echo "not ok $checks - $1"
	shift
	printf '%s\n' "$@" | sed 's/^/# /'
}

skip() {
	pass "$1 # SKIP $2"
}

# run COMMAND...: leaves its exit status in $status, and what it printed in $out and $err.
run() {
	out=$("$@" 2>"$TMP/stderr" </dev/null)
	status=$?
	err=
	[ ! -s "$TMP/stderr" ] || err=$(cat "$TMP/stderr")
}

# judge NAME WANTED: passes if the command before it succeeded, and otherwise shows the last run.
judge() {
	# shellcheck disable=SC2181
	if [ $? -eq 0 ]; then
		pass "$1"
	else
		flunk "$1" "wanted: $2" "status: $status" "stdout: $out" "stderr: $err"
	fi
}

# has TEXT PATTERN: whether the shell pattern occurs in the text.
has() {
	# shellcheck disable=SC2254
	case $1 in *$2*) return 0 ;; esac
	return 1
}

# is NAME ACTUAL EXPECTED
is() {
	if [ "$2" = "$3" ]; then pass "$1"; else flunk "$1" "wanted: $3" "got:    $2"; fi
}

# like NAME TEXT PATTERN
like() {
	if has "$2" "$3"; then pass "$1"; else flunk "$1" "wanted: *$3*" "got:    $2"; fi
}

# succeeds NAME COMMAND...
succeeds() {
	check_name=$1
	shift
	run "$@"
	[ "$status" -eq 0 ]
	judge "$check_name" "status 0"
}

# prints NAME TEXT COMMAND...: it succeeds, and its standard output is exactly the text.
prints() {
	check_name=$1 check_text=$2
	shift 2
	run "$@"
	[ "$status" -eq 0 ] && [ "$out" = "$check_text" ]
	judge "$check_name" "$check_text"
}

# shows NAME PATTERN COMMAND...: it succeeds, and the pattern occurs in its standard output.
shows() {
	check_name=$1 check_text=$2
	shift 2
	run "$@"
	[ "$status" -eq 0 ] && has "$out" "$check_text"
	judge "$check_name" "*$check_text*"
}

# fails NAME STATUS PATTERN COMMAND...: it exits so, with one line of error that has the pattern.
fails() {
	check_name=$1 check_status=$2 check_text=$3
	shift 3
	run "$@"
	[ "$status" -eq "$check_status" ] && has "$err" "$check_text" && ! has "$err" "
"
	judge "$check_name" "status $check_status and one line with *$check_text*"
}

# wait_for COMMAND...: until it succeeds; false after a minute.
wait_for() {
	wait_left=600
	until "$@" >/dev/null 2>&1; do
		[ $((wait_left -= 1)) -gt 0 ] || return 1
		sleep 0.1
	done
}

# eventually NAME COMMAND...
eventually() {
	check_name=$1
	shift
	if wait_for "$@"; then pass "$check_name"; else flunk "$check_name" "never true: $*"; fi
}

# in_background COMMAND...: starts it as $job, with its output in $TMP/job.out and $TMP/job.err.
in_background() {
	: >"$TMP/job.out"
	"$@" >>"$TMP/job.out" 2>"$TMP/job.err" &
	job=$!
}

# job_printed PATTERN
job_printed() {
	grep -q "$1" "$TMP/job.out"
}

# Waits for its end. The command `the_job` then repeats its output and exit status, for a check.
await_job() {
	wait "$job"
	job_status=$?
}

the_job() {
	cat "$TMP/job.out"
	cat "$TMP/job.err" >&2
	return "$job_status"
}

# as_user COMMAND...: runs it without privileges. Its words may not hold blanks.
as_user() {
	su nobody -s /bin/sh -c "PATH=$PATH $*"
}

# sim COMMAND...: a control command of mifare-sim; prints its result.
sim() {
	mifare-sim --send "$SIM" "$@"
}

# sim_says RESULT COMMAND...: whether the control command gives that result.
sim_says() {
	sim_wanted=$1
	shift
	[ "$(sim "$@")" = "$sim_wanted" ]
}

# given COMMAND...: the same for setting the scene. It prints nothing, and a refusal ends the test.
given() {
	sim "$@" >/dev/null || bail_out "the simulator refused: $*"
}

# start_sim OPTION...: a fresh simulator, on the pty $BUS unless the first option is --tty.
start_sim() {
	stop_sim
	[ "${1-}" = --tty ] || set -- --link "$BUS" "$@"
	mifare-sim --control "$SIM" --background "$@" || bail_out "the simulator did not start"
}

# Also detaches, so that the next bus starts at mifare0 again.
stop_sim() {
	[ -S "$SIM" ] || return 0
	mifarectl detach "$BUS" 2>/dev/null
	sim quit >/dev/null 2>&1
	wait_for test ! -S "$SIM"
}

# attach [OPTION]...
attach() {
	mifarectl attach "$BUS" "$@" >/dev/null || bail_out "cannot attach $BUS $*"
}

detach() {
	mifarectl detach "$BUS" || bail_out "cannot detach $BUS"
}

# node STATION: the name, for -r, of the reader at that station.
node() {
	for node_path in /sys/class/mifare/mifare*; do
		read -r node_station <"$node_path/station"
		[ "$node_station" -ne $(($1)) ] || echo "${node_path##*/}"
	done
}
