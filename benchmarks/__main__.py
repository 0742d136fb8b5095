"""`python -m benchmarks [NAME...]`: the hardware, then each benchmark in a process of its own."""

import argparse
import os
import platform
import subprocess
import sys
import time
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

FOLDER = Path(__file__).resolve().parent


def benchmarks() -> list[str]:
    scripts = [file for file in sorted(FOLDER.glob("*.py")) if not file.stem.startswith("_")]
    return [file.stem for file in scripts if "def main(" in file.read_text(encoding="utf-8")]


def processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def hardware() -> str:
    parts = [processor(), f"{os.cpu_count()} cores"]
    if hasattr(os, "sysconf"):
        parts.append(f"{os.sysconf('SC_PHYS_PAGES') * os.sysconf('SC_PAGE_SIZE') / 1e9:.0f} GB")
        parts.append(f"load {os.getloadavg()[0]:.1f} at the start")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("aedyn", "numba", "numpy", "scipy"))
    return f"{', '.join(parts)}\n{platform.system()}, Python {platform.python_version()}, {libraries}"


def passes(name: str) -> bool:
    print(f"\n== {name} ==", flush=True)
    start = time.perf_counter()
    status = subprocess.run([sys.executable, "-u", "-m", f"benchmarks.{name}"], cwd=FOLDER.parent).returncode
    print(f"({name} {'failed after' if status else 'took'} {time.perf_counter() - start:.0f} s)")
    return status == 0


def main() -> None:
    known = benchmarks()
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(known)}; by default all")
    names = parser.parse_args().names or known
    if unknown := [name for name in names if name not in known]:
        parser.error(f"there is no benchmark {unknown[0]!r}; choose from {', '.join(known)}")
    print(hardware())
    if failed := [name for name in names if not passes(name)]:
        sys.exit(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
