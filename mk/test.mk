# SPDX-License-Identifier: GPL-2.0-only
# A test's name is its path under selftests/ without _test.c or _test.sh: purse, tool/attach.

test_names = $(sort $(patsubst selftests/%_test,%,$(basename $(wildcard $(1)))))
GUEST_NAMES := $(call test_names,selftests/*_test.c selftests/tool/*_test.sh)
HOST_NAMES := $(call test_names,selftests/host/*_test.c selftests/host/*_test.sh)

# The host tests do not depend on the guest, so they run with the default one only.
ALL_NAMES := $(GUEST_NAMES) $(if $(USERLAND)$(filter command,$(origin KERNEL)),,$(HOST_NAMES))
COMMA := ,
CHOSEN := $(filter-out $(EXCEPT),$(or $(foreach name,$(patsubst %_test,%,$(subst $(COMMA), ,$(T))), \
	$(or $(filter $(name),$(GUEST_NAMES) $(HOST_NAMES)),unknown/$(name))),$(ALL_NAMES)))

# $(call test_files,NAMES,BUILD_FOLDER)
test_files = $(foreach name,$(1), \
	$(or $(wildcard selftests/$(name)_test.sh),$(2)/selftests/$(name)_test))
GUEST_FILES := $(call test_files,$(filter $(GUEST_NAMES),$(CHOSEN)),$(GUEST_OUT))
HOST_FILES := $(call test_files,$(filter $(HOST_NAMES),$(CHOSEN)),build/host)
HOST_TOOLS := $(if $(filter %.sh,$(HOST_FILES)),$(addprefix $(OUT)/,$(TOOLS)))

SOAK_OPERATIONS := 100000
RACE_ROUNDS := 1000

.PHONY: test test-debug soak
test: $(if $(GUEST_FILES),guest) ## the tests [T= ARGS= ENV= KERNEL= ARCH= COMPAT=1 JOBS= TIMEOUT=]
	$(foreach name,$(filter unknown/%,$(CHOSEN)), \
		$(error no test is called $(name:unknown/%=%); there are $(GUEST_NAMES) $(HOST_NAMES)))
	@mk/fetch.sh packages $(BUILD_PACKAGES) python3
	+$(Q)$(if $(GUEST_FILES),$(GUEST_MAKE) -s -j$(JOBS) $(GUEST_FILES))
	+$(Q)$(if $(HOST_FILES),$(MAKE) -s -j$(JOBS) $(HOST_FILES) $(HOST_TOOLS))
	$(Q)$(FIXED_ADDRESSES) $(if $(GUEST_FILES),$(VM),$(RUNNER) $(addprefix --add ,$(HOST_TOOLS))) \
		$(GUEST_FILES) $(HOST_FILES)

test-debug: ## the tests under KASAN, UBSAN, lockdep and kmemleak [RACE_ROUNDS=]
	+$(Q)$(MAKE) test KERNEL=debug TIMEOUT=$(or $(TIMEOUT),3600) \
		ENV=$(call quote,MIFARE_RACE_ROUNDS=$(RACE_ROUNDS) $(ENV))

soak: ## purse operations on a faulty bus, against a ledger [SOAK_OPERATIONS=]
	+$(Q)$(MAKE) test T=soak SHOW=1 TIMEOUT=$(or $(TIMEOUT),14400) \
		ENV=$(call quote,MIFARE_SOAK_OPERATIONS=$(SOAK_OPERATIONS) $(ENV))
