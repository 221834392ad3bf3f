"""A reader over parsed JSON that trusts nothing, and names the key at fault."""

from __future__ import annotations

import math
from array import array
from collections import deque
from collections.abc import Callable, Collection, Iterator, MutableSequence, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import chain
from typing import Any, TypeAlias, TypeVar

import numpy as np

from kscap.aids.deadline import check_time
from kscap.errors import BadInput
from kscap.limits import MAX_MODES
from kscap.trusted.arithmetic.exact import exact
from kscap.trusted.arithmetic.interval import Floats, Interval, frozen
from kscap.trusted.storage.lazy_json import Lazy, LazyList, LazyObject

Record: TypeAlias = dict[str, Any]
"""A JSON object."""

_Item = TypeVar("_Item")
Later: TypeAlias = Callable[[], _Item]
"""Builds or proves what has been read. Reading makes no matrix and starts no integration."""

_NAMES = {dict: "an object", list: "a list", str: "text", bool: "true or false", type(None): "null"}
_KINDS: dict[type, type] = {LazyList: list, LazyObject: dict}
_SHORT = 2**17  # bytes of a list or an object that may be parsed as a whole
_NUMBER, _OBJECT = 40, 1_500  # bytes for each in a built record, such as an h-set with its inverses
_EXACT = 2.0**53


class Node:
    """One value of a JSON document, with the `path` of keys that leads to it.

    `modes` limits the arrays in it.
    """

    def __init__(self, value: object, path: str = "", modes: int = MAX_MODES) -> None:
        self._value, self._modes = value, modes
        self.path = path

    @property
    def unchecked(self) -> object:
        """The parsed value, for what decides nothing. A long list or object stays opaque."""
        value = self._value
        return value.parsed() if isinstance(value, Lazy) and value.size <= _SHORT else value

    @property
    def kind(self) -> type:
        """The Python type of the parsed value."""
        return _KINDS.get(type(self._value), type(self._value))

    @property
    def excess(self) -> int:
        """Estimates the bytes of what is built from it, less twice those of its text."""
        if not isinstance(value := self._value, Lazy):
            return _OBJECT  # a whole document is parsed only if it is short
        return _NUMBER * value.count(b",") + _OBJECT * value.count(b"{") - 2 * value.size

    def with_modes(self, modes: int) -> Node:
        """The same value, with another limit on its arrays."""
        return Node(self._value, self.path, modes)

    def error(self, problem: str) -> BadInput:
        """The error that says `problem` of this value."""
        return BadInput(f"{self.path or 'the document'} {problem}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Adds this value's path to a `BadInput` from a constructor."""
        try:
            yield
        except BadInput as error:
            if str(error).startswith(self.path):
                raise
            raise BadInput(f"{self.path}: {error}") from None

    def get(self, key: str) -> Node | None:
        """An object's entry, or None if it is absent or null."""
        members = self._typed(dict)
        try:
            value = members.get(key)
        except BadInput as error:
            raise self.error(str(error)) from None
        return None if value is None else Node(value, f"{self.path}.{key}".lstrip("."), self._modes)

    def __getitem__(self, key: str) -> Node:
        entry = self.get(key)
        if entry is None:
            raise self.error(f"lacks the key {key!r}")
        return entry

    def as_object(self) -> Node:
        """Itself, if it is an object. That is cheap to keep, unlike a long text."""
        self._typed(dict)
        return self

    def names(self) -> list[str]:
        """An object's keys."""
        self.get("")  # names this value if its keys are past their limits
        return list(self._typed(dict))

    def entries(self, most: int, least: int = 0) -> Sequence[Node]:
        """The entries of a list whose length is within the given range."""
        values = self._typed(list)
        if not least <= len(values) <= most:
            wanted = str(most) if least == most else f"from {least} to {most}"
            raise self.error(f"has {len(values)} entries, expected {wanted}")
        return _Entries(values, self.path, self._modes)

    def text(self, most: int = 200) -> str:
        """A string of at most `most` characters."""
        value: str = self._typed(str)
        if len(value) > most:
            raise self.error(f"is longer than {most} characters")
        return value

    def choice(self, options: Collection[str]) -> str:
        """One of the given strings."""
        value: str = self._typed(str)
        if value not in options:
            raise self.error(f"is {value[:40]!r}, expected one of: {', '.join(options)}")
        return value

    def integer(self, least: int, most: int) -> int:
        """An integer in the given range."""
        if type(self._value) is not int or not least <= self._value <= most:
            raise self.error(f"must be an integer from {least} to {most}")
        return self._value

    def number(self, least: float = -math.inf, most: float = math.inf) -> float:
        """A finite double in the given range."""
        value = _double(self._value)
        if value is None:
            raise self.error("must be a finite double")
        if not least <= value <= most:
            raise self.error(f"must lie between {least:g} and {most:g}, not {value:g}")
        return value

    def exact(self) -> Fraction:
        """A rational number, stored as the text that `exact_text` gives."""
        return exact(self._typed(str), self.path)

    def floats(self, *shape: int | None) -> Floats:
        """A read-only array of finite doubles, stored as `tolist` gives it.

        None in the shape is any length up to the limit on modes.
        """
        lengths = list(shape)
        flat = array("d")
        self._gather(lengths, 0, flat)
        return frozen(np.asarray(flat).reshape([length or 0 for length in lengths]))

    def matrix(self, rows: int | None = None, columns: int | None = None) -> Later[Floats]:
        """As `floats`. If those would take over twice the text, they are checked and dropped."""
        if isinstance(value := self._value, Lazy) and value.size < 4 * value.count(b","):
            self._gather([rows, columns], 0, deque(maxlen=0))
            return lambda: self.floats(rows, columns)
        kept = self.floats(rows, columns)
        return lambda: kept

    def intervals(self, *shape: int | None) -> Interval:
        """An array of intervals, stored as `Interval.tolist` gives it."""
        ends = self.floats(*shape, 2)
        with self.blamed():
            return Interval(ends[..., 0], ends[..., 1])

    def _gather(self, lengths: list[int | None], axis: int, flat: MutableSequence[float]) -> None:
        """Appends the numbers to `flat`. The first list along an open axis fixes its length."""
        if axis == len(lengths):
            flat.append(self.number())
            return
        length, node = lengths[axis], Node(row := self.unchecked, self.path, self._modes)
        entries = node.entries(self._modes) if length is None else node.entries(length, length)
        lengths[axis] = len(entries)
        if type(row) is list and row and axis + 2 >= len(lengths):
            rows = row if axis + 2 == len(lengths) else [row]
            if _are_doubles(rows, lengths[-1], self._modes):  # the usual case, which needs no paths
                lengths[-1] = len(rows[0])
                flat.extend(chain(*rows))
                return
        for entry in entries:
            entry._gather(lengths, axis + 1, flat)

    def _typed(self, wanted: type) -> Any:
        if self.kind is not wanted:
            raise self.error(f"must be {_NAMES[wanted]}, not {_NAMES.get(self.kind, 'a number')}")
        return self._value


class _Entries(Sequence[Node]):
    """Makes each node when it is asked for."""

    def __init__(self, values: Sequence[object], path: str, modes: int) -> None:
        self._values, self._path, self._modes = values, path, modes

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[Node]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: int) -> Node:  # type: ignore[override]
        check_time()
        return Node(self._values[index], f"{self._path}[{index}]", self._modes)


def _are_doubles(rows: list[Any], length: int | None, most: int) -> bool:
    """True only for lists of that length, or of one up to `most`, that `_double` would accept."""
    if set(map(type, rows)) != {list} or len(rows[0]) > most:
        return False
    return (
        set(map(len, rows)) == {len(rows[0]) if length is None else length}
        and set(map(type, chain(*rows))) <= {int, float}
        and all(map(_EXACT.__ge__, map(abs, chain(*rows))))
    )


def _double(value: object) -> float | None:
    if type(value) is int and abs(value) <= _EXACT:
        return float(value)
    return float(value) if isinstance(value, float) and math.isfinite(value) else None
