# SPDX-License-Identifier: GPL-2.0-only
"""Turns a program's TAP, its exit status and the kernel's log into a verdict."""

import re
from dataclasses import dataclass, field

KSFT_SKIP = 4

KERNEL_TROUBLE = re.compile(
    r"^.*(?:WARNING:|BUG:|BUG at|Oops|UBSAN:|Kernel panic|Call [Tt]race:|blocked for more than|"
    r"detected stall|unreferenced object|suspected memory leak|Out of memory|"
    r"turning off the locking correctness validator).*$", re.MULTILINE)


@dataclass
class Verdict:
    passed: int = 0
    failures: list[str] = field(default_factory=list)
    skips: list[str] = field(default_factory=list)


def kernel_trouble(console: str) -> list[str]:
    return [f"kernel: {line.strip()}" for line in KERNEL_TROUBLE.findall(console)[:1]]


def judge(output: str, status: int) -> Verdict:
    verdict = Verdict()
    results = re.findall(r"^(?:not )?ok\b.*$", output, re.MULTILINE)
    for line in results:
        if line.startswith("not"):
            verdict.failures.append(line)
        elif re.search(r"#\s*SKIP", line, re.IGNORECASE):
            verdict.skips.append(line)
        else:
            verdict.passed += 1
    if verdict.failures:
        return verdict

    plan = re.search(r"^1\.\.(\d+).*$", output, re.MULTILINE)
    if status == KSFT_SKIP or (status == 0 and plan and plan[1] == "0"):
        verdict.skips = verdict.skips or [plan[0] if plan else "the whole program"]
    elif status:
        verdict.failures.append(f"exit status {status}")
    elif not plan:
        verdict.failures.append("no TAP plan")
    elif int(plan[1]) != len(results):
        verdict.failures.append(f"{plan[1]} tests planned, {len(results)} reported")
    return verdict
