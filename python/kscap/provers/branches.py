"""Whole branches and their bifurcations: the search, then the proof (docs/branches.md)."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from kscap.aids.files.atomic import PathLike
from kscap.errors import BadInput, NotProved
from kscap.provers.arguments import check_common, checked_period, posed_guess
from kscap.provers.branch_pieces import prove_path
from kscap.provers.equilibria import found_equilibrium
from kscap.provers.folders import Folder
from kscap.search.continuation.courses import Course
from kscap.search.continuation.cutting import STANDOFF
from kscap.search.continuation.following import path_from, path_through
from kscap.search.continuation.members import exact_member
from kscap.search.continuation.paths import Path
from kscap.search.continuation.phases import in_best_phase
from kscap.search.continuation.starts import start_at, start_beside
from kscap.search.continuation.tubes import course_of
from kscap.search.modes import resized
from kscap.search.neutral import continuous_symmetry
from kscap.search.orbits import OrbitSearch
from kscap.search.shifts import is_constant
from kscap.search.shooting import ApproximateOrbit
from kscap.trusted.arithmetic.exact import Exact, exact, exact_text
from kscap.trusted.arithmetic.interval import Floats, IntervalLike
from kscap.trusted.branches import diagram as diagrams
from kscap.trusted.branches.branch import Branch
from kscap.trusted.branches.pieces import Bifurcation, Place
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import parameter_ends, parameter_text
from kscap.trusted.fixed_points.local_maps import require_autonomous
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers, obeying_workers

KINDS = "equilibrium", "periodic-orbit"


@obeying_workers
def branch(
    source: Equation | Bifurcation,
    kind: str | None = None,
    guess: IntervalLike | str | None = None,
    *,
    start: Exact | None = None,
    period: IntervalLike | None = None,
    side: int | None = None,
    store: PathLike | None = None,
    seed: int = 0,
    settings: Settings | None = None,
    workers: Workers | None = None,
) -> Branch:
    """Proves a curve of solutions, with its indices and bifurcations, and lists any gaps.

    For an equation with one range, `kind` is "equilibrium" or "periodic-orbit". The search finds
    one from `guess` at the parameter `start`, by default the upper end, and follows it both ways.
    For a bifurcation of another branch, it follows the branch that leaves it on `side` 1 or -1.

    Each proved piece is saved at once in the folder `store`. Pieces that are there already are
    verified, and not searched for again. Raises `NotProved` only if no piece is proved.
    """
    equation = source.tube.equation if isinstance(source, Bifurcation) else source
    check_common(equation, seed, settings, workers)
    if isinstance(source, Bifurcation):
        if any(one is not None for one in (kind, guess, start, period)):
            raise BadInput("a bifurcation is the start: give no kind, guess, start or period")
        _check_departure(source, side)
        folder = None if store is None else Folder(store, equation, "branch")
        return prove_path(_path_leaving(source, side), folder, settings, workers)
    if kind not in KINDS:
        raise BadInput(f'the kind is {kind!r:.40}, expected "equilibrium" or "periodic-orbit"')
    if side is not None or (period is not None and kind == "equilibrium"):
        raise BadInput("a side goes with a bifurcation, and a period with a periodic orbit")
    if kind == "equilibrium":
        require_autonomous(equation, "an equilibrium")
    equation, state = posed_guess(equation, guess)
    value, hint = _checked_start(equation, start), checked_period(period)
    folder = None if store is None else Folder(store, equation, "branch")
    there = exact_member(equation, value)
    if kind == "equilibrium":
        found: ApproximateOrbit | Floats = found_equilibrium(there, state, seed)
    else:
        found = OrbitSearch(there, state, seed).periodic(hint)
    return prove_path(_path_through(equation, value, found), folder, settings, workers)


def diagram(*branches: Branch) -> diagrams.Diagram:
    """One theorem of several branches of one equation.

    Where an end of one is close to a bifurcation of another, it bounds their distance.
    """
    diagrams.diagram(branches)  # refuses what is no list of branches of one equation
    return diagrams.diagram(branches, list(_links(branches)))


def _checked_start(equation: Equation, start: Exact | None) -> Fraction:
    if equation.parameter is None:
        raise BadInput('a branch needs a range of a parameter, such as ν = "0.125:0.129"')
    wide = [one.name for one in equation.ranges if one.upper - one.lower > Fraction(1, 10**12)]
    if len(wide) > 1:
        raise BadInput(f"a branch needs exactly one range, and there are {', '.join(wide)}")
    lower, upper = parameter_ends(equation)
    value = upper if start is None else exact(start, "the start")
    if not lower <= value <= upper:
        raise BadInput(
            f"the start is {exact_text(value)}, but the range is {parameter_text(equation)}"
        )
    return value


def _check_departure(source: Bifurcation, side: int | None) -> None:
    if side not in (None, 1, -1):
        raise BadInput(f"the side is {side!r:.40}, expected 1 or -1")
    if source.kind in ("fold", "torus"):
        raise BadInput(f"no branch of equilibria or periodic orbits leaves a {source.kind} point")


def _path_through(equation: Equation, value: Fraction, found: ApproximateOrbit | Floats) -> Path:
    state = found.point if isinstance(found, ApproximateOrbit) else found
    _require_isolated(equation, state)
    try:
        return in_best_phase(path_through(*start_at(equation, float(value), found)))
    except NotProved as error:
        advice = "The start may be a bifurcation, or no isolated solution. Try another start."
        raise NotProved(error.reason, continuous_symmetry(equation) or advice) from None


def _path_leaving(source: Bifurcation, side: int | None) -> Path:
    parent: Course = course_of(source.tube)
    time = 1.0 if source.period is None else source.period.midpoint / source.tube.laps
    point = np.array([source.parameter.midpoint, time, *source.point.midpoint])
    path = path_from(*start_beside(parent, parent.projected(point), source.kind, side or 1))
    if not parent.orbit:
        return in_best_phase(path)
    return in_best_phase(path, parent) if side is None and source.eigenvalue.real < 0 else path


def _require_isolated(equation: Equation, state: Floats) -> None:
    if equation.translation_invariant and not is_constant(equation.space, state):
        raise BadInput(
            "shifts in x map solutions to solutions, so these form a surface and no curve. "
            'Restrict the space by a reflection, such as "u(-x) = u" or "u(-x) = -u"'
        )


def _links(branches: tuple[Branch, ...]) -> Iterator[tuple[int, int, int, int]]:
    lower, upper = parameter_ends(branches[0].equation)
    for child, one in enumerate(branches):
        for end, place in enumerate(one.ends):
            found = [
                (_apart(place, point, float(upper - lower)), parent, number)
                for parent, other in enumerate(branches)
                for number, point in enumerate(other.bifurcations)
                if parent != child and point.kind not in ("fold", "torus")
            ]
            distance, parent, number = min(found, default=(np.inf, 0, 0))
            if (
                distance < 4 * STANDOFF
                and lower not in place.parameter
                and upper not in place.parameter
            ):
                yield child, end, parent, number


def _apart(first: Place, second: Place, length: float) -> float:
    state = first.point.midpoint
    gap = np.linalg.norm(state - resized(second.point.midpoint, len(state)))
    offset = (first.parameter - second.parameter).magnitude
    return float(np.hypot(gap / max(float(np.linalg.norm(state)), 1), offset / length))
