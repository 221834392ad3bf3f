"""Connections followed through a range of a parameter (docs/searching.md). Nothing is rigorous."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from kscap.errors import NotProved
from kscap.search.heteroclinic import aimed, prolonged, receded, stations
from kscap.search.manifolds import TOLERANCE, Shot, separation
from kscap.search.modes import resized
from kscap.search.saddles import Saddle
from kscap.search.shooting import close_up, sharpened
from kscap.search.stations import Station
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation

NODES = tuple(Fraction(tenths, 10) for tenths in (-10, -7, 0, 7, 10))
"""The positions θ at which a motion is interpolated. They are near those of Chebyshev."""

MIDDLE = len(NODES) // 2

LOW_DEGREE = 2
"""A motion of this degree is integrated in half the time."""

HALVINGS = 4
"""How often a step of the parameter that loses a connection is halved."""

Shots = tuple[Shot, Shot]
"""Connections from one saddle to another, and back."""


def continued(
    equation: Equation, shots: Shots, start: Fraction, end: Fraction, halvings: int = HALVINGS
) -> Shots:
    """What `shots`, at the position `start` of the range, become at `end`; or `NotProved`."""
    if start == end:
        return shots
    try:
        there = equation.part(end, end)
        first, second = (_saddle(there, shot.source) for shot in shots)
        near = separation(there, first, second) / 200
        one, two = (
            aimed(there, replace(shot, source=source), target.station, near, TOLERANCE)
            for shot, source, target in zip(shots, (first, second), (second, first), strict=True)
        )
        if max(one[1], two[1]) > 8 * near:
            raise NotProved("the connection ends far from its target")
    except NotProved:
        if not halvings:
            raise
        middle = (start + end) / 2
        shots = continued(equation, shots, start, middle, halvings - 1)
        return continued(equation, shots, middle, end, halvings - 1)
    return one[0], two[0]


def _saddle(equation: Equation, near: Saddle) -> Saddle:
    old = near.orbit
    symmetry = old.symmetry and equation.symmetry(old.symmetry.text)
    modes = len(near.station.point)
    orbit = close_up(equation, old.cut, resized(old.nodes, modes), old.time, symmetry)
    if orbit is None or not abs(orbit.multipliers[0]) > 1 > abs(orbit.multipliers[1]):
        raise NotProved(f"the orbit of period {old.period:.6g} does not go on as a saddle")
    saddle = Saddle.of(equation, sharpened(equation, orbit, 1e-12), modes)
    station = saddle.station
    sign = math.copysign(1, station.tangent @ near.station.tangent)
    turned = replace(station, tangent=sign * station.tangent, covector=sign * station.covector)
    return replace(saddle, station=turned)


@dataclass(frozen=True)
class Course:
    """One connection at each of the `NODES` of the range of `equation`."""

    equation: Equation
    shots: Sequence[Shot]
    targets: Sequence[Saddle]

    @property
    def station(self) -> Station:
        """That of the source, with its motion."""
        return _moving([shot.source.station for shot in self.shots])

    @property
    def periods(self) -> Floats:
        """Those of the source."""
        return np.array([shot.source.orbit.period for shot in self.shots])

    def departures(self, offset: float) -> Floats:
        """The logarithm, at each node, of where a shot passes that is at `offset` in the middle."""
        periods = round(self._laps(offset))
        return np.log([abs(one.offset / one.source.multiplier**periods) for one in self.shots])

    def route(self, shot: Shot, arrives: float) -> list[Station]:
        """The stations of `shot`, which is the middle one after `sharpened`, with their motions."""
        routes, periods = [], round(self._laps(shot.offset))
        for theta, own, target in zip(NODES, self.shots, self.targets, strict=True):
            equation = self.equation.part(theta, theta)
            if theta:
                own = receded(equation, own, periods)
                own = prolonged(equation, own, target, arrives, shot.returns)
            routes.append(stations(equation, own if theta else shot, target))
        return [_moving(one) for one in zip(*routes, strict=True)]

    def _laps(self, offset: float) -> float:
        middle = self.shots[MIDDLE]
        return math.log(abs(middle.offset / offset), abs(middle.source.multiplier))


def courses(equation: Equation, shots: Shots) -> tuple[Course, Course]:
    """Both connections through the whole range, from `shots` at its middle.

    Else the findings of `NotProved` name the side, ±1, on which one is lost.
    """
    found = {MIDDLE: shots}
    for index in (*range(MIDDLE + 1, len(NODES)), *reversed(range(MIDDLE))):
        last = index - 1 if index > MIDDLE else index + 1
        try:
            found[index] = continued(equation, found[last], NODES[last], NODES[index])
        except NotProved as error:
            raise NotProved(error.reason, "", {"side": index - last}) from None
    there, back = zip(*(found[index] for index in sorted(found)), strict=True)
    return (
        Course(equation, there, [shot.source for shot in back]),
        Course(equation, back, [shot.source for shot in there]),
    )


def smoothed(station: Station, radius: float) -> Station:
    """`station` with a motion of `LOW_DEGREE`, if the later terms are small beside `radius`."""
    assert station.motion is not None
    rest = np.linalg.norm(station.motion[LOW_DEGREE:]) * np.linalg.norm(station.covector)
    small = rest * station.stretch < radius / 100
    return replace(station, motion=station.motion[:LOW_DEGREE]) if small else station


def speed_of(times: Floats, degree: int) -> Floats:
    """The series by which the middle one of these times is divided to give the others."""
    return _series(times[MIDDLE] / times)[: degree + 1] if np.ptp(times) else np.ones(1)


def _moving(members: Sequence[Station]) -> Station:
    centre, *motion = _series(np.array([one.point for one in members]))
    times = np.array([one.time for one in members])
    return replace(members[MIDDLE], point=centre, motion=np.array(motion), times=times)


def _series(values: Floats) -> Floats:
    series: Floats = np.polynomial.chebyshev.chebfit(
        np.array(NODES, dtype=float), values, len(NODES) - 1
    )
    return series
