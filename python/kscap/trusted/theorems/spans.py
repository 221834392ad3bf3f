"""Pieces of a parameter's range, and the exact check that they cover it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeVar, cast

from kscap.errors import BadInput, NotProved
from kscap.limits import MAX_PIECES
from kscap.trusted.batches import run_all
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import parameter_text
from kscap.trusted.parallel import Workers
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.theorems.proof import Proof
from kscap.trusted.theorems.wording import counted

Theorem = TypeVar("Theorem", bound=Proof)


class Span(NamedTuple):
    """The positions θ from `lower` to `upper` in the parameter's range, which is [-1, 1]."""

    lower: Fraction
    upper: Fraction

    @property
    def depth(self) -> int:
        """How often the whole range must be halved to give this length."""
        return int(2 / (self.upper - self.lower)).bit_length() - 1

    def halves(self) -> tuple[Span, Span]:
        """The two halves, which share their middle point."""
        middle = (self.lower + self.upper) / 2
        return Span(self.lower, middle), Span(middle, self.upper)


WHOLE = Span(Fraction(-1), Fraction(1))


def uncovered(spans: Iterable[Span]) -> list[Span]:
    """What the spans leave of [-1, 1]."""
    gaps, reached = [], WHOLE.lower
    for lower, upper in [*sorted(spans), Span(WHOLE.upper, WHOLE.upper)]:
        if lower > reached:
            gaps.append(Span(reached, lower))
        reached = max(reached, upper)
    return gaps


def check_one_parameter(equation: Equation) -> None:
    """With a second range that could be carried, θ would not mean the same in every piece."""
    ranges = equation.carriable if equation.parameter else 0
    if ranges != 1:
        raise BadInput(
            f"the equation has {counted(ranges, 'range')} that a sweep could follow, and needs "
            'exactly one, such as ν = "0.125:0.129"'
        )


def require_parts(kind: type[Theorem], equation: Equation, pieces: Mapping[Span, Theorem]) -> None:
    """Proves that each piece is such a theorem about the part of `equation` that its span names."""
    check_one_parameter(equation)
    for span, piece in pieces.items():
        if not isinstance(piece, kind):
            raise BadInput(
                f"a piece must be of the class {kind.__name__}, not {type(piece).__name__}"
            )
        if piece.equation != equation.part(*span):
            raise NotProved(f"a piece is about another equation: {piece.equation}")


def require_covered(equation: Equation, spans: Iterable[Span]) -> None:
    """Raises `NotProved` if the spans leave a gap."""
    if gaps := uncovered(spans):
        raise NotProved(
            f"the pieces leave {counted(len(gaps), 'gap')}; the first is "
            f"{parameter_text(equation.part(*gaps[0]))}",
            "Sweep the gap, or claim a shorter range.",
        )


def pieces_record(spans: Sequence[Span], pieces: Sequence[Proof]) -> Record:
    """What `read_pieces` reads."""
    pairs = zip(spans, pieces, strict=True)
    return {"pieces": [{"span": [*map(str, span)], **one.data()} for span, one in pairs]}


def read_pieces(
    kind: type[Theorem], equation: Equation, data: Node, workers: Workers
) -> Later[dict[Span, Theorem]]:
    """The stored pieces, each proved for its part of `equation`. A gap is seen before that work."""
    check_one_parameter(equation)
    nodes = {_read_span(node["span"]): node for node in data["pieces"].entries(MAX_PIECES)}
    require_covered(equation, nodes)
    for node in nodes.values():
        kind.prepare(equation, node, workers)  # what suits a part suits the whole range
    tasks = ((equation.part(*span), node) for span, node in nodes.items())
    prove = partial(run_all, workers, "Pieces", partial(_prove_piece, kind), tasks, len(nodes))
    return lambda: dict(zip(nodes, prove(), strict=True))


def _prove_piece(kind: type[Theorem], task: tuple[Equation, Node]) -> Theorem:
    equation, data = task
    try:
        return cast(Theorem, kind.prepare(equation, data, Workers())())
    except NotProved as error:
        raise NotProved(f"for {parameter_text(equation)}, {error.reason}", error.advice) from None


def _read_span(node: Node) -> Span:
    span = Span(*(end.exact() for end in node.entries(2, least=2)))
    if not WHOLE.lower <= span.lower < span.upper <= WHOLE.upper:
        raise node.error("must be two increasing numbers from -1 to 1")
    return span
