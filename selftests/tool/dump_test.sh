#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# dump: sizes, the search for keys, and what becomes of a card that cannot be read whole.
# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/tool/cards.sh
. "$(dirname "$0")/cards.sh"
cd "$TMP" || exit 1

start_sim --baud 57600 --delivery whole --reader 1:acr120s --card 1:1k:DEADBEEF
attach --baud 57600 --station 1:acr120s

prints "a blank card needs no keys" "" mifarectl dump blank.eml
holds "and is read whole" DEADBEEF blank.eml
is "into a private file" "$(stat -c %a blank.eml)" 600
is "a readable key B is never used to log in" "$(sim count prefix=6C01BB)" 0

make_card mini.eml 20 01020304
present mini.eml
for sector in 4 3 2 1 0; do
	printf 'b0b1b2b3b40%d\r\nA0A1A2A3A40%d # comment\r\n' $sector $sector
done >mini.dic
run mifarectl dump got.eml --keys mini.dic
is "a list in any order opens every sector" "$status" 0
like "a size that nothing tells is called a guess" "$err" "taken for a Mini"
same "the keys are put into the trailers" got.eml mini.eml
fails "--type overrides it" 4 "blocks 20-63" mifarectl dump got.nfc --keys mini.eml --type 1k

grep -v -e A402 -e b402 -e b403 mini.dic >some.dic
fails "missing keys are status 4" 4 "blocks 8-11,15: a key is missing" \
	mifarectl dump some.mct --keys some.dic --type mini
is "and what they guard stays unknown" "$(sed -n '12p; 20p' some.mct | xargs)" \
	"$(echo $ZEROS | tr 0 -) A0A1A2A3A403787788C1------------"
fails "a format without unknown bytes" 4 "the rest is in got.eml.partial.nfc" \
	mifarectl dump got.eml --keys some.mct --type mini
same "leaves the old file alone" got.eml mini.eml
mifarectl convert got.eml.partial.nfc partial.mct
same "and loses nothing" partial.mct some.mct
run mifarectl dump filled.eml --keys some.mct --type mini --fill 0xEE --json
is "--fill writes it all the same" "$status $(sed -n 9p filled.eml)" "4 $(echo $ZEROS | tr 0 E)"
like "--json lists the blocks" "$out" '"file": "filled.eml", "unknown": ?8, 9, 10, 11, 15?}'
like "--fill warns of the keys" "$err" "makes up keys for sectors 2-3"

cp got.eml.partial.nfc first.nfc
echo A0A1A2A3A400 >one.dic
fails "a second partial dump" 4 "the rest is in got.eml.partial.2.nfc" \
	mifarectl dump got.eml --keys one.dic --type mini
same "leaves the first alone" got.eml.partial.nfc first.nfc
fails "--fill replaces no file" 4 "the rest is in got.eml.partial.3.nfc" \
	mifarectl dump got.eml --keys one.dic --type mini --fill 0
same "so the backup stays" got.eml mini.eml
mifarectl convert mini.eml backup.nfc
cp backup.nfc whole.nfc
fails "nor does a format with unknown bytes" 4 "the rest is in backup.nfc.partial.nfc" \
	mifarectl dump backup.nfc --keys one.dic --type mini
same "so that backup stays too" backup.nfc whole.nfc
: >empty.nfc
run mifarectl dump empty.nfc --keys one.dic --type mini --json
like "an empty file has nothing to lose" "$out" '"file": "empty.nfc"'
make_card larger.eml 64 01020304
run mifarectl dump larger.eml --keys mini.eml
like "a card that looks smaller than its backup" "$status $err" "4 *holds more of this card*larger.eml.partial.nfc"
is "leaves that alone" "$(wc -l <larger.eml)" 64
succeeds "unless --type confirms the size" mifarectl dump larger.eml --keys mini.eml --type mini

fails "no key at all" 4 "nothing was read" mifarectl dump none.nfc --type mini
succeeds "gives no file" test ! -e none.nfc

blank 0A0B0C0D mini
given poke 0A0B0C0D 7 FFFFFFFFFFFF0F00FFFFFFFFFFFFFFFF
given poke 0A0B0C0D 11 FFFFFFFFFFFF0870FF00FFFFFFFFFFFF
fails "blocks for key B are read, and those for no key listed" 1 "blocks 8-10: the access" \
	mifarectl dump sealed.nfc --type mini

blank 0A0B0C0D mini
printf '%012d\n' 1 2 3 4 5 6 7 8 >long.dic
echo FFFFFFFFFFFF >>long.dic
given clear
succeeds "a key at the end of the list" mifarectl dump got.bin --keys long.dic --type mini
is "is tried first once it has worked" "$(sim count prefix=6C04)" 1

cp got.bin before.bin
given fault pull before prefix=7209
fails "a card that leaves is status 3" 3 "blocks 9-10,12-19: the card has left" \
	mifarectl dump got.bin --type mini
same "and the earlier dump stays" got.bin before.bin
shows "beside what was read" "  8  $ZEROS" mifarectl show got.bin.partial.nfc
fails "no card" 3 "no card" mifarectl dump got.bin

present mini.eml
awk 'BEGIN { print "A0A1A2A3A400"; while (n++ < 2000) printf "%012d\n", n }' >endless.dic
given clear
mifarectl dump stopped.nfc --keys endless.dic 2>stopped.log &
# shellcheck disable=SC2317 # called by wait_for
searching() { [ "$(sim count prefix=6C00BB)" -gt 1 ]; }
wait_for searching
kill $!
wait $!
like "a signal ends a long search" "$? $(cat stopped.log)" "1 *interrupted"
shows "and keeps what was read" "key A A0A1A2A3A400" mifarectl show stopped.nfc.partial.nfc

blank 04112233445566 ultralight
given poke 04112233445566 15 C0FFEE00
succeeds "an Ultralight" mifarectl dump ultralight.eml
holds "has 16 pages" 04112233445566 ultralight.eml
fails "which one format cannot hold" 1 "the card is in x.mct.partial.nfc" mifarectl dump x.mct

for family in mifare-easy,prefix=type acg-multi-iso elatec-multi-iso iddc; do
	start_sim --baud 57600 --delivery whole --reader "1:$family"
	attach --baud 57600 --station "1:${family%,*}"
	blank 04A1A2A3A4A5A6 1k
	[ $family != iddc ] || blank 0A0B0C0D 1k
	given poke "$(mifarectl select)" 63 A0A1A2A3A4A5787788C1B0B1B2B3B4B5
	printf '%s\n' B0B1B2B3B4B5 FFFFFFFFFFFF A0A1A2A3A4A5 >three.dic
	succeeds "$family" mifarectl dump family.eml --keys three.dic
	holds "$family gives the same card" "$(mifarectl select)" family.eml
done

start_sim --baud 57600 --delivery whole --reader 1:elatec-multi-iso
attach --baud 57600 --station 1:elatec-multi-iso
blank 04112233445566 ultralight-c
succeeds "an Ultralight C with its factory key" mifarectl dump c.eml
holds "has 48 pages, the key among them" 04112233445566 c.eml
given poke 04112233445566 44 00000000
fails "with another key, that is unknown" 4 "pages 44-47" mifarectl dump c.nfc
blank 04A1A2A3A4A5A6 ntag213
fails "a password reads as zeros, but is unknown" 4 "pages 43-44:" mifarectl dump ntag.nfc
blank E004010203040506 iso15693
fails "a tag of another kind" 1 "neither a Classic" mifarectl dump other.nfc
finish
