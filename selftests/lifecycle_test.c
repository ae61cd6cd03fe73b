// SPDX-License-Identifier: GPL-2.0-only
/* Whatever happens to the tty, the caller or the machine during a call. */
#include <poll.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <termios.h>

#include "lib/fixture.h"
#include "lib/requests.h"

#define PROMPT_MS	100

static void hang_up(struct rig *rig)
{
	sim_stop(&rig->sim);
}

static void revoke_tty(struct rig *rig)
{
	if (ioctl(rig->bus.fd, TIOCVHANGUP))
		die("TIOCVHANGUP: %m");
}

static void change_ldisc(struct rig *rig)
{
	if (bus_set_ldisc(&rig->bus, N_TTY))
		die("TIOCSETD: %m");
}

static void remove_reader(struct rig *rig)
{
	if (bus_remove(&rig->bus, STATION))
		die("cannot remove the reader");
}

FIXTURE_VARIANT(ending) {
	void (*end)(struct rig *rig);
};

READER_FIXTURE(ending, "elatec-multi-iso");
FIXTURE_VARIANT_ADD(ending, hangup) { hang_up };
FIXTURE_VARIANT_ADD(ending, vhangup) { revoke_tty };
FIXTURE_VARIANT_ADD(ending, ldisc_change) { change_ldisc };
FIXTURE_VARIANT_ADD(ending, removal) { remove_reader };

TEST_F(ending, leaves_a_node_that_gives_enodev)
{
	struct pollfd gone = { .fd = NODE, .events = POLLIN };
	struct mifare_info info;
	int nodes = node_count();

	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	variant->end(&self->rig);
	EXPECT_EQ(1, poll(&gone, 1, PROMPT_MS));
	EXPECT_EQ(POLLHUP | POLLERR, gone.revents);
	for (const struct request *request = requests; request->name; request++) {
		union argument argument = request_example(request);

		EXPECT_EQ(-ENODEV, call(NODE, request->number, &argument))
			TH_LOG("%s", request->name);
	}
	EXPECT_EQ(-1, ioctl(NODE, MIFARE_IOC_INFO, &info));
	EXPECT_EQ(ENODEV, errno);
	EXPECT_EQ(-ENODEV, event_next(NODE, 0));
	EXPECT_EQ(nodes - 1, node_count());
}

static int debit_of_unknown_fate(int node)
{
	struct mifare_purse debit = purse_request(MIFARE_PURSE_DEBIT, KEY_DEFAULT, 4, 1);
	int error = call(node, MIFARE_IOC_PURSE, &debit);

	return debit.result.outcome == MIFARE_UNKNOWN && debit.before == 100 ? error : -EPROTO;
}

TEST_F(ending, wakes_the_caller_and_those_who_wait)
{
	pid_t caller, waiter;
	int64_t start;

	param_set("reply_margin_ms", 5000);
	SIM("value " UID " 4 100; value " UID " 5 100; fault lose-reply " DECREMENTS);
	caller = IN_CHILD(debit_of_unknown_fate(NODE));
	ASSERT_TRUE(EVENTUALLY(SIM_NUMBER("faults")));
	waiter = IN_CHILD(card_select(node_reopen(NODE, O_RDONLY), NULL));
	ASSERT_TRUE(EVENTUALLY(child_in_ioctl(waiter)));

	start = clock_ms();
	variant->end(&self->rig);
	EXPECT_EQ(-ENODEV, child_wait(caller));
	EXPECT_EQ(-ENODEV, child_wait(waiter));
	EXPECT_GT(PROMPT_MS, clock_ms() - start);
}

TEST_F(ending, does_not_wait_for_a_scan_or_for_stopped_output)
{
	int64_t start;

	ASSERT_EQ(0, call_control(NODE, MIFARE_IOC_WATCH, 1));
	ASSERT_EQ(0, bus_scan(BUS, true));
	sleep_ms(1000);
	ASSERT_EQ(0, tcflow(BUS->fd, TCOOFF));
	sleep_ms(60);

	start = clock_ms();
	variant->end(&self->rig);
	EXPECT_EQ(-ENODEV, card_select(NODE, NULL));
	EXPECT_GT(PROMPT_MS, clock_ms() - start);
}

READER_FIXTURE(life, "acr120s");

TEST_F(life, the_holder_of_the_tty_is_told_of_a_hangup)
{
	struct nl_sock *holder;
	struct message heard;

	ASSERT_EQ(0, netlink_join(&holder, MIFARE_GROUP_READERS));
	sim_stop(&self->rig.sim);
	ASSERT_TRUE(netlink_next(holder, &heard, PROMPT_MS));
	EXPECT_EQ(MIFARE_CMD_DEL_READER, heard.command);
	ASSERT_TRUE(netlink_next(holder, &heard, PROMPT_MS));
	EXPECT_EQ(MIFARE_CMD_DEL_BUS, heard.command);
	EXPECT_EQ(BUS->device, heard.device);
}

TEST_F(life, an_open_node_does_not_hold_the_tty)
{
	int nodes = node_count();

	ASSERT_EQ(0, card_select(NODE, NULL));
	bus_detach(BUS);
	EXPECT_EQ(nodes - 1, node_count());
	bus_attach(BUS, self->rig.sim.tty, RIG_BAUD);
	ASSERT_EQ(0, bus_add(BUS, STATION, NULL));
	ASSERT_EQ(1, bus_wait(BUS));
	EXPECT_EQ(0, card_select(bus_node(BUS, STATION, O_RDONLY), UID));
	EXPECT_EQ(-ENODEV, card_select(NODE, NULL));
}

TEST_F(life, the_master_of_a_pty_is_refused)
{
	struct bus master = { .fd = posix_openpt(O_RDWR | O_NOCTTY) };

	ASSERT_LE(0, master.fd);
	EXPECT_GT(0, bus_set_ldisc(&master, param_get("ldisc")));
}

TEST_F(life, the_port_can_still_be_configured)
{
	struct termios settings;

	ASSERT_EQ(0, tcgetattr(BUS->fd, &settings));
	cfsetspeed(&settings, B9600);
	ASSERT_EQ(0, tcsetattr(BUS->fd, TCSADRAIN, &settings));
	EXPECT_EQ(9600, reader_info(rig_add(&self->rig, 7, "acr120s baud=9600")).baud);
}

static int debit(int node)
{
	struct mifare_purse purse = purse_request(MIFARE_PURSE_DEBIT, KEY_DEFAULT, 4, 1);

	return call(node, MIFARE_IOC_PURSE, &purse);
}

TEST_F(life, a_killed_caller_leaves_a_sound_purse_and_a_free_reader)
{
	int after = node_reopen(NODE, O_RDWR | O_NONBLOCK);

	/* Else the driver would take a delayed reply for the reader's pace. */
	SIM("value " UID " 4 100");
	ASSERT_EQ(0, debit(NODE));
	for (int exchange = 1; exchange <= 5; exchange++) {
		pid_t caller;

		SIM("value " UID " 4 100; value " UID " 5 100; clear; fault late 25 nth=%d",
		    exchange);
		caller = IN_CHILD(debit(node_reopen(NODE, O_RDWR)));
		ASSERT_TRUE(EVENTUALLY(!SIM_NUMBER("armed")));
		kill(caller, SIGKILL);
		EXPECT_EQ(CHILD_KILLED, child_wait(caller));

		EXPECT_EQ(0, card_open(after, 4, KEY_DEFAULT));
		EXPECT_EQ(0, value_get(after, 4));
		/* The fourth exchange is the decrement. */
		EXPECT_EQ(exchange >= 4, SIM_NUMBER("count " DECREMENTS));
		EXPECT_EQ(100 - (exchange >= 4), last.value);
		EXPECT_EQ(last.value, SIM_NUMBER("value " UID " 5"));
		EXPECT_EQ(0, card_release(after));
	}
}

TEST_F(life, sigkill_cuts_a_long_job_short)
{
	struct mifare_step steps[MIFARE_STEPS_MAX];
	pid_t caller;

	for (int i = 0; i < MIFARE_STEPS_MAX; i++)
		steps[i] = block_step(MIFARE_STEP_READ, KEY_DEFAULT, i, NULL);
	caller = IN_CHILD(transact(NODE, NULL, steps, MIFARE_STEPS_MAX, 0));
	ASSERT_TRUE(EVENTUALLY(SIM_NUMBER("count " READS)));
	kill(caller, SIGKILL);
	EXPECT_EQ(CHILD_KILLED, child_wait(caller));
	EXPECT_GT(10, SIM_NUMBER("count"));
	EXPECT_EQ(0, card_select(NODE, UID));
}

static volatile sig_atomic_t alarms;

static void count_alarm(int number __attribute__((unused)))
{
	alarms++;
}

static void raise_alarms(int flags)
{
	struct sigaction action = { .sa_handler = count_alarm, .sa_flags = flags };
	struct itimerval often = { { .tv_usec = 7000 }, { .tv_usec = 7000 } };

	sigaction(SIGALRM, &action, NULL);
	setitimer(ITIMER_REAL, &often, NULL);
}

TEST_F(life, signals_never_make_a_change_run_twice)
{
	SIM("value " UID " 4 100; value " UID " 5 100");
	for (int flags = 0; flags <= 1; flags++) {
		raise_alarms(flags ? SA_RESTART : 0);
		EXPECT_EQ(0, debit(NODE));
		EXPECT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
		EXPECT_EQ(0, value_sub(NODE, 4, 10));
	}
	EXPECT_LE(6, alarms);
	EXPECT_STREQ("78 4", SIM("value " UID " 4; count " DECREMENTS));
}

TEST_F(life, a_signal_ends_the_wait_for_a_session)
{
	struct mifare_purse purse = purse_request(MIFARE_PURSE_DEBIT, KEY_DEFAULT, 4, 1);

	ASSERT_EQ(0, card_select(NODE, NULL));
	SIM("value " UID " 4 100; value " UID " 5 100; clear");
	raise_alarms(0);
	purse.result.outcome = MIFARE_DONE;
	EXPECT_EQ(-EINTR, call(node_reopen(NODE, O_RDWR), MIFARE_IOC_PURSE, &purse));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
	EXPECT_EQ(0, SIM_NUMBER("count"));

	/* Restarted some hundred times, until the lease has run out. */
	raise_alarms(SA_RESTART);
	EXPECT_EQ(0, debit(node_reopen(NODE, O_RDWR)));
	EXPECT_EQ(99, SIM_NUMBER("value " UID " 4"));
}

TEST_F(life, stopped_output_fails_the_call_and_nothing_is_sent_later)
{
	int64_t start;

	SIM("value " UID " 4 100");
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	ASSERT_EQ(0, value_get(NODE, 4));
	ASSERT_EQ(0, tcflow(BUS->fd, TCOOFF));
	start = clock_ms();
	EXPECT_GT(0, value_sub(NODE, 4, 1));
	EXPECT_NE(MIFARE_DONE, last.result.outcome);
	EXPECT_GT(5000, clock_ms() - start);
	EXPECT_LT(0, node_counter(NODE, "write_errors"));

	ASSERT_EQ(0, tcflow(BUS->fd, TCOON));
	EXPECT_TRUE(EVENTUALLY(!card_select(NODE, UID)));
	EXPECT_EQ(100, SIM_NUMBER("value " UID " 4"));
}

TEST_F(life, a_short_stop_only_delays_the_call)
{
	pid_t caller;

	ASSERT_EQ(0, tcflow(BUS->fd, TCOOFF));
	caller = IN_CHILD(card_select(NODE, NULL));
	ASSERT_TRUE(EVENTUALLY(child_in_ioctl(caller)));
	ASSERT_EQ(0, tcflow(BUS->fd, TCOON));
	EXPECT_EQ(0, child_wait(caller));
	EXPECT_EQ(1, SIM_NUMBER("count"));
}

/* Nobody drains the pty, so its buffer fills, and the writes come up short and then empty. */
LONG_TEST_F(life, short_writes_to_a_full_port_do_no_harm)
{
	char request[HEX_SIZE(255)] = "7E";
	int sent = 0;

	memset(request + 2, 'F', sizeof(request) - 3);
	kill(self->rig.sim.pid, SIGSTOP);
	while (!node_counter(NODE, "write_errors") && sent++ < 1000)
		EXPECT_TRUE(is_documented(reader_raw(NODE, request, 0, 0)));
	kill(self->rig.sim.pid, SIGCONT);
	EXPECT_LT(0, node_counter(NODE, "write_errors"));
	EXPECT_TRUE(EVENTUALLY(!card_select(NODE, UID)));
}

static void leave_pm_test(void *unused __attribute__((unused)))
{
	file_write("/sys/power/pm_test", "none");
}

LONG_TEST_F(life, suspend_during_a_debit_charges_once)
{
	int listener = rig_add(&self->rig, 7, "acr120s");
	pid_t caller, waiter;

	if (file_write("/sys/power/pm_test", "freezer"))
		SKIP(return, "the kernel lacks CONFIG_PM_DEBUG");
	clean_up_later(leave_pm_test, self);
	/* The test mode waits by spinning, which takes long under emulation. */
	file_write("/sys/module/suspend/parameters/pm_test_delay", "0");

	ASSERT_EQ(0, call_control(listener, MIFARE_IOC_WATCH, 1));
	SIM("value " UID " 4 100; value " UID " 5 100; fault late 25 " DECREMENTS);
	caller = IN_CHILD(debit(NODE));
	ASSERT_TRUE(EVENTUALLY(child_in_ioctl(caller)));
	waiter = IN_CHILD(card_select(node_reopen(NODE, O_RDONLY), NULL));
	ASSERT_TRUE(EVENTUALLY(!SIM_NUMBER("armed")));
	EXPECT_EQ(0, file_write("/sys/power/state", "freeze"));

	/* The simulator was frozen too, so the debit may have lost sight of its reader. */
	EXPECT_TRUE(is_documented(child_wait(caller)));
	EXPECT_TRUE(is_documented(child_wait(waiter)));
	EXPECT_STREQ("99 1", SIM("value " UID " 4; count " DECREMENTS));
	EXPECT_TRUE(EVENTUALLY(!debit(NODE)));
	SIM("put 7 " OTHER_UID);
	EXPECT_TRUE(EVENTUALLY(event_next(listener, 0) == MIFARE_EVENT_CARD_ARRIVED));
}

static int unload(void)
{
	return syscall(SYS_delete_module, "mifare", O_NONBLOCK) ? -errno : 0;
}

static int load(int module, const char *parameters)
{
	return syscall(SYS_finit_module, module, parameters, 0) ? -errno : 0;
}

TEST_F(life, the_module_stays_while_a_bus_or_a_node_needs_it)
{
	int module = open(getenv("MIFARE_MODULE") ?: "/mifare.ko", O_RDONLY);
	pid_t caller;

	if (module < 0)
		SKIP(return, "set MIFARE_MODULE to the path of mifare.ko");
	caller = IN_CHILD(card_select(NODE, NULL));
	ASSERT_TRUE(EVENTUALLY(SIM_NUMBER("count")));
	ASSERT_EQ(-EWOULDBLOCK, unload());
	EXPECT_EQ(0, child_wait(caller));
	bus_detach(BUS);
	ASSERT_EQ(-EWOULDBLOCK, unload());
	close(NODE);
	ASSERT_EQ(0, unload());

	EXPECT_GT(0, load(module, "ldisc=99"));
	EXPECT_GT(0, load(module, "ldisc=0"));
	ASSERT_EQ(0, load(module, "ldisc=28"));
	bus_attach(BUS, self->rig.sim.tty, RIG_BAUD);
	EXPECT_EQ(0, bus_add(BUS, STATION, NULL));
	EXPECT_EQ(1, bus_wait(BUS));
	bus_detach(BUS);
	EXPECT_EQ(0, unload());
	EXPECT_EQ(0, load(module, ""));
}

TEST_HARNESS_MAIN
