// SPDX-License-Identifier: GPL-2.0-only
#include "mifarectl/image/file.h"
#include "mifarectl/output.h"

static int convert(const struct call *call)
{
	const char *out = call->args[1];
	enum cardfile_format format = image_output_format(out);
	int fill = image_fill_option(call);
	struct cardfile image, filled;
	const struct cardfile *result;
	struct cardfile_error error;
	struct numbers unknown;

	image_load(call->args[0], &image);
	unknown = image_unknown(&image);
	filled = image;
	cardfile_fill(&filled, fill == NO_FILL ? 0 : fill);
	result = fill == NO_FILL ? &image : &filled;
	if (cardfile_format_holds(format, result, &error)) {
		struct cardfile_error other;
		bool filling_helps = !cardfile_format_holds(format, &filled, &other);

		return fail(STATUS_FAILED, "%s: %s%s", out, error.text,
			    filling_helps ? ", or --fill BYTE, which makes up keys too" : "");
	}
	image_save(out, result);

	if (fill != NO_FILL && numbers_count(&unknown))
		note("filled the unknown bytes of %s %s with %02X", image_units(&image),
		     numbers_text(&unknown).text, fill);
	if (fill != NO_FILL)
		image_warn_of_fill(&image);
	if (format == CARDFILE_RAW && cardfile_has_chip_data(&image))
		note("a raw image has the pages only, without version, signature and counters");
	emit_json(json_pack("{ssssso}", "outcome", "done", "type", cardfile_type_name(image.type),
			    "unknown", numbers_json(&unknown)));
	return STATUS_DONE;
}

const struct verb convert_verb = {
	.name = "convert",
	.arguments = "IN OUT",
	.summary = "write a dump in another format",
	.details =
		"IN is recognised by its content. The extension of OUT chooses its format:\n"
		".mfd or .bin (raw), .eml, .json (Proxmark), .nfc (Flipper), .mct or .txt\n"
		"(MIFARE Classic Tool). Only the last two formats can mark a byte as unknown;\n"
		"the others refuse an incomplete dump unless --fill is given.",
	.options = (const struct verb_option[]){ FILL_OPTION, {} },
	.run = convert,
};
