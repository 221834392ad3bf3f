"""An h-set with cones that covers itself around a saddle (docs/searching.md). Nothing is proved."""

from dataclasses import dataclass, replace

import numpy as np

from kscap.errors import NotProved
from kscap.search.following import Course, smoothed, speed_of
from kscap.search.manifolds import Shot
from kscap.search.saddles import Saddle
from kscap.search.trials import try_relation
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.coverings.covering import Trial
from kscap.trusted.coverings.hsets import Cones, HSet
from kscap.trusted.coverings.plan import Timing
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.sets import Tail
from kscap.trusted.integration.settings import Settings

TRIALS = 8
"""The budget of trial runs for one loop."""

DOUBT = 0.125
"""The error aimed at, as a share of the distance by which the exit faces overshoot."""

MOVING_DOUBT = 0.3
"""The most that is accepted for a set that moves."""

DEPARTURE = 0.6
"""The share of the exit radius at which the chain leaves, well apart from what stays."""

OUTMOST = 0.79
"""The largest such share over a range."""

ENTRY_ROOM = 4
"""The entry radii over the extent of the set's own image. A chain has to arrive there too."""


@dataclass(frozen=True)
class Loop:
    """A set around `saddle` that covered itself in a trial run with this `window`.

    `trial` is that run, if the set has not changed since.
    """

    saddle: Saddle
    hset: HSet
    window: Timing
    trial: Trial | None = None

    @property
    def cones(self) -> Cones:
        """The form that gains 1 along each of the set's axes, if the stable multipliers are 0."""
        form = np.full(len(self.hset.radii), -1.0)
        form[0] = 1 / (self.saddle.multiplier**2 - 1)
        return Cones(self.hset.shape, form)

    @property
    def image_radius(self) -> float:
        """The exit radius of the set's image."""
        return float(abs(self.saddle.multiplier) * self.hset.radii[0])


def find_loop(
    equation: Equation, name: str, leaving: Shot, largest: float, settings: Settings | None
) -> Loop:
    """The largest set, up to exit radius `largest`, that suits its cones and the shot `leaving`."""
    saddle = leaving.source
    tail = Tail(power=equation.tail_power)
    hset = saddle.station.hset(name, tail)
    radii = largest * np.where(np.arange(len(hset.radii)), 1e-12, 0.01)
    for _ in range(TRIALS):
        hset = hset.replace(radii=radii, tail=tail)
        try:
            trial = try_relation(equation, hset, hset, saddle.orbit.period, settings)
        except NotProved as error:
            obstacle = error.reason
            radii = radii / abs(saddle.multiplier) ** saddle.periods_to_grow(16)
            continue
        # The error is quadratic in the exit radius, and the overshoot is linear.
        scale = DOUBT * (abs(saddle.multiplier) - 1) * radii[0] / trial.error
        obstacle = trial.obstacle(hset)
        if not obstacle and scale > 0.8:
            return Loop(saddle, hset, trial.window, trial.trial)
        obstacle = obstacle or f"the error {trial.error:.3g} leaves no room for cones"
        scale = min(scale, largest / radii[0])
        if not scale * radii[0] > 1e-9 * largest:
            break  # the error is not the set's doing; a range of the parameter can cause this
        radius = _fitted(leaving, scale * radii[0])
        radii = np.array([radius, *(ENTRY_ROOM * scale**2 * trial.extent[1:])])
        tail = replace(tail, constant=ENTRY_ROOM * trial.tail.constant)
    raise NotProved(
        f"no set covers itself around period {saddle.orbit.period:.6g}: at exit radius "
        f"{hset.radii[0]:.3g}, {obstacle}"
    )


def crowding(course: Course, loop: Loop) -> Floats:
    """How far the chain's departure moves from node to node, as shares of the room in one set.

    What stays for one more period must not reach as far out on that side as the departure.
    """
    multiplier = loop.saddle.multiplier
    inmost = OUTMOST / multiplier ** (2 if multiplier < 0 else 1) + 1.5 * DOUBT
    room = max(np.log(OUTMOST / inmost), 0.05)
    shares: Floats = abs(np.diff(_departures(course, loop))) / room
    return shares


def moving_loop(course: Course, loop: Loop, settings: Settings | None) -> Loop:
    """`loop`, which is that of the middle of `course`, through the whole range."""
    fixed, saddle, growth = loop.hset, loop.saddle, abs(loop.saddle.multiplier)
    widest = np.array([np.exp(_departures(course, loop).max()) / OUTMOST, *fixed.radii[1:]])
    full = course.station
    designs = [(full, widest, MOVING_DOUBT), (full, widest / growth, MOVING_DOUBT)]
    if (low := smoothed(full, widest[0])) is not full:
        designs.insert(0, (low, widest, 1.5 * DOUBT))
    for station, radii, doubt in designs:
        overshoot = (growth - 1) * radii[0]
        hset = station.hset(fixed.name, fixed.tail)
        hset = hset.replace(radii=radii, speed=speed_of(course.periods, len(hset.motion)))
        trial = try_relation(course.equation, hset, hset, saddle.orbit.period, settings)
        if trial.error < doubt * overshoot:
            radii[1:] = np.maximum(radii, ENTRY_ROOM * trial.extent)[1:]
            tail = replace(hset.tail, constant=max(hset.tail.constant, 2 * trial.tail.constant))
            return Loop(saddle, hset.replace(radii=radii, tail=tail), trial.window)
    raise NotProved(
        f"the set around period {saddle.orbit.period:.6g} has the error {trial.error:.3g} as it "
        f"moves, against an overshoot of {overshoot:.3g}"
    )


def _departures(course: Course, loop: Loop) -> Floats:
    """The logarithm of the exit coordinate at which the chain leaves, at each node."""
    stretch = loop.saddle.station.stretch
    return course.departures(DEPARTURE * loop.hset.radii[0] / stretch) + float(np.log(stretch))


def _fitted(leaving: Shot, largest: float) -> float:
    """The largest exit radius up to `largest` at whose share `DEPARTURE` the shot passes."""
    saddle = leaving.source
    radius = abs(leaving.offset) * saddle.station.stretch / DEPARTURE
    periods = max(saddle.periods_to_grow(radius / largest), 0)
    return float(radius / abs(saddle.multiplier) ** periods)
