// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "lib/hex.h"
#include "lib/util.h"
#include "vectors.h"

const struct vector manual_frames[] = {
	{ "acr120s", "02 64 01 78 1D 03" },
	{ "acr120s", "02 25 02 72 04 51 03" },
	{ "acr120s", "02 00 01 4E 4F 03" },
	{ "acr120s", "02 01 01 78 78 03" },
	{ "acr120s", "02 01 01 73 73 03" },
	{ "acr120s", "02 00 01 4E 4F 03" },
	{ "acr120s", "02 01 09 6C 01 AA A0 A1 A2 A3 A4 A5 CE 03" },
	{ "acr120s", "02 01 04 6C 01 AA 0D CF 03" },
	{ "acr120s", "02 01 03 6C 01 0D 62 03" },
	{ "acr120s", "02 01 03 6C 01 10 7F 03" },
	{ "acr120s", "02 01 02 72 04 75 03" },
	{ "acr120s", "02 01 03 72 76 04 02 03" },
	{ "acr120s", "02 01 03 72 65 10 05 03" },
	{ "acr120s", "02 01 12 77 04 00 11 22 33 44 55 66 77 88 99 AA BB CC DD EE FF 60 03" },
	{ "acr120s", "02 01 07 77 76 04 00 11 22 33 03 03" },
	{ "acr120s", "02 01 04 77 65 10 AA AD 03" },
	{ "acr120s", "02 01 09 77 6D 00 A0 A1 A2 A3 A4 A5 13 03" },
	{ "acr120s", "02 01 06 2B 04 01 01 01 02 2B 03" },
	{ "acr120s", "02 01 06 2D 04 01 01 01 02 2D 03" },
	{ "acr120s", "02 01 03 3D 04 05 3E 03" },
	{ "acr120s", "02 01 04 70 6F 66 66 1A 03" },
	{ "acr120s", "02 01 03 70 6F 6E 73 03" },
	{ "acr120s", "02 FF 01 67 99 03" },
	{ "acr120s", "02 01 02 6D 0D 63 03" },
	{ "acr120s", "02 01 05 6D F0 9F 34 08 3A 03" },
	{ "acr120s", "02 01 04 74 01 E3 26 B5 03" },
	{ "acr120s", "02 01 05 74 02 03 93 20 C2 03" },
	{ "acr120s", "02 01 05 74 02 0F 30 04 49 03" },
	{ "acr120s", "02 01 02 7A 76 0F 03" },
	{ "acr120s", "02 00 0D 41 43 52 31 32 30 20 31 2E 33 31 0D 0A 54 03" },
	{ "acr120s", "02 01 03 7A 66 07 19 03" },
	{ "acg-multi-iso", "02 64 01 78 1D 03" },
	{ "acg-multi-iso", "02 00 0C 4D 75 6C 74 69 49 53 4F 20 31 2E 30 1F 03" },
	{ "mifare-easy", "02 64 01 78 1D 03" },
	{ "mifare-easy", "02 00 0A 4D 69 66 61 72 65 20 31 2E 30 31 03" },
	{ "iddc", "02 05 04 6C 0A FF 0D 95 03" },
	{ "iddc", "02 05 04 6C 0A AA 0D C0 03" },
	{ "iddc", "02 05 04 6C 0A BB 0D D1 03" },
	{ "iddc", "02 05 03 6C 0A 0D 6D 03" },
	{ "iddc", "02 05 09 6C 0A AA 53 62 B2 4D 8E 9C 1C 03" },
	{ "iddc", "02 05 09 6C 0A BB 53 62 B2 4D 8E 9C 0D 03" },
	{ "iddc", "02 05 03 6C 0A 2E 4E 03" },
	{ "iddc", "02 05 03 6C 0A 3B 5B 03" },
	{ "iddc", "02 05 02 72 2B 5E 03" },
	{ "iddc", "02 00 10 C0 C1 C2 C3 C4 C5 C6 C7 C8 C9 CA CB CC CD CE CF 10 03" },
	{ "iddc", "02 00 01 46 47 03" },
	{ "iddc", "02 00 01 4E 4F 03" },
	{ "iddc", "02 05 03 6F 12 14 6F 03" },
	{ "iddc", "02 05 03 6F 05 00 6C 03" },
	{ "iddc", "02 05 03 6F 04 0F 62 03" },
	{ "elatec-multi-iso", "02 01 04 6C 00 FF 0D 9B 03" },
};

const size_t manual_frame_count = ARRAY_SIZE(manual_frames);

struct octets octets(const char *hex)
{
	struct octets parsed = {};
	int len = hex_parse(hex, parsed.data, sizeof(parsed.data));

	if (len < 0)
		abort();
	parsed.len = len;
	return parsed;
}
