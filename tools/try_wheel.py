"""Build the wheel, install it with the oldest dependencies allowed, and use it outside the checkout."""

import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def main() -> None:
    all_tests = "--all-tests" in sys.argv
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    required = project["dependencies"] + (project["optional-dependencies"]["grid"] if all_tests else [])
    with tempfile.TemporaryDirectory() as folder:

        def run(*command: str | Path) -> None:
            subprocess.run(command, cwd=folder, check=True)

        run(sys.executable, "-m", "build", "--outdir", folder, ROOT)
        (wheel,) = Path(folder).glob("*.whl")
        venv.create(Path(folder, "env"), with_pip=True)
        programs = Path(folder, "env", "bin")
        oldest = [requirement.replace(">=", "==") for requirement in required]
        run(programs / "pip", "install", "--quiet", f"{wheel}[dev]" if all_tests else wheel, *oldest)
        run(programs / "aedyn", "assess", "Belo Horizonte", "--lang", "pt")
        if all_tests:
            run(programs / "pytest", "--numprocesses", "auto", "--dist", "loadfile", ROOT / "tests")


if __name__ == "__main__":
    main()
