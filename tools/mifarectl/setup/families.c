// SPDX-License-Identifier: GPL-2.0-only
/* The settings of each family. A register that is not here is reserved. */
#include "mifarectl/setup/settings.h"

#define NAMED(name_, address_, meaning_) .name = (name_), .address = (address_), \
	.meaning = (meaning_)
#define CHOICE(name, address, mask_, choices_, meaning) NAMED(name, address, meaning), \
	.mask = (mask_), .choices = (choices_)
#define FIELD(name, address, mask_, min_, max_, meaning) NAMED(name, address, meaning), \
	.mask = (mask_), .min = (min_), .max = (max_)
#define BYTES(name, address, length_, meaning) NAMED(name, address, meaning), .length = (length_)
#define NUMBER(name, address, meaning) FIELD(name, address, 0xff, 0, 255, meaning)
#define FLAG(name, address, bit, meaning) CHOICE(name, address, 1 << (bit), off_on, meaning)
/* The manual's bit disables the thing named. */
#define LOW_FLAG(name, address, bit, meaning) CHOICE(name, address, 1 << (bit), on_off, meaning)

#define OF(index) .volatile_letter = 'f', .volatile_index = (index)
#define OG(index) .volatile_letter = 'g', .volatile_index = (index)
#define READ_ONLY .flags = SETTING_READ_ONLY

#define STATION(address) FIELD("station", address, 0xff, 1, 254, "its address on the bus")
#define BAUD(address, mask, speeds) CHOICE("baud", address, mask, speeds, "its speed")
#define DEVICE_ID(length) BYTES("device-id", 0x00, length, "unique to this reader"), READ_ONLY
#define AUTO_START(address) FLAG("auto-start", address, 0, "in ASCII mode, stream UIDs at once")
#define PROTOCOL(address) CHOICE("protocol", address, 0x02, protocols, "the driver needs binary")
#define MULTI_TAG(address, bit) FLAG("multi-tag", address, bit, "stream every tag, not just one")
#define OFF_TIME(address) NUMBER("reset-off-time", address, "field off before a select, in ms")
#define RECOVERY_TIME(address) \
	NUMBER("reset-recovery-time", address, "wait once the field is back, in ms")
#define USER_DATA(address, length) \
	BYTES("user-data", address, length, "free for your own use"), .flags = SETTING_PARTIAL

const struct choice off_on[] = { { "off", 0 }, { "on", 1 }, {} };
const struct choice on_off[] = { { "off", 1 }, { "on", 0 }, {} };

static const struct choice protocols[] = { { "ascii", 0 }, { "binary", 1 }, {} };

#define SPEEDS_TO_57600 { "9600", 0 }, { "19200", 1 }, { "38400", 2 }, { "57600", 3 }

/* acr120s and mifare-easy */

static const struct choice easy_speeds[] = { SPEEDS_TO_57600, {} };
static const struct choice acr_speeds[] = {
	SPEEDS_TO_57600, { "115200", 4 }, { "9600", 5 }, { "9600", 6 }, { "9600", 7 }, {}
};

static const struct choice acr_modes[] = { { "a", 0 }, { "b", 1 }, { "both", 2 }, {} };
static const struct choice only_off[] = { { "off", 0 }, {} };

static const struct setting mifare_module[] = {
	{ DEVICE_ID(4) },
	{ STATION(0x04) },
	{ AUTO_START(0x05) },
	{ PROTOCOL(0x05) },
	{ FLAG("extended-id", 0x05, 2, "put the card's type before its UID") },
	{ FLAG("gap-limit", 0x05, 3, "drop a partial frame after 96 ms") },
	{ MULTI_TAG(0x05, 4) },
	{}
};

static const struct setting acr120s[] = {
	{ CHOICE("iso14443-type", 0x05, 0x60, acr_modes, "the cards that it looks for") },
	{ BAUD(0x06, 0x07, acr_speeds) },
	{ NUMBER("relay-time", 0x07, "a flip of LED and relay, in steps of 200 ms") },
	{ NUMBER("buzzer-time", 0x08, "a flip of the buzzer, in steps of 200 ms") },
	{ USER_DATA(0x10, 4) },
	{ CHOICE("status-led", 0xfe, 0xff, only_off, "frees an LED tied to the status, for good"),
	  .flags = SETTING_WRITE_ONLY },
	{}
};

static const struct setting mifare_easy[] = {
	{ BAUD(0x06, 0x03, easy_speeds) },
	{ OFF_TIME(0x07) },
	{ RECOVERY_TIME(0x08) },
	{ USER_DATA(0x10, 4) },
	{}
};

/* The two Multi ISO families */

static const struct choice elatec_speeds[] = { SPEEDS_TO_57600, { "115200", 4 }, {} };
static const struct choice acg_speeds[] = {
	SPEEDS_TO_57600, { "115200", 4 }, { "230400", 5 }, { "460800", 6 }, {}
};

static const struct choice frame_versions[] = { { "1", 0 }, { "2", 1 }, {} };
static const struct choice multipliers[] = { { "1", 0 }, { "2", 1 }, { "3", 2 }, { "4", 3 }, {} };
static const struct choice tones[] = {
	{ "523", 0 }, { "554", 1 }, { "587", 2 }, { "622", 3 }, { "659", 4 }, { "699", 5 },
	{ "739", 6 }, { "784", 7 }, { "831", 8 }, { "880", 9 }, { "932", 10 }, { "988", 11 }, {}
};

static const struct setting multi_iso[] = {
	{ DEVICE_ID(5) },
	{ STATION(0x0a) },
	{ AUTO_START(0x0b) },
	{ PROTOCOL(0x0b) },
	{ MULTI_TAG(0x0b, 2), OF(0x00) },
	{ FLAG("new-serial-mode", 0x0b, 3, "put a letter for its type before a UID"), OF(0x01) },
	{ FLAG("extended-id", 0x0b, 7, "put the cascade level before a UID"), OF(0x05) },
	{ FLAG("iso14443a", 0x0e, 0, "look for ISO 14443 A tags") },
	{ FLAG("srx", 0x0e, 2, "look for SR176 and SRIX tags") },
	{ FLAG("iso15693", 0x0e, 4, "look for ISO 15693 tags") },
	{ LOW_FLAG("startup-message", 0x13, 1, "in ASCII mode, print the version at start") },
	{ FLAG("noisy-environment", 0x13, 3, "only a full stop ends streaming"), OF(0x07) },
	{ CHOICE("reset-recovery-multiplier", 0x13, 0x30, multipliers,
		 "multiplies reset-recovery-time"), OF(0x08) },
	{ OFF_TIME(0x14), OG(0x03) },
	{ RECOVERY_TIME(0x15), OG(0x04) },
	{ NUMBER("afi", 0x16, "only tags of this application family; 0 for all"), OG(0x08) },
	{ FLAG("reqa-extended-id", 0x1b, 6, "extended-id gives the ATQA instead"), OF(0x11) },
	{}
};

#define SELECT_TIMEOUT(tag, address) \
	NUMBER(tag "-timeout", address, "wait for such a tag, in steps of 300 us")

static const struct setting acg_multi_iso[] = {
	{ BYTES("administrative-data", 0x05, 5, "set at the factory"), READ_ONLY },
	{ FLAG("manual-leds", 0x0b, 4, "leave the LEDs to the host"), OF(0x02) },
	{ FLAG("single-shot", 0x0b, 5, "stream a UID once per single-shot-time"), OF(0x03) },
	{ FLAG("extended-protocol", 0x0b, 6, "handle ISO 14443-4 chaining and waits"), OF(0x04) },
	{ BAUD(0x0c, 0x07, acg_speeds) },
	{ NUMBER("guard-time", 0x0d, "pause between commands, in steps of 37.8 us"), OG(0x0e) },
	{ FLAG("iso14443b", 0x0e, 1, "look for ISO 14443 B tags") },
	{ FLAG("icode", 0x0e, 3, "look for ICODE 1 tags") },
	{ FLAG("icode-epc", 0x0e, 5, "look for ICODE EPC tags") },
	{ FLAG("icode-uid", 0x0e, 6, "look for ICODE UID tags") },
	{ NUMBER("single-shot-time", 0x0f, "in steps of 100 ms; 255 is for ever"), OG(0x00) },
	{ LOW_FLAG("multi-tag-reset", 0x13, 0, "reset the field before listing tags"), OF(0x06) },
	{ CHOICE("frame-version", 0x13, 0x04, frame_versions, "2 adds a flags byte to replies") },
	{ FLAG("iso14443b-anticollision", 0x13, 6, "tell several B tags apart"), OF(0x09) },
	{ LOW_FLAG("iso14443-4-error-handling", 0x13, 7, "recover from ISO 14443-4 errors"),
	  OF(0x0a) },
	{ SELECT_TIMEOUT("iso14443a", 0x17), OG(0x05) },
	{ SELECT_TIMEOUT("iso14443b", 0x18), OG(0x06) },
	{ SELECT_TIMEOUT("srx", 0x19), OG(0x07) },
	{ SELECT_TIMEOUT("iso15693", 0x1a) },
	{ LOW_FLAG("iso14443-4-auto-timeouts", 0x1b, 0, "use the time-outs that the card asks for"),
	  OF(0x0b) },
	{ FLAG("page-read", 0x1b, 2, "stream blocks instead of UIDs"), OF(0x0d) },
	{ NUMBER("page-start", 0x1c, "the first block for page-read"), OG(0x0c) },
	{ NUMBER("page-count", 0x1f, "how many blocks page-read gives"), OG(0x0d) },
	{ USER_DATA(0x80, 112) },
	{}
};

static const struct setting elatec_multi_iso[] = {
	{ BAUD(0x0c, 0x07, elatec_speeds) },
	{ FLAG("tag-info", 0x1b, 7, "add a byte for its type to a UID"), OF(0x12) },
	{ BYTES("installation-id", 0xe0, 16, "for a Plus's virtual card select") },
	{ FLAG("picopass", 0xfe, 0, "look for PicoPass and iCLASS tags") },
	{ CHOICE("beep-tone", 0xff, 0x0f, tones, "a Nano module's pitch, in Hz") },
	{ FIELD("beep-length", 0xff, 0xf0, 0, 15, "a beep lasts (N + 1) x 62.5 ms") },
	{}
};

/* iddc */

static const struct choice iddc_speeds[] = {
	{ "4800", 0x99 }, { "9600", 0x88 }, { "19200", 0x77 }, { "38400", 0x66 },
	{ "57600", 0x55 }, {}
};

static const struct choice parities[] = {
	{ "none", 0x99 }, { "odd", 0x88 }, { "even", 0x77 }, { "mark", 0x66 }, { "space", 0x55 }, {}
};

static const struct choice wirings[] = {
	{ "rs485-4wire", 0x99 }, { "rs485-2wire", 0x88 }, { "rs422", 0x77 }, {}
};

static const struct choice read_modes[] = {
	{ "standard", 0x99 }, { "uid", 0x88 }, { "block", 0x77 }, { "sector", 0x66 },
	{ "uid-ascii", 0x55 }, { "block-ascii", 0x44 }, {}
};

static const struct choice key_types[] = { { "a", 0 }, { "b", 1 }, {} };

#define SETUP(position) (SETUP_TABLE + (position))
#define IDENTITY(name, position, meaning) \
	FIELD(name, SETUP(position), 0xff, 0, 99, meaning), READ_ONLY

static const struct setting iddc[] = {
	{ STATION(SETUP(1)) },
	{ BAUD(SETUP(2), 0xff, iddc_speeds) },
	{ CHOICE("parity", SETUP(3), 0xff, parities, "attach and provision need none") },
	{ CHOICE("wiring", SETUP(4), 0xff, wirings, "the kind of line") },
	{ CHOICE("read-mode", SETUP(5), 0xff, read_modes, "what it sends unasked when idle") },
	{ FIELD("read-key-slot", SETUP(6), 0x7f, 0, 31, "the stored key for read-mode") },
	{ CHOICE("read-key-type", SETUP(6), 0x80, key_types, "use it as key A or key B") },
	{ NUMBER("beep-time", SETUP(7), "beep after a read, in steps of 100 ms") },
	{ FIELD("read-block", SETUP(8), 0xff, 0, 63, "the block that read-mode sends") },
	{ FIELD("read-sector", SETUP(9), 0xff, 0, 15, "the sector that read-mode sends") },
	{ IDENTITY("hardware-type", 10, "the terminal's type") },
	{ IDENTITY("hardware-model", 11, "its model") },
	{ IDENTITY("hardware-issue", 12, "its production issue") },
	{ IDENTITY("firmware-revision", 13, "its firmware's revision") },
	{ IDENTITY("firmware-issue", 14, "its firmware's issue") },
	{ FIELD("lcd-blink-start", SETUP(30), 0xff, 0, 32,
		"first blinking character; 0 for none") },
	{ FIELD("lcd-blink-end", SETUP(31), 0xff, 0, 32, "last blinking character; 0 for none") },
	{ BYTES("lcd-text", SETUP(32), 32, "shown when idle, as two lines of 16"),
	  .flags = SETTING_TEXT },
	{ USER_DATA(0x00, 32) },
	{}
};

const struct setting_family setting_families[] = {
	{ "acr120s", "re", "we", { mifare_module, acr120s } },
	{ "mifare-easy", "re", "we", { mifare_module, mifare_easy } },
	{ "acg-multi-iso", "rp", "wp", { multi_iso, acg_multi_iso } },
	{ "elatec-multi-iso", "rp", "wp", { multi_iso, elatec_multi_iso } },
	{ "iddc", "re", "we", { iddc } },
	{}
};
