// SPDX-License-Identifier: GPL-2.0-only
#include <linux/ctype.h>
#include <linux/string.h>

#include "event.h"
#include "identify.h"

/* An iddc's setup table. */
#define SETUP_READ_MODE		5
#define SETUP_HARDWARE		10
#define SETUP_FIRMWARE		13
#define READ_MODE_FIRST_TALKING	0x44
#define READ_MODE_LAST_TALKING	0x88

static int ask_version(struct mifare_call *call, const char *command, char *firmware)
{
	struct mifare_exchange *x = &call->x;
	int err;

	mifare_cmd_version(&x->req, command);
	err = mifare_ask(call);
	if (err)
		return err;

	/* It is there, and worth some patience from here on. */
	call->patience = MIFARE_PATIENT;
	if (!mifare_refused(call))
		mifare_reply_text(x->reply, x->len, firmware, MIFARE_NAME_SIZE);
	return 0;
}

static int read_register(struct mifare_call *call, u8 address)
{
	int err;

	mifare_cmd_reg_get(&call->x.req, mifare_profile(call), address);
	call->x.req.shape.framing = MIFARE_FRAME_EITHER;
	err = mifare_ask(call);
	return err ?: call->x.reply[0];
}

static bool has_banner(const struct mifare_family *family, const char *firmware)
{
	return family->banner && !strncasecmp(firmware, family->banner, strlen(family->banner));
}

/* Of two families with one banner, the first refuses the last registers of the second. */
static int pick_by_banner(struct mifare_call *call, const char *firmware)
{
	struct mifare_profile *profile = mifare_profile(call);
	const struct mifare_family *const *family;
	int value;

	for (family = mifare_families; *family; family++) {
		if (!has_banner(*family, firmware))
			continue;
		if (!profile->family) {
			profile->family = *family;
			continue;
		}

		value = read_register(call, (*family)->reg_last - 1);
		if (value == 'R')
			value = read_register(call, (*family)->reg_last);
		if (value < 0)
			return value;
		if (value != 'R')
			profile->family = *family;
	}
	return profile->family ? 0 : -EPROTO;
}

static int by_version(struct mifare_call *call, char *firmware)
{
	const struct mifare_family *declared = call->reader->declared;
	const struct mifare_family *const *family;
	int err;

	/* No manual of the ACR120S promises an answer to 'v'; naming the family gets round that. */
	if (declared) {
		mifare_profile(call)->family = declared;
		return ask_version(call, declared->version, firmware);
	}

	/* 'v' goes first, since 'z' is a card command on readers that know 'v'. */
	err = ask_version(call, "v", firmware);
	for (family = mifare_families; !err && !firmware[0] && *family; family++)
		if ((*family)->version && strcmp((*family)->version, "v") != 0)
			err = ask_version(call, (*family)->version, firmware);
	return err ?: pick_by_banner(call, firmware);
}

static int by_setup(struct mifare_call *call, char *firmware)
{
	struct mifare_profile *profile = mifare_profile(call);
	const struct mifare_family *const *family = mifare_families;
	const u8 *setup = call->x.reply;
	int err;

	mifare_cmd_setup(&call->x.req);
	err = mifare_ask(call);
	if (err)
		return err;
	call->patience = MIFARE_PATIENT;
	if (mifare_refused(call))
		return -EAGAIN;
	if (call->x.len != MIFARE_SETUP_SIZE)
		return -EBADMSG;

	while ((*family)->version)
		family++;
	profile->family = call->reader->declared ?: *family;
	profile->settings[MIFARE_SET_STATION] = setup[MIFARE_SETUP_STATION];
	profile->talks = setup[SETUP_READ_MODE] >= READ_MODE_FIRST_TALKING &&
			 setup[SETUP_READ_MODE] <= READ_MODE_LAST_TALKING;
	snprintf(firmware, MIFARE_NAME_SIZE, "IdDC %u.%u.%u fw %u.%u", setup[SETUP_HARDWARE],
		 setup[SETUP_HARDWARE + 1], setup[SETUP_HARDWARE + 2], setup[SETUP_FIRMWARE],
		 setup[SETUP_FIRMWARE + 1]);
	return 0;
}

/* An iddc ignores 'v', so silence leads to 'd'; the others refuse that, which leads back. */
static int find_family(struct mifare_call *call, char *firmware)
{
	const struct mifare_family *last = call->reader->family;
	int err;

	if (!last || last->version) {
		err = by_version(call, firmware);
		if ((err != -ETIMEDOUT && err != -EBADMSG) || call->reader->declared ||
		    call->patience != MIFARE_BRIEF)
			return err;
	}
	err = by_setup(call, firmware);
	if (err == -EAGAIN && !call->reader->declared)
		return by_version(call, firmware);
	return err == -EAGAIN ? -EPROTO : err;
}

static int read_settings(struct mifare_call *call)
{
	struct mifare_station *station = &call->reader->station;
	struct mifare_profile *profile = &station->profile;
	u8 settings[MIFARE_SETTINGS] = { profile->settings[MIFARE_SET_STATION] };
	int i, value;

	for (i = 0; i < MIFARE_SETTINGS; i++) {
		if (!profile->family->registers[i])
			continue;
		value = read_register(call, profile->family->registers[i]);
		if (value < 0)
			return value;
		settings[i] = value;
	}

	/* It may differ from the address, until a reset; but a refusal means a wrong family. */
	value = settings[MIFARE_SET_STATION];
	if (value != station->id && (value == '?' || value == 'R'))
		return -EPROTO;

	memcpy(profile->settings, settings, sizeof(settings));
	return 0;
}

static bool selects_per_sector(const struct mifare_family *family, const char *firmware)
{
	unsigned int major, minor;

	if (family->free_login_since == MIFARE_NEVER)
		return true;
	while (*firmware && !isdigit(*firmware))
		firmware++;
	if (sscanf(firmware, "%u.%u", &major, &minor) != 2)
		return family->free_login_since;
	return major <= 1 && minor < family->free_login_since;
}

/**
 * mifare_identify() - learn a reader's family and settings, and bring it online
 * @call: its patience is that for the reader's first answer
 *
 * Return: 0, -EPROTO for a reader of no known family, or why it did not answer.
 */
int mifare_identify(struct mifare_call *call)
{
	struct mifare_reader *reader = call->reader;
	struct mifare_station *station = &reader->station;
	struct mifare_profile before = station->profile;
	enum mifare_patience patience = call->patience;
	char firmware[MIFARE_NAME_SIZE] = {};
	int err;

	memset(&station->profile, 0, sizeof(station->profile));
	/* Until the reader's own guard time is known, keep to the longest default. */
	station->profile.settings[MIFARE_SET_GUARD] = MIFARE_DEFAULT_GUARD;
	station->can_fence = false;
	station->unfenced = false;
	mifare_session_deselect(&reader->session);

	err = find_family(call, firmware);
	if (!err)
		err = read_settings(call);
	call->patience = patience;

	if (err) {
		station->profile = before;
	} else {
		station->profile.selects_per_sector =
			selects_per_sector(station->profile.family, firmware);
		atomic_add(station->profile.talks - before.talks, &reader->port->bus.talkers);
		station->can_fence = true;
	}
	station->stale = err;

	spin_lock(&reader->lock);
	if (!err)
		reader->family = station->profile.family;
	if (firmware[0])
		memcpy(reader->firmware, firmware, sizeof(firmware));
	spin_unlock(&reader->lock);

	if (err == -EPROTO && !reader->probes)
		pr_warn_ratelimited("%s: station %u (\"%s\") is not of %s family\n",
				    reader->port->bus.name, station->id, firmware,
				    reader->declared ? "the declared" : "a known");
	if (!err || err == -EPROTO)
		mifare_set_online(reader, !err);
	return err;
}

/* Reads the settings again if the reader may have restarted. */
int mifare_refresh(struct mifare_call *call)
{
	int err;

	if (!call->reader->station.stale)
		return 0;
	err = mifare_identify(call);
	return err == -EPROTO ? -EHOSTDOWN : err;
}
