"""Any number of states, and connections between them (docs/method/heteroclinic.md)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import ClassVar

from kscap.errors import NotProved
from kscap.limits import MAX_STATES
from kscap.trusted.batches import run_all
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import for_every_choice
from kscap.trusted.frozen import certified
from kscap.trusted.parallel import Workers
from kscap.trusted.reporting.report import Cell, Table
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.theorems.heteroclinic import (
    End,
    Heteroclinic,
    convergence_sentences,
    described,
    differ,
    end_tables,
    heteroclinic,
    read_end,
)
from kscap.trusted.theorems.proof import Proof
from kscap.trusted.theorems.routes import Route
from kscap.trusted.theorems.wording import counted

Pair = tuple[int, int]
"""The numbers of a source and a target, from 0."""


def connection_graph(
    states: Sequence[End], connections: Mapping[Pair, Heteroclinic]
) -> ConnectionGraph:
    """Checks that each connection joins the states that it names."""
    equation = states[0].equation
    if any(state.equation != equation for state in states):
        raise NotProved("the states belong to different equations")
    for (first, last), one in connections.items():
        if (one.source.core, one.target.core) != (states[first].core, states[last].core):
            raise NotProved(f"the connection {first} → {last} joins other states")
    distinct = all(differ(*pair) for pair in combinations(states, 2))
    return certified(ConnectionGraph, equation, tuple(states), dict(connections), distinct)


class ConnectionGraph(Proof):
    """Equilibria and periodic orbits, and `connections` by the numbers of source and target.

    `distinct` says whether all `states` are proved to differ.
    """

    kind: ClassVar[str] = "connection-graph"

    states: tuple[End, ...]
    connections: Mapping[Pair, Heteroclinic]
    distinct: bool

    @property
    def statement(self) -> str:
        states = " ".join(f"State {n} is {described(one)}." for n, one in enumerate(self.states))
        different = "They all differ."
        if not self.distinct:
            different = "Not all are proved to differ, so a connection may be homoclinic."
        arrows = ", ".join(f"{first} → {last}" for first, last in self.connections)
        return (
            f"{for_every_choice(self.equation)} a list of {counted(len(self.states), 'state')}, "
            f"whose modes are below. {states} {different}\nFor each of the arrows {arrows} there "
            "is a solution, defined for all real t, that tends to the first state as t → -∞ and to "
            "the second as t → ∞, and is not the first itself. "
            f"{convergence_sentences(self.equation, self.states)} That there are no other states "
            "or connections is not claimed."
        )

    def _tables(self) -> list[Table]:
        rows: list[list[Cell]] = [
            [f"{first} → {last}", one.time, len(one.route.stations)]
            for (first, last), one in self.connections.items()
        ]
        header = "arrow", "time between the ends' sets", "stations"
        states = (end_tables(f"State {n}", one) for n, one in enumerate(self.states))
        return [Table("Connections", rows, header), *(one for own in states for one in own)]

    def bounds(self) -> Record:
        return {
            "states": [{"kind": state.kind} | state.bounds() for state in self.states],
            "connections": [
                {"source": first, "target": last, "time": one.time.tolist()}
                for (first, last), one in self.connections.items()
            ],
            "distinct": self.distinct,
        }

    def data(self) -> Record:
        return {
            "states": [state.data() for state in self.states],
            "connections": [
                {"source": first, "target": last, "route": one.route.record()}
                for (first, last), one in self.connections.items()
            ],
        }

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[ConnectionGraph]:
        ends = [read_end(equation, one) for one in data["states"].entries(MAX_STATES, least=1)]
        routes = {}
        for node in data["connections"].entries(len(ends) ** 2, least=1):
            first, last = (node[key].integer(0, len(ends) - 1) for key in ("source", "target"))
            if (first, last) in routes:
                raise node.error("repeats an arrow")
            routes[first, last] = node["route"]
            Route.read(ends[first][0], ends[last][0], routes[first, last])

        def prove() -> ConnectionGraph:
            states = [end() for _, end in ends]
            tasks = [(states[first], states[last], node) for (first, last), node in routes.items()]
            proved = run_all(workers, "Connections", _followed, tasks, len(tasks))
            return connection_graph(states, dict(zip(routes, proved, strict=True)))

        return prove


def _followed(task: tuple[End, End, Node]) -> Heteroclinic:
    source, target, node = task
    return heteroclinic(source, target, Route.read(source.core.map, target.core.map, node)())
