// SPDX-License-Identifier: GPL-2.0-only
/* Tracepoints show frames and faults, and neither they nor the log ever show a key. */
#include <sys/klog.h>

#include "lib/fixture.h"

#define TRACING		"/sys/kernel/tracing/"
#define SYSLOG_READ_ALL	3

static char text[256 * 1024];

static void stop_tracing(void *unused __attribute__((unused)))
{
	file_write(TRACING "events/mifare/enable", "0");
}

static void start_tracing(void)
{
	clean_up_later(stop_tracing, text);
	if (file_write(TRACING "trace", "\n") || file_write(TRACING "events/mifare/enable", "1"))
		die("cannot trace: is tracefs mounted on " TRACING "?");
}

/* In upper case and without separators, so that hex is found however it is printed. */
static const char *squeezed(ssize_t length)
{
	char *end = text;

	if (length < 0)
		die("cannot read the trace or the log: %m");
	for (ssize_t i = 0; i < length; i++)
		if (!strchr(" :-,", text[i]))
			*end++ = (char)toupper(text[i]);
	*end = '\0';
	return text;
}

static const char *trace(void)
{
	FILE *file = fopen(TRACING "trace", "r");
	ssize_t length = -1;

	if (file) {
		length = fread(text, 1, sizeof(text) - 1, file);
		fclose(file);
	}
	return squeezed(length);
}

static bool shows_a_key(const char *shown)
{
	/* Any three bytes in a row. */
	for (size_t i = 0; i + 6 <= strlen(SECRET_A); i += 2)
		if (memmem(shown, strlen(shown), &SECRET_A[i], 6) ||
		    memmem(shown, strlen(shown), &SECRET_B[i], 6))
			return true;
	return false;
}

FAMILY_FIXTURE(trace);

TEST_F(trace, shows_frames_and_faults_but_no_key)
{
	const char *shown;

	start_tracing();
	SIM("poke " UID " 4 " PATTERN "; fault bad-bcc");
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	ASSERT_EQ(0, card_read(NODE, 4));

	/* Key B is readable, so the echo of the write and the read both hold it. */
	EXPECT_EQ(0, card_write_flags(NODE, 7, TRAILER(AS_DELIVERED), MIFARE_WRITE_TRAILER));
	EXPECT_EQ(0, card_open(NODE, 4, KEY_A));
	EXPECT_EQ(0, card_read(NODE, 7));
	EXPECT_TRUE(shows_a_key(last.data));
	EXPECT_EQ(0, reader_raw(NODE, "7207", 1, MIFARE_RAW_KEEP_CARD));
	reader_raw(NODE, "6C01AA" SECRET_A, 1, 0);
	card_transceive(NODE, MIFARE_TRANSCEIVE_ISO, "3007");
	card_login(NODE, 2, KEY_B);
	reader_store_key(NODE, 1, SECRET_A);

	/* The same frames, arriving when and how they should not. */
	SIM("echo on; fault late 500 prefix=776D; fault duplicate 5 prefix=7207; "
	    "fault bad-bcc prefix=7207");
	reader_store_key(NODE, 2, SECRET_B);
	sleep_ms(1000);
	EXPECT_EQ(0, card_open(NODE, 4, KEY_A));
	EXPECT_EQ(0, card_read(NODE, 7));
	card_read(NODE, 5);
	EXPECT_EQ(0, card_read(NODE, 7));
	sleep_ms(200);

	shown = trace();
	EXPECT_NE(NULL, strstr(shown, "MIFARE_REQUEST"));
	EXPECT_NE(NULL, strstr(shown, "MIFARE_REPLY"));
	EXPECT_NE(NULL, strstr(shown, "BCC_ERRORS"));
	EXPECT_NE(NULL, strstr(shown, PATTERN));
	EXPECT_FALSE(shows_a_key(shown))
		TH_LOG("%s", shown);
	EXPECT_FALSE(shows_a_key(squeezed(klogctl(SYSLOG_READ_ALL, text, sizeof(text) - 1))));
}

TEST_HARNESS_MAIN
