// SPDX-License-Identifier: GPL-2.0-only
/* Any file is either refused with a reason, or gives keys that are all different. */
#include <string.h>

#include "cardfile/keylist.h"
#include "require.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct cardfile_error error = {};
	struct keylist list = {};
	size_t count;

	if (keylist_parse(data, size, &list, &error)) {
		REQUIRE(error.text[0] && !strchr(error.text, '\n'));
		keylist_free(&list);
		return 0;
	}
	count = list.count;
	REQUIRE(count >= 1 && count <= size / CARDFILE_KEY_SIZE);
	for (size_t i = 0; i < count; i++)
		for (size_t j = 0; j < i; j++)
			REQUIRE(memcmp(list.keys[i], list.keys[j], CARDFILE_KEY_SIZE) != 0);
	REQUIRE(!keylist_parse(data, size, &list, &error) && list.count == count);
	keylist_free(&list);
	return 0;
}
