"""A curve of equilibria or of periodic orbits, with its bifurcations (docs/method/branches.md)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import chain, groupby, islice
from typing import ClassVar, NamedTuple

from kscap.errors import BadInput
from kscap.limits import MAX_PIECES
from kscap.trusted.arithmetic.exact import exact_text, lower_text, upper_text
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.batches import run_all
from kscap.trusted.branches.joins import require_joined
from kscap.trusted.branches.pieces import Bifurcation, Piece, Place, piece
from kscap.trusted.branches.runs import Run
from kscap.trusted.branches.tubes import Tube, read_tubes
from kscap.trusted.branches.wording import map_sentence, solutions, subspace_text
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import parameter_name
from kscap.trusted.frozen import certified
from kscap.trusted.integration.checks import checked_integer
from kscap.trusted.parallel import Workers
from kscap.trusted.reporting.report import Cell, Table
from kscap.trusted.storage.deferred import exhaust
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.theorems.proof import Proof
from kscap.trusted.theorems.sweep_result import Gap
from kscap.trusted.theorems.wording import counted, space_sentence

_LONGEST_REASON = 1_000


class Arc(NamedTuple):
    """Hyperbolic solutions with one index. `start` and `end` enclose the parameter at its ends."""

    start: Interval
    end: Interval
    unstable_directions: int


def branch(pieces: Sequence[Piece], breaks: Mapping[int, str] | None = None) -> Branch:
    """Proves that each piece joins the one before it, unless its number is among the `breaks`.

    A break's text says why there is a gap. Those at 0 and after the last piece are at the ends.
    """
    breaks = dict(breaks or {})
    if not 0 < len(pieces) <= MAX_PIECES or not all(isinstance(one, Piece) for one in pieces):
        raise BadInput(f"a branch consists of 1 to {MAX_PIECES} proved pieces")
    for number in breaks:
        checked_integer(number, "the place of a break", 0, len(pieces))
    if len({_kind(one.tube) for one in pieces}) > 1:
        raise BadInput("the pieces of a branch must have one equation, and one kind of solution")
    for number in range(1, len(pieces)):
        if number not in breaks:
            require_joined(pieces[number - 1], pieces[number])
    reasons = {number: _printable(breaks[number]) for number in sorted(breaks)}
    return certified(Branch, pieces[0].tube.equation, tuple(pieces), reasons)


def _printable(reason: str) -> str:
    return "".join(c if c.isprintable() else " " for c in str(reason)[:_LONGEST_REASON])


def _kind(tube: Tube) -> tuple[object, ...]:
    return tube.equation, tube.orbit, tube.symmetry, tube.equation.autonomous or tube.duration


class Branch(Proof):
    """Equilibria or periodic orbits along a curve, which is continuous except at listed `gaps`."""

    kind: ClassVar[str] = "branch"

    pieces: tuple[Piece, ...]
    breaks: Mapping[int, str]

    @property
    def bifurcations(self) -> tuple[Bifurcation, ...]:
        """In their order along the curve."""
        return tuple(found for one in self.pieces for found in one.bifurcations)

    @property
    def ends(self) -> tuple[Place, Place]:
        """The first and the last solution."""
        return self.pieces[0].at(-1), self.pieces[-1].at(1)

    @property
    def stretches(self) -> tuple[Arc, ...]:
        """The longest parts of the curve that have one number of unstable directions."""
        arcs = []
        for count, group in groupby(self._course(), key=lambda part: part[0]):
            parts = [*group]
            if isinstance(count, int):
                arcs.append(Arc(parts[0][1], parts[-1][2], count))
        return tuple(arcs)

    @property
    def gaps(self) -> tuple[Gap, ...]:
        """Where the curve is not shown to go on, or neither an index nor a bifurcation is known."""
        gaps = []
        for reason, group in groupby(self._course(), key=lambda part: part[0]):
            if isinstance(reason, str):
                hull = reduce(Interval.hull, (end for _, *both in group for end in both))
                ends = lower_text(hull.lower, 12), upper_text(hull.upper, 12)
                gaps.append(Gap(Fraction(ends[0]), Fraction(ends[1]), reason))
        return tuple(gaps)

    @property
    def statement(self) -> str:
        tube, name = self.pieces[0].tube, parameter_name(self.equation)
        curves = 1 + sum(0 < number < len(self.pieces) for number in self.breaks)
        others = "For every choice of values in the other ranges, t" * (
            len(self.equation.ranges) > 1
        )
        lines = [
            f"{others or 'T'}here {'are' if curves > 1 else 'is'} "
            f"{counted(curves, 'continuous curve')} of {solutions(tube)} with their values of "
            f"{name}, in {counted(len(self.pieces), 'piece')}. Nothing is claimed beyond the ends "
            "of a curve. On each stretch below they are hyperbolic, with the number of unstable "
            f"directions that is given. {space_sentence(self.equation)}"
        ]
        if conditions := {subspace_text(one.tube) for one in self.pieces} - {""}:
            where = "They" if len({subspace_text(one.tube) for one in self.pieces}) == 1 else "Some"
            lines.append(
                f"{where} have the property {', or '.join(sorted(conditions))}. Perturbations "
                "without it are counted too."
            )
        if tube.orbit:
            least = sum(one.least_period for one in self.pieces)
            share = "every piece" if least == len(self.pieces) else counted(least, "piece")
            lines.append(f"{map_sentence(tube)} The period is shown to be the least on {share}.")
        kinds = {found.statement: found.kind for found in self.bifurcations}
        if len(set(kinds.values())) == len(kinds):
            lines += kinds
        else:  # a sentence would not hold for every enclosure of its kind
            lines += [
                found.statement.replace(
                    f"a {found.kind} enclosure", f"bifurcation enclosure {row}", 1
                )
                for row, found in enumerate(self.bifurcations, 1)
            ]
        if self.gaps:
            lines.append("No index and no bifurcation is claimed in the gaps that are listed.")
        return "\n".join(lines)

    def _tables(self) -> list[Table]:
        name = parameter_name(self.equation)
        ends: list[list[Cell]] = []
        for label, end in zip(("First", "Last"), self.ends, strict=True):
            ends.append([f"{label} {name}", end.parameter])
            ends += [[f"{label} period", end.period]] if end.period is not None else []
        stretches: list[list[Cell]] = [
            [counted(arc.unstable_directions, "unstable direction"), arc.start, arc.end]
            for arc in self.stretches
        ]
        points: list[list[Cell]] = [[one.kind, one.parameter] for one in self.bifurcations]
        gaps: list[list[Cell]] = [[gap.reason, Interval(gap.lower, gap.upper)] for gap in self.gaps]
        tables = {
            "Ends": ends,
            f"Stretches, with {name} at both ends": stretches,
            f"Bifurcations, with {name}": points,
            f"Gaps, with {name}": gaps,
        }
        return [Table(title, rows) for title, rows in tables.items() if rows]

    def bounds(self) -> Record:
        return {
            "pieces": [_piece_summary(one) for one in self.pieces],
            "stretches": [
                {"from": start.tolist(), "to": end.tolist(), "unstable_directions": count}
                for start, end, count in self.stretches
            ],
            "bifurcations": [
                {"kind": one.kind, **_place_summary(one), "before": one.before, "after": one.after}
                for one in self.bifurcations
            ],
            "gaps": [gap.record() for gap in self.gaps],
        }

    def data(self) -> Record:
        return {
            "pieces": [one.tube.record() for one in self.pieces],
            "breaks": [{"before": at, "reason": reason} for at, reason in self.breaks.items()],
        }

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[Branch]:
        branches = read_branches(equation, [data], workers)
        return lambda: branches()[0]

    def _course(self) -> Iterator[tuple[int | str | None, Interval, Interval]]:
        """Along the curve: an index, None for a bifurcation, or why there is a gap, and where."""
        for number, (one, before) in enumerate(
            zip((*self.pieces, None), (None, *self.pieces), strict=True)
        ):
            if number in self.breaks:
                ends = [side.at(s).parameter for side, s in ((before, 1), (one, -1)) if side]
                yield f"the curve breaks off: {self.breaks[number]}", ends[0], ends[-1]
            for lower, upper, parameter, count in one.stretches if one else ():
                assert one is not None
                if count is not None:
                    yield count, one.at(lower).parameter, one.at(upper).parameter
                elif any(found.position == (lower, upper) for found in one.bifurcations):
                    yield None, parameter, parameter
                else:
                    yield "the solutions exist, but are not shown hyperbolic", parameter, parameter


def read_branches(
    equation: Equation, records: Sequence[Node], workers: Workers
) -> Later[list[Branch]]:
    """Proves the pieces of all these branches in one batch, and then their joins."""
    tubes = [read_tubes(equation, data["pieces"], 1 / len(records)) for data in records]

    def breaks() -> Iterator[dict[int, str]]:
        for data, own in zip(records, tubes, strict=True):
            yield {
                node["before"].integer(0, len(own)): node["reason"].text(_LONGEST_REASON)
                for node in data["breaks"].entries(len(own) + 1)
            }

    def prove() -> list[Branch]:
        proved = iter(run_all(workers, "Pieces", _prove, chain(*tubes), sum(map(len, tubes))))
        pairs = zip(tubes, breaks(), strict=True)
        return [branch([*islice(proved, len(own))], reasons) for own, reasons in pairs]

    exhaust(breaks())
    return prove


def _prove(tube: Tube) -> Piece:
    return piece(Run(tube))


def _place_summary(there: Place) -> Record:
    period = {} if there.period is None else {"period": there.period.tolist()}
    return {"parameter": there.parameter.tolist(), **period}


def _piece_summary(one: Piece) -> Record:
    """`range` is that of the tube's centre at its two ends, which is exact."""
    count, *others = {stretch.unstable_directions for stretch in one.stretches}
    return {
        "range": [exact_text(end) for end in sorted(map(one.tube.end, (-1, 1)))],
        **_place_summary(one.whole),
        **({"least_period": one.least_period} if one.tube.orbit else {}),
        "unstable_directions": None if others else count,
    }
