"""The search for periodic orbits (docs/method/periodic-orbits.md). Nothing here is rigorous."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from kscap.errors import BadInput, NotProved
from kscap.search.attractors import DURATIONS, Cut, Exploration, better_start, follow, seeded_state
from kscap.search.cuts import STROBE
from kscap.search.modes import COARSE, ROUGH, fewest_modes, modes_needed, resized
from kscap.search.neutral import continuous_symmetry
from kscap.search.returns import (
    CloseReturn,
    close_returns,
    distance,
    orbit_behind,
    rotations,
    shortened,
)
from kscap.search.shooting import ApproximateOrbit, close_up, polished
from kscap.search.solver import solve, velocity
from kscap.search.words import launched
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation
from kscap.trusted.fixed_points.return_maps import forcing_period

STARTS = 64
"""The budget of random initial conditions."""

LASTING = 2
"""The budget of solutions that are followed through every stretch without settling."""

ATTEMPTS = 6
"""The budget of runs of Newton's method in one stretch."""

FURTHER = 32
"""The budget of stretches once an orbit is known whose period is near, but not near enough."""

PERIOD_TOLERANCE = 0.1
"""How far, relatively, an orbit's period may be from the one that was asked for."""

ROUGH_PERIOD = 1e-4
"""The relative error of the period of an orbit that is not yet finished."""

CHEAP_MODES = 40
"""With at most this many modes, neither solutions nor Newton's method are first tried in fewer."""

SURVEYED = 3
"""The stretch at which a survey is made, unless a solution has settled earlier."""


class OrbitSearch:
    """Looks for periodic orbits along the solution from `guess`, or from seeded random states.

    `found` lists the distinct orbits so far. They are rough until they are `finished`. With
    `short`, that also has them `shortened`, which suits only the proof of one orbit.
    """

    def __init__(
        self, equation: Equation, guess: Floats | None = None, seed: int = 0, short: bool = False
    ) -> None:
        self.equation = equation
        self.guess = guess
        self.seed = seed
        self.short = short
        self.found: list[ApproximateOrbit] = []
        self._fates: Counter[str] = Counter()
        self._tolerance = PERIOD_TOLERANCE if equation.autonomous else 1e-6
        if not equation.autonomous:
            forcing_period(equation)

    def attracting(self) -> ApproximateOrbit:
        """The first attracting orbit that a solution approaches."""
        for stretch in self.stretches():
            for orbit in self.orbits(stretch.cut, self._close(stretch, slice(-1, None))):
                if abs(orbit.multipliers[0]) < 1:
                    return self.finished(orbit)
        raise self.failure("attracting periodic orbit")

    def periodic(self, period: float | None = None, leeway: float = np.inf) -> ApproximateOrbit:
        """The orbit that best fits the guess or `period`; else a stable or the shortest one.

        If it misses `period` by more than `leeway`, the search goes on, also beside that orbit.
        """
        if not self.equation.autonomous:
            period, leeway = period and self._whole_periods(period), np.inf
            shot = None if self.guess is None else self._shot(self.guess, period, 0.1)
            if shot:
                return self.finished(shot)
        stretch = guessed = parent = None
        allowed, further = leeway / (period or 1) + ROUGH_PERIOD, 0
        unsurveyed = period is None and self.guess is None
        for stretch in self.stretches():
            if unsurveyed and (self._fates or stretch.number == SURVEYED):
                if surveyed := self._surveyed(stretch):
                    return self.finished(surveyed)
                unsurveyed = False
            if stretch.number == 0 and (guessed := self._guessed(stretch, period)):
                miss = distance(self.equation, guessed, stretch.crossings[0])
                meant = miss < 1e-3 * np.linalg.norm(guessed.point)
                if meant or _misfit(guessed.period, period) < allowed:
                    return self.finished(guessed)
            for orbit in self.orbits(stretch.cut, self._close(stretch, slice(None)), period):
                if period is None and abs(orbit.multipliers[0]) < 1:
                    return self.finished(orbit)
            if period and not self._best(period, allowed) and not stretch.cut.timed:
                self._aim(stretch.cut, self._close(stretch, slice(None)), period, allowed)
                nearest = self._best(period)
                if nearest and nearest is not parent and not self._best(period, allowed):
                    parent, beside = nearest, launched(self.equation, nearest, 2 * period)
                    returns = [near for one in beside for near in close_returns(self.equation, one)]
                    self._aim(nearest.cut, returns, period, allowed)
                further += bool(nearest)
            best = self._best(period, allowed)
            if best and period and _misfit(best.period, period) < 0.002 * 2**stretch.number:
                return self.finished(best)
            if (best and stretch.number + 1 == len(DURATIONS)) or further == FURTHER:
                break
        if best := self._best(period, allowed) or guessed or self._best(period):
            return self.finished(best)
        if stretch and stretch.cut.timed:  # the solution may circle the orbit
            middle = stretch.crossings[len(stretch.crossings) // 2 :].mean(axis=0)
            if shot := self._shot(middle, period, np.inf):
                return self.finished(shot)
        if stretch and period:  # so that the message can name the periods that do occur
            list(self.orbits(stretch.cut, self._close(stretch, slice(None))))
        raise self.failure("periodic orbit" + (f" of period near {period:g}" if period else ""))

    def stretches(self) -> Iterator[Exploration]:
        """Stretches of solutions that have not settled, and all from a guess, within the budget."""
        lasting = 0
        for state in self._starts() if self.guess is None else [self.guess]:
            for stretch in self._follow(state):
                yield stretch
                lasting += stretch.number + 1 == len(DURATIONS)
            if lasting == LASTING:
                return

    def orbits(
        self, cut: Cut, returns: Iterable[CloseReturn], period: float | None = None
    ) -> Iterator[ApproximateOrbit]:
        """The orbits behind the first few `returns` that fit `period` and promise something new."""
        fitting = (near for near in returns if _misfit(near.period, period) < 2 * self._tolerance)
        tried: list[CloseReturn] = []
        fresh = (near for near in fitting if not any(_repeats(near, one) for one in tried))
        for near in islice(filter(self._is_new, fresh), ATTEMPTS):
            tried += [near] * (self.equation.space.dimension > 1)  # where tries are costly
            if (orbit := self._behind(cut, near)) is None:
                continue
            if not any(self.same(orbit, known) for known in self.found):
                self.found.append(orbit)
            yield orbit

    def same(self, one: ApproximateOrbit, other: ApproximateOrbit) -> bool:
        """Whether the two look alike, up to symmetry. Forced orbits share their periods."""
        alike = _misfit(abs(one.multipliers[0]) + 1, abs(other.multipliers[0]) + 1) < 0.01
        close = _misfit(one.period, other.period) <= ROUGH_PERIOD
        return close and (alike or self.equation.autonomous)

    def finished(self, orbit: ApproximateOrbit) -> ApproximateOrbit:
        """`orbit` polished, from its crossing nearest the guess, or else from its steepest."""

        def penalty(turned: ApproximateOrbit) -> float:
            if self.guess is not None:
                return float(np.linalg.norm(turned.point - resized(self.guess, len(turned.point))))
            if turned.cut.timed:
                return 0.0
            field = velocity(self.equation, turned.point)
            return float(-field[turned.cut.index] / np.linalg.norm(field))

        best = min(rotations(self.equation, orbit), key=penalty)
        if (best.point != orbit.point).any():
            orbit = close_up(self.equation, best.cut, best.nodes, best.time, best.symmetry) or orbit
        try:
            return polished(self.equation, shortened(self.equation, orbit) if self.short else orbit)
        except NotProved:  # if it grazes its section, more modes may change the crossings
            from kscap.search.sketches import recut

            if not self.short or (other := recut(self.equation, orbit)) is None:
                raise
            return polished(self.equation, other)

    def _starts(self) -> Iterator[Floats]:
        seeds = range(self.seed * STARTS, (self.seed + 1) * STARTS)
        return (seeded_state(self.equation, seed) for seed in seeds)

    def _surveyed(self, stretch: Exploration) -> ApproximateOrbit | None:
        """What a survey finds, if solutions are costly and all that it follows settle."""
        equation, modes = self.equation, len(stretch.state)
        suited = modes > CHEAP_MODES and equation.autonomous and equation.space.dimension == 1
        if not suited or continuous_symmetry(equation):
            return None
        from kscap.search.survey import Survey  # most searches need none

        return Survey(self, modes).orbit(chain([stretch.state], islice(self._starts(), 2, None)))

    def _behind(self, cut: Cut, near: CloseReturn) -> ApproximateOrbit | None:
        modes = modes_needed(self.equation, near.nodes, ROUGH)
        if self.equation.space.dimension == 1:  # in the plane, a stretch may have too few
            modes = min(modes, near.nodes.shape[1])
            if modes > CHEAP_MODES and near.gap > COARSE * np.linalg.norm(near.nodes[0]):
                few = resized(
                    near.nodes, min(modes, modes_needed(self.equation, near.nodes, COARSE))
                )
                sketch = close_up(self.equation, cut, few, near.time, near.symmetry, COARSE**2)
                if sketch is None:
                    return None
                near = near._replace(nodes=sketch.nodes, time=sketch.time)
        return orbit_behind(self.equation, cut, near._replace(nodes=resized(near.nodes, modes)))

    def _whole_periods(self, period: float) -> float:
        """The multiple of the equation's period that `period` stands for."""
        unit = forcing_period(self.equation)
        whole = round(period / float(unit)) * float(unit)
        if _misfit(whole, period) > PERIOD_TOLERANCE:
            raise BadInput(
                f"the period must be near a multiple of {unit}, the equation's period in t, and "
                f"{period:g} is not"
            )
        return whole

    def _shot(self, start: Floats, period: float | None, reach: float) -> ApproximateOrbit | None:
        """The forced orbit within the relative distance `reach` of `start`, stable or not."""
        unit = float(forcing_period(self.equation))
        times = np.arange(round((period or unit) / unit), dtype=np.float64) * unit
        state = resized(start, fewest_modes(self.equation, len(start)))
        try:
            nodes = solve(self.equation, state, times[-1], sample_times=times).samples
        except NotProved:
            return None
        orbit = orbit_behind(self.equation, STROBE, CloseReturn(nodes, times[-1] + unit, 0.0))
        if orbit is None or _misfit(orbit.period, period) > self._tolerance:
            return None
        near = np.linalg.norm(orbit.point - state) < reach * (1 + np.linalg.norm(state))
        return orbit if near else None

    def _follow(self, state: Floats) -> Iterator[Exploration]:
        try:
            for stretch in follow(self.equation, state):
                if stretch.equilibrium is not None:
                    self._fates[f"settles on an equilibrium ({self._main(stretch.state)})"] += 1
                if stretch.equilibrium is None or self.guess is not None:
                    yield stretch
        except NotProved as error:
            self._fates[f"is lost ({error.reason})"] += 1

    def _close(self, stretch: Exploration, starts: slice) -> list[CloseReturn]:
        """What counts as close widens as the search goes on."""
        width = 0.03 * 2 ** (stretch.number + self._fates.total() / 8)
        returns = close_returns(self.equation, stretch, starts)
        least = 0.01 * stretch.cut.timed  # a forced orbit may be 0
        return [one for one in returns if one.gap < width * (np.linalg.norm(one.nodes[0]) + least)]

    def _guessed(self, stretch: Exploration, period: float | None) -> ApproximateOrbit | None:
        """Long orbits pass close to everything, so their distance from the guess counts more."""
        if self.guess is None:
            return None
        orbits = self.orbits(stretch.cut, close_returns(self.equation, stretch, slice(1)), period)
        return min(
            (orbit for orbit in orbits if _misfit(orbit.period, period) < self._tolerance),
            key=lambda one: distance(self.equation, one, stretch.crossings[0]) * one.period**2,
            default=None,
        )

    def _aim(self, cut: Cut, returns: list[CloseReturn], period: float, allowed: float) -> None:
        """Tries the returns that take nearly `period`, even if others are closer."""

        def penalty(near: CloseReturn) -> float:
            size = np.linalg.norm(near.nodes[0])
            return float(near.gap / size + 4 * _misfit(near.period, period))

        timely = (near for near in returns if _misfit(near.period, period) < self._tolerance / 2)
        for orbit in self.orbits(cut, sorted(timely, key=penalty)):
            if _misfit(orbit.period, period) < allowed:
                return

    def _best(self, period: float | None, allowed: float = np.inf) -> ApproximateOrbit | None:
        allowed = min(allowed, self._tolerance)
        return min(
            (orbit for orbit in self.found if _misfit(orbit.period, period) < allowed),
            key=lambda orbit: (_misfit(orbit.period, period), orbit.period),
            default=None,
        )

    def _is_new(self, near: CloseReturn) -> bool:
        return not any(
            len(near.nodes) % len(known.nodes) == 0
            and distance(self.equation, known, near.nodes[0]) < near.gap + 1e-4
            for known in self.found
        )

    def _main(self, state: Floats) -> str:
        index = int(np.argmax(np.abs(state)))
        size = abs(state[index])
        return f"|{self.equation.space.label(index)}| ≈ {size:.2g}" if size > 0.01 else "u ≈ 0"

    def failure(self, wanted: str) -> NotProved:
        """Says that no `wanted` was found, and what was."""
        parts = [f"the search found no {wanted} within its budget"]
        parts += [
            f"the flow {fate} from {count} initial condition{'s' * (count > 1)}"
            for fate, count in self._fates.most_common(3)
        ]
        if self.found:
            shortest = sorted(self.found, key=lambda orbit: orbit.period)[:6]
            periods = ", ".join(f"{orbit.period:.6g}" for orbit in shortest)
            parts.append(f"it did find orbits of periods near {periods}")
        advice = "Prove one of those as a periodic orbit, or give" if self.found else "Give"
        if not self.found and any(fate.startswith("settles") for fate in self._fates):
            advice = "Prove the equilibrium instead, or give"
        if cause := continuous_symmetry(self.equation):
            advice = f"{cause} Or give"
        return NotProved("; ".join(parts), f"{advice} {better_start(self.guess, 'orbit')}.")


def _repeats(near: CloseReturn, tried: CloseReturn) -> bool:
    """Whether it only runs along a return that was tried, once or several times."""
    laps, rest = divmod(len(near.nodes), len(tried.nodes))
    apart = np.linalg.norm(near.nodes[0] - tried.nodes[0])
    return bool(laps and not rest and near.gap >= tried.gap and apart < 4 * near.gap)


def _misfit(found: float, wanted: float | None) -> float:
    return 0.0 if wanted is None else abs(found / wanted - 1)
