#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# trailer: the layouts of the manuals, what is kept, and the warning before a final setting.
# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

ID=DEADBEEF A=A0A1A2A3A4A5 B=B0B1B2B3B4B5 F=FFFFFFFFFFFF
start_sim --baud 57600 --delivery whole --reader 1:mifare-easy --card 1:4k:$ID
attach --baud 57600 --station 1:mifare-easy

for layout in vvv:08778F vvd:48778B vdv:28778D vdd:687789 dvv:18778E dvd:58778A ddv:38778C \
	ddd:787788 ticketing:08778F data:787788 transport:FF0780; do
	run mifarectl trailer 1 "${layout%:*}"
	is "${layout%:*} is ${layout#*:}" "$status $(sim peek $ID 7)" "0 $F${layout#*:}69$F"
done

prints "--dry-run prints the trailer" "${A}08778F69$B" \
	mifarectl trailer 2 ticketing --new-key-a $A --new-key-b $B --dry-run
is "and leaves the card alone" "$(sim peek $ID 11)" "${F}FF078069$F"
prints "new keys, on several sectors" "" \
	mifarectl trailer 2,38-39 ticketing --new-key-a $A --new-key-b $B
is "reach each" "$(sim peek $ID 11) $(sim peek $ID 255)" "${A}08778F69$B ${A}08778F69$B"
prints "a second run finds them in place" '{"outcome": "done"}' \
	mifarectl trailer 2 ticketing --new-key-a $A --new-key-b $B --json

fails "a wrong key" 4 "no key opens sector 2" mifarectl trailer 2 data
fails "a key that may not change it" 4 "takes key B" \
	mifarectl trailer 2 data --key $A --new-key-b $F
fails "an unknown key is never overwritten" 4 "key A of sector 2 is unknown" \
	mifarectl trailer 2 data --key b:$B
succeeds "access bytes in hex, with the free byte" \
	mifarectl trailer 2 787788C1 --key b:$B --new-key-a $A
is "are set" "$(sim peek $ID 11)" "${A}787788C1$B"
succeeds "a key alone" mifarectl trailer 2 --key b:$B --new-key-a $F
is "leaves the rest" "$(sim peek $ID 11)" "${F}787788C1$B"

fails "a final setting is not made unasked" 2 "sector 3 can never be changed again; add --yes" \
	mifarectl trailer 3 read-only
is "the card is untouched" "$(sim peek $ID 15)" "${F}FF078069$F"
succeeds "--yes makes it" mifarectl trailer 3 read-only --yes
fails "and it is final" 1 "let no key" mifarectl trailer 3 transport

given fault pull new prefix=7713
fails "a card that leaves during the write" 5 "run the same command again" \
	mifarectl trailer 4 data --new-key-a $A --new-key-b $B
finish
