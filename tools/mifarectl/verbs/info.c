// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/verbs/pins.h"

static const struct {
	uint32_t bit;
	const char *name;
} abilities[] = {
	{ MIFARE_CAP_TAGS, "tags" },
	{ MIFARE_CAP_STORE_KEY, "key-store" },
	{ MIFARE_CAP_FIELD, "field" },
	{ MIFARE_CAP_ALL_BLOCKS, "all-blocks" },
	{ MIFARE_CAP_WIDE_BLOCKS, "wide-blocks" },
	{ MIFARE_CAP_TRANSCEIVE, "transceive" },
	{ MIFARE_CAP_HALT, "halt" },
	{ MIFARE_CAP_LONG_KEYS, "long-keys" },
	{ MIFARE_CAP_COPY_REPAIRS, "copy-repairs" },
};

static json_t *ability_names(uint32_t caps)
{
	json_t *list = must(json_array());

	for (size_t i = 0; i < ARRAY_SIZE(abilities); i++)
		if (caps & abilities[i].bit)
			json_array_append_new(list, json_string(abilities[i].name));
	return list;
}

static int run_info(const struct call *call)
{
	struct reader reader;
	const struct mifare_info *info = &reader.info;

	reader_open(call, &reader, READER_READ);
	emit_fields(json_pack("{ss so si si so ss so so so so si}",
			      "reader", reader.name,
			      "tty", json_printable(info->tty, sizeof(info->tty)),
			      "baud", (int)info->baud,
			      "station", info->station,
			      "family", json_printable(info->family, sizeof(info->family)),
			      "state", info->state == MIFARE_STATE_ONLINE ? "online" : "offline",
			      "firmware", json_printable(info->firmware, sizeof(info->firmware)),
			      "abilities", ability_names(info->caps),
			      "outputs", pin_names(info->outputs),
			      "inputs", pin_names(info->inputs),
			      "transceive_max", info->transceive_max));
	return STATUS_DONE;
}

const struct verb info_verb = {
	.name = "info",
	.summary = "show what a reader is, and what it can do",
	.takes = TAKES_READER,
	.run = run_info,
};
