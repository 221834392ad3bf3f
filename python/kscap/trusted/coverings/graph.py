"""Graphs of proved relations, and what follows from them (docs/method/symbolic-dynamics.md)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, TypeVar

from kscap.errors import BadInput, NotProved
from kscap.limits import MAX_HSETS, MAX_WORD
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.coverings import sentences
from kscap.trusted.coverings.branching import departures
from kscap.trusted.coverings.cones import ConeCondition
from kscap.trusted.coverings.covering import Covering
from kscap.trusted.coverings.entropy import growth_rate
from kscap.trusted.coverings.hsets import Cones, HSet, is_name
from kscap.trusted.coverings.plan import Arrow, Budget, Timing, arrows_of_loop, checked_budget
from kscap.trusted.coverings.sentences import path_text
from kscap.trusted.equations.equation import Equation
from kscap.trusted.frozen import Result, Value, cached, certified

if TYPE_CHECKING:
    from kscap.trusted.integration.settings import Settings
    from kscap.trusted.parallel import Workers
    from kscap.trusted.theorems.covering_graph import CoveringGraph

_Item = TypeVar("_Item")


class Itinerary(Result):
    """A solution that visits `sets` in order, in a time within `time`, as `statement` says.

    For a loop the time is a period. `unstable_directions` is known only with cones.
    """

    sets: tuple[str, ...]
    time: Interval
    statement: str
    unstable_directions: int | None = None

    def __str__(self) -> str:
        return self.statement


class Graph(Value):
    """H-sets, joined by proved covering relations and cone conditions of one equation.

    For every path, finite or infinite either way, some solution visits its sets in order. `hsets`
    goes by name, and `coverings` and `cone_conditions` by the names of source and target.
    """

    equation: Equation
    hsets: Mapping[str, HSet]
    coverings: Mapping[Arrow, Covering]
    cone_conditions: Mapping[Arrow, ConeCondition]
    _cones: Mapping[str, Cones]

    def __init__(self, relations: Iterable[Covering | ConeCondition]) -> None:
        facts = list(relations) if isinstance(relations, Iterable) else []
        if not facts or not all(isinstance(fact, Covering | ConeCondition) for fact in facts):
            raise BadInput("a graph is made of results of prove_covering and prove_cones")
        coverings = [fact if isinstance(fact, Covering) else fact.covering for fact in facts]
        conditions = [fact for fact in facts if isinstance(fact, ConeCondition)]
        self.equation = coverings[0].equation
        for covering in coverings:
            if covering.equation != self.equation:
                raise BadInput(
                    f"a graph has one equation, not {self.equation} and {covering.equation}"
                )
        self.hsets = _agreed(
            ((hset.name, hset) for one in coverings for hset in (one.source, one.target)),
            "two different h-sets are called {}",
        )
        if len(self.hsets) > MAX_HSETS:
            raise BadInput(f"a graph has at most {MAX_HSETS} h-sets")
        _agreed(
            ((path_text(one.arrow), one.window) for one in coverings),
            "the relation {} is given with two windows",
        )
        self._cones = _agreed(
            (
                pair
                for one in conditions
                for pair in zip(
                    one.covering.arrow, (one.source_cones, one.target_cones), strict=True
                )
            ),
            "{} has two different cones; it needs one, as source and target",
        )
        proved: dict[Arrow, Covering] = {}
        for covering in coverings:
            proved.setdefault(covering.arrow, covering)
        self.coverings = proved
        self.cone_conditions = {one.covering.arrow: one for one in conditions}

    def orbit(self, path: Sequence[str]) -> Itinerary:
        """A solution that follows `path`."""
        sets = _checked_names(path)
        if sets[0] not in self.hsets:
            raise BadInput(f"the graph has no h-set {sets[0]:.80}")
        relations = self._along(pairwise(sets))
        time = _duration(relations)
        return self._itinerary(sets, time, sentences.orbit(self.equation, sets, time), relations)

    def periodic_orbit(self, loop: Sequence[str]) -> Itinerary:
        """A periodic solution that follows `loop`, from whose last set it returns to the first.

        It may be constant, unless a set of the loop has a section.
        """
        sets = _checked_names(loop)
        relations = self._along(arrows_of_loop(sets))
        time = _duration(relations)
        return self._itinerary(sets, time, sentences.periodic(relations, time), relations)

    def hyperbolic_orbit(self, loop: Sequence[str]) -> Itinerary:
        """As `periodic_orbit`, on a loop with cones, where it is unique and hyperbolic.

        Without t in the equation and without a section on the loop, it is an equilibrium.
        """
        orbit = self.periodic_orbit(loop)
        for arrow in arrows_of_loop(orbit.sets):
            if arrow not in self.cone_conditions:
                raise NotProved(
                    f"the graph has no cone condition {path_text(arrow)}", "Prove it first."
                )
        unstable = self._cones[orbit.sets[0]].expanding
        more = sentences.hyperbolic(self._along(arrows_of_loop(orbit.sets)), unstable)
        return certified(Itinerary, orbit.sets, orbit.time, f"{orbit.statement} {more}", unstable)

    def connecting_orbit(
        self, past: Sequence[str], path: Sequence[str], future: Sequence[str]
    ) -> Itinerary:
        """A solution that follows `path` from the loop `past` to the loop `future`, with cones."""
        before, after = self.hyperbolic_orbit(past), self.hyperbolic_orbit(future)
        orbit = self.orbit(path)
        if orbit.sets[0] not in before.sets or orbit.sets[-1] not in after.sets:
            raise BadInput("the path must start on the first loop and end on the second")
        first, second = (self._along(arrows_of_loop(loop.sets)) for loop in (before, after))
        claim = sentences.connecting(first, orbit.sets, orbit.time, second)
        relations = [*first, *self._along(pairwise(orbit.sets)), *second]
        return self._itinerary(orbit.sets, orbit.time, claim, relations)

    def entropy(self) -> float:
        """A lower bound on the flow's topological entropy, on the solutions that follow paths.

        It is per unit of time: that of an equation's period map is at least the period times this.
        Raises `NotProved` if it cannot show that different paths belong to different solutions.
        """
        taken = self.departures
        return growth_rate({arrow: self.coverings[arrow].return_time.upper for arrow in taken})

    def proof(
        self,
        loops: Sequence[Sequence[str]] = (),
        *,
        settings: Settings | None = None,
        budget: Budget | None = None,
        workers: Workers | None = None,
    ) -> CoveringGraph:
        """The graph as a theorem that can be saved, with the solutions of `loops` and between them.

        Every relation is proved again with these settings and this budget, as `verify` will.
        """
        from kscap.trusted.theorems.covering_graph import covering_graph

        coned, rules = list(self.cone_conditions), (settings, checked_budget(budget))
        return covering_graph(self.equation, self.sets(), coned, loops, *rules, workers)

    def sets(self) -> tuple[Mapping[str, HSet], Mapping[Arrow, Timing], Mapping[str, Cones]]:
        """The exact data: h-sets, the window of each relation, and cones."""
        return self.hsets, {arrow: one.window for arrow, one in self.coverings.items()}, self._cones

    def __repr__(self) -> str:
        return (
            f"<Graph of {len(self.hsets)} h-sets, {len(self.coverings)} covering relations "
            f"and {len(self.cone_conditions)} cone conditions>"
        )

    @cached
    def departures(self) -> Mapping[Arrow, Interval]:
        """The disjoint departure boxes of the relations on paths that are infinite both ways."""
        arrows = list(self.coverings)
        while True:
            inner = {source for source, _ in arrows} & {target for _, target in arrows}
            kept = [arrow for arrow in arrows if inner.issuperset(arrow)]
            if kept == arrows:
                return departures([self.coverings[arrow] for arrow in arrows])
            arrows = kept

    def _along(self, arrows: Iterable[Arrow]) -> list[Covering]:
        try:
            return [self.coverings[arrow] for arrow in arrows]
        except KeyError as missing:
            reason = f"the graph has no relation {path_text(missing.args[0])}"
            raise NotProved(reason, "Prove it first.") from None

    def _itinerary(
        self, sets: tuple[str, ...], time: Interval, claim: str, relations: Sequence[Covering]
    ) -> Itinerary:
        parts = claim, *sentences.visits(relations), sentences.setting(self.equation)
        return certified(Itinerary, sets, time, " ".join(parts))


def _duration(relations: Sequence[Covering]) -> Interval:
    return Interval([0.0, *(one.return_time for one in relations)]).sum()


def _agreed(entries: Iterable[tuple[str, _Item]], complaint: str) -> dict[str, _Item]:
    """The entries by name. A name may be repeated only with an equal item."""
    table: dict[str, _Item] = {}
    for name, item in entries:
        if table.setdefault(name, item) != item:
            raise BadInput(complaint.format(name))
    return table


def _checked_names(names: Sequence[str]) -> tuple[str, ...]:
    if not (
        isinstance(names, list | tuple)
        and 1 <= len(names) <= MAX_WORD
        and all(is_name(name) for name in names)
    ):
        raise BadInput(f"a path or a loop is a list of 1 to {MAX_WORD} names of h-sets")
    return tuple(names)
