/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/*
 * The generic netlink family "mifare": buses, their readers, and events.
 *
 * A bus begins when TIOCSETD puts the line discipline on a tty, and ends when
 * the discipline goes. On a tty in exclusive mode (TIOCEXCL) the driver waits
 * to be told of readers; on any other it looks for them by itself.
 */
#ifndef _UAPI_LINUX_MIFARE_NETLINK_H
#define _UAPI_LINUX_MIFARE_NETLINK_H

#define MIFARE_GENL_NAME		"mifare"
#define MIFARE_GENL_VERSION		1

/* Buses and readers that come and go, and online and offline events. */
#define MIFARE_GROUP_READERS		"readers"
/* Card events. Joining needs CAP_NET_ADMIN, since UIDs open doors. */
#define MIFARE_GROUP_CARDS		"cards"

#define MIFARE_PROBE_MAX		512
#define MIFARE_PROBE_WAIT_MAX_MS	4000

/**
 * enum mifare_cmd - requests and notifications
 * @MIFARE_CMD_UNSPEC: unused
 * @MIFARE_CMD_GET_BUS: dump the buses, or get the one named by DEVICE. Gives
 *	DEVICE, TTY, BAUD, READERS, COUNTERS, and BUSY and PROGRESS if they apply.
 * @MIFARE_CMD_GET_READER: dump the readers. Gives DEVICE, TTY, INDEX, STATION,
 *	FAMILY, FIRMWARE, STATE and COUNTERS.
 * @MIFARE_CMD_ADD_READER: declare DEVICE's STATION, with FAMILY if known. Its
 *	node exists once the bus is no longer BUSY. Needs CAP_SYS_ADMIN. Also sent
 *	to "readers", as for GET_READER, when a node appears.
 * @MIFARE_CMD_DEL_READER: remove DEVICE's STATION. Needs CAP_SYS_ADMIN. Also
 *	sent to "readers" when a node goes.
 * @MIFARE_CMD_SCAN: start a scan of DEVICE, with FULL of every address. The bus
 *	is BUSY until it ends. Needs CAP_SYS_ADMIN.
 * @MIFARE_CMD_PROBE: send DATA on DEVICE as it is, and give as DATA what came in
 *	the next WAIT_MS. For diagnosis: EBUSY if a reader is online. Needs
 *	CAP_SYS_ADMIN.
 * @MIFARE_CMD_WATCH: a dump, sent after joining "cards". Starts polling, which
 *	lasts while the group has members, and gives an EVENT message for each card
 *	already present and each reader offline. Needs CAP_NET_ADMIN.
 * @MIFARE_CMD_EVENT: notification with DEVICE, TTY and EVENT
 * @MIFARE_CMD_DEL_BUS: notification to "readers", with DEVICE and TTY
 */
enum mifare_cmd {
	MIFARE_CMD_UNSPEC = 0,
	MIFARE_CMD_GET_BUS = 1,
	MIFARE_CMD_GET_READER = 2,
	MIFARE_CMD_ADD_READER = 3,
	MIFARE_CMD_DEL_READER = 4,
	MIFARE_CMD_SCAN = 5,
	MIFARE_CMD_PROBE = 6,
	MIFARE_CMD_WATCH = 7,
	MIFARE_CMD_EVENT = 8,
	MIFARE_CMD_DEL_BUS = 9,
};

/**
 * enum mifare_attr - attributes
 * @MIFARE_ATTR_UNSPEC: unused
 * @MIFARE_ATTR_DEVICE: u32: the tty's device number, as st_rdev
 * @MIFARE_ATTR_TTY: string: its name under /dev
 * @MIFARE_ATTR_BAUD: u32
 * @MIFARE_ATTR_READERS: u32: how many readers the bus has
 * @MIFARE_ATTR_BUSY: flag: a scan or a declared reader is being worked on
 * @MIFARE_ATTR_PROGRESS: u8: the address that a full scan has reached
 * @MIFARE_ATTR_INDEX: u32: the N of /dev/mifareN
 * @MIFARE_ATTR_STATION: u8
 * @MIFARE_ATTR_FAMILY: string
 * @MIFARE_ATTR_FIRMWARE: string
 * @MIFARE_ATTR_STATE: u8: an &enum mifare_state
 * @MIFARE_ATTR_FULL: flag
 * @MIFARE_ATTR_DATA: binary, up to MIFARE_PROBE_MAX bytes
 * @MIFARE_ATTR_WAIT_MS: u32, up to MIFARE_PROBE_WAIT_MAX_MS
 * @MIFARE_ATTR_EVENT: binary: a &struct mifare_event
 * @MIFARE_ATTR_COUNTERS: nest of MIFARE_ATTR_COUNTER
 * @MIFARE_ATTR_COUNTER: nest of MIFARE_ATTR_NAME and MIFARE_ATTR_COUNT
 * @MIFARE_ATTR_NAME: string: a counter's name, as in sysfs
 * @MIFARE_ATTR_COUNT: u32: its value, which wraps
 */
enum mifare_attr {
	MIFARE_ATTR_UNSPEC = 0,
	MIFARE_ATTR_DEVICE = 1,
	MIFARE_ATTR_TTY = 2,
	MIFARE_ATTR_BAUD = 3,
	MIFARE_ATTR_READERS = 4,
	MIFARE_ATTR_BUSY = 5,
	MIFARE_ATTR_PROGRESS = 6,
	MIFARE_ATTR_INDEX = 7,
	MIFARE_ATTR_STATION = 8,
	MIFARE_ATTR_FAMILY = 9,
	MIFARE_ATTR_FIRMWARE = 10,
	MIFARE_ATTR_STATE = 11,
	MIFARE_ATTR_FULL = 12,
	MIFARE_ATTR_DATA = 13,
	MIFARE_ATTR_WAIT_MS = 14,
	MIFARE_ATTR_EVENT = 15,
	MIFARE_ATTR_COUNTERS = 16,
	MIFARE_ATTR_COUNTER = 17,
	MIFARE_ATTR_NAME = 18,
	MIFARE_ATTR_COUNT = 19,
};

#define MIFARE_ATTR_MAX			MIFARE_ATTR_COUNT

#endif /* _UAPI_LINUX_MIFARE_NETLINK_H */
