#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The ACG Multi ISO's own commands, in both frame versions.

# shellcheck source=selftests/tool/wire.sh
. "$(dirname "$0")/wire.sh"

SMART=1234567890ABCD
LABEL=E004010000000001
agreed() {
	lines "uid: $SMART" "kbits: $1" "frame_size: 256"
}

start_sim --baud 115200 --reader 1:acg-multi-iso --card "1:iso14443a:$SMART"
attach --baud 115200 --station 1

sends "led green" 6467 "" mifarectl acg led green
is "lights it" "$(sim led 1)" green
sends "led red" 6472 "" mifarectl acg led red
sends "led off" 646E "" mifarectl acg led off
given fault reply 4452
fails "the wrong LED in the answer" 1 "unexpected answer 4452" mifarectl acg led green
rejects COLOUR acg led blue

sends "fast-select" "73 6808" "$(agreed 424)" mifarectl acg fast-select
is "is answered as in the manual" "$(sim replies)" "${SMART}84"
sends "fast-select 212" "73 6802" "$(agreed 212)" mifarectl acg fast-select 212
sends "fast-select 106" "73 6800" "$(agreed 106)" mifarectl acg fast-select 106
given take 1 ';' put 1 DEADBEEF 1k ';' put 1 "$SMART"
sends "fast-select of one card among two" "6D${SMART}0D 6818 6D${SMART}0D" "$(agreed 424)" \
	mifarectl acg fast-select --uid "$SMART"
fails "fast-select of a Classic" 1 "ISO 14443-4" mifarectl acg fast-select
given take 1 DEADBEEF ';' fault pull before prefix=68
fails "fast-select of a card that leaves" 3 "has left" mifarectl acg fast-select
rejects KBITS acg fast-select 100
sends "air-speed" 6824 "" mifarectl acg air-speed 424
rejects KBITS acg air-speed 9600
sends "frame-size" 6838 "" mifarectl acg frame-size 256
rejects BYTES acg frame-size 100

given fault reply 15
sends "port-send" 7077AA 15 mifarectl acg port-send 0x2A
fails "port-send without an answer" 1 failed mifarectl acg port-send 1
given fault reply 43
fails "port-send with a wrong parity" 1 parity mifarectl acg port-send 1
rejects BITS acg port-send 128

sends "key-rights of the master key" 69610200 \
	'{"rights": ["add-key", "update-key", "delete-key", "reset-table", "reader-login", "change-rights", "change-type", "des"]}' \
	mifarectl acg key-rights des 0 --json
given key-entry 1 my-d 0 0x0200 0102030405060708
sends "key-rights, high byte first" 69610100 no-tag-login mifarectl acg key-rights my-d 0
fails "key-rights of no key" 1 "out of range" mifarectl acg key-rights mifare 3
rejects INDEX acg key-rights des 32
sends "keys of my-d have eight bytes" 697401 '{"index": 0, "information": "0102030405060708"}' \
	mifarectl acg keys my-d --json
sends "keys of a type that has none" 697403 "" mifarectl acg keys mifare --json
given key-entry 1 mifare 29 0 00112233445566778899
shows "keys in two frames" '{"index": 29, "information": "00112233445566778899"}' \
	mifarectl acg keys mifare --json
given fault reply 8100112233445566778899
fails "keys whose second frame is lost" 1 "cut short" mifarectl acg keys des
given fault reply 52
fails "keys refused" 1 "out of range" mifarectl acg keys des
rejects TYPE acg keys aes

given put 1 "$LABEL" iso15693 ';' fault reply 00AABB prefix=7A
sends "myd" "73 7A03201004FF" AABB mifarectl acg myd 1004FF
given fault reply 00CC prefix=7A
sends "myd with a MAC" "73 7A01A010" CC mifarectl acg myd 10 --mac on
fails "myd to another tag" 1 "card's type" mifarectl acg myd 10
rejects FRAME acg myd 1
sends "ktt-status before a transfer" 21 idle mifarectl acg ktt-status
rejects --yes acg ktt-await 4 1 0x0102 0011223344556677
rejects DIVERSIFIER acg ktt-await 4 1 2 0011 --yes
given take 1
sends "ktt-await" 7574040102010011223344556677 "" \
	mifarectl acg ktt-await 4 1 0x0102 0011223344556677 --yes
sends "ktt-status while it waits" 21 waiting mifarectl acg ktt-status
given put 1 "$LABEL"
sends "ktt-status after another tag" 21 other-tag mifarectl acg ktt-status

for type in iso14443a:61 iso14443b:62 icode-uid:64 icode-epc:65 icode:69 srx:73 iso15693:76; do
	sends "tag-types only ${type%:*}" "6F${type#*:}" "" mifarectl acg tag-types only "${type%:*}"
done
sends "tag-types exclude" 6F2D76 "" mifarectl acg tag-types exclude iso15693
fails "hides such a tag" 3 "no card" mifarectl select
sends "tag-types include" 6F2B76 "" mifarectl acg tag-types include iso15693
prints "finds it again" "$LABEL" mifarectl select
sends "tag-types only all" 6F74 "" mifarectl acg tag-types only all
rejects TYPE acg tag-types only picopass

rejects --yes acg lock 5
rejects BLOCK acg lock 256 --yes
sends "lock" "73 6B05" "" mifarectl acg lock 5 --yes
is "is answered as in the manual" "$(sim replies)" 4B05
fails "lock twice" 1 "locked already" mifarectl acg lock 5 --yes
given fault pull before prefix=6B
fails "a tag that leaves during a lock" 5 "outcome unknown" mifarectl acg lock 6 --yes
given put 1 "$LABEL"

sends "field-reset" 791020 "" mifarectl acg field-reset 16 32
sends "resend" 7261 59 mifarectl acg resend
rejects OFF acg field-reset 256

# The well-known DES of "Now is t".
sends "des" 6473040123456789ABCDEF4E6F772069732074 3FA40E8A984D4815 \
	mifarectl acg des encrypt 0123456789ABCDEF 4E6F772069732074
given long-key 1 31 0123456789ABCDEF0123456789ABCDEF
sends "des with a stored key" 6473031F3FA40E8A984D4815 4E6F772069732074 \
	mifarectl acg des decrypt @31 3FA40E8A984D4815
rejects slot acg des decrypt @32 3FA40E8A984D4815

start_sim --reader 1:acg-multi-iso,v2,prefix=cascade,prefix=letter --card "1:iso14443a:$SMART"
attach --station 1
sends "fast-select between a prefix and the ATS" "73 6808" "$(agreed 424)" mifarectl acg fast-select
sends "led in frame version 2" 6472 "" mifarectl acg led red
given key-entry 1 des 31 0 FF
shows "keys in two frames of version 2" '"index": 31, "information": "FF00' mifarectl acg keys des --json

finish
