#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# show and convert, and what dump, restore and trailer refuse before they look for a reader.
# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/../tool/lib.sh"
# shellcheck source=selftests/tool/cards.sh
. "$(dirname "$0")/../tool/cards.sh"
cd "$TMP" || exit 1
ESCAPE=$(printf '\033')

make_card card.eml 64 01020304 48778BFF
previous=card.eml
for extension in mfd json nfc MCT txt bin eml; do
	succeeds "convert to .$extension" mifarectl convert $previous "next.$extension"
	previous=next.$extension
done
same "the card comes through every format" card.eml next.eml
is "a raw 1K has 1024 bytes" "$(wc -c <next.bin)" 1024
cp next.json misnamed.mfd
shows "input goes by content" "Proxmark JSON" mifarectl show misnamed.mfd
fails "output goes by extension" 2 "use .mfd" mifarectl convert card.eml card.csv

echo old >old.bin
chmod 644 old.bin
ln old.bin second-name
ln -s old.bin link.bin
succeeds "a file is replaced through its link" mifarectl convert card.eml link.bin
is "with mode 0600" "$(stat -c '%a %s' old.bin)" "600 1024"
is "and not written in place" "$(cat second-name)" old
fails "a missing folder" 1 "nowhere/x.bin: No such file" mifarectl convert card.eml nowhere/x.bin
fails "a missing file" 1 "absent: No such file" mifarectl show absent
fails "an endless file" 1 "over 4 MiB" mifarectl show /dev/zero
echo FFFFFFFFFFFF >my.keys
fails "a key list as a dump" 1 "my.keys: line 1: *key list" mifarectl show my.keys

head -n 10 next.MCT >part.mct
for extension in bin eml json; do
	fails ".$extension refuses unknown bytes" 1 "56 of 64 blocks*--fill*makes up keys" \
		mifarectl convert part.mct "next.$extension"
done
same "and the old file stays" card.eml next.eml
run mifarectl convert part.mct filled.eml --fill 0xEE
like "--fill lists what it filled" "$err" "blocks 8-63 with EE"
like "warns of the keys" "$err" "makes up keys for sectors 2-15"
is "and fills it" "$(tail -n 1 filled.eml)" "$(echo $ZEROS | tr 0 E)"
shows "show marks unknown sectors" "Sector 2: unknown" mifarectl show part.mct

sed '5s/.*/FBFFFFFF04000000FBFFFFFF04FB04FB/; 12s/48778B/48778A/' card.eml >odd.eml
run mifarectl show odd.eml
like "show decodes a value" "$out" "value -5, address 4"
like "prints text, without control characters" "$out" "|.....?2JABCDEFG.|"
like "names the layout" "$out" "access 48778B (vvd)"
like "words the rights" "$out" "blocks 4-5: read, decrement with A or B; write, increment with B"
like "and the trailer's" "$out" "trailer: change keys, change access with B; never read key B"
like "warns of broken access bytes" "$out" "access 48778A (broken"
is "a pipe gets printable ASCII alone" "$(printf %s "$out" | LC_ALL=C tr -d ' -~\n')" ""
shows "--json" '{"block": 4, "data": "FBFFFFFF04*", "value": -5, "address": 4}' \
	mifarectl show --json odd.eml

# on_terminal VARIABLE=VALUE COMMAND...
on_terminal() {
	python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])' env TERM=xterm "$@" </dev/null
}
like "a terminal gets colour" "$(on_terminal NO_COLOR= mifarectl show odd.eml)" "$ESCAPE?32mA0A1"
is "unless NO_COLOR is set" "$(on_terminal NO_COLOR=1 mifarectl show odd.eml | tr -d '\r')" \
	"$(mifarectl show odd.eml)"

fails "restore refuses broken access bytes" 1 "sector 2 are broken" mifarectl restore odd.eml
sed '5s/B0B1B2B3B400/------------/' part.mct >keyless.mct
fails "and an unknown key" 1 "key B in the trailer of sector 0" mifarectl restore keyless.mct
fails "and a file with nothing to write" 1 "nothing to write" mifarectl restore part.mct --sectors 9
fails "trailer refuses an unknown layout" 2 "LAYOUT is" mifarectl trailer 1 vvx
fails "and broken access bytes" 2 "kill the sector" mifarectl trailer 1 48778A
fails "and sector 40" 2 SECTORS mifarectl trailer 38-40 data
fails "and no change" 2 "give a LAYOUT" mifarectl trailer 1
fails "dump checks the extension first" 2 "use .mfd" mifarectl dump card
fails "and the folder" 1 "cannot write nowhere/x.bin" mifarectl dump nowhere/x.bin
finish
