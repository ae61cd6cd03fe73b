// SPDX-License-Identifier: GPL-2.0-only
/* Seeded cards go through every format, saved in every way, and come back the same. */
#include <ctype.h>

#include "kselftest_harness.h"

#include "cardfile/keylist.h"
#include "cards.h"

#define SEEDS 20

FIXTURE(card) {
	struct cardfile made, read;
	struct cardfile_error error;
};

FIXTURE_VARIANT(card) {
	enum cardfile_type type;
	unsigned int pages;
};

FIXTURE_VARIANT_ADD(card, mini) { CARDFILE_MINI, 0 };
FIXTURE_VARIANT_ADD(card, 1k) { CARDFILE_1K, 0 };
FIXTURE_VARIANT_ADD(card, 2k) { CARDFILE_2K, 0 };
FIXTURE_VARIANT_ADD(card, 4k) { CARDFILE_4K, 0 };
FIXTURE_VARIANT_ADD(card, ultralight) { CARDFILE_ULTRALIGHT, 16 };
FIXTURE_VARIANT_ADD(card, ultralight_c) { CARDFILE_ULTRALIGHT, 48 };
FIXTURE_VARIANT_ADD(card, ntag216) { CARDFILE_ULTRALIGHT, 231 };

FIXTURE_SETUP(card)
{
	make_card(&self->made, variant->type, variant->pages, 0);
}

FIXTURE_TEARDOWN(card)
{
}

static bool has_type(enum cardfile_format format, enum cardfile_type type)
{
	return !(format == CARDFILE_MCT && type == CARDFILE_ULTRALIGHT) &&
	       !(format == CARDFILE_FLIPPER && type == CARDFILE_2K);
}

static void expect_card(struct __test_metadata *_metadata, FIXTURE_DATA(card) *self,
			struct bytes file, enum cardfile_format format)
{
	enum cardfile_format found;

	ASSERT_EQ(0, cardfile_parse(file.data, file.len, &self->read, &found, &self->error))
		TH_LOG("%s: %s", cardfile_format_name(format), self->error.text);
	ASSERT_EQ(format, found);
	ASSERT_TRUE(same_memory(&self->made, &self->read))
		TH_LOG("%s", cardfile_format_name(format));
	ASSERT_EQ(self->made.uid_len, self->read.uid_len);
	ASSERT_EQ(0, memcmp(self->made.uid, self->read.uid, self->made.uid_len));
	ASSERT_EQ(self->made.atqa, self->read.atqa);
	ASSERT_EQ(self->made.sak, self->read.sak);
	free(file.data);
}

TEST_F(card, complete)
{
	for (uint32_t seed = 0; seed < SEEDS; seed++) {
		make_card(&self->made, variant->type, variant->pages, seed);
		for (enum cardfile_format format = 0; format < FORMATS; format++) {
			struct bytes file = file_of(&self->made, format);

			ASSERT_EQ(has_type(format, variant->type), !!file.data);
			if (file.data)
				expect_card(_metadata, self, file, format);
		}
	}
}

TEST_F(card, unknown_bytes_are_kept_or_refused)
{
	for (uint32_t seed = 0; seed < SEEDS; seed++) {
		make_card(&self->made, variant->type, variant->pages, seed);
		make_holes(&self->made, seed);
		for (enum cardfile_format format = 0; format < FORMATS; format++) {
			bool marks = format == CARDFILE_FLIPPER || format == CARDFILE_MCT;
			struct bytes file = file_of(&self->made, format);

			ASSERT_EQ(marks && has_type(format, variant->type), !!file.data);
			if (file.data)
				expect_card(_metadata, self, file, format);
		}
	}
}

/* One way of saving a text file. */
struct habit {
	const char *start;	/* UTF-8 */
	const char *newline;
	int (*recase)(int c);
	unsigned int width;	/* of a character, in bytes */
	bool big_endian, mark, cut_last_newline;
};

static void put_unit(FILE *out, const struct habit *habit, unsigned int unit)
{
	unsigned int width = habit->width ?: 1;

	for (unsigned int i = 0; i < width; i++)
		fputc((int)(unit >> 8 * (habit->big_endian ? width - 1 - i : i) & 0xff), out);
}

static void put_text(FILE *out, const struct habit *habit, const char *text)
{
	for (; text && *text; text++)
		put_unit(out, habit, (unsigned char)*text);
}

static struct bytes resave(const char *clean, const struct habit *habit)
{
	char *data = NULL;
	size_t len = 0;
	FILE *out = open_memstream(&data, &len);

	if (habit->mark)
		put_unit(out, habit, 0xfeff);
	put_text(out, habit, habit->start);
	for (; *clean; clean++) {
		if (*clean != '\n')
			put_unit(out, habit, habit->recase ? habit->recase(*clean) : *clean);
		else if (clean[1] || !habit->cut_last_newline)
			put_text(out, habit, habit->newline ?: "\n");
	}
	fclose(out);
	return (struct bytes){ (uint8_t *)data, len };
}

static const struct habit habits[] = {
	{ .start = "\xef\xbb\xbf" },
	{ .start = "\n \n" },
	{ .newline = "\r\n" },
	{ .newline = "\r" },
	{ .newline = "\r\r\n" },
	{ .newline = " \t\n" },
	{ .newline = "\xc2\xa0\n" },
	{ .newline = "\n\n  " },
	{ .cut_last_newline = true },
	{ .recase = tolower },
	{ .recase = toupper },
	{ .width = 2, .mark = true, .newline = "\r\n" },
	{ .width = 2, .mark = true, .big_endian = true },
	{ .width = 2 },
	{ .width = 2, .big_endian = true },
	{ .width = 4, .mark = true },
};

TEST_F(card, as_people_save_it)
{
	for (enum cardfile_format format = CARDFILE_EML; format < FORMATS; format++) {
		struct bytes clean = file_of(&self->made, format);

		for (size_t i = 0; clean.data && i < ARRAY_SIZE(habits); i++)
			expect_card(_metadata, self, resave((char *)clean.data, &habits[i]),
				    format);
		free(clean.data);
	}
}

TEST(key_list_as_people_save_it)
{
	for (size_t i = 0; i < ARRAY_SIZE(habits); i++) {
		struct bytes file = resave("# A\nA0A1A2A3A4A5\nD3F7D3F7D3F7 # B\n", &habits[i]);
		struct cardfile_error error;
		struct keylist list = {};

		ASSERT_EQ(0, keylist_parse(file.data, file.len, &list, &error))
			TH_LOG("habit %zu: %s", i, error.text);
		ASSERT_EQ(2, list.count);
		EXPECT_EQ(0, memcmp(list.keys[0], "\xa0\xa1\xa2\xa3\xa4\xa5", 6));
		EXPECT_EQ(0, memcmp(list.keys[1], "\xd3\xf7\xd3\xf7\xd3\xf7", 6));
		keylist_free(&list);
		free(file.data);
	}
}

TEST(a_1k_stays_one_with_the_block_0_of_a_4k)
{
	struct cardfile_error error;
	struct cardfile made, read;

	make_card(&made, CARDFILE_1K, 0, 1);
	cardfile_set(&made, 0, 5, (uint8_t[]){ 0x18, 0x02, 0x00 }, 3);
	for (enum cardfile_format format = 0; format < FORMATS; format++) {
		struct bytes file = file_of(&made, format);

		ASSERT_EQ(0, cardfile_parse(file.data, file.len, &read, NULL, &error));
		EXPECT_TRUE(same_memory(&made, &read));
		free(file.data);
	}
}

TEST(chip_data_survives_all_but_raw)
{
	struct cardfile_error error;
	struct cardfile made, read;
	uint32_t seed = 1;

	make_card(&made, CARDFILE_ULTRALIGHT, 45, seed);
	/* A version begins with 00. */
	for (size_t i = 1; i < sizeof(made.chip); i++)
		((uint8_t *)&made.chip)[i] = next_random(&seed);
	for (enum cardfile_format format = CARDFILE_EML; format <= CARDFILE_FLIPPER; format++) {
		struct bytes file = file_of(&made, format);

		ASSERT_EQ(0, cardfile_parse(file.data, file.len, &read, NULL, &error));
		EXPECT_TRUE(same_memory(&made, &read));
		EXPECT_EQ(0, memcmp(&made.chip, &read.chip, sizeof(made.chip)));
		free(file.data);
	}
}

TEST_HARNESS_MAIN
