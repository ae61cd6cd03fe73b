// SPDX-License-Identifier: GPL-2.0-only
/* A DESFire's commands as they travel: native or wrapped in an APDU, and cut into frames. */
#include "sim/tags/desfire.h"

#define WRAPPED_CLASS 0x90
#define WRAPPED_STATUS 0x91
#define WRAPPED_HEADER 5
#define FRAME_DATA_MAX 59
#define WRITE_HEADER 7

static size_t frame_data_size(const struct desfire *state)
{
	if (state->pending_code == DF_GET_VERSION)
		return state->pending_sent < 14 ? 7 : 14;
	if (state->pending_code == DF_GET_APPLICATIONS)
		return FRAME_DATA_MAX - FRAME_DATA_MAX % DESFIRE_AID_SIZE;
	return FRAME_DATA_MAX;
}

static enum desfire_status continue_reply(struct desfire *state, struct isodep_message *data)
{
	size_t left = state->pending.len - state->pending_sent, len = frame_data_size(state);

	isodep_append(data, state->pending.bytes + state->pending_sent, len < left ? len : left);
	if (len < left) {
		state->pending_sent += len;
		return DF_MORE;
	}
	state->pending.len = 0;
	return DF_OK;
}

static bool write_is_incomplete(const struct desfire *state)
{
	const struct isodep_message *args = &state->pending;

	return (state->pending_code == DF_WRITE_DATA || state->pending_code == DF_WRITE_RECORD) &&
	       args->len >= WRITE_HEADER && args->len < sizeof(args->bytes) &&
	       args->len - WRITE_HEADER < desfire_number(args->bytes + 4, 3);
}

static enum desfire_status take_frame(struct card *card, uint8_t code, const uint8_t *args,
				      size_t len, struct isodep_message *data)
{
	struct desfire *state = card->private;
	struct desfire_call call = { .card = card, .args = state->pending.bytes, .reply = data };
	enum desfire_status status;

	if (code != DF_CONTINUE || !state->pending.len) {
		state->pending_code = code;
		state->pending.len = 0;
	} else if (!state->receiving) {
		return continue_reply(state, data);
	}
	isodep_append(&state->pending, args, len);
	state->receiving = write_is_incomplete(state);
	if (state->receiving)
		return DF_MORE;

	call.code = state->pending_code;
	call.len = state->pending.len;
	status = desfire_execute(&call);
	state->pending.len = 0;
	if (status != DF_OK)
		return status;
	isodep_append(&state->pending, data->bytes, data->len);
	state->pending_sent = 0;
	data->len = 0;
	return continue_reply(state, data);
}

static bool is_wrapped(const struct isodep_message *command)
{
	const uint8_t *bytes = command->bytes;

	return command->len >= WRAPPED_HEADER && bytes[0] == WRAPPED_CLASS &&
	       command->len == WRAPPED_HEADER + (bytes[4] ? bytes[4] + 1U : 0);
}

void desfire_frame(struct card *card, const struct isodep_message *command,
		   struct isodep_message *response)
{
	const uint8_t *bytes = command->bytes;
	enum desfire_status status = DF_LENGTH_ERROR;
	struct isodep_message data;

	if (is_wrapped(command)) {
		status = take_frame(card, bytes[1], bytes + WRAPPED_HEADER, bytes[4], response);
		isodep_append(response, (uint8_t[]){ WRAPPED_STATUS, status }, 2);
		return;
	}
	data.len = 0;
	if (command->len)
		status = take_frame(card, bytes[0], bytes + 1, command->len - 1, &data);
	desfire_put(response, status, 1);
	isodep_append(response, data.bytes, data.len);
}
