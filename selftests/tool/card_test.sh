#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# select, tags, halt, read, write and value on Classic cards, and their keys.

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

CARD=DEADBEEF
DATA=02030203020302030300020003020A0D
ZEROS=00000000000000000000000000000000
KEY_A=A0A1A2A3A4A5
KEY_B=B0B1B2B3B4B5

start_sim --reader 1:mifare-easy --card 1:4k:$CARD
attach --station 1

prints "select" $CARD mifarectl select
prints "select --json" '{"uid": "DEADBEEF", "type": null}' mifarectl select --json
prints "--uid takes colons and lower case" $CARD mifarectl select --uid de:ad:be:ef
fails "--uid insists" 3 "select card 01020304: no card" mifarectl write 4 $DATA --uid 01020304

prints "write prints nothing" "" mifarectl write 4 $DATA
is "and reaches the card" "$(sim peek $CARD 4)" $DATA
prints "read" $DATA mifarectl read 4
prints "read --json" "{\"uid\": \"$CARD\", \"block\": 4, \"data\": \"$DATA\"}" mifarectl --json read 0x4
succeeds "hex in several words" mifarectl write 0xF1 00 11 22 33 "44 55 66 77" 88:99:aa:bb ccddeeff
is "reaches a large sector" "$(sim peek $CARD 241)" 00112233445566778899AABBCCDDEEFF

writes=$(sim writes $CARD)
fails "too few bytes" 2 "has 16 bytes, not 4" mifarectl write 4 00112233
fails "a block out of range" 2 "from 0 to 255" mifarectl write 256 $DATA
fails "block 0" 1 "protected" mifarectl write 0 $DATA
fails "a trailer without its flag" 1 "write --trailer" mifarectl write 11 ${KEY_A}78778869$KEY_B
fails "broken access bytes" 1 "access bytes" mifarectl write 11 ${KEY_A}78778969$KEY_B --trailer
fails "final access conditions, unasked" 2 "sector 3 can never be changed again; add --yes" \
	mifarectl write 15 ${KEY_A}078F0F69$KEY_B --trailer
is "none of which wrote" "$(sim writes $CARD)" "$writes"

succeeds "--yes allows them" mifarectl write 15 ${KEY_A}078F0F69$KEY_B --trailer --yes
succeeds "the same bytes in a data block need none" mifarectl write 16 ${KEY_A}078F0F69$KEY_B --trailer

# From here on, either key reads sector 2, and only key B writes it.
succeeds "a trailer with its flag" mifarectl write 11 ${KEY_A}78778869$KEY_B --trailer
is "reaches the card" "$(sim peek $CARD 11)" ${KEY_A}78778869$KEY_B
fails "the default key is now refused" 4 "refused the key" mifarectl read 8
prints "--key is key A" $ZEROS mifarectl read 8 --key $KEY_A
fails "which may not write" 1 "access conditions" mifarectl write 8 $DATA --key a:$KEY_A
succeeds "key B may" mifarectl write 8 $DATA --key=b:$KEY_B
succeeds "key store" mifarectl key store 31 $KEY_B
prints "a stored key" $DATA mifarectl read 8 --key b:@31
fails "as the wrong type" 4 "refused the key" mifarectl read 8 --key @31

printf '# site keys\n000000000000\n%s\n' $KEY_A >"$TMP/some.keys"
printf '%s\n%s\n' $KEY_A $KEY_B >"$TMP/all.keys"
prints "--keys finds the key" $DATA mifarectl read 8 --keys "$TMP/some.keys"
fails "or says that none fits" 4 "refused the key" mifarectl read 4 --keys "$TMP/some.keys"
fails "or that the one that fits may not" 1 "access conditions" \
	mifarectl write 9 $DATA --keys "$TMP/some.keys"
succeeds "and goes on to one that may" mifarectl write 9 $DATA --keys "$TMP/all.keys"
is "which writes" "$(sim peek $CARD 9)" $DATA
echo $KEY_B >"$TMP/b.keys"
given fault reboot after prefix=7709 \; fault reply 46 prefix=6C02BB$KEY_B nth=2 count=all
fails "a key refused while a write is checked leaves it unknown" 5 "outcome unknown*refused the key" \
	mifarectl write 9 $ZEROS --keys "$TMP/b.keys"
is "for the write was made" "$(sim peek $CARD 9)" $ZEROS
given disarm
fails "a missing key list" 1 "none.keys" mifarectl read 8 --keys "$TMP/none.keys"

fails "value get on other data" 1 "not a value block" mifarectl value get 4
prints "value set takes a negative number" -5 mifarectl value set 5 -5
prints "value add" 507 mifarectl value add 5 0x200
prints "value sub" -493 mifarectl value sub 5 1000
prints "value copy" -493 mifarectl value copy 5 6
is "all reach the card" "$(sim value $CARD 5 \; value $CARD 6)" "-493 -493"
prints "value get --json" "{\"uid\": \"$CARD\", \"block\": 6, \"value\": -493}" mifarectl value get 6 --json
prints "the lowest value" -2147483648 mifarectl value set 5 -2147483648
fails "cannot go lower" 1 "32-bit" mifarectl value sub 5 1
given fault pull new prefix=2B
fails "a card pulled during a change" 5 "outcome unknown" mifarectl value add 6 1

fails "select without a card" 3 "no card" mifarectl select
fails "read without a card" 3 "no card" mifarectl read 4
prints "tags without a card" "" mifarectl tags
fails "--wait runs out" 3 "no card" mifarectl select --wait 1
given clear
in_background mifarectl select --wait 600
wait_for sim_says 4E replies
given put 1 $CARD
await_job
prints "--wait sees a card that comes" $CARD the_job

given put 1 01020304
is "tags lists two cards" "$(mifarectl tags | sort | xargs)" "01020304 $CARD"
prints "--uid picks one" $ZEROS mifarectl read 4 --uid 01020304
prints "or the other" $DATA mifarectl read 4 --uid $CARD

given power 1 off
fails "a silent reader" 1 "check its power" mifarectl select

start_sim --reader 1:acg-multi-iso,prefix=atqa --card 1:1k:04112233445566
attach --station 1
prints "a long UID comes bare, with the card's type" '{"uid": "04112233445566", "type": "iso14443a"}' \
	mifarectl select --json
prints "halt" "" mifarectl halt
is "leaves no card selected" "$(sim status 1 selected)" none

finish
