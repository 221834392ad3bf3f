"""From a path in floating point to proved pieces: tasks, retries, joins and gaps."""

from __future__ import annotations

from contextlib import suppress
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from kscap.errors import NotProved
from kscap.limits import MAX_PIECES
from kscap.provers.branch_store import Shelf
from kscap.provers.folders import Folder
from kscap.search.continuation.attempts import Split, attempt
from kscap.search.continuation.cutting import Cell, end_node, first_cells, node_of
from kscap.search.continuation.fitting import Node
from kscap.search.continuation.paths import Path
from kscap.search.continuation.tubes import widened
from kscap.trusted.batches import Batch, run_all
from kscap.trusted.branches.branch import Branch, branch
from kscap.trusted.branches.joins import require_joined
from kscap.trusted.branches.pieces import Piece, piece
from kscap.trusted.branches.runs import Run
from kscap.trusted.branches.tubes import Tube
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import Workers

MEETING = "it meets another branch, where solutions are not isolated"
"""The reason for the one kind of gap that no effort can close."""


class _Job(NamedTuple):
    """A part of the path, and how many proofs of parts that contain it have failed."""

    cell: Cell
    first: Node
    last: Node
    failures: int = 0


def prove_path(
    path: Path, folder: Folder | None, settings: Settings | None, workers: Workers | None
) -> Branch:
    """Proves as much of the path as it can. No result depends on the order of the tasks."""
    if len(path.positions) < 2:
        raise NotProved(f"the search cannot leave its start: {max(path.losses)}", "Try another.")
    path = path.with_decay()
    shelf, cells = folder and Shelf(folder, path), first_cells(path)
    pieces = _verified(shelf.tubes(), cells, workers) if shelf else {}
    waiting, failures = _open_jobs(path, cells, pieces)
    length = sum(upper - lower for lower, upper in cells)
    with Batch[_Job, Piece | Split](workers, "Branch", total=100) as batch:

        def fill() -> None:
            while waiting and batch.has_room:
                job = heappop(waiting)
                batch.submit(job, attempt, path.part(*job.cell), *job[1:], settings)

        batch.advance(100 - 100 * sum(job.cell[1] - job.cell[0] for job in waiting) / length)
        fill()
        for job, outcome in batch:
            if isinstance(outcome, Piece):
                pieces[job.cell] = outcome
                if shelf:
                    shelf.add(job.cell, outcome)
            elif outcome.nodes and len(pieces) + len(waiting) < MAX_PIECES // 2:
                for first, last in pairwise([job.first, *outcome.nodes, job.last]):
                    cell = first.position, last.position
                    heappush(waiting, _Job(cell, first, last, job.failures + outcome.failed))
                fill()
                continue
            else:
                failures[job.cell] = outcome.reason
            batch.advance(100 * (job.cell[1] - job.cell[0]) / length)
            fill()
    if not pieces:
        reason = min(failures.items())[1] if failures else "it is too short"
        raise NotProved(f"no piece of the branch is proved: {reason}", "Try another start.")
    return _joined(path, dict(sorted(pieces.items())), failures)


def _joined(path: Path, pieces: dict[Cell, Piece], failures: dict[Cell, str]) -> Branch:
    cells, proved, breaks = list(pieces), list(pieces.values()), {}
    edges = [-float("inf"), *(position for cell in cells for position in cell), float("inf")]
    for number, (lower, upper) in enumerate(zip(edges[::2], edges[1::2], strict=True)):
        reasons = [text for cell, text in sorted(failures.items()) if lower <= cell[0] < upper]
        reasons += [path.losses[number > 0]] * (number in (0, len(cells)))
        crossings = [one for one in path.between(lower, upper) if one.kind == "crossing"]
        reasons += [MEETING for one in crossings if one.position]  # the start is no gap
        if lower == upper:
            reasons = [_mended_join(proved, number)]
        if reason := next(filter(None, reasons), ""):
            breaks[number] = reason
    return branch(proved, breaks)


def _mended_join(pieces: list[Piece], number: int) -> str:
    """Why this piece does not join the one before, even once the wider of them has been widened.

    The new piece takes the place of the old if it proves as much, and keeps its other join.
    """
    if not (reason := _misfit(pieces, number)):
        return ""
    wider = max(
        number - 1, number, key=lambda one: (pieces[one].tube.leeway > 0, pieces[one].tube.radius)
    )
    old, others = pieces[wider], [one for one in (wider, wider + 1) if 0 < one < len(pieces)]
    new = _proved_again(widened(old.tube))
    if new is None or _findings(new) != _findings(old):
        return reason
    needed = [one for one in others if one == number or not _misfit(pieces, one)]
    pieces[wider] = new
    if any(_misfit(pieces, one) for one in needed):
        pieces[wider] = old
        return reason
    return ""


def _misfit(pieces: list[Piece], number: int) -> str:
    try:
        require_joined(pieces[number - 1], pieces[number])
    except NotProved as error:
        return error.reason
    return ""


def _findings(one: Piece) -> list[int | None]:
    return [part.unstable_directions for part in one.stretches] + [len(one.bifurcations)]


def _open_jobs(
    path: Path, cells: list[Cell], pieces: dict[Cell, Piece]
) -> tuple[list[_Job], dict[Cell, str]]:
    """What the pieces leave of the cells, and the parts whose ends the search cannot find."""
    jobs, failures, nodes = [], {}, dict[float, Node]()
    tubes = {cell[side > 0]: (one.tube, side) for cell, one in pieces.items() for side in (-1, 1)}
    for lower, upper in cells:
        inside = [end for cell in sorted(pieces) if lower <= cell[0] < upper for end in cell]
        edges = [lower, *inside, upper]
        for cell in zip(edges[::2], edges[1::2], strict=True):
            if cell[0] == cell[1]:
                continue
            try:
                for at in {*cell} - {*nodes}:
                    nodes[at] = node_of(*tubes[at], at) if at in tubes else end_node(path, at)
            except NotProved as error:
                failures[cell] = error.reason
            else:
                jobs.append(_Job(cell, nodes[cell[0]], nodes[cell[1]]))
    return jobs, failures


def _verified(
    tubes: dict[Cell, Tube], cells: list[Cell], workers: Workers | None
) -> dict[Cell, Piece]:
    """The saved pieces that lie within the cells, do not overlap, and hold."""
    kept: list[Cell] = []
    for start, end in sorted(tubes):
        fits = any(lower <= start < end <= upper for lower, upper in cells)
        kept += [(start, end)] * (fits and (not kept or kept[-1][1] <= start))
    results = run_all(workers, "Saved pieces", _proved_again, [tubes[cell] for cell in kept])
    return {cell: one for cell, one in zip(kept, results, strict=True) if one}


def _proved_again(tube: Tube) -> Piece | None:
    with suppress(NotProved):
        return piece(Run(tube))
    return None
