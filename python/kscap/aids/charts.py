"""Proposes the coordinates in which the image of a tube is read."""

import numpy as np
from numpy.polynomial.chebyshev import chebval

from kscap import _core
from kscap.aids.eigenframes import eigenframe
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.branches.tubes import Tube


def proposed_chart(tube: Tube, middle: _core.Equation, closing: Floats) -> Floats:
    """Coordinates along the flow and the eigenvectors at s = 0."""
    point, none = np.array(chebval(0, tube.centre), dtype=float), np.zeros(0)
    axes: Floats = np.eye(tube.modes)
    request = _core.TraceRequest(tube.time((0.0, 0.0)).midpoint, 1e-8, none, 0, 1, 0, none, 0, 0)
    matrix = closing @ _core.trace(middle, point, axes, request)[2]
    if tube.slack:
        field = _core.velocity(middle, point, 0.0)
        axes[:] = np.linalg.qr(field[:, None], mode="complete")[0]
    across = axes[:, bool(tube.slack) :]
    across[:] = across @ eigenframe(across.T @ matrix @ across)[0]
    return np.linalg.inv(axes).astype(float)
