"""Periodic orbits from the equation alone: the search, then the proof."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

import numpy as np

from kscap.errors import BadInput, NotProved
from kscap.limits import MAX_MAGNITUDE
from kscap.provers.advice import about_orbit
from kscap.provers.arguments import check_common, checked_period, posed_guess
from kscap.provers.hints import leeway, warn_of_period
from kscap.search.branches import return_map
from kscap.search.neutral import neutral_multiplier
from kscap.search.orbits import OrbitSearch
from kscap.search.shooting import MANY_MODES, ApproximateOrbit
from kscap.search.sizing import GENTLE, basin_about, core_about, measured_basin, sole_basin
from kscap.search.tails import tail_method
from kscap.trusted.arithmetic.exact import Exact, exact
from kscap.trusted.arithmetic.interval import IntervalLike
from kscap.trusted.equations.equation import Equation
from kscap.trusted.fixed_points.neighbourhoods import Neighbourhood
from kscap.trusted.fixed_points.return_maps import OrbitMap
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers, obeying_workers
from kscap.trusted.theorems.attracting_orbit import AttractingOrbit, attracting_orbit
from kscap.trusted.theorems.periodic_orbit import PeriodicOrbit, periodic_orbit

if TYPE_CHECKING:
    from kscap.trusted.theorems.orbit_range import OrbitRange

FORCED_RADIUS = 1e-7
COSTLY_RADIUS = 2e-10
"""The half-widths, relative to the orbit, of a set that serves both as basin and as core."""

THRIFTY = Settings(tolerance=2e-14)
"""Steps of a lower order than the default, for about half the time and a digit less."""


def find_periodic_orbit(
    equation: Equation,
    guess: IntervalLike | str | None = None,
    period: IntervalLike | None = None,
    *,
    seed: int = 0,
) -> ApproximateOrbit:
    """Searches in floating point, and proves nothing. Raises `NotProved` if it finds no orbit.

    `guess` is a state near the orbit, as text or modes, and `period` may be off by a few per cent.
    With neither, the orbit is one that attracts, or else the shortest that was found. If its period
    lacks the digits of `period`, there is a `SearchWarning`.
    """
    check_common(equation, seed)
    search = OrbitSearch(*posed_guess(equation, guess), seed, short=True)
    orbit = search.periodic(checked_period(period), leeway(period))
    warn_of_period(period, orbit.period, depth=3)
    return orbit


@obeying_workers
def prove_periodic_orbit(
    equation: Equation,
    guess: IntervalLike | str | None = None,
    period: IntervalLike | None = None,
    *,
    seed: int = 0,
    settings: Settings | None = None,
    workers: Workers | None = None,
) -> PeriodicOrbit:
    """Proves the orbit that `find_periodic_orbit` finds, stable or not, or raises `NotProved`.

    If shifts in x map solutions to solutions, an orbit that depends on x is proved up to a shift.
    """
    check_common(equation, seed, settings, workers)
    equation, start = posed_guess(equation, guess)
    hint, proof = checked_period(period), None
    if equation.translation_invariant and equation.autonomous:
        from kscap.provers.translation import periodic_orbit_up_to_shift

        proof = periodic_orbit_up_to_shift(equation, start, hint, seed, settings, leeway(period))
    result = proof or proved_orbit(
        equation,
        OrbitSearch(equation, start, seed, short=True).periodic(hint, leeway(period)),
        settings,
    )
    warn_of_period(period, result.period)
    return result


def proved_orbit(
    equation: Equation, orbit: ApproximateOrbit, settings: Settings | None
) -> PeriodicOrbit:
    """Proves a finished orbit of the search."""
    with _about(equation, orbit, settings):
        return periodic_orbit(_core(equation, orbit, settings))


@obeying_workers
def prove_attracting_orbit(
    equation: Equation,
    guess: IntervalLike | str | None = None,
    *,
    basin: Exact | None = None,
    seed: int = 0,
    settings: Settings | None = None,
    workers: Workers | None = None,
) -> "AttractingOrbit | OrbitRange":
    """Proves an attracting periodic orbit, or raises `NotProved`.

    The search follows the solution from `guess`, or else from random states. A range is swept, and
    the result is then an `OrbitRange`. On a basis, a range outside the linear part is swept only
    if it is too long for one set.

    `basin` asks for an attracted set of at least that leading half-width. A range is then not cut.
    """
    check_common(equation, seed, settings, workers)
    fixed, start = posed_guess(equation, guess)
    if basin is not None:
        half_width = basin if isinstance(basin, float) else exact(basin, "the basin")
        if not 0 < half_width <= MAX_MAGNITUDE:
            raise BadInput(f"the basin must be a positive half-width, up to {MAX_MAGNITUDE:g}")
        orbit = OrbitSearch(fixed, start, seed, short=True).attracting()
        return _widely_attracting(fixed, orbit, float(half_width), settings)
    if not (equation.parameter_range and fixed.parameter):
        try:
            orbit = OrbitSearch(fixed, start, seed, short=True).attracting()
            return _attracting(fixed, orbit, settings)
        except NotProved:
            if not (fixed.parameter and fixed.carriable == 1):
                raise
    from kscap.provers.sweep import sweep

    return sweep(equation, guess, seed=seed, settings=settings, workers=workers).proof()


def _widely_attracting(
    equation: Equation, orbit: ApproximateOrbit, half_width: float, settings: Settings | None
) -> AttractingOrbit:
    from kscap.search.funnels import stages_from

    with _about(equation, orbit, settings):
        core = _core(equation, orbit, settings)
        basin = basin_about(core)
    return attracting_orbit(basin, core, stages_from(basin, half_width))


def _attracting(
    equation: Equation, orbit: ApproximateOrbit, settings: Settings | None
) -> AttractingOrbit:
    with _about(equation, orbit, settings):
        if tail_method(equation).tight:
            map = return_map(equation, orbit, _chosen(settings))
            return attracting_orbit(measured_basin(map, orbit.derivative))
        if not equation.ranges and not equation.released:
            # The period of a forced orbit is exact. Any other is as wide as the set makes it.
            share = FORCED_RADIUS if orbit.cut.timed else COSTLY_RADIUS * _costly(equation, orbit)
            if radius := share * (float(np.abs(orbit.nodes).max()) + 0.1):
                with suppress(NotProved):
                    own = (settings or THRIFTY) if orbit.cut.timed else _chosen(settings)
                    map = return_map(equation, orbit, own)
                    return attracting_orbit(sole_basin(map, orbit.derivative, radius))
        core = _core(equation, orbit, settings)
        return attracting_orbit(basin_about(core), core)


def _core(
    equation: Equation, orbit: ApproximateOrbit, settings: Settings | None
) -> Neighbourhood[OrbitMap]:
    if tail_method(equation).tight:
        return core_about(return_map(equation, orbit, _chosen(settings)), GENTLE)
    if _costly(equation, orbit):
        return core_about(return_map(equation, orbit, settings or THRIFTY), GENTLE)
    return core_about(return_map(equation, orbit, settings))


def _chosen(settings: Settings | None) -> Settings:
    """The command line's settings leave all choices open, as no settings do."""
    return THRIFTY if settings is None or settings == Settings() else settings


def _costly(equation: Equation, orbit: ApproximateOrbit) -> bool:
    return len(orbit.point) > MANY_MODES and not equation.released


@contextmanager
def _about(
    equation: Equation, orbit: ApproximateOrbit, settings: Settings | None
) -> Iterator[None]:
    """Refuses a multiplier on the unit circle, and blames a failure on one that is near it."""
    if cause := neutral_multiplier(equation, orbit, within=1e-7):
        raise NotProved(
            f"the search found an orbit of period about {orbit.period:.7g}, but it does not appear "
            "to be hyperbolic",
            cause,
        )
    modulus, cause = float(abs(orbit.multipliers[0])), neutral_multiplier(equation, orbit)
    with about_orbit(equation, settings, orbit.period, modulus, cause):
        yield
