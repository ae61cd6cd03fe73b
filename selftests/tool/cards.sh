# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# Sourced after lib.sh by the tests that need whole cards.

ZEROS=00000000000000000000000000000000

# make_card FILE BLOCKS UID [ACCESS]: an .eml with two keys of its own in each sector (A0...SS and
# B0...SS), and data in the sector's last data block. Block 0 does not tell the size.
make_card() {
	awk -v blocks="$2" -v uid="$3" -v access="${4:-787788C1}" -v zeros=$ZEROS 'BEGIN {
		for (block = 0; block < blocks; block++) {
			size = block < 128 ? 4 : 16
			sector = block < 128 ? int(block / 4) : 32 + int((block - 128) / 16)
			if (block == 0)
				print uid substr(zeros, 1 + length(uid))
			else if (block % size == size - 1)
				printf "A0A1A2A3A4%02X%sB0B1B2B3B4%02X\n", sector, access, sector
			else if (block % size == size - 2)
				printf "02030D%02X1B5B324A41424344454647%02X\n", block, 255 - block
			else
				print zeros
		}
	}' >"$1"
}

# present FILE: puts the card of that dump on reader 1, in place of any other.
present() {
	given "take 1"
	given put 1 "$(sim load "$1")"
}

# blank UID TYPE: the same for a card as delivered.
blank() {
	given "take 1; card $2 $1; put 1 $1"
}

# holds NAME UID FILE: past block 0, the simulator's card is the same as the .eml.
holds() {
	given save "$2" "$TMP/held.eml"
	is "$1" "$(sed 1d "$TMP/held.eml")" "$(sed 1d "$3")"
}

# same NAME FILE FILE
same() {
	succeeds "$1" cmp "$2" "$3"
}
