// SPDX-License-Identifier: GPL-2.0-only
#include "counters.h"

const char *const mifare_counter_names[MIFARE_COUNTERS] = {
	[MIFARE_EXCHANGES]	= "exchanges",
	[MIFARE_TIMEOUTS]	= "timeouts",
	[MIFARE_RETRIES]	= "retries",
	[MIFARE_CONFIRMATIONS]	= "confirmations",
	[MIFARE_BCC_ERRORS]	= "bcc_errors",
	[MIFARE_ETX_ERRORS]	= "etx_errors",
	[MIFARE_GAP_ERRORS]	= "gap_errors",
	[MIFARE_LINE_ERRORS]	= "line_errors",
	[MIFARE_NOISE_BYTES]	= "noise_bytes",
	[MIFARE_ECHOES]		= "echoes",
	[MIFARE_LATE_REPLIES]	= "late_replies",
	[MIFARE_DUPLICATES]	= "duplicates",
	[MIFARE_UNASKED]	= "unasked",
	[MIFARE_BANNERS]	= "banners",
	[MIFARE_FILLERS]	= "fillers",
	[MIFARE_BABBLES]	= "babbles",
	[MIFARE_WRITE_ERRORS]	= "write_errors",
	[MIFARE_OFFLINE]	= "offline",
};
