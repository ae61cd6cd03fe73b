#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# mifarectl provision: from the box, from any other state, and back.
# shellcheck disable=SC2317 # the checks call these functions
# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

one_reader() {
	start_sim --reader "1:$1" --card 1:1k:DEADBEEF
}

provision() {
	mifarectl provision "$BUS" "$@"
}

state() {
	sim "status @1 mode; status @1 station; status @1 baud"
}

writes() {
	sim status @1 eeprom-writes
}

for family in acr120s mifare-easy acg-multi-iso elatec-multi-iso; do
	one_reader $family,factory
	shows "$family: found as delivered" "family: $family" provision --station 0x4E --baud 57600
	is "$family: is in binary mode at its new place" "$(state)" "binary 78 57600"
	attach --baud 57600
	prints "$family: its node works" DEADBEEF mifarectl select
	fails "$family: an attached port is refused" 1 "detach" provision
	detach

	before=$(writes)
	shows "$family: a second run changes nothing" "changed: -" provision --station 78 --baud 57600
	is "$family: and writes nothing" "$(writes)" "$before"
	shows "$family: --ascii" "changed: protocol" provision --ascii
	is "$family: streams UIDs again" "$(state) $(sim status @1 streaming)" "ascii 78 57600 1"
done

one_reader acr120s,factory
given reg @1 5 55
succeeds "no option but the port" provision
is "keeps station and speed" "$(state)" "binary 1 9600"
is "sets binary mode and the gap limit, and keeps the other bits" "$(sim reg @1 5)" 5F
is "in one write" "$(writes)" 1

one_reader acg-multi-iso,factory,baud=460800
given "reg @1 0x13 0C; echo on"
prints "an ACG at 460800 that only a full stop silences, behind an echo" \
	'{"family": "acg-multi-iso", "firmware": "MultiISO 1.0", "protocol": "binary", "station": 70, "baud": 19200, "changed": ["station", "baud", "protocol"]}' \
	provision --station 0x46 --baud 19200 --json
succeeds "and again, now that it sends frame v2" provision --station 3
is "which moves it" "$(state)" "binary 3 19200"

one_reader mifare-easy,factory
fails "a speed that the family lacks" 2 "9600, 19200, 38400, 57600" provision --baud 115200 --station 9
is "leaves the reader as it was" "$(state) $(writes)" "ascii 1 9600 0"
given reg @1 4 00
succeeds "a reserved station in ASCII mode" provision
is "becomes station 1" "$(state)" "binary 1 9600"
given "reg @1 5 03; wedge @1"
shows "a wedged reader without its gap limit" "changed: gap-limit" provision

one_reader elatec-multi-iso,factory
given reg @1 0x0C 07
shows "an Elatec with a reserved speed is recovered" "changed: baud protocol" provision
is "at 9600 baud" "$(state) $(sim reg @1 0x0C)" "binary 1 9600 00"
given reg @1 0x0C 06
succeeds "also in binary mode" provision --baud 38400
is "to the speed asked for" "$(state)" "binary 1 38400"

one_reader iddc,factory
given "reg @1 0x47 05; reg @1 0x60 41"
shows "iddc: found as delivered" "family: iddc" provision --station 200 --baud 38400
is "iddc: moved, with the rest of its table kept" "$(state) $(sim 'reg @1 0x47; reg @1 0x60')" \
	"binary 200 38400 05 41"
shows "iddc: found at any station and speed" "station: 200" provision --baud 9600
fails "iddc: has no ASCII mode" 2 "no ASCII mode" provision --ascii --from 200
attach --station 200
prints "iddc: its node works" DEADBEEF mifarectl select

# Killed once it has written so many registers, or restarted the reader.
has_reached() {
	[ "$(sim status @1 "$1")" -ge "$2" ]
}
for stage in "eeprom-writes 1" "eeprom-writes 2" "eeprom-writes 3" "boots 1"; do
	one_reader mifare-easy,factory
	mifarectl provision "$BUS" --station 9 --baud 38400 >/dev/null 2>&1 &
	# shellcheck disable=SC2086 # two words
	wait_for has_reached $stage || bail_out "provision never reached $stage"
	kill -KILL $!
	wait $! 2>/dev/null
	succeeds "run again after an interruption at $stage" provision --station 9 --baud 38400
	is "it ends up right, with no write repeated" "$(state) $(writes)" "binary 9 38400 3"
done

one_reader acr120s,factory
printf '.we0' >"$BUS"
succeeds "a half-typed command" provision
is "is dropped" "$(state) $(writes)" "binary 1 9600 1"

start_sim --delivery whole --reader 3:acr120s --reader 7:acg-multi-iso
fails "two readers" 1 "stations 3 and 7*--from" provision --station 9
fails "--from: a station that is taken" 1 "another reader has station 3" provision --from 7 --station 3
fails "--from: a station that is absent" 1 "station 8 does not answer" provision --from 8
succeeds "--from picks one" provision --from 7 --station 9
prints "and leaves the other alone" "3:acr120s 9:acg-multi-iso" sim readers

given fault reply 46 station=3 prefix=7765 count=all
fails "a write that fails, and whose F looks like the value" 1 "register 0x04 holds 03" \
	provision --from 3 --station 0x46

start_sim --reader '1:mifare-easy,version="Other 2.0"'
fails "an unknown make" 1 "no known family*Other 2.0" provision
is "is not written to" "$(writes)" 0

start_sim
fails "no reader" 1 "silence" provision
fails "station 0" 2 "station" provision --station 0
fails "station 255" 2 "station" provision --station 255
fails "an odd speed" 2 "standard speed" provision --baud 1234
finish
