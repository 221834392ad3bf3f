"""The integrator one step at a time, with the output of the paper's section 5.2."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING

from kscap import _core
from kscap.limits import MAX_TIME
from kscap.trusted.arithmetic.exact import Exact
from kscap.trusted.arithmetic.interval import Floats, Interval, IntervalLike
from kscap.trusted.frozen import Result, certified
from kscap.trusted.integration.checks import checked_float
from kscap.trusted.integration.maps import exact_time, native_integrator
from kscap.trusted.integration.noise import starting_set
from kscap.trusted.integration.sets import Enclosure, Initial
from kscap.trusted.integration.settings import Settings

if TYPE_CHECKING:
    from kscap.trusted.equations.equation import Equation


class Bounds(Result):
    """Bounds on the solutions and on their derivative V, at one time or over a step.

    `columns[j]` encloses V along direction j, tail included. `far` is the paper's z: entry i
    bounds the norm of row i of V on the modes past the directions, and the last entry bounds all
    rows past the explicit ones. Both are empty without the derivative.
    """

    state: Enclosure
    columns: tuple[Enclosure, ...]
    far: Floats


def _bounds_of(native: _core._Bounds) -> Bounds:
    state, columns, far = native
    near = tuple(map(Enclosure.from_native, columns))
    return certified(Bounds, Enclosure.from_native(state), near, far)


class Step(Result):
    """One accepted step of `length` h, which ends at a time in `time`.

    `end` holds [u], V and z at that time. `rough` holds [E] and [E_V], valid throughout the step.
    """

    length: float
    time: Interval
    end: Bounds
    rough: Bounds


class Stepper:
    """Advances a set step by step. The arguments are those of `flow`, and times count from 0."""

    def __init__(
        self,
        equation: Equation,
        initial: Initial,
        *,
        start: Exact = 0,
        derivative: bool | IntervalLike = False,
        settings: Settings | None = None,
    ) -> None:
        clock = exact_time(equation, start, "the starting time", -MAX_TIME)
        self._integrator = native_integrator(
            equation, starting_set(equation, initial), derivative, settings, clock
        )
        self._lock = threading.Lock()

    def step(self, max_length: float = 1.0) -> Step:
        """Takes one step of at most `max_length`, or raises `NotProved`."""
        limit = checked_float(max_length, "max_length", 1e-12, MAX_TIME)
        with self._lock:
            length, time, end, rough = self._integrator.step(limit)
        return certified(Step, length, Interval(*time), _bounds_of(end), _bounds_of(rough))
