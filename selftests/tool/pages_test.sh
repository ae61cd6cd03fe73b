#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# read and write on tags without sectors, whose type the reader does not tell.

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

ULTRALIGHT=04112233445566
CLASSIC=04AABBCCDDEEFF
LABEL=E004010011223344
PAGES=00112233445566778899AABBCCDDEEFF

start_sim --reader 1:elatec-multi-iso --card 1:ultralight:$ULTRALIGHT --do "poke $ULTRALIGHT 4 $PAGES"
attach --station 1

prints "an Ultralight gives four pages" $PAGES mifarectl read 4
prints "and takes one" "" mifarectl write 5 02030203
is "which leaves its neighbours alone" "$(sim peek $ULTRALIGHT 4 4)" 00112233020302038899AABBCCDDEEFF
fails "its OTP page needs the flag" 1 "'--lock'" mifarectl write 3 00000001
is "and is unchanged" "$(sim peek $ULTRALIGHT 3)" 00000000
succeeds "with the flag" mifarectl write 3 00000001 --lock
is "it is written" "$(sim peek $ULTRALIGHT 3)" 00000001

given take 1 \; put 1 $CLASSIC 1k \; poke $CLASSIC 4 $PAGES \; poke $CLASSIC 11 A0A1A2A3A4A5FF078069FFFFFFFFFFFF
prints "a Classic with a UID of the same length gets its login" $PAGES mifarectl read 4
fails "and can refuse it" 4 "refused the key" mifarectl read 8
fails "it takes no page" 1 "cannot write block 4" mifarectl write 4 02030203
is "and is unchanged" "$(sim peek $CLASSIC 4)" $PAGES
fails "it has no block 256" 2 "0 to 255 on this card" mifarectl read 256

given take 1 \; put 1 $LABEL 24lr64 \; clear
prints "an ISO 15693 tag takes a block above 255" "" mifarectl write 1000 A1A2A3A4
is "which reaches it" "$(sim peek $LABEL 1000)" A1A2A3A4
prints "and reads back" A1A2A3A4 mifarectl read 1000
is "with no login" "$(sim count prefix=6C)" 0

finish
