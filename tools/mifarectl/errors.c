// SPDX-License-Identifier: GPL-2.0-only
/* What each of the driver's errors means to a user, and its exit status. */
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "mifarectl/reader.h"

static const struct error_text {
	int error;
	enum exit_status status;
	const char *cause;
	const char *cure;
} errors[] = {
	{ ENOMEDIUM, STATUS_NO_CARD, "no card", "hold the card on the reader" },
	{ EKEYREJECTED, STATUS_KEY_REFUSED, "the card refused the key",
	  "give the right one with --key or --keys, if the card has that sector" },
	{ ENOKEY, STATUS_KEY_REFUSED, "that key slot is empty",
	  "fill it with 'mifarectl key store'" },
	{ EACCES, STATUS_FAILED, "the card's access conditions forbid it",
	  "try the sector's other key" },
	{ ENODATA, STATUS_FAILED, "not a value block",
	  "make it one with 'value set' or 'purse init'" },
	{ EDQUOT, STATUS_LOW_BALANCE, "the balance is too low", NULL },
	{ ERANGE, STATUS_FAILED, "the result would not fit a signed 32-bit value", NULL },
	{ EUCLEAN, STATUS_FAILED, "the purse needs a repair that this key or reader cannot make",
	  "use the key that may write the blocks" },
	{ ENOTRECOVERABLE, STATUS_UNKNOWN, "the balance is neither the old nor the new one",
	  "something else has changed the purse since" },
	{ EROFS, STATUS_FAILED, "the block is protected",
	  "block 0 never changes, and a trailer or lock page takes 'write --trailer' or '--lock'" },
	{ EILSEQ, STATUS_FAILED, "the access bytes contradict themselves and would kill the sector",
	  "let 'mifarectl trailer' work them out" },
	{ EOPNOTSUPP, STATUS_FAILED, "this reader's family has no command for that",
	  "'mifarectl info' lists what it can do" },
	{ EMSGSIZE, STATUS_FAILED, "the request or its answer is too long for this reader", NULL },
	{ EIO, STATUS_FAILED, "the reader or the card reported a failure", NULL },
	{ ETIMEDOUT, STATUS_FAILED, "the reader does not answer", "check its power and wiring" },
	{ EBADMSG, STATUS_FAILED, "the reader's answers are garbled",
	  "check the wiring, and see 'mifarectl stats'" },
	{ EHOSTDOWN, STATUS_FAILED, "the reader is offline",
	  "check its power, wiring, station and speed" },
	{ ENODEV, STATUS_FAILED, "the reader was detached or unplugged", "attach it again" },
	{ ENOTCONN, STATUS_FAILED, "no card is selected", NULL },
	{ ESTALE, STATUS_FAILED, "another program took the reader", "try again" },
	{ EBUSY, STATUS_FAILED, "another program is using the reader", "try again" },
	{ EAGAIN, STATUS_FAILED, "too many programs are waiting for the reader", "try again" },
	{ EPERM, STATUS_FAILED, "it needs CAP_SYS_ADMIN", "run it as root" },
	{ EINVAL, STATUS_FAILED, "an argument is out of range for this reader or card", NULL },
	{ ENOTTY, STATUS_FAILED, "the module does not know this call",
	  "install the module and the tool from one release" },
};

static struct error_text look_up(int error)
{
	for (size_t i = 0; i < ARRAY_SIZE(errors); i++)
		if (errors[i].error == error)
			return errors[i];
	return (struct error_text){ error, STATUS_FAILED, strerror(error), NULL };
}

int result_status(const struct mifare_result *result)
{
	if (result->outcome == MIFARE_UNKNOWN)
		return STATUS_UNKNOWN;
	return result->error ? look_up(result->error).status : STATUS_DONE;
}

const char *result_cause(const struct mifare_result *result)
{
	return look_up(result->error).cause;
}

int reader_fail(const struct reader *reader, const struct mifare_result *result,
		const char *doing, ...)
{
	struct error_text text = look_up(result->error);
	char action[256], letter[32] = "";
	va_list args;

	va_start(args, doing);
	vsnprintf(action, sizeof(action), doing, args);
	va_end(args);
	if (isgraph(result->status))
		snprintf(letter, sizeof(letter), " (status '%c')", result->status);

	if (result->outcome == MIFARE_UNKNOWN)
		return fail(STATUS_UNKNOWN,
			    "%s: tried to %s, outcome unknown: %s%s; check before trying again",
			    reader->name, action, text.cause, letter);
	return fail(text.status, "%s: cannot %s: %s%s%s%s", reader->name, action, text.cause,
		    letter, text.cure ? "; " : "", text.cure ?: "");
}
