#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# From the command line to the card's bytes, through two cross-wired 16550s.

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

CARD=DEADBEEF
DATA=02030203030202030002000303020302
BUS=/dev/ttyS1
TRIGGER=/sys/class/tty/ttyS1/rx_trig_bytes

if [ "${MIFARE_WIRED-}" != 1 ]; then
	skip "the UART" "ttyS1 is not wired to ttyS2"
	finish
fi

# This runs in real time, so the reader has no timing of its own.
start_sim --tty /dev/ttyS2 --pace none --reader 0x25:acr120s,gap=off --card 0x25:1k:$CARD
echo 14 >$TRIGGER

shows "attach" "ttyS1 *37 *acr120s *online" mifarectl attach /dev/ttyS1 --station 0x25
is "lowers the receive trigger" "$(cat $TRIGGER)" 1
prints "select" $CARD mifarectl select
prints "write of 02s and 03s" "" mifarectl write 4 $DATA
is "leaves them on the card" "$(sim peek $CARD 4)" $DATA
prints "read" $DATA mifarectl read 4
prints "value set" 33751555 mifarectl value set 5 0x02030203
is "leaves a value block" "$(sim peek $CARD 5 | cut -c 1-24)" 03020302FCFDFCFD03020302
prints "value sub, to below zero" -3 mifarectl value sub 5 33751558
prints "value add" -1 mifarectl value add 5 2
prints "value copy" -1 mifarectl value copy 5 6
is "leaves a negative value" "$(sim peek $CARD 6 | cut -c 1-24)" FFFFFFFF00000000FFFFFFFF
prints "value set, negative" -1000 mifarectl value set 6 -1000
is "leaves it low byte first" "$(sim peek $CARD 6 | cut -c 1-24)" 18FCFFFFE703000018FCFFFF

# QEMU can make no parity error, but it can make a break, which PARMRK has the UART flag likewise.
stty -F /dev/ttyS1 parmrk
ERRORS=/sys/class/mifare/mifare0/bus_counters/line_errors
is "no line error so far" "$(cat $ERRORS)" 0
echo break >"$VM_VERDICTS"
eventually "a break is counted" grep -qx 1 $ERRORS
prints "and the next command works" $DATA mifarectl read 4

fails "the simulator's port is busy" 1 "mifare-sim (process" mifarectl attach /dev/ttyS2
console=$(sed -n 's/^\(tty[^ ]*\) .*/\1/p' /proc/consoles | head -n 1)
fails "and so is the console" 1 "is busy" mifarectl attach "$console"

succeeds "detach" mifarectl detach ttyS1
is "puts the trigger back" "$(cat $TRIGGER)" 14
attach --scan none --keep-latency
is "--keep-latency leaves it alone" "$(cat $TRIGGER)" 14
detach

in_background mifarectl attach /dev/ttyS1 --station 0x25 --foreground
wait_for job_printed online
kill -TERM $job
await_job
is "SIGTERM puts it back too" "$job_status $(cat $TRIGGER)" "0 14"

fails "a speed that the UART lacks" 1 "cannot run at 460800" mifarectl attach /dev/ttyS1 --baud 460800

finish
