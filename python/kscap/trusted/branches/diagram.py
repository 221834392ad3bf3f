"""Several branches of one equation, and how close each comes to the bifurcation that it leaves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar, NamedTuple

import numpy as np

from kscap.errors import BadInput, NotProved
from kscap.limits import MAX_PIECES
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.branches.branch import Branch, read_branches
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import parameter_ends, parameter_name
from kscap.trusted.frozen import certified
from kscap.trusted.integration.checks import checked_integer
from kscap.trusted.parallel import Workers
from kscap.trusted.reporting.report import AtMost, Cell, Table
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.theorems.proof import Proof
from kscap.trusted.theorems.wording import counted


class Link(NamedTuple):
    """The first (0) or last (1) `end` of branch `child` is near a `bifurcation` of branch `parent`.

    The parameters differ by at most `parameter_distance`. A state of each solution is within
    `distance` of one of the other, in the sup norm of every unknown.
    """

    child: int
    end: int
    parent: int
    bifurcation: int
    parameter_distance: float
    distance: float


def diagram(branches: Sequence[Branch], links: Sequence[tuple[int, int, int, int]] = ()) -> Diagram:
    """Bounds the distances of the links, each of which has the first four fields of a `Link`."""
    if not branches or not all(isinstance(one, Branch) for one in branches):
        raise BadInput("a diagram consists of proved branches")
    equation, measured = branches[0].equation, []
    if any(one.equation != equation for one in branches):
        raise BadInput("the branches of a diagram must have one equation")
    for child, end, parent, number in links:
        for one in child, parent:
            checked_integer(one, "the number of a branch", 0, len(branches) - 1)
        near, points = (
            branches[child].ends[checked_integer(end, "an end", 0, 1)],
            branches[parent].bifurcations,
        )
        if not 0 <= number < len(points):
            raise BadInput(f"branch {parent} has {counted(len(points), 'bifurcation')}")
        point, space = points[number], equation.space
        moving = any(mean.ranges() for mean in space.means.values())
        reach = near.parameter.hull(point.parameter)
        if moving and not Interval(*parameter_ends(equation)).contains(reach):
            raise NotProved("a link leaves the range on which the means are enclosed")
        zero = np.zeros(len(point.point))
        apart, rest = (
            space.distance(near.point, near.tail, point.point),
            space.distance(zero, point.tail, zero),
        )
        distance = max((Interval(apart[name]) + rest[name]).upper for name in apart)
        offset = (near.parameter - point.parameter).magnitude
        measured.append(Link(child, end, parent, number, offset, distance))
    return certified(Diagram, equation, tuple(branches), tuple(measured))


class Diagram(Proof):
    """The theorems `branches`, and the `links` between them. Both are numbered from 0."""

    kind: ClassVar[str] = "diagram"

    branches: tuple[Branch, ...]
    links: tuple[Link, ...]

    @property
    def statement(self) -> str:
        lines = [f"Branch {number}: {one.statement}" for number, one in enumerate(self.branches)]
        ranging = (
            x for x, one in zip("xy", self.equation.space.lengths, strict=False) if one.ranges()
        )
        scaled = "".join(f", with {x} scaled to a common length" for x in ranging)
        if self.links:
            lines.append(
                "Each link below bounds the distance from an end of a branch to a bifurcation: in "
                f"{parameter_name(self.equation)}, and in the sup norm between a state of each of "
                f"the two solutions{scaled}. That the branch reaches the bifurcation is not "
                "claimed."
            )
        return "\n".join(lines)

    def _tables(self) -> list[Table]:
        tables = [
            replace(table, title=f"Branch {number}: {table.title}")
            for number, one in enumerate(self.branches)
            for table in one.report().tables
        ]
        rows: list[list[Cell]] = [
            [
                f"Branch {link.child} to the {point.kind} of branch {link.parent}",
                AtMost(link.parameter_distance),
                AtMost(link.distance),
            ]
            for link in self.links
            for point in [self.branches[link.parent].bifurcations[link.bifurcation]]
        ]
        title = f"Links, with the distances in {parameter_name(self.equation)} and in the state"
        return tables + [Table(title, rows)] * bool(rows)

    def bounds(self) -> Record:
        return {
            "branches": [one.bounds() for one in self.branches],
            "links": [link._asdict() for link in self.links],
        }

    def data(self) -> Record:
        return {
            "branches": [one.data() for one in self.branches],
            "links": [list(link[:4]) for link in self.links],
        }

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[Diagram]:
        nodes = [link.entries(4, least=4) for link in data["links"].entries(MAX_PIECES)]
        links = [[one.integer(0, MAX_PIECES) for one in link] for link in nodes]
        branches = read_branches(equation, data["branches"].entries(MAX_PIECES, least=1), workers)
        linked = data["links"].blamed()(diagram)
        return lambda: linked(branches(), [(a, b, c, d) for a, b, c, d in links])
