"""Where one saddle's unstable manifold meets another's stable one (docs/searching.md).

Nothing here is rigorous.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from kscap.errors import NotProved
from kscap.search.returns import distance
from kscap.search.saddles import Saddle
from kscap.search.solver import Trajectory, solve
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation
from kscap.trusted.parallel import heartbeat

MOST_RETURNS = 40
"""The budget of returns to the cut over which an unstable manifold is grown."""

TOLERANCE = 1e-7
"""The solver's, while growing."""

SLOPES = 1e-5
"""Its tolerance for derivatives, which only steer Newton's method and orient the sets."""

_Branch = list[tuple[float, Floats]]  # offsets from the saddle in order, each with its image


@dataclass(frozen=True)
class Shot:
    """The solution from `source.displaced(offset)` up to its upward crossing number `returns`."""

    source: Saddle
    offset: float
    returns: int


def separation(equation: Equation, one: Saddle, other: Saddle) -> float:
    """The distance between two orbits on their cut: the unit of length of the search."""
    return min(
        distance(equation, one.orbit, other.station.point),
        distance(equation, other.orbit, one.station.point),
    )


def advance(
    equation: Equation,
    saddle: Saddle,
    state: Floats,
    returns: int,
    tolerance: float,
    directions: Floats | None = None,
) -> Trajectory:
    """Follows `state` through `returns` upward crossings, at about the pace of `saddle`."""
    heartbeat()
    if period := equation.period:
        times: Floats = np.linspace(1, returns, returns) * float(period)
        run = solve(
            equation,
            state,
            times[-1],
            directions=directions,
            sample_times=times,
            column_tolerance=SLOPES,
            tolerance=tolerance,
        )
        return replace(run, crossing_times=times, crossings=run.samples)
    run = solve(
        equation,
        state,
        2 * saddle.orbit.period * (1 + returns / saddle.returns),
        directions=directions,
        plane=saddle.orbit.cut.plane(len(state), 1),
        stop_after=returns,
        column_tolerance=SLOPES,
        tolerance=tolerance,
    )
    if len(run.crossings) < returns:
        raise NotProved("the solution does not return to the section")
    return run


def approaches(equation: Equation, source: Saddle, target: Saddle, points: int) -> Iterator[Shot]:
    """Shots that end near `target` and about on its stable manifold; the short ones come first.

    The unstable manifold is grown until it has more than `points` points.
    """
    unit = separation(equation, source, target)
    offsets = unit / 16 * np.geomspace(0.9 / abs(source.multiplier), 1, 3)
    branches = [[(s, source.displaced(s)) for s in side * offsets] for side in (1, -1)]
    for returns in range(1, MOST_RETURNS + 1):
        try:
            branches = [
                _grown(equation, source, one, returns, unit / 3, points) for one in branches
            ]
        except NotProved:
            return
        hits = [hit for branch in branches for hit in _hits(branch, target, unit / 2)]
        yield from (Shot(source, offset, returns) for _, offset in sorted(hits, reverse=True))
        if sum(map(len, branches)) > points:
            return


def _grown(
    equation: Equation, source: Saddle, branch: _Branch, returns: int, spacing: float, points: int
) -> _Branch:
    """The branch one return later, with a new point in each gap that is wider than `spacing`."""
    moved = [(s, advance(equation, source, state, 1, TOLERANCE).state) for s, state in branch]
    index = 0
    while index + 1 < len(moved) <= points:
        (low, left), (high, right) = moved[index : index + 2]
        if np.linalg.norm(right - left) <= spacing or abs(high / low - 1) < 1e-4:
            index += 1
            continue
        middle = (low + high) / 2
        run = advance(equation, source, source.displaced(middle), returns, TOLERANCE)
        moved.insert(index + 1, (middle, run.state))
    return moved


def _hits(branch: _Branch, target: Saddle, reach: float) -> Iterator[tuple[float, float]]:
    """The steepness and offset of each crossing of the target's stable subspace within `reach`."""
    point, covector = target.station.point, target.station.covector
    for (low, left), (high, right) in pairwise(branch):
        before, after = (float(covector @ (end - point)) for end in (left, right))
        if before * after < 0:
            share = before / (before - after)
            if np.linalg.norm(left + share * (right - left) - point) < reach:
                yield abs((after - before) * low / (high - low)), low + share * (high - low)
