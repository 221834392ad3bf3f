"""Pairs of saddles between which to seek connections (docs/searching.md). Nothing is rigorous."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, islice

import numpy as np

from kscap.errors import NotProved
from kscap.search.attractors import Exploration, follow
from kscap.search.cuts import Cut, moved
from kscap.search.modes import modes_needed
from kscap.search.orbits import OrbitSearch
from kscap.search.returns import CloseReturn, close_returns, distance
from kscap.search.saddles import Saddle
from kscap.search.shooting import ApproximateOrbit, close_up
from kscap.search.solver import solve, velocity
from kscap.search.transients import continued_orbits
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation

CLOSE = 0.1
"""The largest gap of a close return that is worth Newton's method, relative to the state."""

MOST_CROSSINGS = 12
"""Crossings of the cut, in both directions, by the return map of an orbit that is tried."""

MILD = 32
"""Pairs with a larger multiplier wait until the attractors have been searched for milder ones."""

UNEVEN = 2.5
"""The ratio of the longest return time to the shortest from which another cut is tried."""

LAUNCHES = 8
"""The budget of solutions that are followed from the unstable manifold of one orbit."""

ACCURACY = 1e-6
"""The relative size of the first mode that is left to the tails of the h-sets."""


def saddle_pairs(search: OrbitSearch, guesses: Sequence[Floats]) -> Iterator[tuple[Saddle, Saddle]]:
    """Pairs of saddles on one cut, the shorter first in each. Short orbits tend to come early.

    Every pair holds the orbit of each guess.
    """
    sources = [_guessed(search, guesses)]
    if len(guesses) < 2:
        sources += [_met(search, search.stretches()), _transient(search)]
    known: list[ApproximateOrbit] = []
    for source in sources:
        for one, other in _mild_first(source, known, bool(guesses)):
            with suppress(NotProved):
                yield _pair(search, one, other)


def _mild_first(
    orbits: Iterable[ApproximateOrbit], known: list[ApproximateOrbit], first_only: bool
) -> Iterator[tuple[ApproximateOrbit, ApproximateOrbit]]:
    """Each of `orbits` with those before it, or with the first. It adds them to `known`."""
    waiting = []
    for orbit in orbits:
        for other in known[:1] if first_only else sorted(known, key=lambda one: one.period):
            growth = max(abs(orbit.multipliers[0]), abs(other.multipliers[0]))
            if growth < MILD:
                yield other, orbit
            else:
                waiting.append((growth, other, orbit))
        known.append(orbit)
    yield from ((one, other) for _, one, other in sorted(waiting, key=lambda entry: entry[0]))


def _guessed(search: OrbitSearch, guesses: Sequence[Floats]) -> Iterator[ApproximateOrbit]:
    """The orbit of each guess, and partners for a single one."""
    for number, guess in enumerate(guesses, 1):
        orbit = OrbitSearch(search.equation, guess).periodic()
        if not _is_saddle(orbit):
            raise NotProved(
                f"guess {number} leads to an orbit of period {orbit.period:.6g} with "
                f"{(abs(orbit.multipliers) > 1).sum()} unstable directions, not one",
                "Give a guess closer to an orbit with one unstable direction.",
            )
        if not _added(search, orbit):
            raise NotProved(
                f"both guesses lead to an orbit of period {orbit.period:.6g}",
                "Give guesses closer to two orbits of different periods, or only one guess.",
            )
        yield orbit
    if len(guesses) == 1:
        yield from _partners(search, orbit)


def _transient(attractors: OrbitSearch) -> Iterator[ApproximateOrbit]:
    """The orbits of a chaotic set that does not attract. They are not listed as found."""
    search = OrbitSearch(attractors.equation)
    search.found += attractors.found
    for orbit in continued_orbits(search.equation, attractors.seed):
        if _added(search, orbit) and _is_saddle(orbit):
            yield orbit
            yield from _partners(search, orbit)


def _met(search: OrbitSearch, stretches: Iterable[Exploration]) -> Iterator[ApproximateOrbit]:
    """At most one new orbit for each length of close return in each stretch, shortest first."""
    for seen in stretches:
        stretch = _evenly_cut(search.equation, seen)
        for _, returns in groupby(_short_returns(search.equation, stretch), lambda r: len(r.nodes)):
            known = len(search.found)
            for orbit in search.orbits(stretch.cut, returns):
                if len(search.found) > known:
                    if _is_saddle(orbit):
                        yield orbit
                    break


def _evenly_cut(equation: Equation, stretch: Exploration) -> Exploration:
    """`stretch`, on another cut if it stays away from its own for long, as between two lobes."""
    times = np.diff(stretch.crossing_times[::2])
    if stretch.cut.timed or len(times) < 4 or times.max() < UNEVEN * times.min():
        return stretch
    start, duration = stretch.crossings[0], times.sum()
    moments = np.linspace(0, duration, 256, endpoint=False)
    samples = solve(equation, start, duration, sample_times=moments, tolerance=1e-6).samples
    widest = np.argsort(-samples.std(axis=0))[:3].tolist()
    for index in sorted(widest):
        mean, spread = samples[:, index].mean(), samples[:, index].std()
        cut = Cut(index, float(mean) if abs(mean) > spread / 2 else 0.0)
        run = solve(equation, start, duration, plane=cut.plane(len(start), 0), tolerance=1e-6)
        gaps = np.diff(run.crossing_times[::2], prepend=0, append=duration)
        if gaps.max() < 0.7 * times.max():
            first = int(velocity(equation, run.crossings[0])[index] < 0)
            seen, crossings = run.crossing_times[first:], run.crossings[first:]
            return replace(stretch, cut=cut, crossing_times=seen, crossings=crossings)
    return stretch


def _partners(search: OrbitSearch, orbit: ApproximateOrbit) -> Iterator[ApproximateOrbit]:
    """Solutions that leave `orbit` linger on its chaotic set, even if that repels."""
    equation, idle = search.equation, 0
    saddle = Saddle.of(equation, orbit, modes_needed(equation, orbit.nodes, ACCURACY))
    for number in range(LAUNCHES):
        size = 1e-3 * np.linalg.norm(orbit.point) / abs(saddle.multiplier) ** (number / LAUNCHES)
        stretches: list[Exploration] = []
        with suppress(NotProved):
            stretches += islice(follow(equation, saddle.displaced(size * (-1) ** number)), 3)
        known = len(search.found)
        yield from _met(search, stretches[-2:])
        idle += len(search.found) == known and not any(x.equilibrium is not None for x in stretches)
        if idle == 2:
            return  # they end on an attractor that has shown all its short orbits


def _is_saddle(orbit: ApproximateOrbit) -> bool:
    return bool(abs(orbit.multipliers[0]) > 1 > abs(orbit.multipliers[1]))


def _added(search: OrbitSearch, orbit: ApproximateOrbit) -> bool:
    """Lists `orbit` among those found, unless it is there."""
    new = not any(search.same(orbit, known) for known in search.found)
    search.found += [orbit] * new
    return new


def _short_returns(equation: Equation, stretch: Exploration) -> list[CloseReturn]:
    if len(stretch.crossings) < stretch.cut.stride * MOST_CROSSINGS:
        return []  # it may be a transient, which visits orbits off the attractor
    close = CLOSE * (4 if stretch.cut.timed else 1)  # a period of the forcing may hold many turns
    returns = (
        one
        for one in close_returns(equation, stretch)
        if len(one.nodes) <= MOST_CROSSINGS and one.gap < close * np.linalg.norm(one.nodes[0])
    )
    return sorted(returns, key=lambda one: (len(one.nodes), one.gap))


def _pair(
    search: OrbitSearch, one: ApproximateOrbit, other: ApproximateOrbit
) -> tuple[Saddle, Saddle]:
    """The two may stem from attractors that mirror each other, so one of those is chosen."""
    equation = search.equation
    shorter, longer = sorted((one, other), key=lambda orbit: orbit.period)
    cut = shorter.cut
    first = max(_images(equation, shorter, cut), key=lambda one: one.nodes[::2].mean(0).tolist())
    second = min(_images(equation, longer, cut), key=lambda x: distance(equation, x, first.point))
    first, second = search.finished(first), search.finished(second)
    modes = max(modes_needed(equation, orbit.nodes, ACCURACY) for orbit in (first, second))
    return Saddle.of(equation, first, modes), Saddle.of(equation, second, modes)


def _images(equation: Equation, orbit: ApproximateOrbit, cut: Cut) -> list[ApproximateOrbit]:
    """`orbit` and its images under the symmetries, as far as they cross `cut`."""
    images = [orbit if orbit.cut == cut else _through(equation, orbit.point, orbit.period, cut)]
    for symmetry in equation.symmetries():
        if symmetry.is_permutation and symmetry != orbit.symmetry:
            images.append(_through(equation, moved(symmetry, orbit.point), orbit.period, cut))
    if not any(images):
        raise NotProved("the two orbits have no section in common")
    return [image for image in images if image]


def _through(equation: Equation, point: Floats, period: float, cut: Cut) -> ApproximateOrbit | None:
    """The orbit of about that period through `point`, by its crossings of `cut`."""
    if equation.period:
        times = np.arange(0, period * 0.9999, float(equation.period))
        nodes = solve(equation, point, period, sample_times=times, tolerance=1e-7).samples
        return close_up(equation, cut, nodes, period)
    run = solve(equation, point, 2 * period, plane=cut.plane(len(point), 0), tolerance=1e-7)
    if len(run.crossings) < 3:
        return None
    first = int(velocity(equation, run.crossings[0])[cut.index] < 0)
    times = run.crossing_times[first:] - run.crossing_times[first]
    count = 2 * int(np.argmin(abs(times[::2] - period)))
    return close_up(equation, cut, run.crossings[first:][:count], period) if count else None
