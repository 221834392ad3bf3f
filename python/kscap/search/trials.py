"""Trial runs of the integrator, which guide the choice of radii. Nothing here decides."""

from dataclasses import dataclass

import numpy as np

from kscap.aids.refinement import lean
from kscap.search.solver import jacobian, solve, velocity
from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.coverings.covering import Trial
from kscap.trusted.coverings.hsets import HSet
from kscap.trusted.coverings.plan import Timing
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.sets import Tail
from kscap.trusted.integration.settings import Settings


@dataclass(frozen=True)
class Landing:
    """Where the image of a set with one exit direction lies, in the coordinates of a target.

    The exit faces land at least `reach` from the target's centre, on opposite sides, and `error`
    is the doubt in that. `extent` bounds each coordinate, and `tail` the later modes.
    """

    trial: Trial
    reach: float
    error: float
    extent: Floats
    tail: Tail

    @property
    def window(self) -> Timing:
        """That of the run."""
        return self.trial.window

    def obstacle(self, target: HSet) -> str:
        """The first inequality of the covering relation that fails, if any."""
        shares = self.extent[1:] / target.radii[1:]
        if not self.reach > target.radii[0]:
            return f"the exit faces reach {self.reach:.3g}, not past {target.radii[0]:.3g}"
        if not shares.max() < 1:
            return f"entry coordinate {shares.argmax() + 1} takes {shares.max():.3g} times its room"
        if not self.tail.constant < target.tail.constant:
            return f"the tail {self.tail} is not inside {target.tail}"
        return ""


def try_relation(
    equation: Equation, source: HSet, target: HSet, time: float, settings: Settings | None
) -> Landing:
    """Integrates `source` for about `time`, to the place of `target`, whatever its radii."""
    timing = _timing(equation, source, target, time)
    trial = Trial(equation, source, target, timing, lean(settings, source))
    image = trial.image
    faces = [
        image.coordinates(Interval.concatenate([Interval([end]), source.box[1:]]))[0]
        for end in (-source.radii[0], source.radii[0])
    ]
    low, high = sorted(faces, key=lambda face: float(face.midpoint))
    reach = float(min(-low.upper, high.lower))
    return Landing(trial, reach, float(high.radius), image.coordinates().magnitude, image.tail)


def _timing(equation: Equation, source: HSet, target: HSet, time: float) -> Timing:
    if period := equation.period:
        return period * round(time / float(period))
    centre = target.centre.midpoint
    field = velocity(equation, centre)
    if source.moves:
        half = _delay(equation, source, target, time, field)
        return float(time - half), float(time + half)
    turning_time = np.linalg.norm(field) / np.linalg.norm(jacobian(equation, centre) @ field)
    half = min(float(turning_time) / 8, time / 16)
    return time - half, time + half


def _delay(equation: Equation, source: HSet, target: HSet, time: float, field: Floats) -> float:
    """How far a moving set's crossings may be from `time`. Its window must fit into one step."""
    start, goal = (
        np.asarray(np.polynomial.chebyshev.chebval(0.0, [one.centre.midpoint, *one.motion]))
        for one in (source, target)
    )
    edges = source.directions.midpoint * source.radii
    run = solve(equation, start, time, directions=edges, tolerance=1e-8)
    along = abs(field @ (run.state - goal)) + abs(field @ run.columns).sum()
    size = max(abs(edges).max(), abs(run.columns).max())
    return float(3 * along / (field @ field) + 12 * size / np.linalg.norm(field))
