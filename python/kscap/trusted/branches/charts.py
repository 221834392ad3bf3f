"""Rows in which to read the image of a tube, and the conditions that single out its solutions."""

import numpy as np
from numpy.polynomial.chebyshev import chebder

from kscap import _core
from kscap.aids.charts import proposed_chart
from kscap.errors import NotProved
from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.arithmetic.linalg import inverse
from kscap.trusted.branches.tubes import Tube
from kscap.trusted.frozen import read_only


def chart_of(tube: Tube, middle: _core.Equation, closing: Floats) -> tuple[Floats, Interval]:
    """Any invertible rows, and an enclosure of their frame."""
    try:
        chart = proposed_chart(tube, middle, read_only(closing))
        return chart, inverse(chart)
    except (NotProved, np.linalg.LinAlgError):
        return np.eye(tube.modes), Interval(np.eye(tube.modes))


def borders_of(tube: Tube, velocity: Floats, unknowns: int) -> Floats:
    """Rows along the tube's tangent and across the flow.

    That of a `section` must be its unit row: this alone puts the solution's point on that section.
    """
    rows = np.zeros((max(len(tube.centre), len(tube.parameter), len(velocity)), 2, unknowns))
    if tube.leeway:
        along, rate = chebder(tube.centre), chebder(np.array(tube.parameter, dtype=float))
        rows[: len(along), 0, : tube.modes] = along
        rows[: len(rate), 0, tube.modes] = rate * (tube.radius / tube.leeway)
    if tube.section is None:
        rows[: len(velocity), 1, : tube.modes] = velocity
    else:
        rows[0, 1, tube.section] = 1
    rows /= np.maximum(np.linalg.norm(rows, axis=(0, 2), keepdims=True), 1e-300)
    return rows[:, [bool(tube.leeway), bool(tube.slack)]]
