"""The map between h-sets that move with the parameter (docs/method/moving-sets.md)."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from kscap import _core
from kscap.aids.room import require_room
from kscap.errors import BadInput, NotProved
from kscap.trusted.arithmetic.interval import Floats, Interval, native_ends
from kscap.trusted.arithmetic.linalg import extended, inverse, padded
from kscap.trusted.branches.families import family
from kscap.trusted.branches.models import Model
from kscap.trusted.coverings.hsets import HSet
from kscap.trusted.coverings.plan import Timing
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.numbers import ZERO
from kscap.trusted.frozen import certified
from kscap.trusted.integration.results import Course, Derivative, Image, Statistics
from kscap.trusted.integration.sections import Chart
from kscap.trusted.integration.sets import Enclosure, Tail
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import heartbeat

SHARP = Settings(order=11, tolerance=1e-14)  # the step control does not see a motion's errors
CELLS = np.linspace(-1, 1, 9).tolist()  # of time, in a step that does not miss a box as a whole


class Flight:
    """One run of the curved integrator from `part` of `source`, over a window or an exact time.

    The point r starts at the coordinates `shift + slopes @ (r - part.midpoint)` of a square frame.
    """

    def __init__(self, equation: Equation, source: HSet, part: Interval, timing: Timing) -> None:
        self.equation, self.source, self.part, self.timing = equation, source, part, timing
        self.frame = source.directions.midpoint
        if source.section:
            across = padded(source.section.frame, source.modes).midpoint[:, :1]
            self.frame = np.hstack([across, self.frame])
        start = source.centre + source.directions @ part.midpoint
        self.centre, self.undo = start.midpoint, inverse(self.frame)
        self.shift, self.slopes = self.undo @ (start - self.centre), self.undo @ source.directions
        self.reach = self.shift + self.slopes @ (part - part.midpoint)
        self.window = Interval(*timing) if isinstance(timing, tuple) else None
        middle = (timing[0] + timing[1]) / 2 if isinstance(timing, tuple) else timing.interval()
        self.time = Interval(middle)

    def image(
        self, target: HSet, chart: Chart, directions: Interval | None, settings: Settings | None
    ) -> Image:
        """Encloses the map into `target`, in a chart about its centre that moves with it."""
        size, modes, part = target.modes, self.source.modes, self.part
        if len(chart.origin) != size or (directions is not None and len(directions) != modes):
            raise BadInput("the cones of an h-set that moves must have as many modes as the set")
        normal = extended(target.section.normal if target.section else [0.0], size)
        rows = Interval.concatenate([chart.matrix, normal[None]])
        run = self._run(settings, directions is not None, rows)
        offset, linear, later, columns, beyond, velocity, fastest, _, statistics = run
        centre, moves, field = (
            Model.of_native(*offset)[:, 0],
            Model.of_native(linear)[:, :modes],
            Model.of_native(*velocity),
        )
        explicit = field.terms.shape[1]  # the rows of the chart follow those of the modes
        goal = Model(Interval.concatenate([chart.origin[None], target.motion])).after(rows)
        away, gain = (centre[explicit:] - goal).hull(), moves[explicit:].hull()
        slide, speed = field[:size, 0].after(rows).hull(), Model.of(self.source.speed).hull()
        window = self.window
        rate = Interval(1) if window is None else slide[-1]
        if not abs(rate).lower > 0:
            raise NotProved(f"the flow is not shown to cross the section of {target.name}")
        delay = -(away[-1] + gain[-1] @ self.reach) / rate
        if window is not None and not window.contains_in_interior(self.time + delay * speed):
            raise NotProved(
                f"the crossing of the section of {target.name} is enclosed in "
                f"{self.time + delay * speed}, which is not inside the window {self.timing}"
            )
        leading = (gain[:-1] @ self.slopes).midpoint
        rest = (gain[:-1] @ self.slopes - leading) @ (part - part.midpoint) + slide[:-1] * delay
        sweep = field[:, 0].hull()
        state = centre[:explicit].hull() + moves[:explicit].hull() @ self.reach + sweep * delay
        wavenumbers = self.equation.space.wavenumbers(explicit)[size:]

        derivative = None
        if directions is not None and columns is not None and beyond is not None:
            # The columns along the directions, and the far one. That of the leeway is dropped.
            mixing = extended(self.undo @ directions, modes + 2)
            mixing = Interval.concatenate([mixing, np.eye(modes + 2)[:, -1:]], 1)
            flow = (Model.of_native(*columns) @ mixing).hull()
            lag = flow[-1:] / rate
            near = flow[explicit:-1] - slide[:-1, None] * lag
            between = (flow[size:explicit] - sweep[size:, None] * lag).magnitude
            past = Interval(beyond) @ abs(mixing) + abs(lag) * fastest
            outside = np.vstack([between, past.upper]).max(axis=0)
            far = near[:, -1].magnitude
            derivative = certified(Derivative, near[:, :-1], far, outside[:-1], float(outside[-1]))

        duration = None if isinstance(self.timing, tuple) else self.timing
        return certified(
            Image,
            time=self.time / speed + delay,
            state=Enclosure(state, Tail(*later)),
            box=part,
            offset=away[:-1] + gain[:-1] @ self.shift + rest,
            linear=leading,
            drift=np.zeros(len(leading)),
            tail=Tail(*later).holding(state[size:], wavenumbers),
            derivative=derivative,
            statistics=certified(Statistics, *statistics),
            course=Course(self.equation, self.source.states(part), ZERO, duration),
        )

    def misses(self, boxes: Interval, settings: Settings) -> bool:
        """True if no solution meets a row of `boxes`, in its leading modes, during the run."""
        size = boxes.shape[1]

        def apart(modes: Model, spread: Floats) -> bool:
            seen = Interval.around(Model(modes.hull()).hull(), spread[:size])
            return bool(((seen.upper < boxes.lower) | (seen.lower > boxes.upper)).any(axis=1).all())

        try:
            path = self._run(settings, False, None)[7]
        except NotProved:
            return False
        for _, _, series, spread in path:
            modes = Model(Interval(np.array(series)[..., :size])).swapped()
            cells = (modes.on(cell) for cell in pairwise(CELLS))
            if not (apart(modes, spread) or all(apart(one, spread) for one in cells)):
                return False
        return True

    def _run(
        self, settings: Settings | None, derivative: bool, rows: Interval | None
    ) -> _core._CurvedImage:
        source, (low, high) = self.source, map(self.equation.parameter_at, (-1, 1))
        parameter = Model(Interval([(high + low) / 2, (high - low) / 2]))
        size = len(self.centre)
        require_room(self.equation.space, size, size * (1 + len(source.motion)), settings)
        return _core.curved_flow(
            family(self.equation, parameter, 0.0, source.speed)[0],
            np.vstack([self.centre, source.motion]),
            self.frame,
            self.reach.magnitude,
            (source.tail.constant, source.tail.decay, source.tail.power),
            self.time.tolist(),
            (self.window - self.time).magnitude if self.window is not None else 0.0,
            derivative,
            (SHARP if settings in (None, Settings()) else settings).native(),
            heartbeat,
            None if rows is None else native_ends(rows),
        )
