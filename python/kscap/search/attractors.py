"""Where the flow goes in the long run, and where it cuts a section. Nothing here is rigorous."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from kscap.errors import NotProved
from kscap.limits import MAX_MAGNITUDE, MAX_TIME
from kscap.search.cuts import STROBE, closing_symmetries, halfway_cut, usual_cut
from kscap.search.cuts import Cut as Cut
from kscap.search.equilibria import equilibrium_near, growth_rates
from kscap.search.modes import (
    ROUGH,
    SLOWEST,
    attainable,
    fewest_modes,
    linear_rates,
    modes_driven,
    resized,
    time_scale,
)
from kscap.search.solver import Trajectory, solve, velocity
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation
from kscap.trusted.fixed_points.return_maps import forcing_period
from kscap.trusted.parallel import heartbeat

DURATIONS = (24, 48, 96, 192, 384)
"""The stretches for which one solution is followed, in units of `time_scale`."""


@dataclass(frozen=True, eq=False)
class Exploration:
    """A stretch of a solution, which ends in `state`.

    The rows of `crossings` lie on `cut`. Those with even numbers cross a plane upward, the others
    downward. `equilibrium` is where the solution has settled, if it has. `number` counts the
    earlier stretches of the same solution.
    """

    state: Floats
    cut: Cut
    crossing_times: Floats
    crossings: Floats
    equilibrium: Floats | None
    number: int = 0


def seeded_state(equation: Equation, seed: int) -> Floats:
    """A random smooth state. Most are small, so that all the unstable modes compete.

    Unknowns often stand for amounts, so most states start with their longest waves positive.
    """
    import random  # numpy's generators are slow to import

    modes = len(linear_rates(equation))
    generator = random.Random(seed)
    space, shares = equation.space, np.arange(modes) / modes
    sizes = (1e-2, 1e-3, 1e-4, 1)[seed % 4] * 0.5 ** (8 * shares ** (1 / space.dimension))
    state = np.array([generator.uniform(-size, size) for size in sizes])
    if not equation.released and seed % 8 < 4:
        first = np.unique(space.components(modes), return_index=True)[1]
        state[first] = (
            np.abs(state[first]) * (-1 if space.boundary == "dirichlet" else 1) ** space.dimension
        )
    return state


def better_start(guess: Floats | None, wanted: str) -> str:
    """What to give after a search has failed. The seed plays no part if there is a guess."""
    if guess is None:
        return f"a guess close to the {wanted}, or another seed"
    return f"a guess closer to the {wanted}"


def follow(equation: Equation, state: Floats) -> Iterator[Exploration]:
    """Ever longer stretches of the solution from `state`, until it settles or the budget ends."""
    unit = time_scale(equation)
    for number, duration in enumerate(DURATIONS):
        stretch = explore(equation, state, min(duration * unit, MAX_TIME), number)
        if not np.abs(stretch.state).max() < MAX_MAGNITUDE:
            raise NotProved("the solution grows without bound", "Give a state that stays bounded.")
        yield stretch
        if stretch.equilibrium is not None:
            return
        state = stretch.state
        if len(stretch.crossings) < 4:  # the motion is slower than the linear part suggests
            unit = min(2 * unit, SLOWEST)


def explore(equation: Equation, state: Floats, duration: float, number: int = 0) -> Exploration:
    """Follows `state` for `duration`, with the modes that the later half of the run needs.

    The cut is the usual one if the solution keeps crossing that. The next choice is a plane whose
    sides a symmetry exchanges, where a symmetric orbit shows it. The last halves the widest swing.
    In the plane, a later stretch that lacks only some modes is not run again.
    """
    state = resized(state, fewest_modes(equation, len(state), rough=True))
    if not equation.autonomous:
        return replace(_strobed(equation, state, duration), number=number)
    thrifty = equation.space.dimension > 1
    usual = cut = usual_cut(equation)
    times = np.linspace(duration / 2, duration, 64, endpoint=False)
    while True:
        heartbeat()
        plane = cut.plane(len(state), 0)
        tolerance = attainable(equation, 1e-6)
        run = solve(equation, state, duration, plane=plane, sample_times=times, tolerance=tolerance)
        needed = modes_driven(equation, run.samples, ROUGH)
        if thrifty and number and len(state) < needed <= 2 * len(state):
            run = replace(run, state=resized(run.state, needed))
        elif needed > len(state):
            state = resized(state, _roomy(equation, needed))
            continue
        equilibrium = _resting_point(equation, run.state)
        if equilibrium is not None or cut is not usual:
            break
        cut = _busy_cut(equation, run.samples, usual)
        if cut is usual:
            break
    return replace(_from_upward(equation, cut, run, equilibrium), number=number)


def stretch_on(equation: Equation, cut: Cut, state: Floats, duration: float) -> Exploration:
    """Follows `state` for `duration` on a given cut. Whether it settles is not asked."""
    if cut.timed:
        return _strobed(equation, state, duration)
    heartbeat()
    run = solve(equation, state, duration, plane=cut.plane(len(state), 0), tolerance=1e-6)
    return _from_upward(equation, cut, run, None)


def _from_upward(
    equation: Equation, cut: Cut, run: Trajectory, equilibrium: Floats | None
) -> Exploration:
    first = int(any(velocity(equation, point)[cut.index] < 0 for point in run.crossings[:1]))
    return Exploration(
        run.state, cut, run.crossing_times[first:], run.crossings[first:], equilibrium
    )


def _strobed(equation: Equation, state: Floats, duration: float) -> Exploration:
    """The states at whole periods of the equation, the first one included."""
    period = float(forcing_period(equation))
    count = min(max(round(duration / period), 8), 1024, max(int(MAX_TIME / period), 1))
    times = np.arange(8 * count + 1) * period / 8
    while True:
        heartbeat()
        run = solve(equation, state, times[-1], sample_times=times, tolerance=1e-6)
        needed = modes_driven(equation, run.samples[4 * count :], ROUGH)
        if needed <= len(state):
            return Exploration(run.state, STROBE, times[::8], run.samples[::8], None)
        state = resized(state, _roomy(equation, needed))


def _roomy(equation: Equation, needed: int) -> int:
    """In the plane, two more entries would bring a whole wavenumber."""
    return fewest_modes(equation, needed + 2 * (equation.space.dimension == 1), rough=True)


def _busy_cut(equation: Equation, samples: Floats, usual: Cut) -> Cut:
    lowest, highest = samples.min(axis=0), samples.max(axis=0)
    widest = int(np.argmax(highest - lowest))
    swings = np.minimum(-lowest, highest) / max((highest - lowest)[widest], 1e-300)
    if swings[usual.index] > 0.01:
        return usual
    for index in np.argsort(-swings, kind="stable")[:8].tolist():
        if swings[index] > 0.01 and closing_symmetries(equation, Cut(index), -1):
            return Cut(index)
    return halfway_cut(samples, widest)


def _resting_point(equation: Equation, state: Floats) -> Floats | None:
    size = 1 + np.linalg.norm(state)
    if np.linalg.norm(velocity(equation, state)) * time_scale(equation) > 0.01 * size:
        return None
    point = equilibrium_near(equation, state)
    if point is None:
        return None
    distance = np.linalg.norm(resized(point, len(state)) - state) / size
    stable = growth_rates(equation, point)[0] < 1e-9
    return point if distance < (1e-3 if stable else 1e-12) else None
