"""Lists and objects that stay text until an entry is asked for.

Parsed JSON takes up to 30 times the memory of its text. These take four bytes for each entry.
All text here is valid JSON in UTF-8, as `masked` returns it.
"""

from __future__ import annotations

import json
import re
from array import array
from collections.abc import Iterator
from functools import cached_property, lru_cache

from kscap.aids.deadline import check_time
from kscap.errors import BadInput
from kscap.limits import MAX_JSON_KEY_BYTES, MAX_JSON_KEYS

_UNMASK = bytes.maketrans(b"\xfe\xff", b'\\"')
# A flat list is one token, and so is a list of up to 512 such. Each repeat takes memory.
_ROWS = rb'[^][{}"]*(?:\[[^][{}"]*\][^][{}"]*){0,512}'
_TOKEN = re.compile(rb'["[\]{},:](?:(?<=")[^"]*"|(?<=\[)' + _ROWS + rb"\])?")
_SPACE = re.compile(rb"\s*")


def masked(data: bytes) -> bytes:
    """With a byte that UTF-8 lacks for each escaped quote or backslash, so quotes end strings."""
    return data.replace(b"\\\\", b"\\\xfe").replace(b'\\"', b"\\\xff")


def unmasked(data: bytes) -> str:
    return data.translate(_UNMASK).decode()


def value_at(data: bytes, start: int, end: int) -> object:
    """The value that fills this range of `data`, apart from white space."""
    start = _SPACE.match(data, start).end()  # type: ignore[union-attr]
    if data[start] == ord("["):
        return LazyList(data, start, data.rindex(b"]", start, end) + 1)
    if data[start] == ord("{"):
        return LazyObject(data, start, data.rindex(b"}", start, end) + 1)
    return json.loads(unmasked(data[start:end]))


class Lazy:
    """The text from an opening bracket to its closing one."""

    def __init__(self, data: bytes, start: int, end: int) -> None:
        self._data, self._start, self.size = data, start, end - start

    def parsed(self) -> object:
        """The whole value."""
        return json.loads(unmasked(self._text()))

    def count(self, mark: bytes) -> int:
        """How often that is in its text."""
        return self._data.count(mark, self._start, self._start + self.size)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._text(), 0, self.size)

    def __repr__(self) -> str:
        return f"{self.size:,} bytes long"

    def _text(self) -> bytes:
        return self._data[self._start : self._start + self.size]

    @cached_property
    def _cuts(self) -> array[int]:
        """Where its own brackets, commas and colons are. An empty one has a single cut."""
        check_time()
        cuts, last, depth = array("I", [self._start]), self._start + self.size - 1, 0
        for token in _TOKEN.finditer(self._data, self._start + 1, last):
            start, end = token.span()
            mark = self._data[start] if end == start + 1 else 0
            if mark in b",:":
                if not depth:
                    cuts.append(start)
            elif mark:
                depth += 1 if mark in b"[{" else -1
        if not _SPACE.fullmatch(self._data, self._start + 1, last):
            cuts.append(last)
        return cuts

    def _part(self, index: int) -> object:
        return value_at(self._data, self._cuts[index] + 1, self._cuts[index + 1])


class LazyList(Lazy):
    def __len__(self) -> int:
        return len(self._cuts) - 1

    def __getitem__(self, index: int) -> object:
        return self._part(range(len(self))[index])


class LazyObject(Lazy):
    def __iter__(self) -> Iterator[str]:
        cuts = self._cuts
        if len(cuts) > 2 * MAX_JSON_KEYS + 1:
            raise BadInput(f"has more than {MAX_JSON_KEYS} keys")
        for before, colon in zip(cuts[::2], cuts[1::2], strict=False):
            start = self._data.index(b'"', before)
            end = self._data.rindex(b'"', start, colon) + 1
            if end - start > MAX_JSON_KEY_BYTES:
                raise BadInput(f"has a key of more than {MAX_JSON_KEY_BYTES} bytes")
            yield _key(self._data[start:end])

    def get(self, key: str) -> object:
        places = [place for place, one in enumerate(self) if one == key]
        if places[1:]:
            raise BadInput(f"repeats the key {key[:40]!r}")
        return self._part(2 * places[0] + 1) if places else None


@lru_cache(maxsize=256)
def _key(text: bytes) -> str:
    return str(json.loads(unmasked(text)))
