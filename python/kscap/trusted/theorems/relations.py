"""The relations and cone conditions of any graph, proved in parallel from exact data."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import product
from typing import TypeVar

from kscap.errors import NotProved
from kscap.trusted.batches import run_all
from kscap.trusted.coverings.cones import ConeCondition
from kscap.trusted.coverings.covering import Covering, Trial
from kscap.trusted.coverings.graph import Graph
from kscap.trusted.coverings.hsets import Cones, HSet
from kscap.trusted.coverings.plan import Arrow, Budget, Timing, closing
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers
from kscap.trusted.reporting.report import AtLeast, AtMost, Table
from kscap.trusted.storage.node import Record

Fact = TypeVar("Fact")


def proved_graph(
    equation: Equation,
    hsets: Mapping[str, HSet],
    windows: Mapping[Arrow, Timing],
    settings: Settings | None,
    budget: Budget,
    workers: Workers | None,
    trials: Mapping[Arrow, Trial] | None = None,
) -> Graph:
    """Proves the relation of each arrow in `windows`, or raises `NotProved`."""
    covering, known = partial(Covering, equation, settings=settings, budget=budget), trials or {}

    def check(arrow: Arrow) -> Callable[[], Covering]:
        ends = hsets[arrow[0]], hsets[arrow[1]]
        return partial(covering, *ends, windows[arrow], _trial=known.get(arrow))

    outcomes = _outcomes(check, windows, "covering relations", workers)
    return Graph(_all_proved(outcomes, {"relations": relation_records(outcomes)}))


def with_cones(
    graph: Graph,
    arrows: Sequence[Arrow],
    cones: Mapping[str, Cones],
    settings: Settings | None,
    budget: Budget,
    workers: Workers | None,
    known: Sequence[ConeCondition] = (),
) -> Graph:
    """Proves the cone conditions of `arrows` too, unless they are `known`, or raises."""
    condition = partial(ConeCondition, settings=settings, budget=budget)

    def check(arrow: Arrow) -> Callable[[], ConeCondition]:
        return partial(condition, graph.coverings[arrow], cones[arrow[0]], cones[arrow[1]])

    found: dict[Arrow, ConeCondition | NotProved] = {
        arrow: one
        for arrow, one in product(arrows, known)
        if (one.covering, one.source_cones, one.target_cones)
        == (graph.coverings[arrow], cones[arrow[0]], cones[arrow[1]])
    }
    windows = {arrow: graph.coverings[arrow].window for arrow in arrows if arrow not in found}
    found |= _outcomes(check, windows, "cone conditions", workers)
    outcomes = {arrow: found[arrow] for arrow in arrows}
    findings = {"relations": relation_records(graph.coverings), "cones": cone_records(outcomes)}
    return Graph([*graph.coverings.values(), *_all_proved(outcomes, findings)])


def relation_table(graph: Graph) -> Table:
    rows = [
        (" → ".join(arrow), one.return_time, AtLeast(one.margin), len(one.images))
        for arrow, one in graph.coverings.items()
    ]
    return Table("Covering relations", rows, ("relation", "return time", "margin", "pieces"))


def cone_table(graph: Graph) -> Table:
    rows = [
        (" → ".join(arrow), AtLeast(one.a), AtMost(one.c), AtLeast(one.d))
        for arrow, one in graph.cone_conditions.items()
    ]
    return Table("Cone conditions", rows, ("relation", "a", "c", "d"))


def _outcomes(
    check: Callable[[Arrow], Callable[[], Fact]],
    windows: Mapping[Arrow, Timing],
    label: str,
    workers: Workers | None,
) -> dict[Arrow, Fact | NotProved]:
    """Runs the check of each arrow, the longest first, and lists what each returned or raised."""
    order = sorted(windows, key=lambda arrow: -closing(windows[arrow]))
    results = run_all(workers, label, _outcome, map(check, order), len(order))
    outcomes = dict(zip(order, results, strict=True))
    return {arrow: outcomes[arrow] for arrow in windows}


def _all_proved(outcomes: Mapping[Arrow, Fact | NotProved], findings: Record) -> list[Fact]:
    """The facts, if every check passed. Otherwise raises the first failure, with `findings`."""
    failures = [outcome for outcome in outcomes.values() if isinstance(outcome, NotProved)]
    if failures:
        others = f" ({len(failures)} of {len(outcomes)} checks fail)" if failures[1:] else ""
        raise NotProved(failures[0].reason + others, failures[0].advice, findings)
    return [outcome for outcome in outcomes.values() if not isinstance(outcome, NotProved)]


def _outcome(check: Callable[[], Fact]) -> Fact | NotProved:
    try:
        return check()
    except NotProved as failure:
        return NotProved(failure.reason, failure.advice)  # a traceback would keep the sets


def relation_records(outcomes: Mapping[Arrow, Covering | NotProved]) -> list[Record]:
    return [
        {"source": source, "target": target}
        | (
            {"return_time": None, "proved": False, "reason": outcome.reason}
            if isinstance(outcome, NotProved)
            else {"return_time": outcome.return_time.tolist(), "proved": True}
        )
        for (source, target), outcome in outcomes.items()
    ]


def cone_records(outcomes: Mapping[Arrow, ConeCondition | NotProved]) -> list[Record]:
    return [
        {"source": source, "target": target}
        | (
            {"a": None, "c": None, "d": None, "proved": False, "reason": outcome.reason}
            if isinstance(outcome, NotProved)
            else {"a": outcome.a, "c": outcome.c, "d": outcome.d, "proved": True}
        )
        for (source, target), outcome in outcomes.items()
    ]
