"""What a rigorous integration returns."""

from __future__ import annotations

from dataclasses import field, replace
from typing import TYPE_CHECKING

from kscap import _core
from kscap.errors import BadInput
from kscap.trusted.arithmetic.interval import Floats, Interval, IntervalLike, adopted
from kscap.trusted.arithmetic.linalg import norm
from kscap.trusted.frozen import Result, Value, certified
from kscap.trusted.integration.sets import Enclosure, StateSet, Tail
from kscap.trusted.reporting.report import AtMost, Cell, Report, Table
from kscap.trusted.reporting.shown import Shown

if TYPE_CHECKING:
    from kscap.trusted.equations.equation import Equation
    from kscap.trusted.equations.numbers import Number

WHOLE_RANGE = Interval(-1, 1)


class Derivative(Result):
    """Bounds on a map's derivative that hold at every point of the initial set.

    The domain is X ⊕ Y. X has the coordinates along the given directions, and Y consists of the
    modes past their length, in the sup norm. The range splits likewise into the chart's
    coordinates and the modes past the chart.

    `xx` encloses the leading block. `xy[i]` bounds the norm of row i on Y. `yx[j]` bounds the
    sup norm of column j past the chart. `yy` bounds the norm of the last block.
    """

    xx: Interval
    xy: Floats
    yx: Floats
    yy: float

    def norm(self) -> float:
        """An upper bound on the operator norm, in the paper's norm max(‖x‖₂, ‖y‖∞)."""
        return float(Interval([norm(self.xx) + norm(self.xy), norm(self.yx) + self.yy]).max().upper)


class Statistics(Result):
    """The work that a run took: steps accepted and rejected, and the final modes and order."""

    steps: int
    rejected: int
    modes: int
    order: int


class Course(Value):
    """What was integrated: from `initial` at t = `start`, for `duration` or else to a crossing."""

    equation: Equation
    initial: str | StateSet | Enclosure
    start: Number
    duration: Number | None

    def hull(self) -> Enclosure:
        """Encloses the initial condition."""
        if isinstance(given := self.initial, StateSet):
            modes = given.centre + given.frame @ given.box + given.drift * WHOLE_RANGE
            return Enclosure(modes, given.tail)
        if isinstance(given, str):
            return Enclosure(self.equation.space.state(given).modes, Tail())
        return given


class Image(Shown):
    """The image of a set under a flow or a Poincaré map.

    Every point takes a time in `time` and lands in `state`. In the chart, the point with
    coordinates r in `box`, at the parameter's position θ, lands in
    `offset + linear @ (r - box.midpoint) + θ·drift`, and its modes past the chart obey `tail`.
    `course` says what was integrated.
    """

    time: Interval
    state: Enclosure
    box: Interval
    offset: Interval
    linear: Floats
    drift: Floats
    tail: Tail
    derivative: Derivative | None
    statistics: Statistics
    course: Course
    _path: Floats | None = field(default=None, compare=False)

    @property
    def equation(self) -> Equation:
        """The equation that was integrated. Its `space` says what the modes are."""
        return self.course.equation

    @property
    def statement(self) -> str:
        """What was proved, in words."""
        course, space, size = self.course, self.equation.space, len(self.state.modes)
        initial, choice = course.initial, "For every choice of values in the ranges, each"
        if not isinstance(initial, str):
            initial = f"the given {'set' if isinstance(initial, StateSet) else 'modes'}"
        event = (
            f"has the crossing that was asked for, transversally, after a time in {self.time}"
            if course.duration is None
            else f"exists up to the time {course.start + course.duration}"
        )
        return (
            f"{choice if self.equation.ranges else 'Each'} solution that starts at t = "
            f"{course.start} from {initial} {event}. Its first {size} modes then lie in the "
            f"intervals below. Each later mode, from {space.label(size)} on, is at most "
            f"{self.state.tail} in size, where k is its wavenumber"
            f"{'' if space.wavenumber(size) else ', and at most that constant at k = 0'}."
        )

    def values(self, x: object) -> dict[str, Interval]:
        """Encloses each unknown, or "Re u" and "Im u", at an exact point X or "X, Y"."""
        return self.equation.space.values(self.state.modes, self.state.tail, x)

    def distance(self, target: str | IntervalLike) -> dict[str, float]:
        """Bounds sup |u - p| for each unknown, for a trigonometric polynomial p: text or modes."""
        return self.equation.space.distance(self.state.modes, self.state.tail, target)

    def coordinates(
        self, part: IntervalLike | None = None, target_drift: IntervalLike = 0
    ) -> Interval:
        """Encloses the chart's coordinates of the image of `part` of the box, by default all.

        They are taken relative to a target that moves by θ·`target_drift` in the chart.
        """
        box = self.box if part is None else Interval(part)
        if box.shape != self.box.shape or not self.box.contains(box):
            raise BadInput("the part does not lie in the box that was integrated")
        moved = (Interval(self.drift) - target_drift) * WHOLE_RANGE
        coordinates: Interval = self.offset + self.linear @ (box - self.box.midpoint) + moved
        return coordinates

    def report(self) -> Report:
        """What is printed, apart from how."""
        space, initial = self.equation.space, self.course.initial
        setting = (
            f"Equation: {self.equation.text}, for {space.description}. "
            f"The modes are those of {space.formula}."
        )
        tables = [self._table("Modes", self.state.modes)]
        if not isinstance(initial, str):
            initial = self.course.hull()
            later = ("later modes", f"within {initial.tail}" if initial.tail.constant else "0")
            title = "Enclosure of the given initial condition"
            tables.insert(0, self._table(title, initial.modes, later))
        if self.derivative is None:
            return Report("Image", [setting, self.statement], tables)
        rows, columns = self.derivative.xx.shape
        meaning = (
            "The bound on the derivative holds on the whole set, in the norm max(‖x‖₂, ‖y‖∞). At "
            f"the start x has the {columns} coordinates along the given directions, at the end "
            f"the {rows} of the chart, and y has the modes past those."
        )
        tables.append(Table("Derivative", [("norm", AtMost(self.derivative.norm()))]))
        return Report("Image", [setting, self.statement, meaning], tables)

    def _table(self, title: str, modes: Interval, *more: tuple[Cell, Cell]) -> Table:
        labels = map(self.equation.space.label, range(len(modes)))
        return Table(title, [*zip(labels, modes, strict=True), *more])


def image_of(
    native: _core._Image, box: Interval, course: Course, path: Floats | None = None
) -> Image:
    """The engine's result on `box`."""
    time, landing, offset, linear, tail, derivative, statistics = native
    state = Enclosure.from_native(landing)
    return certified(
        Image,
        time=Interval(*time),
        state=state,
        box=box,
        offset=adopted(offset),
        linear=linear[:, :-1],
        drift=linear[:, -1],
        tail=replace(state.tail, constant=tail),
        derivative=None if derivative is None else _derivative_of(derivative),
        statistics=certified(Statistics, *statistics),
        course=course,
        _path=path,
    )


def _derivative_of(native: _core._Derivative) -> Derivative:
    columns, beyond = adopted(native[0]), native[1]
    xx, xy = columns[:, :-1], columns[:, -1].magnitude
    return certified(Derivative, xx, xy, beyond[:-1], float(beyond[-1]))
