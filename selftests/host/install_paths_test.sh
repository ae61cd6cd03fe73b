#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# make install and uninstall refuse a path that the shell would split or expand.
# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/../tool/lib.sh"

unset MAKEFLAGS MFLAGS MAKELEVEL
ROOT=$TMP/root-1.0+a~b

# Whatever might reach beyond $TMP if it got through is tried with -n.
for target in install-dkms uninstall; do
	mkdir -p "$TMP/my"
	fails "$target, with a blank in DESTDIR" 2 "DESTDIR cannot hold" \
		make -s $target "DESTDIR=$TMP/my $TMP/root"
	succeeds "removes nothing" test -d "$TMP/my"
done
for setting in "DESTDIR=$ROOT " "DESTDIR=$TMP/*" "PREFIX=/opt/my tools" "PREFIX=/a;b" "DOCDIR=/a'b" \
	"BINDIR=/a:b" "DKMSDIR=/a b" DKMSDIR=; do
	fails "a bad ${setting%%=*}" 2 "${setting%%=*} cannot" make -n uninstall "DESTDIR=$ROOT" "$setting"
done

succeeds "a plain path is installed to" make -s install-dkms "DESTDIR=$ROOT"
like "with the sources" "$(find "$ROOT" -type f)" dkms.conf
succeeds "and uninstalled from" make -s uninstall "DESTDIR=$ROOT"
is "which leaves no file" "$(find "$ROOT" -type f)" ""
finish
