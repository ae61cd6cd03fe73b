#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# APDUs and bare frames, on the three families that pass them on.

# shellcheck source=selftests/tool/wire.sh
. "$(dirname "$0")/wire.sh"

CARD=1234567890ABCD
RATS=74020FE020
SELECT=00A40000023F00
data=$(counting 0 40)
long=$(counting 7 700)

on_reader() {
	family=$1
	start_sim --baud 57600 --reader "1:$family" --card "1:iso14443a:$CARD"
	attach --baud 57600 --station 1
}

# The requests for these ISO 14443-4 blocks.
blocks() {
	separator=
	for block; do
		printf '%s74%02X0F%s' "$separator" $((${#block} / 2)) "$block"
		separator=" "
	done
}

# shellcheck disable=SC2317
from_input() {
	printf '%s\n' "$@" | mifarectl apdu -
}

common_checks() {
	prints "$family: an extended APDU each way" "$(lines 9000 "${long}9000")" \
		mifarectl apdu "00D600400002BC$long" 00B000400002BC
	prints "$family: a refusal is a response" 6D00 mifarectl apdu 00FF0000

	given take 1 ';' put 1 04E10E00000000 desfire
	prints "$family: a DESFire, natively and wrapped" \
		"$(lines AF04010100021805 AF04010100061805 04E10E00000000010203040523069100)" \
		mifarectl apdu 60 AF 90AF000000
	prints "$family: a command longer than a DESFire's frame" "$(lines 00 00 00 00 004445)" \
		mifarectl apdu CA0100000F01 5A010000 CD0000EEEE500000 \
		"3D00000000460000$(counting 0 70)" BD00440000020000
	given take 1 ';' put 1 11223344 iso14443b
}

# The card counts the writes that reach it.
recovery_checks() {
	given take 1 ';' card iso14443a "$CARD" ';' put 1 "$CARD" ';' fault lose-reply prefix=74070F02
	prints "$family: a lost response is asked for again" 9000 mifarectl apdu 00D6000001AA
	given fault lose-request prefix=74070F02
	prints "$family: a lost command is sent again" 9000 mifarectl apdu 00D6000101BB
	is "$family: and each ran once" "$(sim writes "$CARD")" 2
	given fault lose-reply prefix=74010FA3
	prints "$family: a lost part of a response" "AABB$(printf '%0156d' 0)9000" \
		mifarectl apdu 00B0000050
	given fault pull after prefix=74070F02 ';' fault lose-reply prefix=74010FA3
	fails "$family: a card that leaves between two APDUs" 5 "outcome unknown" \
		mifarectl apdu 00D6000001AA "$SELECT"
	given disarm ';' put 1 "$CARD"
}

on_reader acr120s
sends "acr120s: RATS, then block numbers in turn" \
	"73 $RATS $(blocks "02$SELECT" "03$SELECT" "02$SELECT")" "$(lines 9000 9000 9000)" \
	mifarectl apdu "$SELECT" "$SELECT" "$SELECT"
sends "acr120s: a command in blocks of 34 bytes" \
	"73 $RATS $(blocks "1200D6000028$(counting 0 28)" "03$(counting 28 12)")" 9000 \
	mifarectl apdu "00D6000028$data"
sends "acr120s: a chained response" "73 $RATS $(blocks 0200B0000028 A3)" "${data}9000" \
	mifarectl apdu 00B0000028
sends "acr120s: extensions lengthen the reader's wait" \
	"73 $RATS $(blocks 0280570208) 7A660A $(blocks F208 F208)" 9000 mifarectl apdu 80570208
chmod 666 /dev/mifare0
prints "acr120s: without privileges too" 9000 as_user mifarectl apdu 80570208
prints "APDUs from standard input" "$(lines 9000 00019000)" \
	from_input "$SELECT # the root" "" "00 B0 00 00 02"
prints "--json" '{"response": "9000"}' mifarectl apdu "$SELECT" --json
rejects APDU apdu "$SELECT" 00A
rejects "APDU is missing" apdu
rejects --frame-size apdu "$SELECT" --frame-size 15
sends_nothing "--speed on another make" 1 acg-multi-iso mifarectl apdu "$SELECT" --speed 424
given fault reply 020578 prefix=74020FE0
fails "an ATS that is cut short" 1 "no ATS" mifarectl apdu "$SELECT"
given fault reply 03039000 prefix=74 nth=2 count=3
fails "a wrong block number" 5 "do not follow" mifarectl apdu "$SELECT"
recovery_checks
common_checks
given reg 1 5 4A
fails "acr120s: a type B card that it cannot tell" 1 --no-rats mifarectl apdu "$SELECT"
sends "acr120s: --no-rats" "73 $(blocks "02$SELECT")" 9000 mifarectl apdu "$SELECT" --no-rats

given take 1 ';' put 1 81635640 1k ';' poke 81635640 4 "$(counting 1 16)"
fails "a Classic takes no APDUs" 1 "takes no APDUs" mifarectl apdu "$SELECT"
sends "transceive: the manual's read after a login" "73 6C01AAFFFFFFFFFFFF 74020F3004" \
	"$(counting 1 16)" mifarectl transceive 3004 --login 4
succeeds "field off, which makes the card idle" mifarectl field off
prints "the manual's REQA" 020400 mifarectl raw 7401E326
prints "the manual's anticollision" 0581635640F4 mifarectl raw 7402039320
prints "the manual's select" 0108 mifarectl raw 74070F937081635640F4
rejects FRAME transceive 3004 "$(counting 0 35)"
rejects --options transceive 3004 --options 256

on_reader acg-multi-iso,v2
sends "acg: the reader joins a chained response" \
	"73 $RATS $(blocks "0200D6000028$data" 0300B0000028 "03$SELECT")" \
	"$(lines 9000 "${data}9000" 9000)" mifarectl apdu "00D6000028$data" 00B0000028 "$SELECT"
sends "acg: the reader grants extensions" "73 $RATS $(blocks 0280570208)" 9000 \
	mifarectl apdu 80570208
sends "acg: --speed" "73 6804 $(blocks "02$SELECT")" 9000 mifarectl apdu "$SELECT" --speed 424
sends "transceive: RATS" "73 $RATS" 0578337002 mifarectl transceive E020
given reg 1 0x0B 02
sends "acg: without its extended protocol, the tool does it all" \
	"73 $RATS $(blocks 0280570108 F208 0300B0000028 A2)" \
	"$(lines 9000 "${data}9000")" mifarectl apdu 80570108 00B0000028
given reg 1 0x0B 42
given fault lose-reply prefix=74070F02
fails "acg: a lost response is not guessed at" 5 "outcome unknown" mifarectl apdu 00D6000001AA
is "acg: and the command ran once" "$(sim writes "$CARD")" 2
common_checks
given take 1 ';' card desfire 04E10E00000000 ';' put 1 04E10E00000000
# The vectors are from OpenSSL: a key of zeros, and the random numbers 00..07 and A0..A7.
prints "a DESFire's authentication" "$(lines AE AF491E890DE9ACE932 0026ACED3C771EF9A0 00)" \
	mifarectl apdu FC 0A00 AF05EEC31F1E6A0CC3E7CAC5B389EC34C5 FC

on_reader elatec-multi-iso
sends "elatec: the reader sends RATS" \
	"73 $(blocks "1200D6000028$(counting 0 24)" "03$(counting 24 16)" 0200B0000028 A3)" \
	"$(lines 9000 "${data}9000")" mifarectl apdu "00D6000028$data" 00B0000028
sends "elatec: --frame-size" "73 $(blocks "1200D600000A$(counting 0 8)" 030809)" 9000 \
	mifarectl apdu "00D600000A$(counting 0 10)" --frame-size 16
sends "elatec: extensions" "73 $(blocks 0280570208 F208 F208)" 9000 mifarectl apdu 80570208
given fault reply 029000 prefix=74
sends "transceive: Elatec's example" "73 74020FABCD" 029000 mifarectl transceive ABCD
rejects FRAME transceive "$(counting 0 41)"
recovery_checks
common_checks
prints "elatec: a type B card" 9000 mifarectl apdu "$SELECT"

on_reader mifare-easy
sends_nothing "mifare-easy: apdu" 1 "cannot pass APDUs" mifarectl apdu "$SELECT"
sends_nothing "mifare-easy: transceive" 1 "cannot pass frames" mifarectl transceive 3004

finish
