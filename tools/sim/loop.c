// SPDX-License-Identifier: GPL-2.0-only
/* One timerfd with absolute deadlines: unlike a poll timeout, it has no slack and cannot drift. */
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <time.h>

#include "loop.h"

static struct timer *timers;
static int epoll_fd, timer_fd;
static int64_t now, programmed;
static int exit_status = -1;

void *allocate(size_t size)
{
	void *memory = calloc(1, size ? size : 1);

	if (!memory)
		errx(1, "out of memory");
	return memory;
}

void *resize(void *array, size_t count, size_t size)
{
	array = reallocarray(array, count, size);
	if (!array)
		errx(1, "out of memory");
	return array;
}

int64_t clock_read(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * SEC + time.tv_nsec;
}

int64_t clock_now(void)
{
	return now;
}

void timer_cancel(struct timer *timer)
{
	struct timer **link = &timers;

	if (!timer->armed)
		return;
	while (*link != timer)
		link = &(*link)->next;
	*link = timer->next;
	timer->armed = false;
}

void timer_set(struct timer *timer, int64_t when)
{
	struct timer **link = &timers;

	timer_cancel(timer);
	while (*link && (*link)->when <= when)
		link = &(*link)->next;
	timer->when = when;
	timer->armed = true;
	timer->next = *link;
	*link = timer;
}

int loop_watch(int fd, uint32_t events, struct watch *watch)
{
	struct epoll_event event = { .events = events, .data.ptr = watch };

	return epoll_ctl(epoll_fd, EPOLL_CTL_ADD, fd, &event);
}

int loop_init(void)
{
	now = clock_read();
	epoll_fd = epoll_create1(EPOLL_CLOEXEC);
	timer_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
	if (epoll_fd < 0 || timer_fd < 0)
		return -1;
	/* Edge-triggered, so that an expiry need not be read. */
	return loop_watch(timer_fd, EPOLLIN | EPOLLET, NULL);
}

void loop_stop(int status)
{
	exit_status = status;
}

static void run_timers(void)
{
	while (timers && timers->when <= now) {
		struct timer *timer = timers;

		timer_cancel(timer);
		timer->fire(timer->owner, timer->when);
	}
}

static void program_timer(void)
{
	struct itimerspec deadline = { 0 };

	if (!timers || timers->when == programmed)
		return;
	programmed = timers->when;
	deadline.it_value.tv_sec = (time_t)(programmed / SEC);
	deadline.it_value.tv_nsec = (long)(programmed % SEC);
	timerfd_settime(timer_fd, TFD_TIMER_ABSTIME, &deadline, NULL);
}

int loop_run(void)
{
	while (exit_status < 0) {
		struct epoll_event events[16];
		int count;

		run_timers();
		program_timer();
		count = epoll_wait(epoll_fd, events, ARRAY_SIZE(events), -1);
		if (count < 0 && errno != EINTR)
			err(1, "cannot wait for events");
		now = clock_read();
		run_timers();
		for (int i = 0; i < count; i++) {
			struct watch *watch = events[i].data.ptr;

			if (watch)
				watch->ready(watch->owner, events[i].events);
		}
	}
	return exit_status;
}
