# SPDX-License-Identifier: GPL-2.0-only
# `make help` lists the targets; docs/testing.md and docs/installing.md explain them.

VERSION := $(file <VERSION)
KDIR ?= /lib/modules/$(shell uname -r)/build

MAKEFLAGS += --no-print-directory --no-builtin-rules
.DELETE_ON_ERROR:
.SECONDARY:

# `make V=1` shows whole commands.
Q := $(if $(filter 1,$(V)),,@)
say = @printf '  %-7s %s\n' $(1) $(2)

.PHONY: all module clean help
all: module tools ## mifare.ko, mifarectl and mifare-sim [KDIR= ARCH= CROSS_COMPILE=]

module: ## mifare.ko alone
	@test -e $(KDIR)/Makefile || { echo "no kernel headers in $(KDIR):" \
		"install them (Debian: linux-headers-$$(uname -r)) or set KDIR" >&2; exit 1; }
	$(Q)$(MAKE) -C $(KDIR) M=$(CURDIR) modules

clean: ## remove all that was built; downloads stay cached
	$(RM) -r build mifarectl mifare-sim mifare.ko mifare.mod mifare.mod.c Module.symvers \
		modules.order *.o .*.o .*.cmd driver/*.o driver/.*.cmd driver/.*.o.d

help:
	@sed -n 's/^\([a-z-]*\):.* ## /\1\t/p' Makefile mk/*.mk | expand -t 19

# The other fragments use the variables of these two.
FIRST := mk/tools.mk mk/guest.mk
include $(FIRST) $(filter-out $(FIRST),$(sort $(wildcard mk/*.mk)))
