/* SPDX-License-Identifier: GPL-2.0-only */
/* Runs an application's call on a reader, from the claim to the result. */
#ifndef MIFARE_JOB_H
#define MIFARE_JOB_H

#include "call.h"
#include "claim.h"

int mifare_run(struct file *filp, enum mifare_need need,
	       int (*work)(struct mifare_call *call, void *arg), void *arg,
	       struct mifare_result *result);

#endif
