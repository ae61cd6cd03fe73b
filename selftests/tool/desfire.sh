# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh disable=SC2034
#
# A blank DESFire on an ACG reader, for the tests of `mifarectl desfire`.

# shellcheck source=selftests/tool/wire.sh
. "$(dirname "$0")/wire.sh"

CARD=04E10E00000000
ZEROS=00000000000000000000000000000000
SECRET=00112233445566778899AABBCCDDEEFF
# The requests that select the card and then the application, and that log in with key 0.
IN_APP="73 660408000011"
LOGIN=66120000$ZEROS
COMMIT=66011C

card() {
	mifarectl desfire "$@"
}

app() {
	mifarectl desfire --app 000011 "$@"
}

master() {
	app --key "$ZEROS" "$@"
}

prepare() {
	"$@" >/dev/null || bail_out "cannot prepare the card: $*"
}

start_sim --baud 115200 --reader 1:acg-multi-iso --card "1:desfire:$CARD"
attach --baud 115200 --station 1
