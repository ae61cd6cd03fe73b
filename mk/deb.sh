#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Builds the packages from a copy of the tree, with a changelog made from VERSION.

set -euo pipefail
unset MAKEFLAGS MFLAGS MAKELEVEL

version=$(cat VERSION)
tree=build/deb/mifare-$version
date=$(git log -1 --format=%cD 2>/dev/null || date -R)

rm -rf build/deb
mkdir -p "$tree"
tar -c --exclude='*.o' --exclude='.*' Makefile Kbuild VERSION dkms.conf ./*.md \
	debian docs driver man mk tools uapi | tar -x -C "$tree"
cd "$tree"
cat >debian/changelog <<EOF
mifare ($version) unstable; urgency=medium

  * Package version $version.

 -- $(sed -n 's/^Maintainer: //p' debian/control)  $date
EOF

if ! DEB_BUILD_OPTIONS="noautodbgsym ${DEB_BUILD_OPTIONS-}" \
	dpkg-buildpackage --no-sign --build=binary --jobs="${JOBS:-auto}" >../build.log 2>&1; then
	tail -n 40 ../build.log >&2
	exit 1
fi
lintian --allow-root --fail-on error,warning ../*.changes
cd - >/dev/null
ls build/deb/*.deb
