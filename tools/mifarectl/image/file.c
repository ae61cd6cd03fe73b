// SPDX-License-Identifier: GPL-2.0-only
#include "cardfile/sector.h"
#include "mifarectl/image/file.h"
#include "mifarectl/output.h"

enum cardfile_format image_load(const char *path, struct cardfile *image)
{
	struct cardfile_error error;
	enum cardfile_format format;

	if (cardfile_load(path, image, &format, &error))
		die(STATUS_FAILED, "%s", error.text);
	return format;
}

enum cardfile_format image_output_format(const char *path)
{
	struct cardfile_error error;
	enum cardfile_format format;

	if (cardfile_format_of_path(path, &format, &error))
		usage_error("%s", error.text);
	return format;
}

int image_fill_option(const struct call *call)
{
	return (int)option_number(call, "fill", 0, UINT8_MAX, NO_FILL);
}

void image_save(const char *path, const struct cardfile *image)
{
	struct cardfile_error error;

	if (cardfile_save(path, image, &error))
		die(STATUS_FAILED, "%s", error.text);
}

void image_warn_of_fill(const struct cardfile *image)
{
	struct numbers sectors = {};

	for (unsigned int sector = 0; sector < cardfile_sectors(image); sector++)
		sectors.has[sector] = !cardfile_sector_key(image, sector, CARDFILE_KEY_A) ||
				      !cardfile_sector_key(image, sector, CARDFILE_KEY_B);
	if (numbers_count(&sectors))
		note("--fill makes up keys for sector%s %s, which a restore would put on the card; use its --data-only or --sectors",
		     numbers_count(&sectors) > 1 ? "s" : "", numbers_text(&sectors).text);
}

struct numbers image_unknown(const struct cardfile *image)
{
	struct numbers unknown = {};

	for (unsigned int block = 0; block < image->blocks; block++)
		unknown.has[block] = !cardfile_block_known(image, block);
	return unknown;
}

const char *image_units(const struct cardfile *image)
{
	return image->type == CARDFILE_ULTRALIGHT ? "pages" : "blocks";
}
