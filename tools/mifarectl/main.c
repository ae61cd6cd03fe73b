// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <unistd.h>

#include "mifarectl/cmdline.h"
#include "mifarectl/output.h"

const struct verb_row verb_table[] = {
#define HEADING(text) { .heading = (text) },
#define VERB(name) { .verb = &name##_verb },
#include "mifarectl/verbs.def"
	{}
};

/* Otherwise a port could be opened as standard output, and get the results written to it. */
static void fill_standard_streams(void)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) != fd)
			_exit(STATUS_FAILED);
}

int main(int argc, char **argv)
{
	static struct call call;
	int status;

	fill_standard_streams();
	cmdline_parse(&call, argv + (argc > 0));
	output_json = option_given(&call, "json");
	status = call.verb->run(&call);
	output_flush();
	return status;
}
