#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Runs test programs, or one script, in QEMU guests. The makefile calls this."""

import argparse
import os
import re
import shlex
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Optional

from initramfs import Initramfs
from qemu import GuestError, Machine, Setup
from verdict import Verdict, judge, kernel_trouble

HERE = Path(__file__).resolve().parent
SEPARATOR = "--- end of program ---"
BOOT_TIMEOUT = 600
SUPPORT = ["tool"]
# Bytes on a wired port cross the host, which may stall at any moment.
PATIENT_MODULE = "reply_margin_ms=2000 gap_ms=2000"
# At the usual speed the debug kernel's housekeeping often holds up a reply for milliseconds. The
# next one then looks too early, and the driver asks again. From 16 on, the APIC timer overflows.
DEBUG_SPEED = 15


@dataclass(frozen=True)
class Test:
    path: Path

    @property
    def file(self) -> str:
        return str(self.path).rpartition("selftests/")[2]

    @property
    def name(self) -> str:
        return re.sub(r"_test(\.sh)?$", "", self.file)

    @property
    def shell(self) -> list[str]:
        return ["sh"] if self.path.suffix == ".sh" else []


def read(path: Path) -> str:
    return path.read_text(errors="replace")


class Runner:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.environment = dict(pair.split("=", 1) for pair in shlex.split(options.env))
        self.debug = "debug" in str(options.kernel and options.kernel.name)
        self.total = Verdict()
        self.repeated: set[Test] = set()
        self.printing = threading.Lock()
        options.logs.mkdir(parents=True, exist_ok=True)

    def setup_for(self, name: str) -> Setup:
        words = re.split(r"[\W_]+", name)
        wired = "uart" in words or "unplug" in words
        race = "race" in words
        clock = self.options.clock or ("real" if wired or race else "virtual")
        setup = Setup(clock == "virtual", 2 if race else 1, wired or self.options.wired)
        if self.debug and setup == Setup() and not self.options.interactive:
            return replace(setup, speed=DEBUG_SPEED)
        return setup

    def log(self, name: str, suffix: str) -> Path:
        return Path(self.options.logs, name.replace("/", "-") + suffix)

    def pack(self, setup: Setup, programs: list[Path], config: dict[str, str]) -> Initramfs:
        image = Initramfs(self.options.root)
        image.add("init", HERE / "init")
        image.add("mifare.ko", self.options.module)
        for folder in SUPPORT:
            if (HERE.parent / folder).is_dir():
                image.add(f"selftests/{folder}", HERE.parent / folder)
        for path in self.options.add:
            image.add(f"usr/bin/{path.name}", path)
        if setup.wired:
            image.add("usr/bin/vm-usb", HERE / "vm-usb")
            image.add("modules", self.options.kernel / "modules")
        if any(re.search(rb"python3|\.py\b", path.read_bytes())
               for path in programs if path.suffix == ".sh"):
            image.add_python()
        config = {
            "MIFARE_CLOCK": "virtual" if setup.virtual_time else "real",
            "MIFARE_WIRED": "1" if setup.wired else "",
            "MIFARE_MODULE_ARGS": PATIENT_MODULE if setup.wired and not setup.virtual_time else "",
            **config, **self.environment,
        }
        image.texts["config"] = "".join(f"export {key}={shlex.quote(value)}\n"
                                        for key, value in config.items())
        return image

    @contextmanager
    def boot(self, name: str, setup: Setup, image: Initramfs,
             output: Optional[Path], interactive: bool = False) -> Iterator[Machine]:
        with tempfile.NamedTemporaryFile() as archive:
            image.write(Path(archive.name))
            boot = ["-kernel", str(self.options.kernel / "vmlinuz"), "-initrd", archive.name]
            # Under KASAN, asking ACPI for one PCI interrupt takes 26 billion instructions.
            append = "acpi=noirq" if self.debug and setup.speed == 1 else ""
            with Machine(self.options.arch, setup, self.log(name, ".console"), output,
                         boot, append, interactive) as machine:
                yield machine

    def report(self, name: str, verdict: Verdict, seconds: float, output: str) -> None:
        if os.environ.get("CI") == "true":
            verdict.failures += [f"skipped: {skip}" for skip in verdict.skips]
            verdict.skips = []
        with self.printing:
            word = "FAIL" if verdict.failures else "SKIP" if verdict.skips else "ok"
            print(f"{word:4} {name:32} {verdict.passed:4} passed {seconds:6.1f} s")
            if verdict.failures or self.options.verbose:
                for line in output.splitlines()[-300:]:
                    if self.options.verbose or not re.match(r"ok |# +(RUN|OK) ", line):
                        print(f"     | {line}")
            for line in verdict.failures + verdict.skips:
                print(f"     {line}")
            sys.stdout.flush()
            self.total.passed += verdict.passed
            self.total.failures += [f"{name}: {line}" for line in verdict.failures]
            self.total.skips += verdict.skips

    def gets_second_run(self, setup: Setup, test: Test, verdict: Verdict, output: str) -> bool:
        """Even at DEBUG_SPEED a reply is held up now and then, which upsets an exact count."""
        if setup.speed == 1 or not verdict.failures or test in self.repeated:
            return False
        self.repeated.add(test)
        log = self.log(test.name, ".first.log")
        log.write_text(output)
        with self.printing:
            print(f"AGAIN {test.name}: {'; '.join(verdict.failures)}; see {log}", flush=True)
        return True

    def run_on_host(self, test: Test) -> None:
        started = time.monotonic()
        log = self.log(test.name, ".log")
        folders = dict.fromkeys(str(path.resolve().parent) for path in self.options.add)
        search = os.pathsep.join([*folders, os.environ["PATH"]])
        with log.open("w") as output:
            status = subprocess.call(
                ["timeout", str(self.options.timeout), *test.shell, str(test.path),
                 *shlex.split(self.options.args)],
                env={**os.environ, "PATH": search, **self.environment},
                stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        self.report(test.name, judge(read(log), status), time.monotonic() - started, read(log))

    def run_in_guest(self, setup: Setup, tests: list[Test]) -> list[Test]:
        """Returns the tests that are still to run, as when the guest died."""
        again: list[Test] = []
        image = self.pack(setup, [test.path for test in tests], {"VM_SEPARATOR": SEPARATOR})
        for test in tests:
            image.add(f"selftests/{test.file}", test.path)
        image.texts["plan"] = "".join(
            f"{test.name} {' '.join(test.shell)} ./{test.file} {self.options.args}\n"
            for test in tests)

        with tempfile.NamedTemporaryFile() as port, \
                self.boot(tests[0].name, setup, image, Path(port.name)) as machine:
            seen = 0
            for index, test in enumerate(tests):
                started, status, died = time.monotonic(), 0, ""
                try:
                    machine.expect("start", BOOT_TIMEOUT)
                    started = time.monotonic()
                    status = int(machine.expect("end", self.options.timeout))
                    if test is tests[-1]:
                        machine.expect("finished", BOOT_TIMEOUT)
                except GuestError as error:
                    died = f"{error}; see {machine.console}"

                output = read(Path(port.name)).split(SEPARATOR + "\n")[index]
                console = read(machine.console)
                # The last line may be half written: it is read again for the next test.
                news, seen = console[seen:], console.rfind("\n") + 1
                trouble = kernel_trouble(news) + ([died] if died else [])
                verdict = judge(output, status)
                if trouble:
                    verdict.failures = trouble + ([] if died else verdict.failures)
                    output += news
                elif self.gets_second_run(setup, test, verdict, output):
                    again.append(test)
                    continue
                self.log(test.name, ".log").write_text(output)
                self.report(test.name, verdict, time.monotonic() - started, output)
                if trouble:
                    return tests[index + 1:] + again
        return again

    def run_share(self, setup: Setup, tests: list[Test]) -> None:
        while tests:
            tests = self.run_in_guest(setup, tests)

    def run_tests(self, tests: list[Test]) -> bool:
        groups: dict[Setup, list[Test]] = {}
        for test in tests:
            if not test.name.startswith("host/"):
                groups.setdefault(self.setup_for(test.name), []).append(test)
        with ThreadPoolExecutor(self.options.jobs) as pool:
            jobs = []
            # The shares are fixed, so that a test always follows the same ones in its guest.
            for setup, group in sorted(groups.items(), key=lambda item: -len(item[1])):
                shares = min(self.options.jobs, (len(group) + 2) // 3)
                jobs += [pool.submit(self.run_share, setup, group[n::shares])
                         for n in range(shares)]
            jobs += [pool.submit(self.run_on_host, test)
                     for test in tests if test.name.startswith("host/")]
            try:
                for job in jobs:
                    job.result()
            finally:
                pool.shutdown(wait=False, cancel_futures=True)

        for failure in self.total.failures:
            print(f"failed: {failure}")
        skipped = f", {len(self.total.skips)} skipped" if self.total.skips else ""
        print(f"{self.total.passed} passed, {len(self.total.failures)} failed{skipped}")
        return not self.total.failures

    def run_script(self, script: Path) -> bool:
        setup = self.setup_for(script.name)
        interactive = self.options.interactive and sys.stdin.isatty() and sys.stdout.isatty()
        if interactive:
            setup = replace(setup, virtual_time=False)
        image = self.pack(setup, [script], {"VM_INTERACTIVE": "1" if interactive else ""})
        image.add("script", script)
        image.texts["plan"] = f"script sh /script {self.options.args}\n"

        trouble = []
        with self.boot(script.stem, setup, image, None, interactive) as machine:
            try:
                machine.expect("start", BOOT_TIMEOUT)
                status = machine.expect("end", 0 if interactive else self.options.timeout)
                machine.expect("finished", BOOT_TIMEOUT)
                if status != "0":
                    trouble.append(f"exit status {status}")
            except GuestError as error:
                trouble.append(str(error))
        for line in kernel_trouble(read(machine.console)) + trouble:
            print(f"{script}: {line}; the kernel's log is {machine.console}", file=sys.stderr)
        return not trouble and not kernel_trouble(read(machine.console))


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("tests", nargs="*", type=Path, help="test programs; those in host/ need no guest")
    add("--script", type=Path, help="run this instead, and show its output")
    add("--interactive", action="store_true", help="give the script our terminal, if any")
    add("--arch", default="x86_64", choices=["x86_64", "arm", "arm64"])
    add("--kernel", type=Path, help="folder with vmlinuz and modules/")
    add("--module", type=Path, help="mifare.ko")
    add("--root", type=Path, default=Path("/"), help="where the libraries come from")
    add("--add", type=Path, action="append", default=[], help="put a program on the PATH")
    add("--args", default="", help="arguments for each program")
    add("--env", default="", help="NAME=VALUE ... for each program")
    add("--clock", choices=["virtual", "real"], help="instead of what the name implies")
    add("--wired", action="store_true", help="connect the serial ports whatever the name")
    add("--timeout", type=float, default=900, help="host seconds per program; 0 for none")
    add("--jobs", type=int, default=2)
    add("--logs", type=Path, default=Path("build/logs"))
    add("--verbose", action="store_true", help="show the output of passing tests too")
    options = parser.parse_args()
    if bool(options.script) == bool(options.tests):
        parser.error("give either tests or --script")
    if any("=" not in pair for pair in shlex.split(options.env)):
        parser.error("--env takes NAME=VALUE pairs")
    return options


def main() -> int:
    options = parse_arguments()
    runner = Runner(options)
    try:
        if options.script:
            return not runner.run_script(options.script)
        return not runner.run_tests([Test(path) for path in options.tests])
    except OSError as error:
        sys.exit(f"run.py: {error}")
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
