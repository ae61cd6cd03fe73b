/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/*
 * The ioctls and events of /dev/mifareN.
 *
 * Every structure has one layout for 32 and 64 bits. Reserved members and
 * unknown flags must be zero. A structure that holds a &struct mifare_result
 * is written back when the call fails, too.
 */
#ifndef _UAPI_LINUX_MIFARE_H
#define _UAPI_LINUX_MIFARE_H

#include <linux/ioctl.h>
#include <linux/types.h>

/* The line discipline's default number, and its name in /proc/tty/ldiscs. */
#define MIFARE_LDISC			29
#define MIFARE_LDISC_NAME		"mifare"

#define MIFARE_STATION_MIN		1
#define MIFARE_STATION_MAX		254
#define MIFARE_NAME_SIZE		32
#define MIFARE_UID_MAX			22
#define MIFARE_SECTORS			40
#define MIFARE_BLOCK_SIZE		16
#define MIFARE_PAGE_SIZE		4
#define MIFARE_BLOCK_MAX		32
#define MIFARE_KEY_SIZE			6
#define MIFARE_LONG_KEY_SIZE		16
#define MIFARE_KEY_SLOTS		32
#define MIFARE_LONG_KEY_SLOTS		16
#define MIFARE_TAGS_MAX			64
#define MIFARE_STEPS_MAX		64
#define MIFARE_DATA_MAX			256
#define MIFARE_RAW_FRAMES_MAX		68
#define MIFARE_RAW_REPLY_MAX		2048
#define MIFARE_TIMEOUT_MAX_MS		10000

/**
 * enum mifare_outcome - what became of a request
 * @MIFARE_NOT_DONE: nothing has changed
 * @MIFARE_DONE: carried out, once
 * @MIFARE_UNKNOWN: a change was sent, and the driver could not learn its fate;
 *	or a call of several changes made some of them
 */
enum mifare_outcome {
	MIFARE_NOT_DONE = 0,
	MIFARE_DONE = 1,
	MIFARE_UNKNOWN = 2,
};

/**
 * struct mifare_result - how a call or a step ended; ignored on input
 * @error: 0, or the positive errno
 * @outcome: an &enum mifare_outcome
 * @status: the letter with which the reader refused, or 0
 * @reserved: written as zero
 */
struct mifare_result {
	__u16 error;
	__u8 outcome;
	__u8 status;
	__u32 reserved;
};

/**
 * enum mifare_card_type - the kind of card, as far as the reader tells it
 * @MIFARE_CARD_UNKNOWN: not told
 * @MIFARE_CARD_MINI: Classic Mini
 * @MIFARE_CARD_1K: Classic 1K
 * @MIFARE_CARD_4K: Classic 4K
 * @MIFARE_CARD_ULTRALIGHT: Ultralight or Ultralight C
 * @MIFARE_CARD_PLUS: Plus S or X
 * @MIFARE_CARD_DESFIRE: DESFire
 * @MIFARE_CARD_ISO14443A: another ISO 14443 A card, or one of no known make
 * @MIFARE_CARD_ISO14443B: ISO 14443 B
 * @MIFARE_CARD_ISO15693: ISO 15693
 * @MIFARE_CARD_SRX: SR176 or SRIX
 * @MIFARE_CARD_ICODE: ICODE 1, EPC or UID
 * @MIFARE_CARD_PICOPASS: PicoPass or iCLASS
 */
enum mifare_card_type {
	MIFARE_CARD_UNKNOWN = 0,
	MIFARE_CARD_MINI = 1,
	MIFARE_CARD_1K = 2,
	MIFARE_CARD_4K = 3,
	MIFARE_CARD_ULTRALIGHT = 4,
	MIFARE_CARD_PLUS = 5,
	MIFARE_CARD_DESFIRE = 6,
	MIFARE_CARD_ISO14443A = 7,
	MIFARE_CARD_ISO14443B = 8,
	MIFARE_CARD_ISO15693 = 9,
	MIFARE_CARD_SRX = 10,
	MIFARE_CARD_ICODE = 11,
	MIFARE_CARD_PICOPASS = 12,
};

/**
 * struct mifare_card - a card's identity
 * @uid_len: bytes in @uid; on input, 0 asks for any card
 * @type: an &enum mifare_card_type; ignored on input
 * @uid: the bare UID, in the order in which the reader sends it
 */
struct mifare_card {
	__u8 uid_len;
	__u8 type;
	__u8 uid[MIFARE_UID_MAX];
};

/**
 * enum mifare_key_type - what a key opens
 * @MIFARE_KEY_NONE: in a step: stay logged in as before, or not at all
 * @MIFARE_KEY_A: a Classic sector, as key A (6 bytes)
 * @MIFARE_KEY_B: a Classic sector, as key B (6 bytes)
 * @MIFARE_KEY_3DES: an Ultralight C (16 bytes); the sector is 0
 * @MIFARE_KEY_AES_A: a Plus sector, as key A (16 bytes)
 * @MIFARE_KEY_AES_B: a Plus sector, as key B (16 bytes)
 */
enum mifare_key_type {
	MIFARE_KEY_NONE = 0,
	MIFARE_KEY_A = 1,
	MIFARE_KEY_B = 2,
	MIFARE_KEY_3DES = 3,
	MIFARE_KEY_AES_A = 4,
	MIFARE_KEY_AES_B = 5,
};

/* Use the key in the reader's slot @slot, and not @bytes. */
#define MIFARE_KEY_STORED		0x01
/* A Plus at level 2 also wants a Crypto1 key: @crypto1, or slot @crypto1_slot. */
#define MIFARE_KEY_CRYPTO1		0x02
#define MIFARE_KEY_CRYPTO1_STORED	0x04

/**
 * struct mifare_key - a key, given or stored
 * @type: an &enum mifare_key_type
 * @flags: MIFARE_KEY_STORED; with AES, one of the MIFARE_KEY_CRYPTO1 flags
 * @slot: 0 to 31 for Classic keys, 0 to 15 for the others
 * @crypto1_slot: 0 to 31
 * @bytes: the key; a Classic key is the first six
 * @crypto1: the Crypto1 key of a Plus at level 2
 * @reserved: zero
 */
struct mifare_key {
	__u8 type;
	__u8 flags;
	__u8 slot;
	__u8 crypto1_slot;
	__u8 bytes[MIFARE_LONG_KEY_SIZE];
	__u8 crypto1[MIFARE_KEY_SIZE];
	__u8 reserved[6];
};

/**
 * enum mifare_state - whether a reader answers
 * @MIFARE_STATE_OFFLINE: it does not; the driver probes for it
 * @MIFARE_STATE_ONLINE: it does
 */
enum mifare_state {
	MIFARE_STATE_OFFLINE = 0,
	MIFARE_STATE_ONLINE = 1,
};

/* What a reader can do, beyond what all can. */
#define MIFARE_CAP_TAGS			0x0001	/* list tags, and pick one of several */
#define MIFARE_CAP_STORE_KEY		0x0002
#define MIFARE_CAP_FIELD		0x0004
#define MIFARE_CAP_ALL_BLOCKS		0x0008	/* every block up to 255 */
#define MIFARE_CAP_WIDE_BLOCKS		0x0010	/* blocks up to 65535 */
#define MIFARE_CAP_TRANSCEIVE		0x0020
#define MIFARE_CAP_HALT			0x0040
#define MIFARE_CAP_LONG_KEYS		0x0080	/* 3DES and AES: login and storage */
#define MIFARE_CAP_COPY_REPAIRS		0x0100	/* a copy may overwrite a torn block */

/* Outputs and inputs. */
#define MIFARE_PIN_LED			0x0001	/* the only LED, or the green one */
#define MIFARE_PIN_RED_LED		0x0002
#define MIFARE_PIN_BUZZER		0x0004
#define MIFARE_PIN_RELAY		0x0008
#define MIFARE_PIN_USER			0x0010
#define MIFARE_PIN_IO(n)		(0x0100U << (n))	/* numbered lines, 0 to 7 */

/**
 * struct mifare_info - a reader; all output
 * @family: its family's name, or "unknown" if it has never answered
 * @firmware: its version text, made printable
 * @tty: the port, as named under /dev
 * @caps: MIFARE_CAP_* bits
 * @outputs: the MIFARE_PIN_* bits that can be set
 * @inputs: the MIFARE_PIN_* bits that can be read
 * @baud: the port's speed
 * @index: the N of /dev/mifareN
 * @transceive_max: the most bytes that MIFARE_IOC_TRANSCEIVE can send
 * @station: its address on the bus
 * @state: an &enum mifare_state
 * @reserved: written as zero
 */
struct mifare_info {
	char family[MIFARE_NAME_SIZE];
	char firmware[MIFARE_NAME_SIZE];
	char tty[MIFARE_NAME_SIZE];
	__u32 caps;
	__u32 outputs;
	__u32 inputs;
	__u32 baud;
	__u32 index;
	__u16 transceive_max;
	__u8 station;
	__u8 state;
	__u32 reserved[6];
};

/* Take the card that polling has just seen, without asking the reader again. */
#define MIFARE_SELECT_SEEN		0x01

/**
 * struct mifare_select - begin a card session
 * @result: out
 * @card: in: the card wanted, or any; out: the card selected
 * @flags: MIFARE_SELECT_SEEN
 * @reserved: zero
 */
struct mifare_select {
	struct mifare_result result;
	struct mifare_card card;
	__u32 flags;
	__u32 reserved[3];
};

/* Keys of a Plus that belong to no sector, for &mifare_login.sector. */
#define MIFARE_PLUS_MASTER_KEY		0x28
#define MIFARE_PLUS_CONFIG_KEY		0x29
#define MIFARE_PLUS_LEVEL1_KEY		0x2c

/**
 * struct mifare_login - log in to a sector of the selected card
 * @result: out
 * @key: in; kept until the session ends, to log in again after a fault
 * @sector: 0 to 39, or with an AES key one of MIFARE_PLUS_*_KEY
 * @reserved: zero
 */
struct mifare_login {
	struct mifare_result result;
	struct mifare_key key;
	__u32 sector;
	__u32 reserved[3];
};

/* Allow a write to a sector trailer. */
#define MIFARE_WRITE_TRAILER		0x01
/* Allow a write to a tag's lock, OTP, counter and key pages. */
#define MIFARE_WRITE_LOCK		0x02

/**
 * struct mifare_block - read or write a block or page
 * @result: out
 * @block: its number
 * @len: read: out, the bytes read (an Ultralight gives four pages);
 *	write: in, 16 for a Classic or Plus block, else the tag's page size
 * @flags: write: MIFARE_WRITE_* bits
 * @data: the contents
 * @reserved: zero
 */
struct mifare_block {
	struct mifare_result result;
	__u32 block;
	__u16 len;
	__u16 flags;
	__u8 data[MIFARE_BLOCK_MAX];
	__u32 reserved[2];
};

/**
 * struct mifare_value - work on a value block
 * @result: out
 * @block: its number; for a copy, the source
 * @target: for a copy, a block of the same sector; else zero
 * @operand: set: the value; increment, decrement: the amount, not negative;
 *	else zero
 * @value: out: what the block, or the target, holds afterwards
 * @reserved: zero
 */
struct mifare_value {
	struct mifare_result result;
	__u32 block;
	__u32 target;
	__s32 operand;
	__s32 value;
	__u32 reserved[2];
};

/**
 * enum mifare_step_op - what a step does, and the member of the union it uses
 * @MIFARE_STEP_LOGIN: only log in, to the sector of &mifare_block.block (block)
 * @MIFARE_STEP_READ: as MIFARE_IOC_READ (block)
 * @MIFARE_STEP_WRITE: as MIFARE_IOC_WRITE (block)
 * @MIFARE_STEP_VALUE_GET: as MIFARE_IOC_VALUE_GET (value)
 * @MIFARE_STEP_VALUE_SET: as MIFARE_IOC_VALUE_SET (value)
 * @MIFARE_STEP_INCREMENT: as MIFARE_IOC_INCREMENT (value)
 * @MIFARE_STEP_DECREMENT: as MIFARE_IOC_DECREMENT (value)
 * @MIFARE_STEP_COPY: as MIFARE_IOC_COPY (value)
 */
enum mifare_step_op {
	MIFARE_STEP_LOGIN = 1,
	MIFARE_STEP_READ = 2,
	MIFARE_STEP_WRITE = 3,
	MIFARE_STEP_VALUE_GET = 4,
	MIFARE_STEP_VALUE_SET = 5,
	MIFARE_STEP_INCREMENT = 6,
	MIFARE_STEP_DECREMENT = 7,
	MIFARE_STEP_COPY = 8,
};

/* Go on to the next step if the card refuses this one. */
#define MIFARE_STEP_OPTIONAL		0x01

/**
 * struct mifare_step - one step of a transaction
 * @op: an &enum mifare_step_op
 * @flags: MIFARE_STEP_OPTIONAL
 * @key: the key for the step's sector; the driver logs in only if it must
 * @result: the step's result, with which @block and @value both begin
 * @block: argument and answer of a block step
 * @value: argument and answer of a value step; the rest of the union is zero
 */
struct mifare_step {
	__u32 op;
	__u32 flags;
	struct mifare_key key;
	union {
		struct mifare_result result;
		struct mifare_block block;
		struct mifare_value value;
	};
};

/* Work in this file's session, and do not select. */
#define MIFARE_TRANSACT_CONTINUE	0x01
/* Leave the session open afterwards. */
#define MIFARE_TRANSACT_KEEP		0x02

/**
 * struct mifare_transaction - select a card and run steps on it
 * @result: out: that of the select, or of the step that stopped the run; but
 *	the outcome is unknown if an earlier step has changed the card
 * @card: in: the card wanted, or any; out: the card selected
 * @steps: address of an array of &struct mifare_step, updated in place
 * @count: 1 to MIFARE_STEPS_MAX; all are checked before any is run
 * @completed: out: the steps that were run before one stopped the run, or @count
 * @flags: MIFARE_TRANSACT_* bits
 * @reserved: zero
 */
struct mifare_transaction {
	struct mifare_result result;
	struct mifare_card card;
	__aligned_u64 steps;
	__u32 count;
	__u32 completed;
	__u32 flags;
	__u32 reserved[3];
};

/**
 * enum mifare_purse_op - what a purse call does
 * @MIFARE_PURSE_INIT: make both blocks value blocks that hold the amount
 * @MIFARE_PURSE_BALANCE: read the balance
 * @MIFARE_PURSE_DEBIT: take the amount, if the balance covers it
 * @MIFARE_PURSE_CREDIT: add the amount
 */
enum mifare_purse_op {
	MIFARE_PURSE_INIT = 1,
	MIFARE_PURSE_BALANCE = 2,
	MIFARE_PURSE_DEBIT = 3,
	MIFARE_PURSE_CREDIT = 4,
};

/* Finish a debit or credit that ended as unknown: pass its @card and @before. */
#define MIFARE_PURSE_SETTLE		0x01

/* Notes on a purse call. */
#define MIFARE_PURSE_REPAIRED		0x01	/* a torn block was rebuilt */
#define MIFARE_PURSE_BACKUP_STALE	0x02	/* done, but the backup may lag or be torn */
#define MIFARE_PURSE_DAMAGED		0x04	/* a block is torn, and stays so */
#define MIFARE_PURSE_ALREADY_DONE	0x08	/* settled: the first try had worked */

/**
 * struct mifare_purse - one whole operation on a value block and its backup
 * @result: out
 * @card: in: the card wanted, or any; out: the card selected
 * @key: the sector's key
 * @op: an &enum mifare_purse_op
 * @flags: MIFARE_PURSE_SETTLE
 * @block: the value block
 * @backup: another block of the same sector; 0 means the next block
 * @amount: not negative; above zero for a debit or credit
 * @before: out: the balance before; in, with MIFARE_PURSE_SETTLE
 * @balance: out: the balance now, unless the outcome is unknown
 * @notes: out: MIFARE_PURSE_REPAIRED and the other notes
 * @reserved: zero
 */
struct mifare_purse {
	struct mifare_result result;
	struct mifare_card card;
	struct mifare_key key;
	__u32 op;
	__u32 flags;
	__u32 block;
	__u32 backup;
	__s32 amount;
	__s32 before;
	__s32 balance;
	__u32 notes;
	__u32 reserved[4];
};

/**
 * struct mifare_tags - list the tags in the field
 * @result: out
 * @count: out: entries in @cards; an empty field is no error
 * @reserved: zero
 * @cards: out
 */
struct mifare_tags {
	struct mifare_result result;
	__u32 count;
	__u32 reserved[3];
	struct mifare_card cards[MIFARE_TAGS_MAX];
};

/**
 * struct mifare_store_key - put a key into the reader
 * @result: out
 * @slot: 0 to 31 for a key of 6 bytes, 0 to 15 for one of 16
 * @len: 6 or 16
 * @bytes: the key
 * @reserved: zero
 */
struct mifare_store_key {
	struct mifare_result result;
	__u32 slot;
	__u32 len;
	__u8 bytes[MIFARE_LONG_KEY_SIZE];
	__u32 reserved[2];
};

/**
 * struct mifare_register - read or write a byte of the reader's EEPROM
 * @result: out
 * @address: the register
 * @value: the byte
 * @reserved: zero
 */
struct mifare_register {
	struct mifare_result result;
	__u32 address;
	__u32 value;
	__u32 reserved[2];
};

/**
 * struct mifare_pins - set outputs, or read inputs
 * @result: out
 * @mask: the MIFARE_PIN_* bits concerned; not zero
 * @values: those of them that are on
 * @reserved: zero
 */
struct mifare_pins {
	struct mifare_result result;
	__u32 mask;
	__u32 values;
	__u32 reserved[2];
};

/**
 * struct mifare_control - a command with at most a switch for an argument
 * @result: out
 * @on: MIFARE_IOC_FIELD and MIFARE_IOC_WATCH: 1 or 0; else zero
 * @reserved: zero
 */
struct mifare_control {
	struct mifare_result result;
	__u32 on;
	__u32 reserved[3];
};

/* Option byte for ISO 14443-4 blocks: odd parity, and CRC both ways. */
#define MIFARE_TRANSCEIVE_ISO		0x0f

/**
 * struct mifare_transceive - pass bytes to the selected card, once
 * @result: out
 * @timeout_ms: how long the card may take; 0 for a second
 * @len: in: bytes to send; out: bytes received
 * @options: the reader's option byte
 * @pad: zero
 * @data: in: the bytes to send; out: the card's answer
 * @reserved: zero
 */
struct mifare_transceive {
	struct mifare_result result;
	__u32 timeout_ms;
	__u16 len;
	__u8 options;
	__u8 pad;
	__u8 data[MIFARE_DATA_MAX];
	__u32 reserved[2];
};

/* The command leaves the session's card selected and logged in. */
#define MIFARE_RAW_KEEP_CARD		0x01
/* @frames is a limit: fewer, or none, are no error. */
#define MIFARE_RAW_UP_TO		0x02

/**
 * struct mifare_raw - send any command to the reader, once
 * @result: out; the driver does not judge the answer
 * @flags: MIFARE_RAW_* bits
 * @timeout_ms: how long each frame may take to begin; 0 for a second
 * @request_len: 1 to 255
 * @frames: in: reply frames to wait for, 0 or more; out: frames received
 * @reserved: zero
 * @request: the frame's data
 * @frame_len: out: the length of each frame's data
 * @reply: out: their data, end to end, without the flags byte of frame v2
 */
struct mifare_raw {
	struct mifare_result result;
	__u32 flags;
	__u32 timeout_ms;
	__u16 request_len;
	__u16 frames;
	__u32 reserved[3];
	__u8 request[MIFARE_DATA_MAX];
	__u16 frame_len[MIFARE_RAW_FRAMES_MAX];
	__u8 reply[MIFARE_RAW_REPLY_MAX];
};

/**
 * enum mifare_event_type - what happened
 * @MIFARE_EVENT_CARD_ARRIVED: a card came into the field
 * @MIFARE_EVENT_CARD_LEFT: it has gone, or its reader has
 * @MIFARE_EVENT_READER_ONLINE: the reader answers again
 * @MIFARE_EVENT_READER_OFFLINE: it has stopped answering
 */
enum mifare_event_type {
	MIFARE_EVENT_CARD_ARRIVED = 1,
	MIFARE_EVENT_CARD_LEFT = 2,
	MIFARE_EVENT_READER_ONLINE = 3,
	MIFARE_EVENT_READER_OFFLINE = 4,
};

/* Older events were dropped, just before this one. */
#define MIFARE_EVENT_OVERFLOW		0x01
/* This was already so when the listener came. */
#define MIFARE_EVENT_INITIAL		0x02

/**
 * struct mifare_event - what read() gives
 * @timestamp_ns: CLOCK_MONOTONIC
 * @seqno: counts this reader's events
 * @type: an &enum mifare_event_type
 * @flags: MIFARE_EVENT_OVERFLOW, MIFARE_EVENT_INITIAL
 * @index: the N of /dev/mifareN
 * @station: the reader's address
 * @card: the card, for card events
 * @reserved: written as zero
 */
struct mifare_event {
	__aligned_u64 timestamp_ns;
	__u32 seqno;
	__u16 type;
	__u16 flags;
	__u32 index;
	__u32 station;
	struct mifare_card card;
	__u32 reserved[4];
};

#define MIFARE_IOC_MAGIC	0xD7

#define MIFARE_IOC_INFO		_IOR(MIFARE_IOC_MAGIC, 0x00, struct mifare_info)
#define MIFARE_IOC_WATCH	_IOWR(MIFARE_IOC_MAGIC, 0x01, struct mifare_control)

#define MIFARE_IOC_SELECT	_IOWR(MIFARE_IOC_MAGIC, 0x10, struct mifare_select)
#define MIFARE_IOC_RELEASE	_IO(MIFARE_IOC_MAGIC, 0x11)
#define MIFARE_IOC_LOGIN	_IOWR(MIFARE_IOC_MAGIC, 0x12, struct mifare_login)
#define MIFARE_IOC_READ		_IOWR(MIFARE_IOC_MAGIC, 0x13, struct mifare_block)
#define MIFARE_IOC_WRITE	_IOWR(MIFARE_IOC_MAGIC, 0x14, struct mifare_block)
#define MIFARE_IOC_VALUE_GET	_IOWR(MIFARE_IOC_MAGIC, 0x15, struct mifare_value)
#define MIFARE_IOC_VALUE_SET	_IOWR(MIFARE_IOC_MAGIC, 0x16, struct mifare_value)
#define MIFARE_IOC_INCREMENT	_IOWR(MIFARE_IOC_MAGIC, 0x17, struct mifare_value)
#define MIFARE_IOC_DECREMENT	_IOWR(MIFARE_IOC_MAGIC, 0x18, struct mifare_value)
#define MIFARE_IOC_COPY		_IOWR(MIFARE_IOC_MAGIC, 0x19, struct mifare_value)
#define MIFARE_IOC_TRANSACT	_IOWR(MIFARE_IOC_MAGIC, 0x1a, struct mifare_transaction)
#define MIFARE_IOC_PURSE	_IOWR(MIFARE_IOC_MAGIC, 0x1b, struct mifare_purse)
#define MIFARE_IOC_TRANSCEIVE	_IOWR(MIFARE_IOC_MAGIC, 0x1c, struct mifare_transceive)
#define MIFARE_IOC_HALT		_IOWR(MIFARE_IOC_MAGIC, 0x1d, struct mifare_control)

#define MIFARE_IOC_TAGS		_IOWR(MIFARE_IOC_MAGIC, 0x30, struct mifare_tags)
#define MIFARE_IOC_STORE_KEY	_IOWR(MIFARE_IOC_MAGIC, 0x31, struct mifare_store_key)
#define MIFARE_IOC_REG_GET	_IOWR(MIFARE_IOC_MAGIC, 0x32, struct mifare_register)
#define MIFARE_IOC_REG_SET	_IOWR(MIFARE_IOC_MAGIC, 0x33, struct mifare_register)
#define MIFARE_IOC_FIELD	_IOWR(MIFARE_IOC_MAGIC, 0x34, struct mifare_control)
#define MIFARE_IOC_SET_OUTPUTS	_IOWR(MIFARE_IOC_MAGIC, 0x35, struct mifare_pins)
#define MIFARE_IOC_GET_INPUTS	_IOWR(MIFARE_IOC_MAGIC, 0x36, struct mifare_pins)
#define MIFARE_IOC_RESET	_IOWR(MIFARE_IOC_MAGIC, 0x37, struct mifare_control)
#define MIFARE_IOC_RAW		_IOWR(MIFARE_IOC_MAGIC, 0x38, struct mifare_raw)

#endif /* _UAPI_LINUX_MIFARE_H */
