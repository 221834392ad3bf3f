"""Tubes about the fit of a piece, and their sizes. They are proposals, which a proof checks."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import count

import numpy as np
from numpy.polynomial.chebyshev import chebval

from kscap.errors import NotProved
from kscap.search.continuation.courses import MODES, PARAMETER, TIME, Course, Linear
from kscap.search.continuation.fitting import Fit
from kscap.search.continuation.isotropy import Subspace
from kscap.search.continuation.members import member, nearby_member
from kscap.search.modes import fewest_modes, modes_within, resized, time_scale
from kscap.search.sizing import MARGIN, short
from kscap.search.solver import jacobian
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.branches.runs import Run
from kscap.trusted.branches.tubes import Tube
from kscap.trusted.fixed_points.return_maps import forcing_period
from kscap.trusted.integration.sets import Tail
from kscap.trusted.integration.settings import Settings

RUNS = 3
"""The budget of runs for one tube."""

WIDEST = 1e-7
"""The radius past which a shorter piece is tried instead."""


def tube_about(fit: Fit, degree: int, radius: float, free: bool, settings: Settings | None) -> Tube:
    """The tube of that degree and radius. If the parameter is `free`, it is an unknown."""
    course, equation = fit.course, fit.course.equation
    series = resized(fit.series[: fit.terms + 1].T, degree + 1).T
    needed = modes_within(equation, fit.points[:, MODES], radius)
    ends = (nearby_member(equation, point[PARAMETER]) for point in fit.points[[0, -1]])
    modes = max(fewest_modes(end, needed) for end in ends)
    centre = np.array([course.projected(row)[MODES] for row in resized(series, modes + 2)])
    tail = Tail(0.0, fit.decay, equation.tail_power)
    unit = replace(tail, constant=1.0).bound(equation.space.wavenumber(modes)).lower
    probes = fit.points[:: len(fit.points) // 2]
    duration, speed, slack = _duration(course, probes), np.ones(1), 0.0
    if course.timed:
        slowest = min(np.abs(course.field(point)).max() for point in probes)
        speed, slack = series[:, TIME] * float(duration), short(8 * radius / max(slowest, 1e-3))
    return Tube(
        equation,
        course.orbit,
        _parameter(series[:, PARAMETER], fit),
        centre,
        radius,
        replace(tail, constant=short(radius / 10 / unit)),
        duration,
        speed,
        slack,
        short(4 * radius / _sensitivity(course, probes, float(duration))) if free else 0.0,
        symmetry=course.symmetry,
        subspace=course.subspace.symmetries,
        constant=course.subspace.constant,
        settings=settings,
    )


def sized_run(tube: Tube, margin: float) -> Run:
    """The run of the tube, after it has grown if its first image asks for that."""
    for _ in range(RUNS - 1):
        run = Run(tube)
        wanted = np.max([correction(run, s) for s in (-1, -0.7, 0, 0.7, 1)], axis=0)
        sizes = np.array([tube.radius, tube.leeway, tube.slack])
        start = tube.equation.space.wavenumber(tube.modes)
        share = (run.tail.bound(start) / tube.tail.bound(start)).upper
        if (wanted * min(margin, 2) ** 0.5 <= sizes).all() and share < 0.7:
            return run
        spread = run.columns.terms[0][: tube.modes, : tube.modes].radius.max()
        if wanted[0] > WIDEST or spread * wanted[0] > 0.01 * tube.radius:
            break
        radius, leeway, slack = map(
            short, np.maximum(sizes, wanted * [margin, 2 * MARGIN, 2 * MARGIN])
        )
        tail = replace(tube.tail, constant=short(tube.tail.constant * max(2 * MARGIN * share, 1)))
        tube = replace(tube, radius=radius, leeway=leeway, slack=slack, tail=tail)
    else:
        return Run(tube)
    raise NotProved(f"the integrator's error on a piece is about {wanted[0]:.0e}")


def widened(tube: Tube) -> Tube:
    """The tube with more room in every direction."""
    radius, leeway, slack, constant = (
        short(4 * size) for size in (tube.radius, tube.leeway, tube.slack, tube.tail.constant)
    )
    tail = replace(tube.tail, constant=constant)
    return replace(tube, radius=radius, leeway=leeway, slack=slack, tail=tail)


def course_of(tube: Tube) -> Course:
    """What the tube follows."""
    subspace = Subspace(tube.subspace, tube.constant, tube.zero)
    return Course(tube.equation, tube.orbit, subspace, tube.symmetry)


def point_of(tube: Tube, s: float) -> Floats:
    """The point on its centre line."""
    time = float(tube.length) / chebval(s, tube.speed) if tube.orbit else 1.0
    parameter = chebval(s, np.array(tube.parameter, dtype=float))
    return np.array([parameter, time, *np.asarray(chebval(s, tube.centre))])


def _parameter(series: Floats, fit: Fit) -> tuple[Fraction, ...]:
    """The series with exactly the nodes' values at its ends."""
    ends = [
        node.parameter if node.crossing is None else Fraction(f"{point[PARAMETER]:.16g}")
        for node, point in zip(fit.nodes, fit.points[[0, -1]], strict=True)
    ]
    least = 4e-16 * np.abs(series).max()
    terms = [Fraction(f"{term * (abs(term) > least):.15g}") for term in series[2:]]
    while terms and not terms[-1]:
        terms.pop()
    even, odd = sum(terms[::2]), sum(terms[1::2])
    return (ends[0] + ends[1]) / 2 - even, (ends[1] - ends[0]) / 2 - odd, *terms


def _duration(course: Course, points: Floats) -> Fraction:
    """A forced orbit's periods, or a time in which no leading eigenvalue does much."""
    if course.timed:
        return Fraction(f"{points[1, TIME]:.4g}")
    if course.orbit:
        return Fraction(round(points[0, TIME] / float(forcing_period(course.equation))))
    rate = 0.0
    for point in points:
        values = np.linalg.eigvals(course.operator(course.linear(point)))
        slow = 1 / time_scale(nearby_member(course.equation, point[PARAMETER]))
        leading = values[values.real > -np.abs(values.imag) / 2]
        rate = max(rate, slow, np.abs(leading).max(initial=0))
    # A shorter time gives sharper eigenvalues, as long as it damps the tail.
    equation = nearby_member(course.equation, points[1, PARAMETER])
    damping = -equation.rates(fewest_modes(equation, (points.shape[1] - 2) // 2))[-1]
    return Fraction(2) ** -int(np.ceil(np.log2(np.clip(damping / 16, rate, 8 * rate) / 1.5)))


def derivative_degree(fit: Fit, accuracy: float) -> int:
    """The even degree that follows the decay of each mode, whose rate changes along the piece."""
    course, ends = fit.course, fit.points[[0, -1]]
    rates = [np.diag(jacobian(member(course.equation, end[PARAMETER]), end[MODES])) for end in ends]
    time = float(_duration(course, fit.points[:: len(fit.points) // 2]))
    time = ends[0, TIME] / 16 if course.orbit else time
    change = (np.abs(rates[1] - rates[0]) / (2 / time + np.abs(rates[1] + rates[0]) / 6)).max()
    errors = (
        (degree, (change / 2) ** (degree + 1) / math.factorial(degree + 1))
        for degree in count(2, 2)
    )
    return next(degree for degree, error in errors if error < accuracy)


def amplification(fit: Fit, free: bool) -> float:
    """About the factor by which an error of the map moves the solution, at the worse end."""
    course, factors = fit.course, [0.0]
    duration = float(_duration(course, fit.points[:: len(fit.points) // 2]))
    for point, beside in fit.points[[[0, 1], [-1, -2]]]:
        across = (
            (beside - point) * (np.arange(len(point)) >= 2)
            if free
            else np.eye(len(point))[PARAMETER]
        )
        rows = np.array([across, course.phase(point)])
        matrix = course.bordered(_map_linear(course, point, duration), rows)[0]
        factors += np.abs(np.linalg.pinv(matrix)[2:, 2:]).sum(axis=1).tolist()
    return max(factors) / 4


def _sensitivity(course: Course, points: Floats, duration: float) -> float:
    """About how far the map moves a mode when the parameter moves by 1."""
    slopes = [_map_linear(course, point, duration).matrix[:, PARAMETER] for point in points]
    return max(float(np.abs(slopes).max()), 1e-3 / (course.ends[1] - course.ends[0]))


def _map_linear(course: Course, point: Floats, duration: float) -> Linear:
    """For an equilibrium too, about the derivative of the map minus the identity."""
    linear = course.cheap_linear(point)
    damping = 1 / duration + np.abs(np.diag(linear.matrix[:, MODES]))[:, None]
    return linear if course.orbit else linear._replace(matrix=linear.matrix / damping)


def correction(run: Run, s: float) -> tuple[float, float, float]:
    """How far Newton's map moves the centre: in a mode, in the parameter and in time."""
    tube, sizes = run.tube, run.newton((s, s)).values.offset.magnitude
    shares = sizes[tube.modes :] / tube.radius
    return (
        float(sizes[: tube.modes].max()),
        tube.leeway and float(shares[0] * tube.leeway),
        tube.slack and float(shares[-1] * tube.slack),
    )
