"""The frame of a proof, which follows a fixed point through a parameter range. Not rigorous."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from kscap.aids.eigenframes import eigenframe
from kscap.errors import NotProved
from kscap.limits import MAX_TIME
from kscap.search.equilibria import equilibrium_near, growth_rates
from kscap.search.frames import leading_block, spread_apart
from kscap.search.modes import envelope, fewest_modes, modes_needed, resized, thrifty, time_scale
from kscap.search.returns import CloseReturn, orbit_behind
from kscap.search.shooting import ApproximateOrbit, sharpened
from kscap.search.solver import solve
from kscap.search.tails import tail_method
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation
from kscap.trusted.fixed_points.local_maps import Frame, TimeMap
from kscap.trusted.fixed_points.return_maps import OrbitMap, PeriodMap, ReturnMap
from kscap.trusted.integration.settings import Settings

STRETCH = 64.0
"""The length of a frame's columns, except for the equations whose norm is the paper's.

In the norm max(‖r‖₂, ‖y‖∞) it divides the bound on the tail's effect, which is coarse, and
multiplies that on the effect on the tail, which is tiny.
"""

STEADY_TOLERANCE = 1e-13
"""For an equilibrium in the plane, whose tail sets the width of its values."""


def attracting_continuation(
    equation: Equation, near: ApproximateOrbit | None
) -> ApproximateOrbit | None:
    """What `near`, an orbit of a close equation, becomes for this one, if that attracts."""
    if near is None:
        return None
    nodes = resized(near.nodes, modes_needed(equation, near.nodes, 1e-7))
    symmetry = near.symmetry and equation.symmetry(near.symmetry)
    orbit = orbit_behind(equation, near.cut, CloseReturn(nodes, near.time, 0.0, symmetry))
    return orbit if orbit and abs(orbit.multipliers[0]) < 1 else None


def return_map(equation: Equation, orbit: ApproximateOrbit, settings: Settings | None) -> OrbitMap:
    """The map that has `orbit.point` as an approximate fixed point."""

    def point_for(end: Equation) -> Floats:
        return sharpened(end, sharpened(end, orbit, 1e-8), 1e-8).point

    cut, count, settings = orbit.cut, len(orbit.nodes), thrifty(equation, settings)
    centre, motion = branch_line(equation, orbit.point, point_for, cut.index + 2)
    frame = _frame(equation, cut.pinned(centre), orbit.derivative, motion[cut.free(len(centre))])
    if cut.timed:
        return PeriodMap(equation, settings, frame, count)
    max_time = min(float(f"{2 * orbit.time:.2g}"), MAX_TIME)
    return ReturnMap(equation, settings, frame, cut.index, count, max_time, orbit.symmetry)


def time_map(equation: Equation, point: Floats, settings: Settings | None) -> TimeMap:
    """The map that has the equilibrium `point` as an approximate fixed point."""
    duration = duration_for(equation, growth_rates(equation, point)[0])
    duration *= tail_method(equation).delay
    run = solve(equation, point, float(duration), directions=np.eye(len(point)), tolerance=1e-12)
    centre, motion = branch_line(equation, point, lambda end: equilibrium_near(end, point))
    frame = _frame(equation, centre, run.columns, motion)
    return TimeMap(equation, thrifty(equation, settings, STEADY_TOLERANCE), frame, duration)


def _frame(equation: Equation, centre: Floats, derivative: Floats, motion: Floats) -> Frame:
    dense = leading_block(derivative) if equation.space.dimension > 1 else len(motion)
    frame = frame_about(centre, derivative, motion, dense)
    if equation.released:
        return frame
    wavenumbers = equation.space.wavenumbers(len(centre))[-len(motion) :]
    stretch = STRETCH * tail_method(equation).column_lengths(wavenumbers, dense)
    return replace(frame, shape=frame.shape * stretch, drift=frame.drift / stretch)


def duration_for(equation: Equation, leading: float) -> Fraction:
    """A time in which an eigenvalue with that real part acts, but no more than that."""
    return Fraction(2) ** -int(np.log2(max(abs(leading), min(1 / time_scale(equation), 1))))


def branch_line(
    equation: Equation,
    middle: Floats,
    point_for: Callable[[Equation], Floats | None],
    least: int = 0,
) -> tuple[Floats, Floats]:
    """The line centre + θ·motion that stays nearest the branch, with the modes that matter."""
    centre, motion = middle.copy(), np.zeros(len(middle))
    if equation.parameter:
        first, last = (point_for(equation.part(end, end)) for end in (-1, 1))
        if first is None or last is None:
            raise NotProved(
                "Newton's method does not follow the branch to both ends of the range",
                "Try a narrower range.",
            )
        first, last = resized(first, len(middle)), resized(last, len(middle))
        centre, motion = (first + last + 2 * middle) / 4, (last - first) / 2
    method = tail_method(equation)
    least = max(least, method.frame_modes(equation, centre))
    centre, motion = (resized(one, max(least, len(one))) for one in (centre, motion))
    negligible = method.negligible + 1e-4 * float(np.linalg.norm(motion))
    modes = fewest_modes(equation, max(int((envelope(centre) > negligible).sum()), least))
    return centre[:modes], motion[:modes]


def frame_about(centre: Floats, derivative: Floats, motion: Floats, dense: int = 0) -> Frame:
    """A frame that moves is rounded: its set is wide, and a range stores many of them.

    Past the first `dense` coordinates, if that is given, its columns are single modes.
    """
    shape, lead = np.eye(len(motion)), slice(min(dense or len(motion), len(motion)))
    shape[lead, lead], blocks = eigenframe(derivative[lead, lead])
    if not motion.any():
        return Frame(centre, shape, blocks, motion)
    shape[lead, lead], blocks = spread_apart(derivative[lead, lead], shape[lead, lead], blocks)
    shape = np.round(shape, 4) + 0.0
    return Frame(centre, shape, blocks, np.linalg.solve(shape, motion).astype(np.float64))
