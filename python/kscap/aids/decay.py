"""Chooses the decay of a tail (docs/method/tails.md, "Noisy data"). Any decay is valid."""

import math

import numpy as np

from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.equations.equation import Equation

GENTLE_DECAY = 1 + 1 / 64
"""Its power at the last mode is below 3,000."""
SHORT = 64
"""A list of modes up to this length is left as it is."""

_HEAVY = 100.0  # the factor by which a tail's weights may enlarge the sum of the modes
_SEARCHED = 16  # the modes among which the largest gap between wavenumbers is sought


def steepest_decay(equation: Equation) -> float:
    """The decay past which a tail's weights would swell what one product moves to higher modes.

    A product moves a mode by a coefficient's wavenumber, or by the gap between the space's. An
    energy estimate does not see the decay, and pays for it (docs/method/energy.md).
    """
    if equation.native().is_advective:
        return GENTLE_DECAY
    waves = [math.hypot(*term.wave) for term in equation.enclosed.terms if term.factors]
    gap = int(np.diff(equation.space.wavenumbers(equation.space.whole(_SEARCHED) + 1)).max())
    return max(GENTLE_DECAY, math.floor(64 * 16 ** (1 / max([*waves, 4 * gap]))) / 64)


def is_rough(equation: Equation, modes: Interval, decay: float) -> bool:
    """Whether the modes fall too slowly for a tail of that decay. It is only a judgement."""
    if len(modes) <= SHORT:
        return False
    weights = decay ** np.minimum(equation.space.wavenumbers(len(modes)), 900)  # short of overflow
    return bool(modes.magnitude @ weights > _HEAVY * modes.magnitude.sum())
