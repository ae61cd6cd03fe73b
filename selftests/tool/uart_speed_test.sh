#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# A reader is not given a speed that its port lacks. A pty has them all, so this takes a 16550.

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

BUS=/dev/ttyS1

if [ "${MIFARE_WIRED-}" != 1 ]; then
	skip "the UART" "ttyS1 is not wired to ttyS2"
	finish
fi

start_sim --tty /dev/ttyS2 --pace none --reader 1:acg-multi-iso --card 1:1k:DEADBEEF
attach --station 1:acg-multi-iso
before=$(stty -g -F $BUS)

fails "config set" 1 "ttyS1 cannot run at 460800" mifarectl config set afi=7 baud=460800
fails "--no-reset" 1 "cannot run at 230400" mifarectl config set baud=230400 --no-reset
fails "reg set" 1 "cannot run at 460800" mifarectl reg set 0x0C 6
is "none of which wrote" "$(sim status 1 eeprom-writes)" 0
is "the port is as it was" "$(stty -g -F $BUS)" "$before"
prints "and the bus works" DEADBEEF mifarectl select

succeeds "reg set --force stores it, for another port" mifarectl reg set 0x0C 6 --force
fails "and then no other setting resets the reader" 1 "cannot run at 460800" mifarectl config set afi=7
succeeds "a speed that the port has" mifarectl config set baud=115200 --no-reset
is "is stored" "$(sim reg 1 0x0C)" 04

finish
