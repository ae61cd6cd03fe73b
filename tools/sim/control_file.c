// SPDX-License-Identifier: GPL-2.0-only
/* Control commands that load a card from a dump file, and save it to one. */
#include <string.h>

#include "cardfile/cardfile.h"
#include "control.h"
#include "tags/tags.h"

static bool file_type_of(const struct card_type *type, enum cardfile_type *file_type)
{
	if (type->kind == KIND_ULTRALIGHT)
		*file_type = CARDFILE_ULTRALIGHT;
	else if (type->kind == KIND_MINI)
		*file_type = CARDFILE_MINI;
	else if (type->kind == KIND_1K)
		*file_type = CARDFILE_1K;
	else if (type->kind == KIND_4K)
		*file_type = CARDFILE_4K;
	else
		return false;
	return true;
}

/* The smallest card of the file's kind that holds it all. A 2K dump goes on a 4K. */
static const struct card_type *type_for(const struct cardfile *file)
{
	enum cardfile_type wanted = file->type == CARDFILE_2K ? CARDFILE_4K : file->type;
	const struct card_type *best = NULL;

	if (wanted == CARDFILE_ULTRALIGHT && file->blocks == ULTRALIGHT_C_READABLE)
		return &ultralight_c;
	for (const struct card_type *const *type = card_types; *type; type++) {
		enum cardfile_type own;

		if (file_type_of(*type, &own) && own == wanted && (*type)->blocks >= file->blocks &&
		    (!best || (*type)->blocks < best->blocks))
			best = *type;
	}
	return best;
}

static bool do_load(struct call *call)
{
	struct cardfile_error error;
	const struct card_type *type;
	struct cardfile file;
	struct card *card;

	if (cardfile_load(call->argv[0], &file, NULL, &error))
		return refuse(call, "%s", error.text);
	type = type_for(&file);
	if (!type)
		return refuse(call, "%s: no simulated card is a %s of %u blocks", call->argv[0],
			      cardfile_type_name(file.type), file.blocks);
	card = card_make(type, file.uid, type->uid_sizes >> file.uid_len & 1 ? file.uid_len : 0);
	/* What the file does not know stays as on a blank card. */
	for (size_t i = 0; i < (size_t)file.blocks * file.block_size; i++)
		if (file.known[i])
			card->memory[i] = file.data[i];
	print_hex(call->out, card->uid, card->uid_len);
	return true;
}

static bool do_save(struct call *call)
{
	const struct card *card = arg_card(call, call->argv[0]);
	struct cardfile_error error;
	enum cardfile_type type;
	struct cardfile file;

	if (!card)
		return false;
	if (!file_type_of(card->type, &type))
		return refuse(call, "no dump format holds a %s card", card->type->name);
	cardfile_init(&file, type, card->type->blocks);
	for (unsigned int block = 0; block < file.blocks; block++)
		cardfile_set(&file, block, 0, card_block(card, block), file.block_size);
	memcpy(file.uid, card->uid, card->uid_len);
	file.uid_len = card->uid_len;
	file.atqa = card_atqa(card);
	file.sak = card->type->sak;
	if (cardfile_save(call->argv[1], &file, &error))
		return refuse(call, "%s", error.text);
	return true;
}

const struct control card_file_controls[] = {
	{ "load", "FILE", 1, 1, do_load },
	{ "save", "UID FILE", 2, 2, do_save },
	{ 0 }
};
