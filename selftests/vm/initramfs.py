# SPDX-License-Identifier: GPL-2.0-only
"""Packs programs, with the shared libraries that they need, into an initramfs."""

import re
import shutil
import subprocess
import tempfile
from functools import lru_cache
from pathlib import Path

LIBRARY_FOLDERS = ["lib/*-linux-gnu*", "usr/lib/*-linux-gnu*", "lib64", "usr/lib64", "usr/lib"]
PYTHON_UNUSED = re.compile(r"test|config-|idlelib|tkinter|turtle|lib2to3|distutils|ensurepip|"
                           r"pydoc|site-packages|asyncio|email|xml|multiprocessing|unittest")
PYTHON_EXTENSIONS = re.compile(r"_ctypes\.|_json|_struct|_typing|fcntl|select|math|array|termios")


@lru_cache(maxsize=None)
def linkage(program: Path) -> str:
    with program.open("rb") as file:
        if file.read(4) != b"\x7fELF":
            return ""
    return subprocess.check_output(["readelf", "-Wdl", program], text=True)


@lru_cache(maxsize=None)
def machine(program: Path) -> bytes:
    with program.open("rb") as file:
        return file.read(20)[18:]


class Initramfs:
    """`root` is where busybox, Python and the libraries come from: / or a sysroot."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.files: dict[str, Path] = {}
        self.texts: dict[str, str] = {}
        self.folders = [found for pattern in LIBRARY_FOLDERS for found in root.glob(pattern)]
        busybox = root / "bin/busybox"
        self.add("bin/busybox", busybox if busybox.exists() else
                 Path(shutil.which("busybox") or busybox))

    def add(self, name: str, source: Path) -> None:
        if name in self.files:
            return
        if source.is_dir():
            for child in source.iterdir():
                self.add(f"{name}/{child.name}", child)
            return
        self.files[name] = source
        for loader in re.findall(r"interpreter: /(.*)\]", linkage(source)):
            self.add(loader, self.root / loader)
            # The C library loads this one by itself, to cancel a thread.
            self.add_library("libgcc_s.so.1", source)
        for library in re.findall(r"\(NEEDED\).*\[(.*)\]", linkage(source)):
            self.add_library(library, source)

    def add_library(self, library: str, user: Path) -> None:
        for path in (folder / library for folder in self.folders):
            if path.exists() and machine(path) == machine(user):
                self.add(str(path.relative_to(self.root)), path)
                return
        raise FileNotFoundError(f"{user} needs {library}, which is not under {self.root}")

    def add_python(self) -> None:
        python = (self.root / "usr/bin/python3").resolve()
        self.add("usr/bin/python3", python)
        for library in self.root.glob(f"usr/lib*/{python.name}"):
            for path in [*library.rglob("*.py"), *library.rglob("*.pyc"), *library.rglob("*.so")]:
                if (PYTHON_EXTENSIONS.match(path.name) if path.suffix == ".so" else
                        not PYTHON_UNUSED.match(str(path.relative_to(library)))) and path.exists():
                    self.add(str(path.relative_to(self.root)), path)

    def write(self, archive: Path) -> None:
        with tempfile.TemporaryDirectory() as folder, archive.open("wb") as output:
            stage = Path(folder)
            for name, source in self.files.items():
                (stage / name).parent.mkdir(parents=True, exist_ok=True)
                (stage / name).symlink_to(source.resolve())
            for name, text in self.texts.items():
                (stage / name).write_text(text)
            names = "\n".join(sorted(str(path.relative_to(stage)) for path in stage.rglob("*")))
            subprocess.run(["cpio", "--quiet", "-o", "-L", "-H", "newc", "-R", "0:0"], cwd=stage,
                           input=names.encode(), stdout=output, check=True)
