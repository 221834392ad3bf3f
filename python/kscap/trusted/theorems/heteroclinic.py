"""A solution from one equilibrium or periodic orbit to another (docs/method/heteroclinic.md)."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, ClassVar

from kscap.errors import NotProved
from kscap.limits import MAX_EQUATION_LENGTH
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import for_every_choice
from kscap.trusted.fixed_points.local_maps import LocalMap, TimeMap
from kscap.trusted.fixed_points.neighbourhoods import Neighbourhood
from kscap.trusted.fixed_points.return_maps import PeriodMap, read_orbit_map
from kscap.trusted.frozen import certified
from kscap.trusted.parallel import Workers
from kscap.trusted.reporting.report import Cell, Table
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.theorems.equilibrium import Equilibrium, equilibrium
from kscap.trusted.theorems.periodic_orbit import PeriodicOrbit, periodic_orbit
from kscap.trusted.theorems.proof import Proof
from kscap.trusted.theorems.routes import Route
from kscap.trusted.theorems.wording import counted, solution_name

End = Equilibrium | PeriodicOrbit


def heteroclinic(
    source: End, target: End, route: Route, symmetry: str | None = None
) -> Heteroclinic:
    """Proves that a solution follows `route` from `source` to `target`."""
    leaving = source.unstable_directions
    start = route.source.require_holds_fixed_point(source.core, "the source")
    route.target.require_holds_fixed_point(target.core, "the target")
    if route.departure.shape == (leaving,) and not _apart(route.departure, start):
        raise NotProved("the departure is not shown to miss the source itself")
    time = route.follow(leaving, target.unstable_directions)
    distinct, route = differ(source, target), replace(route, stations=tuple(route.stations))
    return certified(Heteroclinic, source.equation, source, target, distinct, time, symmetry, route)


def differ(one: End, other: End) -> bool:
    """True only if the two are different solutions, even up to a shift in time."""
    if one.kind != other.kind or one.unstable_directions != other.unstable_directions:
        return True
    if isinstance(one, PeriodicOrbit) and isinstance(other, PeriodicOrbit):
        if not one.period.overlaps(other.period):
            return True
        if not all(_once_a_period(orbit) for orbit in (one, other)):
            return False  # the points may be two phases of one orbit
    return _apart(one.point, other.point)


def _once_a_period(orbit: PeriodicOrbit) -> bool:
    return isinstance(map := orbit.core.map, PeriodMap) and map.periods == 1


def _apart(one: Interval, other: Interval) -> bool:
    return any(not first.overlaps(second) for first, second in zip(one, other, strict=False))


def read_end(equation: Equation, node: Node) -> tuple[LocalMap, Later[End]]:
    """The map, and the proof of the equilibrium or periodic orbit of these data."""
    resting = node["map"].get("duration")
    map: Any = (TimeMap.read if resting else read_orbit_map)(equation, node["map"])
    core = Neighbourhood.read_core(map, node["core"])
    return map, lambda: equilibrium(core()) if resting else periodic_orbit(core())


def described(end: End) -> str:
    """Such as "a hyperbolic equilibrium with 1 unstable direction"."""
    kind = "equilibrium"
    if isinstance(end, PeriodicOrbit):
        kind = f"periodic solution of period in {end.period}"
    return f"a hyperbolic {kind} with {counted(end.unstable_directions, 'unstable direction')}"


def end_tables(name: str, end: End) -> list[Table]:
    """The tables of an end's own proof, under that name."""
    return [replace(one, title=f"{name}: {one.title}") for one in end.report().tables]


def convergence_sentences(equation: Equation, ends: tuple[End, ...]) -> str:
    """What "tends to" means, and the space."""
    limit = ""
    if not equation.autonomous:
        limit = " A limit is meant up to a shift in time by a multiple of the equation's period."
    elif any(isinstance(end, PeriodicOrbit) for end in ends):
        limit = " To tend to a periodic solution means that the distance from its orbit tends to 0."
    return (
        f"The convergence is exponential, in every Sobolev norm.{limit} All solutions are "
        f"{equation.space.description}, and unstable directions are counted only among those."
    )


class Heteroclinic(Proof):
    """A solution that tends to `source` as t → -∞ and to `target` as t → ∞.

    `distinct` says whether the two are proved to differ. `time` encloses the time between small
    sets about them. `symmetry` is the text of the symmetry by which the search moved the target
    that it was given, if it had to; `target` is the true limit in any case.
    """

    kind: ClassVar[str] = "heteroclinic"

    source: End
    target: End
    distinct: bool
    time: Interval
    symmetry: str | None
    route: Route

    @property
    def statement(self) -> str:
        ends = "The source and the target differ."
        if not self.distinct:
            ends = (
                "The solution is not the source itself. That the target differs from the source "
                "is not proved, so it may be homoclinic."
            )
        moved = (
            "\nA note that is no part of the theorem: the search took as the target the image, "
            f"under the symmetry {self.symmetry}, of the state that it was given."
        )
        return (
            f"{for_every_choice(self.equation)} a solution {solution_name(self.equation)}, defined "
            "for all real t, that tends to the source as t → -∞ and to the target as t → ∞. The "
            f"source is {described(self.source)}. The target is {described(self.target)}. Their "
            f"modes are below. {ends} "
            f"{convergence_sentences(self.equation, (self.source, self.target))} "
            f"That the connection is unique or transversal is not claimed."
            f"{moved if self.symmetry else ''}"
        )

    def _tables(self) -> list[Table]:
        rows: list[list[Cell]] = [
            ["Time between the sets about the ends", self.time],
            ["Stations on the way", len(self.route.stations)],
        ]
        ends = [*end_tables("Source", self.source), *end_tables("Target", self.target)]
        return [Table("Connection", rows), *ends]

    def summary(self) -> Record:
        """The theorem and its bounds, with the whole summary of each end."""
        return super().summary() | {
            "source": self.source.summary(),
            "target": self.target.summary(),
        }

    def bounds(self) -> Record:
        return {
            "source": {"kind": self.source.kind} | self.source.bounds(),
            "target": {"kind": self.target.kind} | self.target.bounds(),
            "distinct": self.distinct,
            "time": self.time.tolist(),
            "symmetry": self.symmetry,
        }

    def data(self) -> Record:
        ends = {"source": self.source.data(), "target": self.target.data()}
        return ends | {"route": self.route.record(), "symmetry": self.symmetry}

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[Heteroclinic]:
        (first, source), (last, target) = (
            read_end(equation, data[k]) for k in ("source", "target")
        )
        named = data.get("symmetry")
        text = named.text(MAX_EQUATION_LENGTH) if named else None
        symmetry = text and equation.unrestricted().symmetry(text).text
        route = Route.read(first, last, data["route"])
        return lambda: heteroclinic(source(), target(), route(), symmetry)
