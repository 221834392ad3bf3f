"""Heteroclinic orbits by shooting, and their stations (docs/searching.md). Nothing is rigorous."""

from dataclasses import replace
from itertools import islice

import numpy as np

from kscap.errors import NotProved
from kscap.search.manifolds import TOLERANCE, Shot, advance, approaches, separation
from kscap.search.saddles import Saddle
from kscap.search.stations import Station, field_at
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation

ATTEMPTS = 6
"""The budget of approaches to a saddle that Newton's method tries to make exact."""

NEWTON_STEPS = 8
EXTRA_PERIODS = 24
"""The budget of periods for which a connection follows its target."""

SHARP_TOLERANCE = 1e-10


def find_connection(equation: Equation, source: Saddle, target: Saddle, points: int) -> Shot:
    """A rough shot that converges to `target`, from a manifold of `points`, or `NotProved`."""
    near = separation(equation, source, target) / 200
    for shot in islice(approaches(equation, source, target, points), ATTEMPTS):
        try:
            return _landed(equation, shot, target, near, TOLERANCE)
        except NotProved:
            continue
    raise NotProved(
        f"no connection from period {source.orbit.period:.6g} to {target.orbit.period:.6g}"
    )


def sharpened(
    equation: Equation, shot: Shot, target: Saddle, leaves: float, arrives: float
) -> Shot:
    """The same connection, from just within `leaves` of its source to `arrives` of `target`."""
    shot = receded(equation, shot, shot.source.periods_to_grow(abs(shot.offset) / leaves))
    return _landed(equation, shot, target, arrives, SHARP_TOLERANCE)


def receded(equation: Equation, shot: Shot, periods: int) -> Shot:
    """The same connection, from that many periods of its source earlier."""
    if periods <= 0:
        return shot
    source = shot.source
    inner = Shot(source, shot.offset / source.multiplier**periods, periods * source.returns)
    goal = replace(source.station, point=source.displaced(shot.offset))
    inner, _ = aimed(equation, inner, goal, abs(shot.offset) / 100, SHARP_TOLERANCE)
    return replace(inner, returns=inner.returns + shot.returns)


def prolonged(equation: Equation, shot: Shot, target: Saddle, near: float, returns: int) -> Shot:
    """The same connection, with periods of `target` added until it has that many `returns`."""
    if returns < shot.returns or (returns - shot.returns) % target.returns:
        raise NotProved("the connection changes its course within the range")
    for count in range(shot.returns, returns + 1, target.returns):
        shot, _ = aimed(
            equation, replace(shot, returns=count), target.station, near, SHARP_TOLERANCE
        )
    return shot


def stations(equation: Equation, shot: Shot, target: Saddle) -> list[Station]:
    """The start of `shot` and each of its upward crossings. The first tangent is the source's."""
    source = shot.source
    start = source.displaced(shot.offset)
    tangent = source.station.tangent[:, None]  # so that the solver steps as it did when aiming
    run = advance(equation, source, start, shot.returns, SHARP_TOLERANCE, tangent)
    points, times = [start, *run.crossings], [0.0, *run.crossing_times]
    matrices = [_returned(equation, source, x, 1, 1e-6, np.eye(len(x)))[1] for x in points[:-1]]
    tangents, covectors = [source.station.tangent], [target.station.covector]
    for forward, backward in zip(matrices, reversed(matrices), strict=True):
        tangents.append(forward @ tangents[-1])
        covectors.insert(0, covectors[0] @ backward)
    # What is left of the errors has grown along the unstable manifold; slide back along it.
    miss = covectors[-1] @ (points[-1] - target.station.point) / (covectors[-1] @ tangents[-1])
    points = [point - miss * tangent for point, tangent in zip(points, tangents, strict=True)]
    return [
        Station(time, point, field_at(equation, point), tangent, covector / (covector @ tangent))
        for time, point, tangent, covector in zip(times, points, tangents, covectors, strict=True)
    ]


def _landed(equation: Equation, shot: Shot, target: Saddle, near: float, tolerance: float) -> Shot:
    """Adds periods of `target` until the shot ends within `near` of it."""
    for _ in range(EXTRA_PERIODS):
        shot, gap = aimed(equation, shot, target.station, near, tolerance)
        if gap < near:
            return shot
        shot = replace(shot, returns=shot.returns + target.returns)
    raise NotProved(f"the connection does not come within {near:.2g} of its target")


def aimed(
    equation: Equation, shot: Shot, goal: Station, near: float, tolerance: float
) -> tuple[Shot, float]:
    """Moves the offset until the end lies on the stable subspace of `goal`; and the gap left."""
    source, tangent = shot.source, shot.source.station.tangent[:, None]
    for _ in range(NEWTON_STEPS):
        start = source.displaced(shot.offset)
        end, columns = _returned(equation, source, start, shot.returns, tolerance, tangent)
        miss = float(goal.covector @ (end - goal.point))
        step = -miss / float(goal.covector @ columns[:, 0])
        if not abs(step) < abs(shot.offset) / 2:
            break
        shot = replace(shot, offset=shot.offset + step)
        gap = float(np.linalg.norm(end + step * columns[:, 0] - goal.point))
        if abs(miss) < max(gap, near):
            return shot, gap
    raise NotProved("Newton's method loses the connection")


def _returned(
    equation: Equation,
    saddle: Saddle,
    state: Floats,
    returns: int,
    tolerance: float,
    directions: Floats,
) -> tuple[Floats, Floats]:
    """The return map and its derivative along `directions`."""
    run = advance(equation, saddle, state, returns, tolerance, directions)
    field, index = field_at(equation, run.state), saddle.orbit.cut.index
    if field is None:
        return run.state, run.columns
    return run.state, run.columns - np.outer(field / field[index], run.columns[index])
