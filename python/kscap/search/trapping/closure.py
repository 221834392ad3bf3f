"""From a solution to sets that the map takes into their union."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from kscap.errors import NotProved
from kscap.limits import MAX_JSON_MARKS, MAX_REGION_SETS, MAX_TIME
from kscap.search.attractors import DURATIONS, better_start
from kscap.search.modes import fewest_modes, modes_needed, resized
from kscap.search.orbits import OrbitSearch
from kscap.search.trapping.growth import Crowded, Region, Size
from kscap.search.trapping.images import arrive, axes_at, gains_at, next_axes, scale, tangent_orbit
from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.coverings.hsets import HSet
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.sets import Tail
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers
from kscap.trusted.trapping.cells import Axes, Cell, Cover
from kscap.trusted.trapping.region import arrivals
from kscap.trusted.trapping.returns import Arrival, FirstReturn

RETURNS = (96, 1200)
"""Returns that tell whether a perturbation grows, and that then find the attractor's folds."""

FOLD_RETURNS = range(-1, 6)
"""The returns about a fold at which the attractor has its ends. Errors there lengthen a region."""

FINEST = 0.25
"""The span at those points, as a share of the usual one."""

GRADING = 0.1
"""How fast the span grows with the distance from them."""

TRIALS = (6, 24)
"""Places at which the size of the sets is tried, without and with chaos."""

SHRINKING = (1, 1.5, 6)
"""The factors by which the sets are made smaller, while the region strays."""


@dataclass(frozen=True)
class Observation:
    """Where a solution ends up: its `crossings` as rows, and `places` at consecutive ones.

    If perturbations grow, `folds` has the points about those where their growth is least.
    """

    step: FirstReturn
    crossings: Floats
    places: list[Axes]
    folds: Floats

    @property
    def chaotic(self) -> bool:
        """Whether perturbations grow."""
        return len(self.folds) > 0

    @property
    def extent(self) -> float:
        """The scale on which the solution moves."""
        sizes = np.ptp(self.crossings, axis=0) if self.step.index is not None else self.crossings
        return max(float(abs(sizes).max()), 1e-3)

    @cached_property
    def tolerance(self) -> float:
        """The distance from which a point is off the attractor, and not just between crossings."""
        distances = (np.linalg.norm(self.crossings - one, axis=1) for one in self.crossings)
        gap = max(float(np.partition(row, 1)[1]) for row in distances)
        return max(self.extent * (0.03 if self.chaotic else 0.25), 4 * gap)

    def distance(self, point: Floats) -> float:
        """To the nearest crossing."""
        return float(np.linalg.norm(self.crossings - point, axis=1).min())

    def size_at(self, span: float, axes: Axes) -> Size:
        """The size of new sets with these axes, if `span` is the usual one."""
        away = np.linalg.norm(self.folds - axes.origin, axis=1).min(initial=np.inf)
        return Size(min(span, FINEST * span + GRADING * away), gains_at(self.step, axes))


def observe(
    equation: Equation, guess: Floats | None, seed: int, settings: Settings | None
) -> Observation:
    """Follows `guess`, or random states, to an attractor that is no equilibrium."""
    search = OrbitSearch(equation, guess, seed)
    for stretch in search.stretches():
        least = 16 if stretch.number + 1 < len(DURATIONS) else 4
        if stretch.equilibrium is None and stretch.number >= 2 and len(stretch.crossings) >= least:
            break
    else:
        raise NotProved(
            search.failure("attractor that crosses a section").reason,
            f"Prove an equilibrium instead, or give {better_start(guess, 'attractor')}.",
        )
    cut, later = stretch.cut, stretch.crossings[len(stretch.crossings) // 2 :]
    modes = fewest_modes(equation, modes_needed(equation, later, 1e-5))
    longest = float(np.diff(stretch.crossing_times).max())
    limit = min(math.ceil(8 * longest), MAX_TIME)
    index = None if cut.timed else cut.index
    step = FirstReturn(equation, modes, index, cut.level, float(limit), settings)
    points, growths = tangent_orbit(
        step, axes_at(step, resized(later[-1], modes)).origin, RETURNS[0]
    )
    folds = points[:0]
    if np.log(growths[RETURNS[0] // 4 :]).sum() > 4:
        points, growths = tangent_orbit(step, points[-1], RETURNS[1])
        sharpest = 16 + np.argsort(growths[16:-16])[: len(points) // 100]
        folds = points[np.add.outer(sharpest, FOLD_RETURNS).ravel()]
    places = [axes_at(step, points[-1])]
    for _ in range(TRIALS[0] + TRIALS[len(folds) > 0]):
        places.append(next_axes(step, places[-1].origin, places[-1].directions))
    return Observation(step, np.vstack([resized(later, modes), points]), places[TRIALS[0] :], folds)


def find_region(
    seen: Observation, entries: Sequence[HSet], workers: Workers | None
) -> tuple[list[Arrival], list[Cover]]:
    """The image of each set of a region, then of each of `entries`, and how those are covered."""
    span, tail = scale(seen.step, seen.places, 1e-3 * seen.extent)
    for factor in SHRINKING:
        try:
            return _closure(seen, entries, span / factor, tail, workers)
        except NotProved as error:
            reason = error.reason
            if isinstance(error, Crowded):
                break
    raise NotProved(
        f"no trapping region was found: {reason}",
        "The attractor may be a transient, attract too weakly, or have too many dimensions. Try "
        f"another parameter{', a narrower range' * bool(seen.step.equation.ranges)} or a guess.",
    )


def _closure(
    seen: Observation, entries: Sequence[HSet], span: float, tail: Tail, workers: Workers | None
) -> tuple[list[Arrival], list[Cover]]:
    """Each set is integrated once, in waves. The order does not depend on the workers."""
    step, start = seen.step, seen.places[-1]
    fitting = int(0.9 * MAX_JSON_MARKS) // (step.modes**2 + 8 * step.modes + 100)
    region = Region(span, tail, min(MAX_REGION_SETS, fitting), partial(seen.size_at, span))
    region.cover(Cell(start, Interval(np.zeros(len(start.shape))), Tail()))
    entered = arrivals(partial(arrive, step), entries, workers, len(entries))
    entrances = [region.cover(fact.reached) for fact in entered]
    facts: list[Arrival] = []
    covers: list[Cover] = []
    while wave := region.cells[len(facts) :]:
        for fact in arrivals(partial(arrive, step), wave, workers, len(wave)):
            if (distance := seen.distance(fact.reached.axes.origin)) > seen.tolerance:
                raise NotProved(f"the sets stray by {distance:.2g} from the observed attractor")
            facts.append(fact)
            covers.append(region.cover(fact.reached))
    return facts + entered, covers + entrances
