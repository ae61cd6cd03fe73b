// SPDX-License-Identifier: GPL-2.0-only
#include <linux/string.h>
#include <linux/tty.h>

#include "params.h"
#include "receiver.h"
#include "trace.h"

/* What an iddc sends unasked: a UID, a block, or a sector's three data blocks. */
#define UNASKED_LENGTHS	(mifare_len_bit(4) | mifare_len_bit(7) | mifare_len_bit(16) | \
			 mifare_len_bit(48))

static void note_trouble(struct mifare_bus *bus, enum mifare_counter counter, ktime_t now)
{
	mifare_count(bus, bus->station, counter);
	bus->troubled_until = ktime_add_ms(now, MIFARE_WARY_MS);
}

static void note_unasked(struct mifare_bus *bus)
{
	if (bus->station || bus->heard_unasked || !atomic_read(&bus->talkers))
		return;
	bus->heard_unasked = true;
	mifare_bus_stir(bus);
}

static bool ends_in_banner(const struct mifare_bus *bus)
{
	const struct mifare_family *const *family;

	for (family = mifare_families; *family; family++) {
		const char *banner = (*family)->banner;
		size_t len = banner ? strlen(banner) : 0;

		if (len && !strncasecmp(bus->tail + MIFARE_NOISE_TAIL - len, banner, len))
			return true;
	}
	return false;
}

static void take_noise(struct mifare_bus *bus, u8 byte, ktime_t now)
{
	struct mifare_exchange *x = bus->open;

	note_trouble(bus, MIFARE_NOISE_BYTES, now);
	if (++bus->noise >= MIFARE_NOISY) {
		if (x)
			x->outcome.garbled = true;
		note_unasked(bus);
	}

	memmove(bus->tail, bus->tail + 1, MIFARE_NOISE_TAIL - 1);
	bus->tail[MIFARE_NOISE_TAIL - 1] = byte;
	if (ends_in_banner(bus)) {
		mifare_count(bus, bus->station, MIFARE_BANNERS);
		if (x)
			x->outcome.banner = true;
	}
}

static void take_stray(struct mifare_bus *bus, const struct mifare_span *frame,
		       const struct mifare_recent *heard, ktime_t now)
{
	enum mifare_counter cause = MIFARE_UNASKED;

	if (mifare_ledger_debtors(&bus->ledger, frame, 0, now)) {
		cause = MIFARE_LATE_REPLIES;
	} else if (mifare_ledger_repeat(&bus->ledger, heard, now)) {
		cause = MIFARE_DUPLICATES;
		bus->ledger.wary_until = ktime_add_ms(now, MIFARE_WARY_MS);
	} else if (now > ktime_add_ms(bus->sent_until, MIFARE_TALK_AFTER_MS) &&
		   mifare_len_bit(frame->len) & UNASKED_LENGTHS) {
		bus->has_talked = true;
	}

	bus->strays++;
	if (heard->frame != bus->last_reply)
		bus->rival_at = now;
	note_trouble(bus, cause, now);
	note_unasked(bus);
	if (bus->open && cause == MIFARE_UNASKED)
		bus->open->outcome.garbled = true;
}

bool mifare_talker_is_due(const struct mifare_bus *bus, ktime_t now)
{
	return now > ktime_add_ms(bus->sent_until, MIFARE_TALK_AFTER_MS) &&
	       (bus->has_talked || atomic_read(&bus->talkers));
}

static bool may_be_unasked(struct mifare_bus *bus, const struct mifare_span *frame, ktime_t now)
{
	/* The line falls silent during a long wait for a reply, too. */
	return mifare_len_bit(frame->len) & UNASKED_LENGTHS &&
	       (now < bus->unasked_until || mifare_talker_is_due(bus, now));
}

/* Equal blocks are common. Equal UIDs and balances are not, and those open doors and pay. */
static bool may_be_duplicate(const struct mifare_bus *bus, ktime_t now)
{
	const struct mifare_exchange *x = bus->open;
	enum mifare_op op = x->req.op;

	if (x->outcome.repeat < MIFARE_REPEAT_OTHER || x->len == 1)
		return false;
	if (op == MIFARE_OP_SELECT || now < bus->ledger.wary_until)
		return true;
	return x->outcome.repeat == MIFARE_REPEAT_FOREIGN &&
	       (op == MIFARE_OP_SELECT_UID || mifare_op_gives_value(op));
}

/* How many frames like this one could come from somewhere else. */
static unsigned int count_doubts(struct mifare_bus *bus, const struct mifare_span *frame,
				 ktime_t now)
{
	u8 fenced = bus->open->req.op == MIFARE_OP_FENCE ? bus->station->id : 0;

	return mifare_ledger_debtors(&bus->ledger, frame, fenced, now) +
	       (bus->noise >= MIFARE_NOISY) + may_be_unasked(bus, frame, now) +
	       may_be_duplicate(bus, now);
}

/* A harmless request may get the late or doubled reply to a secret one. */
static bool may_hold_key(const struct mifare_exchange *x)
{
	if (x->req.secret)
		return x->len > 1;
	return x->len >= MIFARE_KEY_SIZE &&
	       (x->outcome.doubts || x->outcome.repeat >= MIFARE_REPEAT_OTHER);
}

static void take_frame(struct mifare_bus *bus, const struct mifare_span *frame, ktime_t now)
{
	struct mifare_recent heard = { .frame = mifare_digest(frame->data, frame->len) };
	struct mifare_exchange *x = bus->open;
	enum mifare_fit fit = MIFARE_FIT_NOT;
	struct mifare_span reply = *frame;

	if (x && !x->outcome.complete)
		fit = mifare_reply_fit(&x->req.shape, &reply);
	if (fit == MIFARE_FIT_NOT) {
		take_stray(bus, frame, &heard, now);
		return;
	}

	heard.request = bus->request;
	heard.station = bus->station->id;
	heard.uid = fit == MIFARE_FIT_DATA &&
		    (x->req.op == MIFARE_OP_SELECT || x->req.op == MIFARE_OP_SELECT_UID);

	memcpy(x->reply, reply.data, reply.len);
	x->len = reply.len;
	x->outcome.fit = fit;
	x->outcome.digest = heard.frame;
	bus->last_reply = heard.frame;
	x->outcome.repeat = mifare_ledger_repeat(&bus->ledger, &heard, now);
	x->outcome.doubts = max(x->outcome.doubts, count_doubts(bus, frame, now));
	x->outcome.last_at = now;
	if (!x->outcome.frames++) {
		x->outcome.first_at = now;
		x->outcome.first_size = frame->len + MIFARE_FRAME_OVERHEAD;
	}
	mifare_ledger_remember(&bus->ledger, &heard, now);

	trace_mifare_reply(bus->name, bus->station->id, x->reply, x->len,
			   may_hold_key(x) ? 0 : x->len);

	if (!x->collect || x->collect(x)) {
		WRITE_ONCE(x->outcome.complete, true);
		wake_up_all(&bus->wait);
	}
}

static void drain(struct mifare_bus *bus, bool flush, ktime_t now)
{
	static const u8 faults[] = {
		[MIFARE_PARSED_BAD_BCC] = MIFARE_BCC_ERRORS,
		[MIFARE_PARSED_BAD_ETX] = MIFARE_ETX_ERRORS,
		[MIFARE_PARSED_CUT_OFF] = MIFARE_GAP_ERRORS,
	};
	enum mifare_parsed parsed;
	struct mifare_span found;

	lockdep_assert_held(&bus->lock);

	while ((parsed = mifare_parser_next(&bus->parser, flush, &found))) {
		bus->frame_began = now;
		switch (parsed) {
		case MIFARE_PARSED_REPLY:
			take_frame(bus, &found, now);
			bus->noise = 0;
			break;
		case MIFARE_PARSED_ECHO:
			mifare_count(bus, bus->station, MIFARE_ECHOES);
			break;
		case MIFARE_PARSED_NOISE:
			take_noise(bus, found.data[0], now);
			break;
		default:
			note_trouble(bus, faults[parsed], now);
			bus->noise++;
		}
	}
}

/* Gives up the frame in the making, and takes any whole one that it hid. */
void mifare_receiver_flush(struct mifare_bus *bus, ktime_t now)
{
	drain(bus, true, now);
}

/* Applies the gap limit. Returns when it will next strike, or 0 if no frame has begun. */
ktime_t mifare_receiver_expire(struct mifare_bus *bus, ktime_t now)
{
	ktime_t limit = ktime_add_ms(bus->last_byte, mifare_param(MIFARE_GAP_MS));

	if (!mifare_parser_pending(&bus->parser))
		return 0;
	if (now < limit)
		return limit;
	mifare_receiver_flush(bus, now);
	return 0;
}

static void take_byte(struct mifare_bus *bus, u8 byte, u8 flag, ktime_t now)
{
	struct mifare_capture *capture = bus->capture;

	if (capture && capture->len < capture->size)
		capture->data[capture->len++] = byte;

	if (flag != TTY_NORMAL) {
		note_trouble(bus, MIFARE_LINE_ERRORS, now);
		mifare_receiver_flush(bus, now);
		bus->noise++;
		return;
	}

	if (!mifare_parser_pending(&bus->parser))
		bus->frame_began = now;
	mifare_parser_push(&bus->parser, byte);
	drain(bus, false, now);
}

void mifare_receive(struct mifare_bus *bus, const u8 *bytes, const u8 *flags, size_t count)
{
	ktime_t now = ktime_get();
	size_t i;

	spin_lock(&bus->lock);
	mifare_receiver_expire(bus, now);
	bus->last_byte = now;
	for (i = 0; i < count; i++)
		take_byte(bus, bytes[i], flags ? flags[i] : TTY_NORMAL, now);
	spin_unlock(&bus->lock);
}
