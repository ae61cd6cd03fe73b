# SPDX-License-Identifier: GPL-2.0-only
# The programs that run beside the module: the two tools, the examples and the kselftests.

ifeq ($(origin CC),default)
CC := $(CROSS_COMPILE)gcc
endif
PKG_CONFIG ?= $(if $(shell command -v $(CROSS_COMPILE)pkg-config),$(CROSS_COMPILE))pkg-config
CFLAGS ?= -O2 -g
WERROR ?= -Werror
OUT := build/$(if $(CROSS_COMPILE),$(notdir $(CROSS_COMPILE:-=)),native)

LIBRARIES := libnl-genl-3.0 jansson nettle
BUILD_PACKAGES := gcc libc6-dev pkgconf libnl-genl-3-dev libjansson-dev nettle-dev

# The folder with kselftest_harness.h: tools/testing/selftests of any kernel source tree.
KSELFTEST ?= $(eval KSELFTEST := $(shell mk/fetch.sh source)/tools/testing/selftests)$(KSELFTEST)

LIBRARY_FLAGS = $(eval LIBRARY_FLAGS := $(patsubst -I%,-isystem %, \
	$(shell $(PKG_CONFIG) --silence-errors --cflags $(LIBRARIES))))$(LIBRARY_FLAGS)
USER_FLAGS = -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Wall -Wextra $(WERROR) \
	-Iuapi -Itools -DMIFARE_VERSION='"$(VERSION)"' $(LIBRARY_FLAGS)
SELFTEST_FLAGS = -Iselftests -isystem $(KSELFTEST) -pthread

sources = $(sort $(if $(wildcard $(1)),$(shell find $(wildcard $(1)) -name '*.c')))
objects = $(patsubst %.c,$(OUT)/%.o,$(call sources,$(1)))
link = $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -Wl,--as-needed -pthread -lm \
	$$($(PKG_CONFIG) --libs $(LIBRARIES)) $(LDLIBS)

define compile
	$(call say,CC,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) $(USER_FLAGS) $(EXTRA_FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<
endef

TOOLS := $(if $(wildcard tools/mifarectl/*.c),mifarectl) $(if $(wildcard tools/sim/*.c),mifare-sim)
EXAMPLES := $(patsubst %.c,$(OUT)/%,$(wildcard tools/examples/*.c))
KSELFTESTS := $(patsubst %.c,$(OUT)/%,$(wildcard selftests/*_test.c))

.PHONY: tools examples libraries $(TOOLS)
tools: $(TOOLS) ## mifarectl and mifare-sim alone
examples: $(EXAMPLES)

$(TOOLS): %: $(OUT)/%
	$(Q)cmp -s $< $@ || cp -f $< $@

libraries:
	@$(PKG_CONFIG) --exists $(LIBRARIES) || { echo "the tools need $(LIBRARIES)" \
		"(Debian: $(BUILD_PACKAGES))" >&2; exit 1; }

$(OUT)/mifarectl: $(call objects,tools/mifarectl tools/cardfile tools/lib)
$(OUT)/mifare-sim: $(call objects,tools/sim tools/cardfile tools/lib)
$(EXAMPLES): %: %.o
$(KSELFTESTS): %: %.o $(call objects,selftests/lib tools/lib)

$(addprefix $(OUT)/,$(TOOLS)) $(EXAMPLES) $(KSELFTESTS):
	$(call say,LD,$@)
	$(Q)$(link)

$(OUT)/selftests/%.o: EXTRA_FLAGS = $(SELFTEST_FLAGS)
$(OUT)/%.o: %.c VERSION | libraries
	$(compile)

BUILT := $(wildcard $(OUT) build/host build/fuzz)
-include $(if $(BUILT),$(shell find $(BUILT) -type f -name '*.d'))
