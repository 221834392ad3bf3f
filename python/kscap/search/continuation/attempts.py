"""One try at a piece of a branch, and where to cut it if that fails. Only `piece` decides."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from kscap.errors import BadInput, NotProved
from kscap.search.continuation.courses import MODES, Course
from kscap.search.continuation.cutting import GRAIN, SHORT, facing, inner_node
from kscap.search.continuation.fitting import Fit, Node
from kscap.search.continuation.paths import Path
from kscap.search.continuation.tubes import amplification, derivative_degree, sized_run, tube_about
from kscap.search.modes import attainable, thrifty
from kscap.search.sizing import MARGIN, short
from kscap.trusted.branches.pieces import Piece, piece
from kscap.trusted.integration.settings import Settings

WIDE, THIN = 4e-10, 1e-12
"""The radius of a tube, relative to its states: on a stretch, and about a bifurcation."""

SHARPEST = Settings(order=15, tolerance=1e-17)
"""For a thin tube. The derivative's error is what limits the width of a bifurcation."""

NARROW = 1e-8
"""The width in the parameter at which a bifurcation is left alone."""

COARSER = 1, 25
"""By dimension, the factor on those radii and widths, and on the errors of a fit."""

MOST_DEGREE = 18
MOST_FAILURES = 3
"""How often a part may be cut again after a proof has failed."""


class Split(NamedTuple):
    """The `nodes` at which to cut a part. With none, it is a gap."""

    reason: str
    nodes: tuple[Node, ...] = ()
    failed: bool = True  # else it was only too long to try


def attempt(
    path: Path, first: Node, last: Node, failures: int, settings: Settings | None
) -> Piece | Split:
    """The task that tries one part. Its result depends on its arguments alone."""
    lower, upper = first.position, last.position
    middle, final = _middle(path, lower, upper), failures >= MOST_FAILURES
    try:
        found = _proved(path, first, last, failures, settings)
    except _TooLong as error:
        return _split(path, first, last, middle, error.reason)._replace(failed=False)
    except NotProved as error:
        return _split(path, first, last, [] if final else middle, error.reason)
    cuts = [] if final else _refining_cuts(path, found, lower, upper, failures)
    split = _split(path, first, last, cuts, "the index is not known everywhere")
    return split if split.nodes else found


class _TooLong(NotProved):
    """No polynomial of a moderate degree fits."""


def _proved(path: Path, first: Node, last: Node, failures: int, settings: Settings | None) -> Piece:
    """An end that faces a crossing draws back until the solutions there are seen hyperbolic."""

    def drawn_back(node: Node, side: int, wanted: bool) -> Node:
        room = (last.position - first.position) / 3
        return facing(path, node, side, room) if wanted and node.crossing is not None else node

    if failures > 1:
        first, last = drawn_back(first, 1, True), drawn_back(last, -1, True)
    found = _piece(path, first, last, failures, settings)
    for _ in range(2):
        start, end = (found.stretches[one].unstable_directions is None for one in (0, -1))
        nodes = drawn_back(first, 1, start), drawn_back(last, -1, end)
        if nodes[0] is first and nodes[1] is last:
            break
        first, last = nodes
        with suppress(NotProved):
            found = _piece(path, first, last, failures, settings)
    return found


def _piece(path: Path, first: Node, last: Node, failures: int, settings: Settings | None) -> Piece:
    lower, upper, orbit = first.position, last.position, path.course.orbit
    size = max(float(np.abs(first.point[MODES]).max()), 0.5)
    thin, dimension = _is_thin(path, lower, upper, failures), path.course.equation.space.dimension
    size *= COARSER[dimension - 1]
    if orbit and not thin and _wraps(path.course, first, last):
        raise _TooLong("the derivative changes too much along a piece")
    try:
        fit = Fit(path, first, last)
        degree = fit.degree_for(size * (1e-16 if thin else 1e-15 if orbit else 1e-12), MOST_DEGREE)
    except NotProved as error:
        raise (_TooLong(error.reason) if upper - lower > 8 * SHORT else error) from None
    degree = max(
        degree, derivative_degree(fit, attainable(fit.course.equation, 1e-15 if thin else 1e-9))
    )
    if degree > MOST_DEGREE:
        raise (_TooLong if upper - lower > SHORT else NotProved)("the branch bends too sharply")
    free = any(event.kind == "fold" for event in path.between(lower - 2 * SHORT, upper + 2 * SHORT))
    free |= first.crossing is not None or last.crossing is not None
    if thin:
        radius = THIN * (10 if orbit else 0.1 if failures else 1)  # a run enlarges it as needed
        settings = SHARPEST if dimension == 1 and settings in (None, Settings()) else settings
    else:
        radius = WIDE * max(amplification(fit, free), 2) / 3**failures
        settings = thrifty(fit.course.equation, settings)
        radius *= 2 if free else 1  # a join then needs room for the neighbour's error too
    try:
        tube = tube_about(fit, degree, short(size * radius), free, settings)
        return piece(sized_run(tube, 1.25 if thin else MARGIN))
    except BadInput as error:  # the fault is in the proposal, and not the caller's
        raise NotProved(f"the search's tube is refused: {error}") from None


def _wraps(course: Course, first: Node, last: Node) -> bool:
    """Whether one frame is too poor for both ends. The errors of a run then grow manyfold."""
    size = min(len(first.point), len(last.point))
    before, after = (
        course.linear(end.point[:size], 1e-6).matrix[:, MODES] for end in (first, last)
    )
    allowed = 5.5 if first.crossing is None and last.crossing is None else 1.5
    norms = [np.linalg.norm(one, 2) for one in (before, after, after - before)]
    return bool(norms[2] > max(allowed, min(norms[:2]) * allowed / 10))


def _is_thin(path: Path, lower: float, upper: float, failures: int) -> bool:
    retried = failures > path.course.orbit and upper - lower < 6 * SHORT
    return retried or bool(path.between(lower, upper))


def _refining_cuts(
    path: Path, found: Piece, lower: float, upper: float, failures: int
) -> list[float]:
    """Cuts about the stretches that a shorter or a thinner tube may decide."""
    widths = {one.position: one.parameter.width for one in found.bifurcations}
    thin, cuts = _is_thin(path, lower, upper, failures), []
    for first, last, _, count in found.stretches:
        width = widths.get((first, last), math.inf)
        start, stop = np.interp([first, last], [-1, 1], [lower, upper]).tolist()
        if count is not None or width <= NARROW * COARSER[path.course.equation.space.dimension - 1]:
            continue
        if not thin:
            cuts += [start - min(stop - start, SHORT), stop + min(stop - start, SHORT)]
        elif width < math.inf and not path.course.orbit and not failures:
            cuts += [start - (upper - lower) / 40, stop + (upper - lower) / 30]
    return cuts


def _middle(path: Path, lower: float, upper: float) -> list[float]:
    """A cut near the middle that is not at an event."""
    cuts = (lower + share * (upper - lower) for share in (0.5, 0.3, 0.7))
    near = (upper - lower) / 16
    return [cut for cut in cuts if not path.between(cut - near, cut + near)][:1]


def _split(path: Path, first: Node, last: Node, cuts: list[float], reason: str) -> Split:
    """No cut is made very close to an end or to another cut."""
    nodes, least = [first], max((last.position - first.position) / 1024, 16 * GRAIN)
    for cut in sorted(cuts):
        if nodes[-1].position + least < cut < last.position - least:
            with suppress(NotProved):
                nodes.append(inner_node(path, cut))
    return Split(reason, tuple(nodes[1:]))
