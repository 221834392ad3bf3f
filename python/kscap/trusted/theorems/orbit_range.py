"""An attracting orbit for every parameter in a range (docs/method/periodic-orbits.md)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import pairwise
from typing import ClassVar

from kscap.errors import NotProved
from kscap.trusted.arithmetic.exact import exact_text
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.branches.joins import require_joined
from kscap.trusted.branches.ranges import AttractingCurve
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import for_every_choice, parameter_ends
from kscap.trusted.frozen import cached, certified
from kscap.trusted.integration.sets import Enclosure, Tail, common_enclosure
from kscap.trusted.parallel import Workers
from kscap.trusted.reporting.report import AtLeast, AtMost, Cell, Table
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.storage.records import tail_record
from kscap.trusted.theorems.attracting_orbit import AttractingOrbit
from kscap.trusted.theorems.proof import Proof
from kscap.trusted.theorems.spans import (
    Span,
    pieces_record,
    read_pieces,
    require_covered,
    require_parts,
)
from kscap.trusted.theorems.wording import counted, linearised_stability, space_sentence

_JOINS = (
    "That the orbits of neighbouring pieces belong to one branch is not claimed.",
    "The orbits of all pieces form one continuous branch.",
)


def orbit_range(equation: Equation, pieces: Mapping[Span, AttractingOrbit]) -> OrbitRange:
    """Proves that the pieces are about the parts of `equation` that they name, and cover it."""
    require_covered(equation, pieces)
    require_parts(AttractingOrbit, equation, pieces)
    spans = tuple(sorted(pieces))
    return certified(OrbitRange, equation, tuple(pieces[span] for span in spans), spans)


class OrbitRange(Proof):
    """An attracting orbit for every parameter. Each of `pieces` is the theorem for a part.

    The other attributes hold for all pieces at once, and mean what they do in `AttractingOrbit`.
    """

    kind: ClassVar[str] = "orbit-range"

    pieces: tuple[AttractingOrbit, ...]
    _spans: tuple[Span, ...]

    @property
    def period(self) -> Interval:
        return _hull([piece.period for piece in self.pieces])

    @property
    def multiplier_modulus(self) -> Interval:
        return _hull([piece.multiplier_modulus for piece in self.pieces])

    @property
    def point(self) -> Interval:
        return self._states.modes

    @property
    def tail(self) -> Tail:
        return self._states.tail

    @cached
    def joined(self) -> bool:
        """Whether the orbits of all pieces are proved to form one continuous branch."""
        ordered = sorted(self.pieces, key=lambda piece: parameter_ends(piece.equation))
        for first, second in pairwise(ordered):
            if not (isinstance(first, AttractingCurve) and isinstance(second, AttractingCurve)):
                return False
            try:
                require_joined(first.core, second.core)
            except NotProved:
                return False
        return True

    @cached
    def _states(self) -> Enclosure:
        parts = [Enclosure(piece.point, piece.tail) for piece in self.pieces]
        return common_enclosure(self.equation.space, parts)

    @property
    def contraction(self) -> float:
        return max(piece.contraction for piece in self.pieces)

    @property
    def basin_radius(self) -> float:
        """That of the contracted sets: the bound on the derivative holds on no wider one."""
        return min(piece.contracted_radius for piece in self.pieces)

    def values(self, x: object) -> dict[str, Interval]:
        """Encloses the `values` of every piece."""
        found = [piece.values(x) for piece in self.pieces]
        return {name: _hull([one[name] for one in found]) for name in found[0]}

    def distance(self, target: object) -> dict[str, float]:
        """Bounds the `distance` of every piece."""
        found = [piece.distance(target) for piece in self.pieces]
        return {name: max(one[name] for one in found) for name in found[0]}

    @property
    def statement(self) -> str:
        least = "whose least period" if all(p.least_period for p in self.pieces) else "whose period"
        place = "on its section" if self.equation.autonomous else "at t = 0"
        return (
            f"{for_every_choice(self.equation)} an exponentially attracting periodic solution, "
            f"{least} lies in {self.period}.\n{linearised_stability(self.equation)} It also "
            f"attracts a compact convex set {place}, on which the derivative A of the return map "
            "has the bound below. The norm is max(‖r‖₂, ‖y‖∞), where r are the coordinates in the "
            "piece's frame and y are the later modes. "
            f"{space_sentence(self.equation)}\n"
            f"The range is covered by {counted(len(self.pieces), 'closed piece')} with no gap. "
            f"Within a piece the orbit depends continuously on the parameter. "
            f"{_JOINS[self.joined]}"
        )

    def _tables(self) -> list[Table]:
        rows: list[list[Cell]] = [
            ["Pieces", len(self.pieces)],
            ["Period", self.period],
            ["Largest multiplier, modulus", AtMost(self.multiplier_modulus.upper)],
            [
                "‖A‖ on the attracted set",
                AtMost(max(piece.basin_contraction for piece in self.pieces)),
            ],
            ["Attracted set, first half-width", AtLeast(self.basin_radius)],
        ]
        return [Table("Bounds for the whole range", rows)]

    def bounds(self) -> Record:
        section, *others = {piece.section for piece in self.pieces}
        point = {"point": self.point.tolist(), "tail": tail_record(self.tail), "section": section}
        return {
            "period": self.period.tolist(),
            **({} if others else point),
            "unstable_directions": 0,
            "multiplier_modulus": self.multiplier_modulus.tolist(),
            "contraction": self.contraction,
            "basin_radius": self.basin_radius,
            "joined": self.joined,
            "pieces": [piece_summary(piece) for piece in self.pieces],
        }

    def data(self) -> Record:
        return pieces_record(self._spans, self.pieces)

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[OrbitRange]:
        pieces = read_pieces(AttractingOrbit, equation, data, workers)
        return lambda: orbit_range(equation, pieces())


def piece_summary(piece: AttractingOrbit) -> Record:
    """The exact ends of a piece's parameter, and its main bounds."""
    return {
        "range": [exact_text(end) for end in parameter_ends(piece.equation)],
        "period": piece.period.tolist(),
        "multiplier_modulus": piece.multiplier_modulus.tolist(),
        "section": piece.section,
        "symmetric": piece.symmetric,
    }


def _hull(intervals: Sequence[Interval]) -> Interval:
    return reduce(Interval.hull, intervals)
