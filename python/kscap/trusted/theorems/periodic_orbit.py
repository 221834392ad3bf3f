"""A hyperbolic periodic orbit, stable or not (docs/method/periodic-orbits.md)."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, ClassVar

from kscap.trusted.arithmetic.exact import exact_text
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import for_every_choice
from kscap.trusted.fixed_points.neighbourhoods import Neighbourhood
from kscap.trusted.fixed_points.return_maps import (
    OrbitMap,
    PeriodMap,
    ReturnMap,
    forcing_period,
    read_orbit_map,
)
from kscap.trusted.frozen import certified
from kscap.trusted.parallel import Workers
from kscap.trusted.spaces.symmetry import Symmetry
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.theorems.periods import half_shifted, require_no_earlier_return, stays_away
from kscap.trusted.theorems.solution import Solution
from kscap.trusted.theorems.wording import counted, solution_name, space_sentence


def periodic_orbit(core: Neighbourhood[OrbitMap]) -> PeriodicOrbit:
    """Proves that the return map has one fixed point in `core`, and that it is hyperbolic."""
    coordinates = core.isolate()
    unstable = core.spectrum().unstable_directions()
    return certified(PeriodicOrbit, **orbit_bounds(core, coordinates), unstable_directions=unstable)


def orbit_bounds(core: Neighbourhood[OrbitMap], coordinates: Interval) -> dict[str, Any]:
    """The fields of the result, for a fixed point in `core` that has these coordinates."""
    require_no_earlier_return(core, coordinates)
    map = core.map
    laps = map.laps if isinstance(map, ReturnMap) else 1
    radius = core.spectrum().radius().intersection(Interval(0, core.norm))
    return {
        "equation": map.equation,
        "period": core.time * laps if isinstance(map, ReturnMap) else map.duration.interval(),
        "least_period": isinstance(map, ReturnMap) or stays_away(core, coordinates),
        "point": map.modes(coordinates),
        "tail": core.values.tail,
        "symmetric": half_shifted(core, coordinates),
        "multiplier_modulus": radius**laps,
        "core": core,
    }


class PeriodicOrbit(Solution):
    """A hyperbolic periodic solution u.

    `period` encloses its least period. `point` and `tail` enclose its modes at an upward crossing
    of the `section`. `symmetric` says whether half a period shifts u by half its period in x, and
    is None if neither is proved. `multiplier_modulus` encloses the largest modulus of a
    non-trivial Floquet multiplier over the full period.

    If the equation depends on t, the point is the state at t = 0, no multiplier is trivial, and
    `period` is the least multiple of the equation's period that is one of u. `least_period` says
    whether u is also proved to have no shorter period at all.
    """

    kind: ClassVar[str] = "periodic-orbit"
    _shown = "period", "unstable_directions", "multiplier_modulus"

    period: Interval
    least_period: bool
    symmetric: bool | None
    unstable_directions: int
    multiplier_modulus: Interval
    core: Neighbourhood[OrbitMap]

    @property
    def statement(self) -> str:
        return (
            f"{self._existence}\nIt is hyperbolic, with "
            f"{counted(self.unstable_directions, 'unstable direction')}, and its point is the only "
            f"fixed point of the {'return' if self.equation.autonomous else 'period'} map in a "
            f"small set about it. {space_sentence(self.equation)}"
        )

    @property
    def section(self) -> str:
        """Where `point` lies, in words."""
        if isinstance(map := self.core.map, PeriodMap):
            return "t = 0"
        mode, level = self.equation.space.label(map.index), map.frame.centre[map.index]
        return f"{mode} = {exact_text(Fraction(level))}, {mode}' > 0"

    @property
    def symmetry(self) -> str | None:
        """A symmetry that is proved to relate states a fraction of the period apart, as text."""
        symmetry, _ = self._closing
        return symmetry.text if symmetry else None

    @property
    def _closing(self) -> tuple[Symmetry | None, int]:
        """The symmetry that ends the map, and the periods that it takes if it is forced."""
        map = self.core.map
        return (None, map.periods) if isinstance(map, PeriodMap) else (map.symmetry, 0)

    @property
    def _existence(self) -> str:
        opening, u = for_every_choice(self.equation), solution_name(self.equation)
        symmetry, periods = self._closing
        if not self.equation.autonomous:
            least = "It is not constant, and has no shorter period."
            if not self.least_period:
                least = (
                    "No smaller multiple of the equation's period is a period of it. That it is "
                    "not constant, or has no shorter period of another kind, is not claimed."
                )
            return (
                f"{opening} a solution {u} of the exact period T = "
                f"{forcing_period(self.equation) * periods}, which is "
                f"{counted(periods, 'period')} of the equation, with the state below at "
                f"t = 0. {least}"
            )
        space, shift = self.equation.space, ""
        later, moved = f"{u}(t + T/2, x)", f"{u}(t, x + {'π' if space.plain else space.period / 2})"
        if self.symmetric:
            shift = f" It is symmetric: {later} = {moved}."
        elif symmetry:
            shift = f" Its states at t and t + T/{symmetry.order} are related by the symmetry "
            shift += f"{self.symmetry}."
        elif self.symmetric is False and (space.plain or self.equation.half_shift):
            shift = f" It is not symmetric: {later} and {moved} differ."
        elif space.plain:
            shift = f" Whether {later} = {moved} is not decided."
        return (
            f"{opening} a periodic solution {u} whose least period T lies in {self.period}, "
            f"through the point below on the section {self.section}.{shift}"
        )

    @property
    def _title(self) -> str:
        return f"{'Point on' if self.equation.autonomous else 'State at'} {self.section}"

    def bounds(self) -> Record:
        facts = "least_period", "section", "symmetric", "symmetry"
        return super().bounds() | {name: getattr(self, name) for name in facts}

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[PeriodicOrbit]:
        if data["map"].get("turns"):
            from kscap.trusted.theorems.relative_orbit import MirroredOrbit

            return MirroredOrbit.prepare(equation, data, workers)
        core = Neighbourhood.read_core(read_orbit_map(equation, data["map"]), data["core"])
        return lambda: periodic_orbit(core())
