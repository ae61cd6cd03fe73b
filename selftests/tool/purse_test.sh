#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The purse verbs, and settling a debit whose outcome is unknown.

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

CARD=DEADBEEF

blocks() {
	sim value $CARD 4 \; value $CARD 5
}

start_sim --reader 1:acr120s --card 1:1k:$CARD
attach --station 1

fails "a blank card has no purse" 1 "purse init" mifarectl purse balance 4
prints "init" 1000 mifarectl purse init 4 1000
prints "debit" 750 mifarectl purse debit 4 250
prints "credit --json" \
	"{\"outcome\": \"done\", \"uid\": \"$CARD\", \"balance\": 800, \"before\": 750, \"notes\": []}" \
	mifarectl purse credit 4 50 --json
prints "balance" 800 mifarectl purse balance 4
fails "a debit that is not covered" 6 "too low: 800, for a debit of 801" mifarectl purse debit 4 801
fails "a wrong key" 4 "refused the key" mifarectl purse debit 4 1 --key 000000000000
fails "another card" 3 "no card" mifarectl purse debit 4 1 --uid 01020304
is "both blocks hold the balance" "$(blocks)" "800 800"

prints "--backup" 7 mifarectl purse init 10 7 --backup 8
is "names the second block" "$(sim value $CARD 8 \; value $CARD 9)" "7 invalid"
printf '000000000000\nFFFFFFFFFFFF\n' >"$TMP/site.keys"
prints "--keys" 6 mifarectl purse debit 10 1 --backup 8 --keys "$TMP/site.keys"

given value $CARD 12 5 \; poke $CARD 13 00112233445566778899AABBCCDDEEFF
fails "a declined debit of a bare value block" 6 "too low" mifarectl purse debit 12 6
is "has overwritten the next block" "$(sim value $CARD 13)" 5

given fault lose-reply prefix=2D
prints "a lost reply is worked out" 700 mifarectl purse debit 4 100
given poke $CARD 4 00112233445566778899AABBCCDDEEFF
shows "a torn block is repaired" '"balance": 600, *"notes": ?"repaired"' mifarectl purse debit 4 100 --json
like "with a note" "$err" "rebuilt"

for step in old corrupt new; do
	given value $CARD 4 600 \; value $CARD 5 600 \; fault pull $step prefix=2D
	fails "a card pulled at '$step'" 5 "unknown*--uid $CARD --settle 600" mifarectl purse debit 4 100
	is "gives the UID and the balance before" "$out" "$CARD 600"
	given put 1 $CARD
	prints "the next tap settles it" 500 mifarectl purse debit 4 100 --uid $CARD --settle 600
	is "once" "$(blocks)" "500 500"
done
shows "settling again changes nothing" '"balance": 500, *already-done' \
	mifarectl purse debit 4 100 --uid $CARD --settle 600 --json
prints "settling goes through --keys" 500 \
	mifarectl purse debit 4 100 --uid $CARD --settle 600 --keys "$TMP/site.keys"
fails "and stays unknown without the card" 5 "unknown: no card" \
	mifarectl purse debit 4 100 --uid 01020304 --settle 600
fails "a purse that has changed since cannot be settled" 5 "neither the old nor the new" \
	mifarectl purse debit 4 100 --uid $CARD --settle 900

for wait in 0 1; do
	given fault pull new prefix=777610
	fails "an unknown init, with --wait $wait" 5 "run 'purse init' again" \
		mifarectl purse init 16 9$wait --backup 17 --wait $wait
	given put 1 $CARD
done
prints "is finished by another" 91 mifarectl purse init 16 91

given fault pull new prefix=2B
fails "an unknown credit that --wait cannot settle" 5 "unknown" mifarectl purse credit 4 100 --wait 1 --json
is "stays unknown, also in JSON" "$out" "{\"outcome\": \"unknown\", \"uid\": \"$CARD\", \"before\": 500}"

given put 1 $CARD \; put 1 01020304 \; take 1 01020304 \; value 01020304 4 600 \; value 01020304 5 600
given fault pull new prefix=2D swap=01020304
in_background mifarectl purse debit 4 100 --wait 600
wait_for sim_says none where $CARD
sleep 5
given take 1 \; put 1 $CARD
await_job
prints "--wait settles at the next tap" 500 the_job
is "once, and spares the card in between" "$(blocks) $(sim value 01020304 4)" "500 500 600"

given fault pull new prefix=2D
in_background mifarectl purse debit 4 100 --wait 600
wait_for sim_says none where $CARD
kill -TERM $job
await_job
fails "a signal ends the wait with the facts" 5 "--uid $CARD --settle 500" the_job

finish
