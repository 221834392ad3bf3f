"""The sets of a proof, along an approximate connection."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from kscap.search.connecting.ends import Anchor
from kscap.search.connecting.paths import Path
from kscap.search.modes import envelope, resized
from kscap.search.sizing import GENTLE, falling, widened_about
from kscap.search.solver import jacobian, velocity
from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.fixed_points.domains import block_slices
from kscap.trusted.fixed_points.local_maps import LocalMap
from kscap.trusted.fixed_points.neighbourhoods import Neighbourhood
from kscap.trusted.fixed_points.saddles import solved_values
from kscap.trusted.integration.sets import Tail
from kscap.trusted.integration.settings import Settings
from kscap.trusted.theorems.routes import Route, Station

ROOM = 1.5
"""How much wider than in floating point the exits and the ends' sets are."""

AXES = 4
"""The entry directions of a station that follow the widest axes of the image."""


def route_along(
    path: Path,
    cores: tuple[Neighbourhood[LocalMap], Neighbourhood[LocalMap]],
    error: float,
    settings: Settings | None,
) -> Route:
    """Sets in which each leg may be off by `error`. `cores` hold the two fixed points."""
    source, target = path.source, path.target
    decay = min(GENTLE, *(core.domain.tail.decay for core in cores))
    tail = replace(cores[0].domain.tail, constant=0.0, decay=decay)
    start = source.coordinates(path.nodes[0])
    first = _about_source(source, cores[0], start, tail)
    last = _about_target(target, cores[1], path.landing, error, tail)
    unit = np.linalg.norm(target.directions[:, 0])
    radii = _exit_radii(path, last.domain.radii[: target.unstable] + error / unit, error)
    spread = resized(source.directions.T, len(path.landing)).T * first.domain.radii
    spread = spread[:, source.unstable :]
    push = np.abs(path.duals[1] @ path.linears[0] @ spread).sum(axis=1)
    departure = radii[0] + ROOM * np.abs(path.gain(0)) @ push
    stations = []
    for number in range(1, len(path.nodes)):
        spread = path.linears[number - 1] @ spread
        shape, spread = _frame(path.exits[number], path.duals[number], spread, error)
        time = _exact(source, path.times[number - 1])
        stations.append(Station(time, path.nodes[number], shape, radii[number]))
    leaving = start[: source.unstable]
    box, time = Interval(leaving - departure, leaving + departure), _exact(source, path.times[-1])
    return Route(first, box, tuple(stations), time, _slack(path), last, settings)


def _about_source(
    source: Anchor, core: Neighbourhood[LocalMap], start: Floats, tail: Tail
) -> Neighbourhood[LocalMap]:
    """As thin as the bend of the unstable manifold allows."""
    count, wanted = source.unstable, np.zeros(len(start))
    reach = _reach(source, start)[:count]
    wanted[:count] = ROOM * np.maximum(reach, reach.max() / 8)
    return widened_about(core, partial(solved_values, exits=count), wanted, tail)


def _about_target(
    target: Anchor, core: Neighbourhood[LocalMap], landing: Floats, error: float, tail: Tail
) -> Neighbourhood[LocalMap]:
    """As narrow in its exits as the bend of the stable manifold allows."""
    space, count = target.equation.space, target.unstable
    unit = np.linalg.norm(target.directions[:, 0])
    reach = _reach(target, target.coordinates(landing))
    floor = falling(space, reach.max() * unit / 8 + error, tail, len(landing))
    wanted = ROOM * envelope(reach) + floor[: len(reach)] / unit
    wanted[:count] = error / unit
    first = replace(tail, constant=1.0).bound(space.wavenumber(target.modes)).lower
    later = np.abs(landing[target.modes :]).max(initial=0)
    tail = replace(tail, constant=(floor[target.modes - 1] + 4 * later) / first)
    return widened_about(core, partial(solved_values, exits=count), wanted, tail)


def _reach(anchor: Anchor, coordinates: Floats) -> Floats:
    """The radii of the least intervals and discs that hold a point."""
    reach = np.abs(coordinates)
    for block in block_slices(anchor.map.frame.blocks):
        reach[block] = np.linalg.norm(reach[block])
    return reach


def _exit_radii(path: Path, last: Floats, error: float) -> list[Floats]:
    """Backward from the target. Turns each station's exits to the axes of what they must hold."""
    radii: list[Floats] = []
    wanted = last
    for number in reversed(range(len(path.nodes))):
        needed, exits, count = path.gain(number) * wanted, path.exits[number], len(wanted)
        if number and count > 1:
            turn = np.eye(exits.shape[1])
            turn[:count, :count] = np.linalg.svd(needed)[0]
            path.exits[number], path.duals[number] = exits @ turn, turn.T @ path.duals[number]
            needed = turn[:count, :count].T @ needed
        radii.insert(0, resized(ROOM * np.abs(needed).sum(axis=1), exits.shape[1]))
        wanted = radii[0] + error
    return radii


def _frame(exits: Floats, duals: Floats, spread: Floats, error: float) -> tuple[Floats, Floats]:
    """A station's shape, and columns that span about as much as its entries will."""
    spread = spread - exits @ (duals @ spread)
    axes = np.linalg.svd(spread)[0][:, : min(AXES, len(exits) - len(duals))]
    entries = np.linalg.qr(np.hstack([duals.T, axes]), mode="complete")[0][:, len(duals) :]
    widths = np.abs(entries.T @ spread).sum(axis=1) + 1e-4 * error
    return np.hstack([exits, entries]), entries * widths


def _exact(anchor: Anchor, time: float) -> Fraction:
    period = anchor.equation.period
    return Fraction(round(time / float(period))) if period else Fraction(f"{time:.15g}")


def _slack(path: Path) -> float:
    """A part of the time in which the velocity turns at the section."""
    if path.target.index is None:
        return 0.0
    equation = path.target.equation
    field = velocity(equation, path.landing)
    turning = abs(field[path.target.index]) / np.linalg.norm(
        jacobian(equation, path.landing) @ field
    )
    return float(f"{min(turning / 4, path.target.time / 32, path.times[-1] / 2):.2g}")
