#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Runs in the Debian guest at each boot; the kernel's command line names the phase.
# shellcheck disable=SC2317 # functions are called through check

exec 4<>/dev/ttyS5 >/dev/ttyS4 2>&1
stty -F /dev/ttyS4 -opost 115200
export PATH=$PATH:/root/test VM_VERDICTS=/dev/ttyS5
cd /root/test || exit
count=0

check() {
	local name=$1
	shift
	if "$@"; then
		echo "ok $((++count)) $name"
	else
		echo "not ok $((++count)) $name"
		journalctl -q -b -n 30 -u 'mifare@*' -u 'sim@*' -u systemd-udevd | cat
		ls -lR /dev/mifare*
	fi
}

eventually() {
	local limit=$((SECONDS + 300))
	until "$@"; do
		[ $SECONDS -lt $limit ] || return 1
		sleep 1
	done
}

prints() {
	local output
	output=$("${@:2}") || return
	echo "# ${*:2}: $output"
	[ "$output" = "$1" ]
}

as() {
	setpriv --reuid="$1" --regid="$1" --init-groups "${@:2}"
}

refused() {
	local error
	! error=$("$@" 2>&1) && echo "# $error" && grep -qi permission <<<"$error"
}

built_by_dkms() {
	dkms status mifare | grep ': installed' && modinfo -n mifare | grep /dkms/
}

# The test's own files, which an administrator would also have to remove.
configure() {
	mkdir -p /etc/modprobe.d
	echo 'options mifare reply_margin_ms=2000 gap_ms=2000' >/etc/modprobe.d/slow-host.conf
	cat >/etc/systemd/system/sim@.service <<-'EOF'
		[Service]
		ExecStart=mifare-sim --tty /dev/%i --pace execution --reader 0x25:acr120s --card 0x25:1k
	EOF
	systemctl add-wants multi-user.target sim@ttyS2 sim@ttyS3
	cat >/etc/mifare/on-board.conf <<-'EOF'
		PORT=/dev/ttyS1
		OPTIONS="--station 0x25"
		NAMES="0x25=front-door"
	EOF
}

nothing_left() {
	! {
		find / /dev -xdev -iname '*mifare*' -not -path '/root/*' -not -path '/dev/shm/*'
		grep mifare /etc/group /proc/modules /lib/modules/*/modules.dep /var/lib/dpkg/status
		dkms status
		systemctl list-units --no-legend 'mifare@*'
	} | grep .
}

phase_install() {
	check "the packages install" dpkg -i ./*.deb
	check "DKMS built the module" built_by_dkms
	useradd -G mifare member
	useradd stranger
	configure
	vm-usb plug
	udevadm settle
	cat >/etc/mifare/usb.conf <<-EOF
		PORT=$(echo /dev/serial/by-id/*)
		OPTIONS="--station 0x25"
		NAMES="37=till"
	EOF
}

phase_use() {
	local link holder

	check "after a reboot the named link appears" eventually test -c /dev/mifare/front-door
	check "a member makes a purse" as member mifarectl -r front-door purse init 4 100
	check "a member debits through the name" \
		prints 70 as member mifarectl -r front-door purse debit 4 30
	check "a member debits through the port's link" \
		prints 65 as member mifarectl -r /dev/mifare/by-port/ttyS1-station37 purse debit 4 5
	check "a non-member cannot" refused as stranger mifarectl -r front-door purse debit 4 30
	check "and the balance stands" prints 65 mifarectl -r front-door purse balance 4
	systemd-analyze security mifare@on-board | tail -n 1

	vm-usb plug
	check "plugging the adapter in attaches it" eventually test -c /dev/mifare/till
	link=$(echo /dev/mifare/by-port/*usb*)
	check "it has a link by port: $link" as member mifarectl -r "$link" purse init 4 10
	# An open file keeps the name ttyUSB0 taken.
	sleep infinity 5</dev/ttyUSB0 &
	holder=$!
	eventually test /proc/$holder/fd/5 -ef /dev/ttyUSB0
	vm-usb unplug
	check "unplugging removes the link" eventually test ! -L /dev/mifare/till
	vm-usb plug
	check "replugging brings it back" eventually test -c /dev/mifare/till
	check "though the tty has another name" prints /dev/ttyUSB1 realpath /dev/mifare/tty/usb
	check "the same link by port debits" prints 9 as member mifarectl -r "$link" purse debit 4 1
	kill $holder
	vm-usb unplug
	check "without its port the service rests" \
		eventually prints inactive systemctl show -P ActiveState mifare@usb
	vm-usb plug
	check "and a later replug starts it" eventually test -c /dev/mifare/till

	systemctl stop 'sim@*'
	rm /etc/mifare/*.conf
	check "the packages are purged while attached" dpkg --purge mifare-tools mifare-dkms
	check "nothing is left" nothing_left
}

phase_clone() {
	git clone -q file:///root/test/mifare.git /root/clone
	check "a clone installs" make -s -C /root/clone -j2 install CFLAGS=-O0
	check "DKMS built the module" built_by_dkms
	configure
	systemctl restart sim@ttyS2
	udevadm trigger --settle --subsystem-match=tty
	check "a new bus attaches without a reboot" eventually test -c /dev/mifare/front-door
	check "and selects a card" mifarectl -r front-door select
	systemctl stop 'sim@*'
	rm /etc/mifare/*.conf
	check "it uninstalls" make -s -C /root/clone uninstall
	check "nothing is left" nothing_left
}

"phase_$(sed 's/.*phase=\([a-z]*\).*/\1/' /proc/cmdline)"
echo "1..$count"
stty -F /dev/ttyS4 clocal
echo end 0 >&4
stty -F /dev/ttyS5 clocal
