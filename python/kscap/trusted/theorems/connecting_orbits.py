"""Homoclinic and heteroclinic orbits, from chaos and cones (docs/method/symbolic-dynamics.md)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from kscap.errors import BadInput, NotProved
from kscap.trusted.coverings import words
from kscap.trusted.coverings.cones import ConeCondition
from kscap.trusted.coverings.graph import Itinerary
from kscap.trusted.coverings.hsets import Cones
from kscap.trusted.coverings.plan import Layout
from kscap.trusted.equations.equation import Equation
from kscap.trusted.frozen import certified, members
from kscap.trusted.parallel import Workers
from kscap.trusted.reporting.report import Table
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.theorems.chaos import Chaos, check_chaos, read_data
from kscap.trusted.theorems.relations import cone_records, cone_table, with_cones


class ConnectingOrbits(Chaos):
    """Chaos with infinitely many connections between its two orbits: the paper's Theorem 2.

    `chaos` is Theorem 1 alone, from the same relations.
    """

    kind: ClassVar[str] = "connecting-orbits"

    chaos: Chaos

    def connecting_orbit(self, word: str) -> Itinerary:
        """A solution that spells `word`, from the orbit of its first symbol to that of its last."""
        if len(set(words.checked_word(word))) < 2:
            raise BadInput("the word of a connecting orbit must contain both 1 and 2")
        layout = self.plan.layout
        past, future = (layout.loops[int(symbol) - 1] for symbol in (word[0], word[-1]))
        orbit = self.graph.connecting_orbit(past, words.path_of_word(layout, word), future)
        kind = "homoclinic" if past == future else "heteroclinic"
        under = "" if self.equation.autonomous else " under the period map"
        statement = f"{orbit.statement} It is {kind}, and not periodic{under}."
        return certified(type(orbit), orbit.sets, orbit.time, statement)

    @property
    def statement(self) -> str:
        one, two = self._unstable_directions()
        step = "inside its relation's window" if self.equation.autonomous else "at its stated time"
        return (
            f"{self.chaos.statement}\n"
            f"The orbits u¹ and u² are hyperbolic, with unstable dimensions {one} and {two}, and "
            "each is the only solution, up to a shift in time, that goes round its loop for all "
            f"real t with each step {step}. Every finite word with "
            "both symbols is spelled by a non-periodic solution in A that tends to the orbit of "
            "its first symbol as t → -∞ and to that of its last as t → ∞, in every Sobolev norm. "
            "So A contains infinitely many geometrically different orbits of each kind: homoclinic "
            "to u¹, homoclinic to u², heteroclinic from u¹ to u², and heteroclinic from u² to u¹."
        )

    def _unstable_directions(self) -> list[int | None]:
        loops = self.plan.layout.loops
        return [self.graph.hyperbolic_orbit(loop).unstable_directions for loop in loops]

    def _tables(self) -> Sequence[Table]:
        return [*super()._tables(), cone_table(self.graph)]

    def bounds(self) -> Record:
        return super().bounds() | {
            "cones": cone_records(self.graph.cone_conditions),
            "unstable_directions": self._unstable_directions(),
        }

    def as_piece(self) -> Record:
        return super().as_piece() | {"unstable_directions": self._unstable_directions()}

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[ConnectingOrbits]:
        build, settings, budget = read_data(equation, data)

        def prove() -> ConnectingOrbits:
            (plan := build()).check()
            _check_complete(plan.layout, plan.cones)
            chaos = check_chaos(plan, settings, budget, workers)
            return check_connecting_orbits(chaos, plan.cones, workers)

        return prove


def check_connecting_orbits(
    chaos: Chaos,
    cones: Mapping[str, Cones],
    workers: Workers | None,
    known: Sequence[ConeCondition] = (),
) -> ConnectingOrbits:
    """Proves the cone conditions on both loops of `chaos`, or raises `NotProved`."""
    arrows = chaos.plan.layout.loop_arrows
    _check_complete(chaos.plan.layout, cones)
    graph = with_cones(chaos.graph, arrows, cones, chaos.settings, chaos.budget, workers, known)
    plan = replace(chaos.plan, cones={name: cones[name] for name, _ in arrows})
    own: dict[str, Any] = {"plan": plan, "graph": graph, "chaos": chaos}
    return certified(ConnectingOrbits, **(members(chaos) | own))


def _check_complete(layout: Layout, cones: Mapping[str, Cones]) -> None:
    for name, _ in layout.loop_arrows:
        if name not in cones:
            raise NotProved(f"the set {name} has no cones", "Give cones to every set of the loops.")
