# SPDX-License-Identifier: GPL-2.0-only
"""boot.py IMAGE PACKAGE...: boots a copy of the Debian image once for each phase of guest.sh."""

import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from qemu import GuestError, Machine, Setup
from verdict import judge, kernel_trouble

HERE = Path(__file__).resolve().parent
LOGS = Path("build/logs/install")
SCRIPTS = [HERE / "guest.sh", HERE.parent / "vm/vm-usb"]
PHASES = ["install", "use", "clone"]
PHASE_TIMEOUT = 3600


def pack_test(folder: Path, packages: list[Path]) -> None:
    subprocess.run(["git", "clone", "-q", "--bare", ".", folder / "mifare.git"], check=True)
    with tarfile.open(folder / "test.tar", "w") as tar:
        for path in [*SCRIPTS, folder / "mifare.git", *packages]:
            tar.add(path, path.name, filter=owned_by_root)


def owned_by_root(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = "root"
    return member


def run_phase(phase: str, image: Path, folder: Path) -> tuple[int, list[str]]:
    boot = ["-kernel", str(image / "vmlinuz"), "-initrd", str(image / "initrd")]
    for disk in "disk", "test.tar":
        boot += ["-drive", f"file={folder / disk},format=raw,if=virtio,cache=unsafe"]
    output, console = LOGS / f"{phase}.log", LOGS / f"{phase}.console"
    status, trouble = 0, []
    # The floppy driver would take the interrupt of ttyS2.
    append = f"root=/dev/vda rw systemd.getty_auto=no modprobe.blacklist=floppy phase={phase}"
    with Machine("x86_64", Setup(virtual_time=False, cpus=2, wired=True), console, output, boot,
                 append) as machine:
        try:
            status = int(machine.expect("end", PHASE_TIMEOUT))
            machine.process.wait(PHASE_TIMEOUT)
        except (GuestError, subprocess.TimeoutExpired) as error:
            trouble.append(str(error))
    text = output.read_text(errors="replace")
    print(*(line for line in text.splitlines() if line.startswith(("ok", "not ok"))),
          sep="\n", flush=True)
    verdict = judge(text, status)
    return verdict.passed, (verdict.failures + trouble +
                            kernel_trouble(console.read_text(errors="replace")))


def main() -> int:
    image, *packages = map(Path, sys.argv[1:])
    LOGS.mkdir(parents=True, exist_ok=True)
    total = 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["cp", "--sparse=always", image / "disk", folder], check=True)
        pack_test(folder, packages)
        for phase in PHASES:
            passed, failures = run_phase(phase, image, folder)
            total += passed
            for failure in failures:
                print(f"failed: {failure}; see {LOGS}/{phase}.log")
            if failures:
                break
    print(f"{total} passed, {len(failures)} failed")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
