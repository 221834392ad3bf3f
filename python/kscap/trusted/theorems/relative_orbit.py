"""Orbits of an equation that is invariant under shifts in x (docs/method/translation.md)."""

from __future__ import annotations

from functools import partial
from typing import Any, ClassVar

import numpy as np

from kscap.errors import NotProved
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import for_every_choice
from kscap.trusted.fixed_points.neighbourhoods import Neighbourhood
from kscap.trusted.fixed_points.slices import DriftMap, checked_mirror, require_mirrored
from kscap.trusted.frozen import certified
from kscap.trusted.parallel import Workers
from kscap.trusted.spaces.symmetry import Symmetry
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.theorems.periodic_orbit import PeriodicOrbit
from kscap.trusted.theorems.periods import stays_away
from kscap.trusted.theorems.solution import Solution
from kscap.trusted.theorems.wording import counted, solution_name, space_sentence

_STEPS = (24, 192, 1536)  # in a period; any numbers are sound


def relative_orbit(core: Neighbourhood[DriftMap]) -> RelativeOrbit:
    """Proves that the map has one fixed point in `core`, its least period, and its index."""
    if (map := core.map).closing:
        raise NotProved("the map ends with a mirror, so its orbit is periodic")
    shift = map.shift(core.landing.modes, map.turns) * map.equation.space.period.interval()
    return certified(RelativeOrbit, **_orbit_bounds(core, up_to_shifts=True), shift=shift)


def mirrored_orbit(core: Neighbourhood[DriftMap], mirror: Symmetry | None) -> MirroredOrbit:
    """The same for an orbit with no shift: the map ends with a mirror, or `mirror` fixes it."""
    if mirror:
        require_mirrored(core, core.isolate(), mirror)
    elif not core.map.closing:
        raise NotProved("without a mirror, the shift is not shown to be exactly 0")
    fields = _orbit_bounds(core, up_to_shifts=False)
    return certified(MirroredOrbit, **fields, least_period=True, symmetric=None, mirror=mirror)


def _orbit_bounds(core: Neighbourhood[DriftMap], up_to_shifts: bool) -> dict[str, Any]:
    map, coordinates, tail = core.map, core.isolate(), core.values.tail
    point, spectrum, laps = map.modes(coordinates), core.spectrum(), 2 if map.closing else 1
    drift = map.drift(point, tail)
    if (map.field(point, tail) + drift * (map.generator @ point)).contains(0):
        raise NotProved("the orbit may be a travelling wave, which only moves and keeps its shape")
    crossing = core.landing.modes, core.landing.tail
    along = (map.normal @ map.generator) @ crossing[0][: len(point)]
    extra = abs(drift * along / (map.normal @ map.field(*crossing))).upper
    if not extra < 1:
        raise NotProved(f"the section adds an eigenvalue whose modulus may be {extra:.3g}")
    unstable, radius = spectrum.unstable_directions(), spectrum.radius()
    meets = partial(_may_be_shifted, map) if up_to_shifts else Interval.overlaps
    if not any(stays_away(core, coordinates, laps, steps, meets) for steps in _STEPS):
        raise NotProved(
            "the period is not shown to be the least: the orbit may close"
            f"{' up to a shift' * up_to_shifts} after a fraction of it"
        )
    return {
        "equation": map.equation,
        "point": point,
        "tail": tail,
        "period": core.time * laps,
        "unstable_directions": unstable,
        "multiplier_modulus": (radius if radius.lower > extra else radius.hull(0)) ** laps,
        "core": core,
    }


def _may_be_shifted(map: DriftMap, swept: Interval, point: Interval) -> bool:
    """False only if no shift takes a state in `swept` to one in `point`, which is on the slice."""
    first, count = map.equation.space.size(0), 2 * map.wavenumber
    moduli = [(one[first:] ** 2).reshape(-1, 2).sum(1) for one in (swept, point)]
    if not (moduli[0].overlaps(moduli[1]) and swept[:first].overlaps(point[:first])):
        return False
    middle, angular = swept.midpoint, np.pi * count
    angle = np.arctan2(angular * middle[map.index], map.generator.midpoint[map.index] @ middle)
    try:
        turns = map.shift(swept, float(-angle / angular))  # any start is sound
    except NotProved:
        return True
    images = (map.rotation(turns + Interval(half) / count) @ swept for half in range(count))
    return any(image.overlaps(point) for image in images)


def _multipliers(orbit: RelativeOrbit | MirroredOrbit) -> str:
    return (
        "It is neither an equilibrium nor a travelling wave. Shifts in t and in x give two Floquet "
        "multipliers 1, which are left out below, and no other is on the unit circle. It has "
        f"{counted(orbit.unstable_directions, 'unstable direction')}. Its point is the only fixed "
        f"point of the shifted return map in a small set about it on the plane "
        f"{orbit.core.map.plane}. {space_sentence(orbit.equation)}"
    )


class RelativeOrbit(Solution):
    """A solution with u(t + T, x) = u(t, x - s), for a least T in `period` and an s in `shift`.

    `point` and `tail` enclose its modes at t = 0. `multiplier_modulus` encloses the largest modulus
    of a Floquet multiplier, apart from the two that shifts in t and in x give.
    """

    kind: ClassVar[str] = "relative-orbit"
    _title = "State at t = 0"
    _shown = "period", "shift", "unstable_directions", "multiplier_modulus"

    period: Interval
    shift: Interval
    unstable_directions: int
    multiplier_modulus: Interval
    core: Neighbourhood[DriftMap]

    @property
    def statement(self) -> str:
        u = solution_name(self.equation)
        return (
            f"{for_every_choice(self.equation)} a solution with {u}(t + T, x) = {u}(t, x - s) for "
            f"all t and x, where T lies in {self.period} and s lies in {self.shift}, with the "
            "state below at t = 0. At no time between 0 and T is it a shift of that state.\n"
            f"{_multipliers(self)}"
        )

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[RelativeOrbit]:
        core = Neighbourhood.read_core(DriftMap.read(equation, data["map"]), data["core"])
        return lambda: relative_orbit(core())


class MirroredOrbit(PeriodicOrbit):
    """A periodic orbit up to shifts in x. `mirror` fixes it, or else half a period reflects it."""

    core: Neighbourhood[DriftMap]  # type: ignore[assignment]
    mirror: Symmetry | None

    @property
    def statement(self) -> str:
        relation = f"All its states have the symmetry {self.mirror and self.mirror.text}"
        if closing := self.core.map.closing:
            relation = (
                f"Its states at t and t + T/2 are related by the symmetry {closing.text} and one "
                "fixed shift in x"
            )
        return (
            f"{for_every_choice(self.equation)} a periodic solution {solution_name(self.equation)} "
            f"whose least period T lies in {self.period}, through the point below. {relation}.\n"
            f"{_multipliers(self)}"
        )

    @property
    def section(self) -> str:
        return self.core.map.plane

    @property
    def symmetry(self) -> None:
        """The shift that goes with a closing mirror is not known exactly."""

    def data(self) -> Record:
        return super().data() | ({"mirror": self.mirror.text} if self.mirror else {})

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[MirroredOrbit]:
        map, entry = DriftMap.read(equation, data["map"]), data.get("mirror")
        mirror = checked_mirror(equation, entry) if entry else None
        core = Neighbourhood.read_core(map, data["core"])
        return lambda: mirrored_orbit(core(), mirror)
