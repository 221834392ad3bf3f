"""The order of the real coordinates that a finite group leaves (docs/method/spaces.md)."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import takewhile
from math import gcd, isqrt, lcm
from typing import NamedTuple

from kscap.errors import BadInput
from kscap.limits import MAX_PATTERN, MAX_PLANE_PATTERN
from kscap.trusted.equations.calculus import ratio_of
from kscap.trusted.equations.numbers import PI, Number
from kscap.trusted.spaces.motions import Coordinate, Motion, fixed_coordinates

_Block = tuple[Coordinate, ...]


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
            for one in self._example(kx, ky)
        )

    def at(self, k: int) -> _Block:
        """The coordinates of a wavenumber, by the length of their wavevectors."""
        points = [
            (kx, ky)
            for ky, row in self._rows(k)
            for kx in takewhile(lambda kx: wavenumber(kx, ky) == k, reversed(row))  # noqa: B023
        ]
        points.sort(key=lambda point: point[0] ** 2 + point[1] ** 2)
        return tuple(one for point in points for one in self.block(*point))

    def entries(self, count: int) -> tuple[tuple[int, Coordinate], ...]:
        """The wavenumber and the coordinate of each of the first entries of a vector."""
        return _entries(self, max(32, 1 << (count - 1).bit_length()))[:count]

    def size(self, k: int) -> int:
        """The number of entries with a wavenumber up to k."""
        total = 0
        for ky, row in self._rows(k):
            total += sum(len(self._example(kx, ky)) for kx in row[:1])
            for start, kx in enumerate(row[1 : self.cycle + 1], 1):
                total += len(self._example(kx, ky)) * len(row[start :: self.cycle])
        return total

    def examples(self, cycle: int) -> list[Coordinate]:
        """The coordinates of every kind, for a motion of that cycle."""
        rows = _examples(self.dimension, checked_cycle(self.dimension, self.cycle, cycle))
        points = {
            one for row in rows for point in row for one in (point, point[::-1])[: self.dimension]
        }
        return [one for point in sorted(points) for one in self.block(*point)]

    def _rows(self, k: int) -> list[tuple[int, range]]:
        """Each ky with its kx, up to the wavenumber k."""
        heights = range(k + 1)[: None if self.dimension > 1 else 1]
        return [(ky, range(ky * self.swaps, isqrt(k * k - ky * ky) + 1)) for ky in heights]

    def _example(self, kx: int, ky: int) -> _Block:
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


@lru_cache(maxsize=64)
def _entries(layout: Layout, least: int) -> tuple[tuple[int, Coordinate], ...]:
    found, k = list[tuple[int, Coordinate]](), 0
    while len(found) < least:
        found += [(k, coordinate) for coordinate in layout.at(k)]
        k += 1
    return tuple(found)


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
