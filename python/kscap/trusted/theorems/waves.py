"""Travelling waves, and equilibria up to a shift (docs/method/translation.md)."""

from __future__ import annotations

from typing import Any, ClassVar

from kscap.errors import NotProved
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.wording import for_every_choice
from kscap.trusted.fixed_points.neighbourhoods import Neighbourhood
from kscap.trusted.fixed_points.slices import WaveMap, checked_mirror, require_mirrored
from kscap.trusted.frozen import certified
from kscap.trusted.parallel import Workers
from kscap.trusted.spaces.symmetry import Symmetry
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.theorems.equilibrium import Equilibrium, rest_bounds
from kscap.trusted.theorems.solution import LABELS, Solution
from kscap.trusted.theorems.wording import counted, solution_name, space_sentence


def travelling_wave(core: Neighbourhood[WaveMap]) -> TravellingWave:
    """Proves that `core` holds the profile of exactly one wave, that it moves, and its index."""
    fields = _wave_bounds(core)
    speed = (
        core.map.drift(fields["point"], fields["tail"]) * core.map.equation.space.period.interval()
    )
    if 0 in speed:
        raise NotProved(
            f"the wave is not shown to travel: its speed is only known to lie in {speed}",
            "If it stands still, prove it as an equilibrium.",
        )
    return certified(TravellingWave, **fields, speed=speed)


def standing_wave(core: Neighbourhood[WaveMap], mirror: Symmetry) -> StandingWave:
    """Proves the same of a profile that `mirror` fixes, and that therefore does not move."""
    fields = _wave_bounds(core)
    require_mirrored(core, core.isolate(), mirror)
    return certified(StandingWave, **fields, mirror=mirror)


def _wave_bounds(core: Neighbourhood[WaveMap]) -> dict[str, Any]:
    """Every wave in the set must move by the map's own shift, and not by another branch of it."""
    map, domain = core.map, core.domain
    moved = map.drift(map.modes(domain.box), domain.tail) * map.duration
    if not (abs(moved - map.turns) * (4 * map.wavenumber)).upper < 1:
        raise NotProved(
            f"the map shifts by about {map.turns:g} periods, but a wave would move by {moved}"
        )
    return rest_bounds(core)


def _spectrum(wave: TravellingWave | StandingWave) -> str:
    return (
        "The shift gives a simple eigenvalue 0, and no other eigenvalue is on the imaginary axis. "
        f"It has {counted(wave.unstable_directions, 'unstable direction')}. "
        f"{space_sentence(wave.equation)}"
    )


class TravellingWave(Solution):
    """A solution u(t, x) = u(0, x - ct) that depends on x, with c in `speed`, which excludes 0.

    `point` and `tail` enclose the modes of u(0, ·). The eigenvalues are those in the moving frame.
    `growth_rate` encloses the largest real part of one, apart from the 0 of the shift.
    """

    kind: ClassVar[str] = "travelling-wave"
    _title = "Profile"
    _shown = "speed", "unstable_directions", "growth_rate"
    _labels = LABELS | {"growth_rate": "Largest real part of another eigenvalue"}

    speed: Interval
    unstable_directions: int
    growth_rate: Interval
    core: Neighbourhood[WaveMap]

    @property
    def statement(self) -> str:
        u = solution_name(self.equation)
        return (
            f"{for_every_choice(self.equation)} a travelling wave {u}(t, x) = {u}(0, x - ct), "
            f"whose speed c is not 0 and lies in {self.speed}. Its profile at t = 0 is not "
            "constant and has the modes below, and it is the only profile of a wave in a small set "
            f"about it on the plane {self.core.map.plane}.\n"
            f"Its stability is that of an equilibrium in the moving frame. {_spectrum(self)}"
        )

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[TravellingWave]:
        core = Neighbourhood.read_core(WaveMap.read(equation, data["map"]), data["core"])
        return lambda: travelling_wave(core())


class StandingWave(Equilibrium):
    """An equilibrium that is isolated and hyperbolic up to shifts. `mirror` fixes this member."""

    core: Neighbourhood[WaveMap]  # type: ignore[assignment]
    mirror: Symmetry

    @property
    def statement(self) -> str:
        return (
            f"{for_every_choice(self.equation)} an equilibrium with the modes below, and with the "
            f"symmetry {self.mirror.text}. It is not constant, and its shifts in x are equilibria "
            "too. There is no other equilibrium, and no profile of a travelling wave, in a small "
            f"set about it on the plane {self.core.map.plane}.\n{_spectrum(self)} The "
            "perturbations need not have that symmetry. The bound on real parts leaves out that 0."
        )

    def data(self) -> Record:
        return super().data() | {"mirror": self.mirror.text}

    @classmethod
    def prepare(cls, equation: Equation, data: Node, workers: Workers) -> Later[StandingWave]:
        map, mirror = WaveMap.read(equation, data["map"]), checked_mirror(equation, data["mirror"])
        core = Neighbourhood.read_core(map, data["core"])
        return lambda: standing_wave(core(), mirror)
