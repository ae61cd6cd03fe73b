// SPDX-License-Identifier: GPL-2.0-only
/* A DESFire's keys and applications. */
#include <nettle/memxor.h>
#include <string.h>

#include "sim/tags/desfire.h"
#include "sim/vendor/cipher.h"

#define CHANGED_BY_ITSELF 0x0e
#define KEYS_FROZEN 0x0f

enum desfire_status desfire_permit(const struct desfire_call *call, uint8_t free)
{
	if (call->application->settings & free || call->state->key == 0)
		return DF_OK;
	return DF_AUTHENTICATION_ERROR;
}

static enum desfire_status permit_on_card(const struct desfire_call *call, uint8_t free)
{
	return call->state->selected ? DF_PERMISSION_DENIED : desfire_permit(call, free);
}

static void encipher(const struct desfire_call *call, int key, const uint8_t *in, uint8_t *out)
{
	des_block(true, call->application->keys[key], DESFIRE_KEY_SIZE, in, out);
}

/* The card's random numbers count up, so that a run can be repeated. */
static enum desfire_status challenge(struct desfire_call *call)
{
	struct desfire *state = call->state;
	uint8_t block[DESFIRE_RANDOM_SIZE];

	state->key = DESFIRE_NO_KEY;
	if (call->args[0] >= call->application->key_count)
		return DF_NO_SUCH_KEY;
	for (size_t i = 0; i < sizeof(block); i++)
		state->challenge[i] = state->challenges * sizeof(block) + i;
	state->challenges++;
	state->challenged_key = call->args[0];
	encipher(call, state->challenged_key, state->challenge, block);
	isodep_append(call->reply, block, sizeof(block));
	return DF_MORE;
}

/* The reader deciphers what it sends, so the card only ever enciphers. */
static enum desfire_status verify(struct desfire_call *call)
{
	uint8_t theirs[DESFIRE_RANDOM_SIZE], ours[DESFIRE_RANDOM_SIZE], block[DESFIRE_RANDOM_SIZE];
	int key = call->state->challenged_key;

	if (key == DESFIRE_NO_KEY)
		return DF_ILLEGAL_COMMAND;
	encipher(call, key, call->args, theirs);
	encipher(call, key, call->args + sizeof(theirs), ours);
	memxor(ours, call->args, sizeof(ours));
	desfire_rotate(call->state->challenge, block);
	if (memcmp(ours, block, sizeof(block)))
		return DF_AUTHENTICATION_ERROR;

	call->state->key = key;
	desfire_rotate(theirs, ours);
	encipher(call, key, ours, block);
	isodep_append(call->reply, block, sizeof(block));
	return DF_OK;
}

static enum desfire_status get_key_settings(struct desfire_call *call)
{
	desfire_put(call->reply, call->application->settings, 1);
	desfire_put(call->reply, call->application->key_count, 1);
	return desfire_permit(call, DF_FREE_LISTING);
}

static enum desfire_status change_key_settings(struct desfire_call *call)
{
	if (!call->secure)
		return DF_ILLEGAL_COMMAND;
	if (call->state->key != 0)
		return DF_AUTHENTICATION_ERROR;
	if (!(call->application->settings & DF_SETTINGS_CHANGEABLE))
		return DF_PERMISSION_DENIED;
	call->application->settings = call->args[0];
	return DF_OK;
}

/* The key that must be authenticated to change @key. */
static int changing_key(const struct desfire_application *application, int key)
{
	int changer = application->settings >> 4;

	if (!key)
		return application->settings & DF_MASTER_CHANGEABLE ? 0 : DESFIRE_NO_KEY;
	if (changer == KEYS_FROZEN)
		return DESFIRE_NO_KEY;
	if (changer == CHANGED_BY_ITSELF)
		return key;
	return key == changer ? 0 : changer;
}

static enum desfire_status change_key(struct desfire_call *call)
{
	const uint8_t *new_key = call->args + 1, *old_key = new_key + DESFIRE_KEY_SIZE;
	int key = call->args[0], changer = changing_key(call->application, key);

	if (!call->secure)
		return DF_ILLEGAL_COMMAND;
	if (key >= call->application->key_count)
		return DF_NO_SUCH_KEY;
	if (changer == DESFIRE_NO_KEY)
		return DF_PERMISSION_DENIED;
	if (call->state->key != changer)
		return DF_AUTHENTICATION_ERROR;
	if (key == changer)
		call->state->key = DESFIRE_NO_KEY;
	else if (memcmp(old_key, call->application->keys[key], DESFIRE_KEY_SIZE))
		return DF_INTEGRITY_ERROR;
	memcpy(call->application->keys[key], new_key, DESFIRE_KEY_SIZE);
	return DF_OK;
}

/* The version lies in the parity bits of the key's first half. */
static enum desfire_status get_key_version(struct desfire_call *call)
{
	uint8_t version = 0;

	if (call->args[0] >= call->application->key_count)
		return DF_NO_SUCH_KEY;
	for (size_t i = 0; i < 8; i++)
		version = version << 1 | (call->application->keys[call->args[0]][i] & 1);
	desfire_put(call->reply, version, 1);
	return DF_OK;
}

static int find_application(const struct desfire_call *call)
{
	for (unsigned int i = 0; i < call->state->count; i++)
		if (!memcmp(call->state->applications[i].aid, call->args, DESFIRE_AID_SIZE))
			return (int)i;
	return -1;
}

static void enter(struct card *card, unsigned int application)
{
	struct desfire *state = card->private;

	desfire_settle(card, false);
	state->selected = application;
	state->key = DESFIRE_NO_KEY;
	state->reader_file = -1;
}

static enum desfire_status select_application(struct desfire_call *call)
{
	int index = find_application(call);

	enter(call->card, index < 0 ? 0 : index);
	return index < 0 ? DF_NO_SUCH_APPLICATION : DF_OK;
}

static enum desfire_status create_application(struct desfire_call *call)
{
	struct desfire *state = call->state;
	struct desfire_application created = {
		.settings = call->args[DESFIRE_AID_SIZE],
		.key_count = call->args[DESFIRE_AID_SIZE + 1],
	};
	enum desfire_status status = permit_on_card(call, DF_FREE_CREATION);
	int index = find_application(call);

	if (status)
		return status;
	if (!index || created.key_count > DESFIRE_KEYS)
		return DF_PARAMETER_ERROR;
	if (index > 0)
		return DF_DUPLICATE;
	if (state->count > DESFIRE_APPLICATIONS)
		return DF_COUNT_ERROR;
	memcpy(created.aid, call->args, DESFIRE_AID_SIZE);
	state->applications[state->count++] = created;
	return DF_OK;
}

/* The card's master key deletes any application; its own may, if creation is free. */
static enum desfire_status delete_application(struct desfire_call *call)
{
	struct desfire *state = call->state;
	int index = find_application(call);
	bool own = index == (int)state->selected &&
		   state->applications[0].settings & DF_FREE_CREATION;

	if (index <= 0)
		return index ? DF_NO_SUCH_APPLICATION : DF_PARAMETER_ERROR;
	if (state->key != 0 || (state->selected && !own))
		return DF_AUTHENTICATION_ERROR;
	if (own)
		enter(call->card, 0);
	state->count--;
	memmove(&state->applications[index], &state->applications[index + 1],
		(state->count - index) * sizeof(state->applications[0]));
	return DF_OK;
}

static enum desfire_status get_applications(struct desfire_call *call)
{
	for (unsigned int i = 1; i < call->state->count; i++)
		isodep_append(call->reply, call->state->applications[i].aid, DESFIRE_AID_SIZE);
	return permit_on_card(call, DF_FREE_LISTING);
}

static enum desfire_status format_card(struct desfire_call *call)
{
	enum desfire_status status = permit_on_card(call, 0);

	if (status)
		return status;
	call->state->count = 1;
	call->state->used = 0;
	memset(call->card->memory, 0, DESFIRE_MEMORY);
	memset(call->state->shadow, 0, DESFIRE_MEMORY);
	return DF_OK;
}

static enum desfire_status get_version(struct desfire_call *call)
{
	static const uint8_t hardware[] = { 0x04, 0x01, 0x01, 0x00, 0x02, 0x18, 0x05 };
	static const uint8_t software[] = { 0x04, 0x01, 0x01, 0x00, 0x06, 0x18, 0x05 };
	static const uint8_t batch_week_year[] = { 0x01, 0x02, 0x03, 0x04, 0x05, 0x23, 0x06 };

	isodep_append(call->reply, hardware, sizeof(hardware));
	isodep_append(call->reply, software, sizeof(software));
	isodep_append(call->reply, call->card->uid, call->card->uid_len);
	isodep_append(call->reply, batch_week_year, sizeof(batch_week_year));
	return DF_OK;
}

static const struct desfire_command commands[] = {
	{ DF_AUTHENTICATE, 1, .run = challenge },
	{ DF_CONTINUE, 2 * DESFIRE_RANDOM_SIZE, .run = verify },
	{ DF_GET_KEY_SETTINGS, 0, .run = get_key_settings },
	{ DF_CHANGE_KEY_SETTINGS, 1, .run = change_key_settings },
	{ DF_CHANGE_KEY, 1 + 2 * DESFIRE_KEY_SIZE, .run = change_key },
	{ DF_GET_KEY_VERSION, 1, .run = get_key_version },
	{ DF_SELECT_APPLICATION, DESFIRE_AID_SIZE, .run = select_application },
	{ DF_CREATE_APPLICATION, DESFIRE_AID_SIZE + 2, .run = create_application },
	{ DF_DELETE_APPLICATION, DESFIRE_AID_SIZE, .run = delete_application },
	{ DF_GET_APPLICATIONS, 0, .run = get_applications },
	{ DF_FORMAT, 0, .run = format_card },
	{ DF_GET_VERSION, 0, .run = get_version },
	{}
};

static const struct desfire_command *find_command(const struct desfire_command *table, uint8_t code)
{
	for (; table->run; table++)
		if (table->code == code)
			return table;
	return NULL;
}

static enum desfire_status dispatch(struct desfire_call *call)
{
	const struct desfire_command *command = find_command(commands, call->code) ?:
						find_command(desfire_file_commands, call->code);

	if (!command)
		return DF_ILLEGAL_COMMAND;
	if (command->has_data ? call->len <= command->len : call->len != command->len)
		return DF_LENGTH_ERROR;
	if (command->names_file) {
		if (call->args[0] >= DESFIRE_FILES)
			return DF_PARAMETER_ERROR;
		call->file = &call->application->files[call->args[0]];
		if (!call->file->exists)
			return DF_NO_SUCH_FILE;
	}
	return command->run(call);
}

enum desfire_status desfire_execute(struct desfire_call *call)
{
	struct desfire *state = call->card->private;
	enum desfire_status status;

	call->state = state;
	call->application = &state->applications[state->selected];
	call->reply->len = 0;
	status = dispatch(call);
	if (status == DF_MORE)
		return status;
	state->challenged_key = DESFIRE_NO_KEY;
	if (status != DF_OK) {
		call->reply->len = 0;
		desfire_settle(call->card, false);
	}
	return status;
}

static void reset(struct card *card)
{
	struct desfire *state = card->private;

	isodep_reset(card);
	enter(card, 0);
	state->challenged_key = DESFIRE_NO_KEY;
	state->pending.len = 0;
}

static void format(struct card *card)
{
	static const uint8_t ats[] = { 0x06, 0x75, 0x33, 0x62, 0x02, 0x80 };
	static const struct isodep_profile profile = { ats, desfire_frame };
	struct desfire *state = card->private;

	state->link.profile = &profile;
	state->applications[0].settings = 0x0f;
	state->applications[0].key_count = 1;
	state->count = 1;
	reset(card);
}

const struct card_type desfire = {
	.name = "desfire",
	.air = AIR_14443A,
	.kind = KIND_DESFIRE,
	.tag_info = 0x06,
	.atqa = 0x0304,
	.sak = 0x20,
	.uid_sizes = 1 << 7,
	.uid_start = 0x04,
	.blocks = DESFIRE_MEMORY / 32,
	.block_size = 32,
	.private_size = sizeof(struct desfire),
	.format = format,
	.reset = reset,
	.transceive = isodep_transceive,
};
