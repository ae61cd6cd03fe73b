#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# monitor, through netlink and through the nodes.

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

start_sim --reader 1:acr120s --reader 0x25:mifare-easy --card 1:1k:DEADBEEF
attach --station 1 --station 0x25

in_background mifarectl monitor --count 5
eventually "each line is flushed" job_printed DEADBEEF
given put 0x25 01020304
wait_for job_printed 01020304
given take 1
wait_for job_printed card-left
given power 1 off
wait_for job_printed reader-offline
given power 1 on
await_job
prints "all four events, and first the card that was there" "card-arrived mifare0 1 DEADBEEF
card-arrived mifare1 37 01020304
card-left mifare0 1 DEADBEEF
reader-offline mifare0 1
reader-online mifare0 1" the_job

json='{"event": "card-arrived", "reader": "mifare1", "station": 37, "uid": "01020304", *"initial": true'
shows "--json" "$json" mifarectl monitor --json --count 1
given put 1 DEADBEEF
shows "-r watches one reader" "$json" mifarectl -r 1 monitor --json --count 1

chmod 600 /dev/mifare0 /dev/mifare1
fails "a user sees no UID without the nodes" 1 "no permission" as_user mifarectl monitor --count 1
chmod 644 /dev/mifare0 /dev/mifare1
is "and all with them" "$(as_user mifarectl monitor --count 2 | sort | xargs)" \
	"card-arrived mifare0 1 DEADBEEF card-arrived mifare1 37 01020304"

in_background mifarectl -r 0 monitor
wait_for job_printed DEADBEEF
detach
await_job
fails "-r ends when its reader goes" 1 "detached or unplugged" the_job

attach --station 1
in_background mifarectl monitor
wait_for job_printed DEADBEEF
detach
attach --station 0x25
eventually "without -r it goes on to a later bus" job_printed "card-arrived mifare0 37 01020304"
kill $job
await_job 2>/dev/null

finish
