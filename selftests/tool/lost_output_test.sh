#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# A verb that changes a card keeps its exit status when its output cannot be written.
# shellcheck disable=SC2317 # the checks call the functions

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

CARD=DEADBEEF
DATA=00112233445566778899AABBCCDDEEFF

to_full() {
	mifarectl "$@" >/dev/full
}

to_closed_pipe() {
	mifarectl "$@" >&5
}

both_to_closed_pipe() {
	mifarectl "$@" >&5 2>&5
}

mkfifo "$TMP/pipe"
# shellcheck disable=SC2094 # the reading end is only there to let the writing end open
exec 4<>"$TMP/pipe" 5>"$TMP/pipe" 4<&-

start_sim --baud 57600 --delivery whole --reader 1:acr120s --card 1:mini:$CARD
attach --baud 57600 --station 1
given save $CARD "$TMP/blank.eml"

for sink in to_full to_closed_pipe; do
	fails "init $sink" 0 'output was lost*"balance": 1000' $sink purse init 4 1000
	fails "debit $sink" 0 'output was lost*"balance": 750' $sink purse debit 4 250
	is "charges once" "$(sim value $CARD 4)" 750
	fails "value add $sink" 0 'output was lost*"value": 755' $sink value add 4 5
	fails "write $sink" 0 'output was lost*"block": 6' $sink write 6 $DATA --json
	fails "trailer $sink" 0 'output was lost*"done"' $sink trailer 2 data --json
	fails "raw $sink" 0 "output was lost*$CARD" $sink raw 73
	fails "restore $sink" 0 'output was lost*"changed": ?4, 5, 6, 11?' $sink restore "$TMP/blank.eml"

	given value $CARD 4 600 \; value $CARD 5 600 \; fault pull new prefix=2D
	run $sink purse debit 4 100
	like "an unknown debit $sink keeps its status and hint" "$status $err" \
		"5 *output was lost*--uid $CARD --settle 600"
	given put 1 $CARD
done

given value $CARD 4 600 \; poke $CARD 5 $DATA
succeeds "a debit with a note, and nowhere to say it" both_to_closed_pipe purse debit 4 100
is "charges once" "$(sim value $CARD 4)" 500

for verb in "read 4" "value get 4" "purse balance 4" "restore $TMP/blank.eml --dry-run"; do
	# shellcheck disable=SC2086 # several words
	fails "${verb%% /*} is nothing without its output" 1 "cannot write the result" to_full $verb
done

finish
