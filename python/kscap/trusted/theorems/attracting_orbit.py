"""The paper's Theorem 3, for any equation and orbit (docs/method/periodic-orbits.md)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar

from kscap.trusted.arithmetic.exact import lower_text, upper_text
from kscap.trusted.arithmetic.linalg import norm
from kscap.trusted.equations.equation import Equation
from kscap.trusted.fixed_points.neighbourhoods import Neighbourhood
from kscap.trusted.fixed_points.return_maps import OrbitMap, read_orbit_map
from kscap.trusted.frozen import certified
from kscap.trusted.parallel import Workers
from kscap.trusted.reporting.report import AtLeast, AtMost, Cell
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.storage.records import read_settings, settings_record
from kscap.trusted.theorems.periodic_orbit import PeriodicOrbit, orbit_bounds
from kscap.trusted.theorems.wording import counted, frame_norm, linearised_stability, space_sentence

if TYPE_CHECKING:
    from kscap.trusted.fixed_points.funnels import Stage


def attracting_orbit(
    basin: Neighbourhood[OrbitMap],
    core: Neighbourhood[OrbitMap] | None = None,
    stages: Sequence[Stage] = (),
) -> AttractingOrbit:
    """Proves that the return map contracts `basin`. A small `core` sharpens the bounds.

    The `stages` lead into `basin` from a wider set.
    """
    coordinates = basin.require_attracted()
    if stages:
        from kscap.trusted.fixed_points.funnels import require_funnel

        require_funnel(basin.map, stages, basin.domain)
    if core:
        coordinates = basin.require_holds_fixed_point(core, "the fixed point")
    elif not basin.map.equation.ranges:  # else the range sets the width
        coordinates = basin.fixed_points()
    core = core or basin
    return certified(
        AttractingOrbit,
        **orbit_bounds(core, coordinates),
        unstable_directions=0,
        contraction=min(core.norm, basin.norm),
        basin_radius=_half_width(stages[0] if stages else basin),
        basin=basin,
        _stages=tuple(stages),
    )


def _half_width(one: Neighbourhood[OrbitMap] | Stage) -> float:
    return float((norm(one.map.directions[:, 0]) * one.domain.radii[0]).lower)


class AttractingOrbit(PeriodicOrbit):
    """A periodic solution that attracts exponentially.

    `contraction` bounds the paper's ‖A‖ near the fixed point, where A is the derivative of the
    return map: over a part of the period if the orbit has a `symmetry`. The norm is that of the
    statement, not of L². `basin_radius` is the half-width, along the first direction of its frame,
    of a set on the section that is proved to be attracted. The search makes that the leading one.
    That set is the contracted one, `basin`, unless a wider one was asked for.
    """

    kind: ClassVar[str] = "attracting-orbit"

    contraction: float
    basin_radius: float
    basin: Neighbourhood[OrbitMap]
    _stages: tuple[Stage, ...] = ()

    @property
    def basin_contraction(self) -> float:
        """Bounds ‖A‖ on the whole contracted set."""
        return self.basin.norm

    @property
    def contracted_radius(self) -> float:
        """The half-width of that set. It is `basin_radius`, unless a wider one was asked for."""
        return _half_width(self.basin) if self._stages else self.basin_radius

    @property
    def statement(self) -> str:
        name, (symmetry, _) = "Poincaré map over one period", self._closing
        if not self.equation.autonomous:
            name = "flow from t = 0 to t = T"
        elif self.symmetric:
            name = "Poincaré map over half the period, followed by that shift,"
        elif symmetry:
            name = f"Poincaré map over T/{symmetry.order}, followed by that symmetry,"
        radius, wider = self.contracted_radius, ""
        if stages := self._stages:
            wider = (
                " So does every solution from a wider compact convex set, with the same centre and "
                "frame, that contains the first. Its half-width along the first direction is at "
                f"least {lower_text(self.basin_radius)}, and the map takes it into the first set "
                f"in {counted(len(stages), 'step')}. It is not claimed to be invariant or "
                "contracted."
            )
        return (
            f"{self._existence}\nThe {name} takes a compact "
            "convex set that contains that point into itself. Its half-width along the first "
            f"direction of its frame is at least {lower_text(radius)}. The map "
            f"contracts it by the factor {upper_text(self.basin_contraction)} in "
            f"{frame_norm(len(self.point))} So every solution from the set exists for all t ≥ 0 "
            f"and approaches the orbit exponentially as t → ∞, in every Sobolev norm.{wider}\n"
            f"{linearised_stability(self.equation)} {space_sentence(self.equation)}"
        )

    def _rows(self) -> list[list[Cell]]:
        return [
            *super()._rows(),
            ["‖A‖ near the fixed point", AtMost(self.contraction)],
            ["Attracted set, first half-width", AtLeast(self.basin_radius)],
        ]

    def bounds(self) -> Record:
        own = {"contraction": self.contraction, "basin_radius": self.basin_radius}
        return super().bounds() | own

    def data(self) -> Record:
        core = {} if self.core is self.basin else {"core": self.core.record()}
        data = {"map": self.basin.map.record(), "basin": self.basin.record(), **core}
        if not self._stages:
            return data
        settings, stages = self._stages[0].map.settings, [one.record() for one in self._stages]
        return data | {"funnel": {"settings": settings_record(settings), "stages": stages}}

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[AttractingOrbit]:
        if data.get("tube"):
            from kscap.trusted.branches.ranges import AttractingCurve

            return AttractingCurve.prepare(equation, data, workers)
        map, inner, stages = read_orbit_map(equation, data["map"]), data.get("core"), None
        basin = Neighbourhood.read(map, data["basin"])
        core = Neighbourhood.read_core(map, inner) if inner else None
        if funnel := data.get("funnel"):
            from kscap.trusted.fixed_points.funnels import read_stages

            own = replace(map, settings=read_settings(funnel["settings"]))
            stages = read_stages(own, funnel["stages"], data["basin"], workers)
        return lambda: attracting_orbit(
            basin(), core() if core else None, stages() if stages else []
        )
