#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# attach and detach: the holder, and what goes wrong on the first day.

# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

nodes() {
	(cd /dev && echo mifare[0-9]*)
}
NONE='mifare[0-9]*'

# busybox complains that its output has no width.
settings() {
	stty -a -F "$BUS" 2>/dev/null
}

start_sim --reader 0x25:acr120s --card 0x25:1k:DEADBEEF
tty=$(sim tty)

shows "attach lists the reader" "mifare0 *${tty#/dev/} *37 *acr120s *online" \
	mifarectl attach "$BUS" --station 0x25
prints "its node works at once" DEADBEEF mifarectl select
holder=$(pidof mifarectl)
is "one process holds the port" "$(find "/proc/$holder/fd" -type l -exec readlink {} \; | grep -c "^$tty\$")" 1
fails "a second attach is refused" 1 "attached already" mifarectl attach "$BUS"
prints "and leaves the first alone" DEADBEEF mifarectl select
prints "detach prints nothing" "" mifarectl detach "$BUS"
is "the node is gone" "$(nodes)" "$NONE"
eventually "the holder has exited" test ! -e "/proc/$holder/fd/0"
fails "a second detach is refused" 1 "not attached" mifarectl detach "$BUS"
fails "a card verb then has no reader" 1 "no reader; run 'mifarectl attach" mifarectl select

shows "with no station it scans" '"station": 37, "family": "acr120s"' mifarectl attach "$BUS" --json
succeeds "detach takes the name that list prints" mifarectl detach "${tty#/dev/}"

attach --baud 57600 --scan none
termios=$(settings)
like "the speed is set" "$termios" "speed 57600"
like "modem lines are ignored" "$termios" " clocal"
like "there is no hardware flow control" "$termios" "-crtscts"
like "nor software flow control" "$termios" "-ixon -ixoff"
detach

run mifarectl attach "$BUS" --station 9:iddc
[ $status -eq 0 ] && has "$out" "9 *iddc *offline" && has "$err" "station 9 does not answer"
judge "an absent station gets its node, offline" "status 0, the node, and a note"
fails "which says that it is offline" 1 "offline" mifarectl select
given add 9 iddc
eventually "and comes up when it answers" grep -q online /sys/class/mifare/mifare0/state
detach
given remove 9

run mifarectl attach "$BUS" --station 0x25 --rs485 --rts-on-send low --rts-delay-after 2
[ $status -eq 0 ] && has "$err" "no RS-485 mode"
judge "a port without an RS-485 mode is attached with a note" "status 0 and the note"
detach

for ending in "mifarectl detach $BUS" "kill -TERM" "sim quit"; do
	in_background mifarectl attach "$BUS" --station 0x25 --foreground
	wait_for job_printed online
	if has "$ending" kill; then $ending $job; else $ending; fi
	await_job
	succeeds "--foreground ends on '${ending% /*}'" the_job
	eventually "and its node goes" test ! -e /dev/mifare0
done

start_sim --reader 0x25:acr120s --card 0x25:1k:DEADBEEF
in_background mifarectl attach "$BUS" --station 0x25 --foreground
wait_for job_printed online
kill -KILL $job
await_job 2>/dev/null
succeeds "a pty whose holder was killed can be detached" mifarectl detach "$BUS"
succeeds "and attached again" mifarectl attach "$BUS" --station 0x25
detach

in_background mifarectl attach "$BUS" --scan full
wait_for sh -c 'mifarectl list --buses | grep -q pts'
kill -TERM $job
await_job 2>/dev/null
eventually "killing attach during its scan ends the scan" grep -q interrupted "$TMP/job.err"
eventually "and frees the port" mifarectl attach "$BUS" --scan none
detach

fails "a missing port" 1 "there is no port /dev/ttyNONE" mifarectl attach /dev/ttyNONE
fails "a file" 1 "not a serial port" mifarectl attach "$0"
fails "another device" 1 "not a serial port" mifarectl attach /dev/null
fails "an unknown family" 2 "a family is acr120s" mifarectl attach "$BUS" --station 1 --station 2:acme
is "leaves no node" "$(nodes)" "$NONE"
# Unlike a UART, a pty cannot take back what the interrupted attaches had written.
wait_for sim_says 1 idle || bail_out "the line does not fall quiet"

# A script's process goes by the script's name.
for program in picocom agetty; do
	mkfifo "$TMP/$program.fifo"
	printf '#!/bin/sh\nexec 3<>"%s"\necho open\nread -r _ <"%s"\n' "$BUS" "$TMP/$program.fifo" \
		>"$TMP/$program"
	chmod +x "$TMP/$program"
	in_background "$TMP/$program"
	wait_for job_printed open
	wanted="picocom (process $job) has it open"
	[ $program = picocom ] || wanted="a getty runs on it (process $job); run 'systemctl mask"
	fails "a port that $program has open" 1 "$wanted" mifarectl attach "$BUS"
	echo >"$TMP/$program.fifo"
	await_job
done

chmod 755 "$TMP"
chmod 600 "$BUS"
fails "no permission on the port" 1 "no permission to open" as_user mifarectl attach "$BUS"
chmod 666 "$BUS"
before=$(settings)
fails "no CAP_SYS_ADMIN" 1 "CAP_SYS_ADMIN; run it as root" as_user mifarectl attach "$BUS" --baud 57600
is "a failed attach leaves the port as it was" "$(settings)" "$before"
attach --station 0x25
fails "a user cannot detach" 1 "run it as root" as_user mifarectl detach "$BUS"
prints "and the bus goes on" DEADBEEF mifarectl select
detach

printf 'n_tty       0\nsllin      29\n' >"$TMP/ldiscs"
mount -o bind "$TMP/ldiscs" /proc/tty/ldiscs
fails "another driver in our slot" 1 "another driver (sllin) has line discipline 29; load mifare with" \
	mifarectl attach "$BUS"
umount /proc/tty/ldiscs

# On a board the module comes from elsewhere.
if [ -e /mifare.ko ]; then
	wait_for rmmod mifare
	for verb in "attach $BUS" list select "-r 0 info"; do
		# shellcheck disable=SC2086
		fails "${verb%% /*} without the module" 1 "not loaded; run 'modprobe mifare'" mifarectl $verb
	done
	insmod /mifare.ko ldisc=26
	attach --station 0x25
	prints "attach follows the ldisc parameter" DEADBEEF mifarectl select
else
	skip "without the module" "there is no /mifare.ko to load again"
fi

finish
