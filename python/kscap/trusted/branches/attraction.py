"""A set that each orbit of a piece attracts (docs/method/branches.md, "Ranges")."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from kscap.aids.eigenframes import eigenframe
from kscap.errors import NotProved
from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.arithmetic.linalg import inverse, norm
from kscap.trusted.branches.models import Cell
from kscap.trusted.branches.runs import Run
from kscap.trusted.fixed_points.domains import require_contraction
from kscap.trusted.fixed_points.spectrum import Spectrum
from kscap.trusted.frozen import certified
from kscap.trusted.integration.results import Derivative

FINE = 1 / 4
"""A longer cell is halved if that would sharpen a bound."""


class Attraction(NamedTuple):
    """The return map's Lipschitz constant and spectral radius, and the set's first half-width."""

    contraction: float
    modulus: Interval
    radius: float


def attraction(run: Run, error: Interval, cell: Cell) -> Attraction:
    """Proves that the return map contracts a ball about each fixed point, within `error`."""
    tube, size, section = run.tube, run.tube.modes, run.tube.section
    wanted = [*range(size), len(run.beyond) - 1]
    columns, velocity = run.columns.on(cell)[:, wanted].trimmed(1e-3), run.velocity.on(cell)
    free = np.arange(size) != section
    slide: Floats = np.eye(size)
    if section is not None:
        normal = velocity[section].hull()
        if normal.contains(0):
            raise NotProved("the orbit is not shown to cross its section")
        slide[:, section] -= velocity.terms[0].midpoint / normal.midpoint
    matrix = slide[free] @ columns.on((0.0, 0.0)).hull().midpoint[:size, :-1][:, free]
    shape, blocks = eigenframe(matrix)
    frame = np.zeros((size + 1, len(shape) + 1))  # its last column stands for the tail
    frame[:-1][free, :-1], frame[-1, -1] = shape, 1
    chart, columns = inverse(shape) @ slide[free], columns @ frame
    inside, outside = (
        run.product(chart, columns).hull(),
        Interval(run.beyond[wanted]) @ abs(Interval(frame)),
    )
    rooms = ((tube.radius - abs(error[:size][free])) / (Interval(shape) ** 2).sum(1).sqrt()).lower
    if section is not None:
        delay = columns[section].hull() / normal
        inside -= velocity.after(chart).hull()[:, None] * delay
        outside += abs(delay) * run.velocity_beyond
        spare = (1 - abs(error[-1]) / tube.radius) * tube.slack
        rooms = [*rooms, (spare / (norm(delay[:-1]) + abs(delay[-1]) + 1e-100).upper).lower]
    xx, xy, beyond = inside[:, :-1], inside[:, -1].magnitude, outside.upper
    derivative = certified(Derivative, xx, xy, beyond[:-1], float(beyond[-1]))
    bound = derivative.norm()
    require_contraction(bound, "the map")
    if not min(rooms) > 0:
        raise NotProved("the tube leaves no room about the orbit")
    if cell[1] - cell[0] > FINE and bound > np.abs(np.linalg.eigvals(matrix)).max() + 0.03:
        raise NotProved("the bound on the derivative is coarse")
    modulus = Spectrum.of(derivative, blocks).radius().intersection(Interval(0, bound))
    return Attraction(bound, modulus, (norm(shape[:, 0]) * min(rooms)).lower)
