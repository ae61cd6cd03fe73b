#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# docs/settings.md has a row for every setting that the tool knows.
# shellcheck source=selftests/tool/lib.sh
. selftests/tool/lib.sh

for family in acr120s mifare-easy acg-multi-iso elatec-multi-iso iddc; do
	shows "$family has a station and a speed" "station *1 to 254*baud *9600" \
		mifarectl config list $family
	missing=
	for name in $(echo "$out" | sed '1d; s/ .*//'); do
		grep -q "^| \`$name\` |" docs/settings.md || missing="$missing $name"
	done
	is "$family: every setting is documented" "$missing" ""
done
fails "an unknown family" 2 "a family is acr120s" mifarectl config list acr122
finish
