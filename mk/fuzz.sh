#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# fuzz.sh RUNS SEED FUZZER...
# NAME_fuzz starts from selftests/fuzz/corpus/NAME and uses selftests/fuzz/NAME.dict, if they exist.

runs=$1 seed=$2
shift 2
passed=0 failed=0
mkdir -p build/logs

for fuzzer; do
	name=$(basename "$fuzzer" _fuzz)
	log=build/logs/fuzz-$name.log
	rm -rf "$fuzzer.corpus"
	mkdir "$fuzzer.corpus"
	seeds=selftests/fuzz/corpus/$name
	[ -d "$seeds" ] || seeds=
	words=selftests/fuzz/$name.dict
	[ -f "$words" ] || words=
	if "$fuzzer" -runs="$runs" -seed="$seed" -reload=0 -artifact_prefix="build/logs/fuzz-$name-" \
		${words:+"-dict=$words"} "$fuzzer.corpus" ${seeds:+"$seeds"} >"$log" 2>&1; then
		echo "ok   fuzz/$name: $(tail -n 1 "$log")"
		passed=$((passed + 1))
	else
		echo "FAIL fuzz/$name"
		tail -n 60 "$log"
		failed=$((failed + 1))
	fi
done

echo "$passed passed, $failed failed"
[ $failed = 0 ] && [ $passed != 0 ]
