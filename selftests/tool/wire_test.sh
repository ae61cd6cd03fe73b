#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The exact bytes of the commands that ioctls and everyday verbs offer, on every family.

# shellcheck source=selftests/tool/wire.sh
. "$(dirname "$0")/wire.sh"

CARD=F09F3408
DATA=00112233445566778899AABBCCDDEEFF
# A select, and the login to sector 1.
OPEN="73 6C01AAFFFFFFFFFFFF"

on_reader() {
	family=$1
	start_sim --baud 57600 --reader "1:$family" --card "1:4k:$CARD"
	watched mifarectl attach "$BUS" --baud 57600 --station 1
	like "$family: attach asks who it is" " $sent " " $2 "
	shows "$family: and shows the answer" "$3" mifarectl info
}

# check REQUESTS TEXT WORD...
check() {
	wanted_requests=$1 wanted_text=$2
	shift 2
	sends "$family: $*" "$wanted_requests" "$wanted_text" mifarectl "$@"
}

card_checks() {
	check 73 "$CARD" select
	check "$OPEN 7704$DATA" "" write 4 "$DATA"
	check "$OPEN 7204" "$DATA" read 4
	check "$OPEN 77760400112233" 1122867 value set 4 0x112233
	check "$OPEN 727604" 1122867 value get 4
	check "$OPEN 727604 2B0401010102" 17965877 value add 4 0x01010102
	check "$OPEN 727604 2D040000044B" 17964778 value sub 4 1099
	given value "$CARD" 5 0
	check "$OPEN 3D0405" 17964778 value copy 4 5
	given poke "$CARD" 43 A0A1A2A3A4A5787788FFFF12FFFFFF35 ';' poke "$CARD" 40 "$DATA" ';' \
		key 1 2 FF12FFFFFF35
	check "73 6C0ABBFF12FFFFFF35 7228" "$DATA" read 40 --key b:FF12FFFFFF35
	check "73 6C0A32 7228" "$DATA" read 40 --key b:@2
}

# high_block_checks LETTER: what follows r and w. Block 144 is in sector 33, which is 24h.
high_block_checks() {
	check "73 6C24AAFFFFFFFFFFFF 77${1}90$DATA" "" write 144 "$DATA"
	check "73 6C24AAFFFFFFFFFFFF 72${1}90" "$DATA" read 144
}

# register_checks LETTER ADDRESS
register_checks() {
	check "77$1${2}AA" "" reg set "0x$2" 0xAA
	check "72$1$2" AA reg get "0x$2"
	watched mifarectl reset
	is "$family: reset" "$status ${sent%% *}" "0 78"
}

store_key_checks() {
	check 776D00A0A1A2A3A4A5 "" key store 0 A0A1A2A3A4A5
	check "73 6C0A10 7228" "$DATA" read 40 --key @0
}

# search_checks SELECT: the request that picks the card.
search_checks() {
	check 706F6666 "" field off
	check 706F6E "" field on
	given put 1 04E9E700000000 1k
	check 6D0D "$(lines "$CARD" 04E9E700000000)" tags
	check "$1" "$CARD" select --uid "$CARD"
	given take 1 04E9E700000000
}

user_port_checks() {
	check 707701 "" output user=on
	check 7072 on input user
}

scan_checks() {
	succeeds "$family: remove" mifarectl remove "$BUS" 1
	given clear
	shows "$family: scan" "$family" mifarectl scan "$BUS"
	like "$family: asks with a broadcast" " $(sim requests 256) " " FF:67 "
}

on_reader acr120s 7A76 "ACR120 24S"
card_checks
high_block_checks ""
store_key_checks
search_checks "6D$CARD"
check 707701 "" output led=on
check 707703 "" output buzzer=on
check "73 74020F5000" "" halt
register_checks 65 10
rejects BLOCK read x
rejects HEX write 4 "${DATA}0"
rejects N value set 4 0x80000000
rejects N value add 4 -1
rejects N value sub 4 -1
rejects BLOCK value get 256
rejects TO value copy 4 256
rejects --key read 4 --key b:FF
rejects --uid select --uid F09F
rejects SLOT key store 32 A0A1A2A3A4A5
rejects ADDRESS reg get 256
rejects BYTE reg set 0x10 256
rejects on field half
rejects pin output siren=on
rejects pin input siren
watched mifarectl write 109 "$DATA"
is "a write that would spell wm stops after the login" "$status $sent" "1 73 6C1BAAFFFFFFFFFFFF"
scan_checks

on_reader mifare-easy 76 "Mifare 1.0"
card_checks
high_block_checks 62
store_key_checks
search_checks "6D${CARD}0D"
user_port_checks
register_checks 65 10
scan_checks

on_reader acg-multi-iso 76 "MultiISO 1.0"
card_checks
high_block_checks 62
search_checks "6D${CARD}0D"
user_port_checks
check 6467 "" output led=on
check "73 71" "" halt
register_checks 70 80
scan_checks

on_reader elatec-multi-iso 76 "1.17"
card_checks
high_block_checks 62
store_key_checks
search_checks "6D${CARD}0000000D"
user_port_checks
register_checks 70 E0
scan_checks

on_reader iddc 64 iddc
card_checks
high_block_checks ""
store_key_checks
register_checks 65 10

finish
