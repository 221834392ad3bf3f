"""Solutions of equations that are invariant under shifts in x: the search, then the proof."""

from kscap.errors import BadInput, NotProved
from kscap.provers.advice import about_orbit, advised
from kscap.provers.arguments import check_common, checked_period, posed_guess
from kscap.provers.hints import leeway, warn_of_period
from kscap.search.drifting import Drifting, drift_map
from kscap.search.recurrences import DriftSearch
from kscap.search.shifts import is_flat, settled
from kscap.search.sizing import core_about, mirrored_core
from kscap.search.waves import Wave, find_wave, wave_map
from kscap.trusted.arithmetic.interval import Floats, IntervalLike
from kscap.trusted.equations.equation import Equation
from kscap.trusted.fixed_points.slices import MOST_TURNS, require_translation
from kscap.trusted.integration.checks import checked
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers, obeying_workers
from kscap.trusted.theorems.relative_orbit import (
    MirroredOrbit,
    RelativeOrbit,
    mirrored_orbit,
    relative_orbit,
)
from kscap.trusted.theorems.waves import (
    StandingWave,
    TravellingWave,
    standing_wave,
    travelling_wave,
)


@obeying_workers
def prove_travelling_wave(
    equation: Equation,
    guess: IntervalLike | str | None = None,
    speed: IntervalLike | None = None,
    *,
    seed: int = 0,
    settings: Settings | None = None,
    workers: Workers | None = None,
) -> TravellingWave:
    """Proves a wave u(t, x) = u(0, x - ct) with c ≠ 0 and its index, or raises `NotProved`.

    `guess` is a state near its profile, and `speed` is c to within 3%. Either may be left out.
    """
    check_common(equation, seed, settings, workers)
    require_translation(equation)
    if (hint := _checked_hint(equation, speed, "the speed")) == 0:
        raise BadInput("a wave of speed 0 does not travel; prove it as an equilibrium")
    equation, start = posed_guess(equation, guess)
    map, _ = wave_map(equation, find_wave(equation, start, hint, seed), settings)
    with advised(equation, settings, ""):
        return travelling_wave(core_about(map))


@obeying_workers
def prove_relative_orbit(
    equation: Equation,
    guess: IntervalLike | str | None = None,
    period: IntervalLike | None = None,
    shift: IntervalLike | None = None,
    *,
    seed: int = 0,
    settings: Settings | None = None,
    workers: Workers | None = None,
) -> RelativeOrbit:
    """Proves a solution with u(t + T, x) = u(t, x - s) and its index, or raises `NotProved`.

    `guess` is a state near it, `period` is T to within 3%, and `shift` is s to within 1% of the
    period in x. Each may be left out. Modulo that period, s is nearest to `shift`, or to 0.
    """
    check_common(equation, seed, settings, workers)
    require_translation(equation)
    hints = checked_period(period), _checked_hint(equation, shift, "the shift")
    equation, start = posed_guess(equation, guess)
    orbit = DriftSearch(equation, start, *hints, seed).orbit(leeway(period))
    map, _ = drift_map(equation, orbit, settings, periodic=False)
    with about_orbit(equation, settings, orbit.period):
        proof = relative_orbit(core_about(map))
    warn_of_period(period, proof.period)
    return proof


def equilibrium_up_to_shift(
    equation: Equation, point: Floats, settings: Settings | None
) -> StandingWave:
    """Proves the equilibrium near `point`, which depends on x."""
    map, mirror = wave_map(equation, Wave(point, 0.0), settings)
    if mirror is None:
        raise NotProved(
            "the state appears to stand still, but no reflection of the equation fixes it",
            "Since shifts map solutions to solutions, only a mirror proves a speed of exactly 0.",
        )
    with advised(equation, settings, ""):
        return standing_wave(mirrored_core(map, mirror), mirror)


def periodic_orbit_up_to_shift(
    equation: Equation,
    guess: Floats | None,
    period: float | None,
    seed: int,
    settings: Settings | None,
    allowed: float,
) -> MirroredOrbit | None:
    """Proves a periodic orbit that a mirror fixes or closes; None if solutions become flat in x."""
    if is_flat(equation, guess, seed):
        return None
    try:
        orbit = DriftSearch(equation, guess, period, 0.0, seed, periodic=True).orbit(allowed)
    except NotProved:
        if guess is not None and is_flat(equation, settled(equation, guess), seed):
            return None
        raise
    return proved_mirrored(equation, orbit, settings)


def proved_mirrored(
    equation: Equation, orbit: Drifting, settings: Settings | None
) -> MirroredOrbit:
    """Proves an orbit of the search that a mirror fixes or closes."""
    map, mirror = drift_map(equation, orbit, settings, periodic=True)
    with about_orbit(equation, settings, orbit.period):
        return mirrored_orbit(mirrored_core(map, mirror) if mirror else core_about(map), mirror)


def _checked_hint(equation: Equation, hint: IntervalLike | None, name: str) -> float | None:
    """A rough speed or shift, in periods. Text may be an expression such as "L/4"."""
    if hint is None:
        return None
    value = equation.space.number(hint, name).interval() if isinstance(hint, str) else hint
    turns: float = checked(value, name).midpoint / float(equation.space.period)
    if not abs(turns) < MOST_TURNS / 2:
        raise BadInput(f"{name} must be less than {MOST_TURNS / 2:g} times the period in x")
    return turns
