#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Makes a Debian system with systemd and DKMS, once, and prints the folder that holds it.

# shellcheck source=mk/lib.sh
. "$(dirname "$0")/../../mk/lib.sh"

PACKAGES=systemd,systemd-sysv,udev,dbus,kmod,initramfs-tools,linux-image-amd64
PACKAGES+=,linux-headers-amd64,dkms,git,pkgconf,libnl-genl-3-dev,libjansson-dev,nettle-dev,libc6-dev
# depmod takes minutes under emulation unless most modules go.
KEPT_MODULES='/kernel/(lib|crypto|arch)/|/(usb|virtio|block|ext4|jbd2|autofs)/|mbcache'

bootstrap() {
	as_root rm -rf root
	as_root debootstrap --variant=minbase --include=$PACKAGES bookworm root "$1" >debootstrap.log
}

make_image() {
	local uri

	need debootstrap e2fsprogs
	uri=$(mirror Debian)
	retry bootstrap "$uri"
	find root/usr/lib/modules -name '*.ko' | grep -Ev "$KEPT_MODULES" | as_root xargs rm
	as_root rm root/var/cache/apt/archives/*.deb
	as_root depmod -b root "$(ls root/usr/lib/modules)"

	# The second disk is a tar file with the test.
	as_root tee root/etc/systemd/system/install-test.service >/dev/null <<-'EOF'
		[Service]
		ExecStart=sh -c 'mkdir -p ~/test && tar -xf /dev/vdb -C ~/test && ~/test/guest.sh'
		Environment=HOME=/root
		StandardOutput=journal+console
		ExecStopPost=systemctl --no-block reboot
	EOF
	as_root chroot root systemctl -q add-wants multi-user.target install-test.service

	cp root/boot/vmlinuz-* vmlinuz
	as_root cat root/boot/initrd.img-* >initrd
	truncate -s 3G disk
	as_root mke2fs -q -t ext4 -d root disk
	as_root rm -rf root
}

cached "debian-$(fingerprint <<<"$PACKAGES $KEPT_MODULES")" make_image
