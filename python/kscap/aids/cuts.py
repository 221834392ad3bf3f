"""Proposes where to cut a cell of a tube on which no index is proved."""

from contextlib import suppress

import numpy as np

from kscap.errors import NotProved
from kscap.trusted.branches.models import Cell
from kscap.trusted.branches.multipliers import Discs, in_eigenframe
from kscap.trusted.branches.runs import Run


def proposed_cuts(run: Run, cell: Cell) -> list[float]:
    """Values of s between which an index is likelier, or none if cutting is unlikely to help."""
    (lower, upper), excess = cell, {}
    for s in (0.79 * lower + 0.21 * upper, 0.23 * lower + 0.77 * upper):
        with suppress(NotProved):
            discs = Discs.of(*in_eigenframe(run, (s, s)))
            discs.unstable_directions(0.7)
            excess[s] = (np.hypot(discs.real, discs.imaginary) - 1)[np.argmin(discs.margins)]
    if len(set(excess.values())) == 2:
        (first, before), (second, after) = excess.items()
        root, reach = first + (second - first) * before / (before - after), (upper - lower) / 48
        if lower + reach < root < upper - reach:
            return [float(root - reach), float(root + reach)]
    return [(lower + upper) / 2] if excess else []
