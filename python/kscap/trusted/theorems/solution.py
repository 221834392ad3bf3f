"""What the theorems that enclose one state have in common."""

from __future__ import annotations

from typing import Any

from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.fixed_points.neighbourhoods import Neighbourhood
from kscap.trusted.integration.sets import Tail
from kscap.trusted.storage.node import Record
from kscap.trusted.storage.records import tail_record
from kscap.trusted.theorems.proof import Proof


class Solution(Proof):
    """A theorem about a solution. `point` and `tail` enclose the modes of one of its states."""

    point: Interval
    tail: Tail
    core: Neighbourhood[Any]

    def values(self, x: object) -> dict[str, Interval]:
        """Encloses each unknown of that state at an exact point, such as "L/3" or "0, pi"."""
        return self.equation.space.values(self.point, self.tail, x)

    def distance(self, target: object) -> dict[str, float]:
        """Bounds each unknown's distance, in the sup norm, from a state as text or as modes."""
        return self.equation.space.distance(self.point, self.tail, target)

    def bounds(self) -> Record:
        return {"point": self.point.tolist(), "tail": tail_record(self.tail)}

    def data(self) -> Record:
        return {"map": self.core.map.record(), "core": self.core.record()}
