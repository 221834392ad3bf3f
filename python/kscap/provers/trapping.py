"""A trapping region about an attractor, with the proof of chaos inside it if there is one."""

from contextlib import suppress

from kscap.errors import BadInput, NotProved
from kscap.provers.arguments import check_common, posed_guess
from kscap.provers.chaos import prove_chaos
from kscap.search.trapping.closure import Observation, find_region, observe
from kscap.search.trapping.images import arrive
from kscap.trusted.arithmetic.interval import Floats, IntervalLike
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers, obeying_workers
from kscap.trusted.theorems.chaos import Chaos
from kscap.trusted.theorems.connecting_orbits import ConnectingOrbits
from kscap.trusted.trapping.region import TrappingRegion, entries, trapping_region


@obeying_workers
def prove_trapping_region(
    equation: Equation,
    guess: IntervalLike | str | None = None,
    *,
    chaos: Chaos | None = None,
    seed: int = 0,
    settings: Settings | None = None,
    workers: Workers | None = None,
) -> TrappingRegion:
    """Proves that the Poincaré or period map takes a union of sets into itself.

    The sets surround the attractor that the solution from `guess`, or from a random state, tends
    to. They hold the invariant set of `chaos`. Without that proof, one is sought if the solution
    looks chaotic, and the theorem says less if none is found.
    """
    check_common(equation, seed, settings, workers)
    if not isinstance(chaos, Chaos | None):
        raise BadInput(f"chaos must be a result of prove_chaos, not {type(chaos).__name__}")
    if isinstance(chaos, ConnectingOrbits):
        chaos = chaos.chaos
    equation, point = posed_guess(equation, guess)
    if chaos and chaos.equation != equation:
        raise BadInput("the proof of chaos is about another equation, or other means")
    if chaos and point is None:
        point = _point_of(chaos)
    seen = observe(equation, point, seed, settings)
    if chaos is None and seen.chaotic and not equation.ranges:
        with suppress(NotProved):
            seen, chaos = _with_chaos(seen, point is not None, seed, workers)
    return trapping_region(*find_region(seen, entries(chaos), workers), chaos)


def _with_chaos(
    seen: Observation, guessed: bool, seed: int, workers: Workers | None
) -> tuple[Observation, Chaos]:
    """An attractor, and a proof of chaos whose loops lie on it.

    Unless it was `guessed`, that may be another attractor than the one `seen`, such as its mirror.
    """
    equation, settings = seen.step.equation, seen.step.settings
    guesses = [seen.places[-1].origin] * guessed
    chaos = prove_chaos(equation, guesses=guesses, seed=seed, settings=settings, workers=workers)
    if isinstance(chaos, Chaos):
        if not (guessed or _meets(seen, chaos)):
            seen = observe(equation, _point_of(chaos), seed, settings)
        if _meets(seen, chaos):
            return seen, chaos
    raise NotProved("the chaos that was found is not on the attractor")


def _meets(seen: Observation, chaos: Chaos) -> bool:
    points = [arrive(seen.step, hset).reached.axes.origin for hset in entries(chaos)]
    return max(map(seen.distance, points)) < seen.tolerance


def _point_of(chaos: Chaos) -> Floats:
    """Near one of its periodic orbits, and off it, so that the solution leaves it."""
    hset = entries(chaos)[0]
    point: Floats = hset.centre.midpoint + hset.directions.midpoint[:, 0] * hset.radii[0]
    return point
