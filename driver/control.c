// SPDX-License-Identifier: GPL-2.0-only
#include <linux/bitops.h>
#include <linux/string.h>

#include "claim.h"
#include "control.h"
#include "identify.h"

/* After 'x' a reader is away for up to 145 ms, and may then send its banner. */
#define RESTART_MS		180
#define LISTS_MAX		3

/* For a command that may be repeated, and leaves something behind in the reader. */
static int order_change(struct mifare_call *call)
{
	int err;

	call->sent = false;
	err = mifare_order(call);
	if (err && !call->status && call->sent)
		call->outcome = MIFARE_UNKNOWN;
	return err;
}

struct tag_list {
	struct mifare_tags *tags;
	const struct mifare_profile *profile;
	bool broken;
};

static bool collect_tag(struct mifare_exchange *x)
{
	struct tag_list *list = x->context;
	struct mifare_tags *tags = list->tags;

	/* The count ends the list; so does 'N', which no count can be. */
	if (x->len == 1) {
		list->broken |= x->reply[0] != tags->count && (x->reply[0] != 'N' || tags->count);
		return true;
	}
	if (tags->count == MIFARE_TAGS_MAX) {
		list->broken = true;
		return true;
	}
	if (mifare_reply_card(list->profile, x->reply, x->len, &tags->cards[tags->count++]))
		list->broken = true;
	return false;
}

int mifare_do_tags(struct mifare_call *call, void *arg)
{
	struct tag_list list = { .tags = arg, .profile = mifare_profile(call) };
	int err = -EBADMSG, lists;

	if (!(mifare_family(call)->caps & MIFARE_CAP_TAGS))
		return -EOPNOTSUPP;
	mifare_own(call->reader, false);

	mifare_cmd_list(&call->x.req, list.profile);
	call->x.collect = collect_tag;
	call->x.context = &list;
	for (lists = 0; lists < LISTS_MAX && (err == -EBADMSG || err == -ETIMEDOUT); lists++) {
		list.broken = false;
		err = mifare_ask_once(call) ?: list.broken ? -EBADMSG : 0;
		if (err) {
			list.tags->count = 0;
			memset(list.tags->cards, 0, sizeof(list.tags->cards));
		}
		if (!call->reader->online)
			break;
	}
	return err;
}

int mifare_do_store_key(struct mifare_call *call, void *arg)
{
	const struct mifare_family *family = mifare_family(call);
	const struct mifare_store_key *key = arg;
	int err;

	if (!(family->caps & (key->len == MIFARE_KEY_SIZE ? MIFARE_CAP_STORE_KEY :
							    MIFARE_CAP_LONG_KEYS)))
		return -EOPNOTSUPP;

	mifare_cmd_store_key(&call->x.req, mifare_profile(call), key);
	err = order_change(call);
	if (!err && !family->acks_key && memcmp(call->x.reply, key->bytes, key->len)) {
		call->outcome = MIFARE_UNKNOWN;
		return -EIO;
	}
	return err;
}

/* A register's byte may look like any refusal, so none must be provoked. */
static bool has_register(const struct mifare_family *family, u32 address)
{
	return address <= family->reg_last || address == family->reg_extra;
}

int mifare_do_reg_get(struct mifare_call *call, void *arg)
{
	struct mifare_register *reg = arg;
	int err;

	if (!has_register(mifare_family(call), reg->address))
		return -EINVAL;
	mifare_cmd_reg_get(&call->x.req, mifare_profile(call), reg->address);
	err = mifare_order(call);
	reg->value = err ? 0 : call->x.reply[0];
	return err;
}

static bool is_station_register(const struct mifare_family *family, u32 address)
{
	return address && address == family->registers[MIFARE_SET_STATION];
}

/*
 * A fence reads the station register, which holds a new address long before the
 * reader answers to it. While that register is being written, there is no fence.
 */
static int write_station(struct mifare_call *call, u8 value,
			 int (*send)(struct mifare_call *call))
{
	struct mifare_station *station = &call->reader->station;
	int err;

	station->can_fence = false;
	err = send(call);
	if (err || call->x.len != 1 || call->x.reply[0] != value) {
		station->stale = true;
		return err;
	}
	station->profile.settings[MIFARE_SET_STATION] = value;
	station->can_fence = true;
	return 0;
}

static int send_any(struct mifare_call *call, int (*send)(struct mifare_call *call))
{
	const struct mifare_family *family = mifare_family(call);
	const struct mifare_request *req = &call->x.req;

	if (req->len == 4 && req->data[0] == 'w' && req->data[1] == family->reg_letter &&
	    is_station_register(family, req->data[2]))
		return write_station(call, req->data[3], send);

	/* A new setup table may hold a new address, or make the reader talk. */
	if (!family->version && req->data[0] == 'c') {
		call->reader->station.can_fence = false;
		call->reader->station.stale = true;
	}
	return send(call);
}

int mifare_do_reg_set(struct mifare_call *call, void *arg)
{
	const struct mifare_family *family = mifare_family(call);
	const struct mifare_register *reg = arg;

	if (!has_register(family, reg->address) || reg->address < family->reg_first_writable)
		return -EINVAL;
	/* No request could reach the reader there, nor set it right again. */
	if (is_station_register(family, reg->address) &&
	    (reg->value < MIFARE_STATION_MIN || reg->value > MIFARE_STATION_MAX))
		return -EINVAL;

	mifare_cmd_reg_set(&call->x.req, mifare_profile(call), reg->address, reg->value);
	return send_any(call, order_change);
}

int mifare_do_field(struct mifare_call *call, void *arg)
{
	const struct mifare_control *control = arg;

	if (!(mifare_family(call)->caps & MIFARE_CAP_FIELD))
		return -EOPNOTSUPP;
	if (!control->on)
		mifare_own(call->reader, false);
	mifare_cmd_field(&call->x.req, mifare_profile(call), control->on);
	return mifare_order(call);
}

/* Returns the outputs as they will be, or a negative errno. */
static int plan_outputs(struct mifare_call *call, const struct mifare_pins *pins)
{
	u32 outputs = mifare_family(call)->outputs;
	u32 state = call->reader->outputs & ~pins->mask;
	u32 tied = MIFARE_PIN_LED | MIFARE_PIN_RELAY;
	u32 leds = MIFARE_PIN_LED | MIFARE_PIN_RED_LED;

	if (pins->mask & ~outputs)
		return -EOPNOTSUPP;

	/* LED and relay share a line; of two LEDs, one is lit at most. */
	if ((outputs & tied) == tied && pins->mask & tied) {
		if (pins->values & tied && (pins->values ^ pins->mask) & tied)
			return -EINVAL;
		state = pins->values & tied ? state | tied : state & ~tied;
	} else if (pins->values & leds) {
		if ((pins->values & leds) == leds)
			return -EINVAL;
		state &= ~leds;
	}
	return state | pins->values;
}

/* Any byte fits as a pin's level; but only a status byte can be '?' without being a refusal. */
static int check_pins(struct mifare_call *call)
{
	if (mifare_family(call)->pin_style == MIFARE_PINS_TIMED || call->x.reply[0] != '?')
		return 0;
	return mifare_refusal(call);
}

int mifare_do_outputs(struct mifare_call *call, void *arg)
{
	const struct mifare_pins *pins = arg;
	int err = 0, state = plan_outputs(call, pins);
	u32 left = pins->mask;

	if (state < 0)
		return state;

	while (left && !err) {
		left &= ~mifare_cmd_outputs(&call->x.req, mifare_profile(call), left, state);
		if (!call->x.req.len)
			continue;
		err = order_change(call) ?: check_pins(call);
		/* Should a later command fail, some of the pins have been set. */
		if (!err)
			call->outcome = MIFARE_UNKNOWN;
	}
	if (!err)
		call->reader->outputs = state;
	return err;
}

int mifare_do_inputs(struct mifare_call *call, void *arg)
{
	struct mifare_pins *pins = arg;
	u32 left = pins->mask;

	pins->values = 0;
	if (left & ~mifare_family(call)->inputs)
		return -EOPNOTSUPP;

	while (left) {
		u32 read = mifare_cmd_inputs(&call->x.req, mifare_profile(call), left);
		int err = mifare_order(call) ?: check_pins(call);

		if (err)
			return err;
		pins->values |= call->x.reply[0] << __ffs(read) & read & left;
		left &= ~read;
	}
	return 0;
}

static int restart(struct mifare_call *call)
{
	struct mifare_reader *reader = call->reader;
	int err;

	mifare_own(reader, false);
	mifare_cmd_reset(&call->x.req, mifare_profile(call));
	call->x.window_us = RESTART_MS * USEC_PER_MSEC;
	call->x.open_ended = true;
	err = mifare_ask_once(call);
	call->x.window_us = 0;
	call->x.open_ended = false;

	if (call->x.outcome.sent) {
		reader->station.stale = true;
		reader->outputs = 0;
		call->outcome = err ? MIFARE_UNKNOWN : MIFARE_DONE;
	}
	return err;
}

int mifare_do_reset(struct mifare_call *call, void *arg)
{
	return restart(call) ?: mifare_refresh(call);
}

struct raw_reply {
	struct mifare_raw *raw;
	unsigned int wanted;
	unsigned int len;
	bool overflow;
};

static void keep_frame(struct raw_reply *reply, const struct mifare_exchange *x)
{
	struct mifare_raw *raw = reply->raw;

	reply->overflow |= reply->len + x->len > sizeof(raw->reply);
	if (reply->overflow)
		return;
	memcpy(raw->reply + reply->len, x->reply, x->len);
	reply->len += x->len;
	raw->frame_len[raw->frames++] = x->len;
}

static bool collect_raw(struct mifare_exchange *x)
{
	bool lists_tags = x->req.len == 2 && !memcmp(x->req.data, "m\r", 2);
	struct raw_reply *reply = x->context;

	if (x->outcome.frames <= reply->wanted)
		keep_frame(reply, x);
	/* A list is heard out, up to its count: a UID left over would answer the next select. */
	return reply->wanted && x->outcome.frames >= reply->wanted && (!lists_tags || x->len == 1);
}

int mifare_do_raw(struct mifare_call *call, void *arg)
{
	struct mifare_profile *profile = mifare_profile(call);
	struct mifare_exchange *x = &call->x;
	struct mifare_raw *raw = arg;
	struct raw_reply reply = { .raw = raw, .wanted = raw->frames };
	int err;

	raw->frames = 0;
	memset(raw->frame_len, 0, sizeof(raw->frame_len));
	memset(raw->reply, 0, sizeof(raw->reply));
	if (raw->request_len == 1 && raw->request[0] == 'x')
		return restart(call) ?:
		       reply.wanted && !(raw->flags & MIFARE_RAW_UP_TO) ? -ETIMEDOUT : 0;

	call->reader->session.value_block = 0;
	if (!(raw->flags & MIFARE_RAW_KEEP_CARD) || !call->reader->owner)
		mifare_session_deselect(&call->reader->session);

	mifare_cmd_raw(&x->req, profile, raw->request, raw->request_len,
		       reply.wanted ? raw->timeout_ms ?: MIFARE_DEFAULT_TIMEOUT_MS : 0);
	x->collect = collect_raw;
	x->context = &reply;
	x->window_us = !reply.wanted;
	x->open_ended = !reply.wanted || raw->flags & MIFARE_RAW_UP_TO;
	err = send_any(call, mifare_ask_once);
	if (x->outcome.sent)
		call->outcome = MIFARE_UNKNOWN;

	if (!err && x->len == 1 && x->reply[0] == raw->request[3])
		mifare_profile_follow(profile, raw->request, raw->request_len);
	return err ?: reply.overflow ? -EMSGSIZE : 0;
}
