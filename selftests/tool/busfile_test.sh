#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The files in /etc/mifare, as busybox init and mdev use them. `make test-install` covers systemd.

. "$(dirname "$0")/lib.sh"

export MIFARE_BUSES="$TMP"

hotplug() {
	ACTION=$1 MDEV=$2 mifare-bus mdev
}

describe() {
	printf '%s\n' "$@" >"$TMP/entrance.conf"
}

fails "a bus without a file" 1 "cannot read" mifare-bus attach entrance
fails "a bus name that is a path" 1 "letters, digits" mifare-bus attach ../entrance
describe 'OPTIONS="--station 1"'
fails "a file without a port" 1 "sets no PORT" mifare-bus attach entrance
for names in door x=door 1= 1=a/b 1=by-port =door 0=door 255=door -1=door 0x=door 0x1G=door; do
	describe "PORT=$BUS" "NAMES=$names"
	fails "NAMES=$names" 1 "not STATION=NAME" mifare-bus attach entrance
done

for name in 2 007 mifare2; do
	describe "PORT=$BUS" "NAMES=1=$name"
	fails "-r $name would open another reader" 1 "node's number" mifare-bus attach entrance
done
describe "PORT=$BUS" 'NAMES="1=door 2=door"'
fails "one name for two readers" 1 "'door' twice" mifare-bus attach entrance

describe PORT=/dev/ttyS7 'NAMES="010=ten 08=mifare 0x0B=2nd 254=mifare2a"'
for pair in 10=ten 8=mifare 11=2nd 254=mifare2a; do
	prints "station ${pair%=*} is read as mifarectl reads it" "${pair#*=}" \
		mifare-bus udev-name ttyS7 "${pair%=*}"
done

describe "PORT=$BUS" 'OPTIONS="--station 0x25 --station 7"' 'NAMES="0x25=front-door"'
echo 'PORT="' >"$TMP/broken.conf"
in_background mifare-bus run entrance
start_sim --reader 0x25:acr120s --reader 7:acr120s --card 0x25:1k:DEADBEEF
eventually "run waits for the port, then attaches" test -c /dev/mifare1

door=$(node 0x25)
succeeds "a broken file does not disturb the others" hotplug add "$door"
succeeds "a reader needs no name" hotplug add "$(node 7)"
prints "the name opens its reader" DEADBEEF mifarectl -r front-door select
port=$(tr / - <"/sys/class/mifare/$door/tty")
prints "there is a link by port" "/dev/$door" readlink "/dev/mifare/by-port/$port-station37"

hotplug remove "$door"
prints "removal takes only that reader's links" "/dev/mifare/by-port/$port-station7" \
	find /dev/mifare -type l
hotplug remove "$(node 7)"
rmdir /dev/mifare/by-port /dev/mifare

stop_sim
await_job
is "run ends with the bus, for init to start it again" "$(ls /sys/class/mifare)" ""
finish
