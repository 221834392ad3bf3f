"""From close returns to periodic orbits. Nothing here is rigorous."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kscap.search.attractors import Exploration
from kscap.search.cuts import Cut, closing_symmetries, moved, moving_symmetries
from kscap.search.modes import resized
from kscap.search.shooting import ApproximateOrbit, close_up
from kscap.search.solver import solve, velocity
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation
from kscap.trusted.spaces.symmetry import Symmetry

MOST_CROSSINGS = 32
"""Crossings of the section, in both directions, by one return map."""


class CloseReturn(NamedTuple):
    """Consecutive crossings, after which the solution is within `gap` of the first.

    If there is a `symmetry`, it is applied first.
    """

    nodes: Floats
    time: float
    gap: float
    symmetry: Symmetry | None = None

    @property
    def period(self) -> float:
        """About the period of the orbit behind it."""
        return self.time * (self.symmetry.order if self.symmetry else 1)


def close_returns(
    equation: Equation, stretch: Exploration, starts: slice = slice(None)
) -> list[CloseReturn]:
    """The short and close ones first. `starts` selects among the returns of each length."""
    points, times = stretch.crossings, stretch.crossing_times
    returns = []
    for count, symmetry in closures(equation, stretch.cut, min(MOST_CROSSINGS + 1, len(points))):
        gaps = np.linalg.norm(moved(symmetry, points)[count:] - points[:-count], axis=1)
        plain = np.linalg.norm(points[count:] - points[:-count], axis=1)
        returns += [
            CloseReturn(points[j : j + count], times[j + count] - times[j], gaps[j], symmetry)
            for j in range(0, len(gaps), stretch.cut.stride)[starts]
            if symmetry is None or count % 2 or gaps[j] < plain[j] / 2  # else it adds nothing
        ]
    return sorted(returns, key=lambda one: (one.gap + 1e-5) * len(one.nodes) ** 2)


def orbit_behind(equation: Equation, cut: Cut, near: CloseReturn) -> ApproximateOrbit | None:
    """The orbit to which Newton's method leads, traversed once; None if it leads to none."""
    orbit = close_up(equation, cut, near.nodes, near.time, near.symmetry)
    if orbit is None:
        return None
    nodes, small = orbit.nodes, 1e-5 * (1 + np.linalg.norm(orbit.point))
    speed = np.linalg.norm(velocity(equation, orbit.point))
    if not cut.timed and speed * orbit.time < 100 * small:
        return None  # a focus on the section
    later = unrolled(orbit.nodes, orbit.symmetry, 2)
    for count, symmetry in closures(equation, cut, len(nodes) + 1):
        if (count, symmetry) == (len(nodes), orbit.symmetry):
            break
        if np.linalg.norm(moved(symmetry, later[count]) - orbit.point) < small:
            return close_up(equation, cut, nodes[:count], orbit.time, symmetry)
    return orbit


def shortened(equation: Equation, orbit: ApproximateOrbit) -> ApproximateOrbit:
    """`orbit` with a shorter return map, if a symmetry that moves the cut gives it one.

    That map ends at its first crossing, which shows at no cost that the period is the least.
    """
    cut, point, best = orbit.cut, orbit.point, orbit
    for symmetry in moving_symmetries(equation, cut):
        time = orbit.period / symmetry.order
        if time > 0.99 * best.time or moved(symmetry, point)[cut.index] >= cut.level:
            continue
        plane = cut.before(symmetry)[0].plane(len(point), 0)
        run = solve(equation, point, 1.01 * time, plane=plane, stop_after=1, tolerance=1e-7)
        gap = np.linalg.norm(moved(symmetry, run.state) - point) / (1 + np.linalg.norm(point))
        if max(gap, abs(run.time / time - 1)) < 1e-4:
            best = close_up(equation, cut, point[None], time, symmetry) or best
    return best


def rotations(equation: Equation, orbit: ApproximateOrbit) -> list[ApproximateOrbit]:
    """`orbit` from each of its upward crossings. All keep the derivative of the first."""
    cycle = unrolled(orbit.nodes, orbit.symmetry, orbit.laps)
    return [
        replace(orbit, nodes=np.roll(cycle, -start, axis=0)[: len(orbit.nodes)])
        for start in range(0, len(cycle), orbit.cut.stride)
    ]


def distance(equation: Equation, orbit: ApproximateOrbit, state: Floats) -> float:
    """From `state` to the nearest upward crossing of `orbit`."""
    points = np.array([turned.point for turned in rotations(equation, orbit)])
    return float(np.linalg.norm(resized(points, len(state)) - state, axis=1).min())


def unrolled(nodes: Floats, symmetry: Symmetry | None, laps: int) -> Floats:
    """The crossings of several laps of an orbit."""
    back, cycle = symmetry and symmetry.inverse(), [nodes]
    for _ in range(1, laps):
        cycle.append(moved(back, cycle[-1]))
    return np.vstack(cycle)


def closures(equation: Equation, cut: Cut, limit: int) -> Iterator[tuple[int, Symmetry | None]]:
    """The numbers of crossings that a return map can have, each with what it may end with."""
    for count in range(1, limit):
        if count % cut.stride == 0:
            yield count, None
        for symmetry in closing_symmetries(equation, cut, (-1) ** count):
            yield count, symmetry
