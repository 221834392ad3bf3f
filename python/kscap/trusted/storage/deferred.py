"""Records that are all read at once, and built only when a check needs them.

Built, a record can take hundreds of times its text ("Memory" in docs/certificates.md).
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from kscap.trusted.frozen import FrozenMap, Immutable
from kscap.trusted.storage.node import Later, Node

Item = TypeVar("Item")

ROOM = 2**22
"""Bytes that the records of one list may keep, beyond twice their text."""


def exhaust(items: Iterable[object]) -> None:
    """Makes each item, for the errors that this may raise, and keeps none."""
    deque(items, maxlen=0)


class Records(Immutable, Sequence[Item]):
    """What `read` builds of each node. Past that `share` of the room, each use reads again."""

    _kept: dict[int, Later[Item]]
    _used: WeakValueDictionary[int, Any]
    _read: Callable[[Node], Later[Item]]
    _nodes: Sequence[Node]

    def __init__(
        self, read: Callable[[Node], Later[Item]], nodes: Sequence[Node], share: float = 1
    ) -> None:
        vars(self).update(_kept={}, _used=WeakValueDictionary(), _read=read, _nodes=nodes)
        room = share * ROOM
        for index, node in enumerate(nodes):
            build = read(node)
            if room > 0 and (room := room - node.excess) > 0:
                self._kept[index] = cache(build)

    @property
    def all_kept(self) -> bool:
        return len(self._kept) == len(self)

    def __len__(self) -> int:
        return len(self._nodes)

    def __iter__(self) -> Iterator[Item]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: int) -> Item:  # type: ignore[override]
        if index in self._kept:
            return self._kept[index]()
        used = self._used.get(index)
        return used or self._used.setdefault(index, self._read(self._nodes[index])())  # type: ignore[no-any-return]


class Named(FrozenMap[str, Item]):
    """The records at these places of a list, by name."""

    __slots__ = ("_records",)
    _entries: dict[str, Any]
    _records: Records[Item]

    def __new__(cls, places: Mapping[str, Any], records: Records[Item]) -> Named[Item]:
        self: Any = super().__new__(cls, places)
        object.__setattr__(self, "_records", records)
        return self  # type: ignore[no-any-return]

    def __contains__(self, name: object) -> bool:
        return name in self._entries

    def __getitem__(self, name: str) -> Item:
        return self._records[self._entries[name]]
