#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# A MIFARE Plus from the factory to level 3, through the verb elatec.

# shellcheck source=selftests/tool/wire.sh
. "$(dirname "$0")/wire.sh"

CARD=04A1A2A3A4A5A6
DATA=00112233445566778899AABBCCDDEEFF
ZEROS=00000000000000000000000000000000
MASTER=000102030405060708090A0B0C0D0E0F
CONFIG=$(counting 16 16)
LEVEL2=$(counting 32 16)
LEVEL3=$(counting 48 16)
OTHER=$(counting 170 16)

start_sim --baud 115200 --delivery whole --reader 1:elatec-multi-iso --card "1:plus-x-4k:$CARD"
attach --baud 115200 --station 1

# check REQUESTS TEXT WORD...: the requests follow a select.
check() {
	wanted_requests=$1 wanted_text=$2
	shift 2
	sends "$*" "73 $wanted_requests" "$wanted_text" mifarectl elatec plus "$@"
}

# refused NAME STATUS PATTERN WORD...
refused() {
	refused_name=$1 refused_status=$2 refused_text=$3
	shift 3
	fails "$refused_name" "$refused_status" "$refused_text" mifarectl elatec plus "$@"
}

check "6E777001${DATA}0D" "" personalise block:1 "$DATA"
check "6E777000AA$DATA" "" personalise a:0 "$DATA"
check "6E777001BB$DATA" "" personalise b:1 "$DATA"
check "6E777028AA$MASTER" "" personalise master-key "$MASTER"
refused "a commit needs the card's own keys" 1 "level keys" commit --yes
check "6E777029AA$CONFIG" "" personalise config-key "$CONFIG"
check "6E77702AAA$LEVEL2" "" personalise level2-key "$LEVEL2"
check "6E77702BAA$LEVEL3" "" personalise level3-key "$LEVEL3"
for pair in level1-key:2C select-key:2D proximity-key:2E polling-key:2F polling-mac-key:30 \
	config-block:40 installation-id:41 ats:42 field-config:43; do
	check "6E7770${pair#*:}AA$OTHER" "" personalise "${pair%:*}" "$OTHER"
done
rejects "AA or BB" elatec plus personalise block:1 "$OTHER"
rejects "kill the sector" elatec plus personalise block:7 FFFFFFFFFFFFFF078169FFFFFFFFFFFF
rejects "kill the sector" elatec plus personalise block:143 "$DATA"
check "6E777083${DATA}0D" "" personalise block:131 "$DATA"
check 6E777007FFFFFFFFFFFFFF078069FFFFFFFFFFFF0D "" \
	personalise block:7 FFFFFFFFFFFFFF078069FFFFFFFFFFFF
rejects block elatec plus personalise block:0 "$DATA"
rejects sector elatec plus personalise a:40 "$DATA"
rejects ITEM elatec plus personalise key "$DATA"
rejects DATA elatec plus personalise a:1 0011

rejects --yes elatec plus commit
check 6E6370 "" commit --yes
is "the card is at level 1" "$(sim level "$CARD")" 1
prints "where it is a Classic" "$DATA" mifarectl read 1
refused "personalisation is over" 1 "level 0" personalise a:1 "$DATA"
check "6E6C2CAA${OTHER}0D" "" login level1-key "$OTHER"

rejects --yes elatec plus level 2 "$LEVEL2"
rejects LEVEL elatec plus level 1 "$LEVEL2" --yes
rejects slot elatec plus level 2 @16 --yes
refused "a wrong switch key" 4 "refused the key" level 2 "$LEVEL3" --yes
is "leaves the level" "$(sim level "$CARD")" 1
check "6E6C2AAA${LEVEL2}0D" "" level 2 "$LEVEL2" --yes
is "the card is at level 2" "$(sim level "$CARD")" 2
prints "where a read takes both keys" "$DATA" mifarectl read 1 --key "aes-a:$DATA+FFFFFFFFFFFF"

given long-key 1 0 "$OTHER" ';' long-key 1 1 "$OTHER" ';' long-key 1 2 "$MASTER" ';' \
	long-key 1 3 "$LEVEL3"
refused "a sector's key alone is not enough" 1 --master-key change b:1 "$ZEROS" \
	--old-key "$DATA" --yes
check "6E6C28AA520D 6E6C01BB${DATA}0D 6E7701BB$ZEROS" "" \
	change b:1 "$ZEROS" --old-key "$DATA" --master-key @2 --yes
is "the key has changed" "$(sim plus-key "$CARD" 1 b)" "$ZEROS"
refused "no proximity check below level 3" 1 "level 3" proximity @0

check 6E6C2BAA530D "" level 3 @3 --yes
refused "there is no way back" 1 "lower level" level 2 "$LEVEL2" --yes
is "the card is at level 3" "$(sim level "$CARD")" 3
prints "where a read takes the AES key" "$DATA" mifarectl read 1 --key "aes-a:$DATA"

check 6E6C28AA520D "" login master-key @2
refused "a wrong key" 4 "refused the key" login config-key @2
rejects WHICH elatec plus login level3-key @3

check "6E6C00AA${DATA}0D 6E7700AA$OTHER" "" change a:0 "$OTHER" --old-key "$DATA" --yes
prints "the new key opens the sector" "$DATA" mifarectl read 1 --key aes-a:@0
check "6E6C28AA520D 6E7728${DATA}0D" "" change master-key "$DATA" --master-key @2 --yes
refused "the old master key is gone" 4 "refused the key" change ats "$DATA" --master-key @2 --yes
# Without a key type before it, this key's first byte would be taken for one.
check "6E6C29AA${CONFIG}0D 6E7729AA$OTHER" "" \
	change config-key "$OTHER" --config-key "$CONFIG" --yes
check "6E6C29AA500D 6E772E${MASTER}0D" "" change proximity-key "$MASTER" --config-key @0 --yes
rejects --yes elatec plus change ats "$DATA" --master-key @2
rejects --config-key elatec plus change proximity-key "$DATA" --master-key @2 --yes
rejects --old-key elatec plus change a:1 "$DATA" --master-key @2 --yes
rejects write elatec plus change block:1 "$DATA" --old-key @2 --yes
rejects --master-key elatec plus change ats "$DATA" --master-key 00 --yes

check "6E7063$MASTER" "" proximity "$MASTER"
refused "a wrong proximity key" 1 "check failed" proximity @0
given long-key 1 0 "$MASTER"
check 6E7063500D "" proximity @0
rejects KEY elatec plus proximity FFFFFFFFFFFF

given long-key 1 0 "$OTHER"
refused "another installation" 1 installation-id virtual-select @0 @1
run mifarectl config set "installation-id=$OTHER"
check 6E76637350510D "$CARD" virtual-select @0 @1
rejects "stored key" elatec plus virtual-select "$OTHER" @1

given card plus-s-2k "$CARD" ';' level "$CARD" 1
refused "a Plus S has no level 2" 4 "no such level" level 2 FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF --yes
given fault pull before prefix=6E6C
refused "the card leaves during a switch" 5 "may have changed" level 3 @3 --yes
refused "no card" 3 "card" commit --yes

# in_doubt PREFIX WORD...: these answers come from a card that has left, with the change or without.
in_doubt() {
	doubt_prefix=$1
	shift
	given fault pull before "prefix=$doubt_prefix"
	refused "$1: N, and the card is gone" 5 "outcome unknown" "$@"
	given put 1 "$CARD" ';' fault reply 46 "prefix=$doubt_prefix" ';' fault pull before prefix=6D
	refused "$1: F, and the card is gone" 5 "outcome unknown" "$@"
	given put 1 "$CARD" ';' fault reply 4E "prefix=$doubt_prefix"
	refused "$1: N, and the card is back" 5 "outcome unknown" "$@"
	given fault reply 3F "prefix=$doubt_prefix"
	refused "$1: a reader that lacks it has changed nothing" 1 "too old" "$@"
}

given card plus-s-2k "$CARD" ';' put 1 "$CARD"
in_doubt 6E7770 personalise master-key "$MASTER"
in_doubt 6E6370 commit --yes
run mifarectl elatec plus personalise master-key "$MASTER"
given level "$CARD" 3
in_doubt 6E77 change master-key "$DATA" --master-key "$MASTER" --yes

finish
