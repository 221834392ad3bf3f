"""What the theorems that enclose one state have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.fixed_points.neighbourhoods import Neighbourhood
from kscap.trusted.integration.sets import Tail
from kscap.trusted.reporting.report import Cell, Table
from kscap.trusted.storage.node import Record
from kscap.trusted.storage.records import tail_record
from kscap.trusted.theorems.proof import Proof
from kscap.trusted.theorems.wording import modes_table

LABELS = {
    "period": "Period",
    "shift": "Shift",
    "speed": "Speed",
    "unstable_directions": "Unstable directions",
    "multiplier_modulus": "Largest multiplier, modulus",
    "growth_rate": "Largest real part of an eigenvalue",
}


class Solution(Proof):
    """A theorem about a solution. `point` and `tail` enclose the modes of one of its states.

    Each kind names that state in `_title`, and lists in `_shown` the members that are its bounds.
    """

    _shown: ClassVar[tuple[str, ...]]
    _labels: ClassVar[Mapping[str, str]] = LABELS

    point: Interval
    tail: Tail
    core: Neighbourhood[Any]

    def values(self, x: object) -> dict[str, Interval]:
        """Encloses each unknown of that state at an exact point, such as "L/3" or "0, pi"."""
        return self.equation.space.values(self.point, self.tail, x)

    def distance(self, target: object) -> dict[str, float]:
        """Bounds each unknown's distance, in the sup norm, from a state as text or as modes."""
        return self.equation.space.distance(self.point, self.tail, target)

    @property
    @abstractmethod
    def _title(self) -> str: ...

    def _rows(self) -> list[list[Cell]]:
        return [[self._labels[name], getattr(self, name)] for name in self._shown]

    def _tables(self) -> list[Table]:
        point = modes_table(self._title, self.equation, self.point, self.tail)
        return [Table("Bounds", self._rows()), point]

    def bounds(self) -> Record:
        shown = {name: getattr(self, name) for name in self._shown}
        own = {name: x.tolist() if isinstance(x, Interval) else x for name, x in shown.items()}
        return own | {"point": self.point.tolist(), "tail": tail_record(self.tail)}

    def data(self) -> Record:
        return {"map": self.core.map.record(), "core": self.core.record()}
