"""One piece of a branch: its solutions, indices and bifurcations (docs/method/branches.md)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import reduce
from itertools import groupby, pairwise
from typing import NamedTuple, TypeVar

from kscap.aids.cuts import proposed_cuts
from kscap.errors import Inconsistency, NotProved
from kscap.limits import MAX_CELLS
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.branches.models import WHOLE, Cell, Model, halves
from kscap.trusted.branches.multipliers import crossing, index
from kscap.trusted.branches.periods import has_least_period
from kscap.trusted.branches.runs import Newton, Run
from kscap.trusted.branches.tubes import Tube
from kscap.trusted.branches.wording import bifurcation_statement
from kscap.trusted.frozen import Result, certified
from kscap.trusted.integration.checks import checked_float
from kscap.trusted.integration.sets import Tail
from kscap.trusted.parallel import heartbeat

_SHORTEST = 2.0**-40

_Found = TypeVar("_Found")


class Place(Result):
    """Encloses solutions of a branch: the parameter, the modes of a state, and any period."""

    parameter: Interval
    point: Interval
    tail: Tail
    period: Interval | None


class Bifurcation(Place):
    """A bifurcation of one `kind`, which lies between the two values of s in `position`.

    `before` and `after` count the unstable directions on its two sides. `eigenvalue` approximates
    the one that crosses, for the map of the `tube`.
    """

    kind: str
    before: int
    after: int
    position: Cell
    eigenvalue: complex
    tube: Tube

    @property
    def statement(self) -> str:
        """What is proved to happen there."""
        return bifurcation_statement(self.kind, self.tube, self.eigenvalue.real < 0)

    def __repr__(self) -> str:
        return f"<Bifurcation: {self.kind} in {self.parameter}>"


class Stretch(NamedTuple):
    """The solutions from s = `lower` to `upper`. They are hyperbolic unless the count is None."""

    lower: float
    upper: float
    parameter: Interval
    unstable_directions: int | None


class Piece(Result):
    """For each s exactly one solution in the `tube`, which depends continuously on s.

    `error` encloses its distance from the centre, in the unknowns of a `Run`, and `tail` its later
    modes. `least_period` says whether the period is proved to be the least for every s.
    """

    tube: Tube
    error: Interval
    tail: Tail
    ends: tuple[Newton, Newton]
    least_period: bool
    stretches: tuple[Stretch, ...]
    bifurcations: tuple[Bifurcation, ...]

    @property
    def parameter(self) -> Interval:
        """Encloses the parameter on the whole piece."""
        return self.whole.parameter

    @property
    def period(self) -> Interval | None:
        """Encloses the period of all its orbits."""
        return self.whole.period

    @property
    def whole(self) -> Place:
        """Encloses all its solutions."""
        return place(self.tube, self.error, self.tail, WHOLE)

    def at(self, s: float) -> Place:
        """Encloses the solution at one s in [-1, 1]."""
        s = checked_float(s, "s", -1, 1)
        error = self.error
        with suppress(NotProved):
            error = self.ends[s > 0].solution() if abs(s) == 1 else error
        return place(self.tube, error, self.tail, (s, s))

    def __repr__(self) -> str:
        return f"<Piece of a branch, with the parameter in {self.parameter}>"


def place(tube: Tube, error: Interval, tail: Tail, cell: Cell) -> Place:
    """Encloses the solutions of a cell, if `error` holds their unknowns."""

    def hull(model: Model) -> Interval:
        return model.tight_hull() if cell == WHOLE else model.on(cell).hull()

    shares = error / tube.radius
    parameter = hull(tube.curve) + (shares[tube.modes] * tube.leeway if tube.leeway else 0)
    time = tube.length.interval() / hull(Model.of(tube.speed)) + shares[-1] * tube.slack
    point = hull(Model.of(tube.centre)) + error[: tube.modes]
    return certified(Place, parameter, point, tail, time * tube.laps if tube.orbit else None)


def piece(run: Run) -> Piece:
    """Proves that the tube holds one solution for each s, and finds what can be said of them."""
    tube = run.tube
    error = reduce(Interval.hull, on_cells(tube, lambda cell: run.newton(cell).solution()))
    ends = run.newton((-1.0, -1.0)), run.newton((1.0, 1.0))
    stretches, bifurcations = [], []
    found = _narrowed(run, _without_islands(_merged(_indices(run))))
    for number, (cell, count) in enumerate(found):
        there = place(tube, error, run.tail, cell)
        stretches.append(Stretch(*cell, there.parameter, count))
        if count is None and 0 < number < len(found) - 1:
            before, after = found[number - 1][1] or 0, found[number + 1][1] or 0
            if event := crossing(run, cell, after - before):
                where = there.parameter, there.point, there.tail, there.period
                bifurcations.append(
                    certified(Bifurcation, *where, event[0], before, after, cell, event[1], tube)
                )
    if tube.leeway and not tube.orbit and all(count is None for _, count in found):
        raise NotProved("no fixed point of the piece is shown to be hyperbolic, and so at rest")
    least = tube.orbit and has_least_period(run, error[: tube.modes])
    return certified(
        Piece, tube, error, run.tail, ends, least, tuple(stretches), tuple(bifurcations)
    )


def on_cells(tube: Tube, check: Callable[[Cell], _Found]) -> list[_Found]:
    """The results of a check on cells that cover [-1, 1]. A cell on which it fails is halved."""
    waiting, found = [WHOLE], list[_Found]()
    while waiting:
        heartbeat()
        cell = waiting.pop()
        try:
            found.append(check(cell))
        except NotProved as error:
            first, second = halves(cell)
            try:
                check((first[1], first[1]))
                if cell[1] - cell[0] <= _SHORTEST or len(found) > MAX_CELLS:
                    raise error
            except NotProved as cause:
                near = tube.curve.on((first[1], first[1])).hull().midpoint
                reason = f"near the parameter {near:.10g}, {cause.reason}"
                raise NotProved(reason, cause.advice) from None
            waiting += [second, first]
    return found


def _indices(run: Run) -> Iterator[tuple[Cell, int | None]]:
    """Cells in order. Cutting stops where it is unlikely to decide more."""
    waiting, tried = [WHOLE], 0
    while waiting:
        heartbeat()
        cell, tried = waiting.pop(), tried + 1
        count, affordable = index(run, cell), cell[1] - cell[0] > _SHORTEST and tried < MAX_CELLS
        cuts = proposed_cuts(run, cell) if count is None and affordable else []
        if inner := sorted({s for s in cuts if cell[0] < s < cell[1]}):
            waiting += reversed([*pairwise([cell[0], *inner, cell[1]])])
        else:
            yield cell, count


_Counts = list[tuple[Cell, int | None]]


def _merged(cells: Iterator[tuple[Cell, int | None]]) -> _Counts:
    merged: _Counts = []
    for count, group in groupby(cells, key=lambda entry: entry[1]):
        if merged and count is not None and merged[-1][1] is not None:
            raise Inconsistency("a hyperbolic solution has two numbers of unstable directions")
        joined = [cell for cell, _ in group]
        merged.append(((joined[0][0], joined[-1][1]), count))
    return merged


def _without_islands(found: _Counts) -> _Counts:
    """Forgets the count on a short stretch between two that have none: they are one event."""
    lengths = [upper - lower for (lower, upper), _ in found]
    return _merged(
        (
            cell,
            None
            if 0 < j < len(found) - 1 and lengths[j] < 4 * max(lengths[j - 1 : j + 2 : 2])
            else count,
        )
        for j, (cell, count) in enumerate(found)
    )


def _narrowed(run: Run, found: _Counts) -> _Counts:
    """Moves both ends of each cell over which the index changes inward, by bisection."""
    ends, counts = [-1.0, *(cell[1] for cell, _ in found)], [count for _, count in found]
    for j in range(1, len(found) - 1):
        changes = counts[j] is None and counts[j - 1] != counts[j + 1]
        for share in (1 / 4, 1 / 8, 1 / 16, 1 / 32) if changes else ():
            lower, upper, step = ends[j], ends[j + 1], share * (found[j][0][1] - found[j][0][0])
            ends[j] += step * (index(run, (lower, lower + step)) == counts[j - 1])
            ends[j + 1] -= step * (index(run, (upper - step, upper)) == counts[j + 1])
    return [*zip(pairwise(ends), counts, strict=True)]
