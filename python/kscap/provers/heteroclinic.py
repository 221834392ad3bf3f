"""Connections between equilibria and periodic orbits: the search, then the proof."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np

from kscap.errors import BadInput, NotProved
from kscap.limits import MAX_PATTERN
from kscap.provers.advice import advised
from kscap.provers.arguments import check_common, checked_period, posed
from kscap.search.connecting.ends import Anchor, anchor_near
from kscap.search.connecting.paths import SIZES, path_from
from kscap.search.connecting.scouts import Scouting
from kscap.search.connecting.sets import route_along
from kscap.search.modes import resized, thrifty, without_noise
from kscap.search.shifts import is_constant
from kscap.search.sizing import core_about
from kscap.trusted.arithmetic.interval import Floats, IntervalLike
from kscap.trusted.equations.equation import Equation
from kscap.trusted.fixed_points.local_maps import TimeMap
from kscap.trusted.fixed_points.return_maps import OrbitMap
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers, obeying_workers
from kscap.trusted.spaces.symmetry import Symmetry
from kscap.trusted.theorems.equilibrium import equilibrium
from kscap.trusted.theorems.heteroclinic import End, Heteroclinic, heteroclinic
from kscap.trusted.theorems.periodic_orbit import periodic_orbit
from kscap.trusted.theorems.wording import counted

Rough: TypeAlias = "IntervalLike | str"

MOST_UNSTABLE = 4
"""The largest unstable manifold that the scouts search."""

LEGS = Settings(tolerance=1e-13)


@obeying_workers
def prove_heteroclinic(
    equation: Equation,
    source: Rough,
    target: Rough,
    *,
    source_period: IntervalLike | None = None,
    target_period: IntervalLike | None = None,
    seed: int = 0,
    settings: Settings | None = None,
    workers: Workers | None = None,
) -> Heteroclinic:
    """Proves a solution from `source` to `target`, or raises `NotProved`.

    Each is a rough state, as text or modes, and stands for the nearest equilibrium or periodic
    orbit; with a rough period, for an orbit. If no solution is found that reaches the target, its
    images under the equation's symmetries are tried, and the result names the one that was used.
    """
    check_common(equation, seed, settings, workers)
    periods = checked_period(source_period), checked_period(target_period)
    names = ["the source", "the target"]
    equation, guesses = posed_together(equation, [source, target], names)
    first, given = (
        anchor_near(equation, guess, period, seed, settings, name)
        for guess, period, name in zip(guesses, periods, names, strict=True)
    )
    taken = f"The search took {first} as the source, and {given} as the target."
    start, failures = None, []
    for symmetry, last in _images(given, seed, settings):
        try:
            if reason := obstacle(first, last):
                raise Unreached(reason, "Check the two states, and their order.")
            start = start or proved_end(first, "the source")
            return connect(first, start, last, None, seed, settings, symmetry)
        except NotProved as error:
            failures.append(error)
    failure = next((one for one in failures if not isinstance(one, Unreached)), failures[0])
    raise NotProved(failure.reason, f"{taken} {failure.advice}".strip())


class Unreached(NotProved):
    """No scout came near the target, or none was sent."""


def connect(
    source: Anchor,
    start: End,
    target: Anchor,
    end: End | None,
    seed: int,
    settings: Settings | None,
    symmetry: str | None = None,
) -> Heteroclinic:
    """Searches and proves one connection. `start` and `end` are the proofs of its ends."""
    scouting, failure = Scouting(source, target), None
    for scout in scouting.promising(seed):
        for size in SIZES:
            try:
                path = path_from(scouting, scout, size)
            except (NotProved, np.linalg.LinAlgError):
                break
            end = end or proved_end(target, "the target")
            try:
                with advised(source.equation, settings, ""):
                    cores = start.core, end.core
                    route = route_along(
                        path,
                        cores,
                        size.error * scouting.scale,
                        thrifty(source.equation, settings) or LEGS,
                    )
                    return heteroclinic(start, end, route, symmetry)
            except NotProved as problem:
                failure = failure or problem
        if failure:
            raise failure
    nearest = f": the nearest passes it at the distance {scouting.nearest:.2g} in the modes"
    raise Unreached(
        "the search found no solution from the source that reaches the target"
        + nearest * bool(np.isfinite(scouting.nearest)),
        "There may be none. Check the two states and their order.",
    )


def obstacle(source: Anchor, target: Anchor) -> str:
    """Why the eigenvalues at the ends rule a proof out, if they do."""
    for name, end in (("source", source), ("target", target)):
        if np.abs(end.rates).min() * end.time < 1e-7:
            return f"the {name} does not appear to be hyperbolic"
    leaving, arriving = source.unstable, target.unstable
    if not leaving:
        return "the source attracts, so no solution leaves it"
    if leaving > MOST_UNSTABLE:
        return f"the source has {leaving} unstable directions, and the search takes {MOST_UNSTABLE}"
    if arriving > leaving - isinstance(source.map, TimeMap):
        return (
            f"the source has {counted(leaving, 'unstable direction')} and the target has "
            f"{arriving}, so a connection would not survive a small change of the equation"
        )
    return ""


def proved_end(anchor: Anchor, name: str) -> End:
    """The proof of that equilibrium or periodic orbit."""
    map = anchor.map
    try:
        if isinstance(map, TimeMap):
            return equilibrium(core_about(map))
        assert isinstance(map, OrbitMap)
        return periodic_orbit(core_about(map))
    except NotProved as error:
        advice = "It may not be hyperbolic. A symmetry class removes a neutral direction."
        raise NotProved(f"{name} is not proved: {error.reason}", error.advice or advice) from None


def posed_together(
    equation: Equation, states: Sequence[Rough], names: Sequence[str]
) -> tuple[Equation, list[Floats]]:
    """The equation at the first state's means, and their modes.

    Where shifts in x keep states from being hyperbolic, it is restricted by the symmetries that all
    the states have.
    """
    guesses, fixed = [], None
    for state, name in zip(states, names, strict=True):
        own, modes = posed(equation, state, name)
        if modes is None:
            raise BadInput(f"{name} must be text or a list of modes, not None")
        fixed = fixed or own
        if not np.allclose(_means(fixed), _means(own), rtol=0, atol=1e-6):
            raise BadInput(
                f"{name} and {names[0]} have different means, which the equation conserves, so no "
                "solution connects them"
            )
        guesses.append(without_noise(modes.midpoint))
    assert fixed is not None
    space = fixed.space
    if not fixed.translation_invariant or all(is_constant(space, one) for one in guesses):
        return fixed, guesses
    guesses = [resized(one, space.whole(len(one))) for one in guesses]
    for symmetry in fixed.symmetries():
        if all(np.allclose(symmetry.apply(one), one, atol=1e-9) for one in guesses):
            smaller = fixed.restricted(symmetry.text)
            if not smaller.translation_invariant:
                return smaller, [space.convert(one, smaller.space) for one in guesses]
    raise NotProved(
        "shifts in x map solutions to solutions, so a state that depends on x is not hyperbolic",
        "Give states that are all even or all odd, or restrict the equation by a reflection.",
    )


def _means(equation: Equation) -> list[float]:
    return [float(mean) for mean in equation.space.means.values()]


def _images(
    given: Anchor, seed: int, settings: Settings | None
) -> Iterator[tuple[str | None, Anchor]]:
    """The target, and then its other images that lie in the equation's space."""
    yield None, given
    equation, seen = given.equation, [given]
    period = None if isinstance(given.map, TimeMap) else given.time
    whole = equation.unrestricted()
    point = equation.space.convert(given.point, whole.space)
    point = resized(point, whole.space.whole(len(point)))
    for symmetry in [*whole.symmetries(), *_fine_shifts(whole, point)]:
        moved = symmetry.apply(point)
        inside = whole.space.convert(moved, equation.space)
        back = resized(equation.space.convert(inside, whole.space), len(moved))
        if np.allclose(back, moved, atol=1e-8) and not any(one.passes(inside) for one in seen):
            seen.append(anchor_near(equation, inside, period, seed, settings, "the target's image"))
            yield symmetry.text, seen[-1]


def _fine_shifts(equation: Equation, point: Floats) -> list[Symmetry]:
    """The shift by half of a state's own period in x, which keeps its reflections."""
    present = equation.space.wavenumbers(len(point))[np.abs(point) > 1e-9]
    cells = int(np.gcd.reduce(present, initial=0))
    if not equation.translation_invariant or not 1 < cells <= MAX_PATTERN // 2:
        return []
    text = "; ".join(f"{name}(x + L/{2 * cells}) = {name}" for name in equation.unknowns)
    return [equation.symmetry(text)]
