"""The order of the real coordinates that a finite group leaves (docs/method/spaces.md)."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import count, groupby, product
from math import gcd, isqrt, lcm
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kscap.errors import BadInput
from kscap.limits import MAX_PATTERN, MAX_PLANE_PATTERN
from kscap.trusted.equations.calculus import ratio_of
from kscap.trusted.equations.numbers import PI, Number
from kscap.trusted.spaces.motions import Coordinate, Motion, fixed_coordinates

_Block = tuple[Coordinate, ...]


class Table(NamedTuple):
    """Coordinates in the order of a vector: by kx² + ky², then by ky, then as their block has them.

    `entries` has a row (coordinate, component, part, kx, ky, sign) for each entry. `firsts` has
    that of each coordinate's first entry.
    """

    entries: NDArray[np.int64]
    firsts: NDArray[np.int64]
    wavenumbers: NDArray[np.int64]

    def coordinates(self) -> list[Coordinate]:
        groups = groupby(self.entries.tolist(), key=lambda entry: entry[0])
        return [tuple(tuple(entry[1:]) for entry in entries) for _, entries in groups]


class Layout(NamedTuple):
    """The coordinates at each wavevector (kx, ky) ≥ 0. In one dimension ky is 0.

    If the group `swaps`, those at kx ≥ ky stand also for (ky, kx). Off the axes and the diagonal
    they repeat with the period `cycle`. `blocks` holds them at the `_examples` of that period.
    """

    dimension: int
    swaps: bool
    cycle: int
    origin: _Block
    blocks: tuple[tuple[_Block, ...], ...]

    def block(self, kx: int, ky: int) -> _Block:
        """The coordinates that have an entry at a wavevector."""
        kx, ky = (ky, kx) if self.swaps and kx < ky else (kx, ky)
        return tuple(
            tuple(
                (c, part, *((ky, kx) if self.swaps and a < b else (kx, ky)), sign)
                for c, part, a, b, sign in one
            )
            for one in self.example(kx, ky)
        )

    def table(self, count: int) -> Table:
        """The first `count` coordinates. The arrays are shared, and must not be changed."""
        entries, firsts, wavenumbers = _table(self, max(1024, 1 << (count - 1).bit_length()))
        end = np.searchsorted(entries[:, 0], count)
        return Table(entries[:end], firsts[:count], wavenumbers[:count])

    def size(self, k: int) -> int:
        """The number of entries with a wavenumber up to k."""
        total = 0
        for ky in range(k + 1)[: None if self.dimension > 1 else 1]:
            row = range(ky * self.swaps, isqrt(k * k - ky * ky) + 1)
            total += sum(len(self.example(kx, ky)) for kx in row[:1])
            for start, kx in enumerate(row[1 : self.cycle + 1], 1):
                total += len(self.example(kx, ky)) * len(row[start :: self.cycle])
        return total

    def examples(self, cycle: int) -> list[Coordinate]:
        """The coordinates of every kind, for a motion of that cycle."""
        rows = _examples(self.dimension, checked_cycle(self.dimension, self.cycle, cycle))
        points = {
            one for row in rows for point in row for one in (point, point[::-1])[: self.dimension]
        }
        return [one for point in sorted(points) for one in self.block(*point)]

    def example(self, kx: int, ky: int) -> _Block:
        """The block of the same kind as that at a wavevector."""
        a, b = (k and 1 + (k - 1) % self.cycle for k in (kx, ky))
        return self.blocks[b][-1 if self.swaps and kx == ky else a] if kx or ky else self.origin


def wavenumber(kx: int, ky: int) -> int:
    """The length of a wavevector, rounded up."""
    return 1 + isqrt(kx * kx + ky * ky - 1) if ky else kx


def checked_cycle(dimension: int, *cycles: int) -> int:
    """The common multiple, which in two dimensions must be small."""
    if (cycle := lcm(*cycles)) > MAX_PLANE_PATTERN and dimension > 1:
        raise BadInput(
            "on a rectangle, the symmetries' shifts must be multiples of period/n with "
            f"n ≤ {MAX_PLANE_PATTERN}"
        )
    return cycle


@lru_cache(maxsize=64)
def layout_of(components: int, motions: tuple[Motion, ...], dimension: int = 1) -> Layout:
    """The layout of the functions that all the motions fix."""
    cycle = checked_cycle(dimension, *(motion.cycle for motion in motions))
    if cycle > MAX_PATTERN:
        raise BadInput(
            f"the symmetries' shifts must be multiples of period/n with n ≤ {MAX_PATTERN}"
        )
    swaps = any(motion.swaps for motion in motions)

    def fixed(kx: int, ky: int) -> _Block:
        points = {(kx, ky), (ky, kx)} if swaps else {(kx, ky)}
        return fixed_coordinates(components, motions, sorted(points, reverse=True))

    def tabulated(block: Callable[[int, int], _Block], period: int) -> Layout:
        rows = _examples(dimension, period)
        blocks = tuple(tuple(block(*k) if any(k) else () for k in row) for row in rows)
        return Layout(dimension, swaps, period, block(0, 0), blocks)

    layout = tabulated(fixed, cycle)
    if not any(map(any, layout.blocks)):
        raise BadInput("only constant functions have all these symmetries")
    shorter = (tabulated(layout.block, n) for n in range(1, cycle) if cycle % n == 0)
    return next((one for one in shorter if tabulated(one.block, cycle) == layout), layout)


def _examples(dimension: int, cycle: int) -> list[list[tuple[int, int]]]:
    """For each ky up to the cycle: kx = 0, a kx > ky of each residue, and in a plane kx = ky."""
    beyond = [0, *range(cycle + 1, 2 * cycle + 1)]
    if dimension == 1:
        return [[(kx, 0) for kx in beyond]]
    return [[(kx, ky) for kx in (*beyond, ky)] for ky in range(cycle + 1)]


@lru_cache(maxsize=6)  # one takes megabytes, and a certificate may name many layouts
def _table(layout: Layout, least: int) -> Table:
    """The coordinates up to some wavenumber, at least so many."""
    k = next(2**n for n in count() if layout.size(2**n) >= least)
    kinds = [
        np.zeros(1, np.int64),
        *(np.arange(1 + r, k + 1, layout.cycle) for r in range(layout.cycle)),
    ]
    rows = []
    for xs, ys in product(kinds, kinds if layout.dimension > 1 else kinds[:1]):
        x, y = np.repeat(xs, len(ys)), np.tile(ys, len(xs))
        inside = x * x + y * y <= k * k
        for kept in (inside & (x > y), inside & (x == y)) if layout.swaps else (inside,):
            kx, ky = x[kept], y[kept]
            for place, coordinate in enumerate(layout.example(kx[0], ky[0]) if len(kx) else ()):
                for c, part, a, b, sign in coordinate:
                    at = (ky, kx) if layout.swaps and a < b else (kx, ky)
                    rows.append(
                        np.broadcast_arrays(kx * kx + ky * ky, ky, place, c, part, *at, sign)
                    )
    table = np.concatenate(rows, axis=1)
    table = table[:, np.lexsort(table[2::-1])]  # which keeps the order within a coordinate
    opens = np.diff(table[:3], prepend=-1).any(axis=0)
    entries = np.column_stack([opens.cumsum() - 1, *table[3:]])
    return Table(entries, entries[opens], np.ceil(np.sqrt(table[0, opens])).astype(np.int64))


def owners(is_complex: Sequence[bool]) -> list[int]:
    """The unknown to which each real component belongs."""
    return [unknown for unknown, two in enumerate(is_complex) for _ in range(1 + two)]


def period_of(boundary: str, length: Number) -> Number:
    return length if boundary == "periodic" else length * 2


def wavenumber_of(frequency: Number, period: Number) -> int | None:
    """The whole k with `frequency` = 2πk/`period`, if that is seen to hold."""
    if not frequency:
        return 0
    for ratio in ratio_of(frequency * period, PI * 2), ratio_of(frequency, PI * 2 / period):
        if ratio is not None and ratio.denominator == 1:
            return ratio.numerator
    return None


def common_measure(values: Collection[Number]) -> Number | None:
    """The largest number of which all are seen to be whole multiples."""
    if not (unit := next(filter(None, values), None)):
        return None
    ratios = [ratio for value in values if (ratio := ratio_of(value, unit)) is not None]
    above, below = gcd(*(r.numerator for r in ratios)), lcm(*(r.denominator for r in ratios))
    return unit * Fraction(above, below) if len(ratios) == len(values) else None
