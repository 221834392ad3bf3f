"""A trapping region and its attractor (docs/method/trapping.md)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial, reduce
from itertools import chain, islice
from typing import ClassVar, TypeVar

from kscap.errors import BadInput
from kscap.trusted.arithmetic.exact import exact_text
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.batches import run_all
from kscap.trusted.coverings.hsets import HSet
from kscap.trusted.coverings.sentences import setting
from kscap.trusted.equations.equation import Equation
from kscap.trusted.frozen import cached, certified
from kscap.trusted.integration.sets import Enclosure, StateSet, common_enclosure
from kscap.trusted.parallel import Workers
from kscap.trusted.reporting.report import Table
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.theorems.chaos import Chaos
from kscap.trusted.theorems.proof import Proof
from kscap.trusted.theorems.wording import counted, entropy_text, modes_table
from kscap.trusted.trapping.cells import Cell, Cover
from kscap.trusted.trapping.records import read_region, region_record
from kscap.trusted.trapping.returns import Arrival, FirstReturn

Item = TypeVar("Item")

BUNDLE = 8
"""Integrations in one task. A single one can be shorter than a message to a cluster."""


class TrappingRegion(Proof):
    """A union of `sets` that the map to the next crossing, or the period map, takes into itself.

    That map, `step`, takes a time in `return_time`. If there is a proof of `chaos`, its invariant
    set lies in the region's attractor.
    """

    kind: ClassVar[str] = "trapping-region"

    return_time: Interval
    chaos: Chaos | None
    step: FirstReturn
    _cells: tuple[Cell, ...]
    _covers: tuple[Cover, ...]

    @cached
    def sets(self) -> tuple[StateSet, ...]:
        """The sets whose union is the region."""
        return tuple(cell.states() for cell in self._cells)

    @property
    def section(self) -> str:
        """Such as "a_1 = 0", or "t = 0" for a period map."""
        if self.step.index is None:
            return "t = 0"
        level = exact_text(Fraction(self.step.level))
        return f"{self.equation.space.label(self.step.index)} = {level}"

    @property
    def entropy(self) -> float:
        """A lower bound on the attractor's topological entropy, per unit of time."""
        return self.chaos.entropy if self.chaos else 0.0

    @property
    def statement(self) -> str:
        equation, period = self.equation, self.equation.period
        decay = exact_text(Fraction(max(cell.tail.decay for cell in self._cells)))
        power = max(cell.tail.power for cell in self._cells)
        weight = f"{f'max(k, 1)^{power}·' * bool(power)}{decay}^k"
        ranges = "All that follows holds for every choice of values in the ranges, with one R. "
        motion = f"Let P take a solution from t = 0 to t = {period}, the equation's period."
        where, flow, home, entropy = "", "", "K", entropy_text(equation, self.entropy)
        if not period:
            where, home = f" in the plane {self.section}", "Λ"
            motion = (
                "Each solution from R leaves that plane transversally, and next meets it, "
                f"transversally, after a time in {self.return_time}. Let P be the map to that "
                "point, whichever the direction of the crossing."
            )
            flow = (
                " The solutions through K fill a compact invariant set Λ of the flow, which "
                "attracts the solutions from R uniformly. Neither R nor Λ holds an equilibrium."
            )
        chaos = f"Nothing is claimed about the dynamics on K. {setting(equation)}"
        if self.chaos:
            chaos = (
                f"{home} contains the set A of the theorem below. So the topological entropy of "
                f"{'P' if period else 'the flow'} on {home} is at least {entropy}. "
                f"It is not claimed that {home} has a dense orbit, or that it has no attracting "
                f"periodic orbit.\n{self.chaos.statement}"
            )
        return (
            f"{ranges * bool(equation.ranges)}Let R be the region of this proof, which consists "
            f"of {counted(len(self._cells), 'set')}{where}. {motion} P is continuous on "
            f"R, and takes R into its interior{where and ' in the plane'}, in the norm that is the "
            f"supremum over all modes of {weight} times the size of a mode of wavenumber k.\n"
            "So the intersection K of all the images of R is an attractor: it is not empty, it is "
            "compact in every Sobolev space, P(K) = K, and in each of those spaces the images of "
            f"R tend to it uniformly. R is a neighbourhood of K{where and ' in the plane'} in the "
            f"weighted norm, but not in a Sobolev norm.{flow}\n{chaos}"
        )

    def _tables(self) -> Sequence[Table]:
        parts = [Enclosure(one.centre + one.frame @ one.box, one.tail) for one in self.sets]
        hull = common_enclosure(self.equation.space, parts)
        return [modes_table("Enclosure of the region", self.equation, hull.modes, hull.tail)]

    def summary(self) -> Record:
        return super().summary() | {"chaos": self.chaos and self.chaos.summary()}

    def bounds(self) -> Record:
        return {
            "sets": len(self._cells),
            "section": self.section,
            "return_time": self.return_time.tolist(),
            "entropy": self.entropy,
        }

    def data(self) -> Record:
        chaos = {"chaos": self.chaos.data()} if self.chaos else {}
        return region_record(self.step, self._cells, self._covers) | chaos

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[TrappingRegion]:
        step, cells, covers, kept = read_region(equation, data)
        inner = Chaos.prepare(equation, stored, workers) if (stored := data.get("chaos")) else None

        def prove() -> TrappingRegion:
            loops = entries(chaos := inner() if inner else None)
            _require_paired(len(cells), len(loops), covers)
            if kept:  # wrong data fail before the long work, if that takes no room
                _require_covered(step, [*cells], loops, covers)
            tasks = enumerate(zip(chain(cells, loops), covers, strict=True))
            facts = arrivals(partial(_arrival, step), tasks, workers, len(covers))
            if not kept:
                _require_covered(step, [*cells], loops, covers)
            return _concluded(facts, covers, chaos)

        return prove


def entries(chaos: Chaos | None) -> list[HSet]:
    """The sets of the loops. Each chaotic solution visits them at arbitrarily early times."""
    if chaos is None:
        return []
    return [chaos.plan.hsets[name] for loop in chaos.plan.layout.loops for name in loop]


def arrivals(
    arrive: Callable[[Item], Arrival], items: Iterable[Item], workers: Workers | None, count: int
) -> list[Arrival]:
    """`arrive` of each of that many items, in order."""
    size, rest = min(BUNDLE, count // BUNDLE + 1), iter(items)
    bundles = iter(lambda: [*islice(rest, size)], [])
    return [*chain(*run_all(workers, "sets", partial(_each, arrive), bundles, -(-count // size)))]


def trapping_region(
    facts: Sequence[Arrival], covers: Sequence[Cover], chaos: Chaos | None
) -> TrappingRegion:
    """Proves the theorem for the cells that `facts` start from. Those of `entries` come last."""
    if not facts:
        raise BadInput("a region needs at least one set")
    cells = [fact.source for fact in facts if isinstance(fact.source, Cell)]
    loops = [fact.source for fact in facts if isinstance(fact.source, HSet)]
    _require_paired(len(cells), len(loops), covers)
    _require_covered(step := facts[0].map, cells, loops, covers)
    if any(fact.map != step for fact in facts) or (chaos and chaos.equation != step.equation):
        raise BadInput("the parts of a trapping region must have one equation and one map")
    if [fact.source for fact in facts[len(cells) :]] != entries(chaos):
        raise BadInput("the images of the h-sets of both loops must follow those of the region")
    for number, (fact, cover) in enumerate(zip(facts, covers, strict=True)):
        fact.require_inside(cover.landing, _name(number, fact.source))
    return _concluded(facts, covers, chaos)


def _require_paired(cells: int, loops: int, covers: Sequence[Cover]) -> None:
    if not cells or len(covers) != cells + loops:
        raise BadInput("a region needs a set, and one image for each set and each h-set of a loop")


def _require_covered(
    step: FirstReturn, cells: list[Cell], loops: list[HSet], covers: Sequence[Cover]
) -> None:
    for number, (source, cover) in enumerate(zip(cells + loops, covers, strict=True)):
        cover.require_inside(cells, step.first, _name(number, source))


def _concluded(
    facts: Sequence[Arrival], covers: Sequence[Cover], chaos: Chaos | None
) -> TrappingRegion:
    """The theorem, once everything that `trapping_region` checks is known."""
    step = facts[0].map
    cells = [fact.source for fact in facts if isinstance(fact.source, Cell)]
    time = reduce(Interval.hull, (fact.time for fact in facts[: len(cells)]))
    return certified(TrappingRegion, step.equation, time, chaos, step, tuple(cells), tuple(covers))


def _name(number: int, source: Cell | HSet) -> str:
    return f"set {number}" if isinstance(source, Cell) else f"the h-set {source.name}"


def _arrival(step: FirstReturn, task: tuple[int, tuple[Cell | HSet, Cover]]) -> Arrival:
    """Proves that the image of the source is inside the cover's landing."""
    number, (source, cover) = task
    fact = step.arrival(source, cover.landing.axes)
    fact.require_inside(cover.landing, _name(number, source))
    return fact


def _each(arrive: Callable[[Item], Arrival], items: Sequence[Item]) -> list[Arrival]:
    return list(map(arrive, items))
