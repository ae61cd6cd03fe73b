/* SPDX-License-Identifier: GPL-2.0-only */
/* The names of a reader's outputs and inputs. */
#ifndef MIFARECTL_PINS_H
#define MIFARECTL_PINS_H

#include "mifarectl/reader.h"

#define PIN_NAMES "led, red-led, buzzer, relay, user, and io0 to io7"

/* Returns its MIFARE_PIN_* bit. */
uint32_t parse_pin(const char *name);

/* The name of the lowest pin in @mask. */
const char *pin_name(uint32_t mask);

json_t *pin_names(uint32_t mask);

/* Exits if @wanted has a pin that @present lacks. @kind is "output" or "input". */
void need_pins(const struct reader *reader, const char *kind, uint32_t wanted, uint32_t present);

#endif
