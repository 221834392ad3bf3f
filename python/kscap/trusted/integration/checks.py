"""Checks of the arrays and counts that callers hand to the integrator."""

from numbers import Integral, Real
from typing import TypeVar

import numpy as np

from kscap.errors import BadInput
from kscap.limits import MAX_MAGNITUDE, MAX_MODES
from kscap.trusted.arithmetic.interval import Floats, Interval, IntervalLike

_Kind = TypeVar("_Kind")
_ALLOWED = Interval(-MAX_MAGNITUDE, MAX_MAGNITUDE)


def checked(value: IntervalLike, name: str, *shape: int | None) -> Interval:
    """`value` as intervals of the given shape, in which None is any length up to the limit."""
    try:
        array = Interval(value)
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from None
    if len(array.shape) != len(shape) or any(
        wanted not in (None, found) for wanted, found in zip(shape, array.shape, strict=True)
    ):
        wanted = " × ".join("n" if length is None else str(length) for length in shape)
        raise BadInput(f"{name} has shape {array.shape}, expected {wanted or 'one number'}")
    if max(array.shape, default=0) > MAX_MODES:
        raise BadInput(f"{name} has shape {array.shape}; the limit is {MAX_MODES} modes")
    if not _ALLOWED.contains(array):
        raise BadInput(f"{name} has an entry larger than {MAX_MAGNITUDE:g}")
    return array


def checked_doubles(value: IntervalLike, name: str, *shape: int | None) -> Floats:
    """As `checked`, for data that must be doubles exactly."""
    array = checked(value, name, *shape)
    lower = np.asarray(array.lower)
    if (lower != array.upper).any():
        raise BadInput(f"{name} must consist of doubles; round it to floats first")
    return lower


def checked_integer(value: object, name: str, least: int, most: int) -> int:
    """`value`, if it is an integer in the given range."""
    if type(value) is int and least <= value <= most:
        return value
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise BadInput(f"{name} must be an integer from {least} to {most}, not {value!r:.40}")
    return int(value)


def checked_float(value: object, name: str, least: float, most: float) -> float:
    """`value`, if it is a double in the given range."""
    if isinstance(value, np.generic):
        value = value.item()  # numpy would compare in its own precision
    if type(value) is float and least <= value <= most:
        return value
    number: float = value  # type: ignore[assignment]
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= number <= most:
        raise BadInput(f"{name} must be a number from {least:g} to {most:g}, not {value!r:.40}")
    if float(number) != number:
        raise BadInput(f"{name} must be a double; round it to a float first")
    return float(number)


def checked_type(
    value: object, name: str, kind: type[_Kind], default: _Kind | None = None
) -> _Kind:
    """`value`, if it is of that type. None stands for the `default`, if there is one."""
    if not isinstance(found := default if value is None else value, kind):
        article = "an" if kind.__name__[0] in "AEIOU" else "a"
        raise BadInput(f"{name} must be {article} {kind.__name__}, not {type(value).__name__}")
    return found
