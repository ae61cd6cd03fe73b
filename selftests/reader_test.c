// SPDX-License-Identifier: GPL-2.0-only
/* What can be done to a reader, as opposed to a card. */
#include "lib/fixture.h"

#define ALL_PINS	(0x1fU | (MIFARE_PIN_IO(8) - MIFARE_PIN_IO(0)))

FAMILY_FIXTURE(reader);
READER_VARIANT(reader, acg_frame_v2, "acg-multi-iso", "v2");

#define CAN(cap)	(reader_info(NODE).caps & MIFARE_CAP_##cap)
#define IS_MULTI_ISO	(strstr(variant->family, "multi-iso") != NULL)

TEST_F(reader, lists_tags_and_picks_one)
{
	SIM("put %d " UID_7 "; put %d " OTHER_UID "; poke " UID_7 " 4 " PATTERN, STATION, STATION);
	if (FAMILY_IS("iddc")) {
		EXPECT_EQ(0, CAN(TAGS));
		EXPECT_EQ(-EOPNOTSUPP, reader_tags(NODE));
		return;
	}
	EXPECT_NE(0, CAN(TAGS));
	EXPECT_EQ(0, reader_tags(NODE));
	EXPECT_STREQ(UID_7 " " OTHER_UID " " UID, last.data);

	EXPECT_EQ(0, card_select(NODE, OTHER_UID));
	EXPECT_STREQ(OTHER_UID, SIM("status @1 selected"));
	EXPECT_EQ(0, card_select(NODE, UID_7));
	/* After a refusal the driver must find the same one of the three again. */
	EXPECT_EQ(-EKEYREJECTED, card_login(NODE, 1, KEY_WRONG));
	EXPECT_EQ(0, card_login(NODE, 1, KEY_DEFAULT));
	EXPECT_EQ(0, card_read(NODE, 4));
	EXPECT_STREQ(PATTERN, last.data);

	SIM("take %d", STATION);
	EXPECT_EQ(0, reader_tags(NODE));
	EXPECT_EQ(0, last.value);
}

TEST_F(reader, stores_a_key)
{
	if (FAMILY_IS("acg-multi-iso")) {
		EXPECT_EQ(0, CAN(STORE_KEY));
		EXPECT_EQ(-EOPNOTSUPP, reader_store_key(NODE, 31, SECRET_A));
		EXPECT_EQ(0, SIM_NUMBER("count"));
		return;
	}
	EXPECT_NE(0, CAN(STORE_KEY));
	EXPECT_EQ(0, reader_store_key(NODE, 31, SECRET_A));
	EXPECT_EQ(MIFARE_DONE, last.result.outcome);
	EXPECT_STREQ(SECRET_A " 1", SIM("key @1 31; status @1 key-writes"));
	SIM("poke " UID " 7 " TRAILER(TICKETING));
	EXPECT_EQ(0, card_open(NODE, 4, "a:@31"));
	EXPECT_EQ(CAN(LONG_KEYS) ? 0 : -EOPNOTSUPP, reader_store_key(NODE, 0, PATTERN));
}

TEST_F(reader, has_registers_whose_values_look_like_refusals)
{
	unsigned int user_data = IS_MULTI_ISO ? 0x80 : 0x10;

	for (const char *value = "NF?R\x02\x03"; *value; value++) {
		EXPECT_EQ(0, reader_reg_set(NODE, user_data, *value));
		EXPECT_EQ(*value, strtol(SIM("reg @1 %u", user_data), NULL, 16));
		EXPECT_EQ(0, reader_reg_get(NODE, user_data));
		EXPECT_EQ(*value, last.value);
	}

	/* The answer for a register that does not exist could not be told from a value. */
	if (!FAMILY_IS("elatec-multi-iso"))
		EXPECT_EQ(-EINVAL, reader_reg_get(NODE, 0xf0));
	if (!FAMILY_IS("iddc"))
		EXPECT_GT(0, reader_reg_set(NODE, 0, 0x12));
}

TEST_F(reader, switches_its_field)
{
	if (FAMILY_IS("iddc")) {
		EXPECT_EQ(0, CAN(FIELD));
		EXPECT_EQ(-EOPNOTSUPP, call_control(NODE, MIFARE_IOC_FIELD, 0));
		return;
	}
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	EXPECT_EQ(0, call_control(NODE, MIFARE_IOC_FIELD, 0));
	EXPECT_EQ(0, SIM_NUMBER("status @1 field"));
	EXPECT_EQ(-ENOTCONN, card_read(NODE, 4));
	EXPECT_EQ(0, call_control(NODE, MIFARE_IOC_FIELD, 1));
	EXPECT_EQ(1, SIM_NUMBER("status @1 field"));
	EXPECT_EQ(0, card_select(NODE, UID));
}

TEST_F(reader, works_the_pins_that_it_lists)
{
	struct mifare_info info = reader_info(NODE);

	EXPECT_NE(0, info.outputs);
	for (uint32_t pin = 1; pin <= ALL_PINS; pin <<= 1) {
		if (!(pin & ALL_PINS))
			continue;
		SIM("clear");
		EXPECT_EQ(info.outputs & pin ? 0 : -EOPNOTSUPP, reader_set_outputs(NODE, pin, pin))
			TH_LOG("output %#x", pin);
		EXPECT_EQ(!!(info.outputs & pin), SIM_NUMBER("count"));
		EXPECT_EQ(info.outputs & pin ? 0 : -EOPNOTSUPP, reader_set_outputs(NODE, pin, 0));
		EXPECT_EQ(info.inputs & pin ? 0 : -EOPNOTSUPP, reader_get_inputs(NODE, pin))
			TH_LOG("input %#x", pin);
	}
}

TEST_F(reader, resets_and_is_ready_afterwards)
{
	long long boots = SIM_NUMBER("status @1 boots");

	ASSERT_EQ(0, card_select(NODE, NULL));
	EXPECT_EQ(0, call_control(NODE, MIFARE_IOC_RESET, 0));
	EXPECT_EQ(boots + 1, SIM_NUMBER("status @1 boots"));
	EXPECT_EQ(-ENOTCONN, card_login(NODE, 1, KEY_DEFAULT));
	SIM("clear");
	EXPECT_EQ(0, card_select(NODE, NULL));
	EXPECT_EQ(1, SIM_NUMBER("count " SELECTS));
}

TEST_F(reader, takes_raw_commands)
{
	long long boots = SIM_NUMBER("status @1 boots");

	EXPECT_EQ(0, reader_raw(NODE, "73", 1, 0));
	EXPECT_STREQ(UID, last.data);

	/* '~' is no command. */
	EXPECT_EQ(FAMILY_IS("iddc") ? -ETIMEDOUT : 0, reader_raw(NODE, "7E", 1, 0));
	EXPECT_STREQ(FAMILY_IS("iddc") ? "" : "3F", last.data);
	EXPECT_EQ(1, SIM_NUMBER("count prefix=7E"));

	EXPECT_EQ(0, reader_raw(NODE, "78", 0, 0));
	EXPECT_EQ(0, card_select(NODE, UID));
	EXPECT_EQ(boots + 1, SIM_NUMBER("status @1 boots"));
}

READER_FIXTURE(acr120s, "acr120s");

TEST_F(acr120s, keeps_the_outputs_that_are_not_named)
{
	EXPECT_EQ(0, reader_set_outputs(NODE, MIFARE_PIN_BUZZER, MIFARE_PIN_BUZZER));
	EXPECT_STREQ("02", SIM("status @1 outputs"));
	EXPECT_EQ(0, reader_set_outputs(NODE, MIFARE_PIN_RELAY, MIFARE_PIN_RELAY));
	EXPECT_STREQ("03", SIM("status @1 outputs"));
	EXPECT_EQ(0, reader_set_outputs(NODE, MIFARE_PIN_BUZZER, 0));
	EXPECT_STREQ("01", SIM("status @1 outputs"));
	EXPECT_EQ(0, reader_set_outputs(NODE, MIFARE_PIN_LED, 0));
	EXPECT_STREQ("00", SIM("status @1 outputs"));
}

TEST_F(acr120s, is_known_unchanged_if_only_fences_went_out)
{
	SIM("fault lose-reply count=all");
	ASSERT_EQ(-ETIMEDOUT, reader_raw(NODE, "73", 1, 0));
	EXPECT_EQ(-ETIMEDOUT, reader_reg_set(NODE, 0x10, 0xaa));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
	EXPECT_EQ(0, SIM_NUMBER("count prefix=77"));
}

TEST_F(acr120s, may_have_changed_if_the_request_went_out)
{
	SIM("fault lose-reply count=all");
	EXPECT_EQ(-ETIMEDOUT, reader_reg_set(NODE, 0x10, 0xaa));
	EXPECT_EQ(MIFARE_UNKNOWN, last.result.outcome);
	EXPECT_STREQ("AA", SIM("reg @1 0x10"));
}

/* Nobody listens and nobody calls again, so the driver must find out by itself. */
TEST_F(acr120s, goes_offline_after_one_unanswered_call)
{
	SIM("power @1 off");
	ASSERT_EQ(-ETIMEDOUT, reader_raw(NODE, "73", 1, 0));
	EXPECT_STREQ("online", node_attribute(NODE, "state"));
	EXPECT_TRUE(EVENTUALLY(reader_info(NODE).state == MIFARE_STATE_OFFLINE));
}

TEST_F(acr120s, gives_several_raw_frames)
{
	SIM("put %d " OTHER_UID, STATION);
	EXPECT_EQ(0, reader_raw(NODE, "6D0D", 3, 0));
	EXPECT_STREQ(UID " " OTHER_UID " 02", last.data);
	EXPECT_EQ(0, reader_raw(NODE, "6D0D", 10, MIFARE_RAW_UP_TO));
	EXPECT_EQ(3, last.value);
	EXPECT_EQ(-ETIMEDOUT, reader_raw(NODE, "6D0D", 4, 0));
	EXPECT_EQ(3, last.value);

	/* The frames that nobody waited for must not answer the next request. */
	EXPECT_EQ(0, reader_raw(NODE, "6D0D", 1, 0));
	SIM("take %d", STATION);
	EXPECT_EQ(-ENOMEDIUM, card_select(NODE, NULL));
}

TEST_F(acr120s, reads_its_settings_again_after_a_reset)
{
	ASSERT_EQ(0, reader_reg_get(NODE, 5));
	ASSERT_EQ(0, reader_reg_set(NODE, 5, last.value | 0x04));
	EXPECT_EQ(0, card_select(NODE, UID));
	ASSERT_EQ(0, call_control(NODE, MIFARE_IOC_RESET, 0));
	EXPECT_EQ(0, card_select(NODE, NULL));
	EXPECT_STREQ(UID, last.uid);
	EXPECT_EQ(MIFARE_CARD_4K, last.card_type);
}

TEST_F(acr120s, goes_offline_when_it_moves_to_another_station)
{
	ASSERT_EQ(0, reader_reg_set(NODE, 4, 9));
	EXPECT_EQ(0, card_select(NODE, UID));
	EXPECT_EQ(-ETIMEDOUT, call_control(NODE, MIFARE_IOC_RESET, 0));
	EXPECT_EQ(MIFARE_DONE, last.result.outcome);
	EXPECT_STREQ("offline", node_attribute(NODE, "state"));
	EXPECT_EQ(9, SIM_NUMBER("status @1 station"));
}

TEST_F(acr120s, passes_bytes_to_the_card_and_halts_it)
{
	SIM("poke " UID " 4 " PATTERN);
	ASSERT_EQ(0, card_open(NODE, 4, KEY_DEFAULT));
	EXPECT_EQ(0, card_transceive(NODE, MIFARE_TRANSCEIVE_ISO, "3004"));
	EXPECT_STREQ(PATTERN, last.data);
	EXPECT_EQ(0, call_control(NODE, MIFARE_IOC_HALT, 0));
	EXPECT_STREQ("none", SIM("status @1 selected"));
	EXPECT_EQ(-ENOTCONN, card_read(NODE, 4));
}

READER_FIXTURE(elatec, "elatec-multi-iso");

TEST_F(elatec, does_not_call_half_set_outputs_unchanged)
{
	uint32_t pins = MIFARE_PIN_IO(0) | MIFARE_PIN_IO(1);

	SIM("fault reply 3F nth=2");
	EXPECT_GT(0, reader_set_outputs(NODE, pins, pins));
	EXPECT_EQ(MIFARE_UNKNOWN, last.result.outcome);
	EXPECT_STREQ("1 0", SIM("gpio @1 0; gpio @1 1"));
}

/* A TWN3 has no GPIO. */
TEST_F(elatec, does_not_take_a_refusal_for_a_level)
{
	SIM("fault reply 3F count=all prefix=69; fault reply 3F prefix=62");
	EXPECT_EQ(-EOPNOTSUPP, reader_get_inputs(NODE, MIFARE_PIN_IO(0)));
	EXPECT_EQ(-EOPNOTSUPP, reader_set_outputs(NODE, MIFARE_PIN_BUZZER, MIFARE_PIN_BUZZER));
	EXPECT_EQ(MIFARE_NOT_DONE, last.result.outcome);
}

READER_FIXTURE(acg, "acg-multi-iso");

TEST_F(acg, lists_64_tags)
{
	for (int i = 1; i < MIFARE_TAGS_MAX; i++)
		SIM("put %d 041122334455%02X", STATION, i);
	EXPECT_EQ(0, reader_tags(NODE));
	EXPECT_EQ(MIFARE_TAGS_MAX, last.value);
	EXPECT_NE(NULL, strstr(last.data, "0411223344553E 0411223344553F " UID));
	EXPECT_EQ(0, card_select(NODE, "0411223344550D"));
}

TEST_F(acg, follows_a_prefix_that_a_raw_command_turns_on)
{
	ASSERT_EQ(0, reader_raw(NODE, "6F660501", 1, 0));
	EXPECT_EQ(0, card_select(NODE, NULL));
	EXPECT_STREQ(UID, last.uid);
	EXPECT_STREQ("00" UID, SIM("replies"));
}

TEST_HARNESS_MAIN
