#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# info, reset, reg, key store, field, output, input and raw.

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

start_sim --reader 1:acr120s --reader 2:mifare-easy --reader 3:iddc --reader 4:acg-multi-iso \
	--card 1:1k:DEADBEEF
attach --station 1 --station 2 --station 3 --station 4
acr=$(node 1)
easy=$(node 2)
iddc=$(node 3)
acg=$(node 4)

shows "info" "baud: 9600?station: 1?family: acr120s?state: online?firmware: ACR120*outputs: led buzzer relay" \
	mifarectl -r "$acr" info
shows "info --json" '"family": "acg-multi-iso", *"abilities": *"halt"*"inputs": ?"user"?' \
	mifarectl -r "$acg" info --json

prints "reg get" 01 mifarectl -r "$acr" reg get 4
prints "reg set" "" mifarectl -r "$acr" reg set 0x10 0x4E
is "reaches the reader" "$(sim reg 1 0x10)" 4E
prints "a value that looks like an error letter" '{"address": 16, "value": "4E"}' \
	mifarectl -r "$acr" reg get 16 --json

prints "key store" "" mifarectl -r "$acr" key store 5 a0:a1:a2:a3:a4:a5
is "reaches the reader" "$(sim key 1 5)" A0A1A2A3A4A5
fails "a family that cannot store keys" 1 "no command for that" mifarectl -r "$acg" key store 5 A0A1A2A3A4A5

chmod 666 "/dev/$acr"
for verb in "reg set 0x10 1" "key store 5 000000000000" "raw 73"; do
	fails "a user may not run '$verb'" 1 "CAP_SYS_ADMIN" as_user mifarectl -r "$acr" "$verb"
done
prints "but may use cards" DEADBEEF as_user mifarectl -r "$acr" select

prints "field off" "" mifarectl -r "$acr" field off
is "switches it off" "$(sim status 1 field)" 0
prints "field on --json" '{"outcome": "done"}' mifarectl -r "$acr" field on --json
is "switches it on" "$(sim status 1 field)" 1

idle=$(sim status 1 outputs)
prints "output" "" mifarectl -r "$acr" output relay=on buzzer=on
is "sets two outputs" "$((0x$(sim status 1 outputs)))" 3
succeeds "output --for" mifarectl -r "$acr" output relay=on buzzer=on --for 100
is "switches back" "$(sim status 1 outputs)" "$idle"
in_background mifarectl -r "$acr" output relay=on --for 3600000
wait_for sim_says 01 status 1 outputs
kill -TERM $job
await_job
is "even when it is told to stop" "$(sim status 1 outputs)" "$idle"
fails "an output that the reader lacks" 1 "has no output 'relay'" mifarectl -r "$easy" output relay=on

given fault reply 01 station=2
prints "input" on mifarectl -r "$easy" input user
given fault reply 00 station=2
prints "input --json" '{"user": "off"}' mifarectl -r "$easy" input --json
given fault reply 02 station=3
prints "several inputs" "io0: off
io1: on" mifarectl -r "$iddc" input io0 io1
fails "a reader without inputs" 1 "has no inputs" mifarectl -r "$acr" input

prints "raw" DEADBEEF mifarectl -r "$acr" raw 73
prints "raw does not judge the answer" '{"data": "3F"}' mifarectl -r "$acr" raw 21 --json
for frames in 2 all; do
	prints "raw --frames $frames" "DEADBEEF
01" mifarectl -r "$acr" raw 6D 0D --frames $frames
done
fails "a frame too few" 5 "does not answer" mifarectl -r "$acr" raw 73 --frames 2 --timeout 100
is "still shows those that came" "$out" DEADBEEF
prints "raw --login" "$(sim peek DEADBEEF 0)" mifarectl -r "$acr" raw 72 00 --login 0

boots=$(sim status 2 boots)
prints "raw --frames 0" "" mifarectl -r "$easy" raw 78 --frames 0
eventually "sends the command" sim_says $((boots + 1)) status 2 boots
prints "reset" "" mifarectl -r "$acr" reset
prints "and the reader is back" DEADBEEF mifarectl -r "$acr" select
succeeds "a new station" mifarectl -r "$acr" reg set 4 9
fails "takes effect at a reset, which says what to do" 1 "mifarectl scan" mifarectl -r "$acr" reset
shows "and that finds it" " 9 *acr120s *online" mifarectl scan "$BUS"

finish
