"""Proposals about the paths of a graph: a rate of growth, a way between loops, an arrow to try."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from kscap.trusted.arithmetic.interval import Floats
    from kscap.trusted.coverings.encounters import Passages
    from kscap.trusted.coverings.graph import Graph
    from kscap.trusted.coverings.plan import Arrow


def proposed_rate(times: Floats) -> tuple[float, Floats]:
    """A rate just below that at which M has spectral radius one, and M's Perron vector there."""

    def matrix(rate: float) -> Floats:
        return np.where(times > 0, np.exp(-rate * times), 0.0)

    low, high = 0.0, float(np.log(len(times)) / times[times > 0].min())
    for _ in range(30):
        middle = (low + high) / 2
        growing = np.linalg.eigvals(matrix(middle)).real.max() > 1
        low, high = (middle, high) if growing else (low, middle)
    rate = low * (1 - 1e-7)
    values, vectors = np.linalg.eig(matrix(rate))
    return rate, abs(vectors[:, np.argmax(values.real)])


def shortest_path(graph: Graph, starts: Sequence[str], ends: Sequence[str]) -> list[str] | None:
    """From one of `starts` to one of `ends`, if there is any."""
    paths, seen = [[name] for name in starts], set(starts)
    for path in paths:  # the list grows, breadth first
        if path[-1] in ends:
            return path
        onward = [last for first, last in graph.coverings if first == path[-1] and last not in seen]
        seen.update(onward)
        paths += [[*path, name] for name in onward]
    return None


def most_promising(
    chain: Sequence[Arrow], clear: Mapping[Arrow, bool], passages: Passages
) -> Arrow | None:
    """The untried relation that extends a clear run, or else lies furthest from other sets."""
    ends = {name for arrow in chain if clear.get(arrow) for name in arrow}
    isolation = partial(_isolation, passages)
    return max(
        (arrow for arrow in chain if arrow not in clear),
        key=lambda arrow: (len(ends.intersection(arrow)), min(map(isolation, arrow))),
        default=None,
    )


def _isolation(passages: Passages, name: str) -> float:
    """Estimates the distance from the named set to the nearest other one."""
    centres: Floats = passages.boxes.midpoint
    own = passages.sources == name
    return float(abs(centres[~own] - centres[own][0]).max(axis=1).min())
