# SPDX-License-Identifier: GPL-2.0-only
# Each linter takes its share of FILES, which by default is the whole tree.

FILES = $(shell find .ci debian driver mk selftests tools uapi -type f -not -name '*.o' 2>/dev/null)
starting_with = $(shell awk 'FNR == 1 && /$(1)/ { print FILENAME } { nextfile }' $(FILES) /dev/null)

KERNEL_FILES = $(filter-out %.mod.c,$(filter %.c %.h,$(filter driver/% uapi/%,$(FILES))))
USER_FILES = $(filter %.c,$(filter tools/% selftests/%,$(FILES)))
SHELL_FILES = $(sort $(filter %.sh %.bash,$(FILES)) $(call starting_with,^.!.*sh$$))
PYTHON_FILES = $(filter %.py,$(FILES))

LINTERS := $(addprefix lint-,checkpatch sparse tidy shell python)
.PHONY: lint lint-packages $(LINTERS)
lint: ## checkpatch, sparse, W=1, clang-tidy, shellcheck, mypy and flake8 [FILES=]
	+$(Q)$(MAKE) -k -j$(JOBS) -Otarget $(LINTERS)

$(LINTERS): lint-packages
lint-packages:
	@mk/fetch.sh packages $(BUILD_PACKAGES) perl sparse clang-tidy shellcheck mypy flake8

# A module outside the tree must test the kernel's version; compat.h alone may.
CHECKPATCH = $$(mk/fetch.sh source)/scripts/checkpatch.pl --no-tree --strict --quiet --terse \
	--no-summary --show-types --file
lint-checkpatch:
	$(call say,LINT,checkpatch)
	$(Q)$(if $(filter-out %/compat.h,$(KERNEL_FILES)), \
		$(CHECKPATCH) $(filter-out %/compat.h,$(KERNEL_FILES)))
	$(Q)$(if $(filter %/compat.h,$(KERNEL_FILES)), \
		$(CHECKPATCH) --ignore LINUX_VERSION_CODE driver/compat.h)

# sparse only warns, so any output fails.
lint-sparse:
	$(call say,LINT,'sparse and W=1')
	+$(Q)$(if $(KERNEL_FILES),output=$$({ $(call kbuild,build/lint-$(KERNEL)-$(GUEST_ARCH)) \
		W=1 C=2 modules; } 2>&1) && [ -z "$$output" ] || { echo "$$output"; exit 1; })

lint-tidy:
	$(call say,LINT,clang-tidy)
	+$(Q)$(if $(USER_FILES),$(MAKE) -s -k $(USER_FILES:%=tidy/%))

tidy/selftests/%: EXTRA_FLAGS = $(SELFTEST_FLAGS)
tidy/selftests/host/% tidy/selftests/fuzz/%: EXTRA_FLAGS = $(HOST_FLAGS)
tidy/%:
	$(Q)output=$$(clang-tidy --quiet $* -- $(USER_FLAGS) $(EXTRA_FLAGS) 2>&1) || \
		{ echo "$$output"; exit 1; }

lint-shell:
	$(call say,LINT,shellcheck)
	$(Q)$(if $(SHELL_FILES),shellcheck --external-sources --source-path=SCRIPTDIR $(SHELL_FILES))

lint-python:
	$(call say,LINT,'mypy and flake8')
	$(Q)$(if $(PYTHON_FILES),MYPYPATH=selftests/vm mypy --strict --no-error-summary \
		--cache-dir build/mypy $(PYTHON_FILES))
	$(Q)$(if $(PYTHON_FILES),flake8 --max-line-length 100 $(PYTHON_FILES))
