#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# restore: what it writes and in which order, what it refuses, and a card that leaves halfway.
# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/tool/cards.sh
. "$(dirname "$0")/cards.sh"
cd "$TMP" || exit 1

ID=0A0B0C0D
start_sim --baud 57600 --delivery whole --reader 1:acr120s
attach --baud 57600 --station 1:acr120s
make_card mini.eml 20 01020304
ALL=2-3,6-7,10-11,14-15,18-19
NEWLINE='
'

blank $ID mini
maker=$(sim peek $ID 0)
prints "--dry-run lists the blocks that differ" "would change: $ALL${NEWLINE}skipped: 0" \
	mifarectl restore mini.eml --dry-run
is "and writes nothing" "$(sim writes $ID)" 0
given clear
prints "restore lists the blocks that it changed" "changed: $ALL${NEWLINE}skipped: 0" \
	mifarectl restore mini.eml
holds "the card is the dump" $ID mini.eml
is "but for block 0" "$(sim peek $ID 0)" "$maker"
is "data went before trailers" \
	"$(sim requests 256 | tr ' ' '\n' | sed -n 's/^[^:]*:77\(..\).*/\1/p' | xargs)" \
	"02 06 0A 0E 12 03 07 0B 0F 13"
shows "a second run changes nothing" '"changed": [[]]' mifarectl restore mini.eml --json
is "and writes nothing" "$(sim writes $ID)" 10

# pulled STEP BLOCK STATUS REPORT
pulled() {
	blank $ID mini
	given fault pull "$1" "prefix=77$2"
	run mifarectl restore mini.eml
	[ "$status" -eq "$3" ] && has "$(echo "$out" | xargs)" "$4" && has "$err" "run the same"
	judge "a card pulled at block 0x$2 ($1) is reported exactly" "status $3 and $4"
	given put 1 $ID
	succeeds "a second run" mifarectl restore mini.eml
	holds "finishes the job" $ID mini.eml
}
pulled corrupt 0A 5 "changed: 2,6 uncertain: 10 not written: 3,7,11,14-15,18-19"
pulled after 0A 3 "changed: 2,6,10 not written: 3,7,11,14-15,18-19"
pulled old 0B 5 "changed: 2-3,6-7,10,14,18 uncertain: 11 not written: 15,19"
pulled new 0B 5 "changed: 2-3,6-7,10,14,18 uncertain: 11 not written: 15,19"

blank $ID mini
given poke $ID 9 "$(echo $ZEROS | tr 0 9)" \; fault pull after prefix=7709
run mifarectl restore mini.eml
like "a write that is done casts no doubt on the next" "$status $(echo "$out" | xargs)" \
	"3 changed: 2,6,9 not written: 3,7,10-11"

blank $ID mini
given poke $ID 19 111111111111787788C1222222222222
writes=$(sim writes $ID)
fails "a sector without a key" 4 "no key opens sector 4" mifarectl restore mini.eml
printf '%s\n' FFFFFFFFFFFF 111111111111 >a.dic
fails "a key that may not write" 4 "block 18 takes key B" mifarectl restore mini.eml --keys a.dic
given poke $ID 19 FFFFFFFFFFFF078F0F00FFFFFFFFFFFF
fails "a read-only sector" 1 "sector 4 let no key" mifarectl restore mini.eml
make_card 1k.eml 64 01020304
fails "a card that is too small" 4 "card is smaller" mifarectl restore 1k.eml
make_card final.eml 20 01020304 078F0F00
fails "final access conditions" 2 "sectors 0-3 can never be changed again; add --yes" \
	mifarectl restore final.eml --sectors 0-3
is "are all refused before the first write" "$(sim writes $ID)" "$writes"
shows "--data-only and --sectors take a part" "changed: 6,10$NEWLINE" \
	mifarectl restore mini.eml --data-only --sectors 1-2

blank $ID mini
printf '%s\n' "+Sector: 2" "$(echo $ZEROS | tr 0 1)" "$(echo $ZEROS | tr 0 -)" $ZEROS \
	FFFFFFFFFFFF0870FF00FFFFFFFFFFFF >part.mct
given poke $ID 9 "$(echo $ZEROS | tr 0 9)"
prints "unknown blocks are skipped" "changed: 8,11${NEWLINE}skipped: 0-7,9,12-63" \
	mifarectl restore part.mct
is "and keep their contents" "$(sim peek $ID 9)" "$(echo $ZEROS | tr 0 9)"
shows "sealed blocks cannot be checked again" "unchecked: 8,10" mifarectl restore part.mct

blank $ID mini
mifarectl convert mini.eml mini.mct
sed 's/^A0A1A2A3A40[12]/------------/' mini.mct >keyless.mct
writes=$(sim writes $ID)
for fill in 0xEE 0; do
	mifarectl convert keyless.mct filled.eml --fill $fill 2>/dev/null
	fails "keys made up by --fill $fill" 2 "sectors 1-2 would get a key of zeros*add --yes" \
		mifarectl restore filled.eml
done
sed 's/787788C1/078F0F00/' filled.eml >both.eml
fails "one question names both dangers" 2 "key of zeros*never be changed" mifarectl restore both.eml
run mifarectl restore filled.eml --dry-run
like "--dry-run warns" "$status $err" "0 *key of zeros"
is "none of which wrote" "$(sim writes $ID)" "$writes"
succeeds "--data-only needs no question" mifarectl restore filled.eml --data-only
succeeds "--yes writes them" mifarectl restore filled.eml --yes
sed '8s/C1B0/C2B0/' filled.eml >kept.eml
shows "a key of zeros that stays needs none" "changed: 7$NEWLINE" mifarectl restore kept.eml

blank $ID 4k
make_card 4k.eml 256 01020304
fails "a block that the family cannot name" 1 "blocks 118-119 were not written" \
	mifarectl restore 4k.eml --sectors 28-29
like "holds back its trailer, and nothing else" "$out" "changed: 114-115$NEWLINE"

TAG=04112233445566
blank 04A1A2A3A4A5A6 ultralight
given "poke 04A1A2A3A4A5A6 3 FFFFFFFF01020304; poke 04A1A2A3A4A5A6 15 C0FFEE00"
given save 04A1A2A3A4A5A6 tag.bin
blank $TAG ultralight
prints "an Ultralight gets the user's pages" "changed: 4,15${NEWLINE}skipped: 0-3" \
	mifarectl restore tag.bin
is "and keeps its one-time bits" "$(sim peek $TAG 3 2)" 0000000001020304
fails "but no Classic dump" 1 "the card is an Ultralight" mifarectl restore mini.eml
blank 04B1B2B3B4B5B6 ntag215
given save 04B1B2B3B4B5B6 large.bin
blank 04C1C2C3C4C5C6 ntag213
fails "nor that of a larger tag" 1 "smaller than the dump" mifarectl restore large.bin
blank $ID mini
fails "a Classic takes no Ultralight dump" 1 "no Ultralight" mifarectl restore tag.bin
finish
