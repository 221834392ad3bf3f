"""All the short periodic orbits that the search finds: each is proved, and proved different."""

from collections.abc import Callable
from functools import partial

from kscap.errors import BadInput, NotProved
from kscap.limits import MAX_CYCLES
from kscap.provers.arguments import check_common, checked_period
from kscap.provers.orbits import proved_orbit
from kscap.search.cycles import CycleSearch
from kscap.search.orbits import OrbitSearch
from kscap.search.shooting import ApproximateOrbit
from kscap.trusted.arithmetic.interval import IntervalLike
from kscap.trusted.batches import run_all
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers, obeying_workers
from kscap.trusted.theorems.cycles import Cycles, differ, distinct_cycles
from kscap.trusted.theorems.periodic_orbit import PeriodicOrbit

_Task = tuple[float, Callable[[], PeriodicOrbit]]
"""An approximate period, and the proof of that orbit."""


@obeying_workers
def cycles(
    equation: Equation,
    max_period: IntervalLike,
    *,
    seed: int = 0,
    settings: Settings | None = None,
    workers: Workers | None = None,
) -> Cycles:
    """Searches for all periodic orbits up to `max_period`, and proves them, shortest first.

    They differ up to symmetry, and the list may be incomplete. Those that were found but not
    proved are in `unproved`. Raises `NotProved` if none is proved.
    """
    check_common(equation, seed, settings, workers)
    if (longest := checked_period(max_period)) is None:
        raise BadInput("give the longest period that is wanted")
    tasks = sorted(_tasks(equation.fix_means(), longest, seed, settings), key=lambda task: task[0])
    results = run_all(workers, "orbits", _attempt, [prove for _, prove in reversed(tasks)])
    orbits: list[PeriodicOrbit] = []
    unproved = []
    for (period, _), result in zip(tasks, reversed(results), strict=True):
        if isinstance(result, str):
            unproved.append((period, result))
        elif not all(differ(result, other) for other in orbits):
            unproved.append((period, "it exists, but is not shown to differ from a listed orbit"))
        elif len(orbits) == MAX_CYCLES:
            unproved.append((period, f"it exists, but a list has at most {MAX_CYCLES} orbits"))
        else:
            orbits.append(result)
    if not orbits:
        raise NotProved(
            "none of the orbits that were found is proved: " + "; ".join(t for _, t in unproved),
            "Prove one of them as a periodic orbit, with its period, for advice.",
            {"unproved": [{"period": period, "reason": reason} for period, reason in unproved]},
        )
    return distinct_cycles(orbits, unproved)


def _tasks(equation: Equation, longest: float, seed: int, settings: Settings | None) -> list[_Task]:
    """At least one, or `NotProved`."""
    search, tasks = CycleSearch(equation, longest, seed), list[_Task]()
    drifts = equation.translation_invariant and equation.autonomous
    if drifts:
        from kscap.provers.translation import proved_mirrored
        from kscap.search.recurrences import DriftSearch
        from kscap.search.shifts import is_flat

        if drifts := not is_flat(equation, None, seed):
            found = DriftSearch(equation, None, None, 0.0, seed, periodic=True).cycles(longest)
            tasks = [(o.period, partial(proved_mirrored, equation, o, settings)) for o in found]
    if not drifts:
        tasks = [(o.period, partial(_proved, equation, o, settings)) for o in search.cycles()]
    if not tasks:
        reason = search.failure(f"periodic orbit of period at most {longest:g}").reason
        raise NotProved(reason, "Try a longer period or another seed, or prove one from a guess.")
    return tasks


def _proved(
    equation: Equation, orbit: ApproximateOrbit, settings: Settings | None
) -> PeriodicOrbit:
    return proved_orbit(equation, OrbitSearch(equation).finished(orbit), settings)


def _attempt(prove: Callable[[], PeriodicOrbit]) -> PeriodicOrbit | str:
    try:
        return prove()
    except NotProved as error:
        return error.reason
