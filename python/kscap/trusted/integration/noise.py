"""Long lists of modes that do not decay, as from an FFT (docs/method/tails.md, "Noisy data")."""

from __future__ import annotations

import math

import numpy as np

from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.checks import checked
from kscap.trusted.integration.sets import Enclosure, Initial, StateSet, Tail, as_state_set

GENTLE_DECAY = 1 + 1 / 64
"""Its power at the last mode is below 3,000."""

# These choose between valid enclosures, so any values are sound.
_SHORT = 64  # a list up to this length is left as it is
_HEAVY = 100.0  # the factor by which a tail's weights may enlarge the sum of the modes
_NEGLIGIBLE = 1e-12  # the largest bound of a folded mode, relative to the largest mode
_FEWEST = 16


def starting_set(equation: Equation, initial: Initial) -> StateSet:
    """A set that contains `initial`. Only a rough list of modes is changed."""
    if isinstance(initial, str) and isinstance(equation, Equation):
        initial = equation.space.state(initial).modes
    if isinstance(initial, StateSet | Enclosure) or not isinstance(equation, Equation):
        return as_state_set(initial)
    modes = checked(initial, "the initial condition", None)
    decay = min(steepest_decay(equation), Tail().decay)
    if not is_rough(equation, modes, decay):
        return as_state_set(Enclosure(modes, Tail(0.0, decay)))
    return as_state_set(folded(equation, modes, Tail(0.0, GENTLE_DECAY, equation.tail_power)))


def steepest_decay(equation: Equation) -> float:
    """The decay past which a tail's weights would swell what one product moves to higher modes.

    A product moves a mode by a coefficient's wavenumber, or by the gap between the space's. An
    energy estimate does not see the decay, and pays for it (docs/method/energy.md).
    """
    if equation.native().is_advective:
        return GENTLE_DECAY
    waves = [math.hypot(*term.wave) for term in equation.enclosed.terms if term.factors]
    gap = int(np.diff(equation.space.wavenumbers(equation.space.whole(_FEWEST) + 1)).max())
    return max(GENTLE_DECAY, math.floor(64 * 16 ** (1 / max([*waves, 4 * gap]))) / 64)


def is_rough(equation: Equation, modes: Interval, decay: float) -> bool:
    """Whether the modes fall too slowly for a tail of that decay. It is only a judgement."""
    if len(modes) <= _SHORT:
        return False
    weights = decay ** np.minimum(equation.space.wavenumbers(len(modes)), 900)  # short of overflow
    return bool(modes.magnitude @ weights > _HEAVY * modes.magnitude.sum())


def folded(equation: Equation, modes: Interval, shape: Tail) -> Enclosure:
    """Encloses `modes`, continued by zeros, with the decay and the power of `shape`.

    The last modes of a long list go into the tail, as far as its bounds stay negligible.
    """
    kept, constant = len(modes), 0.0
    wavenumbers = equation.space.wavenumbers(len(modes))
    if kept > _SHORT and wavenumbers[-1] * np.log2(shape.decay) < 600:  # short of overflow
        weights = Tail(1.0, shape.decay, shape.power).bound(wavenumbers)
        ratios = (Interval(modes.magnitude) / weights).upper
        constants = np.maximum.accumulate(ratios[::-1])[::-1]  # for a tail from each entry on
        small = constants * weights.upper <= _NEGLIGIBLE * modes.magnitude.max()
        if small[_FEWEST:].any():
            kept = _FEWEST + int(np.argmax(small[_FEWEST:]))
            constant = float(constants[kept])
    return Enclosure(modes[:kept], Tail(constant, shape.decay, shape.power))
