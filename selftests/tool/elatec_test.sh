#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The verb elatec, other than for a Plus: the bytes sent and the decoded answers.

# shellcheck source=selftests/tool/wire.sh
. "$(dirname "$0")/wire.sh"

KEY=000102030405060708090A0B0C0D0E0F
BLOCK=00102030405060708090A0B0C0D0E0F0
LABEL=E0040100025CCD44
CARD=04169BE1ED2580

start_sim --baud 115200 --delivery whole --reader 1:elatec-multi-iso
attach --baud 115200 --station 1

# check REQUESTS TEXT WORD...
check() {
	wanted_requests=$1 wanted_text=$2
	shift 2
	sends "$*" "$wanted_requests" "$wanted_text" mifarectl "$@"
}

# The first result of each cipher is the manual's; the others are OpenSSL's.
check "776409$KEY" "" key store 9 "$KEY"
check "77640A$KEY" "" key store 10 "$KEY"
check "61730000112233445566778899AABBCCDDEEFF$BLOCK" 781536D4D011A7C5389598AD60AAFFA0 \
	elatec aes decrypt 00112233445566778899AABBCCDDEEFF "$BLOCK"
check "61730509$BLOCK" 76D0627DA1D290436E21A4AF7FCA94B7 elatec aes encrypt @9 "$BLOCK"
check 64730011223344556677881020304050607080 1B3446C2C2AA73CD \
	elatec des decrypt 1122334455667788 1020304050607080
check 6473070A1020304050607080 838977B28581E769 elatec des encrypt @10 1020304050607080
check "647302${KEY}838977B28581E769" 1020304050607080 elatec des decrypt "$KEY" 838977B28581E769
check 6473050A1020304050607080 '{"data": "8832332A8320098F"}' \
	elatec des encrypt @10 1020304050607080 --cipher des --json
check 7261 8832332A8320098F elatec resend
rejects SLOT key store 16 "$KEY"
rejects slot elatec aes encrypt @16 "$BLOCK"
rejects KEY elatec aes encrypt 1122334455667788 "$BLOCK"
rejects DATA elatec aes encrypt @0 0011
rejects DIRECTION elatec des sign @0 1020304050607080
rejects "8 or 16 bytes" elatec des encrypt 112233445566778899 1020304050607080
rejects "16 bytes" elatec des encrypt 1122334455667788 1020304050607080 --cipher 3des
rejects "" elatec resend 1

fails "no SAM is fitted" 3 "no SAM" mifarectl elatec sam init
given sam 1 3B021450 6A82
fails "a SAM must be reset first" 3 "sam init" mifarectl elatec sam send ABCD
check 656900 3B021450 elatec sam init
check 656901 3B021450 elatec sam init --pps on
check 65740200ABCD 6A82 elatec sam send ABCD
given sam 1 3B021450
run mifarectl elatec sam init
fails "a mute SAM" 1 "no answer" mifarectl elatec sam send ABCD
rejects DATA elatec sam send "$(counting 0 252)"
rejects --pps elatec sam init --pps 2

check 69770201 on elatec gpio set 2 on
check 69770300 off elatec gpio set 3 off
is "the pins follow" "$(sim gpio 1 2 ';' gpio 1 3)" "1 0"
given gpio 1 2 0 ';' gpio 1 0 1
check 697202 off elatec gpio get 2
check 697200 '{"level": "on"}' elatec gpio get 0 --json
rejects PIN elatec gpio get 4
rejects LEVEL elatec gpio set 0 2

check 62 "587 Hz for 187.5 ms" elatec beep
given reg 1 0xff 19
check 62 '{"hertz": 880, "ms": 125.0}' elatec beep --json
is "it beeped twice" "$(sim beeps 1)" 2
rejects "" elatec beep 440

check 791020 "" elatec field-reset 16 32
check 790A25 "" elatec field-reset
rejects RECOVERY elatec field-reset 0 256

given put 1 "$CARD" ultralight-c ';' put 1 "$LABEL" 24lr64
for pair in iso14443a:61 iso14443b:62 picopass:70 srx:73 iso15693:76; do
	check "6F2B${pair#*:}" "" elatec tag-types include "${pair%:*}"
	check "6F2D${pair#*:}" "" elatec tag-types exclude "${pair%:*}"
	check "6F${pair#*:}" "" elatec tag-types only "${pair%:*}"
done
prints "only the chosen type is found" "$LABEL" mifarectl select
check 6F74 "" elatec tag-types only all
prints "all types are found again" "$CARD" mifarectl select
run mifarectl elatec tag-types exclude iso14443a
prints "an excluded type is not found" "$LABEL" mifarectl select
rejects TYPE elatec tag-types only icode
rejects only elatec tag-types exclude all

check 6F660501 "" config set extended-id=on --volatile
check 6F670310 "" config set reset-off-time=16 --volatile
check 6F670807 "" config set afi=7 --volatile
fails "a tag of another application family stays quiet" 3 "" mifarectl select
given afi "$LABEL" 7

check "73 726307FF 776307FFAABBCCDD" "" write 0x7ff AABBCCDD
check "73 726307FF" AABBCCDD read 0x7ff
rejects --yes elatec lock 4
rejects BLOCK elatec lock 256 --yes
check "73 6B04" "" elatec lock 4 --yes
fails "a locked block takes no write" 1 "" mifarectl write 4 11223344
fails "nor a second lock" 1 "locked already" mifarectl elatec lock 4 --yes
given fault pull before prefix=6B
fails "a tag that leaves during a lock" 5 "outcome unknown" mifarectl elatec lock 6 --yes
given put 1 "$LABEL"
# The answer to these is the block's number, which spells 'F'.
check "73 6B46 6B46" "" elatec lock 70 --yes
given card icode-sli "$LABEL" ';' afi "$LABEL" 7
fails "a block that the tag lacks" 1 "no such block" mifarectl elatec lock 70 --yes
given take 1 "$LABEL"
run mifarectl reset
fails "an Ultralight has no such lock" 1 "this kind of tag" mifarectl elatec lock 4 --yes

# The manual's sequence, except that the driver asks for the same card by its UID.
AGAIN=6D${CARD}0D
ZEROS=000000000000000000000000
rejects --yes elatec ultralight-key "$KEY"
rejects KEY elatec ultralight-key 0001020304050607 --yes
chmod 666 /dev/mifare0
fails "a user is told what is missing" 1 "CAP_SYS_ADMIN; run it as root" \
	as_user mifarectl elatec ultralight-key "$KEY" --yes
check "73 6C00CC49454D4B41455242214E4143554F5946 772C07060504$ZEROS \
$AGAIN 6C00CC49454D4B04050607214E4143554F5946 772D03020100$ZEROS \
$AGAIN 6C00CC0001020304050607214E4143554F5946 772E0F0E0D0C$ZEROS \
$AGAIN 6C00CC0001020304050607214E41430C0D0E0F 772F0B0A0908$ZEROS \
$AGAIN 6C00CC$KEY" "" elatec ultralight-key "$KEY" --yes
given poke "$CARD" 0x2a 04000000 ';' poke "$CARD" 4 "$BLOCK"
check "73 6C00CC$KEY 7204" "$BLOCK" read 4 --key "3des:$KEY"
check "73 6C0059 7204" "$BLOCK" read 4 --key 3des:@9
fails "a wrong old key" 4 "refused the key" mifarectl elatec ultralight-key "$BLOCK" --yes

given fault pull unacked prefix=772D
fails "the card leaves halfway" 5 "same command again" \
	mifarectl elatec ultralight-key "$BLOCK" --old-key "$KEY" --yes
given put 1 "$CARD"
succeeds "the same command finishes the change" \
	mifarectl elatec ultralight-key "$BLOCK" --old-key "$KEY" --yes
prints "and the new key opens the card" "$BLOCK" mifarectl read 4 --key "3des:$BLOCK"
given poke "$CARD" 0x28 00800000
fails "a locked key" 1 "kept its old key" \
	mifarectl elatec ultralight-key "$KEY" --old-key "$BLOCK" --yes

sends_nothing "another make's verb" 1 iddc mifarectl iddc select

finish
