// SPDX-License-Identifier: GPL-2.0-only
/* Telling the families apart, harmlessly, and reading UIDs bare however a reader is set up. */
#include "lib/fixture.h"

LINE_FIXTURE(line, RIG_BAUD);

TEST_F(line, knows_each_version_text)
{
	static const char *const readers[][2] = {
		{ "acr120s", "ACR120 24S" }, { "acr120s", "ACR120 1.31" },
		{ "mifare-easy", "Mifare 1.0" }, { "mifare-easy", "MIFARE 1.1" },
		/* Only their registers tell these two apart. */
		{ "acg-multi-iso", "MultiISO 1.0" }, { "elatec-multi-iso", "MultiISO 1.0" },
		{ "acg-multi-iso", "MultiISO 1.2.5" }, { "acg-multi-iso", "MULTIISO 1.17" },
		{ "elatec-multi-iso", "MULTIISO 1.17" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(readers); i++) {
		struct mifare_info info;
		char reader[64];

		snprintf(reader, sizeof(reader), "%s version=\"%s\"", readers[i][0], readers[i][1]);
		info = reader_info(rig_add(&self->rig, i + 1, reader));
		EXPECT_STREQ(readers[i][0], info.family);
		EXPECT_STREQ(readers[i][1], info.firmware);
	}
}

TEST_F(line, a_declared_family_overrides_the_version_text)
{
	int node;

	SIM("add 9 mifare-easy version=\"Clone 2.0\"; put 9 " UID);
	ASSERT_EQ(0, bus_add(BUS, 9, "mifare-easy"));
	ASSERT_EQ(1, bus_wait(BUS));
	node = bus_node(BUS, 9, O_RDWR);
	EXPECT_STREQ("mifare-easy", node_attribute(node, "family"));
	EXPECT_STREQ("Clone 2.0", node_attribute(node, "firmware"));
	EXPECT_EQ(0, card_open(node, 4, KEY_DEFAULT));
}

TEST_F(line, a_declared_acr120s_need_not_refuse_unknown_commands)
{
	SIM("add 9 acr120s; fault lose-request prefix=76 count=all; "
	    "fault lose-request prefix=64 count=all");
	ASSERT_EQ(0, bus_add(BUS, 9, "acr120s"));
	ASSERT_EQ(1, bus_wait(BUS));
	EXPECT_STREQ("online", node_attribute(bus_node(BUS, 9, O_RDWR), "state"));
}

TEST_F(line, strips_every_prefix)
{
	static const char *const readers[] = {
		"acr120s prefix=type", "mifare-easy prefix=type",
		"acg-multi-iso prefix=cascade", "acg-multi-iso prefix=atqa",
		"acg-multi-iso prefix=letter", "acg-multi-iso prefix=letter prefix=atqa v2",
		"elatec-multi-iso prefix=cascade", "elatec-multi-iso prefix=atqa",
		"elatec-multi-iso prefix=info", "elatec-multi-iso prefix=letter",
		/* Four bytes and these three are as long as a bare UID of seven. */
		"elatec-multi-iso prefix=letter prefix=cascade prefix=info",
		"elatec-multi-iso prefix=letter prefix=atqa prefix=info",
	};
	static const char *const uids[] = { UID, UID_7, UID_10, "01020304" };

	for (unsigned int i = 0; i < ARRAY_SIZE(readers); i++) {
		int node = rig_add(&self->rig, i + 1, readers[i]);

		for (size_t u = 0; u < ARRAY_SIZE(uids); u++) {
			SIM("take %u; put %u %s", i + 1, i + 1, uids[u]);
			EXPECT_EQ(0, card_select(node, NULL));
			EXPECT_STREQ(uids[u], last.uid)
				TH_LOG("on %s", readers[i]);
			EXPECT_EQ(0, card_select(node, uids[u]));
			EXPECT_EQ(0, reader_tags(node));
			EXPECT_STREQ(uids[u], last.data)
				TH_LOG("listed by %s", readers[i]);
		}
	}
}

TEST_F(line, a_prefix_gives_the_type_of_card)
{
	static const char *const readers[] = {
		"acr120s prefix=type", "mifare-easy prefix=type", "elatec-multi-iso prefix=info",
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(readers); i++) {
		int node = rig_add(&self->rig, i + 1, readers[i]);

		SIM("put %u " UID " 1k", i + 1);
		EXPECT_EQ(0, card_select(node, NULL));
		EXPECT_EQ(MIFARE_CARD_1K, last.card_type);
		SIM("take %u; put %u " OTHER_UID " 4k", i + 1, i + 1);
		EXPECT_EQ(0, card_select(node, NULL));
		EXPECT_EQ(MIFARE_CARD_4K, last.card_type);
	}
}

TEST_F(line, identifies_stations_that_look_like_refusals)
{
	static const char *const families[] = {
		"acr120s", "mifare-easy", "acg-multi-iso", "elatec-multi-iso", "iddc",
	};

	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		for (const char *station = "NF?R"; *station; station++) {
			int node = rig_add(&self->rig, *station, families[i]);

			EXPECT_STREQ(families[i], node_attribute(node, "family"));
			ASSERT_EQ(0, bus_remove(BUS, *station));
			SIM("remove %d", *station);
		}
	}
}

FAMILY_FIXTURE(family);

TEST_F(family, identification_is_harmless)
{
	static const char *const dangerous[] = {
		"63", "66", "6C", "6F", "70", "74", "77", "78", "2B", "2D", "3D",
	};
	long long boots = SIM_NUMBER("status %d boots", STATION);

	ASSERT_EQ(0, bus_remove(BUS, STATION));
	ASSERT_EQ(0, bus_scan(BUS, true));
	ASSERT_EQ(1, bus_wait(BUS));
	EXPECT_STREQ(variant->family, node_attribute(bus_node(BUS, STATION, O_RDONLY), "family"));

	EXPECT_STREQ("0 0 0 0", SIM("status @1 eeprom-writes; status @1 key-writes; "
				    "status @1 streaming; writes " UID));
	EXPECT_EQ(boots, SIM_NUMBER("status %d boots", STATION));
	for (size_t i = 0; i < ARRAY_SIZE(dangerous); i++) {
		EXPECT_EQ(0, SIM_NUMBER("count prefix=%s", dangerous[i]))
			TH_LOG("command %s was sent", dangerous[i]);
	}
	/* To an ACG, 'z' is a card command. */
	if (FAMILY_IS("acg-multi-iso"))
		EXPECT_EQ(0, SIM_NUMBER("count prefix=7A"));
}

TEST_HARNESS_MAIN
