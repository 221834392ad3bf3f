"""The crossing at which one h-set lands on another, and a window of time around it."""

from collections.abc import Iterator
from itertools import chain, pairwise

import numpy as np

from kscap.errors import BadInput, NotProved
from kscap.search.solver import Plane, solve, velocity
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.coverings.hsets import HSet
from kscap.trusted.coverings.plan import Timing
from kscap.trusted.equations.equation import Equation
from kscap.trusted.parallel import heartbeat

MAX_RETURN_TIME = 50.0
MAX_PERIODS = 64
STRETCH = 2.0  # of time, solved at once


def find_window(equation: Equation, source: HSet, target: HSet) -> Timing:
    """A window around the first crossing at which the image of `source` meets `target`.

    Failing that it is around the nearest miss, so that the proof can say what is violated.
    Without a section, it is the first such multiple of the equation's period.
    """
    if not target.section:
        return _whole_periods(equation, source, target)
    start = padded_centre(equation, source, target)
    leaving = 10 * np.linalg.norm(source.enclosure().radius)
    speed = np.linalg.norm(velocity(equation, start))
    crossings = chain(_crossings(equation, start, target, MAX_RETURN_TIME), [(np.inf, start)])
    earlier, misses = 0.0, []
    for (time, state), (later, _) in pairwise(crossings):
        half = min(time - earlier, later - time) / 16
        earlier = time
        if time * speed <= leaving:
            continue  # the source lies astride the section
        if _lands(equation, source, target, time, state):
            return time - half, time + half
        distance = np.linalg.norm(state[: target.modes] - target.centre.midpoint)
        misses.append((distance * time**2, (time - half, time + half)))
    if not misses:
        raise NotProved(
            f"the relation {source.name} → {target.name}: the centre of {source.name} does not "
            f"cross the section of {target.name} within time {MAX_RETURN_TIME:g}",
            "Check the equation and the sets, or give the window.",
        )
    return min(misses)[1]


def _whole_periods(equation: Equation, source: HSet, target: HSet) -> Timing:
    if (period := equation.period) is None:
        raise BadInput(f"{target.name} has no section, so the relation needs its exact time")
    state, misses = padded_centre(equation, source, target), []
    for count in range(1, max(int(MAX_RETURN_TIME / float(period)), 1) + 1)[:MAX_PERIODS]:
        heartbeat()
        state = solve(equation, state, float(period)).state
        if _lands(equation, source, target, count * float(period), state):
            return period * count
        distance = np.linalg.norm(state[: target.modes] - target.centre.midpoint)
        misses.append((distance * count**2, count))
    return period * min(misses)[1]


def padded_centre(equation: Equation, source: HSet, *others: HSet) -> Floats:
    """The centre of `source`, with enough modes for the solver to follow it to the others."""
    size = max(24, *(3 * hset.modes // 2 for hset in (source, *others)))
    return _padded(source.centre.midpoint, min(equation.space.whole(size), equation.space.limit))


def crossing_time(equation: Equation, start: Floats, target: HSet, window: Timing) -> float:
    """The time in `window` at which the solution from `start` crosses the section of `target`."""
    if not isinstance(window, tuple):
        return float(window)
    for time, _ in _crossings(equation, start, target, window[1]):
        if window[0] <= time <= window[1]:
            return time
    raise NotProved(f"no crossing of the section of {target.name} is in the window {window}")


def map_derivative(
    equation: Equation, start: Floats, directions: Floats, target: HSet, time: float
) -> Floats:
    """The derivative along `directions` of the map to the crossing at `time`, in modes."""
    size = len(start)
    run = solve(equation, start, time, directions=_padded(directions, size), tolerance=1e-7)
    if not target.section:
        return run.columns
    normal, field = _padded(target.section.normal.midpoint, size), velocity(equation, run.state)
    return run.columns - np.outer(field, normal @ run.columns) / (normal @ field)


def _crossings(
    equation: Equation, state: Floats, target: HSet, duration: float
) -> Iterator[tuple[float, Floats]]:
    if not target.section:
        return
    normal = target.section.normal.midpoint
    plane = Plane(_padded(normal, len(state)), float(normal @ target.section.origin), 0)
    for begun in np.arange(0, duration, STRETCH):
        heartbeat()
        run = solve(equation, state, STRETCH, plane=plane)
        yield from zip((begun + run.crossing_times).tolist(), run.crossings, strict=True)
        state = run.state


def _lands(equation: Equation, source: HSet, target: HSet, time: float, state: Floats) -> bool:
    """Whether the image meets the target to first order; `state` is the image of the centre."""
    exits, matrix = source.exits, target.chart.matrix.midpoint / target.radii[:, None]
    landing = matrix @ (state[: target.modes] - target.centre.midpoint)
    if abs(landing[exits:]).max(initial=0) > 2:
        return False
    if abs(landing[:exits]).max(initial=0) <= 1:
        return True
    directions = source.directions.midpoint[:, :exits]
    columns = map_derivative(
        equation, padded_centre(equation, source, target), directions, target, time
    )
    reach = abs(matrix[:exits] @ columns[: target.modes]) @ source.radii[:exits]
    return bool((abs(landing[:exits]) <= 1 + reach).all())


def _padded(array: Floats, size: int) -> Floats:
    return np.concatenate([array, np.zeros((size - len(array), *array.shape[1:]))])
