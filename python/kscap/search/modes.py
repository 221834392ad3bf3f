"""How many modes a solution needs, judged by its decay. Nothing here is rigorous."""

import math
from functools import lru_cache

import numpy as np

from kscap.errors import NotProved
from kscap.search.solver import jacobian, velocity
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation
from kscap.trusted.frozen import read_only
from kscap.trusted.spaces.layout import wavenumber

FEWEST_MODES = 8
MOST_MODES = 256
"""For one mode at each wavenumber. Otherwise the bounds are multiplied, up to a limit."""

SLOWEST = 16
"""The longest `time_scale`."""

ROUGH = 1e-5
"""The size of the first neglected mode while exploring."""

SHARP = 1e-14
"""The same for the centre of a proof."""

NEGLIGIBLE = 1e-13
"""The size of the modes that the frame of a proof leaves to the tail."""


@lru_cache(maxsize=64)
def width(equation: Equation) -> int:
    """The largest number of entries that one wavenumber has."""
    return int(np.bincount(equation.space.wavenumbers(64)).max())


@lru_cache(maxsize=64)
def linear_rates(equation: Equation) -> Floats:
    """The growth rate of each mode near u = 0, up to the first that is strongly damped."""
    row, space = width(equation), equation.space
    modes = space.whole(min(2 * FEWEST_MODES * row, _most(equation)))
    while True:
        rates = np.diag(jacobian(equation, np.zeros(modes)))
        strong = 50 * max(rates.max(), 1) if equation.released else 12 * _pace(equation, rates)
        undamped = np.flatnonzero(rates > -strong)
        count = space.whole(max(int(undamped.max(initial=0)) + 1 + row, FEWEST_MODES, 4 * row))
        if count <= modes and rates[-row:].max() < rates[-2 * row : -row].max():
            return read_only(rates[:count])
        modes = _affordable(equation, max(min(2 * modes, _most(equation)), modes + 1))


def time_scale(equation: Equation) -> float:
    """The time in which the most unstable mode, or the longest waves, change by the factor e.

    It exceeds 1 only if all of those are slow.
    """
    return 1 / _pace(equation, linear_rates(equation))


def fewest_modes(equation: Equation, count: int = 0) -> int:
    """A length from `count` on that splits no wavenumber and has every weakly damped mode."""
    return equation.space.whole(max(count, len(linear_rates(equation))))


def modes_needed(equation: Equation, states: Floats, accuracy: float) -> int:
    """The modes past which the rows of `states` stay below `accuracy`, relative to their size.

    Where the states have too few modes to tell, the answer extrapolates, and exceeds their number.
    """
    sizes, row = envelope(states), width(equation)
    threshold = accuracy * max(sizes[0], 1)
    last = max(len(sizes) - 3 * row, min(row, len(sizes) - 1))  # truncation disturbs the last modes
    if sizes[last] <= threshold:
        needed = max(int((sizes > threshold).sum()) + 3 * row, FEWEST_MODES)
        return equation.space.whole(needed)
    rate = math.log(sizes[last // 2] / sizes[last]) / max(last - last // 2, 1)
    more = math.ceil(math.log(sizes[last] / threshold) / max(rate, 1e-3))
    return _affordable(equation, len(sizes) + min(more, len(sizes) + FEWEST_MODES))


def modes_driven(equation: Equation, states: Floats, accuracy: float) -> int:
    """As `modes_needed`, counting the later modes that the roughest of `states` would excite.

    A state with a short period in x has gaps between its modes, so its last ones can all vanish
    although it is far from resolved. A short wave in a coefficient leaves such gaps too.
    """
    rows = np.atleast_2d(states)
    modes = rows.shape[1]
    roughest = rows[np.abs(rows[:, modes // 4 :]).sum(axis=1).argmax()]
    wave = max(wavenumber(*map(abs, term.wave)) for term in equation.enclosed.terms)
    reach = equation.space.size(wave + equation.space.wavenumber(modes))
    longer = resized(roughest, min(max(3 * modes, reach), equation.space.limit))
    times = [0.0] if equation.autonomous else [0.0, 0.61803]  # a coefficient may vanish at t = 0
    field = np.array([velocity(equation, longer, time) for time in times])
    driven = envelope(field[:, modes:] / (np.abs(equation.rates(len(longer))[modes:]) + 1))
    missing = int((driven > 100 * accuracy * max(np.abs(rows).max(), 1)).sum())
    excited = _affordable(equation, modes + missing + 3 * width(equation)) if missing else 0
    return max(modes_needed(equation, rows, accuracy), excited)


def envelope(states: Floats) -> Floats:
    """For each mode, the largest size that it or a later one has in any row of `states`."""
    sizes = np.abs(np.atleast_2d(states)).max(axis=0)
    return np.maximum.accumulate(sizes[::-1])[::-1]


def without_noise(state: Floats) -> Floats:
    """A long state without its last modes, where those are below the noise of single precision."""
    sizes = envelope(state)
    return state[: max(int((sizes > 1e-7 * sizes[0]).sum()), 32)] if len(state) > 64 else state


def resized(states: Floats, modes: int) -> Floats:
    """A state, or rows of states, cut or continued by zeros to `modes` entries."""
    missing = np.zeros((*states.shape[:-1], max(modes - states.shape[-1], 0)))
    return np.concatenate([states[..., :modes], missing], axis=-1)


def _pace(equation: Equation, rates: Floats) -> float:
    longest = np.abs(rates[: equation.space.size(0) + 2 * width(equation)]).max()
    return max(float(rates.max()), min(float(longest), 1), 1 / SLOWEST)


def _most(equation: Equation) -> int:
    return min(MOST_MODES * width(equation), equation.space.limit - 64)


def _affordable(equation: Equation, modes: int) -> int:
    if modes > _most(equation):
        raise NotProved(
            f"the solution needs more than the {_most(equation)} modes that the search allows",
            "It may blow up, or be too steep. Try another guess, or an equation with more damping.",
        )
    return equation.space.whole(modes)
