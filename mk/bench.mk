# SPDX-License-Identifier: GPL-2.0-only
# docs/performance.md has the method.

CASES :=
UPDATE :=
BENCH := selftests/bench/mifare-bench

$(OUT)/$(BENCH): $(call objects,selftests/bench selftests/lib tools/lib)
	$(call say,LD,$@)
	$(Q)$(link)

.PHONY: bench
bench: guest ## the benchmark, in virtual time [CASES= UPDATE=1 rewrites docs/performance.md]
	$(if $(and $(UPDATE),$(CASES)),$(error UPDATE needs all the cases))
	$(if $(UPDATE),@mk/fetch.sh packages gnuplot-nox)
	+$(Q)$(GUEST_MAKE) -s -j$(JOBS) $(GUEST_OUT)/$(BENCH)
	$(call say,BENCH,build/bench.log)
	$(Q)$(VM) --clock virtual $(if $(filter uart,$(CASES)),--wired) \
		--timeout $(or $(TIMEOUT),3600) --add $(GUEST_OUT)/$(BENCH) \
		--env=$(call quote,MIFARE_BENCH="$(CASES)" $(ENV)) --script selftests/bench/run.sh \
		>build/bench.log || { cat build/bench.log; exit 1; }
	$(Q)python3 -B selftests/bench/report.py build/bench.log $(MODULE_OUT)/mifare.ko \
		$(if $(UPDATE),--update docs/performance.md)
