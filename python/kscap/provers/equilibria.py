"""Equilibria from a guess or an initial condition: the search, then the proof."""

from collections.abc import Iterable

from kscap.aids.decay import GENTLE_DECAY, is_rough
from kscap.errors import BadInput, NotProved
from kscap.provers.advice import advised
from kscap.provers.arguments import check_common, posed, posed_guess
from kscap.provers.translation import equilibrium_up_to_shift
from kscap.search.arrivals import arrivals_from
from kscap.search.attractors import follow, seeded_state
from kscap.search.branches import time_map
from kscap.search.equilibria import equilibrium_near, growth_rates
from kscap.search.modes import without_noise
from kscap.search.neutral import continuous_symmetry, neutral_eigenvalue
from kscap.search.orbits import STARTS
from kscap.search.shifts import is_constant
from kscap.search.sizing import GENTLE, STEEPEST, basin_about, core_about
from kscap.search.tails import TailMethod
from kscap.search.waves import standing_near
from kscap.trusted.arithmetic.interval import Floats, IntervalLike
from kscap.trusted.equations.equation import Equation
from kscap.trusted.fixed_points.local_maps import require_autonomous
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers, obeying_workers
from kscap.trusted.theorems.convergence import Convergence, convergence
from kscap.trusted.theorems.equilibrium import Equilibrium, equilibrium

ARRIVING = Settings(order=5, tolerance=1e-10)
"""For the long run into the basin in the plane, which needs few digits."""


@obeying_workers
def prove_equilibrium(
    equation: Equation,
    guess: IntervalLike | str | None = None,
    *,
    seed: int = 0,
    settings: Settings | None = None,
    workers: Workers | None = None,
) -> Equilibrium:
    """Proves a hyperbolic equilibrium and counts its unstable directions, or raises `NotProved`.

    It is the one to which Newton's method leads from `guess`, or else one on which the flow
    settles from there or from a random state. A conserved mean is fixed at the guess's, or at 0.
    If shifts in x map solutions to solutions, a state that depends on x is proved up to a shift.
    A long range is covered by joined pieces of a branch, and must hold no bifurcation.
    """
    check_common(equation, seed, settings, workers)
    require_autonomous(equation, "an equilibrium")
    equation, start = posed_guess(equation, guess)
    point = found_equilibrium(equation, start, seed)
    if equation.translation_invariant and not is_constant(equation.space, point):
        return equilibrium_up_to_shift(equation, point, settings)
    cause = _require_not_neutral(equation, point)
    try:
        with advised(equation, settings, cause):
            return equilibrium(core_about(time_map(equation, point, settings)))
    except NotProved:
        if len(equation.ranges) > 1 or not equation.parameter:
            raise
    from kscap.provers.long_ranges import equilibrium_on_range

    return equilibrium_on_range(equation, point, settings)


def found_equilibrium(equation: Equation, start: Floats | None, seed: int) -> Floats:
    """The search of `prove_equilibrium`."""
    near = standing_near if equation.translation_invariant else equilibrium_near
    point = None if start is None else near(equation, start)
    if point is None:
        seeds = range(seed * STARTS, (seed + 1) * STARTS)
        states = (seeded_state(equation, one) for one in seeds) if start is None else [start]
        point = _first_limit(equation, states)
    if point is None:
        advice = f"Give a {'closer ' * (start is not None)}guess."
        raise NotProved("the search found no equilibrium within its budget", advice)
    return point


@obeying_workers
def prove_convergence(
    equation: Equation,
    initial: IntervalLike | str,
    *,
    settings: Settings | None = None,
    workers: Workers | None = None,
) -> Convergence:
    """Proves that the solutions from `initial` tend to a stable equilibrium, or raises `NotProved`.

    `initial` is text, or lists the first modes, as numbers or intervals; the others are zero. A
    wide box is cut into parts. A conserved mean is fixed at that of `initial`.
    """
    check_common(equation, 0, settings, workers)
    require_autonomous(equation, "convergence to an equilibrium")
    equation, start = posed(equation, initial, "the initial condition")
    if start is None:
        raise BadInput("the initial condition must be text or a list of modes, not None")
    point = _limit(equation, without_noise(start.midpoint))
    if point is None:
        raise NotProved(
            "the solution has not settled on an equilibrium within the search's budget",
            continuous_symmetry(equation)
            or "It may settle slowly, or tend to a periodic orbit; try that, from the same state.",
        )
    cause = _require_not_neutral(equation, point)
    if growth_rates(equation, point)[0] > 0:
        raise NotProved(
            "the solution settles on an equilibrium that is unstable",
            "Only a stable limit can be proved; perturb the initial condition.",
        )
    with advised(equation, settings, cause):
        decay = GENTLE if start.width.max() > TailMethod.widest_basin else STEEPEST
        if is_rough(equation, start, decay):
            decay = GENTLE_DECAY
        core = core_about(time_map(equation, point, settings), decay)
        basin = basin_about(core)
    quick = ARRIVING if equation.space.dimension > 1 and settings in (None, Settings()) else None
    cuts, arrivals = arrivals_from(basin, start, quick)
    return convergence(core, initial if isinstance(initial, str) else start, cuts, arrivals)


def _require_not_neutral(equation: Equation, point: Floats) -> str:
    """Refuses an eigenvalue on the imaginary axis, and describes one that is near it."""
    if cause := neutral_eigenvalue(equation, point, within=1e-9):
        raise NotProved("the equilibrium does not appear to be hyperbolic", cause)
    return neutral_eigenvalue(equation, point)


def _limit(equation: Equation, state: Floats) -> Floats | None:
    *_, last = follow(equation, state)
    return last.equilibrium


def _first_limit(equation: Equation, states: Iterable[Floats]) -> Floats | None:
    for state in states:
        try:
            point = _limit(equation, state)
        except NotProved:
            continue
        if point is not None:
            return point
    return None
