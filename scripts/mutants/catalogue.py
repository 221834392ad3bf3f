"""Reads the lists of mutants beside this file, and puts the mutants into source text."""

import re
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

LISTS = sorted(Path(__file__).parent.glob("*.txt"))
VARIABLE = "KSCAP_MUTANT"
_MARK = re.compile(r"«([^⇒¦»]+)(?:⇒([^¦»]+))?(?:¦ *([\w-]+))?»")


class StaleError(Exception):
    """A line of a list does not match its source exactly once."""


@dataclass(frozen=True)
class Mutant:
    """`original`, at `span` in `source`, is multiplied by `change` or replaced by it."""

    path: str
    source: str = field(repr=False)
    span: tuple[int, int]
    original: str
    change: float | str
    context: str
    tests: tuple[str, ...]
    excuse: str | None

    @property
    def name(self) -> str:
        change = self.change if isinstance(self.change, str) else f"times {self.change}"
        return f"{self.path}: {self.context} ⇒ {change}"

    @property
    def number(self) -> int:
        """Independent of the other mutants, so that editing a list recompiles little."""
        return zlib.crc32(self.name.encode())

    @property
    def opening(self) -> str:
        """The switch, which `original` and two closing brackets complete."""
        python, changed = self.path.endswith(".py"), self.change
        if not isinstance(changed, str):
            scale = "({1}) * {0}" if python else "mutation::scaled({0}, {1})"
            changed = scale.format(changed, self.original)
        if python:
            chosen = f"__import__('os').getenv('{VARIABLE}') == '{self.number}'"
            return f"(({changed}) if {chosen} else ("
        return f"(kscap_mutant == {self.number}U ? ({changed}) : ("


def read(root: Path, lists: Sequence[Path] = LISTS) -> list[Mutant]:
    """The mutants of the sources under `root`. Raises `StaleError` with every line that is off."""
    mutants: list[Mutant] = []
    stale = []
    for listing in lists:
        for line in listing.read_text(encoding="utf-8").splitlines():
            if heading := re.fullmatch(r"== (\S+) (.+)", line):
                path, tests = heading[1], heading[2].split()
                source = (root / path).read_text(encoding="utf-8")
            elif line and not line.startswith("#"):
                marked, _, first = line.partition(" ☞ ")
                try:
                    mutants += _of_line(path, source, marked, (*first.split(), *tests))
                except StaleError as error:
                    stale.append(str(error))
    if stale:
        raise StaleError("\n".join(stale))
    return mutants


def switched(mutants: Sequence[Mutant]) -> str:
    """The text of the one file that the mutants share, with their switches. Spans may nest."""
    source = mutants[0].source
    insertions = [(one.span[0], -one.span[1], one.opening) for one in mutants]
    insertions += [(one.span[1], -len(source) - 1, "))") for one in mutants]
    for position, _, text in sorted(insertions, reverse=True):
        source = source[:position] + text + source[position:]
    return source


def _of_line(path: str, source: str, marked: str, tests: tuple[str, ...]) -> Iterator[Mutant]:
    squeezed, positions = _squeezed(source)
    wanted = _unmarked(marked)
    if (matches := squeezed.count(wanted)) != 1 or not _MARK.search(marked):
        raise StaleError(f"{path} has {matches} matches for: {marked}")
    for mark in _MARK.finditer(marked):
        original, replacement, excuse = mark.groups()
        before, after = marked[: mark.start()], marked[mark.end() :]
        start = squeezed.index(wanted) + len(_unmarked(before))
        span = positions[start], positions[start + len(_unmarked(original)) - 1] + 1
        context = f"{_plain(before)}«{original.strip()}»{_plain(after)}"
        for change in [replacement.strip()] if replacement else [0, 0.5]:
            yield Mutant(path, source, span, original.strip(), change, context, tests, excuse)


@cache
def _squeezed(source: str) -> tuple[str, list[int]]:
    """The source without white space, and where each remaining character came from."""
    return "".join(source.split()), [at for at, one in enumerate(source) if not one.isspace()]


def _plain(marked: str) -> str:
    return _MARK.sub(lambda mark: mark[1].strip(), marked)


def _unmarked(marked: str) -> str:
    return "".join(_plain(marked).split())
