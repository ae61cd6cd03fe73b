#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Unplugging an emulated FTDI adapter, under the real ftdi_sio.

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

BUS=/dev/ttyUSB0
TIMER=/sys/bus/usb-serial/devices/ttyUSB0/latency_timer

if [ "${MIFARE_WIRED-}" != 1 ]; then
	skip "unplugging" "there is no emulated adapter"
	finish
fi

plug() {
	vm-usb plug && wait_for test -c $BUS
}

# This runs in real time, so the reader has no timing of its own.
start_sim --tty /dev/ttyS3 --pace none --reader 1:acr120s,gap=off --card 1:1k:DEADBEEF
[ -c $BUS ] || plug || bail_out "the adapter does not appear"

echo 16 >$TIMER
attach --station 1
prints "a card is read through the adapter" DEADBEEF mifarectl select
is "attach lowers its latency timer" "$(cat $TIMER)" 1
detach
is "detach puts it back" "$(cat $TIMER)" 16

mifarectl attach $BUS --station 1 --foreground >"$TMP/holder.out" &
holder=$!
wait_for grep -q online "$TMP/holder.out" || bail_out "not online: $(cat "$TMP/holder.out")"
mifarectl -r 0 monitor >"$TMP/monitor.out" 2>&1 &
monitor=$!
wait_for grep -q DEADBEEF "$TMP/monitor.out" || bail_out "no event: $(cat "$TMP/monitor.out")"

# A register write shows that the command has gone out; its second frame never comes.
in_background mifarectl raw 77 65 10 AA --frames 2 --timeout 10000
wait_for sim_says AA reg 1 0x10 || bail_out "the command does not arrive: $(cat "$TMP/job.err")"
vm-usb unplug

await_job
fails "a command under way ends as unknown" 5 "outcome unknown" the_job
wait $monitor
like "a listener is told" "$? $(cat "$TMP/monitor.out")" "1 *detached or unplugged"
wait $holder
is "the holder exits" $? 0
eventually "the node goes" test ! -e /dev/mifare0
eventually "and so does the port" test ! -e $BUS
prints "no bus is left" "" mifarectl list --buses

start_sim --tty /dev/ttyS3 --pace none --reader 1:acr120s,gap=off --card 1:1k:01020304
succeeds "the adapter comes back under the same name" plug
attach --station 1
prints "and works" 01020304 mifarectl select
holder=$(pidof mifarectl)
succeeds "with a holder in the background" test -e "/proc/$holder/fd/0"
vm-usb unplug
eventually "which exits on unplug too" test ! -e "/proc/$holder/fd/0"

finish
