#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The verb iddc: the bytes sent and the decoded answers.

# shellcheck source=selftests/tool/wire.sh
. "$(dirname "$0")/wire.sh"

CARD=08AB196E
A=5362B24D8E9C
B=B1B2B3B4B5B6
BLANK=FFFFFFFFFFFF

start_sim --baud 57600 --delivery whole --reader 5:iddc --card "5:1k:$CARD"
attach --baud 57600 --station 5

# check REQUESTS TEXT WORD...
check() {
	wanted_requests=$1 wanted_text=$2
	shift 2
	sends "$*" "$wanted_requests" "$wanted_text" mifarectl iddc "$@"
}

# levels LEVEL...: what `io` prints for the status byte, from bit 0 on.
levels() {
	bit=0
	for level; do
		echo "io$bit: $level"
		bit=$((bit + 1))
	done
}

check "73 6C0DAA$BLANK 72660D" "$(lines "form: factory" "blocks: any any any")" form get 13
rejects --yes iddc form set 13 2 "$A" "$B"
check "73 6C0DAA$BLANK 660D02$A$B" "" form set 13 2 "$A" "$B" --yes
is "form 2 has its access bytes" "$(sim peek "$CARD" 55)" "${A}28778D69$B"
check "73 6C0DAA$A 72660D" "$(lines "form: 2" "blocks: value data value")" form get 13 --key "$A"
succeeds "key B makes a value" mifarectl value set 52 7 --key "b:$B"
prints "key A takes from it" 5 mifarectl value sub 52 2 --key "$A"
fails "but cannot add" 1 "" mifarectl value add 52 2 --key "$A"
fails "nor change the form" 1 "key B" mifarectl iddc form set 13 7 "$A" "$B" --key "$A" --yes
check "73 6C0DBB$B 660D04$A$B" "" form set 13 4 "$A" "$B" --key "b:$B" --yes
check "73 6C0DAA$A 72660D" '{"form": "4", "blocks": ["data", "value", "value"]}' \
	form get 13 --key "$A" --json
check "73 6C0DBB$B 660D0F$BLANK$BLANK" "" form set 13 factory "$BLANK" "$BLANK" --key "b:$B" --yes
is "the factory form is as delivered" "$(sim peek "$CARD" 55)" "$(sim peek "$CARD" 3)"
for fault in "reply 58" "pull before"; do
	given "fault $fault prefix=66"
	fails "a card lost in a change: $fault" 5 "outcome unknown" \
		mifarectl iddc form set 12 2 "$A" "$B" --yes
done
given put 5 "$CARD"
given poke "$CARD" 7 "${BLANK}7F078869$B"
fails "access bytes of no form" 1 "match no form" mifarectl iddc form get 1
fails "a wrong key" 4 "refused the key" mifarectl iddc form get 1 --key "$A"
rejects SECTOR iddc form get 16
rejects FORM iddc form set 1 8 "$A" "$B" --yes
rejects KEY-B iddc form set 1 0 "$A" 00 --yes

check 7378 "$(lines "type: 2" "uid: $CARD")" select
rejects "" iddc select 1

check 6F0500 "" output 5 on
check 6F1214 "" output 2 blink --time 2000
check 6F040F "" output 4 on --time 1500
eventually "timed outputs go off by themselves" sim_says 20 status 5 outputs
rejects OUTPUT iddc output 6 on
rejects MODE iddc output 0 off
rejects "multiple of 100" iddc output 0 on --time 150
rejects --time iddc output 0 on --time 25600

check 70770000000000000000 "$(levels off off off off off on off off)" io
given input 5 1
check 7077810D00000000FF00 "$(levels on off off on on off on off)" \
	io --io0 on --io3 blink --io4 on:25500 --io5 off
check 70773C43000000000000 "$(levels on off off on off off on off && echo "uid: $CARD")" \
	io --io1 off --io2 off --io4 off --select uid
check 7077C380000000000000 \
	"$(levels off off off off off off on off && lines "type: 2" "uid: $CARD")" \
	io --io0 off --io3 off --select type
given take 5
shows "no card is no failure" '"io7": "off", "uid": null}' mifarectl iddc io --select uid --json
fails "except to select" 3 "no card" mifarectl iddc select
rejects --io0 iddc io --io0 dim
rejects "no time" iddc io --io0 off:100
rejects --io6 iddc io --io6 on
rejects --select iddc io --select all

check "3E57656C636F6D65202020202020202020$(counting 65 16)FF" "" \
	lcd Welcome ABCDEFGHIJKLMNOP --time 25500
eventually "the display shows it" sim_says "|Welcome         |ABCDEFGHIJKLMNOP|" lcd 5
check "3E$(counting 65 16)202020202020202020202020202020201E" "" lcd ABCDEFGHIJKLMNOP
eventually "and then the idle text" sim_says "|                |                |" lcd 5
rejects "at most 16" iddc lcd ABCDEFGHIJKLMNOPQ
rejects ASCII iddc lcd a "$(printf '\303\244')"
rejects --time iddc lcd a --time 0

sends_nothing "another make's verb" 1 elatec mifarectl elatec beep

finish
