"""From an equation to the plan of a proof of chaos (docs/searching.md). Nothing is rigorous."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from kscap.errors import NotProved
from kscap.search.chains import Chain, find_chain
from kscap.search.following import Course, Shots
from kscap.search.heteroclinic import find_connection
from kscap.search.loops import Loop, find_loop
from kscap.search.manifolds import separation
from kscap.search.orbits import OrbitSearch
from kscap.search.pairs import saddle_pairs
from kscap.search.saddles import Saddle
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.batches import run_all
from kscap.trusted.coverings.cones import ConeCondition
from kscap.trusted.coverings.covering import Covering, Trial
from kscap.trusted.coverings.plan import Arrow, Budget, Layout, Plan
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers

Result = TypeVar("Result")

PAIRS = 6
"""The budget of pairs of orbits between which connections are sought."""

POINTS = (64, 384)
"""The budget of points on an unstable manifold: at first, and for pairs that were not connected."""

RETRIES = 2
"""The budget of those pairs."""


class Design(NamedTuple):
    """A plan, the connections that its chains follow, and the runs that sized those.

    `conditions` are the loops' cone conditions, as far as they were proved meanwhile.
    """

    plan: Plan
    shots: Shots
    trials: Mapping[Arrow, Trial]
    conditions: Sequence[ConeCondition] = ()


def find_plan(
    equation: Equation,
    *,
    guesses: Sequence[Floats] = (),
    seed: int = 0,
    settings: Settings | None = None,
    workers: Workers | None = None,
    budget: Budget | None = None,
) -> Design:
    """Two loops with cones and chains both ways, or `NotProved` with what the search did find.

    With a `budget` for them, the cone conditions fill the time that the longer chain takes.
    """
    search, obstacles = OrbitSearch(equation, seed=seed), []
    pairs: Iterable[tuple[Saddle, Saddle]] = islice(saddle_pairs(search, guesses), PAIRS)
    for points in POINTS:
        unconnected = []
        for pair in pairs:
            shots = None
            try:
                ways = [
                    partial(find_connection, equation, *way, points) for way in (pair, pair[::-1])
                ]
                there, back = run_all(workers, "finding connections", _call, ways)
                shots = there, back
                loops = find_loops(equation, shots, settings, workers)
                return design_of(equation, shots, loops, settings, workers, budget=budget)
            except NotProved as error:
                obstacles.append(error.reason)
                unconnected += [] if shots else [pair]
        pairs = unconnected[:RETRIES]
    summary = search.failure("pair of unstable periodic orbits that are connected both ways")
    raise NotProved(
        "; ".join([summary.reason, *dict.fromkeys(obstacles)]),
        "Try a parameter at which the flow is chaotic, "
        f"{'other guesses' if guesses else 'another seed, guesses'} for the orbits, or "
        "h-sets of your own.",
    )


def find_loops(
    equation: Equation, shots: Shots, settings: Settings | None, workers: Workers | None
) -> tuple[Loop, Loop]:
    """The fixed sets about the two saddles."""
    there, back = shots
    largest = separation(equation, there.source, back.source) / 100
    first, second = run_all(
        workers,
        "sizing loops",
        _call,
        [
            partial(find_loop, equation, "N1", there, largest, settings),
            partial(find_loop, equation, "N2", back, largest, settings),
        ],
    )
    return first, second


def design_of(
    equation: Equation,
    shots: Shots,
    loops: tuple[Loop, Loop],
    settings: Settings | None,
    workers: Workers | None,
    courses: Sequence[Course | None] = (None, None),
    budget: Budget | None = None,
) -> Design:
    """The loops, with chains along the shots. They move if the shots are the middles of courses."""
    (there, back), (first, second) = shots, loops
    tasks: list[Callable[[], Any]] = [
        partial(find_chain, equation, "A", there, first, second, settings, courses[0]),
        partial(find_chain, equation, "B", back, second, first, settings, courses[1]),
    ]
    if budget:
        tasks += [partial(_condition, equation, loop, settings, budget) for loop in loops[::-1]]
    results = run_all(workers, "sizing chains", _call, tasks)
    chains: list[Chain] = results[:2]
    names = [[hset.name for hset in chain.hsets] for chain in chains]
    windows = {("N1", "N1"): first.window, ("N2", "N2"): second.window}
    runs = [first.trial, second.trial, *chains[0].trials, *chains[1].trials]
    trials = {(one.source.name, one.target.name): one for one in runs if one}
    windows |= {arrow: trial.window for arrow, trial in trials.items()}
    plan = Plan(
        equation,
        {hset.name: hset for chain in chains for hset in chain.hsets},
        Layout([["N1"], ["N2"]], names),
        windows,
        {"N1": first.cones, "N2": second.cones},
    )
    return Design(plan, shots, trials, [*filter(None, results[2:])])


def _condition(
    equation: Equation, loop: Loop, settings: Settings | None, budget: Budget
) -> ConeCondition | None:
    """The proof reports a failure, when it tries again."""
    with suppress(NotProved):
        ends = loop.hset, loop.hset, loop.window
        relation = Covering(equation, *ends, settings=settings, budget=budget, _trial=loop.trial)
        return ConeCondition(relation, loop.cones, loop.cones, settings=settings, budget=budget)
    return None


def _call(task: Callable[[], Result]) -> Result:
    return task()
