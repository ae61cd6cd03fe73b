#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# list, scan, add, remove and stats on a mixed bus, and the ways to name a reader.

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

stations() {
	mifarectl list "$@" | awk 'NR > 1 { print $3 }' | sort -n | xargs
}

prints "list is empty with no bus" "" mifarectl list
start_sim --reader 1:acr120s --reader 0x4E:mifare-easy --reader 0x46:acg-multi-iso,v2 \
	--reader 200:iddc --card 1:1k:00000001 --card 0x4E:1k:0000004E
attach --baud 9600
is "a quick scan finds all but the iddc" "$(stations)" "1 70 78"
shows "a full scan finds that too" "200 *iddc *online" mifarectl scan "$BUS" --scan full
given add 5 elatec-multi-iso
shows "scan finds a reader that is new" "5 *elatec-multi-iso *online" mifarectl scan "$BUS"
is "and keeps the others" "$(stations "$BUS")" "1 5 70 78 200"
is "list --json gives a line for each" "$(mifarectl list --json | grep -c '^{"reader": .*}$')" 5
shows "list --buses" "TTY *BAUD *READERS*pts/* 9600 *5" mifarectl list --buses
shows "a user may list" "acr120s" as_user mifarectl list

first=$(node 1)
second=$(node 0x4E)
fails "several readers need -r" 2 "5 readers; pick one" mifarectl select
prints "-r takes a path" 00000001 mifarectl -r "/dev/$first" select
prints "-r takes a node's name" 0000004E mifarectl -r "$second" select
prints "-r takes a number, after the verb too" 0000004E mifarectl select -r "${second#mifare}"
mkdir -p /dev/mifare
ln -s "../$first" /dev/mifare/test-door
prints "-r takes an administrator's name" 00000001 mifarectl -r test-door select
rm /dev/mifare/test-door
fails "an unknown name" 1 "no reader /dev/mifare/test-door" mifarectl -r test-door select
fails "another device" 1 "not a reader's node" mifarectl -r /dev/null select
chmod 600 "/dev/$first"
fails "no permission on the node" 1 "join the group 'mifare'" as_user mifarectl -r "$first" select

given fault bad-bcc station=1
prints "a damaged reply is retried" 00000001 mifarectl -r "$first" select
shows "stats counts it for the reader" "$first exchanges=* bcc_errors=1 " mifarectl -r "$first" stats
shows "and not for another" " bcc_errors=0 " mifarectl -r "$second" stats
like "and for the bus" "$(mifarectl stats "$BUS" | head -n 1)" "pts/* bcc_errors=1 "
shows "stats --json" '"counters": {"exchanges": *"bcc_errors": 1,' mifarectl -r "$first" stats --json

prints "remove takes several stations" "" mifarectl remove "$BUS" 1 0x4E
is "and only those" "$(stations)" "5 70 200"
fails "removing an unknown station" 1 "has no station 1" mifarectl remove "$BUS" 5 1
fails "adding a known station" 1 "station 5 is on the bus already" mifarectl add "$BUS" 1 5
fails "adding an unknown family" 2 "a family is" mifarectl add "$BUS" 1:acme
for verb in "add $BUS 1" "remove $BUS 5" "scan $BUS"; do
	chmod 755 "$TMP"
	fails "a user may not ${verb%% *}" 1 "CAP_SYS_ADMIN" as_user mifarectl "$verb"
done
is "none of which changed the bus" "$(stations)" "5 70 200"
shows "add identifies a reader" " 1 *acr120s *online" mifarectl add "$BUS" 1
prints "which then works" 00000001 mifarectl -r "$(node 1)" select
detach

shows "a declared station goes with a scan" " 1 *acr120s*" \
	mifarectl attach "$BUS" --station 200:iddc --scan quick
is "and gets its node too" "$(stations)" "1 5 70 78 200"

start_sim
fails "a scan that finds nothing fails" 1 "no reader found: " mifarectl attach "$BUS"
prints "and leaves no bus" "" mifarectl list --buses

finish
