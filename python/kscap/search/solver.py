"""The stiff floating-point solver, with derivatives. Nothing here is rigorous.

It solves the Galerkin projection onto as many modes as the state has, at the middle of every
parameter range.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from kscap import _core
from kscap.trusted.arithmetic.interval import Floats

_NONE = np.zeros(0)


class Solvable(Protocol):
    """An `Equation`, or one member of its range."""

    def native(self) -> _core.Equation: ...


@dataclass(frozen=True, eq=False)
class Plane:
    """The crossings of `normal`·a = `level` towards the side `direction` (0 for either)."""

    normal: Floats
    level: float = 0.0
    direction: int = 1


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Where a run ended, and what it met on the way. States are rows.

    `columns` is the derivative of the flow over the fixed time `time`, applied to the directions.
    """

    time: float
    state: Floats
    columns: Floats
    crossing_times: Floats
    crossings: Floats
    samples: Floats


def solve(
    equation: Solvable,
    state: Floats,
    duration: float,
    *,
    directions: Floats | None = None,
    plane: Plane | None = None,
    stop_after: int = 0,
    sample_times: Floats = _NONE,
    tolerance: float = 1e-10,
    start: float = 0.0,
    column_tolerance: float = 0.0,
) -> Trajectory:
    """Integrates for `duration`, or up to crossing number `stop_after` if that comes first.

    A start on the plane is no crossing. `sample_times` must increase, and count from the time
    `start`. The derivative is held to 100 times the tolerance, or to `column_tolerance` if that is
    more. Raises `NotProved` if the solution blows up.
    """
    plane = plane or Plane(_NONE)
    columns = np.zeros((len(state), 0)) if directions is None else directions
    request = _core.TraceRequest(
        duration,
        tolerance,
        plane.normal,
        plane.level,
        plane.direction,
        stop_after,
        sample_times,
        start,
        column_tolerance,
    )
    return Trajectory(*_core.trace(equation.native(), state, columns, request))


def velocity(equation: Solvable, state: Floats, time: float = 0.0) -> Floats:
    """The vector field at `state`."""
    return _core.velocity(equation.native(), state, time)


def jacobian(equation: Solvable, state: Floats, time: float = 0.0) -> Floats:
    """The derivative of the vector field at `state`."""
    return _core.jacobian(equation.native(), state, time)
