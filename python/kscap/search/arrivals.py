"""Cuts of a box of initial conditions, and times at which its parts reach a basin. Not rigorous."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from kscap.errors import NotProved
from kscap.limits import MAX_INITIAL_PARTS, MAX_TIME
from kscap.search.modes import fewest_modes, resized, without_noise
from kscap.search.solver import solve
from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.fixed_points.local_maps import TimeMap
from kscap.trusted.fixed_points.neighbourhoods import Neighbourhood
from kscap.trusted.integration.boxes import UNCUT, halves
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import heartbeat
from kscap.trusted.theorems.convergence import Arrival

FINEST = 2.0**-10
"""No part is cut once its width is this share of the whole box's."""


def arrivals_from(
    basin: Neighbourhood[TimeMap], initial: Interval, settings: Settings | None = None
) -> tuple[list[int], list[Arrival]]:
    """Halves each part that fails along its widest mode, depth first, within the budget.

    `settings` are for the first try, with the whole box, in place of the map's.
    """
    map, whole = basin.map, initial.width.max()
    cuts: list[int] = []
    arrivals: list[Arrival] = []
    # A run that may add modes takes long to fail, so parts have a fixed number.
    modes = (map.settings and map.settings.modes) or max(24, 3 * len(map.frame.centre) // 2)
    fixed = replace(map.settings or Settings(tolerance=1e-7), modes=max(modes, len(initial)))
    waiting, widest = [(initial, _time_of_box(basin, initial))], 0.0
    while waiting:
        part, time = waiting.pop()
        width = part.width.max()
        last = width <= max(FINEST * whole, 1e-12) or len(cuts) >= 2 * MAX_INITIAL_PARTS - 64
        if last or not arrivals or width <= 1.5 * widest:
            try:
                arrivals.append(_arrival(basin, part, time, fixed if cuts else settings, last))
            except NotProved as error:
                if last:
                    raise _given_up(error, part, len(arrivals)) if cuts else error from None
                if "not inside" in error.reason:  # it may only be late
                    time = max(time, _time_of_box(basin, part))
            else:
                cuts.append(UNCUT)
                widest = max(widest, width)
                continue
        cuts.append(int(np.argmax(part.width)))
        waiting += [(half, time) for half in reversed(halves(part, cuts[-1]))]
    return cuts, arrivals


def _arrival(
    basin: Neighbourhood[TimeMap],
    part: Interval,
    time: Fraction,
    settings: Settings | None,
    last: bool,
) -> Arrival:
    """A part that will not be cut gets a second try, with more time and a free number of modes."""
    try:
        return Arrival(basin, part, time, settings)
    except NotProved:
        if not last:
            raise
    return Arrival(basin, part, min(2 * time, Fraction(MAX_TIME)))


def _given_up(error: NotProved, part: Interval, done: int) -> NotProved:
    return NotProved(
        f"the budget for cutting the initial set ended after {done} parts: from {part}, "
        f"{error.reason}",
        "Try a smaller set of initial conditions.",
    )


def _time_of_box(basin: Neighbourhood[TimeMap], box: Interval) -> Fraction:
    """The latest arrival of the middle and two opposite corners, and time for the overestimate."""
    states = [box.midpoint, box.lower, box.upper] if box.width.max() > 1e-12 else [box.midpoint]
    return max(_time_of(basin, state) for state in states) + basin.map.duration * len(states[:2])


def _time_of(basin: Neighbourhood[TimeMap], start: Floats) -> Fraction:
    """A time at which the solution from `start` is well inside `basin`."""
    map, time = basin.map, Fraction(0)
    modes = len(map.frame.centre)
    start = without_noise(start)
    state = resized(start, fewest_modes(map.equation, max(len(start), modes + 16)))
    while time + 3 * map.duration < MAX_TIME:
        heartbeat()
        earlier, time = state, time + map.duration
        state = solve(map.equation, state, float(map.duration), tolerance=1e-7).state
        coordinates = np.linalg.solve(map.frame.shape, state[:modes] - map.frame.centre)
        if (
            np.abs(coordinates) < basin.domain.radii / 4 + 1e-7 / np.abs(map.frame.shape).max()
        ).all():
            return time
        if np.linalg.norm(state - earlier) <= 1e-10 * np.linalg.norm(state):
            break
    raise NotProved(
        f"in floating point, the solution from the modes {start.tolist()} does not enter the set "
        "that contracts to the equilibrium",
        "Try a set of initial conditions whose solutions all have one limit.",
    )
