#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# A DESFire's applications and keys.

# shellcheck source=selftests/tool/desfire.sh
. "$(dirname "$0")/desfire.sh"

sends "version" "73 66010A" "$(lines 'vendor: 04' 'type: 0101' 'hardware: 0.2' 'software: 0.6' \
	'memory: 4096' "uid: $CARD" 'batch: 0102030405' 'made: 2006-W23')" card version
sends "a blank card has no applications" "73 660107" "" card apps
sends "create-app" "73 $LOGIN 6606050000110F01" "" card create-app 000011 --key "$ZEROS"
sends "create-app with settings" "73 660605000010E903" "" \
	card create-app 000010 --settings 0xE9 --key-count 3
sends "apps" "73 660107" "$(lines 000011 000010)" card apps
fails "create-app twice" 1 "exists already" card create-app 000011
fails "an application that is not there" 1 "no such application" card files --app 123456
rejects "card itself" desfire create-app 000000
rejects AID desfire create-app 0011
rejects --key-count desfire create-app 000012 --key-count 15
rejects --app desfire apps --app 11

sends "login with a stored key" "73 6603000000" "" card login --key @0
sends "login with a DES key" "73 $LOGIN" "" card login --key 0000000000000000
given long-key 1 31 "$SECRET"
fails "login with a wrong stored key" 4 "refused the key" card login --key @31
fails "login with no such key" 4 "no key of that number" card login --key @0 --key-number 1
rejects "--key is missing" desfire login
rejects "8 or 16 bytes" desfire login --key FFFFFFFFFFFF
rejects slot desfire login --key @32
rejects --key-number desfire login --key @0 --key-number 14
rejects "needs --key" desfire apps --key-number 1

sends "key-settings" "73 660102" \
	'{"settings": "0F", "keys": 1, "master_key_changeable": true, "free_listing": true, "free_creation": true, "settings_changeable": true, "keys_changed_by": "0"}' \
	card key-settings --json
fails "key-settings where listing is not free" 4 "needs another key" card key-settings --app 000010
shows "and with the key" '"keys": 3, *"free_listing": false, *"keys_changed_by": "same"' \
	card key-settings --app 000010 --key @0 --json

sends "key-version" "73 66020400" 0 card key-version 0
rejects NUMBER desfire key-version 14
rejects --yes desfire change-key 0 "$SECRET" --key @0
rejects NEW desfire change-key 0 0011 --key @0 --yes
sends "change-key" "$IN_APP $LOGIN 66220300$SECRET$ZEROS" "" master change-key 0 "$SECRET" --yes
fails "the old key is refused" 4 "refused the key" master login
succeeds "the new one is taken" app login --key @31
prints "its version is its parity bits" 85 app key-version 0

prepare card create-app 000012 --key-count 3
prepare card change-key 2 "$SECRET" --app 000012 --key @0 --yes
sends "login with key 2" "73 660408000012 66120002$SECRET" "" \
	card login --app 000012 --key "$SECRET" --key-number 2
fails "change-key with a wrong old key" 1 "wrong old key" \
	card change-key 2 "$ZEROS" --app 000012 --key @0 --yes
succeeds "and with the right one" card change-key 2 "$ZEROS" "$SECRET" --app 000012 --key @0 --yes

sends "set-key-settings" "$IN_APP 660300001F 6602010B" "" app set-key-settings 0x0B --key @31
fails "creation is no longer free" 4 "needs another key" app create standard 0 1
rejects --yes desfire set-key-settings 0x07 --key @0
rejects BYTE desfire set-key-settings 256 --key @0
succeeds "frozen settings" app set-key-settings 0x07 --key @31 --yes
fails "stay so" 1 "settings forbid" app set-key-settings 0x0F --key @31

rejects --yes desfire delete-app 000010 --key @0
fails "delete-app without a key" 4 "needs another key" card delete-app 000010 --yes
sends "delete-app" "73 6603000000 660406000010" "" card delete-app 000010 --key @0 --yes
prints "leaves the others" "$(lines 000011 000012)" card apps
rejects --yes desfire format --key @0
sends "format" "73 6603000000 660109" '{"outcome": "done"}' card format --key @0 --yes --json
prints "leaves none" "" card apps

given fault reply 00000010 prefix=66
prints "the manual's list of applications" '{"aid": "000010"}' card apps --json
given fault reply 000010 prefix=66
fails "a list that is cut short" 1 "unexpected answer 000010" card apps
given fault reply 77 prefix=66
fails "a status that has no name" 1 "status 77" card apps
given take 1
fails "no card" 3 "no card" card apps
given put 1 DEADBEEF 1k
fails "a Classic" 3 "no DESFire" card apps

finish
