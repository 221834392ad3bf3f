"""Boxes on a section, and the proof that some of them cover another (docs/method/trapping.md)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import field

import numpy as np

from kscap.errors import BadInput, NotProved
from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.frozen import Value
from kscap.trusted.integration.boxes import Walk
from kscap.trusted.integration.checks import checked, checked_doubles
from kscap.trusted.integration.inclusion import tail_inclusion
from kscap.trusted.integration.sections import Chart, checked_inverse
from kscap.trusted.integration.sets import StateSet, Tail

Division = int | tuple[int, float]
"""The number of the cell that holds the current box, or a coordinate and where to cut across it."""

_HELD = 2**16  # coordinates of the parts that are checked together


class Axes(Value):
    """The coordinates r of `origin + directions @ r`.

    The square `shape` gives the directions in all modes but the one at `index`, which is fixed.
    """

    origin: Floats
    shape: Floats
    index: int | None
    directions: Floats = field(init=False, compare=False)
    chart: Chart = field(init=False, compare=False)

    def __post_init__(self) -> None:
        self.origin = checked_doubles(self.origin, "the origin of a set", None)
        modes = len(self.origin)
        if self.index is not None and not 0 <= self.index < modes:
            raise BadInput("the section's mode is not among those of a set")
        free = np.not_equal(np.arange(modes), -1 if self.index is None else self.index)
        size = int(free.sum())
        self.shape = checked_doubles(self.shape, "the shape of a set", size, size)
        inverse = checked_inverse(self.shape, "the shape of a set")
        directions, lower, upper = np.zeros((3, modes, size))
        directions[free], lower[free], upper[free] = self.shape, inverse.lower.T, inverse.upper.T
        self.directions, self.chart = directions, Chart(self.origin, Interval(lower.T, upper.T))


class Cell(Value):
    """The points whose coordinates lie in `box`, and whose later modes obey `tail`."""

    axes: Axes
    box: Interval
    tail: Tail

    def __post_init__(self) -> None:
        self.box = checked(self.box, "the box of a set", len(self.axes.shape))

    def states(self) -> StateSet:
        """The same points as initial conditions."""
        return StateSet(self.axes.origin, self.axes.directions, self.box, self.tail)


class Cover(Value):
    """A proposal: `divisions` cut `landing` into parts, and name a cell that holds each."""

    landing: Cell
    divisions: tuple[Division, ...]

    def parts(self) -> Iterator[tuple[int, Interval]]:
        """Cells, with boxes that each is to hold, as rows. Together they fill the landing's box."""
        walk, parts = Walk(self.landing.box), dict[int, list[Floats]]()
        together = _HELD // len(self.landing.box)
        for count, division in enumerate(self.divisions, 1):
            if not walk.waiting:
                raise BadInput("a list of cuts goes on after its last part")
            if isinstance(division, int):
                parts.setdefault(division, []).append(walk.take())
            else:
                (axis, place), ends = division, walk.ends
                if not (0 <= axis < ends.shape[1] and ends[0, axis] <= place <= ends[1, axis]):
                    raise BadInput("a cut misses the part that it should divide")
                walk.cut(axis, place)
            if count % together == 0 or not walk.waiting:
                yield from ((key, Interval(*np.stack(own, axis=1))) for key, own in parts.items())
                parts = {}
        if walk.waiting:
            raise BadInput("a list of cuts leaves a part without a set")

    def require_inside(self, cells: Sequence[Cell], first: int, name: str) -> None:
        """Raises `NotProved` unless each part is strictly inside its cell.

        All must lie on one section, and have tails that start at the wavenumber `first`.
        """
        axes = self.landing.axes
        for number, boxes in self.parts():
            if not 0 <= number < len(cells):
                raise NotProved(f"the image of {name} needs set {number}, which is missing")
            cell = cells[number]
            chart = cell.axes.chart
            shift = chart.matrix @ (axes.chart.origin - chart.origin)
            places = boxes @ (chart.matrix @ axes.directions).T + shift
            if not cell.box.contains_in_interior(
                Interval(places.lower.min(0), places.upper.max(0))
            ):
                raise NotProved(f"a part of the image of {name} is not inside set {number}")
            inside = tail_inclusion(self.landing.tail, cell.tail, first).margin > 0
            if not (inside and cell.tail.constant):  # a tail of zero has no interior
                raise NotProved(
                    f"the tail of the image of {name} is not inside that of set {number}"
                )
