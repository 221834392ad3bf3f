"""Orbits that no attractor shows, continued from nearby equations (docs/searching.md).

Nothing here is rigorous.
"""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from kscap.errors import BadInput
from kscap.search.modes import time_scale
from kscap.search.orbits import OrbitSearch
from kscap.search.returns import close_returns
from kscap.search.shooting import ApproximateOrbit, close_up
from kscap.trusted.equations.equation import Equation
from kscap.trusted.storage.node import Node
from kscap.trusted.storage.records import equation_record, read_equation

DAMPINGS = (0.002, -0.002, 0.016, -0.016)
"""What the nearby equations add to the damping of wavenumber 1, per `time_scale`."""

CLOSE = 0.03
"""The largest gap of a close return that is tried there, relative to the state."""

STRETCHES = 3
"""The budget of unsettled stretches of each."""

HALVINGS = 4
"""How often a step of the continuation may be halved."""


def continued_orbits(equation: Equation, seed: int) -> Iterator[ApproximateOrbit]:
    """Orbits of `equation`, stable or not, that the flow of a nearby one comes close to."""
    unit = (float(equation.space.period) / (2 * math.pi)) ** 2 / time_scale(equation)
    for damping in DAMPINGS:
        try:
            search = OrbitSearch(_diffused(equation, damping * unit), seed=seed)
        except BadInput:
            continue  # it is not dissipative
        for stretch in islice(search.stretches(), STRETCHES):
            known = len(search.found)
            returns = close_returns(search.equation, stretch)
            close = (one for one in returns if one.gap < CLOSE * np.linalg.norm(one.nodes[0]))
            list(search.orbits(stretch.cut, close))
            for orbit in search.found[known:]:
                if arrived := _continued(equation, orbit, damping * unit, 0.0, HALVINGS):
                    yield arrived


def _continued(
    equation: Equation, orbit: ApproximateOrbit, start: float, end: float, halvings: int
) -> ApproximateOrbit | None:
    """Follows `orbit` as the added diffusion goes from `start` to `end`."""
    there = _diffused(equation, end)
    found = close_up(there, orbit.cut, orbit.nodes, orbit.time, orbit.symmetry)
    if found and abs(found.time / orbit.time - 1) < 0.2:
        return found
    middle = (start + end) / 2
    halfway = _continued(equation, orbit, start, middle, halvings - 1) if halvings else None
    return halfway and _continued(equation, halfway, middle, end, halvings - 1)


def _diffused(equation: Equation, diffusion: float) -> Equation:
    """The equation with that much more diffusion, which keeps every space and symmetry."""
    if not diffusion:
        return equation
    added = {f"{name}_t": f" + ({diffusion:.3e})*lap({name})" for name in equation.unknowns}
    statements = (one + added.get(one.split(" = ")[0], "") for one in equation.text.split("; "))
    return read_equation(Node(equation_record(equation) | {"text": "; ".join(statements)}))
