"""Seeds for new orbits from those that are known (docs/searching.md). Nothing here is rigorous."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from kscap.errors import NotProved
from kscap.search.attractors import Exploration, stretch_on
from kscap.search.cuts import Cut, closing_symmetries, moved
from kscap.search.modes import resized
from kscap.search.returns import MOST_CROSSINGS, CloseReturn, closures, unrolled
from kscap.search.shooting import ApproximateOrbit
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation
from kscap.trusted.spaces.symmetry import Symmetry

JUNCTIONS = 2
"""The places at which two orbits are glued."""

OFFSETS = 2.0 ** -np.arange(2, 8, 0.5)
"""How far from an orbit solutions are launched, relative to its size."""


def paths(
    equation: Equation, cut: Cut, nodes: Floats, symmetry: Symmetry | None, count: int
) -> Floats:
    """Every run of `count` crossings that starts upward, of a closed orbit or a mirror image."""
    cycle = unrolled(nodes, symmetry, 2 + count // len(nodes))
    runs = []
    for start in range(len(nodes)):
        sign = -1 if start % cut.stride else 1
        images = [None] * (sign > 0) + [*closing_symmetries(equation, cut, sign)]
        runs += [moved(image, cycle[start : start + count]) for image in images]
    return np.array(runs)


def glued(
    equation: Equation, one: ApproximateOrbit, other: ApproximateOrbit
) -> Iterator[CloseReturn]:
    """Once round `one` and then round `other`, changing where they are closest.

    If the return map is nearly one-dimensional, this joins their symbol words.
    """
    cut, lengths = one.cut, (len(one.nodes), len(other.nodes))
    if sum(lengths) > MOST_CROSSINGS:
        return
    modes = max(one.nodes.shape[1], other.nodes.shape[1])
    first = paths(equation, cut, resized(one.nodes, modes), one.symmetry, lengths[0] + 1)
    second = paths(equation, cut, resized(other.nodes, modes), other.symmetry, lengths[1] + 1)
    if lengths[0] % cut.stride:  # the first ends downward
        second = moved(one.symmetry, second)
    jumps = np.linalg.norm(first[:, None, -1] - second[None, :, 0], axis=2)
    # The mirror images of a junction have the same jump.
    for place in np.unique(jumps.round(9), return_index=True)[1][:JUNCTIONS]:
        i, j = np.unravel_index(place, jumps.shape)
        nodes = np.vstack([first[i, :-1], second[j, :-1]])
        ends = [
            CloseReturn(nodes, one.time + other.time, max(float(gap), jumps[i, j]), symmetry)
            for count, symmetry in closures(equation, cut, len(nodes) + 1)
            if count == len(nodes)
            for gap in [np.linalg.norm(moved(symmetry, second[j, -1]) - nodes[0])]
        ]
        yield from sorted(ends, key=lambda near: near.gap)[:1]


def launched(equation: Equation, orbit: ApproximateOrbit, duration: float) -> Iterator[Exploration]:
    """Solutions from the line through `orbit` along its leading direction.

    The line goes on past the attractor, where the orbits on the edge of its basin lie.
    """
    direction = np.zeros(len(orbit.point))
    direction[orbit.cut.free(len(direction))] = orbit.shape[:, 0]
    direction *= (np.linalg.norm(orbit.point) + orbit.cut.timed) / np.linalg.norm(direction)
    for offset in (*OFFSETS, *-OFFSETS):
        with suppress(NotProved):
            start = orbit.point + offset * direction
            yield stretch_on(equation, orbit.cut, start, duration + 2 * orbit.time)
