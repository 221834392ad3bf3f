"""The flow over a given time, and Poincaré maps."""

from __future__ import annotations

import numpy as np

from kscap import _core
from kscap.aids.deadline import check_time
from kscap.aids.room import require_room
from kscap.errors import BadInput
from kscap.limits import MAX_RETURNS, MAX_TIME
from kscap.trusted.arithmetic.exact import Exact, exact
from kscap.trusted.arithmetic.interval import Interval, IntervalLike, native_ends
from kscap.trusted.arithmetic.linalg import extended
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.numbers import ZERO, Number, number
from kscap.trusted.integration.checks import checked, checked_float, checked_integer, checked_type
from kscap.trusted.integration.noise import starting_set
from kscap.trusted.integration.results import Course, Image, image_of
from kscap.trusted.integration.sections import Chart, Section
from kscap.trusted.integration.sets import Enclosure, Initial, StateSet, Tail
from kscap.trusted.integration.settings import Progress, Settings


def flow(
    equation: Equation,
    initial: Initial,
    time: Exact | Number,
    *,
    start: Exact = 0,
    derivative: bool | IntervalLike = False,
    chart: Chart | None = None,
    settings: Settings | None = None,
    progress: Progress | None = None,
    _recorded: tuple[int, int] | None = None,
) -> Image:
    """Encloses the solutions from `initial` after `time`, or raises `NotProved`.

    If the equation depends on t, they begin at t = `start`, and `time` counts from there.
    Both are exact, and may be text such as "pi/2". So may the state: "u = 0.5 + cos(x); v = 0".
    `derivative` asks for the derivative too: along the columns of a matrix, or with True along
    the explicit modes of `initial`. The chart defaults to those same modes. Of a long list that
    ends in rounding noise, only the modes before the noise are explicit.
    """
    duration = exact_time(equation, time, "the time")
    clock = exact_time(equation, start, "the starting time", -MAX_TIME)
    states, given = _read(equation, initial)
    run = native_integrator(equation, states, derivative, settings, clock, _recorded)
    span = duration.interval().intersection(Interval(0, MAX_TIME))
    native = _core.flow(run, span.tolist(), _native_chart(chart, states), _checked(progress))
    course = Course(equation, given, clock, duration)
    return image_of(native, states.box, course, _recorded and _core.path(run))


def poincare_map(
    equation: Equation,
    initial: Initial,
    section: Section,
    *,
    direction: int = 1,
    returns: int = 1,
    window: tuple[float, float] | None = None,
    max_time: float = 100.0,
    start: Exact = 0,
    derivative: bool | IntervalLike = False,
    chart: Chart | None = None,
    settings: Settings | None = None,
    progress: Progress | None = None,
    _recorded: tuple[int, int] | None = None,
) -> Image:
    """Encloses the map from `initial` to a crossing of `section`, or raises `NotProved`.

    Crossings count if they go to the side `direction`: 1, -1, or 0 for either. The map takes each
    point to its crossing number `returns` before `max_time`. A set that starts on the section,
    astride it or within rounding error of it must leave it transversally, and that passage does
    not count. With a `window` of time, the map instead takes each point to its only crossing in
    the window, in any direction, which must be `direction`. The crossing is proved transversal, so
    the map is continuous, and continuously differentiable along every segment in the set.

    `start`, `derivative` and `chart` are as in `flow`.
    """
    checked_type(section, "the section", Section)
    direction = checked_integer(direction, "direction", -1, 1)
    returns = checked_integer(returns, "returns", 1, MAX_RETURNS)
    if window is None:
        span = (0.0, checked_float(max_time, "max_time", 0, MAX_TIME))
    elif returns != 1:
        raise BadInput("give either a window or a number of returns")
    else:
        span = checked_window(window)
    clock = exact_time(equation, start, "the starting time", -MAX_TIME)
    states, given = _read(equation, initial)
    run = native_integrator(equation, states, derivative, settings, clock, _recorded)
    plane = _core.Section(native_ends(section.normal), section.origin)
    side = side_of(equation, states, section)
    rule = _core.CrossingRule(direction, returns, window is not None, *span, side)
    native = _core.poincare_map(run, plane, rule, _native_chart(chart, states), _checked(progress))
    course = Course(equation, given, clock, None)
    return image_of(native, states.box, course, _recorded and _core.path(run))


def exact_time(equation: Equation, time: Exact | Number, name: str, least: float = 0) -> Number:
    """One exact number from `least` to the limit. It may be an expression, such as "pi/2"."""
    checked_type(equation, "the equation", Equation)
    try:
        value = time if isinstance(time, Number) else number(exact(time, name))
    except BadInput:
        value = equation.space.number(time, name)
    if value.ranges() or value.imag:
        raise BadInput(f"{name} must be one real number, not {value!s:.40}")
    if value.bounds()[0] < least or value.bounds()[1] > MAX_TIME:
        raise BadInput(f"{name} must lie between {least} and {MAX_TIME}, not {value!s:.40}")
    return value


def checked_window(window: tuple[float, float]) -> tuple[float, float]:
    """`window` as two increasing times within the limit."""
    if not isinstance(window, tuple | list) or len(window) != 2:
        raise BadInput("a window is a pair of times")
    opens, closes = (checked_float(end, "an end of the window", 0, MAX_TIME) for end in window)
    if opens >= closes:
        raise BadInput(f"the window ({opens}, {closes}) is empty")
    return opens, closes


def native_integrator(
    equation: Equation,
    states: StateSet,
    derivative: bool | IntervalLike,
    settings: Settings | None,
    start: Number = ZERO,
    recorded: tuple[int, int] | None = None,
) -> _core.Integrator:
    """The engine, set up at the time `start`. It keeps its path in `recorded` modes and steps."""
    check_time()  # a short run never calls `progress`
    settings = checked_type(settings, "the settings", Settings, Settings())
    directions = None
    if derivative is not False:
        matrix = np.eye(len(states.centre)) if derivative is True else derivative
        directions = native_ends(checked(matrix, "the derivative's directions", None, None))
        if not directions[0].size:
            raise BadInput("the derivative needs at least one direction")
    columns = len(states.box) + (0 if directions is None else directions[0].shape[1])
    room = require_room(equation.space, len(states.centre), columns, settings)
    chosen = settings.native(room)
    begin = start.interval().tolist()
    run = _core.Integrator(equation.native(), states.native(), directions, chosen, begin)
    if recorded:
        _core.record(run, *recorded)
    return run


def _read(equation: Equation, initial: Initial) -> tuple[StateSet, str | StateSet | Enclosure]:
    """The set that a run starts from, and what its statement names. Both come from one reading."""
    if isinstance(initial, str):
        state = equation.space.state(initial)
        return starting_set(equation, state.modes), state.text
    states = starting_set(equation, initial)
    if isinstance(initial, StateSet | Enclosure):
        return states, initial
    return states, Enclosure(Interval(initial), Tail())


def side_of(equation: Equation, states: StateSet, section: Section) -> int:
    """The side of `section` on which the whole set lies, by more than rounding error; else 0.

    Each interval of the set enters once, so unlike the engine's this bound is sharp.
    """
    size = max(len(section.origin), len(states.centre))
    normal, given = extended(section.normal, size), len(states.centre)
    terms = [
        normal * (extended(states.centre, size) - extended(section.origin, size)),
        (normal[:given] @ states.frame) * states.box,
        normal[:given] * states.drift * Interval(-1, 1),
    ]
    if given < size:
        later = states.tail.bound(equation.space.wavenumbers(size)[given:])
        terms.append(normal[given:] * Interval.around(0, later))
    height = Interval.concatenate(terms).sum()
    scale = normal.magnitude @ extended(states.centre, size).magnitude + height.magnitude
    return int(height.lower > 1e-14 * scale) - int(height.upper < -1e-14 * scale)


def _native_chart(chart: Chart | None, start: StateSet) -> _core.Chart:
    if chart is None:
        chart = Chart(np.zeros(len(start.centre)), np.eye(len(start.centre)))
    checked_type(chart, "the chart", Chart)
    return _core.Chart(native_ends(chart.origin), native_ends(chart.matrix))


def _checked(progress: Progress | None) -> Progress | None:
    if progress is not None and not callable(progress):
        raise BadInput(f"progress must be callable, not {type(progress).__name__}")
    return progress
