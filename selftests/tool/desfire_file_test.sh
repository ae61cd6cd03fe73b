#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# A DESFire's files: making them, and their settings.

# shellcheck source=selftests/tool/desfire.sh
. "$(dirname "$0")/desfire.sh"

prepare card create-app 000011 --key-count 5

sends "create standard" "$IN_APP 66080F0000EEEE100000" "" \
	app create standard 0 16 --read free --write free --read-write free --change free
sends "create backup" "$IN_APP 66081001000000100000" "" app create backup 1 16
sends "create linear" "$IN_APP 660B1202010000010000100000" "" \
	app create linear 2 1 16 --protection mac
sends "create cyclic" "$IN_APP 660B1303010000020000100000" "" \
	app create cyclic 3 2 16 --protection mac
sends "create value" "$IN_APP 6612110503000000000000666666663333333300" "" \
	app create value 5 0x33333333 --max 0x66666666 --protection des
sends "create value with every option" "$IN_APP 66121106003F129CFFFFFF00010000FBFFFFFF01" "" \
	app create value 6 -5 --min -100 --max 256 --limited-credit \
	--read 1 --write 2 --read-write 3 --change never
fails "a file larger than the card" 1 "memory is full" app create standard 8 4096
rejects "--app is missing" desfire create standard 0 16
rejects FILE desfire --app 000011 create standard 32 16
rejects SIZE desfire --app 000011 create backup 4 0
rejects COUNT desfire --app 000011 create linear 4 1 0
rejects COUNT desfire --app 000011 create cyclic 4 1 1
rejects VALUE desfire --app 000011 create value 4 11 --max 10
rejects WHO desfire --app 000011 create standard 4 1 --read 14
rejects --protection desfire --app 000011 create standard 4 1 --protection aes

sends "files" "$IN_APP 66010B" "$(lines 0 1 2 3 5 6)" app files
rejects "--app is missing" desfire files
sends "file-settings" "$IN_APP 66020C00" "$(lines 'type: standard' 'protection: plain' \
	'read: free' 'write: free' 'read_write: free' 'change: free' 'size: 16')" app file-settings 0
is "is answered as in the manual" "$(sim replies)" 000000EEEE100000
prints "file-settings of a value file" \
	'{"type": "value", "protection": "plain", "read": "1", "write": "2", "read_write": "3", "change": "never", "min": -100, "max": 256, "credit_limit": 0, "limited_credit": true}' \
	app file-settings 6 --json
shows "file-settings of a record file" \
	'"cyclic", "protection": "mac", *"record_size": 2, "capacity": 16, "records": 0}' \
	app file-settings 3 --json
shows "file-settings of an enciphered file" "protection: des" app file-settings 5
fails "file-settings of no file" 1 "no such file" app file-settings 7
given fault reply 000700EEEE100000 prefix=66020C
fails "file-settings of an unknown type" 1 "unexpected answer" app file-settings 0
rejects FILE desfire --app 000011 file-settings x

sends "set-file-settings" "$IN_APP 66020C00 66020D00 66040E010000" "" \
	app set-file-settings 0 --protection mac --read 0 --write 0 --read-write 0 --change 0
fails "takes effect" 4 "needs another key" app read 0
sends "set-file-settings keeps what is not named" \
	"$IN_APP $LOGIN 66020C00 66020D00 66040E0100E0" "" master set-file-settings 0 --read free
rejects "name a setting" desfire --app 000011 set-file-settings 0
rejects --yes desfire --app 000011 set-file-settings 0 --change never

rejects --yes desfire --app 000011 delete-file 1
sends "delete-file" "$IN_APP 66021401" "" app delete-file 1 --yes
prints "leaves the others" "$(lines 0 2 3 5 6)" app files

finish
