"""H-sets along a heteroclinic orbit, from loop to loop (docs/searching.md). Nothing is proved."""

from dataclasses import dataclass, replace
from itertools import pairwise

from kscap.errors import NotProved
from kscap.search.following import LOW_DEGREE, Course, smoothed, speed_of
from kscap.search.heteroclinic import sharpened, stations
from kscap.search.loops import Loop
from kscap.search.manifolds import Shot
from kscap.search.stations import Station
from kscap.search.trials import try_relation
from kscap.trusted.coverings.covering import Trial
from kscap.trusted.coverings.hsets import HSet
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.settings import Settings

DESIGNS = 3
"""The budget of designs for one chain. Each has smaller sets than the last, and ends later."""

ROOM = 1.25
"""The factor by which every inequality is to hold."""

MOST_PERIODS = 2.1
"""The longest time of a relation, in periods of the longer loop."""

MOST_GROWTH = 32
"""The most that one relation may stretch its source, unless it has a single return."""


@dataclass(frozen=True)
class Chain:
    """Sets that covered each other in trial runs, both ends included, and those runs."""

    hsets: list[HSet]
    trials: list[Trial]


def find_chain(
    equation: Equation,
    label: str,
    shot: Shot,
    start: Loop,
    end: Loop,
    settings: Settings | None,
    course: Course | None = None,
) -> Chain:
    """Sets along the connection `shot`. The inner ones are named `label` and a number.

    They move, as the loops' sets must, if `shot` is the middle of a `course`.
    """
    middle = equation.part(0, 0) if course else equation
    leaves = start.hset.radii[0] / ROOM / start.saddle.station.stretch
    arrives = end.hset.radii[1:].max() / 4
    largest = 3 * min(start.image_radius, end.image_radius)
    longest = MOST_PERIODS * max(start.saddle.orbit.period, end.saddle.orbit.period)
    if course:  # its errors grow faster with the time and the size
        largest, longest = largest / 4, 0
    for design in range(DESIGNS - bool(course)):
        shot = sharpened(middle, shot, end.saddle, leaves, arrives)
        route = course.route(shot, arrives) if course else stations(equation, shot, end.saddle)
        legs = _legs(route, start.saddle.returns, longest)
        radii = _exit_radii(legs, largest / 4**design, end.hset.radii[0])
        try:
            low = not design and len(start.hset.motion) == LOW_DEGREE
            return _sized(equation, label, legs, radii, (start.hset, end.hset), settings, low)
        except NotProved as error:
            obstacle = error.reason
        shot = replace(shot, returns=shot.returns + end.saddle.returns)
    raise NotProved(f"the chain from {start.hset.name} to {end.hset.name} fails: {obstacle}")


def _legs(route: list[Station], first: int, longest: float) -> list[list[Station]]:
    """Splits `route` into legs that share their ends. The first has `first` returns."""
    stops = [len(route) - 1]
    for index in range(len(route) - 2, first, -1):
        longer = route[index - 1 : stops[0] + 1]
        if longer[-1].time - longer[0].time > longest or _peak(longer) > MOST_GROWTH:
            stops.insert(0, index)
    return [route[low : high + 1] for low, high in pairwise([0, first, *stops])]


def _peak(leg: list[Station]) -> float:
    """The most that the exit radius has grown at any later station of `leg`."""
    return max(station.stretch for station in leg[1:]) / leg[0].stretch


def _exit_radii(legs: list[list[Station]], largest: float, last: float) -> list[float]:
    """The exit radii wanted at the ends of `legs`, of which the `last` is given.

    Each set must stretch across the next. Beyond that, large sets are quicker to integrate, so
    their images may reach `largest`; but not the final one, which must fit into the loop's set.
    """
    radii = [last]
    for leg in legs[:0:-1]:
        needed = ROOM**2 * radii[0] * leg[0].stretch / leg[-1].stretch
        radii.insert(0, needed if leg is legs[-1] else max(needed, largest / _peak(leg)))
    return radii


def _sized(
    equation: Equation,
    label: str,
    legs: list[list[Station]],
    radii: list[float],
    ends: tuple[HSet, HSet],
    settings: Settings | None,
    low: bool,
) -> Chain:
    """Fits each set around the image of the one before, with an exit radius up to that wanted.

    With `low`, motions have a low degree until that costs an eighth of a reach.
    """
    start, end = ends
    chain = Chain([start], [])
    for number, (leg, radius) in enumerate(zip(legs, radii, strict=True), 1):
        source = chain.hsets[-1]
        if source is not start and leg[0].times is not None and leg[-1].times is not None:
            speed = speed_of(leg[-1].times - leg[0].times, len(source.motion))
            source = chain.hsets[-1] = source.replace(speed=speed)
        station = smoothed(leg[-1], radius) if low else leg[-1]
        target = end if leg is legs[-1] else station.hset(f"{label}{number}", end.tail)
        trial = try_relation(equation, source, target, leg[-1].time - leg[0].time, settings)
        low = low and (source is start or 8 * trial.error < trial.reach)
        if target is not end:
            radius = min(radius, trial.reach / ROOM) if trial.reach > 0 else radius
            target = target.replace(
                radii=[radius, *(ROOM * trial.extent[1:])],
                tail=replace(end.tail, constant=ROOM * trial.tail.constant),
            )
        if obstacle := trial.obstacle(target):
            raise NotProved(f"in {source.name} → {target.name}, {obstacle}")
        chain.hsets.append(target)
        chain.trials.append(trial.trial)
    return chain
