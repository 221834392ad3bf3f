"""Values that cannot change once they are checked, and results that only their check can make.

This guards against mistakes. Code that reaches for private names, or edits a pickle, can still
forge anything: only a certificate is checked anew.
"""

from __future__ import annotations

from abc import ABCMeta
from collections.abc import Callable, Iterator, Mapping
from dataclasses import Field, FrozenInstanceError, dataclass, field, fields
from enum import Enum
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Generic, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

from kscap.errors import BadInput

if TYPE_CHECKING:
    from typing_extensions import dataclass_transform
else:

    def dataclass_transform(**_):
        return lambda kind: kind


_Arguments = ParamSpec("_Arguments")
_Key = TypeVar("_Key")
_Item = TypeVar("_Item")

FOREIGN = {"foreign": True}
"""The metadata of a field that is kept as given, because no bound depends on it."""

_ATOMS = frozenset({type(None), bool, int, float, complex, str, bytes, Fraction})


class Immutable:
    """Refuses assignment, and subclasses from outside kscap."""

    __slots__ = ()

    def __init_subclass__(cls, **options: Any) -> None:
        if not cls.__module__.startswith("kscap."):
            raise TypeError(f"{cls.__name__} cannot extend a type of kscap, as proofs rely on it")
        super().__init_subclass__(**options)

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(f"cannot set {name}: this {type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> None:
        raise FrozenInstanceError(f"cannot delete {name}: this {type(self).__name__} is immutable")

    def __copy__(self) -> Any:
        return self

    def __deepcopy__(self, _: object) -> Any:
        return self


class FrozenMap(Immutable, Mapping[_Key, _Item]):
    """A dictionary that cannot change. Unlike a `MappingProxyType`, it pickles."""

    __slots__ = ("_entries",)
    _entries: dict[_Key, _Item]

    def __new__(cls, entries: Mapping[_Key, _Item]) -> FrozenMap[_Key, _Item]:
        self = object.__new__(cls)
        own = {freeze(key): freeze(item) for key, item in entries.items()}
        object.__setattr__(self, "_entries", own)
        return self

    def copy(self) -> dict[_Key, _Item]:
        """An ordinary dictionary with the same entries."""
        return dict(self)

    def __getitem__(self, key: _Key) -> _Item:
        return self._entries[key]

    def __iter__(self) -> Iterator[_Key]:
        return iter(self._entries)

    def __reversed__(self) -> Iterator[_Key]:
        return reversed(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __or__(self, other: Mapping[_Key, _Item]) -> dict[_Key, _Item]:
        return {**self, **other}

    def __ror__(self, other: Mapping[_Key, _Item]) -> dict[_Key, _Item]:
        return {**other, **self}

    def __hash__(self) -> int:
        return hash(frozenset(self._entries))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenMap, (self.copy(),)

    def __repr__(self) -> str:
        return repr(self.copy())


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """A copy whose memory is a `bytes`, so that no flag can make it writable."""
    return np.frombuffer(array.tobytes(), array.dtype).reshape(array.shape)


def freeze(value: Any) -> Any:
    """`value` in plain, immutable types. Arrays are immutable only as whole fields of a `Value`."""
    kind = type(value)
    if kind in _ATOMS or issubclass(kind, Immutable | Enum):
        return value
    if isinstance(value, tuple | list):
        return getattr(kind, "_make", tuple)(map(freeze, value))
    if isinstance(value, set | frozenset):
        return frozenset(map(freeze, value))
    if isinstance(value, Mapping):
        return FrozenMap(value)
    if isinstance(value, np.generic) and type(value.item()) in _ATOMS:
        return value.item()
    if isinstance(value, str):
        return str.__str__(value)
    raise BadInput(f"an object of type {kind.__name__} could change, so it cannot be kept")


class cached(Generic[_Item]):
    """A property of a `Value` that is computed once."""

    def __init__(self, compute: Callable[[Any], _Item]) -> None:
        self._compute, self._name, self.__doc__ = compute, compute.__name__, compute.__doc__

    def __get__(self, value: Value | None, _: type | None = None) -> _Item:
        if value is None:
            return self  # type: ignore[return-value]
        if self._name not in value._state:
            value._state[self._name] = _kept(self._compute(value))
        return _lent(value._state[self._name])  # type: ignore[no-any-return]


class _Member:
    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, value: Value | None, _: type | None = None) -> Any:
        if value is not None:
            try:
                return _lent(value._state[self._name])
            except KeyError:
                pass
        raise AttributeError(self._name)


class _Pending(dict[str, Any]):
    """The fields of a value, some of which are computed when they are first used."""

    later: dict[str, Callable[[], Any]]

    def __missing__(self, name: str) -> Any:
        return self.setdefault(name, _kept(self.later[name]()))

    def copy(self) -> dict[str, Any]:
        return {name: self[name] for name in [*self, *self.later]}


@dataclass_transform(eq_default=False, field_specifiers=(field,))
class _ValueType(ABCMeta):
    """Makes each class a dataclass without a `__dict__`, and seals each instance once built."""

    def __new__(cls, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> _ValueType:
        kind: Any = super().__new__(cls, name, bases, {"__slots__": (), **body})
        dataclass(kind, init="__init__" not in body, repr=False, eq=False)
        for member in fields(kind):
            setattr(kind, member.name, _Member(member.name))
        return kind  # type: ignore[no-any-return]

    def __instancecheck__(cls, value: object) -> bool:
        return cls in type(value).__mro__  # whatever class the object claims to have

    if not TYPE_CHECKING:

        def __call__(cls, /, *arguments, **keywords):
            if Result in cls.__mro__:
                raise TypeError(f"{cls.__name__} is a result: only its check can make one")
            return certified(cls, *arguments, **keywords)

        @property
        def __signature__(cls):
            from inspect import signature

            return signature(cls.__init__.__get__(cls))


class Value(Immutable, metaclass=_ValueType):
    """A dataclass whose fields only `__init__` and `__post_init__` may assign.

    When they end, each field is replaced by a frozen copy. Values are equal if their fields are.
    """

    __slots__ = ("__weakref__", "_open", "_state")
    if TYPE_CHECKING:
        __dataclass_fields__: ClassVar[dict[str, Field[Any]]]
        _state: ClassVar[dict[str, Any]]

    def __setattr__(self, name: str, value: object) -> None:
        if not (getattr(self, "_open", False) and name in self.__dataclass_fields__):
            super().__setattr__(name, value)
        self._state[name] = value

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return self is other or _compared(self) == _compared(other)

    def __hash__(self) -> int:
        return hash(_compared(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return restored, (type(self), self._state.copy())

    def __repr__(self) -> str:
        shown = (f"{one.name}={getattr(self, one.name)!r}" for one in fields(self) if one.repr)
        return f"{type(self).__name__}({', '.join(shown)})"


class Result(Value):
    """A value that states something proved. Calling the class fails; `certified` makes one."""


def certified(
    kind: Callable[_Arguments, _Item], /, *arguments: _Arguments.args, **keywords: _Arguments.kwargs
) -> _Item:
    """`kind(...)`, also for a `Result`. It is for the code that has just done the check."""
    value = _blank(kind)
    object.__setattr__(value, "_open", True)
    try:
        value.__init__(*arguments, **keywords)
    finally:
        object.__setattr__(value, "_open", False)
    return _sealed(value)  # type: ignore[no-any-return]


def members(value: Value) -> dict[str, Any]:
    """The arguments from which a generated constructor builds `value`."""
    return {one.name: getattr(value, one.name) for one in fields(value) if one.init}


def _blank(kind: Any) -> Any:
    value = object.__new__(kind)
    object.__setattr__(value, "_state", {})
    return value


def restored(kind: type[Value], state: dict[str, Any], **later: Callable[[], Any]) -> Any:
    """A value with these fields, which the caller has checked. Those in `later` wait for a use."""
    value = _blank(kind)
    if later:
        object.__setattr__(value, "_state", _Pending())
        value._state.later = later
    value._state.update(state)
    return _sealed(value)


def _sealed(value: Value) -> Any:
    for name, item in value._state.items():
        if type(item) not in _ATOMS and not issubclass(type(item), Immutable):
            declared = value.__dataclass_fields__.get(name)
            if not (declared and declared.metadata == FOREIGN):
                value._state[name] = _kept(item)
    return value


def _kept(item: Any) -> Any:
    return read_only(item) if isinstance(item, np.ndarray) else freeze(item)


def _lent(item: Any) -> Any:
    """An array goes out as a new view, since anyone can assign an array's shape or dtype."""
    return item.view() if type(item) is np.ndarray else item


def _compared(value: Any) -> tuple[Any, ...]:
    kind: type = type(value)
    items = map(value._state.__getitem__, _compared_names(kind))
    return tuple([(x.shape, *x.flat) if type(x) is np.ndarray else x for x in items])


@cache
def _compared_names(kind: type[Value]) -> tuple[str, ...]:
    return tuple(one.name for one in fields(kind) if one.compare)
