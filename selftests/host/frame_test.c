// SPDX-License-Identifier: GPL-2.0-only
/* The driver's framing, against the manuals' frames and a dirty line. */
#include "kselftest_harness.h"

#include "frame.h"
#include "vectors.h"

#define NO_CARD "02 00 01 4E 4F 03"

FIXTURE(line) {
	struct mifare_parser parser;
	unsigned int count[MIFARE_PARSED_CUT_OFF + 1];
	struct octets reply;	/* the last one */
};

FIXTURE_SETUP(line)
{
	memset(self, 0, sizeof(*self));
}

FIXTURE_TEARDOWN(line)
{
}

#define REPLIES (self->count[MIFARE_PARSED_REPLY])

static void drain(FIXTURE_DATA(line) *self, bool flush)
{
	enum mifare_parsed parsed;
	struct mifare_span found;

	while ((parsed = mifare_parser_next(&self->parser, flush, &found))) {
		self->count[parsed]++;
		if (parsed == MIFARE_PARSED_REPLY) {
			memcpy(self->reply.data, found.data, found.len);
			self->reply.len = found.len;
		}
	}
}

static void hear(FIXTURE_DATA(line) *self, struct octets bytes)
{
	for (size_t i = 0; i < bytes.len; i++) {
		mifare_parser_push(&self->parser, bytes.data[i]);
		drain(self, false);
	}
}

/* The bytes, and then the silence that ends any partial frame. */
static void hear_all(FIXTURE_DATA(line) *self, struct octets bytes)
{
	hear(self, bytes);
	drain(self, true);
}

static bool carries(const struct octets *frame, const struct octets *data)
{
	return data->len == frame->len - MIFARE_FRAME_OVERHEAD &&
	       !memcmp(data->data, frame->data + MIFARE_FRAME_HEAD, data->len);
}

TEST(builds_every_frame_of_the_manuals)
{
	for (size_t i = 0; i < manual_frame_count; i++) {
		struct octets frame = octets(manual_frames[i].hex), built;

		built.len = mifare_frame_build(built.data, frame.data[1],
					       frame.data + MIFARE_FRAME_HEAD, frame.data[2]);
		ASSERT_EQ(frame.len, built.len);
		EXPECT_EQ(0, memcmp(frame.data, built.data, frame.len))
			TH_LOG("%s: %s", manual_frames[i].family, manual_frames[i].hex);
	}
}

TEST_F(line, takes_every_reply_of_the_manuals_and_no_request)
{
	for (size_t i = 0; i < manual_frame_count; i++) {
		struct octets frame = octets(manual_frames[i].hex);
		bool is_reply = frame.data[1] == MIFARE_HOST;

		REPLIES = 0;
		hear(self, frame);
		EXPECT_EQ(is_reply, REPLIES)
			TH_LOG("%s", manual_frames[i].hex);
		EXPECT_TRUE(!is_reply || carries(&frame, &self->reply));
		drain(self, true);
		EXPECT_EQ(is_reply, REPLIES);
	}
}

TEST_F(line, knows_the_echo_of_every_request_once)
{
	for (size_t i = 0; i < manual_frame_count; i++) {
		struct octets frame = octets(manual_frames[i].hex);

		if (frame.data[1] == MIFARE_HOST)
			continue;
		memset(self, 0, sizeof(*self));
		self->parser.echo = (struct mifare_span){ frame.data, frame.len };
		hear(self, frame);
		hear(self, octets(NO_CARD));
		EXPECT_EQ(1, REPLIES);
		EXPECT_EQ(0, self->count[MIFARE_PARSED_NOISE]);
		hear_all(self, frame);
		EXPECT_EQ(1, self->count[MIFARE_PARSED_ECHO]);
	}
}

TEST_F(line, a_reply_inside_an_echo_is_not_taken)
{
	struct octets data = octets("77 04 " NO_CARD " 00 00 00 00 00 00 00 00 00 00"), frame;

	frame.len = mifare_frame_build(frame.data, 1, data.data, data.len);
	self->parser.echo = (struct mifare_span){ frame.data, frame.len };
	hear_all(self, frame);
	EXPECT_EQ(1, self->count[MIFARE_PARSED_ECHO]);
	EXPECT_EQ(0, REPLIES);
}

/* The ACR120S manual gives this block of 16 bytes the length 0F. */
TEST_F(line, rejects_the_misprinted_reply)
{
	hear_all(self, octets("02 00 0F 01 00 05 03 04 02 06 07 08 0F 0E 0B 0C 0D 0A 09 0F 03"));
	EXPECT_EQ(0, REPLIES);
	EXPECT_EQ(1, self->count[MIFARE_PARSED_BAD_ETX]);
}

TEST_F(line, rejects_every_reply_with_one_wrong_bit_or_cut_short)
{
	for (size_t i = 0; i < manual_frame_count; i++) {
		struct octets frame = octets(manual_frames[i].hex);

		for (size_t bit = 0; !frame.data[1] && bit < 8 * frame.len; bit++) {
			struct octets broken = frame;

			broken.data[bit / 8] ^= 1 << bit % 8;
			hear_all(self, broken);
			broken = frame;
			broken.len = bit / 8;
			hear_all(self, broken);
			ASSERT_EQ(0, REPLIES)
				TH_LOG("bit %zu of %s", bit, manual_frames[i].hex);
		}
	}
}

TEST_F(line, names_the_fault)
{
	hear(self, octets("02 00 01 4E 4E 03"));
	EXPECT_EQ(1, self->count[MIFARE_PARSED_BAD_BCC]);
	hear(self, octets("02 00 01 4E 4F 04"));
	EXPECT_EQ(1, self->count[MIFARE_PARSED_BAD_ETX]);
	hear_all(self, octets("02 00 01 4E"));
	EXPECT_EQ(1, self->count[MIFARE_PARSED_CUT_OFF]);
}

/* Full of STX and ETX, since nothing is escaped. */
static struct octets reply_of_length(size_t len)
{
	struct octets data = {}, frame;

	for (size_t i = 0; i < len; i++)
		data.data[i] = i % 3 ? MIFARE_STX : MIFARE_ETX;
	frame.len = mifare_frame_build(frame.data, MIFARE_HOST, data.data, len);
	return frame;
}

TEST_F(line, takes_every_length_up_to_256)
{
	for (size_t len = 1; len <= MIFARE_DATA_MAX; len++) {
		struct octets frame = reply_of_length(len);

		ASSERT_EQ(len % 256, frame.data[2]);
		hear(self, frame);
		ASSERT_EQ(len, REPLIES);
		ASSERT_TRUE(carries(&frame, &self->reply));
	}
}

TEST_F(line, takes_neither_no_data_nor_257_bytes)
{
	hear_all(self, reply_of_length(0));
	hear_all(self, reply_of_length(MIFARE_DATA_MAX + 1));
	EXPECT_EQ(0, REPLIES);
	hear(self, octets(NO_CARD));
	EXPECT_EQ(1, REPLIES);
}

TEST_F(line, a_stray_byte_of_any_value_does_not_delay_a_reply)
{
	for (unsigned int stray = 0; stray < 256; stray++) {
		hear(self, (struct octets){ { stray }, 1 });
		hear(self, octets(NO_CARD));
		ASSERT_EQ(stray + 1, REPLIES);
	}
	EXPECT_EQ(256, self->count[MIFARE_PARSED_NOISE]);
}

TEST_F(line, finds_a_reply_behind_a_false_start)
{
	struct octets frame = octets("02 00 04 DE AD BE EF 26 03");

	for (unsigned int length = 0; length < 256; length++) {
		hear(self, (struct octets){ { MIFARE_STX, MIFARE_HOST, length }, 3 });
		hear_all(self, frame);
		ASSERT_EQ(length + 1, REPLIES);
		ASSERT_TRUE(carries(&frame, &self->reply));
	}
}

TEST_F(line, takes_the_swapped_iddc_setup_only_when_told)
{
	struct octets frame = { { MIFARE_STX, 0x40, 0x01, 85, 7 }, 64 + MIFARE_FRAME_OVERHEAD };

	frame.data[frame.len - 2] = 0x40 ^ 0x01 ^ 85 ^ 7;
	frame.data[frame.len - 1] = MIFARE_ETX;
	hear_all(self, frame);
	EXPECT_EQ(0, REPLIES);
	self->parser.swapped_setup = true;
	hear(self, frame);
	ASSERT_EQ(1, REPLIES);
	EXPECT_TRUE(carries(&frame, &self->reply));
}

TEST_F(line, keeps_no_trace_of_an_echoed_key)
{
	static const u8 clean[MIFARE_FRAME_MAX];

	hear(self, octets("02 00 06 A0 A1 A2 A3 A4 A5 07 03"));
	ASSERT_EQ(1, REPLIES);
	EXPECT_EQ(0, memcmp(self->parser.buf, clean, sizeof(clean)));
}

TEST_HARNESS_MAIN
