"""Arrays of closed, bounded intervals. Every operation is carried out in C++, rounded outward."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Number
from typing import Any, NoReturn, TypeAlias, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kscap import _core
from kscap.errors import BadInput, Inconsistency, NotProved
from kscap.trusted.arithmetic.ends import (
    Ends,
    comparable,
    ends_of_doubles,
    ends_of_numbers,
    formatted,
    same_shape,
    stacked,
)
from kscap.trusted.arithmetic.ends import Floats as Floats
from kscap.trusted.arithmetic.exact import library_of, lower_text, upper_text
from kscap.trusted.arithmetic.numpy_calls import NumpyCalls
from kscap.trusted.arithmetic.subnormals import check_comparable
from kscap.trusted.frozen import Immutable, read_only

IntervalLike: TypeAlias = Union["Interval", ArrayLike, Fraction, Decimal, Sequence[Any]]
Axis: TypeAlias = int | tuple[int, ...] | None


class Interval(Immutable, NumpyCalls):
    """An interval, or a numpy-shaped array of intervals.

    `Interval(x)` encloses `x`, and `Interval(x, y)` everything from `x` to `y`. A float stands
    for its binary value. Strings, fractions and decimals are exact and are rounded outward.
    A comparison is true if it holds for every point of every entry, false if it fails for every
    point of some entry, and raises `NotProved` otherwise. `!=` is false only if `==` is true.
    Between two intervals, these two compare sets.
    """

    __slots__ = ("_lower", "_upper")

    _lower: Floats
    _upper: Floats

    def __new__(cls, lower: IntervalLike, upper: IntervalLike | None = None) -> Interval:
        if upper is None and type(lower) is Interval:
            return lower
        low, high = _ends(lower)
        if upper is not None:
            low, high = comparable(low, _ends(upper)[1])
            if not (low <= high).all():
                raise BadInput("an interval's lower end exceeds its upper end")
        return adopted((np.array(low), np.array(high)))

    @classmethod
    def around(cls, centre: IntervalLike, radius: IntervalLike) -> Interval:
        """Encloses `centre` ± `radius`."""
        bound = cls(radius)
        if not (bound._lower >= 0).all():
            raise BadInput("a radius is negative")
        return adopted((-bound._upper, bound._upper)) + centre

    @classmethod
    def concatenate(cls, parts: Sequence[IntervalLike], axis: int = 0) -> Interval:
        """Joins arrays of intervals, as `numpy.concatenate` does."""
        lowers, uppers = zip(*map(_ends, parts), strict=True)
        return adopted((np.concatenate(lowers, axis), np.concatenate(uppers, axis)))

    @property
    def lower(self) -> Any:
        """The lower ends: a float for one interval, else a read-only array."""
        return read_only(self._lower) if self.shape else float(self._lower)

    @property
    def upper(self) -> Any:
        """The upper ends."""
        return read_only(self._upper) if self.shape else float(self._upper)

    @property
    def midpoint(self) -> Any:
        """A double inside each interval, near its middle."""
        middle = self._lower / 2 + self._upper / 2
        return _plain(np.minimum(np.maximum(middle, self._lower), self._upper))

    @property
    def radius(self) -> Any:
        """An upper bound on the distance from `midpoint` to either end."""
        return (self - self.midpoint).magnitude

    @property
    def width(self) -> Any:
        """An upper bound on `upper - lower`."""
        return (Interval(self._upper) - self._lower).upper

    @property
    def magnitude(self) -> Any:
        """The largest absolute value in each interval."""
        return abs(self).upper

    @property
    def shape(self) -> tuple[int, ...]:
        """The numpy shape; `()` for one interval."""
        return self._lower.shape

    @property
    def T(self) -> Interval:
        """The transpose."""
        return self._rearranged(np.transpose)

    def reshape(self, *shape: Any) -> Interval:
        """The same intervals in another shape."""
        return self._rearranged(lambda ends: ends.reshape(*shape or [()]))

    def contains(self, other: IntervalLike) -> bool:
        """Whether every entry of `other` lies in the matching interval."""
        low, high, inner_low, inner_high = comparable(*self._pair, *_ends(other))
        return bool(((low <= inner_low) & (inner_high <= high)).all())

    def contains_in_interior(self, other: IntervalLike) -> bool:
        """Whether every entry of `other` lies in the matching interval and touches neither end."""
        low, high, inner_low, inner_high = comparable(*self._pair, *_ends(other))
        return bool(((low < inner_low) & (inner_high < high)).all())

    def overlaps(self, other: IntervalLike) -> bool:
        """Whether every entry meets the matching entry of `other`."""
        low, high, other_low, other_high = comparable(*self._pair, *_ends(other))
        return bool(((low <= other_high) & (other_low <= high)).all())

    def hull(self, other: IntervalLike) -> Interval:
        """The smallest intervals that contain both."""
        low, high, other_low, other_high = comparable(*self._pair, *_ends(other))
        return adopted((np.minimum(low, other_low), np.maximum(high, other_high)))

    def intersection(self, other: IntervalLike) -> Interval:
        """The common part of two enclosures of the same quantity."""
        if not self.overlaps(other):
            raise Inconsistency("two enclosures of one quantity are disjoint")
        low, high = _ends(other)
        return adopted((np.maximum(self._lower, low), np.minimum(self._upper, high)))

    def sqrt(self) -> Interval:
        """Encloses the square root. No entry may reach below zero."""
        return self._function("sqrt")

    def exp(self) -> Interval:
        """Encloses the exponential."""
        return self._function("exp")

    def log(self) -> Interval:
        """Encloses the natural logarithm. Every entry must be positive."""
        return self._function("log")

    def sin(self) -> Interval:
        """Encloses the sine."""
        return (self / (2 * PI))._function("sin_turns")

    def cos(self) -> Interval:
        """Encloses the cosine."""
        return (self / (2 * PI))._function("cos_turns")

    def sum(self, axis: Axis = None) -> Interval:
        """Encloses the sum of all entries, or along `axis` as in numpy."""
        return self._folded("+", 0.0, axis)

    def prod(self, axis: Axis = None) -> Interval:
        """Encloses the product, likewise."""
        return self._folded("*", 1.0, axis)

    def mean(self, axis: Axis = None) -> Interval:
        """Encloses the mean, likewise."""
        return _operation("/", self.sum(axis), np.ones(self.shape).sum(axis))

    def max(self, axis: Axis = None) -> Interval:
        """Encloses the largest entry, likewise."""
        check_comparable(*self._pair)
        return adopted((self._lower.max(axis), self._upper.max(axis)))

    def min(self, axis: Axis = None) -> Interval:
        """Encloses the least entry, likewise."""
        return -(-self).max(axis)

    def text(self, digits: int | None = None) -> str:
        """Decimal text, rounded outward. By default it has the digits that the width warrants."""
        if self.shape:
            return "[" + ", ".join(entry.text(digits) for entry in self) + "]"
        check_comparable(*self._pair)
        if digits is None:
            spread = self.upper / 2 - self.lower / 2
            digits = min(17, 3 + round(math.log10(self.magnitude / spread))) if spread else 17
        return f"[{lower_text(self.lower, digits)}, {upper_text(self.upper, digits)}]"

    def tolist(self) -> Any:
        """Nested lists whose innermost are `[lower, upper]`, as JSON stores them."""
        return np.stack(self._pair, axis=-1).tolist()

    def __repr__(self) -> str:
        return self.text()

    def __reduce__(self) -> tuple[Any, ...]:
        return Interval, (self.lower, self.upper)

    def __len__(self) -> int:
        return len(self._lower)

    def __iter__(self) -> Iterator[Interval]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: Any) -> Interval:
        return self._rearranged(lambda ends: ends[index])

    def __bool__(self) -> bool:
        raise BadInput("an interval has no truth value; compare it, or use contains()")

    def __float__(self) -> NoReturn:
        raise TypeError("an interval is not one number; use .lower, .upper or .midpoint")

    def __format__(self, spec: str) -> str:
        return formatted(self._pair, spec, self.text())

    def __contains__(self, other: IntervalLike) -> bool:
        inner = Interval(other)
        if self.shape not in ((), inner.shape):
            raise BadInput("`in` could mean any entry or all; use contains(), or test each entry")
        return self.contains(inner)

    def __eq__(self, other: object) -> bool:
        if type(other) is Interval:
            return self.shape == other.shape and self.contains(other) and other.contains(self)
        if not _is_numeric(other):
            return NotImplemented
        equal, apart = _equality(self, other)
        return bool(equal.all()) or (not apart.any() and _undecided("equality", self, other))

    def __ne__(self, other: object) -> bool:
        if type(other) is Interval or not _is_numeric(other):
            return not self == other
        equal, apart = _equality(self, other)
        return not equal.all() and (bool(apart.all()) or _undecided("inequality", self, other))

    def __hash__(self) -> int:
        if not self.shape and self.lower == self.upper:
            return hash(self.lower)  # as it equals that number
        return hash((*self._lower.flat, *self._upper.flat))

    def __lt__(self, other: IntervalLike) -> bool:
        return _compare(self, Interval(other), np.less)

    def __le__(self, other: IntervalLike) -> bool:
        return _compare(self, Interval(other), np.less_equal)

    def __gt__(self, other: IntervalLike) -> bool:
        return Interval(other) < self

    def __ge__(self, other: IntervalLike) -> bool:
        return Interval(other) <= self

    def __pos__(self) -> Interval:
        return self

    def __neg__(self) -> Interval:
        return adopted((-self._upper, -self._lower))

    def __abs__(self) -> Interval:
        check_comparable(*self._pair)
        least = np.maximum(np.maximum(self._lower, -self._upper), 0.0)
        return adopted((least, np.maximum(np.abs(self._lower), np.abs(self._upper))))

    def __add__(self, other: IntervalLike) -> Interval:
        return _operation("+", self, other)

    def __sub__(self, other: IntervalLike) -> Interval:
        return _operation("-", self, other)

    def __rsub__(self, other: IntervalLike) -> Interval:
        return _operation("-", other, self)

    def __mul__(self, other: IntervalLike) -> Interval:
        return _operation("*", self, other)

    def __truediv__(self, other: IntervalLike) -> Interval:
        return _operation("/", self, other)

    def __rtruediv__(self, other: IntervalLike) -> Interval:
        return _operation("/", other, self)

    __radd__ = __add__
    __rmul__ = __mul__

    def __pow__(self, exponent: int | NDArray[np.integer[Any]]) -> Interval:
        powers = np.asarray(exponent)
        if powers.dtype.kind not in "iu" or not ((powers > -(2**30)) & (powers < 2**30)).all():
            raise BadInput("an interval's exponent must be an integer below 2**30 in size")
        return _operation("^", self, powers.astype(np.float64))

    def __matmul__(self, other: IntervalLike) -> Interval:
        return _product(self._pair, _ends(other))

    def __rmatmul__(self, other: IntervalLike) -> Interval:
        return _product(_ends(other), self._pair)

    @property
    def _pair(self) -> Ends:
        return self._lower, self._upper

    def _rearranged(self, move: Callable[[Floats], Floats]) -> Interval:
        return adopted((move(self._lower), move(self._upper)))

    def _folded(self, symbol: str, unit: float, axis: Axis) -> Interval:
        """Joins the entries along the axes, half against half."""
        axes = range(len(self.shape)) if axis is None else np.atleast_1d(axis).tolist()
        moved = np.stack([np.moveaxis(ends, axes, range(len(axes))) for ends in self._pair])
        count, rest = math.prod(moved.shape[1 : len(axes) + 1]), moved.shape[len(axes) + 1 :]
        size = math.prod(rest)
        terms = np.full((2, size << (count - 1).bit_length()), unit)
        terms[:, : count * size] = moved.reshape(2, -1)
        low, high = terms
        while len(low) > size:
            half = len(low) // 2
            low, high = _core.operation(
                symbol, (low[:half], high[:half]), (low[half:], high[half:])
            )
        return adopted((low.reshape(rest), high.reshape(rest)))

    def _function(self, name: str) -> Interval:
        flat = self.reshape(-1)._pair
        return adopted(_core.function(name, flat)).reshape(*self.shape)


def adopted(ends: Ends) -> Interval:
    """Wraps arrays that are known to be finite, ordered and shared with no writer."""
    self = object.__new__(Interval)
    object.__setattr__(self, "_lower", np.asarray(ends[0]))
    object.__setattr__(self, "_upper", np.asarray(ends[1]))
    return self


def native_ends(interval: Interval) -> Ends:
    """The interval's own two arrays, for the engine to read. They must reach no user."""
    return interval._pair


def circle(turns: Interval) -> tuple[Interval, Interval]:
    """Encloses the cosine and the sine of 2π·turns."""
    return turns._function("cos_turns"), turns._function("sin_turns")


def frozen(values: Floats) -> Floats:
    """A read-only copy."""
    return read_only(np.asarray(values, dtype=np.float64))


def _plain(values: Floats) -> Any:
    return values if values.ndim else float(values)


def _ends(value: Any) -> Ends:
    if type(value) is Interval:
        return value._lower, value._upper
    if type(value) is np.ndarray and value.dtype == np.float64:
        return ends_of_doubles(value)
    if type(value) is float or type(value) is int:
        return ends_of_numbers(value)
    if isinstance(value, np.ndarray):
        if value.dtype.kind in "iuUO":
            return _ends(value.tolist()) if value.size else (np.zeros(value.shape),) * 2
    elif isinstance(value, list | tuple | range):
        if not all(type(entry) is float for entry in value):
            return stacked([_ends(entry) for entry in value])
    elif library_of(value) and hasattr(value, "tolist"):
        return _ends(value.tolist())
    elif hasattr(type(value), "__array__") and not isinstance(value, np.generic):
        return _ends(np.asarray(value))
    return ends_of_numbers(value)


def _is_numeric(value: object) -> bool:
    kinds = (Number, str, list, tuple, range, np.ndarray, np.generic)
    return isinstance(value, kinds) or bool(library_of(value))


def _operation(symbol: str, left: IntervalLike, right: IntervalLike) -> Interval:
    a, b, c, d = same_shape(*_ends(left), *_ends(right))
    lower, upper = _core.operation(symbol, (a, b), (c, d))
    if a.ndim == 1:
        return adopted((lower, upper))
    return adopted((lower.reshape(a.shape), upper.reshape(a.shape)))


def _product(left: Ends, right: Ends) -> Interval:
    first, second = left[0].shape, right[0].shape
    if not {len(first), len(second)} <= {1, 2} or first[-1] != second[0]:
        raise BadInput(f"cannot multiply shapes {first} and {second}")
    rows = left if len(first) == 2 else (left[0][None], left[1][None])
    lower, upper = _core.product(rows, right)  # which takes a vector for a column
    shape = first[:-1] + second[1:]
    return adopted((lower.reshape(shape), upper.reshape(shape)))


def _compare(left: Interval, right: Interval, holds: np.ufunc) -> bool:
    low, high, other_low, other_high = comparable(*left._pair, *right._pair)
    if holds(high, other_low).all():
        return True
    if not holds(low, other_high).all():
        return False
    return _undecided("order", left, right)


def _equality(left: Interval, right: Any) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which entries are certainly equal, and which certainly differ."""
    low, high, other_low, other_high = comparable(*left._pair, *_ends(right))
    return (low == other_high) & (high == other_low), (high < other_low) | (other_high < low)


def _undecided(relation: str, left: Interval, right: object) -> bool:
    raise NotProved(
        f"the {relation} of {left} and {right} is undecided",
        "Compare their ends, `.upper` and `.lower`, or compute tighter enclosures.",
    )


PI = Interval("3.14159265358979323846", "3.14159265358979323847")
