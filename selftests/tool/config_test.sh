#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# mifarectl config, and the registers that reg set refuses.
# shellcheck source=selftests/tool/lib.sh
. "$(dirname "$0")/lib.sh"

ACR=1 EASY=2 ACG=3 ELATEC=4 IDDC=5

# on STATION ARGUMENT...
on() {
	on_node=$(node "$1")
	shift
	mifarectl -r "$on_node" "$@"
}

fresh_bus() {
	start_sim --baud 57600 --delivery whole --reader $ACR:acr120s --reader $EASY:mifare-easy \
		--reader $ACG:acg-multi-iso --reader $ELATEC:elatec-multi-iso --reader $IDDC:iddc
	attach --baud 57600 --station $ACR --station $EASY --station $ACG --station $ELATEC \
		--station $IDDC
}

# stores STATION: each line of input is SETTING, ADDRESS, the byte before and the byte after, and
# the request of the setting's volatile form, if it has one. All come from the manuals. One call
# sets them all, so their registers differ. The speed goes in a reader's last call, since setting
# the scene makes all that is stored take effect.
stores() {
	scene='' query='' settings='' bytes='' volatile='' requests=''
	while read -r setting address before after request; do
		scene="$scene; reg $1 0x$address $before"
		query="$query; reg $1 0x$address"
		settings="$settings $setting"
		bytes="$bytes $after"
		volatile="$volatile${request:+ $setting}"
		requests="$requests${request:+ 0$1:$request}"
	done
	given "clear$scene"
	# shellcheck disable=SC2086 # several words
	on "$1" config set --no-reset --yes $settings 2>/dev/null
	is "station $1:$settings" "$? $(sim "clear$query")" "0$bytes"
	[ -n "$volatile" ] || return 0
	# shellcheck disable=SC2086 # several words
	on "$1" config set --volatile $volatile
	is "station $1, volatile:$volatile" "$? $(sim requests 256)" "0$requests"
}

fresh_bus
prints "show gives every setting" "station=2
auto-start=on
protocol=binary
extended-id=off
gap-limit=on
multi-tag=off
baud=57600
reset-off-time=16
reset-recovery-time=16
user-data=00000000" sh -c "mifarectl -r $(node $EASY) config show | grep -v ^device-id="
prints "show as JSON" '{"baud": 57600, "iso14443a": true, "protocol": "binary", "guard-time": 32}' \
	on $ACG config show baud iso14443a protocol guard-time --json
prints "get gives the bare value" 37 on $ELATEC config get reset-recovery-time
for station in $ACR $ACG $ELATEC $IDDC; do
	shows "show on station $station" "station=$station*baud=57600" on "$station" config show
done
shows "list explains the reader's family" "read-mode *uid-ascii" on $IDDC config list
is "none of that writes" "$(sim "status $ACG eeprom-writes; status $IDDC eeprom-writes")" "0 0"

given clear
fails "an unknown name" 2 "no setting 'speed'*config list acr120s" on $ACR config set speed=1
fails "another family's name" 2 "no setting 'guard-time'" on $ELATEC config show guard-time
fails "no value" 2 "NAME=VALUE" on $ACR config set station
fails "a value out of range" 2 "1 to 254" on $ACR config set multi-tag=on station=255
fails "a speed that the family lacks" 2 "38400, 57600" on $EASY config set baud=115200
fails "a read-only setting" 2 "read-only" on $ACG config set device-id=0102030405
fails "a name given twice" 2 "twice" on $ACR config set multi-tag=on multi-tag=off
fails "too few bytes" 2 "16 bytes of hex" on $ELATEC config set installation-id=01
fails "too long a text" 2 "up to 32" on $IDDC config set lcd-text=123456789012345678901234567890123
fails "no volatile form" 2 "can only store baud" on $ACG config set --volatile multi-tag=on baud=9600
fails "a write-only setting" 2 "not read" on $ACR config get status-led
fails "what cannot be undone asks first" 2 "--yes" on $ACR config set status-led=off
fails "reg set: a reserved register" 2 "0x09 is reserved*--force" on $EASY reg set 9 1
fails "reg set: ACG's guard time, on an Elatec" 2 "reserved" on $ELATEC reg set 0x0D 1
fails "reg set: a read-only register" 2 "read-only" on $ACG reg set 5 1
fails "reg set: a reserved speed" 2 "no valid baud" on $ELATEC reg set 0x0C 7
fails "reg set: a reserved station" 2 "no valid station" on $ACR reg set 4 0
is "a wrong argument sends nothing" "$(sim count)" 0
succeeds "reg set: user data" on $ACG reg set 0xEF 1
succeeds "reg set --force" on $ELATEC reg set --force 0x0D 0x21
is "writes a reserved register" "$(sim reg $ELATEC 0x0D)" 21

given "put $ACR DEADBEEF; put $ACG 04112233445566; put $ELATEC CAFEF00D"
succeeds "a stored prefix" on $ACR config set extended-id=on
is "takes effect" "$(sim live $ACR 5)" 0F
prints "and the UID stays bare" DEADBEEF on $ACR select
succeeds "frame v2, with two prefixes" on $ACG config set frame-version=2 extended-id=on new-serial-mode=on
prints "and the UID stays bare" 04112233445566 on $ACG select
succeeds "volatile prefixes" on $ELATEC config set --volatile extended-id=on tag-info=on
is "take effect, and are not stored" "$(sim "live $ELATEC 0x1B; reg $ELATEC 0x1B")" "80 00"
prints "and the UID stays bare" CAFEF00D on $ELATEC select
succeeds "the longest field reset" on $ELATEC config set reset-off-time=255 \
	reset-recovery-time=255 reset-recovery-multiplier=4
prints "still selects" CAFEF00D on $ELATEC select
succeeds "the same, volatile" on $ACG config set --volatile reset-off-time=255 \
	reset-recovery-time=255 reset-recovery-multiplier=4 guard-time=255
prints "still selects" 04112233445566 on $ACG select

before=$(sim status $ACR eeprom-writes)
succeeds "a value that it has already" on $ACR config set extended-id=on
is "is not written" "$(sim status $ACR eeprom-writes)" "$before"
fails "a station that is taken" 1 "station 2 is taken" on $ACR config set station=2
succeeds "a new station" on $ACR config set station=0x46
like "is reported" "$err" "station 1 is now station 70, as mifare0"
prints "and the node follows" DEADBEEF on 70 select
succeeds "an iddc's new station, stored only" on $IDDC config set --no-reset station=6
like "is announced" "$err" "at its next reset * moves to station 6"
succeeds "the next change" on $IDDC config set read-mode=uid "lcd-text=Gate 3 \\xDF"
prints "takes the node along" 'read-mode=uid
lcd-text=Gate 3 \xDF' on 6 config show read-mode lcd-text
is "text is padded with blanks" "$(sim 'reg 6 0x60; reg 6 0x67; reg 6 0x7F')" "47 DF 20"
fails "parity asks first" 2 "--yes" on 6 config set parity=even
fails "ASCII mode asks first" 2 "--yes" on 70 config set protocol=ascii
fails "a user may not change settings" 1 "" as_user mifarectl -r 0 config set multi-tag=on

succeeds "a new speed" on $EASY config set baud=19200
like "says what to do" "$err" "19200 baud*mifarectl detach*--baud 19200 --station 2"
succeeds "ASCII mode" on 70 config set protocol=ascii --yes
like "says how to come back" "$err" "mifarectl provision"
given remove 70
detach
shows "the advice on the speed works" online mifarectl attach "$BUS" --baud 19200 --station 2

fresh_bus
stores $ACR <<END
auto-start=off 05 0B 0A
relay-time=10 07 00 0A
buzzer-time=4 08 00 04
user-data=01020304 13 00 04
status-led=off FE 01 00
END
stores $ACR <<END
extended-id=on 05 0A 0E
END
stores $ACR <<END
gap-limit=off 05 0A 02
END
stores $ACR <<END
multi-tag=on 05 0A 1A
END
stores $ACR <<END
iso14443-type=both 05 2A 4A
baud=115200 06 F3 F4
END
stores $EASY <<END
reset-off-time=1 07 10 01
reset-recovery-time=2 08 10 02
user-data=AA 10 00 AA
baud=38400 06 03 02
END
stores $ACG <<END
auto-start=on 0B 42 43
guard-time=16 0D 20 10 6F670E10
iso14443a=off 0E 7F 7E
single-shot-time=255 0F 0A FF 6F6700FF
multi-tag-reset=off 13 00 01 6F660601
reset-off-time=16 14 0A 10 6F670310
reset-recovery-time=80 15 25 50 6F670450
afi=7 16 00 07 6F670807
iso14443a-timeout=1 17 10 01 6F670501
iso14443b-timeout=2 18 50 02 6F670602
srx-timeout=3 19 10 03 6F670703
iso15693-timeout=4 1A 20 04
iso14443-4-auto-timeouts=off 1B 00 01 6F660B01
page-start=5 1C 00 05 6F670C05
page-count=6 1F 00 06 6F670D06
user-data=4E52 81 00 52
END
stores $ACG <<END
multi-tag=on 0B 02 06 6F660001
iso14443b=off 0E 7F 7D
startup-message=off 13 00 02
page-read=on 1B 00 04 6F660D01
END
stores $ACG <<END
new-serial-mode=on 0B 02 0A 6F660101
srx=off 0E 7F 7B
frame-version=2 13 00 04
reqa-extended-id=on 1B 00 40 6F661101
END
stores $ACG <<END
manual-leds=on 0B 02 12 6F660201
icode=off 0E 7F 77
noisy-environment=on 13 00 08 6F660701
END
stores $ACG <<END
single-shot=on 0B 02 22 6F660301
iso15693=off 0E 7F 6F
reset-recovery-multiplier=3 13 10 20 6F660802
END
stores $ACG <<END
extended-protocol=off 0B 42 02 6F660400
icode-epc=off 0E 7F 5F
iso14443b-anticollision=on 13 00 40 6F660901
END
stores $ACG <<END
extended-id=on 0B 02 82 6F660501
icode-uid=off 0E 7F 3F
iso14443-4-error-handling=off 13 00 80 6F660A01
baud=460800 0C 03 06
END
stores $ELATEC <<END
reset-recovery-time=32 15 25 20 6F670420
tag-info=on 1B 00 80 6F661201
installation-id=000102030405060708090A0B0C0D0E0F EF 00 0F
picopass=off FE 01 00
beep-tone=880 FF 22 29
END
stores $ELATEC <<END
beep-length=7 FF 22 72
baud=115200 0C 03 04
END
stores $IDDC <<END
wiring=rs485-2wire 44 99 88
read-mode=block-ascii 45 99 44
read-key-slot=31 46 80 9F
beep-time=3 47 00 03
read-block=63 48 00 3F
read-sector=15 49 00 0F
lcd-blink-start=1 5E 00 01
lcd-blink-end=32 5F 00 20
user-data=0102 01 00 02
END
stores $IDDC <<END
read-key-type=b 46 05 85
baud=4800 42 55 99
END
finish
