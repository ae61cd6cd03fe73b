# SPDX-License-Identifier: GPL-2.0-only
"""One QEMU machine and its serial ports.

The console, the programs' output and the verdicts each have a port of their own. On a wired
machine ttyS1 is crossed with ttyS2, and ttyS3 with an FTDI adapter that can be unplugged.
"""

import json
import math
import os
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

X86_CPU = "qemu64,+rdrand,+smep,+smap"

BOARDS = {
    "x86_64": ["-machine", "pc", "-cpu", X86_CPU],
    "arm": ["-machine", "virt,highmem=off", "-cpu", "cortex-a15"],
    "arm64": ["-machine", "virt", "-cpu", "cortex-a53"],
}

# QEMU runs at most one instruction a nanosecond, but the guest can be told that its TSC is
# faster. This board has no other timer, against which the kernel would find that out.
FAST_BOARD = ["-machine", "microvm,acpi=on,pit=off,pic=off,rtc=on", "-cpu", f"{X86_CPU},+arat"]

KERNEL_ARGUMENTS = [
    "panic=-1", "oops=panic", "panic_on_warn=1", "loglevel=5", "printk.devkmsg=on",
    "8250.nr_uarts=8", "nokaslr", "mitigations=off", "cryptomgr.notests",
    # A busy host must not look like a broken timer.
    "no_timer_check", "tsc=reliable",
]

# In real time the watchdogs would measure the host. The runner's own limit catches a hang.
REAL_TIME_ARGUMENTS = ["nosoftlockup", "rcupdate.rcu_cpu_stall_suppress=1"]


@dataclass(frozen=True)
class Setup:
    virtual_time: bool = True
    cpus: int = 1
    wired: bool = False
    # Instructions in a nanosecond of virtual time. More than one: x86-64 only, and not wired.
    speed: int = 1


class GuestError(Exception):
    """The guest hung or died."""


class Machine:
    """Runs from `with` to the block's end. Without `output`, the output is ours."""

    def __init__(self, arch: str, setup: Setup, console: Path, output: Optional[Path],
                 boot: list[str], append: str = "", interactive: bool = False) -> None:
        self.arch = arch
        self.setup = setup
        self.console = console
        self.output = output
        self.boot = boot
        self.append = append
        self.interactive = interactive
        self.plugged = False
        self.plugs = 0
        self.greeted = False
        self.received = b""
        self.cleanup = ExitStack()

    def __enter__(self) -> "Machine":
        self.folder = Path(self.cleanup.enter_context(tempfile.TemporaryDirectory()))
        self.verdicts, their_verdicts = socket.socketpair()
        monitor, their_monitor = socket.socketpair()
        self.cleanup.enter_context(self.verdicts)
        self.cleanup.enter_context(monitor)
        self.monitor = self.cleanup.enter_context(monitor.makefile("rw"))
        self.console.write_text("")
        stdin = stdout = None
        if not self.interactive:
            # QEMU would make our own output non-blocking, and other writers would fail.
            relay = self.cleanup.enter_context(subprocess.Popen("cat", stdin=subprocess.PIPE))
            stdin, stdout = subprocess.DEVNULL, relay.stdin
        with their_verdicts, their_monitor:
            fds = their_verdicts.fileno(), their_monitor.fileno()
            self.process = subprocess.Popen(self.command_line(*fds), pass_fds=fds,
                                            stdin=stdin, stdout=stdout)
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self.process.wait(1)
        except subprocess.TimeoutExpired:
            # SIGTERM lets QEMU restore the terminal.
            self.process.send_signal(signal.SIGTERM if self.interactive else signal.SIGKILL)
            self.process.wait()
        self.cleanup.close()

    def cable(self, one: str, other: str) -> list[str]:
        if not self.setup.wired:
            return [f"null,id={one}", f"null,id={other}"]
        for sender, receiver in (one, other), (other, one):
            os.mkfifo(self.folder / f"{sender}.out")
            (self.folder / f"{receiver}.in").symlink_to(f"{sender}.out")
        return [f"pipe,id={end},path={self.folder / end}" for end in (one, other)]

    def command_line(self, verdict_fd: int, monitor_fd: int) -> list[str]:
        chardevs = [
            f"file,id=console,path={self.console}",
            *self.cable("s1", "s2"),
            *self.cable("s3", "usb"),
            f"file,id=output,path={self.output}" if self.output else "stdio,id=output,signal=off",
            f"socket,id=verdicts,fd={verdict_fd}",
            f"socket,id=monitor,fd={monitor_fd}",
        ]
        board = BOARDS[self.arch]
        if self.setup.speed > 1:
            board = FAST_BOARD
            devices = ["isa-serial,chardev=output,index=1,irq=3",
                       "isa-serial,chardev=verdicts,index=2,irq=5"]
            append = ["console=ttyS0", "VM_OUTPUT=/dev/ttyS1", "VM_VERDICTS=/dev/ttyS2",
                      f"tsc_early_khz={self.setup.speed * 1_000_000}"]
        elif self.arch == "x86_64":
            # ISA ports cannot share an interrupt, and with acpi=noirq number 5 goes nowhere.
            devices = [f"isa-serial,chardev=s{n},index={n},irq={irq}"
                       for n, irq in ((1, 3), (2, 6), (3, 7))]
            devices += ["pci-serial,chardev=output", "pci-serial,chardev=verdicts"]
            append = ["console=ttyS0", "VM_OUTPUT=/dev/ttyS4", "VM_VERDICTS=/dev/ttyS5"]
        else:
            # Debian's ARM kernels have room for only four 16550s.
            chardevs.append("null,id=s0")
            devices = [f"pci-serial,chardev=s{n}" for n in range(4)]
            devices += ["virtio-serial-pci", "virtconsole,chardev=output",
                        "virtconsole,chardev=verdicts"]
            append = ["console=ttyAMA0", "VM_OUTPUT=/dev/hvc0", "VM_VERDICTS=/dev/hvc1"]
        if self.setup.wired:
            devices.append("qemu-xhci")
        append += [*KERNEL_ARGUMENTS, self.append]

        line = [f"qemu-system-{self.arch.replace('arm64', 'aarch64')}", *board,
                "-nodefaults", "-display", "none", "-no-reboot", "-m", "768",
                "-smp", str(self.setup.cpus), "-serial", "chardev:console",
                "-mon", "chardev=monitor,mode=control", *self.boot]
        if self.setup.virtual_time:
            line += ["-icount", "shift=0,sleep=off", "-rtc", "clock=vm", "-seed", "1"]
        else:
            append += REAL_TIME_ARGUMENTS
        for chardev in chardevs:
            line += ["-chardev", chardev]
        for device in devices:
            line += ["-device", device]
        return [*line, "-append", " ".join(append)]

    def execute(self, command: str, **arguments: object) -> None:
        if not self.greeted:
            self.greeted = True
            self.execute("qmp_capabilities")
        print(json.dumps({"execute": command, "arguments": arguments}),
              file=self.monitor, flush=True)
        for line in self.monitor:
            reply = json.loads(line)
            if "error" in reply:
                raise GuestError(f"QEMU refused {command}: {reply['error']['desc']}")
            if "return" in reply:
                return

    def set_usb(self, plugged: bool) -> None:
        if plugged == self.plugged:
            return
        if plugged:
            self.plugs += 1
            self.execute("device_add", driver="usb-serial", id=f"ftdi{self.plugs}",
                         chardev="usb", port="1")
        else:
            self.execute("device_del", id=f"ftdi{self.plugs}")
        self.plugged = plugged

    def next_line(self, deadline: float) -> str:
        self.verdicts.settimeout(2)
        while b"\n" not in self.received:
            try:
                data = self.verdicts.recv(256)
            except socket.timeout:
                # QEMU does not always exit when an ARM guest in virtual time restarts.
                if b"Kernel panic" in self.console.read_bytes():
                    raise GuestError("the kernel panicked") from None
                if time.monotonic() > deadline:
                    raise GuestError("no verdict within the time limit") from None
                continue
            except ConnectionError:
                data = b""
            if not data:
                raise GuestError("the guest stopped")
            self.received += data
        line, _, self.received = self.received.partition(b"\n")
        return line.decode(errors="replace").strip()

    def expect(self, word: str, timeout: float) -> str:
        """Waits for the verdict line that begins with `word`, and returns the rest of it."""
        deadline = time.monotonic() + (timeout or math.inf)
        while True:
            first, _, rest = self.next_line(deadline).partition(" ")
            if first == word:
                return rest
            if first == "usb":
                self.set_usb(rest == "plug")
            elif first == "break":
                self.execute("chardev-send-break", id="s1")
            else:
                raise GuestError(f"the guest said '{first}' instead of '{word}'")
