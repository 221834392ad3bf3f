"""Breaks the trusted code in one place at a time, and checks that a test notices.

It works on a scratch copy, and needs the build and test tools. See docs/method/mutations.md.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Sequence
from pathlib import Path

import pybind11
import pytest
from mutants import catalogue
from mutants.trials import Trials

ROOT = Path(__file__).resolve().parents[1]
COPIED = ["CMakeLists.txt", "pyproject.toml", "README.md", "CITATION.cff", "scripts/**/*"]
COPIED += [f"{folder}/**/*" for folder in ("cpp", "python", "tests", "docs", "examples")]
ACCEPTED = {"killed", "sound", "open"}


def copy_with_switches(copy: Path, mutants: Sequence[catalogue.Mutant]) -> None:
    """Leaves unchanged files alone, so that a second build in the same folder is short."""
    for source in (path for pattern in COPIED for path in ROOT.glob(pattern)):
        if not source.is_file() or source.suffix in (".so", ".pyc"):
            continue
        target, content = copy / source.relative_to(ROOT), source.read_bytes()
        if inside := [mutant for mutant in mutants if ROOT / mutant.path == source]:
            content = catalogue.switched(inside).encode()
        if not target.exists() or target.read_bytes() != content:
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(content)


def build(copy: Path, jobs: int) -> None:
    tools = {"PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]}
    options = {
        "CMAKE_BUILD_TYPE": "None",
        "CMAKE_CXX_FLAGS": f"-O1 -DNDEBUG -w -include {copy}/scripts/mutants/switch.hpp",
        "CMAKE_LIBRARY_OUTPUT_DIRECTORY": copy / "python/kscap",
        "Python_EXECUTABLE": sys.executable,
        "KSCAP_PROBES": "ON",
        "pybind11_DIR": pybind11.get_cmake_dir(),
    }
    configure = ["-B", "build", "-G", "Ninja", *(f"-D{key}={one}" for key, one in options.items())]
    for arguments in (configure, ["--build", "build", "--parallel", str(jobs)]):
        command = ["cmake", *arguments]
        subprocess.run(command, cwd=copy, env=os.environ | tools, stdout=sys.stderr, check=True)


def borrow_engine(copy: Path) -> None:
    """Mutants of Python alone need no build: the installed engine serves."""
    command = [sys.executable, "-c", "from kscap import _core; print(_core.__file__)"]
    shutil.copy(subprocess.check_output(command, text=True).strip(), copy / "python/kscap")


def run(copy: Path, trials: Trials) -> bool:
    os.chdir(copy)
    sys.path.insert(0, str(copy / "python"))
    os.environ["PYTHONPATH"] = sys.path[0]
    files = {f"tests/{name.split('::')[0]}" for one in trials.mutants for name in one.tests}
    paths = ["tests"] if trials.whole_suite else sorted(files)
    status = pytest.main(["-qqs", "--tb=no", "-p", "no:faulthandler", *paths], [trials])
    if not Path(sys.modules["kscap"].__file__).is_relative_to(copy):
        sys.exit("kscap was not imported from the scratch copy")
    for (folder, outcome), count in sorted(trials.counts.items()):
        print(f"{folder:36}{outcome:16}{count:4}")
    return status == 0 and all(outcome in ACCEPTED for _, outcome in trials.counts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="a regular expression for names")
    parser.add_argument("--scratch", type=Path, help="keep the copy and its build in this folder")
    parser.add_argument("--jobs", type=int, default=1, help="parallel jobs of the build")
    parser.add_argument("--whole-suite", action="store_true", help="try every test on survivors")
    arguments = parser.parse_args()
    try:
        mutants = catalogue.read(ROOT)
    except catalogue.StaleError as error:
        sys.exit(f"the list of mutants is out of step with the sources:\n{error}")
    chosen = [mutant for mutant in mutants if re.search(arguments.pattern, mutant.name)]
    if not chosen:
        parser.error("no mutant's name matches the pattern")
    with tempfile.TemporaryDirectory() as temporary:
        copy = (arguments.scratch or Path(temporary)).resolve() / "kscap-mutants"
        copy_with_switches(copy, mutants)
        if all(mutant.path.endswith(".py") for mutant in chosen):
            borrow_engine(copy)
        else:
            build(copy, arguments.jobs)
        sys.exit(0 if run(copy, Trials(chosen, arguments.whole_suite)) else 1)


if __name__ == "__main__":
    main()
