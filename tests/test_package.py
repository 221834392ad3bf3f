"""The public names, and the line between search and verification."""

import ast
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import kscap
from kscap import _core

ROOT = Path(__file__).parents[1]
PACKAGE = Path(kscap.__file__).parent
TRUSTED = [*sorted(PACKAGE.glob("trusted/**/*.py")), PACKAGE / "errors.py", PACKAGE / "limits.py"]
AIDS = sorted(PACKAGE.glob("aids/**/*.py"))


def imports(path):
    """The dotted names that a file imports, at any depth of its code."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_nothing_that_decides_imports_search():
    allowed = {"trusted", "aids", "errors", "limits", "_core", "__version__"}
    assert PACKAGE / "trusted" / "theorems" / "proof.py" in TRUSTED
    for path in TRUSTED + AIDS:
        for top, *rest in (name.split(".") for name in imports(path)):
            assert top != "kscap" or (rest and rest[0] in allowed), f"{path} imports {rest}"


def test_trusted_code_takes_from_the_aids_exactly_what_the_referees_are_told():
    """Each row of the table gives an aid, who asks it, the names taken, and why that is safe."""
    page = (ROOT / "docs" / "trust.md").read_text(encoding="utf-8")
    told = set()
    for row in re.findall(r"^\| `aids/.*", page, re.MULTILINE):
        [aid], askers, names = (re.findall("`(.+?)`", cell) for cell in row.split("|")[1:4])
        module = "kscap." + aid.removesuffix(".py").replace("/", ".")
        told |= {(module, entry) for entry in askers + names}
    taken = {
        (module, entry)
        for path in TRUSTED
        for module, _, name in (one.rpartition(".") for one in imports(path))
        if f"{module}.{name}".startswith("kscap.aids")
        for entry in (name, path.relative_to(PACKAGE).as_posix().removeprefix("trusted/"))
    }
    assert taken == told


def test_no_aid_can_make_a_result():
    forgers = {"certified", "restored", "adopted", "equation_of", "image_of", "frozen"}
    assert PACKAGE / "aids" / "refinement.py" in AIDS
    for path in AIDS:
        assert not forgers & {name.rpartition(".")[2] for name in imports(path)}, path


def test_every_public_name_loads_and_is_documented():
    assert {"Equation", "flow", "verify"} <= set(kscap.__all__)
    for name in kscap.__all__:
        assert getattr(kscap, name).__doc__
    with pytest.raises(AttributeError, match="no_such_name"):
        _ = kscap.no_such_name


def test_the_citation_is_of_this_version():
    for name, line in ("CITATION.cff", "version: {}"), ("pyproject.toml", 'version = "{}"'):
        lines = (ROOT / name).read_text(encoding="utf-8").splitlines()
        assert line.format(kscap.__version__) in lines


def test_the_probes_that_a_wheel_must_lack_are_those_of_this_build():
    probes = runpy.run_path(str(ROOT / "scripts" / "installed.py"))["probes"]()
    assert "probe" in probes <= set(dir(_core))
    for path in PACKAGE.rglob("*.py"):
        assert not probes & set(re.findall(r"_core\.(\w+)", path.read_text(encoding="utf-8")))


def test_the_api_loads_without_the_heavy_libraries():
    script = "import sys; from kscap import *; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "kscap.provers" in loaded
    assert not {"scipy", "matplotlib", "distributed", "tqdm"} & set(loaded)


def test_the_count_of_trusted_lines_leaves_out_blanks_comments_and_imports():
    script = runpy.run_path(str(ROOT / "scripts" / "trusted_lines.py"))
    python = '"""Two\nlines."""\nfrom a import (\n    b,\n)\n\n# note\nx = """\n1"""  # note\n...\n'
    assert script["python_lines"](python) == 3
    cpp = '#pragma once\n#include <a>\n\n// note\n/* two\nlines */\nf("//",\n  "/*");  // */\n}\n'
    assert script["cpp_lines"](cpp) == 3
    assert {Path("cpp/trusted/flow/step.cpp"), Path("python/kscap/trusted/frozen.py")} < {
        *script["counted"]()
    }
