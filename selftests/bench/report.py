#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Turns the benchmark's figures into tables, and optionally into the page and its plot."""

import argparse
import json
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Figure = dict[str, Any]
Row = list[str]

JOBS = {"debit": "Five-step debit", "purse": "Purse debit", "dump": "1K dump"}
JOB_HEADINGS = "Job, baud|Floor|Driver|Baseline|Within 1.02|Against the baseline"
BEGIN, END = "<!-- make bench: begin -->", "<!-- make bench: end -->"


class Figures:
    def __init__(self, log: Path) -> None:
        lines = log.read_text().splitlines()
        self.all: list[Figure] = [json.loads(line) for line in lines if line.startswith("{")]

    def where(self, **wanted: object) -> list[Figure]:
        return [figure for figure in self.all if wanted.items() <= figure.items()]

    def pairs(self, case: str, **wanted: object) -> Iterator[tuple[Figure, Figure]]:
        """Each of the driver's figures, with the baseline's for the same thing."""
        return zip(self.where(case=case, side="driver", **wanted),
                   self.where(case=case, side="baseline", **wanted))


def ms(nanoseconds: float) -> str:
    return f"{nanoseconds / 1e6:.2f} ms"


def us(nanoseconds: float) -> str:
    return f"{nanoseconds / 1e3:.0f} µs"


def beside(time: float, floor: float) -> str:
    return f"{ms(time)} ({time / floor:.4f})"


def met(condition: bool) -> str:
    return "yes" if condition else "**no**"


def lead(ours: int, theirs: int) -> str:
    return f"{us(theirs - ours)} ahead" if ours < theirs else f"**{us(ours - theirs)} behind**"


def job_name(figure: Figure) -> str:
    return f"{JOBS[figure['job']]}, {figure['baud']}"


def idle_rows(figures: Figures, case: str) -> Iterator[Row]:
    for ours, theirs in figures.pairs(case):
        floor = ours["floor"]
        yield [job_name(ours), ms(floor), beside(ours["p50"], floor), beside(theirs["p50"], floor),
               met(ours["p50"] <= 1.02 * floor), lead(ours["p50"], theirs["p50"])]


def load_rows(figures: Figures) -> Iterator[Row]:
    realtime = figures.where(case="load", side="baseline-fifo")
    for (ours, theirs), fifo in zip(figures.pairs("load"), realtime):
        floor = ours["floor"]
        yield [job_name(ours), *(beside(side["p99"], floor) for side in (ours, theirs, fifo)),
               met(ours["p99"] <= 1.10 * floor), lead(ours["p99"], theirs["p99"])]


def gap_rows(figures: Figures) -> Iterator[Row]:
    for case, words in ("idle", ""), ("load", ", busy processor"):
        for ours, theirs in figures.pairs(case, job="dump"):
            yield [f"`acr120s`, {ours['baud']}{words}", us(ours["gap"]), us(theirs["gap"]),
                   met(ours["gap"] <= 100_000)]
    for ours in figures.where(case="guard"):
        yield [f"`acg-multi-iso`, {ours['baud']}, guard time 1.2 ms", us(ours["gap"]), "-",
               met(ours["gap"] <= 100_000)]


def tap_limit(figure: Figure) -> float:
    return float(1.05 * figure["round"] + figure["select"])


def tap_rows(figures: Figures) -> Iterator[Row]:
    for ours, theirs in figures.pairs("tap"):
        yield [str(ours["readers"]), str(ours["baud"]), ms(ours["round"]), ms(tap_limit(ours)),
               ms(ours["worst"]), ms(theirs["worst"]), met(ours["worst"] <= tap_limit(ours))]


def slowdown(figures: Figures, side: str, job: str) -> float:
    alone, together = (figure["span"] / figure["floor"]
                       for figure in figures.where(case="buses", side=side, job=job))
    return float(together / alone - 1)


def polling_rows(figures: Figures) -> Iterator[Row]:
    for ours, theirs in figures.pairs("call"):
        yield ["Longest wait of a debit during polling", f"one poll: {ms(ours['poll'])}",
               ms(ours["worst"]), ms(theirs["worst"]), met(ours["worst"] <= ours["poll"])]
    for pair in figures.pairs("dead"):
        shares = [1 - side["polls"] / side["healthy"] for side in pair]
        yield ["Bus time taken by one dead reader", "5%", *(f"{share:.1%}" for share in shares),
               met(shares[0] <= 0.05)]
    for pair in figures.pairs("watch"):
        shares = [side["cpu"] / side["window"] for side in pair]
        yield ["Application wake-ups in 10 s, no card", "0",
               *(str(side["wakeups"]) for side in pair), met(not pair[0]["wakeups"])]
        yield ["Processor time, no card", "1%", *(f"{share:.2%}" for share in shares),
               met(shares[0] < 0.01)]
    for job in ("poll", "debit") if figures.where(case="buses") else ():
        shares = [slowdown(figures, side, job) for side in ("driver", "baseline")]
        yield [f"Slowest of 8 buses against one alone: {job}s", "+5%",
               *(f"{share:+.2%}" for share in shares), met(shares[0] <= 0.05)]


def code_size(module: Path) -> int:
    sections = subprocess.check_output(["size", "-A", module], text=True)
    return sum(map(int, re.findall(r"^\S*\.text\S*\s+(\d+)", sections, re.MULTILINE)))


def memory_rows(figures: Figures, module: Path) -> Iterator[Row]:
    for ours in figures.where(case="memory"):
        code = code_size(module)
        yield ["Allocated per reader", "2048 bytes", f"{ours['reader']} bytes",
               met(ours["reader"] <= 2048)]
        yield ["Module code", "65536 bytes", f"{code} bytes", met(code <= 65536)]
        yield ["Allocations in a call of 5 exchanges, and of 81", "the same",
               f"{ours['debit']} and {ours['dump']}", met(ours["debit"] == ours["dump"])]
        yield ["Allocations in 2 s of polling", "0", str(ours["polls"]), met(not ours["polls"])]


def table(title: str, target: str, headings: str, rows: Iterator[Row]) -> str:
    lines = [headings.split("|"), *rows]
    if len(lines) == 1:
        return ""
    lines.insert(1, ["---"] * len(lines[0]))
    return f"\n### {title}\n\n{target}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def tables(figures: Figures, module: Path) -> str:
    system = figures.where(case="system")[0]
    return "".join([
        f"Linux {system['kernel']} on one emulated {system['machine']} processor. "
        "Figures in brackets are multiples of the floor.\n",
        table("Jobs",
              "Median. Target: at most 1.02 times the floor, and no slower than the baseline.",
              JOB_HEADINGS, idle_rows(figures, "idle")),
        table("Jobs on the emulated 16550", "Median. These vary with the host's load.",
              JOB_HEADINGS, idle_rows(figures, "uart")),
        table("Jobs beside four busy loops",
              "99th percentile. Target: at most 1.10 times the floor, and ahead of the baseline.",
              "Job, baud|Driver|Baseline|Baseline as `SCHED_FIFO`|Within 1.10|Against the baseline",
              load_rows(figures)),
        table("From a reply to the next request",
              "99th percentile in 1K dumps, beyond the guard time. Target: at most 100 µs.",
              "Reader, baud|Driver|Baseline|Met", gap_rows(figures)),
        table("From tap to event",
              "Worst case. Target: 1.05 polling rounds at the floor, plus one select.",
              "Readers|Baud|Round|Target|Driver|Baseline|Met", tap_rows(figures)),
        table("Buses of 32 readers", "At 115200 baud.", "Case|Limit|Driver|Baseline|Met",
              polling_rows(figures)),
        table("Memory", "The module's own, without what sysfs and the device model add.",
              "Case|Limit|Driver|Met", memory_rows(figures, module)),
    ])


def plot(figures: Figures, picture: Path) -> None:
    data = ""
    for baud in 9600, 115200:
        data += f"$at{baud} << END\n"
        for ours, theirs in figures.pairs("tap", baud=baud):
            times = tap_limit(ours), ours["worst"], theirs["worst"]
            data += " ".join(map(str, [ours["readers"], *(time / 1e6 for time in times)])) + "\n"
        data += "END\n"
    script = Path(__file__).with_name("taps.gnuplot").read_text()
    picture.write_text(subprocess.check_output(["gnuplot"], input=data + script, text=True))


def update(page: Path, text: str) -> None:
    head, begin, rest = page.read_text().partition(BEGIN)
    _, end, tail = rest.partition(END)
    if not end:
        raise SystemExit(f"{page} lacks the lines {BEGIN} and {END}")
    page.write_text(f"{head}{begin}\n{text}{end}{tail}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", type=Path)
    parser.add_argument("module", type=Path)
    parser.add_argument("--update", type=Path, metavar="PAGE")
    options = parser.parse_args()

    figures = Figures(options.log)
    text = tables(figures, options.module)
    print(text, end="")
    if options.update:
        plot(figures, options.update.with_suffix(".svg"))
        update(options.update, text)


if __name__ == "__main__":
    main()
