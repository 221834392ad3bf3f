"""Counts the lines of the trusted base, without blanks, comments, docstrings and imports.

python scripts/trusted_lines.py [--files] [--verify CERTIFICATE]
"""

import argparse
import ast
import re
import sys
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
FOLDERS = "cpp/trusted", "cpp/bindings", "python/kscap/trusted"
_CPP_COMMENT = re.compile(r'("(?:\\.|[^"\\\n])*")|//[^\n]*|/\*.*?\*/', re.DOTALL)


def python_lines(text: str) -> int:
    """A string that stands alone as a statement is a comment."""
    skipped: set[int] = set()
    for node in ast.walk(ast.parse(text)):
        lone = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        if isinstance(node, ast.Import | ast.ImportFrom) or (
            lone and isinstance(node.value.value, str)
        ):
            skipped.update(range(node.lineno, node.end_lineno + 1))
    lines = (line.strip() for n, line in enumerate(text.split("\n"), 1) if n not in skipped)
    return sum(1 for line in lines if line and not line.startswith("#"))


def cpp_lines(text: str) -> int:
    code = _CPP_COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n"), text)
    lines = (line.strip() for line in code.split("\n"))
    return sum(1 for line in lines if line and not line.startswith(("#include", "#pragma once")))


def counted() -> dict[Path, int]:
    """The lines of each trusted file, by its path in the repository."""
    counters = {".py": python_lines, ".cpp": cpp_lines, ".hpp": cpp_lines}
    return {
        path.relative_to(ROOT): counters[path.suffix](path.read_text(encoding="utf-8"))
        for folder in FOLDERS
        for path in sorted((ROOT / folder).rglob("*"))
        if path.suffix in counters
    }


def loaded_by(certificate: str) -> set[Path]:
    """The Python files of the repository that a verification imports."""
    import kscap

    kscap.verify(certificate)
    names = [name for name in sys.modules if name.startswith("kscap.")]
    return {Path("python", *name.split(".")).with_suffix(".py") for name in names} | {
        Path("python", *name.split("."), "__init__.py") for name in names
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--files", action="store_true", help="list files in place of folders")
    parser.add_argument("--verify", metavar="CERTIFICATE", help="count only the Python it loads")
    options = parser.parse_args()
    loaded = options.verify and loaded_by(options.verify)
    totals: Counter[Path] = Counter()
    for path, lines in counted().items():
        if not loaded or path in loaded:
            totals[path if options.files else path.parent] += lines
    for path, lines in totals.items():
        print(f"{lines:6} {path}")
    print(f"{totals.total():6} in all")


if __name__ == "__main__":
    main()
