"""Long lists of modes that do not decay, as from an FFT (docs/method/tails.md, "Noisy data")."""

from __future__ import annotations

import numpy as np

from kscap.aids.decay import GENTLE_DECAY, SHORT, is_rough, steepest_decay
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.checks import checked
from kscap.trusted.integration.sets import Enclosure, Initial, StateSet, Tail, as_state_set

# These choose between valid enclosures, so any values are sound.
_NEGLIGIBLE = 1e-12  # the largest bound of a folded mode, relative to the largest mode
_FEWEST = 16


def starting_set(equation: Equation, initial: Initial) -> StateSet:
    """A set that contains `initial`. Only a rough list of modes is changed."""
    if isinstance(initial, str):
        initial = equation.space.state(initial).modes
    if isinstance(initial, StateSet | Enclosure):
        return as_state_set(initial)
    modes = checked(initial, "the initial condition", None)
    decay = min(steepest_decay(equation), Tail().decay)
    if not is_rough(equation, modes, decay):
        return as_state_set(Enclosure(modes, Tail(0.0, decay)))
    return as_state_set(folded(equation, modes, Tail(0.0, GENTLE_DECAY, equation.tail_power)))


def folded(equation: Equation, modes: Interval, shape: Tail) -> Enclosure:
    """Encloses `modes`, continued by zeros, with the decay and the power of `shape`.

    The last modes of a long list go into the tail, as far as its bounds stay negligible.
    """
    kept, constant = len(modes), 0.0
    wavenumbers = equation.space.wavenumbers(len(modes))
    if kept > SHORT and wavenumbers[-1] * np.log2(shape.decay) < 600:  # short of overflow
        weights = Tail(1.0, shape.decay, shape.power).bound(wavenumbers)
        ratios = (Interval(modes.magnitude) / weights).upper
        constants = np.maximum.accumulate(ratios[::-1])[::-1]  # for a tail from each entry on
        small = constants * weights.upper <= _NEGLIGIBLE * modes.magnitude.max()
        if small[_FEWEST:].any():
            kept = _FEWEST + int(np.argmax(small[_FEWEST:]))
            constant = float(constants[kept])
    return Enclosure(modes[:kept], Tail(constant, shape.decay, shape.power))
