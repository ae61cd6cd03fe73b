// SPDX-License-Identifier: GPL-2.0-only
/* The turn to talk, timed waits, and bytes out to the tty. */
#include <linux/hrtimer.h>
#include <linux/sched.h>
#include <linux/tty.h>

#include "bus.h"
#include "params.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

#define BITS_PER_CHAR	10
#define DEFAULT_BAUD	9600
#define MIN_BAUD	50
#define STALL_MS	200
/* Wake-ups are dropped while the line discipline is being changed. */
#define WRITE_POLL_MS	10

static void read_speed(struct mifare_bus *bus)
{
	unsigned int baud = tty_get_baud_rate(bus->tty);

	if (baud < MIN_BAUD)
		baud = DEFAULT_BAUD;
	WRITE_ONCE(bus->baud, baud);
	bus->byte_ns = NSEC_PER_SEC / baud * BITS_PER_CHAR;
}

void mifare_bus_init(struct mifare_bus *bus, struct tty_struct *tty)
{
	bus->tty = tty;
	if (tty->driver->flags & TTY_DRIVER_DEVPTS_MEM)
		snprintf(bus->name, sizeof(bus->name), "pts/%d", tty->index);
	else
		strscpy(bus->name, tty_name(tty), sizeof(bus->name));
	init_waitqueue_head(&bus->wait);
	init_waitqueue_head(&bus->idle_wait);
	sema_init(&bus->turn, 1);
	spin_lock_init(&bus->lock);
	read_speed(bus);
}

/* Once this returns, nobody touches the tty again. */
void mifare_bus_kill(struct mifare_bus *bus)
{
	WRITE_ONCE(bus->dead, true);
	wake_up_all(&bus->wait);

	down(&bus->turn);
	clear_bit(TTY_DO_WRITE_WAKEUP, &bus->tty->flags);
	tty_driver_flush_buffer(bus->tty);
	bus->tty = NULL;
	up(&bus->turn);
}

/* There may be work for the idle line. */
void mifare_bus_stir(struct mifare_bus *bus)
{
	WRITE_ONCE(bus->stirred, true);
	wake_up(&bus->idle_wait);
}

/* Called under the port's lock, and from interrupts. */
void mifare_bus_wake_writer(struct mifare_bus *bus)
{
	WRITE_ONCE(bus->writable, true);
	wake_up_all(&bus->wait);
}

void mifare_count(struct mifare_bus *bus, struct mifare_station *station,
		  enum mifare_counter counter)
{
	atomic_inc(&bus->counters.count[counter]);
	if (station)
		atomic_inc(&station->counters.count[counter]);
	if (counter != MIFARE_EXCHANGES)
		trace_mifare_fault(bus->name, station ? station->id : 0,
				   mifare_counter_names[counter]);
}

static bool cut_off(const struct mifare_bus *bus, const struct mifare_station *station)
{
	return READ_ONCE(bus->dead) || (station && READ_ONCE(station->gone));
}

/* A semaphore, since it hands over in order: a mutex lets its last holder back in. */
int mifare_bus_take(struct mifare_bus *bus, const struct mifare_station *station)
{
	if (down_killable(&bus->turn))
		return -EINTR;
	if (cut_off(bus, station)) {
		up(&bus->turn);
		return -ENODEV;
	}
	read_speed(bus);
	return 0;
}

void mifare_bus_give(struct mifare_bus *bus)
{
	up(&bus->turn);
}

/* Sleeps to the microsecond, or until *@done. Fails only if bus or station has gone. */
int mifare_bus_sleep(struct mifare_bus *bus, const struct mifare_station *station, ktime_t until,
		     const bool *done)
{
	DEFINE_WAIT(wait);

	do {
		prepare_to_wait(&bus->wait, &wait, TASK_IDLE);
		if (cut_off(bus, station) || (done && READ_ONCE(*done)))
			break;
	} while (ktime_get() < until && schedule_hrtimeout(&until, HRTIMER_MODE_ABS));
	finish_wait(&bus->wait, &wait);

	return cut_off(bus, station) ? -ENODEV : 0;
}

/* A request that is stuck in the port must not go out later, when nobody expects it. */
bool mifare_bus_drop_unsent(struct mifare_bus *bus, struct mifare_station *station)
{
	if (!tty_chars_in_buffer(bus->tty))
		return false;
	tty_driver_flush_buffer(bus->tty);
	mifare_count(bus, station, MIFARE_WRITE_ERRORS);
	return true;
}

/* Returns how many bytes the port took; with fewer than @len, none is left in it. */
int mifare_bus_write(struct mifare_bus *bus, struct mifare_station *station, const u8 *bytes,
		     size_t len)
{
	struct tty_struct *tty = bus->tty;
	ktime_t limit = mifare_in_ms(STALL_MS) + mifare_wire_time(bus, len);
	size_t done = 0;

	for (;;) {
		ssize_t taken;

		WRITE_ONCE(bus->writable, false);
		set_bit(TTY_DO_WRITE_WAKEUP, &tty->flags);
		bus->sent_until = max(ktime_get(), done ? bus->sent_until : 0);
		taken = tty->ops->write(tty, bytes + done, len - done);
		if (taken < 0)
			break;
		bus->sent_until += mifare_wire_time(bus, taken);
		done += taken;
		if (done == len || ktime_get() > limit ||
		    mifare_bus_sleep(bus, station, mifare_in_ms(WRITE_POLL_MS), &bus->writable))
			break;
	}
	clear_bit(TTY_DO_WRITE_WAKEUP, &tty->flags);

	if (done < len && !mifare_bus_drop_unsent(bus, station))
		mifare_count(bus, station, MIFARE_WRITE_ERRORS);
	return done;
}

static int write_and_wait(struct mifare_bus *bus, struct mifare_station *station, const u8 *bytes,
			  size_t len, unsigned int wait_ms)
{
	int err;

	if (len && mifare_bus_write(bus, station, bytes, len) != len)
		return cut_off(bus, station) ? -ENODEV : -ETIMEDOUT;
	err = mifare_bus_sleep(bus, station,
			       ktime_add_ms(max(bus->sent_until, ktime_get()), wait_ms), NULL);
	if (!err && mifare_bus_drop_unsent(bus, station))
		err = -ETIMEDOUT;
	return err;
}

/*
 * A reader that missed the end of a request would take the next frame's bytes
 * for it, and one time in 256 obey what comes out. Zeros spoil its ETX instead.
 */
int mifare_bus_pad(struct mifare_bus *bus, struct mifare_station *station)
{
	static const u8 zeros[MIFARE_FRAME_MAX];
	int err;

	if (!bus->unfinished)
		return 0;
	err = write_and_wait(bus, station, zeros, bus->unfinished,
			     mifare_param(MIFARE_REPLY_MARGIN_MS) / 2);
	if (!err)
		bus->unfinished = 0;
	return err;
}

/* Frees readers that wait for the rest of a frame, by sending as much as one can lack. */
int mifare_bus_fill(struct mifare_bus *bus, struct mifare_station *station)
{
	int err;

	err = mifare_bus_take(bus, station);
	if (err)
		return err;
	mifare_count(bus, station, MIFARE_FILLERS);
	bus->unfinished = MIFARE_FRAME_MAX;
	err = mifare_bus_pad(bus, station);
	mifare_bus_give(bus);
	return err;
}

static void set_capture(struct mifare_bus *bus, struct mifare_capture *capture)
{
	spin_lock(&bus->lock);
	bus->capture = capture;
	spin_unlock(&bus->lock);
}

int mifare_bus_probe(struct mifare_bus *bus, const u8 *bytes, size_t len, unsigned int wait_ms,
		     struct mifare_capture *capture)
{
	int err;

	err = mifare_bus_take(bus, NULL);
	if (err)
		return err;
	set_capture(bus, capture);
	err = write_and_wait(bus, NULL, bytes, len, wait_ms);
	set_capture(bus, NULL);
	mifare_bus_give(bus);
	return err;
}
