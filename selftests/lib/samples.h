/* SPDX-License-Identifier: GPL-2.0-only */
/* Card contents and requests that many tests use, in hex. */
#ifndef SELFTESTS_SAMPLES_H
#define SELFTESTS_SAMPLES_H

#define OTHER_UID	"0BADCAFE"
#define UID_7		"04112233445566"
#define UID_10		"0411223344556677889A"

#define BLANK		"00000000000000000000000000000000"
#define PATTERN		"00112233445566778899AABBCCDDEEFF"
#define OTHER_PATTERN	"F0E1D2C3B4A5968778695A4B3C2D1E0F"

#define BLANK_KEY	"FFFFFFFFFFFF"
#define SECRET_A	"A1B2C3D4E5F6"
#define SECRET_B	"B7C8D9EAFB1C"
#define KEY_A		"a:" SECRET_A
#define KEY_B		"b:" SECRET_B
#define KEY_WRONG	"a:010101010101"

/* Access bytes, and the user byte after them. */
#define AS_DELIVERED	"FF078069"	/* key A may do all; key B is readable */
#define TICKETING	"08778F69"	/* A reads and debits; B does the rest */
#define B_ONLY		"0F00FF69"	/* only B reads and writes */
#define B_MANAGES	"7F078869"	/* both use the data; B writes the trailer */

#define TRAILER(access)	SECRET_A access SECRET_B
#define BLANK_TRAILER	BLANK_KEY AS_DELIVERED BLANK_KEY

/* How requests begin, for the simulator's "count" and "fault". */
#define SELECTS		"prefix=73"
#define LOGINS		"prefix=6C"
#define READS		"prefix=72"
#define WRITES		"prefix=77"
#define INCREMENTS	"prefix=2B"
#define DECREMENTS	"prefix=2D"

#endif
