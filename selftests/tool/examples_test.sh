#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The programs in tools/examples.

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

CARD=DEADBEEF
DATA=00112233445566778899AABBCCDDEEFF

start_sim --reader 1:acr120s --card 1:4k:$CARD --do "poke $CARD 4 $DATA" --do "poke $CARD 200 $DATA"
attach --station 1

prints "read-block" "$CARD
$DATA" read-block
prints "read_block.py" "$CARD
$DATA" python3 "$(command -v read_block.py)" /dev/mifare0 200
given take 1
fails "read-block without a card" 1 "select: No medium" read-block

closed=$(sim status 1 outputs)
in_background door /dev/mifare0 0A0B0C0D deadbeef
given put 1 01020304
eventually "the door refuses a stranger" job_printed "01020304 refused"
is "and stays closed" "$(sim count prefix=7077)" 0
given take 1 \; put 1 $CARD
eventually "it admits a card on its list" job_printed "$CARD admitted"
eventually "pulls the relay" sim_says 01 status 1 outputs
eventually "and lets it go" sim_says "$closed" status 1 outputs
kill $job
await_job 2>/dev/null

given value $CARD 4 1000 \; value $CARD 5 1000
prints "the till charges" "paid 250, balance 750" till /dev/mifare0 250
run till /dev/mifare0 751
is "and declines" "$status $out" "1 declined, balance 750"

given fault pull new prefix=2D
in_background till /dev/mifare0 100
eventually "it asks for a card that left too soon" job_printed "tap again"
given put 1 01020304
eventually "takes no other" job_printed "another card"
given take 1 \; put 1 $CARD
await_job
shows "and settles the sale" "paid 100, balance 650" the_job
is "once" "$(sim value $CARD 4 \; value $CARD 5)" "650 650"

finish
