"""From vectors of modes to the functions that they stand for (docs/method/spaces.md, "Values").

A *spectrum* has a row for each real component as the user named it, and a column for each of a list
of *keys* (part, kx, ky). A key stands for f(px, kx; x)·f(py, ky; y), where the part is px + 2·py,
f(0, 0) = 1, f(0, k) = 2 cos kx and f(1, k) = -2 sin kx.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import TYPE_CHECKING, Any

import numpy as np

from kscap.errors import BadInput
from kscap.trusted.arithmetic.interval import Floats, Interval, circle
from kscap.trusted.equations.calculus import short
from kscap.trusted.equations.numbers import ZERO, Number, ranging
from kscap.trusted.spaces.layout import owners
from kscap.trusted.spaces.matrices import inverted
from kscap.trusted.spaces.wording import component_names

if TYPE_CHECKING:
    from kscap.trusted.integration.sets import Tail
    from kscap.trusted.spaces.space import Space

Key = tuple[int, int, int]
MEAN = 0, 0, 0


def spectrum(space: Space, modes: Any, keys: Sequence[Key]) -> Any:
    """The spectrum of a vector of intervals, or of floats along the last axis. No key repeats."""
    rigorous = isinstance(modes, Interval)
    if len(modes.shape) != 1 if rigorous else not modes.shape:
        raise BadInput("the modes must be a vector")
    count, places = modes.shape[-1], {key: place for place, key in enumerate(keys)}
    shape = len(owners(space.is_complex)), len(keys)
    index, signs = np.full(shape, count), np.zeros(shape)
    for entry, component, part, kx, ky, sign in space.table(count).entries.tolist():
        if (place := places.get((part, kx, ky))) is not None:
            index[component, place], signs[component, place] = entry, sign
    join = Interval.concatenate if rigorous else np.concatenate
    table = join([modes, np.zeros((*modes.shape[:-1], 1))], -1)[..., index] * signs
    if space.variables:
        table = _lifted(space.variables, modes) @ table
    return table + _mean_table(space, keys, table) if any(space.fixed) else table


def converted(space: Space, modes: Any, other: Space) -> Any:
    """Reads the other space's coordinates off the spectrum."""
    pairs = zip(space.periods, other.periods, strict=False)
    alike = (space.is_complex, space.dimension) == (other.is_complex, other.dimension)
    if not alike or not all(one.interval().overlaps(two.interval()) for one, two in pairs):
        raise BadInput("modes convert only between spaces with the same unknowns and period")
    modes = modes if isinstance(modes, Interval) else np.asarray(modes, dtype=np.float64)
    last = space.wavenumbers(modes.shape[-1] if modes.shape else 0).max(initial=0)
    firsts = [coordinate[0] for coordinate in other.table(other.size(last)).coordinates()]
    keys = sorted({MEAN, *(first[1:4] for first in firsts)})
    table, places = spectrum(space, modes, keys), {key: place for place, key in enumerate(keys)}
    if any(other.fixed):
        table = table - _mean_table(other, keys, table)
    if other.variables:
        table = _lifted(inverted(other.variables), modes) @ table
    rows = np.array([first[0] for first in firsts], dtype=np.int64)
    return table[..., rows, np.array([places[first[1:4]] for first in firsts], dtype=np.int64)]


def means_of(space: Space, modes: Interval) -> list[Number]:
    """The mean of each component: the number if it is a short one, else a range about it."""
    means = spectrum(space, modes, [MEAN])[:, 0]
    return [
        ranging(f"mean of {name}", short((Fraction(mean.lower), Fraction(mean.upper))))
        for name, mean in zip(component_names(space), means, strict=True)
    ]


def values(
    space: Space, modes: Interval, tail: Tail | None, point: Sequence[Number]
) -> dict[str, Interval]:
    """Encloses the components at a point, for all modes in the intervals and all tails."""
    keys = _keys(space, wavevectors_of(space, modes))
    factors = []
    for axis, (x, period) in enumerate(zip(point, space.periods, strict=True)):
        wavenumbers, turns = [key[1 + axis] for key in keys], x / period
        if (ratio := turns.rational) is not None:
            distinct, places = np.unique(wavenumbers, return_inverse=True)
            cosines, sines = (
                one[places] for one in circle(Interval([int(k) * ratio % 1 for k in distinct]))
            )
        else:
            cosines, sines = circle(turns.interval() * wavenumbers)
        odd = np.array([key[0] >> axis & 1 for key in keys], dtype=np.float64)
        factors.append((cosines * (1 - odd) - sines * odd) * weights_of(wavenumbers))
    found = spectrum(space, modes, keys) @ reduce(mul, factors)
    found = Interval.around(found, _tail_sums(space, len(modes), tail).upper)
    return dict(zip(component_names(space), found, strict=True))


def distance(space: Space, modes: Interval, tail: Tail | None, target: Any) -> dict[str, float]:
    """Bounds the sup norm of each unknown's difference from the target by its Wiener norm."""
    if isinstance(target, Interval | np.ndarray) or _numbers(target):
        target = Interval(target)
        wavevectors = wavevectors_of(space, modes, target)
        theirs = spectrum(space, target, keys := _keys(space, wavevectors))
    else:
        from kscap.trusted.spaces.states import coefficients, read_functions

        table = coefficients(space, read_functions(space, target))
        wavevectors = sorted(
            {*wavevectors_of(space, modes), *(k[1:] for row in table for k in row)}
        )
        keys = _keys(space, wavevectors)
        theirs = Interval([[row.get(key, ZERO).interval() for key in keys] for row in table])
    squares, count = (spectrum(space, modes, keys) - theirs) ** 2, len(wavevectors)
    moduli = _root(reduce(add, (squares[:, at : at + count] for at in range(0, len(keys), count))))
    sums = moduli @ weights_of(wavevectors).prod(axis=1) + _tail_sums(space, len(modes), tail)
    owner = np.array(owners(space.is_complex))
    return {
        name: (_root((sums[owner == j] ** 2).sum()) if two else sums[owner == j][0]).upper
        for j, (name, two) in enumerate(zip(space.unknowns, space.is_complex, strict=True))
    }


def require_line(space: Space) -> None:
    """What is proved about continuous shifts holds in one dimension only."""
    if space.dimension > 1:
        raise BadInput(
            "continuous shifts, as of travelling waves and relative orbits, are not supported in "
            "two dimensions. Impose symmetries that leave no shift free"
        )


def quarter_turn(space: Space, count: int) -> Floats:
    """The matrix that multiplies each complex mode with k ≥ 1 by i."""
    require_line(space)
    if not space.shiftable:
        raise BadInput("a shift in x leaves this space, whose functions have a mirror")
    if count > len(space.layout.origin) and (count - len(space.layout.origin)) % 2:
        raise BadInput(f"{count} modes split a pair that a shift mixes; take {space.whole(count)}")
    matrix, real = np.zeros((count, count)), np.arange(len(space.layout.origin), count, 2)
    matrix[real + 1, real], matrix[real, real + 1] = 1, -1
    return matrix


def _tail_sums(space: Space, count: int, tail: Tail | None) -> Interval:
    """Bounds the sup norm of what the entries from `count` on add to each component."""
    from kscap.trusted.integration.sets import Tail

    if not isinstance(tail, Tail | None):
        raise BadInput(f"the tail must be a Tail or None, not {type(tail).__name__}")
    components = len(owners(space.is_complex))
    if tail is None or not tail.constant:
        return Interval(np.zeros(components))
    first, plane = space.wavenumber(count), space.dimension > 1
    start, power = max(first, 1), tail.power - plane  # the plane's 16k points cost one power
    geometric = 1 / (1 - 1 / Interval(tail.decay))
    factor = (geometric if power >= 0 else geometric * (1 + (geometric - 1) / start)).upper
    if power > 1:
        factor = min(factor, (1 + Interval(start) / (power - 1)).upper)
    entries = {entry for one in space.layout.examples(1) for entry in one if any(entry[2:4])}
    parts = Counter((c, kx, ky) for c, _, kx, ky, _ in entries)
    most = [
        max((n for (d, *_), n in parts.items() if d == c), default=0) for c in range(components)
    ]
    constant, points = 0 if first else tail.constant, 16 * start if plane else 2
    sums: Interval = tail.bound(start) * factor * points * Interval(most).sqrt() + constant
    return abs(Interval(space.variables)) @ sums if space.variables else sums


def wavevectors_of(space: Space, *vectors: Any) -> list[tuple[int, int]]:
    """(0, 0), and those of the entries of the longest vector."""
    count = max(vector.shape[-1] if vector.shape else 0 for vector in vectors)
    return sorted({(0, 0), *map(tuple, space.table(count).entries[:, 3:5].tolist())})


def _keys(space: Space, wavevectors: Sequence[tuple[int, int]]) -> list[Key]:
    return [(part, *k) for part in range(2 * space.dimension) for k in wavevectors]


def weights_of(wavenumbers: Sequence[object]) -> Floats:
    """The amplitude of f(part, k) for each k."""
    return np.where(np.array(wavenumbers) > 0, 2.0, 1.0)


def _root(squares: Interval) -> Interval:
    """Its upper end bounds the square root."""
    return Interval(squares.upper).sqrt()


def _numbers(target: object) -> bool:
    return isinstance(target, list | tuple) and not any("=" in str(entry) for entry in target)


def _lifted(entries: Any, like: Any) -> Any:
    return Interval(entries) if isinstance(like, Interval) else Interval(entries).midpoint


def _mean_table(space: Space, keys: Sequence[Key], table: Any) -> Any:
    means = _lifted([[(mean or ZERO).interval()] for mean in space.fixed], table)
    return means * np.array([key == MEAN for key in keys], dtype=np.float64)
