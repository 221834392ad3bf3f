"""Checks an installed kscap as a user would meet it. scripts/wheels.sh runs it with that Python."""

import json
import re
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path

import kscap
from kscap import _core

ROOT = Path(__file__).resolve().parents[1]


def probes() -> set[str]:
    """The entry points that only the tests' build of the engine has."""
    sources = (path.read_text(encoding="utf-8") for path in ROOT.glob("tests/engine/*.cpp"))
    return {name for text in sources for name in re.findall(r'module\.def\(\s*"(\w+)"', text)}


def require(holds: object, problem: str) -> None:
    if not holds:
        sys.exit(f"{kscap.__file__}: {problem}")


def check_files() -> None:
    package = Path(kscap.__file__).parent
    require(not package.is_relative_to(ROOT), "it was imported from the checkout")
    require(metadata.version("kscap") == kscap.__version__, "its two versions differ")
    for name in "py.typed", "_core.pyi", "__init__.pyi":
        require((package / name).is_file(), f"it lacks {name}")
    require(not probes() & set(dir(_core)), "its engine has the tests' probes")
    require(len([*package.rglob("*.so")]) == 1, "it has more than one engine")


def check_proofs() -> None:
    command = Path(sys.executable).with_name("kscap")
    with tempfile.TemporaryDirectory() as folder:

        def run(*words: str | Path) -> str:
            return subprocess.check_output(words, cwd=folder, encoding="utf-8")

        proved = json.loads(run(command, "prove", "--json", "--output", "paper.json"))
        require(proved["proved"], "kscap prove has failed")
        again = json.loads(run(command, "verify", "--json", "paper.json"))
        require(again["proved"] and "contradictions" not in again, "kscap verify has failed")
        theorem = run(sys.executable, ROOT / "examples" / "brusselator.py")
        require(re.search(r"\[7\.696666", theorem), "the Brusselator has failed")


if __name__ == "__main__":
    check_files()
    check_proofs()
