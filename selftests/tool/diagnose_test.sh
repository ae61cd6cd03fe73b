#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# What attach and scan say when they find no reader, and that the cure works.
# shellcheck disable=SC2317 # the checks call these functions
# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

# diagnosed NAME PATTERN SIMULATOR_OPTION...
diagnosed() {
	name=$1 pattern=$2
	shift 2
	start_sim "$@"
	fails "$name" 1 "$pattern" mifarectl attach "$BUS"
}

for family in acr120s elatec-multi-iso; do
	diagnosed "$family as delivered" "ASCII mode, at 9600 baud;*mifarectl provision $BUS" \
		--reader 1:$family,factory --card 1:1k
	is "$family: the diagnosis writes nothing" "$(sim status 1 eeprom-writes)" 0
	diagnosed "$family at another speed" "station 37 * 57600 baud, not 9600; attach with --baud 57600" \
		--reader 37:$family,baud=57600
done
shows "that cure works" elatec-multi-iso mifarectl attach "$BUS" --baud 57600

diagnosed "ASCII mode at another speed" "ASCII mode, at 115200 baud" \
	--reader 1:acg-multi-iso,factory,baud=115200 --card 1:1k
diagnosed "a reader without its gap limit, behind an echo" "station 2 * 38400 baud" \
	--reader 2:mifare-easy,baud=38400,gap=off --do "echo on; wedge 2"

diagnosed "an iddc as delivered" "station 1 * 19200 baud*--baud 19200 --scan full" \
	--reader 1:iddc,factory
diagnosed "an iddc at our speed" "station 254 * only when addressed; attach with --scan full" \
	--reader 254:iddc
start_sim --reader 99:iddc,baud=4800
fails "a full scan looks for an iddc at every speed" 1 "station 99 * 4800 baud" \
	mifarectl attach "$BUS" --baud 57600 --scan full

diagnosed "inverted polarity" "inverted polarity; swap A and B" --reader 1:acr120s,factory,inverted
diagnosed "two readers as delivered" "several readers in ASCII mode*one at a time" \
	--reader 1:acr120s,factory --reader 1:mifare-easy,factory
diagnosed "noise" "noise*termination" --do "babble 60000"
diagnosed "two readers on one ID" "share station ID 5,*provision $BUS --station ID" \
	--reader 5:acr120s --reader 5:mifare-easy
diagnosed "two on one ID at another speed" "share station ID 9, at 38400 baud" \
	--reader 9:acg-multi-iso,baud=38400 --reader 9:acg-multi-iso,baud=38400
diagnosed "only an echo" "only our own echo*check the readers' power" --do "echo on"
diagnosed "silence" "silence*check the readers' power"
is "a failed attach leaves no bus" "$(mifarectl list 2>/dev/null)" ""

start_sim --baud 19200 --reader 4:acr120s,baud=57600
attach --baud 19200 --station 8
fails "scan diagnoses a live bus" 1 "station 4 * 57600 baud, not 19200" mifarectl scan "$BUS"
is "and keeps its speed and its nodes" "$(stty -F "$BUS" speed) $(node 8)" "19200 mifare0"

speed_has_moved() {
	[ "$(stty -F "$BUS" speed)" != 19200 ]
}
mifarectl scan "$BUS" 2>/dev/null &
wait_for speed_has_moved || bail_out "the scan tried no other speed"
kill -TERM $!
wait $!
is "also when it is interrupted" "$? $(stty -F "$BUS" speed)" "1 19200"

given add 8 acr120s
shows "a scan brings an offline reader back at once" "8 *acr120s *online" mifarectl scan "$BUS"

start_sim --baud 57600 --reader 6:iddc,off
attach --baud 57600 --station 6 2>/dev/null
given power 6 on
shows "and a full scan an iddc" "6 *iddc *online" mifarectl scan "$BUS" --scan full

# Holds the scan still at the reader's speed, until the driver's own probe has found it there.
held_at_38400() {
	kill -STOP "$job"
	[ "$(stty -F "$BUS" speed)" != 38400 ] || return 0
	kill -CONT "$job"
	return 1
}
start_sim --baud 19200 --reader 4:acr120s,baud=38400
attach --baud 19200 --station 4 2>/dev/null
in_background mifarectl scan "$BUS"
wait_for held_at_38400 || bail_out "the scan never tried 38400 baud"
wait_for grep -q online /sys/class/mifare/mifare0/state || bail_out "the driver never probed"
kill -CONT "$job"
await_job
fails "a declared reader that wakes meanwhile" 1 "station 4 * 38400 baud, not 19200" the_job
finish
