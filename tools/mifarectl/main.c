// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/cmdline.h"
#include "mifarectl/output.h"

const struct verb_row verb_table[] = {
#define HEADING(text) { .heading = (text) },
#define VERB(name) { .verb = &name##_verb },
#include "mifarectl/verbs.def"
	{}
};

int main(int argc, char **argv)
{
	static struct call call;
	int status;

	cmdline_parse(&call, argv + (argc > 0));
	output_json = option_given(&call, "json");
	status = call.verb->run(&call);
	output_flush();
	return status;
}
