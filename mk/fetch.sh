#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Gets what the tests need, and prints the folder that holds it.
#
#   fetch.sh packages NAME...     install Debian packages on this machine
#   fetch.sh source               kselftest headers, checkpatch and linux.tar.xz
#   fetch.sh kernel NAME ARCH     vmlinuz, build/ (headers) and modules/ (USB serial, in order)
#   fetch.sh sysroot DEBIAN_ARCH  libraries, busybox and Python of another architecture

here=$(dirname "$(realpath "$0")")
# shellcheck source=mk/lib.sh
. "$here/lib.sh"

# The kernel's makefiles must not see the variables of the make that called us.
unset MAKEFLAGS MFLAGS MAKELEVEL ARCH CROSS_COMPILE CC

DEBUG_CONFIG=$here/../selftests/vm/debug.config
SYSROOT_PACKAGES=(busybox-static libc6 libgcc-s1 libnl-3-200 libnl-3-dev libnl-genl-3-200
	libnl-genl-3-dev libjansson4 libjansson-dev libnettle8 nettle-dev python3-minimal
	python3.11-minimal libpython3.11-minimal libpython3.11-stdlib libexpat1 libffi8 zlib1g)

fetch_source() {
	need xz-utils
	open_archive bookworm "$(dpkg --print-architecture)"
	unpack package linux-source-6.12
	mv package/usr/src/linux-source-6.12.tar.xz linux.tar.xz
	tar -xf linux.tar.xz --strip-components=1 --wildcards --no-wildcards-match-slash \
		'*/tools/testing/selftests/kselftest*.h' '*/scripts/checkpatch.pl' \
		'*/scripts/spelling.txt' '*/scripts/const_structs.checkpatch'
	rm -rf package .apt
}

# copy_usb_modules ROOT RELEASE
copy_usb_modules() {
	local module name order=10

	mkdir modules
	PATH=$PATH:/usr/sbin:/sbin modprobe -d "$1" -S "$2" --show-depends -a xhci-pci ftdi_sio |
		awk '$1 == "insmod" && !seen[$2]++ { print $2 }' >modules.list
	while read -r module; do
		name=modules/$((order++))-$(basename "${module%.ko*}").ko
		case $module in
		*.xz) xz -dc "$module" ;;
		*.zst) zstd -dc "$module" ;;
		*) cat "$module" ;;
		esac >"$name"
	done <modules.list
}

# fetch_kernel SUITE DEBIAN_ARCH FLAVOUR
fetch_kernel() {
	local image release common kbuild link

	need kmod xz-utils libelf1
	open_archive "$1" "$2"
	image=$(dependencies "linux-image-$3" '^linux-image-')
	release=${image#linux-image-}
	common=$(dependencies "linux-headers-$release" '^linux-headers-.*-common')
	kbuild=$(dependencies "linux-headers-$release" '^linux-kbuild-')
	unpack headers "linux-headers-$release" "$common" "$kbuild:$(dpkg --print-architecture)"
	unpack image "$image"

	# The headers expect to be installed in /usr.
	ln -s "headers/usr/src/linux-headers-$release" build
	sed -i "s| /usr/src/| $PWD/headers/usr/src/|" build/Makefile
	find headers -type l -lname '/usr/*' | while read -r link; do
		ln -sfn "$PWD/headers$(readlink "$link")" "$link"
	done

	mv "image/boot/vmlinuz-$release" vmlinuz
	[ -e image/lib ] || ln -s usr/lib image/lib
	PATH=$PATH:/usr/sbin:/sbin depmod -b image "$release"
	copy_usb_modules "$PWD/image" "$release"
	rm -rf image .apt
}

link_host_kernel() {
	local release image
	release=$(uname -r)
	for image in "/boot/vmlinuz-$release" "/lib/modules/$release/vmlinuz"; do
		[ ! -r "$image" ] || ln -sf "$image" vmlinuz
	done
	[ -e vmlinuz ] || die "no readable image of kernel $release in /boot or /lib/modules"
	[ -e "/lib/modules/$release/build" ] || die "install the headers of kernel $release"
	ln -s "/lib/modules/$release/build" build
	copy_usb_modules / "$release"
}

build_debug_kernel() {
	local entry=$PWD source lost

	need gcc make flex bison bc libelf-dev libssl-dev
	source=$(cached source fetch_source)
	mkdir linux modules
	tar -xf "$source/linux.tar.xz" -C linux --strip-components=1
	cd linux || exit
	make -s tinyconfig >/dev/null
	scripts/kconfig/merge_config.sh -m .config "$DEBUG_CONFIG" >/dev/null
	make -s olddefconfig
	lost=$(grep '^CONFIG' "$DEBUG_CONFIG" | grep -vxFf .config || true)
	[ -z "$lost" ] || die "the debug kernel would lack: $lost"
	echo "Building the debug kernel, once: about ten minutes on two cores."
	# KASAN makes stack frames large.
	make -s -j"$(nproc)" CONFIG_FRAME_WARN=0 bzImage modules
	cp arch/x86/boot/bzImage "$entry/vmlinuz"
	make -s run-command KBUILD_RUN_COMMAND="scripts/package/install-extmod-build $entry/build"
	cp .config "$entry/build"
	cd "$entry" || exit
	rm -rf linux
}

kernel() {
	local arch flavour entry=kernel-$1-$2

	case $2 in
	x86_64) arch=amd64 flavour=amd64 ;;
	arm) arch=armhf flavour=armmp ;;
	arm64) arch=arm64 flavour=arm64 ;;
	*) die "ARCH is x86_64, arm or arm64, not $2" ;;
	esac
	case $1/$2 in
	5.10/*) cached "$entry" fetch_kernel bullseye $arch $flavour ;;
	6.1/*) cached "$entry" fetch_kernel bookworm $arch $flavour ;;
	6.12/* | 6.12-rt/*) cached "$entry" fetch_kernel bookworm $arch "$1-$flavour" ;;
	debug/x86_64)
		cached "kernel-debug-$(grep CONFIG_ "$DEBUG_CONFIG" | fingerprint)" build_debug_kernel
		;;
	host/"$(uname -m)") cached "kernel-host-$(uname -r)" link_host_kernel ;;
	*) die "KERNEL is 6.12, 6.12-rt, 6.1, 5.10 or, on x86_64, debug or host; not $1" ;;
	esac
}

fetch_sysroot() {
	local link

	open_archive bookworm "$1"
	unpack . "${SYSROOT_PACKAGES[@]}"
	find . -type l -lname '/*' | while read -r link; do
		ln -sfn "$PWD$(readlink "$link")" "$link"
	done
	# Compiling the standard library on each import is slow under emulation.
	python3 -m compileall -q usr/lib/python3.11
	rm -rf .apt
}

case ${1-} in
packages) need "${@:2}" ;;
source) cached source fetch_source ;;
kernel) kernel "$2" "$3" ;;
sysroot) cached "sysroot-$2-$(fingerprint <<<"${SYSROOT_PACKAGES[*]}")" fetch_sysroot "$2" ;;
*) die "usage: fetch.sh packages NAME... | source | kernel NAME ARCH | sysroot ARCH" ;;
esac
