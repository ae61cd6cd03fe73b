// SPDX-License-Identifier: GPL-2.0-only
/*
 * Attaches, uses and tears down a bus from several threads at once, MIFARE_RACE_ROUNDS times.
 * It runs in real time, so it asserts only that each call ends with a documented errno, and
 * that nothing hangs or is left. A debug kernel judges the rest.
 */
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <sys/ioctl.h>

#include "lib/fixture.h"
#include "lib/requests.h"

#define USERS		3
#define CALLS_PER_OPEN	4

static struct rig *rig;
static char node_path[32];
static pthread_barrier_t begin, end;
static atomic_bool torn_down, finished;
static atomic_long succeeded, cut_off;
/* Posted whenever a user has opened the node or made a call. */
static sem_t progress;

static void pause_up_to_us(uint32_t *seed, uint32_t longest)
{
	usleep(random_next(seed) % longest);
}

static int random_call(int node, uint32_t *seed)
{
	static const unsigned long numbers[] = {
		MIFARE_IOC_SELECT, MIFARE_IOC_LOGIN, MIFARE_IOC_READ, MIFARE_IOC_PURSE,
		MIFARE_IOC_TRANSACT, MIFARE_IOC_TAGS, MIFARE_IOC_REG_GET, MIFARE_IOC_RAW,
	};
	uint32_t choice = random_next(seed) % (ARRAY_SIZE(numbers) + 2);
	union argument argument;

	if (choice == ARRAY_SIZE(numbers)) {
		int event = event_next(node, 1);

		return event < 0 ? event : 0;
	}
	if (choice > ARRAY_SIZE(numbers)) {
		node_attribute(node, "firmware");
		node_attribute(node, "bus_counters/exchanges");
		return card_release(node);
	}
	argument = request_example(request_find(numbers[choice]));
	return call(node, numbers[choice], &argument);
}

static void use_node(uint32_t *seed)
{
	int node = open(node_path, O_RDWR | (random_next(seed) % 4 ? 0 : O_NONBLOCK));

	if (node < 0) {
		if (errno != ENOENT && errno != ENXIO && errno != ENODEV)
			die("open: %m");
		pause_up_to_us(seed, 10000);
		return;
	}
	for (int i = 0; i < CALLS_PER_OPEN; i++) {
		int error;

		sem_post(&progress);
		error = i || random_next(seed) % 2 ? random_call(node, seed) :
						     card_select(node, NULL);
		if (!is_documented(error))
			die("a call gave %d", error);
		succeeded += !error;
		if (error == -ENODEV) {
			cut_off++;
			break;
		}
	}
	close(node);
	/* Calls that are refused at once would else leave the driver no time. */
	pause_up_to_us(seed, 5000);
}

static void administer(uint32_t *seed)
{
	struct bus bus = { .device = rig->bus.device };
	uint32_t choice = random_next(seed) % 8;
	int error;

	if (choice == 0)
		error = bus_remove(&bus, 7);
	else if (choice == 1)
		error = bus_add(&bus, 7, "acr120s");
	else
		error = netlink_call(netlink_request(choice & 1 ? MIFARE_CMD_GET_READER :
						     MIFARE_CMD_GET_BUS, NLM_F_DUMP, 0), NULL, 0);
	if (error < 0 && error != -ENODEV && error != -ENOENT && error != -EEXIST)
		die("netlink gave %d", error);
	pause_up_to_us(seed, 30000);
}

static void *work(void *number)
{
	uint32_t seed = 0x9e3779b9U * (1 + (uintptr_t)number);

	for (;;) {
		pthread_barrier_wait(&begin);
		if (finished)
			return NULL;
		while (!torn_down) {
			if ((uintptr_t)number < USERS)
				use_node(&seed);
			else
				administer(&seed);
		}
		pthread_barrier_wait(&end);
	}
}

static void start_simulator(void)
{
	sim_start(&rig->sim, "--baud 115200 --pace none --delivery whole "
		  "--reader %d:elatec-multi-iso --reader 7:acr120s --card %d:1k:" UID,
		  STATION, STATION);
	sim_do(&rig->sim, "value " UID " 4 1000000; value " UID " 5 1000000");
}

static void tear_down(uint32_t way)
{
	switch (way) {
	case 0:
		sim_stop(&rig->sim);
		break;
	case 1:
	case 2:
		ioctl(rig->bus.fd, TIOCVHANGUP);
		break;
	case 3:
	case 4:
		bus_remove(&rig->bus, STATION);
		break;
	case 5:
		bus_scan(&rig->bus, true);
		break;
	default:
		break;
	}
	bus_detach(&rig->bus);
}

/* Waits for the users, but not for a reader that a stalled host has made look dead. */
static void wait_for_calls(uint32_t calls)
{
	struct timespec limit;

	clock_gettime(CLOCK_REALTIME, &limit);
	limit.tv_sec += 10;
	while (calls && !sem_timedwait(&progress, &limit))
		calls--;
}

RIG_FIXTURE(race, rig = &self->rig);

LONG_TEST_F(race, attach_use_and_tear_down)
{
	long rounds = env_number("MIFARE_RACE_ROUNDS", 20);
	pthread_t threads[USERS + 1];
	int nodes = node_count();
	int64_t start = clock_ms();
	uint32_t seed = 1;

	param_set("lease_ms", 5);
	param_set("poll_interval_ms", 5);
	param_set("reply_margin_ms", 500);
	snprintf(node_path, sizeof(node_path), "/dev/mifare%d", nodes);
	sem_init(&progress, 0, 0);
	pthread_barrier_init(&begin, NULL, ARRAY_SIZE(threads) + 1);
	pthread_barrier_init(&end, NULL, ARRAY_SIZE(threads) + 1);
	for (uintptr_t i = 0; i < ARRAY_SIZE(threads); i++)
		/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
		ASSERT_EQ(0, pthread_create(&threads[i], NULL, work, (void *)i));

	for (long round = 0; round < rounds; round++) {
		if (!rig->sim.pid)
			start_simulator();
		bus_attach(&rig->bus, rig->sim.tty, 115200);
		torn_down = false;
		pthread_barrier_wait(&begin);

		EXPECT_EQ(0, bus_add(&rig->bus, STATION, NULL));
		/* One round in four ends while the reader is still being identified. */
		if (random_next(&seed) % 4)
			wait_for_calls(1 + random_next(&seed) % 12);
		pause_up_to_us(&seed, 3000);
		tear_down(random_next(&seed) % 10);

		torn_down = true;
		pthread_barrier_wait(&end);
		while (!sem_trywait(&progress))
			;
		ASSERT_TRUE(EVENTUALLY(node_count() == nodes));
	}

	finished = true;
	pthread_barrier_wait(&begin);
	for (size_t i = 0; i < ARRAY_SIZE(threads); i++)
		pthread_join(threads[i], NULL);
	TH_LOG("%ld rounds in %ld ms: %ld calls succeeded, %ld were cut off", rounds,
	       (long)(clock_ms() - start), (long)succeeded, (long)cut_off);
	EXPECT_EQ(-ENODEV, bus_wait(&rig->bus));
	if (!nodes)
		EXPECT_TRUE(EVENTUALLY(!strcmp("0", file_line("/sys/module/mifare/refcnt"))));
}

TEST_HARNESS_MAIN
