/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Fixtures for kselftest_harness.h. A test program includes this header alone:
 *
 *	FAMILY_FIXTURE(card);
 *
 *	TEST_F(card, is_selected)
 *	{
 *		ASSERT_EQ(0, card_select(NODE, NULL));
 *		EXPECT_STREQ(UID, last.uid);
 *		EXPECT_EQ(1, SIM_NUMBER("count"));
 *	}
 */
#ifndef SELFTESTS_FIXTURE_H
#define SELFTESTS_FIXTURE_H

#include <kselftest_harness.h>

#include "rig.h"
#include "samples.h"

/* The harness changed in Linux 6.9. */
#ifdef XFAIL_ADD
#define TEST_PASSING	__test_passed(_metadata)
#else
#define TEST_PASSING	(_metadata->passed)
#endif

#define NODE		(self->rig.node)
#define BUS		(&self->rig.bus)
#define SIM(...)	sim_do(&self->rig.sim, __VA_ARGS__)
#define SIM_NUMBER(...)	sim_number(&self->rig.sim, __VA_ARGS__)

/* A fixture that holds a rig, which @start sets up. */
#define RIG_FIXTURE(name, start)						\
	FIXTURE(name) { struct rig rig; };					\
	FIXTURE_SETUP(name) { start; }						\
	FIXTURE_TEARDOWN(name) { rig_finish(&self->rig, !TEST_PASSING); }	\
	FIXTURE_DATA(name)

/* A line with no reader yet. */
#define LINE_FIXTURE(name, baud) RIG_FIXTURE(name, rig_start(&self->rig, baud))

/* One reader, "FAMILY [OPTION]...", with a card. */
#define READER_FIXTURE(name, reader) RIG_FIXTURE(name, rig_start_reader(&self->rig, reader))

/* The same, once for each READER_VARIANT(). */
#define VARIANT_FIXTURE(name)							\
	FIXTURE_VARIANT(name) { const char *family, *reader; };			\
	READER_FIXTURE(name, variant->reader)

#define READER_VARIANT(name, label, family_name, options)			\
	FIXTURE_VARIANT_ADD(name, label) { family_name, family_name " " options }

/* The same, once for each family. */
#define FAMILY_FIXTURE(name)							\
	VARIANT_FIXTURE(name);							\
	READER_VARIANT(name, acr120s, "acr120s", "");				\
	READER_VARIANT(name, easy, "mifare-easy", "");				\
	READER_VARIANT(name, acg, "acg-multi-iso", "");				\
	READER_VARIANT(name, elatec, "elatec-multi-iso", "");			\
	READER_VARIANT(name, iddc, "iddc", "")

/* For a test that takes more than the harness's 30 s of guest time, or runs in real time. */
#define LONG_TEST_F(fixture, name) TEST_F_TIMEOUT(fixture, name, 3600)

#define FAMILY_IS(family_name) (!strcmp(variant->family, family_name))

#endif
