"""Symbolic dynamics on two symbols, from a plan (docs/method/symbolic-dynamics.md)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

from kscap.trusted.arithmetic.exact import exact_text
from kscap.trusted.coverings import sentences, words
from kscap.trusted.coverings.covering import Trial
from kscap.trusted.coverings.encounters import Passages
from kscap.trusted.coverings.graph import Graph, Itinerary
from kscap.trusted.coverings.plan import Arrow, Budget, Plan
from kscap.trusted.coverings.records import budget_record, plan_record, read_budget, read_plan
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import for_every_choice, parameter_ends
from kscap.trusted.frozen import cached, certified
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers
from kscap.trusted.reporting.report import Table
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.storage.records import read_settings, settings_record
from kscap.trusted.theorems.proof import Proof
from kscap.trusted.theorems.relations import proved_graph, relation_records, relation_table
from kscap.trusted.theorems.wording import entropy_text, period_map

_CROSSINGS = (
    "Each arrow ends at the only crossing of its target's section within its relation's window. "
)
_MULTIPLES = ", and all visits and shifts in time are at multiples of that period"


class Chaos(Proof):
    """Solutions that visit two disjoint sets in any order: the paper's Theorem 1.

    `entropy` is a lower bound on the flow's topological entropy, per unit of time. Boundedly many
    words share an orbit; `distinct_words` says that no two do.
    """

    kind: ClassVar[str] = "chaos"

    plan: Plan
    graph: Graph
    entropy: float
    distinct_words: bool
    settings: Settings | None
    budget: Budget

    def periodic_orbit(self, word: str) -> Itinerary:
        """A periodic solution that repeats `word`, a string of the symbols 1 and 2."""
        path = words.path_of_word(self.plan.layout, words.checked_word(word) + word[0])
        return self.graph.periodic_orbit(path[:-1])

    @property
    def statement(self) -> str:
        first, second = (loop[0] for loop in self.plan.layout.loops)
        one, two = (self.periodic_orbit(symbol).time for symbol in "12")
        steps = "; ".join(
            f"a time in {one.time} along {' → '.join(one.sets)}"
            for one in self._transitions.values()
        )
        sharing = (
            "Sequences that are not shifts of each other give geometrically different orbits."
            if self.distinct_words
            else "Up to shifts, only boundedly many sequences give the same orbit."
        )
        period = self.equation.period
        forcing = period_map(self.equation, _MULTIPLES)
        counting = "" if period else _CROSSINGS
        if self.plan.hsets[first].moves:
            counting += f"{sentences.MOTION} "
        return (
            f"{forcing}{for_every_choice(self.equation)} an invariant set A, compact in every "
            "Sobolev space, that contains two "
            f"different periodic orbits: u¹ through the set {first}, with a period in {one}, and "
            f"u² through the set {second}, with a period in {two}. The two sets are disjoint.\n"
            "For every bi-infinite sequence of the symbols 1 and 2, there are a solution in A, "
            "defined for all real t, and times, increasing from -∞ to ∞, at which it visits "
            f"{first} and {second} in that order. From one visit to the next it takes {steps}. "
            f"{counting}Only the ends of these paths count as visits: it may meet the two sets at "
            f"other times too. It can be chosen periodic if the sequence is. {sharing} So A has "
            "infinitely many periodic orbits, with arbitrarily long least periods.\n"
            f"The topological entropy of the {'period map' if period else 'flow'} on A is at least "
            f"{entropy_text(self.equation, self.entropy)}. {sentences.setting(self.equation)}"
        )

    @cached
    def _transitions(self) -> Mapping[str, Itinerary]:
        """The way from one visit to the next, for each pair of symbols."""
        pairs = ("11", "12", "21", "22")
        return {one: self.graph.orbit(words.path_of_word(self.plan.layout, one)) for one in pairs}

    def _tables(self) -> Sequence[Table]:
        return [relation_table(self.graph)]

    def bounds(self) -> Record:
        return {
            "relations": relation_records(self.graph.coverings),
            "periods": [self.periodic_orbit(symbol).time.tolist() for symbol in "12"],
            "transitions": [
                {"symbols": pair, "path": list(one.sets), "time": one.time.tolist()}
                for pair, one in self._transitions.items()
            ],
            "entropy": self.entropy,
            "distinct_words": self.distinct_words,
            **({"pieces": [self.as_piece()]} if self.equation.parameter else {}),
        }

    def as_piece(self) -> Record:
        """The exact ends of the parameter's range, and the main bounds."""
        return {
            "range": [exact_text(end) for end in parameter_ends(self.equation)],
            "periods": [self.periodic_orbit(symbol).time.tolist() for symbol in "12"],
            "entropy": self.entropy,
        }

    def data(self) -> Record:
        return {
            **plan_record(self.plan),
            "settings": settings_record(self.settings),
            "budget": budget_record(self.budget),
        }

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[Chaos]:
        plan, settings, budget = read_data(equation, data)
        return lambda: check_chaos(plan(), settings, budget, workers)


def check_chaos(
    plan: Plan,
    settings: Settings | None,
    budget: Budget,
    workers: Workers | None,
    trials: Mapping[Arrow, Trial] | None = None,
) -> Chaos:
    """Proves the theorem from `plan`, or raises `NotProved`."""
    layout = plan.layout
    plan.check()
    windows = {arrow: plan.windows[arrow] for arrow in layout.arrows}
    graph = proved_graph(plan.equation, plan.hsets, windows, settings, budget, workers, trials)
    words.check_symbols_disjoint(graph, layout)
    entropy = graph.entropy()  # shows too that a point has only one way on
    passages = Passages(graph, settings)
    words.check_loops_differ(passages, layout, workers)
    distinct = words.chains_are_recognisable(graph, passages, layout, workers)
    bare = replace(plan, cones={})
    return certified(Chaos, plan.equation, bare, graph, entropy, distinct, settings, budget)


def read_data(equation: Equation, data: Node) -> tuple[Later[Plan], Settings, Budget]:
    """The plan, settings and budget of a certificate."""
    return read_plan(equation, data), read_settings(data["settings"]), read_budget(data["budget"])
