"""The search for all short periodic orbits (docs/searching.md). Nothing here is rigorous."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

import numpy as np

from kscap.errors import NotProved
from kscap.limits import MAX_CYCLES
from kscap.search.attractors import DURATIONS, seeded_state
from kscap.search.cuts import Cut
from kscap.search.modes import fewest_modes, resized
from kscap.search.orbits import ROUGH_PERIOD, STARTS, OrbitSearch
from kscap.search.returns import MOST_CROSSINGS, CloseReturn, close_returns
from kscap.search.shooting import ApproximateOrbit
from kscap.search.solver import velocity
from kscap.search.transients import continued_orbits
from kscap.search.words import glued, launched, paths
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation

SOLUTIONS = 16
"""The budget of random initial conditions, unless they show no orbit at all."""

PATIENCE = 3
"""The fruitless runs of Newton's method that one source of seeds gets for each length.

After twice as many in a row, it gets only one.
"""

PARENTS = 4
"""The number of orbits, shortest first, along whose leading direction solutions are launched."""

SLACK = 1.1
"""By this factor a seed may take longer than the longest period that is wanted."""


class CycleSearch(OrbitSearch):
    """Collects in `found` the orbits up to the period `longest`, each once up to symmetry."""

    def __init__(self, equation: Equation, longest: float, seed: int = 0) -> None:
        super().__init__(equation, None, seed)
        self.longest = longest
        self._modes = fewest_modes(equation)
        self._tried: defaultdict[tuple[Cut, int], list[Floats]] = defaultdict(list)

    def cycles(self) -> list[ApproximateOrbit]:
        """Shortest first. They are rough until they are `finished`."""
        self._explore()
        if not self.found:
            for orbit in islice(continued_orbits(self.equation, self.seed), PARENTS):
                self._add(orbit)
        parents: list[ApproximateOrbit] = []
        done = 0
        while done < len(self.found):
            old, done = done, len(self.found)
            for orbit in sorted(self.found, key=lambda one: one.time)[:PARENTS]:
                if not any(orbit is one for one in parents):
                    parents.append(orbit)
                    stretches = launched(self.equation, orbit, SLACK * self.longest)
                    returns = (r for one in stretches for r in close_returns(self.equation, one))
                    self._attempt(orbit.cut, returns)
            for number in range(old, done):
                for other in self.found[: number + 1]:
                    self._glue(self.found[number], other)
        limit = self.longest * (1 + ROUGH_PERIOD)
        return sorted((one for one in self.found if one.period < limit), key=lambda o: o.period)

    def same(self, one: ApproximateOrbit, other: ApproximateOrbit) -> bool:
        """Long orbits can have nearly equal periods, so their multipliers count too."""
        first, second = one.multipliers[0], other.multipliers[0]
        apart = min(abs(first - second), abs(first - second.conjugate()))
        return super().same(one, other) and bool(apart < 0.02 * (1 + abs(first)))

    def _explore(self) -> None:
        """Follows each random solution, transient included, for as long as it shows new orbits."""
        for number in range(STARTS):
            if number >= SOLUTIONS and self.found:
                return
            for stretch in self._follow(seeded_state(self.equation, self.seed * STARTS + number)):
                known = len(self.found)
                self._attempt(stretch.cut, close_returns(self.equation, stretch))
                enough = stretch.number >= (2 if number >= 2 and known else len(DURATIONS))
                if enough and len(self.found) == known:
                    break

    def _glue(self, one: ApproximateOrbit, other: ApproximateOrbit) -> None:
        if one.cut == other.cut and one.time + other.time < SLACK * self.longest:
            self._attempt(one.cut, glued(self.equation, one, other), reach=0.4)

    def _attempt(self, cut: Cut, seeds: Iterable[CloseReturn], reach: float = 1.5) -> None:
        """Newton's method from the best seeds that no known path follows to `reach` gaps."""
        failures: Counter[int] = Counter()
        fruitless = 0
        short = (near for near in seeds if near.period < SLACK * self.longest)
        for near in sorted(short, key=lambda one: (one.gap + 1e-3) * len(one.nodes) ** 2):
            count, known = len(near.nodes), len(self.found)
            patience = PATIENCE if fruitless < 2 * PATIENCE else 1
            if known >= MAX_CYCLES or failures[count] >= patience or not self._loops(cut, near):
                continue
            nodes = resized(near.nodes, self._modes)
            if self._miss(cut, nodes) < reach * near.gap + 1e-3 * np.linalg.norm(nodes[0]):
                continue
            with suppress(NotProved):
                if orbit := self._behind(cut, near):
                    self._add(orbit)
            fruitless = 0 if len(self.found) > known else fruitless + 1
            if fruitless:
                failures[count] += 1
                tried = paths(self.equation, cut, nodes, near.symmetry, count)
                self._tried[cut, count].append(tried)

    def _loops(self, cut: Cut, near: CloseReturn) -> bool:
        """Whether the gap is small beside the state, and beside the way that is made."""
        size = np.linalg.norm(near.nodes[0])
        if cut.timed:
            return bool(near.gap < 0.25 * size + 0.01)
        way = np.linalg.norm(velocity(self.equation, near.nodes[0])) * near.time / len(near.nodes)
        return bool(near.gap < 0.25 * min(size, way) and way > 1e-3 * (1 + size))

    def _miss(self, cut: Cut, nodes: Floats) -> float:
        """How closely an orbit, or a seed that failed, follows all of `nodes`."""
        known = self._tried[cut, len(nodes)]
        misses = (np.linalg.norm(one - nodes, axis=2).max(axis=1).min() for one in known)
        return float(min(misses, default=np.inf))

    def _add(self, orbit: ApproximateOrbit) -> None:
        if not any(self.same(orbit, known) for known in self.found):
            self.found.append(orbit)
        nodes = resized(orbit.nodes, self._modes)
        for count in range(1, MOST_CROSSINGS + 1):
            if count * orbit.time < 2 * self.longest * len(nodes):
                followed = paths(self.equation, orbit.cut, nodes, orbit.symmetry, count)
                self._tried[orbit.cut, count].append(followed)
