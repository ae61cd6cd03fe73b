#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# module.sh KERNEL_BUILD OUT [MAKE ARGUMENT]...: builds OUT/mifare.ko for a guest kernel.
# The objects stay in the cache, so that every checkout compiles only what differs.

# shellcheck source=mk/lib.sh
. "${0%/*}/lib.sh"

kernel=$1 out=$2
shift 2
work=$CACHE/objects/${out##*/}
mkdir -p "$work" "$out"
exec 9>"$work.lock"
flock 9

for old in "$work"/driver/*.[ch]; do
	[ -e "${old#"$work"/}" ] || rm -f "$old"
done
for source in Kbuild VERSION uapi/linux/*.h driver/*.[ch]; do
	cmp -s "$source" "$work/$source" || install -Dm644 "$source" "$work/$source"
done

make -s -C "$kernel" M="$work" "$@" modules
cmp -s "$work/mifare.ko" "$out/mifare.ko" || cp "$work/mifare.ko" "$out"
