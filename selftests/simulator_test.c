// SPDX-License-Identifier: GPL-2.0-only
/* The simulator against the manuals, on a plain tty: the other tests lean on it being right. */
#include "lib/fixture.h"
#include "lib/serial.h"

#define ZEROS		"00000000000000000000000000000000"
#define ONES		"11111111111111111111111111111111"
#define LOGIN_A		"6C01AAFFFFFFFFFFFF"
#define LOGIN_B		"6C01BBFFFFFFFFFFFF"
#define QUIET_MS	250

#define ASK(station, data)	ask(self->rig.bus.fd, station, data)
#define RAW(bytes)		raw(self->rig.bus.fd, bytes)
#define TYPE(text)		type(self->rig.bus.fd, text)

static uint8_t heard[2048];
static size_t heard_len;

static void converse(int fd, const void *bytes, size_t len, int quiet_ms)
{
	int got;

	if (serial_write(fd, bytes, len, PATIENCE_MS) < 0)
		die("cannot write to the line");
	heard_len = 0;
	do {
		got = serial_read(fd, heard + heard_len, sizeof(heard) - 1 - heard_len, quiet_ms);
		heard_len += got > 0 ? got : 0;
	} while (got > 0);
	heard[heard_len] = 0;
}

static const char *raw(int fd, const char *hex)
{
	static char text[HEX_SIZE(sizeof(heard))];
	uint8_t bytes[300];

	converse(fd, bytes, bytes_from(hex, bytes, sizeof(bytes)), QUIET_MS);
	return hex_format(heard, heard_len, text);
}

static const char *type(int fd, const char *text)
{
	converse(fd, text, strlen(text), QUIET_MS);
	return (const char *)heard;
}

/* The data of the one reply frame in hex, or the letter if it is one capital or "?". */
static const char *ask(int fd, uint8_t station, const char *data)
{
	static char text[HEX_SIZE(sizeof(heard))];
	uint8_t frame[300] = { 2, station };
	size_t len = bytes_from(data, frame + 3, 255);

	frame[2] = (uint8_t)len;
	for (size_t i = 1; i < len + 3; i++)
		frame[len + 3] ^= frame[i];
	frame[len + 4] = 3;
	converse(fd, frame, len + 5, QUIET_MS);
	if (!heard_len)
		return "";
	if (heard_len != heard[2] + 5U)
		return "not one frame";
	if (heard_len == 6 && heard[3] >= '?' && heard[3] <= 'Z') {
		heard[4] = 0;
		return (const char *)heard + 3;
	}
	return hex_format(heard + 3, heard[2], text);
}

static void start(struct rig *rig)
{
	sim_start(&rig->sim, "--baud 9600");
	bus_open(&rig->bus, rig->sim.tty, 9600);
}

RIG_FIXTURE(sim, start(&self->rig));

TEST_F(sim, answers_the_printed_frames)
{
	SIM("add 1 acr120s \"version=ACR120 1.31\"; add 2 mifare-easy; add 3 acg-multi-iso");
	SIM("add 5 iddc; put 5 01020304; poke 01020304 0x2A C0C1C2C3C4C5C6C7C8C9CACBCCCDCECF");
	EXPECT_STREQ("0200014E4F03", RAW("020101737303"));
	EXPECT_STREQ("02000D41435231323020312E33310D0A5403", RAW("0201027A760F03"));
	EXPECT_STREQ("02000A4D696661726520312E303103", RAW("020201767503"));
	EXPECT_STREQ("02000C4D756C746949534F20312E301F03", RAW("020301767403"));
	EXPECT_STREQ("01020304", ASK(5, "73"));
	EXPECT_STREQ("0200014C4D03", RAW("0205046C0AFF0D9503"));
	EXPECT_STREQ("020010C0C1C2C3C4C5C6C7C8C9CACBCCCDCECF1003", RAW("020502722A5F03"));
	EXPECT_STREQ("", RAW("020101737403"));
	EXPECT_STREQ("", ASK(5, "76"));
}

TEST_F(sim, takes_the_manuals_time_for_a_debit)
{
	SIM("add 1 acr120s; put 1 " UID "; value " UID " 4 256");
	EXPECT_STREQ(UID, ASK(1, "73"));
	/* 15 bytes on the wire and 15 ms. */
	EXPECT_GE(SIM_NUMBER("floor span") / 1000, 30624);
	EXPECT_LT(SIM_NUMBER("floor span") / 1000, 35000);
	EXPECT_STREQ("L", ASK(1, LOGIN_A));
	EXPECT_STREQ("00000100", ASK(1, "727604"));
	EXPECT_STREQ("000000FF", ASK(1, "2D0400000001"));
	EXPECT_STREQ("000000FF", ASK(1, "3D0405"));
	EXPECT_STREQ("FF00000000FFFFFFFF00000004FB04FB", SIM("peek " UID " 5"));
	EXPECT_EQ(149, SIM_NUMBER("floor floor") / 1000000);
}

TEST_F_TIMEOUT(sim, keeps_every_access_condition_of_a_data_block, 300)
{
	/* Access bytes, then what key A and key B may do: read, write, increment, decrement. */
	static const char *const conditions[][3] = {
		{ "7F0788", "rwid", "rwid" }, { "7F0698", "r--d", "r--d" },
		{ "6F0789", "r---", "r---" }, { "6F0699", "----", "rw--" },
		{ "7E1788", "r---", "rw--" }, { "7E1698", "----", "r---" },
		{ "6E1789", "r--d", "rwid" }, { "6E1699", "----", "----" },
	};
	static const char *const requests[] = {
		"727604", "77760400000009", "2B0400000001", "2D0400000001"
	};

	SIM("add 1 acr120s; put 1 " UID);
	for (size_t i = 0; i < 2 * ARRAY_SIZE(conditions); i++) {
		char may[] = "rwid";

		SIM("value " UID " 4 9; poke " UID " 7 FFFFFFFFFFFF%s", conditions[i / 2][0]);
		for (size_t j = 0; j < ARRAY_SIZE(requests); j++) {
			ASK(1, "73");
			ASK(1, i % 2 ? LOGIN_B : LOGIN_A);
			if (strlen(ASK(1, requests[j])) != 8)
				may[j] = '-';
		}
		EXPECT_STREQ(conditions[i / 2][1 + i % 2], may);
	}
}

TEST_F(sim, has_the_traps_of_a_trailer)
{
	SIM("add 1 acr120s; put 1 " UID);
	ASK(1, "73");
	EXPECT_STREQ("L", ASK(1, LOGIN_B));
	EXPECT_STREQ("F", ASK(1, "7204"));
	EXPECT_STREQ("N", ASK(1, LOGIN_A));

	ASK(1, "73");
	ASK(1, LOGIN_A);
	EXPECT_STREQ("000000000000FF078069FFFFFFFFFFFF", ASK(1, "7207"));
	EXPECT_STREQ("U", ASK(1, "7707FFFFFFFFFFFFFF078169FFFFFFFFFFFF"));
	ASK(1, "73");
	EXPECT_STREQ("F", ASK(1, LOGIN_A));
}

TEST_F(sim, lets_a_block_number_spell_another_command)
{
	SIM("add 1 acr120s; add 2 mifare-easy; put 2 " UID " 4k");
	EXPECT_STREQ("111111111111", ASK(1, "776D" ONES));
	EXPECT_STREQ("111111111111", SIM("key 1 0x11"));
	ASK(2, "73");
	EXPECT_STREQ("L", ASK(2, "6C3CFF0D"));
	EXPECT_STREQ("O", ASK(2, "72F0"));
	EXPECT_STREQ(ZEROS, ASK(2, "7262F0"));
}

TEST_F(sim, takes_up_registers_at_a_reset)
{
	SIM("add 1 acg-multi-iso; put 1 04112233445566");
	EXPECT_STREQ("C3", ASK(1, "77700BC3"));
	EXPECT_STREQ("04", ASK(1, "77701304"));
	EXPECT_STREQ("04112233445566", ASK(1, "73"));
	EXPECT_STREQ("", ASK(1, "78"));
	EXPECT_STREQ("000104112233445566", ASK(1, "73"));
	EXPECT_STREQ("0552", ASK(1, "7270FE"));
	EXPECT_EQ(2, SIM_NUMBER("status 1 eeprom-writes"));
}

TEST_F(sim, wedges_only_without_a_gap_limit)
{
	SIM("add 1 acr120s gap=off; add 2 mifare-easy");
	RAW("020110");
	EXPECT_STREQ("N", ASK(2, "73"));
	EXPECT_STREQ("", ASK(1, "73"));
	EXPECT_STREQ("N", ASK(1, "73"));
}

TEST_F(sim, keeps_time_slots_apart_and_collides_twins)
{
	SIM("add 1 acr120s; add 2 mifare-easy; add 3 acg-multi-iso v2; add 4 iddc");
	EXPECT_STREQ("020001010003020001020303020001030203", RAW("02FF01679903"));
	SIM("add 1 acr120s");
	EXPECT_STRNE("0200014E4F03", RAW("020101737303"));
	EXPECT_EQ(6, heard_len);
}

TEST_F(sim, shows_a_wrong_speed_and_polarity)
{
	SIM("add 1 elatec-multi-iso baud=57600");
	EXPECT_STREQ("", ASK(1, "73"));
	EXPECT_STREQ("", RAW("FF"));
	EXPECT_STREQ("", RAW("FF"));
	EXPECT_STREQ("B\r\n", TYPE("\xff"));
	EXPECT_STREQ("N", ASK(1, "73"));

	SIM("remove 1; add 1 acr120s ascii inverted; reg 1 5 00; reboot 1");
	TYPE("");
	EXPECT_STREQ("6079", strndupa(RAW("020101737303"), 4));
}

TEST_F(sim, speaks_ascii_as_delivered)
{
	SIM("add 1 mifare-easy factory");
	EXPECT_STREQ("S\r\n", TYPE("."));
	SIM("put 1 B2197B58");
	EXPECT_STREQ("B2197B58\r\n", TYPE("s"));
	EXPECT_STREQ("L\r\n", TYPE("l01AAFFFFFFFFFFFF"));
	EXPECT_STREQ("000005DC\r\n", TYPE("wv04000005dc"));
	EXPECT_STREQ("00000578\r\n", TYPE("-0400000064"));
	EXPECT_STREQ("B2197B58\r\n01\r\n", TYPE("m\r"));
	EXPECT_STREQ("?\r\n", TYPE("r0G"));

	ASSERT_GE(serial_write(self->rig.bus.fd, "c", 1, PATIENCE_MS), 0);
	sleep_ms(200);
	EXPECT_STREQ("B2197B58\r\nB2197B58\r\n", strndupa(TYPE("."), 20));
}

TEST_F(sim, aims_a_fault)
{
	SIM("add 1 acr120s; add 2 acr120s; put 1 " UID "; value " UID " 4 9");
	SIM("fault lose-reply station=2 prefix=73 nth=2 count=2; fault pull corrupt prefix=2D");
	EXPECT_STREQ("N", ASK(2, "73"));
	EXPECT_STREQ(UID, ASK(1, "73"));
	EXPECT_STREQ("", ASK(2, "73"));
	EXPECT_STREQ("", ASK(2, "73"));
	EXPECT_STREQ("N", ASK(2, "73"));
	ASK(1, LOGIN_A);
	EXPECT_STREQ("N", ASK(1, "2D0400000001"));
	EXPECT_STREQ("invalid none 0 3", SIM("value " UID " 4; where " UID "; armed; faults"));
}

TEST_F(sim, saves_and_loads_a_card)
{
	static const char *const extensions[] = { "mfd", "eml", "json", "nfc", "mct" };

	for (size_t i = 0; i < ARRAY_SIZE(extensions); i++) {
		char path[64];

		snprintf(path, sizeof(path), "/tmp/card.%d.%s", getpid(), extensions[i]);
		SIM("card 4k " UID "; poke " UID " 200 " ONES "; save " UID " %s", path);
		SIM("card mini " UID);
		EXPECT_STREQ(UID " " ONES, SIM("load %s; peek " UID " 200", path));
		unlink(path);
	}
}

TEST_HARNESS_MAIN
