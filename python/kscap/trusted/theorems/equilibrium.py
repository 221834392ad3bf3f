"""Hyperbolic equilibria (docs/method/equilibria.md)."""

from __future__ import annotations

from typing import Any, ClassVar

from kscap.errors import NotProved
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import for_every_choice
from kscap.trusted.fixed_points.local_maps import TimeMap
from kscap.trusted.fixed_points.neighbourhoods import Neighbourhood
from kscap.trusted.frozen import certified
from kscap.trusted.parallel import Workers
from kscap.trusted.storage.node import Later, Node
from kscap.trusted.theorems.solution import Solution
from kscap.trusted.theorems.wording import counted, space_sentence


def equilibrium(core: Neighbourhood[TimeMap]) -> Equilibrium:
    """Proves that `core` holds exactly one equilibrium, and that it is hyperbolic.

    The vector field at a fixed point of the time map is an eigenvector for 1, or zero.
    """
    if not isinstance(core.map, TimeMap):
        raise NotProved("the map is not the flow over a time, so its fixed point may move")
    return certified(Equilibrium, **rest_bounds(core))


def rest_bounds(core: Neighbourhood[Any]) -> dict[str, Any]:
    """The fields of the result, for the one fixed point of a map over the time `duration`."""
    point, spectrum = core.map.modes(core.isolate()), core.spectrum()
    unstable, radius = spectrum.unstable_directions(), spectrum.radius()
    if not radius.lower > 0:
        raise NotProved(
            f"the leading eigenvalue of the time map may be zero: its modulus is in {radius}",
        )
    return {
        "equation": core.map.equation,
        "point": point,
        "tail": core.values.tail,
        "unstable_directions": unstable,
        "growth_rate": radius.log() / core.map.duration,
        "core": core,
    }


class Equilibrium(Solution):
    """A hyperbolic stationary solution, whose modes `point` and `tail` enclose.

    `growth_rate` encloses the largest real part of an eigenvalue of the linearised equation.
    """

    kind: ClassVar[str] = "equilibrium"
    _title = "Equilibrium"
    _shown = "unstable_directions", "growth_rate"

    unstable_directions: int
    growth_rate: Interval
    core: Neighbourhood[TimeMap]

    @property
    def statement(self) -> str:
        return (
            f"{for_every_choice(self.equation)} an equilibrium with the modes below, and no other "
            "in a small set about it. It is hyperbolic, with "
            f"{counted(self.unstable_directions, 'unstable direction')}. "
            f"{space_sentence(self.equation)}"
        )

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[Equilibrium]:
        if data.get("mirror"):
            from kscap.trusted.theorems.waves import StandingWave

            return StandingWave.prepare(equation, data, workers)
        if data.get("tubes"):
            from kscap.trusted.branches.ranges import EquilibriumCurve

            return EquilibriumCurve.prepare(equation, data, workers)
        core = Neighbourhood.read_core(TimeMap.read(equation, data["map"]), data["core"])
        return lambda: equilibrium(core())
