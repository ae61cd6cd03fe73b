/* SPDX-License-Identifier: GPL-2.0-only */
/* Module parameters that may change at any time. */
#ifndef MIFARE_PARAMS_H
#define MIFARE_PARAMS_H

enum mifare_param {
	MIFARE_GAP_MS,
	MIFARE_REPLY_MARGIN_MS,
	MIFARE_LEASE_MS,
	MIFARE_POLL_INTERVAL_MS,
	MIFARE_DEBOUNCE,
};

unsigned int mifare_param(enum mifare_param param);

#endif
