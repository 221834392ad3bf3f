"""Boxes that are cut into parts, none of which is lost."""

from collections.abc import Iterator, Sequence

import numpy as np

from kscap.errors import BadInput, NotProved
from kscap.trusted.arithmetic.interval import Floats, Interval

UNCUT = -1
"""In a list of cuts, a part that is kept whole. Any other number is the entry that is halved."""


def halves(box: Interval, index: int) -> tuple[Interval, Interval]:
    """Two closed boxes whose union is `box`, cut across the coordinate `index`."""
    side = np.arange(len(box)) == index
    return (
        Interval(box.lower, np.where(side, box.midpoint, box.upper)),
        Interval(np.where(side, box.midpoint, box.lower), box.upper),
    )


class Walk:
    """Goes through the parts of a box, lower ones first, and holds only the `ends` of one.

    Once no part is `waiting`, the union of those that were taken is the box.
    """

    def __init__(self, box: Interval) -> None:
        self.ends, self.waiting = np.array([box.lower, box.upper]), 1
        self._steps: list[tuple[int, float, float, bool]] = []

    def cut(self, axis: int, place: float) -> None:
        """Goes on below `place`, later above it, and then restores that coordinate."""
        lower, upper = self.ends[:, axis].tolist()
        self._steps += [(axis, lower, upper, False), (axis, place, upper, True)]
        self.ends[1, axis], self.waiting = place, self.waiting + 1

    def take(self) -> Floats:
        """The ends of the present part. The walk moves to the next."""
        part, found, self.waiting = self.ends.copy(), False, self.waiting - 1
        while self._steps and not found:
            axis, lower, upper, found = self._steps.pop()
            self.ends[:, axis] = lower, upper
        return part


def parts_of(box: Interval, cuts: Sequence[int]) -> list[Interval]:
    """Boxes whose union is `box`. A cut is followed by those of its lower half, then the upper."""
    return [*each_part(box, cuts)]


def each_part(box: Interval, cuts: Sequence[int]) -> Iterator[Interval]:
    """The same, one at a time. Only at its end is it known that none is left out."""
    walk = Walk(box)
    for entry in cuts:
        if not walk.waiting or not UNCUT <= entry < len(box):
            raise BadInput("a cut names a part or a mode that the initial condition does not have")
        if entry == UNCUT:
            yield Interval(*walk.take())
        else:
            walk.cut(entry, float(Interval(*walk.ends[:, entry].tolist()).midpoint))
    if left := walk.waiting:
        raise NotProved(f"the cuts leave out {left} part{'s' * (left > 1)} of the initial set")
