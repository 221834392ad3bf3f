"""More room for a stored set whose radii are as small as rounding errors.

Those errors change severalfold with the processor and the version, which no margin covers.
"""

from dataclasses import replace

import numpy as np

from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.fixed_points.domains import Domain, Values, newton_values
from kscap.trusted.integration.sets import Tail

NOISE = 1e-11
"""A larger radius, or mode of a tail, is not put down to rounding."""

MOST = 16
"""Nor is an image that exceeds its set by more than this factor."""

ROOM = 4


def quieter_sizes(domain: Domain, values: Values) -> tuple[Floats, Tail] | None:
    """Larger radii and a tail, if rounding alone takes the Newton image out of `domain`."""
    reach, tail = domain.reach(newton_values(values)), domain.tail
    needed, given = np.append(reach, values.tail.constant), np.append(domain.radii, tail.constant)
    if not (short := needed >= given).any():
        return None
    sizes = np.append(domain.radii, tail.bound(domain.tail_start).upper)
    if (needed > MOST * given).any() or (sizes[short] > NOISE).any():
        return None
    constant = max(tail.constant, ROOM * values.tail.constant)
    radii = np.where(domain.radii > NOISE, domain.radii, np.maximum(domain.radii, ROOM * reach))
    return radii, replace(tail, constant=constant)
