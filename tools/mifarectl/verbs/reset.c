// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>

#include "mifarectl/reader.h"

static int run_reset(const struct call *call)
{
	struct mifare_control control = {};
	struct reader reader;
	int error;

	reader_open(call, &reader, READER_WRITE);
	error = reader_call(&reader, MIFARE_IOC_RESET, &control);
	if (error == ETIMEDOUT && control.result.outcome == MIFARE_DONE)
		return fail(STATUS_FAILED,
			    "%s has not come back from the reset; if its station or speed has changed, run 'mifarectl scan %s'",
			    reader.name, reader.info.tty);
	if (error)
		return reader_fail(&reader, &control.result, "reset the reader");
	emit_done();
	return STATUS_DONE;
}

const struct verb reset_verb = {
	.name = "reset",
	.summary = "restart a reader, so that its registers take effect",
	.takes = TAKES_READER,
	.run = run_reset,
};
