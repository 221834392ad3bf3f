"""The public names, and the line between search and verification."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import kscap

PACKAGE = Path(kscap.__file__).parent
UNTRUSTED = {"search", "theorems", "plots", "cli", "__main__.py", "__init__.py"}
TRUSTED = [
    path
    for path in sorted(PACKAGE.rglob("*.py"))
    if path.relative_to(PACKAGE).parts[0] not in UNTRUSTED
]


def imports(path):
    """The dotted names that a file imports, at any depth of its code."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_nothing_that_decides_imports_search():
    # The package's own names are barred too, since some of them load search.
    barred = {*UNTRUSTED, *kscap.__all__}
    assert PACKAGE / "proofs" / "proof.py" in TRUSTED
    for path in TRUSTED:
        for top, *rest in (name.split(".") for name in imports(path)):
            assert top != "kscap" or (rest and rest[0] not in barred), f"{path} imports {rest}"


def test_public_names_agree_at_run_time_and_for_type_checkers():
    lazy = [f"kscap.{module}.{name}" for module, names in kscap._PUBLIC.items() for name in names]
    typed = [name for name in imports(PACKAGE / "__init__.py") if name.startswith("kscap.")]
    assert sorted(lazy) == sorted(typed)
    assert sorted(name.rsplit(".")[-1] for name in lazy) == sorted(kscap.__all__)
    for name in kscap.__all__:
        assert getattr(kscap, name).__doc__
    with pytest.raises(AttributeError, match="no_such_name"):
        _ = kscap.no_such_name


def test_the_api_loads_without_the_heavy_libraries():
    script = "import sys; from kscap import *; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "kscap.theorems" in loaded
    assert not {"scipy", "matplotlib", "distributed", "tqdm"} & set(loaded)
