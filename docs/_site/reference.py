"""Fills reference.md with the docstrings of the public names and their members."""

import inspect
import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

import kscap
from kscap.trusted.frozen import Result

PAGES_THAT_NAME_MEMBERS = ("api.md", "equations.md", "branches.md")


def named_members(app: Sphinx) -> set[str]:
    names = set()
    for page in PAGES_THAT_NAME_MEMBERS:
        path = Path(app.srcdir, page)
        app.env.note_dependency(path)
        prose = re.sub(r"```.*?```", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
        names.update(re.findall(r"\b[A-Za-z]\w*", " ".join(re.findall(r"`(.*?)`", prose))))
    return names


def heading(item: object) -> str:
    if not inspect.isclass(item):
        return "Functions"
    if issubclass(item, Exception):
        return "Errors and warnings"
    return "Results" if issubclass(item, Result) else "Other classes"


def entry(name: str, named: set[str]) -> str:
    item = getattr(kscap, name)
    if not inspect.isclass(item):
        return f".. autofunction:: {name}"
    if issubclass(item, Exception):
        return f".. autoexception:: {name}()"
    members = named & {*dir(item)}
    if issubclass(item, kscap.Proof) and item is not kscap.Proof:
        members -= {"kind", *dir(kscap.Proof)}
    lines = [f".. autoclass:: {name}"]
    if members:
        lines += [f":members: {', '.join(sorted(members))}", ":undoc-members:"]
    return "\n   ".join(lines)


def fill(app: Sphinx, page: str, source: list[str]) -> None:
    if page != "reference":
        return
    named = named_members(app)
    for title in ("Functions", "Results", "Other classes", "Errors and warnings"):
        names = [name for name in kscap.__all__ if heading(getattr(kscap, name)) == title]
        entries = "\n\n".join(entry(name, named) for name in sorted(names))
        source[0] += (
            f"\n## {title}\n\n```{{eval-rst}}\n.. currentmodule:: kscap\n\n{entries}\n```\n"
        )


def escape(app: Sphinx, kind: str, name: str, item: object, _: object, lines: list[str]) -> None:
    """Docstrings are plain text with `code`, so |a_k| and r* are no markup."""

    def literal(found: re.Match[str]) -> str:
        return rf"\ {found[1]}\ " if found[1] else "\\" + found[0]  # code may touch its neighbours

    text = re.sub(r"(`[^`]*`)|[|*_\\]", literal, "\n".join(lines))
    lines[:] = text.split("\n")


def signature(
    app: Sphinx, kind: str, name: str, item: Any, _: object, shown: str | None, returns: str | None
) -> tuple[str, str | None] | None:
    """Without the arguments' types, whose aliases expand to many lines. A result has none."""
    if not shown or kind == "exception":
        return None
    if kind == "class" and heading(item) == "Results":
        return "", None
    arguments = inspect.signature(item).parameters.values()
    bare = [one.replace(annotation=one.empty) for one in arguments if one.name != "self"]
    return str(inspect.Signature(bare)), returns


def setup(app: Sphinx) -> None:
    app.connect("source-read", fill)
    app.connect("autodoc-process-docstring", escape)
    app.connect("autodoc-process-signature", signature)
