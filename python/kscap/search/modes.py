"""How many modes a solution needs, judged by its decay. Nothing here is rigorous."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from kscap.errors import NotProved
from kscap.search.solver import jacobian, velocity
from kscap.trusted.arithmetic.interval import Floats, frozen
from kscap.trusted.equations.equation import Equation
from kscap.trusted.frozen import read_only
from kscap.trusted.integration.settings import Settings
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

COARSE = 1e-2
"""Most returns that miss by more than this lead to no orbit. Modes of that size suffice to tell."""

THRIFT = 0.75
"""The share of those digits that is asked for in the plane, where each costs far more modes."""

PLANE_TOLERANCE = 1e-11
"""The integrator's in the proofs there. Their bounds are then good to about nine digits."""


class _Ruler:
    """Measures a vector in units along which its decay is steady.

    On a line those are its entries, `row` to a wavenumber. In the plane they are the wavenumbers
    that have any entry. Truncation disturbs the last `margin` units.
    """

    def __init__(self, equation: Equation) -> None:
        space = equation.space
        self.space, self.plane = space, space.dimension > 1
        self.row = 1 if self.plane else int(np.bincount(space.wavenumbers(64)).max())
        self.margin, self.fewest = (2, 4) if self.plane else (3 * self.row, FEWEST_MODES)
        self.most = (
            3 * space.limit // 4 if self.plane else min(MOST_MODES * self.row, space.limit - 64)
        )

    def starts(self, modes: int) -> NDArray[np.intp]:
        """The first entry of each unit."""
        if not self.plane:
            return np.arange(modes)
        return np.unique(self.space.wavenumbers(modes), return_index=True)[1]

    def after(self, modes: int, units: int) -> int:
        """The length that has that many more units."""
        if not self.plane:
            return modes + units
        modes = self.space.whole(modes)
        while units > 0 and modes <= self.space.limit:
            modes, units = self.space.whole(modes + 1), units - 1
        return modes

    def affordable(self, modes: int) -> int:
        if modes > self.most:
            raise NotProved(
                f"the solution needs more than the {self.most} modes that the search allows",
                "It may blow up, or be too steep. Try another guess, or an equation with more "
                "damping.",
            )
        return self.space.whole(modes)


_ruler = lru_cache(maxsize=64)(_Ruler)


def beyond(equation: Equation, modes: int, wavenumbers: int) -> int:
    """The length that reaches about that many wavenumbers further."""
    ruler = _ruler(equation)
    return ruler.after(modes, wavenumbers * ruler.row)


@lru_cache(maxsize=64)
def linear_rates(equation: Equation) -> Floats:
    """The growth rate of each mode near u = 0, up to the first that is strongly damped."""
    ruler, space = _ruler(equation), equation.space
    row, least = ruler.row, ruler.after(0, max(ruler.fewest, 4 * ruler.row))
    modes = space.whole(min(ruler.after(0, 2 * ruler.fewest * row), ruler.most))
    while True:
        rates = np.diag(jacobian(equation, np.zeros(modes)))
        strong = 50 * max(rates.max(), 1) if equation.released else 12 * _pace(equation, rates)
        undamped = np.flatnonzero(rates > -strong)
        count = space.whole(max(ruler.after(int(undamped.max(initial=0)) + 1, row), least))
        tops = np.maximum.reduceat(rates, ruler.starts(modes))
        if count <= modes and tops[-row:].max() < tops[-2 * row : -row].max():
            return read_only(rates[:count])
        modes = ruler.affordable(max(min(2 * modes, ruler.most), modes + 1))


def time_scale(equation: Equation) -> float:
    """The time in which the most unstable mode, or the longest waves, change by the factor e.

    It exceeds 1 only if all of those are slow.
    """
    return 1 / _pace(equation, linear_rates(equation))


def fewest_modes(equation: Equation, count: int = 0, rough: bool = False) -> int:
    """A length from `count` on that splits no wavenumber and has every weakly damped mode.

    In the plane those are few, so unless it is `rough` it also resolves the slowest eigenvectors
    at u = 0, which coefficients in x and y spread over many modes.
    """
    spread = 0 if rough or equation.space.dimension == 1 else _eigenvector_modes(equation)
    return equation.space.whole(max(count, len(linear_rates(equation)), spread))


@lru_cache(maxsize=64)
def _eigenvector_modes(equation: Equation) -> int:
    modes, needed = 0, len(linear_rates(equation))
    while needed > modes and any(
        any(term.wave) and len(term.factors) == 1 for term in equation.enclosed.terms
    ):
        modes = needed
        values, vectors = np.linalg.eig(jacobian(equation, np.zeros(modes), 0.61803))
        needed = modes_needed(equation, np.abs(vectors.T[np.argsort(-values.real)[:2]]), 1e-11)
    return needed


def modes_needed(equation: Equation, states: Floats, accuracy: float) -> int:
    """The modes past which the rows of `states` stay below `accuracy`, relative to their size.

    Where the states have too few modes to tell, the answer extrapolates, and exceeds their number.
    """
    ruler, modes = _ruler(equation), states.shape[-1]
    sizes = envelope(states)[ruler.starts(modes)]
    threshold = attainable(equation, accuracy) * max(sizes[0], 1)
    last = max(len(sizes) - ruler.margin, min(ruler.row, len(sizes) - 1))
    if sizes[last] <= threshold:
        units = max(int((sizes > threshold).sum()) + ruler.margin, ruler.fewest)
        return equation.space.whole(ruler.after(0, units))
    rate = math.log(sizes[last // 2] / sizes[last]) / max(last - last // 2, 1)
    more = math.ceil(math.log(sizes[last] / threshold) / max(rate, 1e-3))
    furthest = max(len(sizes) // 2, 2) if ruler.plane and rate < 0.5 else len(sizes) + ruler.fewest
    return ruler.affordable(ruler.after(modes, min(more, furthest)))


def attainable(equation: Equation, accuracy: float) -> float:
    """What stands for an accuracy that suits one dimension."""
    return float(accuracy**THRIFT) if equation.space.dimension > 1 else accuracy


def thrifty(
    equation: Equation, settings: Settings | None, tolerance: float = PLANE_TOLERANCE
) -> Settings | None:
    """The caller's settings. If there are none, those in the plane give up some digits."""
    wanted = equation.space.dimension > 1 and settings in (None, Settings())
    return Settings(tolerance=tolerance) if wanted else settings


def modes_within(equation: Equation, states: Floats, radius: float) -> int:
    """The modes that a tube of that radius about the rows of `states` must have."""
    share = 1e-3 if equation.space.dimension == 1 else 0.03
    return int((envelope(states) > share * radius).sum())


def modes_driven(equation: Equation, states: Floats, accuracy: float) -> int:
    """As `modes_needed`, counting the later modes that the roughest of `states` would excite.

    A state with a short period in x has gaps between its modes, so its last ones can all vanish
    although it is far from resolved. A short wave in a coefficient leaves such gaps too.
    """
    rows, ruler = np.atleast_2d(states), _ruler(equation)
    modes = rows.shape[1]
    roughest = rows[np.abs(rows[:, modes // 4 :]).sum(axis=1).argmax()]
    wave = max(wavenumber(*map(abs, term.wave)) for term in equation.enclosed.terms)
    reach = equation.space.size(wave + equation.space.wavenumber(modes))
    longer = resized(roughest, min(max(3 * modes, reach), equation.space.limit))
    times = [0.0] if equation.autonomous else [0.0, 0.61803]  # a coefficient may vanish at t = 0
    field = np.array([velocity(equation, longer, time) for time in times])
    driven = envelope(field[:, modes:] / _dampings(equation, len(longer))[modes:])
    missing = int(
        (driven > 100 * attainable(equation, accuracy) * max(np.abs(rows).max(), 1)).sum()
    )
    excited = ruler.affordable(ruler.after(modes + missing, ruler.margin)) if missing else 0
    return max(modes_needed(equation, rows, accuracy), excited)


@lru_cache(maxsize=64)
def _dampings(equation: Equation, modes: int) -> Floats:
    return frozen(np.abs(equation.rates(modes)) + 1)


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
    longest = np.abs(rates[: beyond(equation, equation.space.size(0), 2)]).max()
    return max(float(rates.max()), min(float(longest), 1), 1 / SLOWEST)
