"""The growth rate of paths per unit of time ("Entropy" in docs/method/symbolic-dynamics.md)."""

from collections.abc import Mapping

import numpy as np

from kscap.aids.paths import proposed_rate
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.coverings.plan import Arrow
from kscap.trusted.frozen import read_only


def growth_rate(durations: Mapping[Arrow, float]) -> float:
    """An s ≥ 0 for which the paths of duration about T number at least a constant times e^(sT).

    It is accepted if M v ≥ v for some v ≥ 0 other than zero, where M has the entry e^(-s·duration)
    for each arrow.
    """
    names = sorted({name for arrow in durations for name in arrow})
    times = np.zeros((len(names), len(names)))
    for (source, target), duration in durations.items():
        times[names.index(source), names.index(target)] = duration
    if not times.any():
        return 0.0
    rate, weights = proposed_rate(read_only(times))
    if not rate > 0:
        return 0.0
    weights = np.where(weights > 0, weights, 0.0)
    matrix = (Interval(times) * -rate).exp() * np.sign(times)
    while weights.any():
        holds = (matrix @ weights).lower >= weights
        if holds.all():
            return rate
        weights = np.where(holds, weights, 0.0)
    return 0.0
