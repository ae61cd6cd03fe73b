#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The ACR120S's own commands.

# shellcheck source=selftests/tool/wire.sh
. "$(dirname "$0")/wire.sh"

start_sim --reader 1:acr120s
attach --station 1

sends "durations sets both registers" "7765070A 77650804" "$(lines 'led_ms: 2000' 'buzzer_ms: 800')" \
	mifarectl acr120s durations --led 2000 --buzzer 800
like "and says when they apply" "$err" "mifarectl reset"
succeeds "reset" mifarectl reset
sends "durations reads both" "726507 726508" '{"led_ms": 2000, "buzzer_ms": 800}' \
	mifarectl acr120s durations --json
rejects "multiple of 200" acr120s durations --led 300
rejects "--buzzer" acr120s durations --led 200 --buzzer 51200

sends "flip the LED" 706601 "" mifarectl acr120s flip led
is "for two seconds" "$(sim acr120s 1 led-pulse ';' acr120s 1 buzzer-pulse)" "2000 0"
sends "flip the buzzer" 706602 "" mifarectl acr120s flip buzzer
sends "flip both" 706603 "" mifarectl acr120s flip led,buzzer
is "each for its own time" "$(sim acr120s 1 led-pulse ';' acr120s 1 buzzer-pulse)" "2000 800"
rejects OUTPUTS acr120s flip siren
given fault reply 3F
fails "firmware before 24S cannot flip" 1 "too old" mifarectl acr120s flip led

given reg 1 0xFE 01
rejects --yes acr120s release-led
sends "release-led" 7765FE00 "" mifarectl acr120s release-led --yes
is "clears the hidden register" "$(sim reg 1 0xFE)" 00
rejects --yes reg set 0xFE 0
rejects --yes reg set 0xFE 2 --force
sends "reg set asks as release-led does" 7765FE00 "" mifarectl reg set 0xFE 0 --yes

rejects --yes acr120s chip-set 0x11 0x5B
sends "chip-set" 7A77115B 5B mifarectl acr120s chip-set 0x11 0x5B --yes
sends "chip-get" 7A7211 5B mifarectl acr120s chip-get 0x11
sends "chip-set of a value that is a letter" 7A773F4E 4E mifarectl acr120s chip-set 63 0x4E --yes
sends "is no error to read" 7A723F '{"value": "4E"}' mifarectl acr120s chip-get 63 --json
rejects ADDRESS acr120s chip-get 0x40
rejects ADDRESS acr120s chip-set 0x40 0 --yes
rejects BYTE acr120s chip-set 0 256 --yes

sends "fwi" 7A6607 7 mifarectl acr120s fwi 7
is "reaches the reader" "$(sim acr120s 1 fwi)" 7
given fault reply 7A6607
sends "fwi, answered as the manual prints it" 7A6607 7 mifarectl acr120s fwi 7
given fault reply 3F
fails "firmware before 24S has no fwi" 1 "too old" mifarectl acr120s fwi 7
rejects INDEX acr120s fwi 15

sends_nothing "another make's verb" 1 "is for acg-multi-iso" mifarectl acg led red

finish
