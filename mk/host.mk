# SPDX-License-Identifier: GPL-2.0-only
# Tests that need no module: unit tests and fuzzers of the driver's pure files and of the tools.

PURE := $(wildcard $(addprefix driver/,frame.c classic.c family.c command.c reply.c))
HOST_SHARED := $(PURE) $(call sources,tools/cardfile tools/lib) \
	$(filter-out %_test.c,$(wildcard selftests/host/*.c))
HOST_FLAGS = -Iselftests/host/include -Idriver $(SELFTEST_FLAGS)
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all
# Sanitizer runtimes crash at random under the wide address randomisation of newer kernels.
FIXED_ADDRESSES = $(shell setarch -R true 2>/dev/null && echo setarch -R)

HOST_TESTS := $(patsubst %.c,build/host/%,$(wildcard selftests/host/*_test.c))
FUZZERS := $(patsubst %.c,build/fuzz/%,$(wildcard selftests/fuzz/*_fuzz.c))
FUZZ_SHARED := $(HOST_SHARED) $(filter-out %_fuzz.c,$(wildcard selftests/fuzz/*.c))

build/host/%: override CC := gcc
build/host/%: override CFLAGS := -O1 -g $(SANITIZE)
build/fuzz/%: override CC := clang
build/fuzz/%: override CFLAGS := -O1 -g $(SANITIZE) -fsanitize=fuzzer
build/host/%.o build/fuzz/%.o: EXTRA_FLAGS = $(HOST_FLAGS) $(if $(filter driver/%,$<),$(AS_KERNEL))
# The kernel is built without these warnings.
AS_KERNEL := -Wno-unused-parameter -Wno-sign-compare -Wno-missing-field-initializers

build/host/%.o: %.c VERSION | libraries
	$(compile)
build/fuzz/%.o: %.c VERSION | libraries
	$(compile)

$(HOST_TESTS): %: %.o $(HOST_SHARED:%.c=build/host/%.o)
$(FUZZERS): %: %.o $(FUZZ_SHARED:%.c=build/fuzz/%.o)
$(HOST_TESTS) $(FUZZERS):
	$(call say,LD,$@)
	$(Q)$(link)

FUZZ_RUNS := 100000
FUZZ_SEED := 1
CARDS := ../shared/cards
CHOSEN_FUZZERS = $(if $(T),$(T:%=build/fuzz/selftests/fuzz/%_fuzz),$(FUZZERS))

.PHONY: fuzz samples
fuzz: ## libFuzzer, briefly [T= FUZZ_RUNS= FUZZ_SEED=]
	@mk/fetch.sh packages $(BUILD_PACKAGES) clang libclang-rt-dev
	+$(Q)$(MAKE) -s -j$(JOBS) $(CHOSEN_FUZZERS)
	$(Q)$(FIXED_ADDRESSES) mk/fuzz.sh $(FUZZ_RUNS) $(FUZZ_SEED) $(CHOSEN_FUZZERS)

samples: tools ## the card file formats, against a folder of real dumps [CARDS=]
	$(Q)if [ -d $(CARDS) ]; then PATH=$(CURDIR):$$PATH sh selftests/host/samples.sh $(CARDS); \
	else echo "$(CARDS) does not exist: no samples to check"; fi
