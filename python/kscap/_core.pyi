"""The compiled engine. It is private: `kscap.trusted.integration` says what each part encloses."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]
_Intervals: TypeAlias = tuple[_Floats, _Floats]  # lower and upper ends
_Interval: TypeAlias = Sequence[float]  # lower and upper end
_Tail: TypeAlias = tuple[float, float, int]  # constant, decay, power
_Enclosure: TypeAlias = tuple[_Intervals, _Tail]
_Bounds: TypeAlias = tuple[_Enclosure, list[_Enclosure], _Floats]  # state, near columns, z
_Derivative: TypeAlias = tuple[_Intervals, _Floats]  # columns, and their norms past the chart
_Image: TypeAlias = tuple[  # time, state, offset, linear part, tail, derivative, statistics
    _Interval, _Enclosure, _Intervals, _Floats, float, _Derivative | None, tuple[int, int, int, int]
]
_Model: TypeAlias = tuple[list[_Floats], _Floats]  # a coefficient for each T_i(s), and a radius
_Stage: TypeAlias = tuple[_Interval, float, list[_Floats], _Floats]  # start, length, ā, deviation
_CurvedImage: TypeAlias = tuple[  # docs/method/curved.md, "The image"
    _Model,  # offset
    list[_Floats],  # linear part
    _Tail,
    _Model | None,  # columns: the directions, θ, and the far one
    _Floats | None,  # their sup norms in the tail
    _Model,  # the field
    float,  # its sup norm in the tail
    list[_Stage],
    tuple[int, int, int, int],
]
_Progress: TypeAlias = Callable[[float], None] | None

def operation(symbol: str, left: _Intervals, right: _Intervals) -> _Intervals: ...
def function(name: str, argument: _Intervals) -> _Intervals: ...
def product(left: _Intervals, right: _Intervals) -> _Intervals: ...
def inverse(matrix: _Intervals, guess: _Floats) -> _Intervals: ...
def spectral_norm(matrix: _Intervals, guess: _Floats) -> _Interval: ...
def least_eigenvalue(matrix: _Intervals, guess: _Floats) -> _Interval: ...
def kernels() -> list[str]: ...
def kernel() -> str: ...
def select_kernel(name: str) -> None: ...
def limit_threads(threads: int) -> int: ...
def count_as_task(running: bool) -> None: ...

class Space:
    """Each row of `table` is (row, component, part, kx, ky, sign), in the order of the rows.

    That entry is `sign` times the coordinate (docs/method/equation.md, "Spaces"). The table holds a
    whole wavenumber more than the longest vector, which has `limit` modes.
    """

    def __init__(self, dimension: int, limit: int, table: NDArray[np.int32]) -> None: ...

class Term:
    """Adds (coefficient + θ·slope)·beat(t)·∂^outer(wave·Π factors) to the equation of `target`.

    A factor is a component, the orders of its derivative in x and y, and the index of an operator
    to invert, or -1. The wave is one in x times one in y, where k is cos kx, or sin |k|x if k is
    negative. `beat` is an index into the equation's beats, or -1.
    """

    def __init__(
        self,
        target: int,
        coefficient: _Interval,
        slope: _Interval,
        outer: tuple[int, int],
        factors: Sequence[tuple[int, int, int, int]],
        wave: tuple[int, int],
        beat: int,
    ) -> None: ...

class Equation:
    """A system for θ in [-1, 1]. The caller must know that it keeps the space.

    A beat (f, sine) is sin or cos of 2πft. A turn (u, v, c, slope, j) adds -c·Dv to the equation of
    u and c·Du to that of v, where D has their order, and j of it in y. An operator lists even
    orders in x and y with their coefficients, and must damp.
    """

    def __init__(
        self,
        space: Space,
        terms: Sequence[Term],
        beats: Sequence[tuple[_Interval, bool]],
        turns: Sequence[tuple[int, int, _Interval, _Interval, int]],
        operators: Sequence[Sequence[tuple[int, int, _Interval]]],
    ) -> None: ...
    @property
    def tail_power(self) -> int: ...
    @property
    def is_advective(self) -> bool: ...

class Settings:
    def __init__(
        self,
        modes: int,
        order: int,
        tolerance: float,
        max_step: float,
        room: int = 0,
        lean: bool = False,
    ) -> None: ...

class InitialSet:
    def __init__(
        self, centre: _Intervals, frame: _Intervals, radii: _Floats, drift: _Intervals, tail: _Tail
    ) -> None: ...

class Chart:
    def __init__(self, origin: _Intervals, matrix: _Intervals) -> None: ...

class Section:
    def __init__(self, normal: _Intervals, origin: _Floats) -> None: ...

class CrossingRule:
    def __init__(
        self, direction: int, count: int, windowed: bool, opens: float, closes: float, side: int
    ) -> None: ...

class Integrator:
    def __init__(
        self,
        equation: Equation,
        initial: InitialSet,
        directions: _Intervals | None,
        settings: Settings,
        start: _Interval,
    ) -> None: ...
    def step(self, max_length: float) -> tuple[float, _Interval, _Bounds, _Bounds]: ...

def field(equation: Equation, modes: _Intervals, tail: _Tail) -> _Intervals: ...
def flow(integrator: Integrator, time: _Interval, chart: Chart, progress: _Progress) -> _Image: ...
def poincare_map(
    integrator: Integrator, section: Section, rule: CrossingRule, chart: Chart, progress: _Progress
) -> _Image: ...
def record(integrator: Integrator, modes: int, steps: int) -> None: ...
def path(integrator: Integrator) -> _Floats: ...
def misses(path: _Floats, duration: float, boxes: _Intervals, excused: _Floats) -> bool:
    """`excused` has a row for each box: up to when, and from when to when, it does not count."""

class Family:
    """Equations whose coefficients, and whose clock's speed, are Chebyshev series in s.

    The matrices have a row for each T_i, and a column for each term of `equation` and each turn.
    """

    def __init__(
        self, equation: Equation, coefficients: _Intervals, slopes: _Intervals, speed: _Floats
    ) -> None: ...

def curved_flow(
    family: Family,
    centre: _Floats,
    frame: _Floats,
    radii: _Floats,
    tail: _Tail,
    duration: _Interval,
    slack: float,
    derivative: bool,
    settings: Settings,
    progress: _Progress,
    chart: _Intervals | None = None,
) -> _CurvedImage: ...
def curved_product(left: _Model, right: _Model) -> _Model: ...

class TraceRequest:
    def __init__(
        self,
        duration: float,
        tolerance: float,
        normal: _Floats,
        level: float,
        direction: int,
        stop_after: int,
        sample_times: _Floats,
        start: float,
        column_tolerance: float,
    ) -> None: ...

def trace(
    equation: Equation, state: _Floats, directions: _Floats, request: TraceRequest
) -> tuple[float, _Floats, _Floats, _Floats, _Floats, _Floats]: ...
def velocity(equation: Equation, state: _Floats, time: float) -> _Floats: ...
def jacobian(equation: Equation, state: _Floats, time: float) -> _Floats: ...
def probe(name: str, equation: Equation, arguments: dict[str, _Floats]) -> dict[str, _Floats]:
    """One part of a step, for tests/engine alone. A wheel does not have it."""
