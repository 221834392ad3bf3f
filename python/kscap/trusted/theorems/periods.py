"""The least period and the symmetry of an orbit (docs/method/periodic-orbits.md).

Each function is about a fixed point with the given coordinates in `core`.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate
from math import ceil
from operator import matmul

import numpy as np

from kscap.errors import NotProved
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.fixed_points.neighbourhoods import Map, Neighbourhood
from kscap.trusted.fixed_points.return_maps import OrbitMap, ReturnMap, forcing_period
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import heartbeat


def require_no_earlier_return(core: Neighbourhood[OrbitMap], coordinates: Interval) -> None:
    """With a shorter period, the point would be back after a divisor of its returns.

    The returns are the upward crossings of the section, or the periods of the equation.
    """
    map, start = core.map, core.map.states(coordinates, core.values.tail)
    if isinstance(map, ReturnMap) and not map.keeps(map.symmetry):
        if not (_first_lap_decides(map, coordinates) or stays_away(core, coordinates, map.laps)):
            raise NotProved(
                f"the period is not shown to be the least: the orbit may close within {map.laps} "
                "runs of its return map"
            )
        return
    returns = map.crossings * map.laps // 2 if isinstance(map, ReturnMap) else map.periods
    for divisor in (number for number in range(1, returns) if returns % number == 0):
        if isinstance(map, ReturnMap):
            image, what = map.crossing(start, 2 * divisor), "returns to the section"
        else:
            time, what = forcing_period(map.equation) * divisor, "periods of the equation"
            image = map.passage(start, time)
        if image.coordinates(target_drift=map.frame.drift).overlaps(coordinates):
            raise NotProved(
                f"the period is not shown to be the least: the orbit may close after {divisor} of "
                f"its {returns} {what}",
            )


def _first_lap_decides(map: ReturnMap, coordinates: Interval) -> bool:
    """Whether every shorter period is ruled out by the run's ending at its first crossing."""
    if map.symmetry is None or map.crossings != 1:
        return False
    point, laps = map.modes(coordinates), map.laps
    powers = [None, *accumulate([map.symmetry] * (laps - 1), matmul)]
    on_plane = [i + 1 for i, power in enumerate(powers) if map.keeps(power)]
    moving = [
        i for i, power in enumerate(powers) if power and not power.apply(point).overlaps(point)
    ]
    return all(
        any(i * k % laps < k for i in on_plane) or (laps % k == 0 and laps // k in moving)
        for k in range(2, laps + 1)
    )


def stays_away(
    core: Neighbourhood[Map],
    coordinates: Interval,
    laps: int = 1,
    steps: int = 24,
    meets: Callable[[Interval, Interval], bool] = Interval.overlaps,
) -> bool:
    """Whether the solution, whose period is `laps` times `core.time`, has no shorter one.

    `meets` says whether a box may hold a state that counts as a return to the point.
    """
    from kscap.trusted.integration.stepper import Stepper  # most orbits never need it

    map, point, period = core.map, core.map.modes(coordinates), core.time * laps
    start = map.states(coordinates, core.values.tail)
    away: list[tuple[float, float]] = []  # spans of time in which the state is not the point
    begin, reached = 0.0, 0.0
    with suppress(NotProved):
        stepper = Stepper(map.equation, start, settings=Settings(tolerance=1e-7))
        while reached < period.upper:
            heartbeat()
            step = stepper.step(period.upper / steps)
            swept, reached = step.rough.state.modes[: len(point)], step.time.lower
            if meets(swept, point[: len(swept)]):
                begin = step.time.upper
            elif begin < reached:
                away = [*(span for span in away if span[0] != begin), (begin, reached)]
                if reached > period.upper / 2 and rules_out_fractions(away, period):
                    return True
    return False


def rules_out_fractions(spans: Sequence[tuple[float, float]], period: Interval) -> bool:
    """Whether for every k ≥ 2 a multiple of `period`/k lies in a span. Large k fit the longest."""
    exact = [(Fraction(first), Fraction(last)) for first, last in spans]
    least, most = Fraction(period.lower), Fraction(period.upper)
    large = ceil(most / max(last - first for first, last in exact))
    return all(
        any(ceil(first * k / least) * most / k <= last for first, last in exact)
        for k in range(2, large)
    )


def half_shifted(core: Neighbourhood[OrbitMap], coordinates: Interval) -> bool | None:
    """Whether half a period shifts the orbit by half the period in x. None is undecided.

    If it does and that shift keeps the section, it takes the point to the middle crossing.
    """
    map, space = core.map, core.map.equation.space
    if not isinstance(map, ReturnMap) or space.dimension > 1:
        return None
    shift, middle = map.equation.half_shift, map.crossings * map.laps // 2
    if shift is not None and shift == map.symmetry and map.laps == 2:
        return True
    if not map.keeps(map.symmetry):
        return None
    signs = np.where(space.wavenumbers(len(map.frame.centre)) % 2, -1.0, 1.0)
    flipped = bool(signs[map.index] == -1)
    if flipped and map.frame.centre[map.index] != 0:
        return None
    if middle % 2 != flipped:
        return False
    if shift is None and not space.plain:
        return None  # it is not worth a run
    try:
        image = map.crossing(map.states(coordinates, core.values.tail), middle)
    except NotProved:
        return None
    shifted = map.modes(coordinates) * signs
    return None if image.state.modes[: len(shifted)].overlaps(shifted) else False
