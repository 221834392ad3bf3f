"""The paper's Theorems 1 and 2, on given h-sets or on sets found by search."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from numbers import Number
from typing import TYPE_CHECKING, TypeVar, cast

from kscap.errors import BadInput
from kscap.provers.arguments import check_common, posed_guess
from kscap.provers.relations import check_cones_given
from kscap.search.cone_forms import find_cones
from kscap.search.windows import find_window
from kscap.trusted.arithmetic.interval import Floats, IntervalLike
from kscap.trusted.batches import run_all
from kscap.trusted.coverings.cones import ConeCondition
from kscap.trusted.coverings.covering import Trial, check_compatible
from kscap.trusted.coverings.hsets import Cones, HSet
from kscap.trusted.coverings.plan import Arrow, Budget, Layout, Plan, Timing, checked_budget
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers, obeying_workers
from kscap.trusted.theorems.chaos import Chaos, check_chaos
from kscap.trusted.theorems.connecting_orbits import ConnectingOrbits, check_connecting_orbits

if TYPE_CHECKING:
    from kscap.trusted.theorems.chaos_range import ChaosRange

Theorem = TypeVar("Theorem", bound=Chaos)

PAPER_LAYOUT = Layout(
    loops=(["N1", "M"], ["N2", "K1", "K2", "K3"]),
    chains=(
        ["N1", *(f"N{index}_12" for index in range(11)), "N2"],
        ["N2", *(f"N{index}_21" for index in range(11)), "N1"],
    ),
)


@obeying_workers
def prove_chaos(
    equation: Equation,
    hsets: Mapping[str, HSet] | None = None,
    *,
    layout: Layout | None = None,
    windows: Mapping[Arrow, Timing] | None = None,
    guesses: Sequence[IntervalLike | str] = (),
    seed: int = 0,
    settings: Settings | None = None,
    budget: Budget | None = None,
    workers: Workers | None = None,
) -> "Chaos | ChaosRange":
    """Proves symbolic dynamics between two periodic orbits, or raises `NotProved`.

    Without `hsets` the orbits and sets are found by search, from `seed` or from `guesses`: a point
    near one of the orbits, or near each. Conserved means are then fixed, at a guess's or at 0.
    Given sets are arranged by `layout`, by default as in the paper. Search supplies the windows
    that `windows` leaves out.

    If the search needs sets that move with a range of the parameter, it cuts that into pieces, and
    the result is a `ChaosRange`.
    """
    check = partial(_checked, Chaos, None, settings, checked_budget(budget))
    _check_arguments(equation, hsets, layout, windows, guesses, seed, settings, workers)
    if hsets is None:
        return _searched(Chaos, check, equation, guesses, seed, settings, workers)
    return check(_given(equation, hsets, layout, windows, workers), {}, workers)


@obeying_workers
def prove_connecting_orbits(
    equation: Equation,
    hsets: Mapping[str, HSet] | None = None,
    *,
    layout: Layout | None = None,
    windows: Mapping[Arrow, Timing] | None = None,
    cones: Mapping[str, Cones] | None = None,
    guesses: Sequence[IntervalLike | str] = (),
    seed: int = 0,
    settings: Settings | None = None,
    budget: Budget | None = None,
    workers: Workers | None = None,
) -> "ConnectingOrbits | ChaosRange":
    """As `prove_chaos`, and proves homoclinic and heteroclinic orbits too.

    `cones` gives the cones of every set on the loops. By default they are chosen by search.
    """
    budget = checked_budget(budget)
    check = partial(_checked, ConnectingOrbits, cones, settings, budget)
    if cones is not None and hsets is None:
        raise BadInput("cones need the h-sets that they belong to")
    _check_arguments(equation, hsets, layout, windows, guesses, seed, settings, workers)
    if hsets is None:
        return _searched(
            ConnectingOrbits, check, equation, guesses, seed, settings, workers, budget
        )
    plan = _given(equation, hsets, layout, windows, workers)
    if cones is not None:
        check_cones_given(cones, [name for loop in plan.layout.loops for name in loop])
    return check(plan, {}, workers)


def _checked(
    kind: type[Theorem],
    cones: Mapping[str, Cones] | None,
    settings: Settings | None,
    budget: Budget,
    plan: Plan,
    trials: Mapping[Arrow, Trial],
    workers: Workers | None,
    known: Sequence[ConeCondition] = (),
) -> Theorem:
    proof = check_chaos(plan, settings, budget, workers, trials)
    if kind is ConnectingOrbits:
        proof = check_connecting_orbits(
            proof, cones or plan.cones or _cones(plan, workers), workers, known
        )
    return cast(Theorem, proof)


def _searched(
    kind: type[Theorem],
    check: Callable[..., Theorem],
    equation: Equation,
    guesses: Sequence[IntervalLike | str],
    seed: int,
    settings: Settings | None,
    workers: Workers | None,
    cone_budget: Budget | None = None,
) -> "Theorem | ChaosRange":
    from kscap.search.connections import find_plan

    fixed, points = _posed(equation, guesses)
    if fixed.parameter and fixed.carriable == 1:
        from kscap.provers.chaos_range import RangeProver
        from kscap.trusted.theorems.chaos_range import chaos_range

        found = RangeProver(fixed, check, points, seed, settings).pieces(workers)
        return chaos_range(kind, fixed, found) if isinstance(found, dict) else cast(Theorem, found)
    design = find_plan(
        fixed, guesses=points, seed=seed, settings=settings, workers=workers, budget=cone_budget
    )
    return check(design.plan, design.trials, workers, design.conditions)


def _check_arguments(
    equation: Equation,
    hsets: Mapping[str, HSet] | None,
    layout: Layout | None,
    windows: Mapping[Arrow, Timing] | None,
    guesses: Sequence[IntervalLike | str],
    seed: int,
    settings: Settings | None,
    workers: Workers | None,
) -> None:
    check_common(equation, seed, settings, workers)
    if not isinstance(guesses, list | tuple) or len(guesses) > 2 or any(map(_is_number, guesses)):
        raise BadInput("the guesses must be a list of one or two states, each modes or text")
    if guesses and hsets is not None:
        raise BadInput("give either h-sets or guesses")
    if hsets is None and (layout is not None or windows is not None):
        raise BadInput("a layout or windows need the h-sets that they name")


def _given(
    equation: Equation,
    hsets: Mapping[str, HSet],
    layout: Layout | None,
    windows: Mapping[Arrow, Timing] | None,
    workers: Workers | None,
) -> Plan:
    given = Plan(equation, hsets, layout or PAPER_LAYOUT, windows or {})
    given.layout.check()
    if missing := [name for name in given.layout.names if name not in hsets]:
        raise BadInput(f"the layout needs h-sets that are not given: {', '.join(missing):.200}")
    if unused := [arrow for arrow in given.windows if arrow not in given.layout.arrows]:
        raise BadInput(f"the window of {unused[0]!r:.200} belongs to no relation of the layout")
    for source, target in given.layout.arrows:
        check_compatible(equation, hsets[source], hsets[target])
    wanted = [arrow for arrow in given.layout.arrows if arrow not in given.windows]
    pairs = [(hsets[source], hsets[target]) for source, target in wanted]
    found = run_all(workers, "finding windows", partial(_window, equation), pairs)
    used = {name: hsets[name] for name in given.layout.names}
    return Plan(
        equation, used, given.layout, {**given.windows, **dict(zip(wanted, found, strict=True))}
    )


def _is_number(guess: object) -> bool:
    return guess is None or isinstance(guess, Number)


def _posed(
    equation: Equation, guesses: Sequence[IntervalLike | str]
) -> tuple[Equation, list[Floats]]:
    """The equation with the conserved means of the first guess fixed, and the guesses there."""
    posed = [posed_guess(equation, guess) for guess in guesses] or [posed_guess(equation, None)]
    return posed[0][0], [point for _, point in posed if point is not None]


def _window(equation: Equation, pair: tuple[HSet, HSet]) -> Timing:
    return find_window(equation, *pair)


def _cones(plan: Plan, workers: Workers | None) -> dict[str, Cones]:
    loops = [[plan.hsets[name] for name in loop] for loop in plan.layout.loops]
    choose = partial(find_cones, plan.equation, windows=plan.windows)
    first, second = run_all(workers, "choosing cones", choose, loops)
    return first | second
