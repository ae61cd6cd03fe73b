#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# A 4K card with keys of its own in every sector is copied to a blank one through each format.
# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/tool/cards.sh
. "$(dirname "$0")/cards.sh"
cd "$TMP" || exit 1

start_sim --baud 57600 --delivery whole --reader 1:mifare-easy
attach --baud 57600 --station 1:mifare-easy
make_card original.eml 256 01020304
present original.eml

# Each copy is the source of the next.
for format in mfd eml json nfc mct; do
	succeeds "dump to .$format" mifarectl dump "copy.$format" --keys original.eml
	blank 0A0B0C0D 4k
	succeeds "restore from .$format" mifarectl restore "copy.$format"
	holds "the card came through .$format" 0A0B0C0D original.eml
done

sed -n 's/^\(A0.\{10\}\).\{8\}/\1\n/p' original.eml >keys.dic
given clear
succeeds "a last dump, with a plain list of the 80 keys" mifarectl dump last.eml --keys keys.dic
holds "gives the same card" 0A0B0C0D last.eml
succeeds "without trying each key on each sector" test "$(sim count prefix=6C)" -lt 160
finish
