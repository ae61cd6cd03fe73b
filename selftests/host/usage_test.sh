#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# mifarectl's command line. A mistake gets one line and status 2, before any reader is opened.

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/../tool/lib.sh"

# refused PATTERN WORD...
refused() {
	pattern=$1
	shift
	fails "$*" 2 "$pattern" mifarectl "$@"
}

# accepted WORD...: the words parse, and it gets as far as looking for the reader.
accepted() {
	fails "$*" 1 "is not a reader's node" mifarectl -r /dev/null "$@"
}

prints "--version" "mifarectl $(cat VERSION)" mifarectl --version
shows "--help lists verbs under headings" "Cards:*  read BLOCK " mifarectl --help
shows "a sub-verb's help has its parent's options" "Usage: mifarectl purse debit BLOCK N*--settle*--backup*--key " \
	mifarectl purse debit --help
shows "help VERB" "Usage: mifarectl read BLOCK" mifarectl help read
fails "output that cannot be written" 1 "cannot write" sh -c 'mifarectl --version >/dev/full'
fails "no verb" 2 "a verb is missing; see 'mifarectl --help'" mifarectl
fails "a control character is not passed on" 2 "unknown verb 'a?b'" mifarectl "$(printf 'a\nb')"

refused "unknown verb 'frob'" frob
refused "a verb is missing; see 'mifarectl value --help'" value
refused "N is missing" value set 4
refused "HEX is missing" write 4
refused "too many arguments" read 4 5
refused "unknown option '--kee';" read 4 --kee=A0A1A2A3A4A5
refused "--key needs KEY" read 4 --key
refused "--json takes no value" select --json=1
refused "--uid is given twice" select --uid 01020304 --uid 01020305
refused "'list' does not take --key" list --key FFFFFFFFFFFF

for number in "" x 4x 0x -1 65536 1.5 " 4" 99999999999999999999; do
	refused "BLOCK must be a number from 0 to 65535" read "$number"
done
refused "N must be a number from -2147483648 to 2147483647" value set 4 2147483648
refused "N must be a number from 0" value sub 4 -1
refused "one sector" value copy 4 8
refused "pairs of hex digits" write 4 012
refused "pairs of hex digits" write 4 "0 1"
refused "1 to 32 bytes" write 4 "$(printf %066d 0)"
refused "--uid must be 4 to 22 bytes" select --uid 0102
refused "--key must be 12 hex digits" read 4 --key b:A0A1A2A3A4
is "a bad key is not quoted back" "$(echo "$err" | grep -c A0A1)" 0
refused "--key must be 32 hex digits" read 4 --key 3des:A0A1A2A3A4A5
refused "slot must be a number from 0 to 31" read 4 --key @32
refused "slot must be a number from 0 to 15" read 4 --key aes-a:@16
refused "N must be a number from 1" purse debit 4 0
refused "block 0, which is no data block" purse init 0 1
refused "--backup cannot be block 7" purse init 6 1
refused "same sector" purse init 4 1 --backup 8
refused "another block" purse init 4 1 --backup 4
refused "--settle needs the card's --uid" purse debit 4 1 --settle 5
refused "6 or 16 bytes" key store 0 A0A1A2A3A4A5A6
refused "SLOT must be a number from 0 to 15" key store 16 "$(printf %032d 0)"
refused "BYTE must be a number" reg set 16 256
refused "off or on, not 'up'" field up
refused "NAME=on or NAME=off" output led
refused "a pin must be led, " output lamp=on
refused "led is given twice" output led=on led=off
refused "needs --login" raw 73 --key FFFFFFFFFFFF
refused "a station must be a number from 1 to 254" attach none --station 255
refused "station 1 is given twice" attach none --station 1 --station 0x01:iddc
refused "standard speed" attach none --baud 9601
refused "quick, full or none" attach none --scan all
refused "--rts-on-send needs --rs485" attach none --rts-on-send low

accepted value set 4 -5
accepted value set 010 -0x10 --json
accepted --key B:a0:a1:a2:a3:a4:a5 value get -- 4
accepted read 4 --key "aes-b:$(printf %032d 0)+@3"
accepted purse --backup 4 debit 6 1 --uid 01020304 --settle -1

finish
