#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# `make demo` runs this in the guest: five simulated readers, one of each family, on one bus.

set -e

show() {
	printf '\n$ %s\n' "$*"
	"$@"
}

echo "Linux $(uname -r) under QEMU, with mifare.ko loaded."
show mifare-sim --link /tmp/bus --control /tmp/sim --background --reader 1:acr120s \
	--reader 2:mifare-easy --reader 3:acg-multi-iso --reader 4:elatec-multi-iso --reader 5:iddc
show mifarectl attach /tmp/bus --station 1 --station 2 --station 3 --station 4 --station 5
show mifarectl list

show mifare-sim --send /tmp/sim put 1 DEADBEEF
show mifarectl -r mifare0 select
show mifarectl -r mifare0 write 8 48656C6C6F2C204D4946415245210203
show mifarectl -r mifare0 read 8
show mifarectl -r mifare0 purse init 4 1000

printf '\nThe card moves to a reader of another make, and the reply to the decrement is lost.\n'
show mifare-sim --send /tmp/sim put 3 DEADBEEF
show mifare-sim --send /tmp/sim fault lose-reply prefix=2D
show mifarectl -r mifare2 purse debit 4 250

[ "$(mifare-sim --send /tmp/sim faults)" = 1 ]
[ "$(mifare-sim --send /tmp/sim value DEADBEEF 4)" = 750 ]
printf '\nThe card holds 750: it was charged once.\n'

[ -t 0 ] || exit 0
printf '\nTry "mifarectl --help" or "mifare-sim --send /tmp/sim help". Leave with "exit".\n'
PS1='guest# ' sh || true
