"""Tubes about a branch that is a graph over a part of the range. Nothing here is rigorous."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

import numpy as np
from numpy.polynomial.chebyshev import chebfit

from kscap.aids.decay import steepest_decay
from kscap.errors import NotProved
from kscap.search.branches import attracting_continuation, duration_for
from kscap.search.continuation.fitting import lobatto
from kscap.search.continuation.members import exact_member
from kscap.search.continuation.tubes import correction
from kscap.search.equilibria import equilibrium_near, growth_rates
from kscap.search.modes import fewest_modes, modes_within, resized, thrifty
from kscap.search.shooting import ApproximateOrbit, sharpened
from kscap.search.sizing import GENTLE, MARGIN
from kscap.search.solver import velocity
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.branches.runs import Run
from kscap.trusted.branches.tubes import Tube
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import parameter_ends
from kscap.trusted.integration.sets import Tail
from kscap.trusted.integration.settings import Settings

DEGREE = 8

RADIUS = 1e-7
"""The half-width of a tube, relative to its states. It bounds the attracted set."""

USUAL = Settings(order=11, tolerance=1e-13)
SHARP = Settings(order=11, tolerance=1e-15)

_Solution = TypeVar("_Solution")
_POINTS = lobatto(DEGREE)


def orbit_graph(equation: Equation, orbit: ApproximateOrbit, settings: Settings | None) -> Tube:
    """For the whole range, from the attracting orbit at its middle."""

    def follow(member: Equation, near: ApproximateOrbit) -> ApproximateOrbit | None:
        found = attracting_continuation(member, near)
        return found and sharpened(member, sharpened(member, found, 1e-11), 1e-12)

    ends, cut = parameter_ends(equation), orbit.cut
    orbits = _along(equation, *ends, DEGREE // 2, orbit, follow)
    tube = _tube(equation, *ends, [one.point for one in orbits], cut.index + 1, settings)
    if cut.timed:
        return replace(tube, duration=Fraction(len(orbit.nodes)))
    centre, duration = tube.centre.copy(), Fraction(f"{orbit.time:.4g}")
    centre[:, cut.index] = np.eye(len(centre))[0] * cut.level
    speed = _series(np.array([float(duration) / one.time for one in orbits]))
    slack = float(f"{8 * tube.radius / abs(velocity(equation, orbit.point)[cut.index]):.2g}")
    timing = {"duration": duration, "speed": speed, "slack": slack, "symmetry": orbit.symmetry}
    return replace(tube, orbit=True, centre=centre, section=cut.index, **timing)  # type: ignore[arg-type]


def equilibrium_graph(
    equation: Equation, first: Fraction, last: Fraction, point: Floats, settings: Settings | None
) -> tuple[Tube, Floats]:
    """From the equilibrium at the parameter `first`, to `last`. It also gives the one there."""
    lower, upper = sorted((first, last))
    points = _along(equation, lower, upper, DEGREE * (last < first), point, equilibrium_near)
    rate = max(
        abs(growth_rates(exact_member(equation, end), points[j])[0])
        for j, end in ((0, lower), (-1, upper))
    )
    tube = _tube(equation, lower, upper, points, 0, settings)
    return replace(tube, duration=duration_for(equation, rate)), points[0 if last < first else -1]


def _along(
    equation: Equation,
    lower: Fraction,
    upper: Fraction,
    start: int,
    known: _Solution,
    follow: Callable[[Equation, _Solution], _Solution | None],
) -> list[_Solution]:
    """The solutions at all points, outward from number `start`, near which `known` is."""
    found = {start: known}
    for number in sorted(range(DEGREE + 1), key=lambda number: abs(number - start)):
        parameter = lower + (upper - lower) * (1 + Fraction(_POINTS[number])) / 2
        solution = follow(
            exact_member(equation, parameter), found[number - np.sign(number - start)]
        )
        if solution is None:
            raise NotProved(
                f"the search loses the solution at the parameter {float(parameter):.8g}"
            )
        found[number] = solution
    return [found[number] for number in range(DEGREE + 1)]


def _series(values: Floats) -> Floats:
    series = chebfit(_POINTS, values, DEGREE).astype(float)
    if np.abs(series[-2:]).max() > RADIUS * max(np.abs(values).max(), 0.1) / 10:
        raise NotProved("the branch bends too much for one piece")
    return series


def _tube(
    equation: Equation,
    lower: Fraction,
    upper: Fraction,
    states: list[Floats],
    least: int,
    settings: Settings | None,
) -> Tube:
    points = np.array([resized(state, max(map(len, states))) for state in states])
    radius = float(f"{RADIUS * max(np.abs(points).max(), 0.1):.1g}")
    needed = max(modes_within(equation, points, radius), least)
    modes = max(fewest_modes(exact_member(equation, end), needed) for end in (lower, upper))
    shape = Tail(1.0, min(GENTLE, steepest_decay(equation)), equation.tail_power)
    constant = radius / 10 / shape.bound(equation.space.wavenumber(modes)).lower
    return Tube(
        equation,
        not equation.autonomous,
        ((lower + upper) / 2, (upper - lower) / 2),
        _series(resized(points, modes)),
        radius,
        replace(shape, constant=float(f"{constant:.2g}")),
        Fraction(1),
        settings=thrifty(equation, settings) or USUAL,
    )


def sized(tube: Tube) -> Run:
    """The run of the tube. If that is seen to fail, that of a thinner one, or of a larger tail."""
    run, start = Run(tube), tube.equation.space.wavenumber(tube.modes)
    excess = correction(run, 0.0)[0] / tube.radius
    share = (run.tail.bound(start) / tube.tail.bound(start)).upper
    if excess < 0.5 and share < 1:
        return run
    thinner, tail = (1.0 if excess < 0.5 else 1 / 8), max(MARGIN * share, 1 / 64)
    return Run(
        replace(
            tube,
            radius=tube.radius * thinner,
            slack=tube.slack * thinner,
            tail=replace(tube.tail, constant=float(f"{tube.tail.constant * tail:.2g}")),
            settings=SHARP if tube.settings == USUAL and thinner < 1 else tube.settings,
        )
    )
