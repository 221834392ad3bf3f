"""One integration of a tube, and Newton's map on its cells (docs/method/branches.md)."""

from __future__ import annotations

import numpy as np

from kscap import _core
from kscap.aids.room import require_room
from kscap.errors import Inconsistency
from kscap.trusted.arithmetic.interval import Floats, Interval, IntervalLike, native_ends
from kscap.trusted.branches.charts import borders_of, chart_of
from kscap.trusted.branches.families import family
from kscap.trusted.branches.models import Cell, Model
from kscap.trusted.branches.tubes import Tube
from kscap.trusted.fixed_points.domains import Domain, Values, require_contraction
from kscap.trusted.frozen import Value, certified
from kscap.trusted.integration.results import Derivative
from kscap.trusted.integration.sets import Tail
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import heartbeat


class Path(Value):
    """The explicit modes on each step of scaled time: a model in time of series in s."""

    starts: Interval
    lengths: Floats
    modes: tuple[Model, ...]


class Newton(Value):
    """z + `gain`·H(z) on a cell. The last rows of H are the conditions `borders`·z = 0."""

    domain: Domain
    values: Values
    derivative: Derivative
    gain: Floats
    borders: Interval

    def solution(self, levels: Interval | None = None) -> Interval:
        """Proves that H has exactly one zero for each s of the cell, and encloses it.

        With `levels`, it does so for `borders`·z = β, for every β in them.
        """
        offset, linear = self.values.offset, self.values.linear
        if levels is not None and len(levels):
            offset -= self.gain[:, -len(levels) :] @ levels
        values = Values(offset, linear, self.values.tail)
        self.domain.require_inside(values, "the image under the Newton map")
        require_contraction(self.derivative.norm(), "the Newton map")
        box = self.domain.box
        for _ in range(4):
            box = offset + linear @ box
        return box


class Run(Value):
    """The bounds on a tube's map G, for all s. Constructing it runs the C¹ integrator.

    The unknowns z are the explicit modes minus the centre, then the corrections of the parameter
    and of the time if there are any. Those are scaled so that each ranges over ±`tube.radius`.
    `offset`, `linear` and `columns` list the explicit modes, and then their coordinates in `frame`.
    """

    tube: Tube
    frame: Interval
    offset: Model  # with `linear`: G - centre on the explicit modes
    linear: Model
    tail: Tail
    columns: Model  # the explicit rows of DG; the last column bounds their norms on the tail
    beyond: Floats  # bounds the other rows of each of those columns
    velocity: Model
    velocity_beyond: float
    borders: Model
    path: Path
    scaled_time: Interval  # holds the time of the map, times the speed

    def __init__(self, tube: Tube) -> None:
        size, radius, tail = tube.modes, tube.radius, tube.tail
        room = require_room(tube.equation.space, size, size * len(tube.centre), tube.settings)
        closing = tube.symmetry.apply(np.eye(size)).T if tube.symmetry else np.eye(size)
        equations, middle = family(tube.equation, tube.curve, tube.leeway, tube.speed)
        slack = (Model.of(tube.speed).hull() * tube.slack).upper
        chart, self.frame = chart_of(tube, middle, closing)
        rows = Interval(chart) @ closing
        offset, linear, later, columns, beyond, field, field_beyond, path, _ = _core.curved_flow(
            equations,
            tube.centre,
            np.eye(size),
            np.full(size, radius),
            (tail.constant, tail.decay, tail.power),
            tube.length.interval().tolist(),
            slack,
            True,
            (tube.settings or Settings()).native(room),
            heartbeat,
            native_ends(rows),
        )
        if columns is None or beyond is None:
            raise Inconsistency("the integrator returned no derivative")
        start, velocity, derivative = (Model.of_native(*one) for one in (offset, field, columns))
        velocity = Model.concatenate([velocity, velocity[:size].after(rows)], 0)

        # Columns along the modes, θ and the time, of which `wanted` are unknowns.
        scales = Interval.concatenate([np.ones(size), Interval([1.0, tube.slack]) / radius])
        wanted = [*range(size), *[size] * bool(tube.leeway), *[size + 1] * bool(tube.slack)]
        moves, near = (
            (Model.concatenate([part, velocity], 1) * scales)[:, wanted]
            for part in (Model.of_native(linear), derivative[:, :-1])
        )
        derivative = Model.concatenate([near, derivative[:, -1:]], 1)
        outside = (scales * np.append(beyond[:-1], field_beyond))[wanted].upper

        def listed(model: Model) -> Model:
            return Model.concatenate([model[:size].after(closing), model[-size:]], 0)

        rest, centre = slice(size, -size), Model.of(tube.centre)
        image = start.hull()[rest, 0] + moves.hull()[rest] @ Interval.around(
            0, [radius] * len(wanted)
        )
        wavenumbers = tube.equation.space.wavenumbers(size + len(image))[size:]
        self.tube, self.scaled_time = tube, Interval.around(tube.length.interval(), slack)
        self.offset = listed(start[:, 0]) - Model.concatenate([centre, centre.after(chart)], 0)
        self.linear, self.tail = listed(moves), Tail(*later).holding(image, wavenumbers)
        self.columns, self.velocity = listed(derivative), velocity[:size, 0].after(closing)
        self.beyond = _largest(derivative.hull()[rest], np.append(outside, beyond[-1]))
        self.velocity_beyond = float(_largest(velocity.hull()[rest], np.array([field_beyond]))[0])
        self.borders = Model.of(borders_of(tube, self.velocity.terms.midpoint, len(wanted)))
        starts, lengths, series, deviations = zip(*path, strict=True)
        self.path = Path(
            Interval(*np.array(starts).T),
            np.array(lengths),
            tuple(
                Model.of(
                    np.array(one)[..., :size], np.eye(len(one[0]), 1) * spread[:size]
                ).swapped()
                for one, spread in zip(series, deviations, strict=True)
            ),
        )

    def product(self, left: IntervalLike, model: Model) -> Model:
        """`left` times the modes that a model lists twice. Each row takes the sharper list."""
        ways = Interval(left), Interval(left) @ self.frame
        errors = model.terms[0].radius.reshape(2, self.tube.modes, -1).max(axis=2)
        direct, charted = (way.magnitude @ error for way, error in zip(ways, errors, strict=True))
        taken = (direct <= charted)[:, None] * 1.0
        return model.after(Interval.concatenate([ways[0] * taken, ways[1] * (1 - taken)], 1))

    def newton(self, cell: Cell) -> Newton:
        """Newton's map for H = (projection·G - identity, borders), with one gain for the cell."""
        tube, borders, size = self.tube, self.borders.on(cell), self.tube.modes
        linear, columns = (one.on(cell).trimmed(1e-3) for one in (self.linear, self.columns))
        identity, projection = np.eye(borders.terms.shape[-1]), tube.projection
        slope, rows = (one.on((0.0, 0.0)).hull().midpoint for one in (linear[:size], borders))
        gain = -np.nan_to_num(
            np.linalg.pinv(np.vstack([projection @ slope - identity[:size], rows]))
        )
        left = Interval(gain[:, :size]) @ projection
        own = (
            Model.concatenate([Model.of(-identity[None, :size]), borders], 0).trimmed(1e-3)
        ).after(gain) + identity
        columns = self.product(left, columns)
        slopes, xx = (self.product(left, linear) + own).hull(), (columns[:, :-1] + own).hull()
        xy = columns[:, -1].hull().magnitude
        strayed = Model.of(tube.centre).after(projection - np.eye(size)).on(cell)
        offset = self.product(left, self.offset.on(cell)) + strayed.after(gain[:, :size])
        start = tube.equation.space.wavenumber(size)
        return Newton(
            Domain(np.full(len(gain), tube.radius), (1,), tube.tail, start),
            Values(offset.hull(), slopes, self.tail),
            certified(Derivative, xx, xy, self.beyond[:-1], float(self.beyond[-1])),
            gain,
            borders.hull(),
        )


def _largest(rows: Interval, others: Floats) -> Floats:
    return np.vstack([rows.magnitude, others]).max(axis=0)  # type: ignore[no-any-return]
