/* SPDX-License-Identifier: GPL-2.0-only */
/* One serial line, on which one exchange at a time is in flight. */
#ifndef MIFARE_BUS_H
#define MIFARE_BUS_H

#include <linux/semaphore.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "counters.h"
#include "ledger.h"
#include "pace.h"

struct tty_struct;

/**
 * struct mifare_station - a reader, as the bus sees it
 * @profile: what it is
 * @pace: how soon it answers
 * @counters: what happened during its exchanges
 * @failing_since: when the first of @failures ended
 * @failures: exchanges in a row that have failed
 * @id: its address
 * @can_fence: @profile is complete enough for a fence
 * @unfenced: it may owe a reply, and gets no request before a fence
 * @stale: it may have restarted with other settings
 * @gone: it has been removed
 */
struct mifare_station {
	struct mifare_profile profile;
	struct mifare_pace pace;
	struct mifare_counters counters;
	ktime_t failing_since;
	unsigned int failures;
	u8 id;
	bool can_fence;
	bool unfenced;
	bool stale;
	bool gone;
};

/**
 * struct mifare_exchange - a request and its reply
 * @req: in
 * @collect: in: NULL for one reply frame; else it takes each frame, under the
 *	bus's spinlock, and returns true for the last
 * @context: in: for @collect
 * @window_us: in: take frames for this long, and expect none
 * @open_ended: in: the deadline ends the reply, and is no fault
 * @abandoned: in, at any time: do not wait out a long deadline
 * @outcome: all that follows, cleared before each try
 * @outcome.sent: the reader may have heard the request
 * @outcome.complete: the reply is here
 * @outcome.garbled: bytes came that made no reply
 * @outcome.banner: among them a start-up text
 * @outcome.contested: another frame followed a doubtful reply
 * @outcome.contradicted: a different one, or the ruins of one, when the true reply was due
 * @outcome.fit: whether the reply is data or a refusal
 * @outcome.doubts: how many other senders could explain it
 * @outcome.repeat: whether it repeats a recent reply
 * @outcome.frames: frames taken
 * @outcome.first_size: the size of the first on the wire
 * @outcome.first_at: when it ended
 * @outcome.last_at: when the last did
 * @outcome.digest: the hash of the last
 * @len: bytes in @reply
 * @reply: the last frame's data
 */
struct mifare_exchange {
	struct mifare_request req;
	bool (*collect)(struct mifare_exchange *x);
	void *context;
	unsigned int window_us;
	bool open_ended;
	bool abandoned;
	struct {
		bool sent;
		bool complete;
		bool garbled;
		bool banner;
		bool contested;
		bool contradicted;
		enum mifare_fit fit;
		unsigned int doubts;
		enum mifare_repeat repeat;
		unsigned int frames;
		unsigned int first_size;
		ktime_t first_at;
		ktime_t last_at;
		u32 digest;
	} outcome;
	unsigned int len;
	u8 reply[MIFARE_DATA_MAX];
};

/* Bytes as they came, for diagnosis. */
struct mifare_capture {
	u8 *data;
	size_t len;
	size_t size;
};

#define MIFARE_NOISE_TAIL	8

/**
 * struct mifare_bus - the line; port.h says which lock guards what
 * @tty: valid while the turn is held
 * @name: the tty's name under /dev
 * @counters: what happened on it
 * @dead: the tty has gone
 * @wait: wakes the turn's holder
 * @writable: the tty has asked for more bytes
 * @idle_wait: wakes whoever uses the idle line
 * @stirred: set with that wake-up
 * @talkers: readers that may talk unasked
 * @turn: the right to talk; first come, first served
 * @baud: the speed when the turn was last taken
 * @byte_ns: the time of a byte at that speed
 * @sent_until: when our last byte has left
 * @unfinished: bytes that readers may still lack of an unanswered request
 * @frame: the request on the wire
 * @fence: the exchange that fences use
 * @lock: guards the rest, which the receiver shares
 * @parser: the frame in the making
 * @ledger: replies owed and given
 * @open: the exchange that is waiting for frames
 * @station: whose exchange that is
 * @request: the hash of its request
 * @capture: wants every byte
 * @last_byte: when one last came
 * @frame_began: when the first byte in @parser did
 * @unasked_until: until then, a talker's frame may be under way
 * @troubled_until: until then, allow for stray bytes after a frame
 * @noise: bytes outside any frame, since the last request or frame
 * @strays: frames that answered no waiting request
 * @last_reply: the hash of the last frame that did
 * @rival_at: when a stray last differed from that
 * @heard_unasked: a stray, or unframed text, came on the idle line
 * @has_talked: a frame has come unasked, from a known talker or not
 * @tail: the last noise bytes
 */
struct mifare_bus {
	struct tty_struct *tty;
	char name[MIFARE_NAME_SIZE];
	struct mifare_counters counters;
	bool dead;
	wait_queue_head_t wait;
	bool writable;
	wait_queue_head_t idle_wait;
	bool stirred;
	atomic_t talkers;

	struct semaphore turn;
	unsigned int baud;
	unsigned int byte_ns;
	ktime_t sent_until;
	size_t unfinished;
	u8 frame[MIFARE_FRAME_MAX];
	struct mifare_exchange fence;

	spinlock_t lock;	/* taken in process context only */
	struct mifare_parser parser;
	struct mifare_ledger ledger;
	struct mifare_exchange *open;
	struct mifare_station *station;
	u32 request;
	struct mifare_capture *capture;
	ktime_t last_byte;
	ktime_t frame_began;
	ktime_t unasked_until;
	ktime_t troubled_until;
	unsigned int noise;
	unsigned int strays;
	u32 last_reply;
	ktime_t rival_at;
	bool heard_unasked;
	bool has_talked;
	char tail[MIFARE_NOISE_TAIL];
};

void mifare_bus_init(struct mifare_bus *bus, struct tty_struct *tty);
void mifare_bus_kill(struct mifare_bus *bus);
void mifare_bus_stir(struct mifare_bus *bus);
void mifare_bus_wake_writer(struct mifare_bus *bus);
void mifare_count(struct mifare_bus *bus, struct mifare_station *station,
		  enum mifare_counter counter);

int mifare_bus_take(struct mifare_bus *bus, const struct mifare_station *station);
void mifare_bus_give(struct mifare_bus *bus);
int mifare_bus_sleep(struct mifare_bus *bus, const struct mifare_station *station, ktime_t until,
		     const bool *done);
int mifare_bus_write(struct mifare_bus *bus, struct mifare_station *station, const u8 *bytes,
		     size_t len);
bool mifare_bus_drop_unsent(struct mifare_bus *bus, struct mifare_station *station);

int mifare_bus_pad(struct mifare_bus *bus, struct mifare_station *station);
int mifare_bus_fill(struct mifare_bus *bus, struct mifare_station *station);
int mifare_bus_probe(struct mifare_bus *bus, const u8 *bytes, size_t len, unsigned int wait_ms,
		     struct mifare_capture *capture);

static inline ktime_t mifare_wire_time(const struct mifare_bus *bus, unsigned int bytes)
{
	return (ktime_t)bytes * bus->byte_ns;
}

static inline ktime_t mifare_in_ms(unsigned int ms)
{
	return ktime_add_ms(ktime_get(), ms);
}

#endif
