"""Chaos for every parameter in a range, piece by piece (docs/method/moving-sets.md)."""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar

from kscap.trusted.coverings.sentences import setting
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import for_every_choice, parameter_ends, range_text
from kscap.trusted.frozen import certified
from kscap.trusted.parallel import Workers
from kscap.trusted.reporting.report import AtLeast, Cell, Table
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.theorems.chaos import Chaos
from kscap.trusted.theorems.connecting_orbits import ConnectingOrbits
from kscap.trusted.theorems.proof import Proof
from kscap.trusted.theorems.spans import (
    Span,
    pieces_record,
    read_pieces,
    require_covered,
    require_parts,
)
from kscap.trusted.theorems.wording import counted, entropy_text, period_map

THEOREMS = {kind.kind: kind for kind in (Chaos, ConnectingOrbits)}


def chaos_range(kind: type[Chaos], equation: Equation, pieces: Mapping[Span, Chaos]) -> ChaosRange:
    """Proves that the pieces are such theorems about the parts that they name, and cover it."""
    require_covered(equation, pieces)
    require_parts(kind, equation, pieces)
    spans = tuple(sorted(pieces))
    connecting = kind is ConnectingOrbits
    return certified(ChaosRange, equation, tuple(pieces[one] for one in spans), connecting, spans)


class ChaosRange(Proof):
    """Chaos for every parameter. Each of `pieces` is the theorem for a part, with its own orbits.

    If `connecting`, each is a `ConnectingOrbits`.
    """

    kind: ClassVar[str] = "chaos-range"

    pieces: tuple[Chaos, ...]
    connecting: bool
    _spans: tuple[Span, ...]

    @property
    def entropy(self) -> float:
        """A lower bound on the flow's topological entropy per unit of time, for every parameter."""
        return min(piece.entropy for piece in self.pieces)

    @property
    def statement(self) -> str:
        forcing, entropy = period_map(self.equation), entropy_text(self.equation, self.entropy)
        system = "period map" if forcing else "flow"
        connections = (
            " The orbits u¹ and u² are hyperbolic, and A contains infinitely many geometrically "
            "different orbits of each kind: homoclinic to u¹, homoclinic to u², heteroclinic from "
            "u¹ to u², and heteroclinic from u² to u¹. They converge in every Sobolev norm."
        )
        return (
            f"{forcing}{for_every_choice(self.equation)} an invariant set A, compact in every "
            "Sobolev space, that contains two different periodic orbits u¹ and u², and infinitely "
            "many more, with arbitrarily long least periods. The topological entropy of the "
            f"{system} on A is at least {entropy}.{connections * self.connecting}\n"
            f"The range is covered by {counted(len(self.pieces), 'closed piece')} with no gap. "
            "Each has its own theorem, which states the symbolic dynamics. That neighbouring "
            f"pieces have the same two orbits is not claimed. {setting(self.equation)}"
        )

    def _tables(self) -> list[Table]:
        rows: list[list[Cell]] = [
            [
                range_text(parameter_ends(piece.equation)),
                *(piece.periodic_orbit(symbol).time for symbol in "12"),
                AtLeast(piece.entropy),
            ]
            for piece in self.pieces
        ]
        heads = "range", "a period of u¹", "a period of u²", "entropy per unit of time"
        return [Table("Pieces", rows, heads)]

    def bounds(self) -> Record:
        pieces = [piece.as_piece() for piece in self.pieces]
        return {"entropy": self.entropy, "connecting": self.connecting, "pieces": pieces}

    def data(self) -> Record:
        kind = ConnectingOrbits if self.connecting else Chaos
        return {"theorem": kind.kind, **pieces_record(self._spans, self.pieces)}

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[ChaosRange]:
        kind = THEOREMS[data["theorem"].choice(THEOREMS)]
        pieces = read_pieces(kind, equation, data, workers)
        return lambda: chaos_range(kind, equation, pieces())
