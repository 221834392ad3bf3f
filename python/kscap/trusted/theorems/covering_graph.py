"""Any graph of h-sets, with any number of loops (docs/method/symbolic-dynamics.md)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import permutations
from typing import ClassVar

from kscap.aids.paths import shortest_path
from kscap.errors import BadInput
from kscap.limits import MAX_HSETS, MAX_STATES
from kscap.trusted.coverings import sentences
from kscap.trusted.coverings.graph import Graph, Itinerary
from kscap.trusted.coverings.hsets import Cones, HSet
from kscap.trusted.coverings.plan import Arrow, Budget, Timing, arrows_of_loop
from kscap.trusted.coverings.records import budget_record, read_budget, read_graph, sets_record
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import for_every_choice
from kscap.trusted.frozen import certified
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers
from kscap.trusted.reporting.report import Table
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.storage.records import read_settings, settings_record
from kscap.trusted.theorems import relations
from kscap.trusted.theorems.proof import Proof
from kscap.trusted.theorems.wording import counted


def covering_graph(
    equation: Equation,
    sets: tuple[Mapping[str, HSet], Mapping[Arrow, Timing], Mapping[str, Cones]],
    coned: Sequence[Arrow],
    loops: Sequence[Sequence[str]],
    settings: Settings | None,
    budget: Budget,
    workers: Workers | None,
) -> CoveringGraph:
    """Proves every relation, the cones on the arrows `coned`, and what follows for the loops."""
    hsets, windows, cones = sets
    if not isinstance(loops, list | tuple) or len(loops) > MAX_STATES:
        raise BadInput(f"the loops must be a list of at most {MAX_STATES} lists of names")
    graph = relations.proved_graph(equation, hsets, windows, settings, budget, workers)
    graph = relations.with_cones(graph, coned, cones, settings, budget, workers)
    orbits = [graph.periodic_orbit(loop) for loop in loops]
    for number, orbit in enumerate(orbits):
        if set(arrows_of_loop(orbit.sets)) <= set(coned):
            orbits[number] = graph.hyperbolic_orbit(orbit.sets)
    hyperbolic = {
        n: one.sets for n, one in enumerate(orbits) if one.unstable_directions is not None
    }
    connections = {
        (first, last): graph.connecting_orbit(past, path, future)
        for (first, past), (last, future) in permutations(hyperbolic.items(), 2)
        if (path := shortest_path(graph, past, future))
    }
    return certified(CoveringGraph, equation, graph, tuple(orbits), connections, settings, budget)


class CoveringGraph(Proof):
    """A `graph` of relations, the periodic solutions of some loops, and connections between those.

    `connections` goes by the numbers of two loops with cones, from 0, and follows a shortest path.
    """

    kind: ClassVar[str] = "covering-graph"

    graph: Graph
    orbits: tuple[Itinerary, ...]
    connections: Mapping[tuple[int, int], Itinerary]
    settings: Settings | None
    budget: Budget

    @property
    def statement(self) -> str:
        coverings = self.graph.coverings
        *counting, _ = sentences.visits(list(coverings.values()))  # the times are in the table
        timings = "; ".join(
            f"{sentences.path_text(arrow)} "
            + (
                f"has the window {list(one.window)}"
                if isinstance(one.window, tuple)
                else f"takes exactly {one.window}"
            )
            for arrow, one in coverings.items()
        )
        shifts = "in time" if self.equation.autonomous else "by whole periods of the equation"
        paragraphs = [
            f"{for_every_choice(self.equation)} a graph of "
            f"{counted(len(self.graph.hsets), 'h-set')}, with the relations "
            f"{', '.join(map(sentences.path_text, coverings))}. For every path in it, finite or "
            "infinite either way, some solution visits its sets in order, with the return times "
            f"below. {' '.join(counting)} {timings}. {sentences.setting(self.equation)}"
        ]
        for number, orbit in enumerate(self.orbits):
            loop, index = (
                [coverings[a] for a in arrows_of_loop(orbit.sets)],
                orbit.unstable_directions,
            )
            more = "" if index is None else f" {sentences.hyperbolic(loop, index)}"
            paragraphs.append(f"Loop {number}. {sentences.periodic(loop, orbit.time)}{more}")
        paragraphs += [
            f"{for_every_choice(self.equation)} a solution, defined for all real t, that goes "
            f"round loop {first}, along {sentences.path_text(one.sets)}, and then round loop "
            f"{last}. As t → -∞ and as t → ∞ it tends to their solutions, each up to shifts "
            f"{shifts}, in every Sobolev norm."
            for (first, last), one in self.connections.items()
        ]
        if self.orbits[1:]:
            paragraphs.append("That different loops hold different solutions is not claimed.")
        return "\n".join(paragraphs)

    def _tables(self) -> list[Table]:
        cones = [relations.cone_table(self.graph)] if self.graph.cone_conditions else []
        return [relations.relation_table(self.graph), *cones]

    def bounds(self) -> Record:
        return {
            "relations": relations.relation_records(self.graph.coverings),
            "cones": relations.cone_records(self.graph.cone_conditions),
            "periods": [orbit.time.tolist() for orbit in self.orbits],
            "unstable_directions": [orbit.unstable_directions for orbit in self.orbits],
            "connections": [
                {"source": first, "target": last, "path": list(one.sets), "time": one.time.tolist()}
                for (first, last), one in self.connections.items()
            ],
        }

    def data(self) -> Record:
        return {
            "loops": [list(orbit.sets) for orbit in self.orbits],
            **sets_record(*self.graph.sets()),
            "coned": [list(arrow) for arrow in self.graph.cone_conditions],
            "settings": settings_record(self.settings),
            "budget": budget_record(self.budget),
        }

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[CoveringGraph]:
        loops = [
            [name.text() for name in loop.entries(MAX_HSETS)]
            for loop in data["loops"].entries(MAX_STATES)
        ]
        rules = read_settings(data["settings"]), read_budget(data["budget"])
        sets, coned = read_graph(equation, data)
        return lambda: covering_graph(equation, sets(), coned(), loops, *rules, workers)
