/* SPDX-License-Identifier: GPL-2.0-only */
/* One job on a claimed reader: when to believe a reply, try again, or give up. */
#ifndef MIFARE_CALL_H
#define MIFARE_CALL_H

#include "reader.h"

enum mifare_patience {
	MIFARE_BRIEF,		/* one try: a poll, or a probe */
	MIFARE_PATIENT,		/* outlasts a late reply */
	MIFARE_COMMITTED,	/* a change is in doubt; even a fatal signal must wait */
};

/**
 * struct mifare_call - a job on a reader
 * @reader: claimed for the job's duration
 * @patience: how long to go on after faults
 * @writable: the caller may change the card
 * @outcome: of the change that the job makes
 * @status: the reader's last refusal
 * @sent: a request has gone out since this was last cleared; a fence is none
 * @x: the exchange, used over and over
 */
struct mifare_call {
	struct mifare_reader *reader;
	enum mifare_patience patience;
	bool writable;
	enum mifare_outcome outcome;
	u8 status;
	bool sent;
	struct mifare_exchange x;
};

/**
 * struct mifare_tries - the history of one question; starts as zeros
 * @faults: requests that went out in vain
 * @asked: replies received
 * @votes: how many of the last in a row were the same
 * @answer: their hash
 * @witnesses: set to ask for more than one equal reply, doubtful or not
 */
struct mifare_tries {
	unsigned int faults;
	unsigned int asked;
	unsigned int votes;
	u32 answer;
	unsigned int witnesses;
};

int mifare_send(struct mifare_call *call);
bool mifare_believe(struct mifare_call *call, struct mifare_tries *tries);
int mifare_retry(struct mifare_call *call, struct mifare_tries *tries, int err);
int mifare_ask(struct mifare_call *call);
int mifare_order(struct mifare_call *call);
int mifare_ask_once(struct mifare_call *call);
int mifare_refusal(struct mifare_call *call);
int mifare_conclude(struct mifare_call *call, struct mifare_result *result, int err);

static inline struct mifare_profile *mifare_profile(struct mifare_call *call)
{
	return &call->reader->station.profile;
}

static inline const struct mifare_family *mifare_family(struct mifare_call *call)
{
	return mifare_profile(call)->family;
}

static inline bool mifare_refused(const struct mifare_call *call)
{
	return call->x.outcome.fit == MIFARE_FIT_REFUSAL;
}

#endif
