"""From what users give to the two arrays of doubles that enclose it, and back to text."""

import json
import math
import re
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal, localcontext
from numbers import Rational
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kscap.errors import BadInput
from kscap.trusted.arithmetic.exact import exact, float_bounds, library_of
from kscap.trusted.arithmetic.subnormals import check_comparable

Floats: TypeAlias = NDArray[np.float64]
Ends: TypeAlias = tuple[Floats, Floats]

_SPEC = re.compile(r"((?:.?[<>^])?)([-+ ]?)((?:[1-9]\d*)?)(\.\d+)?([eEfFgG%]?)")


def ends_of_numbers(value: Any) -> Ends:
    """Encloses one number, a printed interval, or an array of floats."""
    if type(value) is int and abs(value) <= 2**53:
        value = float(value)
    if isinstance(value, float) and math.isfinite(value):
        double = np.array(value)
        return double, double
    if isinstance(value, str) and value.lstrip().startswith("["):
        return _read(value)
    if isinstance(value, str | Decimal | Rational) or library_of(value):
        low, high = float_bounds(exact(value))
        return np.array(low), np.array(high)
    if hasattr(value, "mask") and np.ma.is_masked(value):
        raise BadInput("an array has masked entries")
    array = np.asarray(value)
    if array.dtype.kind != "f" or array.dtype.itemsize > 8:
        raise BadInput(f"expected real numbers of at most double precision, not {array.dtype}")
    return ends_of_doubles(array.astype(np.float64, copy=False))


def ends_of_doubles(doubles: Floats) -> Ends:
    """The array twice, if it is finite."""
    if np.count_nonzero(np.isfinite(doubles)) != doubles.size:  # quicker than all()
        raise BadInput("a number is NaN or infinite")
    return doubles, doubles


def stacked(rows: list[Ends]) -> Ends:
    """One array with the given rows."""
    if len({low.shape for low, _ in rows}) > 1:
        raise BadInput("the rows of an array differ in length")
    return np.array([low for low, _ in rows]), np.array([high for _, high in rows])


def comparable(*arrays: Floats) -> tuple[Floats, ...]:
    """Arrays of one shape that can be compared."""
    check_comparable(*arrays)
    return same_shape(*arrays)


def same_shape(*arrays: Floats) -> tuple[Floats, ...]:
    """The arrays, broadcast as in numpy."""
    shapes = {array.shape for array in arrays}
    if len(shapes) == 1:
        return arrays
    shapes.discard(())
    if len(shapes) == 1:  # the usual case, for which numpy's broadcasting is slow
        shape = shapes.pop()
        return tuple([one if one.shape == shape else np.full(shape, one) for one in arrays])
    try:
        return tuple(np.broadcast_arrays(*arrays))
    except ValueError:
        raise BadInput(f"shapes {arrays[0].shape} and {arrays[-1].shape} do not match") from None


def formatted(ends: Ends, spec: str, default: str) -> str:
    """The ends, rounded outward as `spec` says, or else `default`. A width is for the whole."""
    match = _SPEC.fullmatch(spec)
    if not match:
        raise BadInput(f"an interval takes a format such as .3f, .2e or >30.5g, not {spec!r:.40}")
    align, sign, width, precision, kind = match.groups()
    check_comparable(*ends)

    def end(number: Floats, rounding: str) -> str:
        with localcontext(Context(rounding=rounding)):
            digits = f"{sign}{precision or '.6'}{kind or 'g'}"
            return format(Decimal.from_float(float(number)), digits)

    def text(low: Floats, high: Floats) -> str:
        if low.ndim:
            return f"[{', '.join(map(text, low, high))}]"
        return f"[{end(low, ROUND_FLOOR)}, {end(high, ROUND_CEILING)}]"

    return format(text(*ends) if sign or precision or kind else default, align + width)


def _read(text: str) -> Ends:
    """Reads "[lower, upper]", or nested lists of those."""
    malformed = BadInput(f"an interval is written [lower, upper], not {text[:40]!r}")

    def ends(entries: object) -> Ends:
        match entries:
            case [str(first), str(second)]:
                low, high = exact(first), exact(second)
                if low > high:
                    raise BadInput("an interval's lower end exceeds its upper end")
                return np.array(float_bounds(low)[0]), np.array(float_bounds(high)[1])
            case list():
                return stacked([ends(entry) for entry in entries])
        raise malformed

    try:
        return ends(json.loads(re.sub(r"[^\[\],\s]+", lambda word: json.dumps(word[0]), text)))
    except (json.JSONDecodeError, RecursionError):
        raise malformed from None
