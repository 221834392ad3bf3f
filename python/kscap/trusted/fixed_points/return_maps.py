"""Maps whose fixed points are periodic orbits (docs/method/periodic-orbits.md)."""

from __future__ import annotations

import numpy as np

from kscap.errors import BadInput, NotProved
from kscap.limits import MAX_EQUATION_LENGTH, MAX_MODES, MAX_RETURNS, MAX_TIME
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.numbers import Number
from kscap.trusted.fixed_points.local_maps import Frame, LocalMap, require_autonomous
from kscap.trusted.frozen import cached
from kscap.trusted.integration.checks import checked_integer
from kscap.trusted.integration.maps import poincare_map, side_of
from kscap.trusted.integration.results import Image
from kscap.trusted.integration.sections import Chart, Section
from kscap.trusted.integration.sets import StateSet
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import heartbeat, watched
from kscap.trusted.spaces.symmetry import Symmetry
from kscap.trusted.storage.node import Node, Record
from kscap.trusted.storage.records import read_settings


class ReturnMap(LocalMap):
    """From the section Θ, where entry `index` is that of the centre, to S⁻¹Θ, and back by S.

    S is the `symmetry`, which must permute the modes, or else the identity. The run ends at
    crossing number `crossings` of S⁻¹Θ, in either direction, which S must make an upward one.
    """

    index: int
    crossings: int
    max_time: float
    symmetry: Symmetry | None = None

    def __post_init__(self) -> None:
        require_autonomous(self.equation, "a return map to a section")
        self.crossings = checked_integer(self.crossings, "the crossings", 1, MAX_RETURNS)
        centre, index = self.frame.centre, self.index
        if not 0 <= index < len(centre):
            raise BadInput("the section's mode is not among those of the centre")
        if self.symmetry is not None:
            self.symmetry = self.equation.symmetry(self.symmetry)
        source, sign = self._entry_under(self.symmetry)
        side = sign if self.keeps(self.symmetry) else np.sign(sign * centre[source] - centre[index])
        if not side:
            raise BadInput(
                "the symmetry must keep the section, as the half-shift keeps a_k = 0, or move the "
                "centre off it"
            )
        if side != (-1) ** self.crossings:
            raise BadInput(
                "the number of crossings must be odd exactly if a symmetry of the equation, such "
                "as the half-shift for a_k = 0 with k odd, takes the start below the section"
            )

    def keeps(self, symmetry: Symmetry | None) -> bool:
        """Whether that permutation maps the section to itself."""
        (source, sign), level = self._entry_under(symmetry), self.frame.centre[self.index]
        return bool(source == self.index and sign * level == level)

    @property
    def laps(self) -> int:
        """How often the map is applied in a period."""
        return self.symmetry.order if self.symmetry else 1

    @cached
    def directions(self) -> Interval:
        return self._section.directions(self.frame.shape)

    def image(self, start: StateSet, derivative: bool | Interval = False) -> Image:
        plane, (source, sign) = self._section, self._entry_under(self.symmetry)
        if not self.keeps(self.symmetry):
            plane = Section.of_mode(source, self._closing_chart.origin)
            if side_of(self.equation, start, plane) != sign * (-1) ** self.crossings:
                raise NotProved("the set is not strictly on one side of the plane that it runs to")
        chart, returns = self._closing_chart, (self.crossings + 1) // 2
        return self._run(start, plane, sign, returns, chart, self.max_time, derivative)

    def crossing(self, start: StateSet, number: int) -> Image:
        """Encloses any crossing of Θ in the first half of a period, with no symmetry after it."""
        limit, returns = self.max_time * max(self.laps / 2, 1), (number + 1) // 2
        return self._run(start, self._section, (-1) ** number, returns, self._chart, limit, False)

    def entry(
        self, start: StateSet, window: tuple[float, float], settings: Settings | None
    ) -> Image:
        """Encloses the only crossing of the section in `window`, from any set."""
        return poincare_map(
            self.equation,
            start,
            self._section,
            direction=0,
            window=window,
            chart=self._chart,
            settings=settings,
            progress=heartbeat,
        )

    def record(self) -> Record:
        rule = {"index": self.index, "crossings": self.crossings, "max_time": self.max_time}
        implied = self.crossings % 2 and self.symmetry == self.equation.half_shift
        named = {"symmetry": self.symmetry.text} if self.symmetry and not implied else {}
        return rule | named | super().record()

    @classmethod
    def read(cls, equation: Equation, node: Node) -> ReturnMap:
        """An odd number of crossings ends with the half shift, unless a symmetry is named."""
        index = node["index"].integer(0, MAX_MODES - 1)
        crossings = node["crossings"].integer(1, MAX_RETURNS)
        settings, frame = read_settings(node["settings"]), Frame.read(node, codimension=1)
        symmetry = equation.half_shift if crossings % 2 else None
        if named := node.get("symmetry"):
            symmetry = equation.symmetry(named.text(MAX_EQUATION_LENGTH))
        max_time = node["max_time"].number(0, MAX_TIME)
        return cls(equation, settings, frame, index, crossings, max_time, symmetry)

    def _entry_under(self, symmetry: Symmetry | None) -> tuple[int, int]:
        """The i and the sign with which entry `index` of the image of a is ±a_i."""
        if symmetry is None:
            return self.index, 1
        sources, signs = symmetry.permutation(len(self.frame.centre))
        return int(sources[self.index]), int(signs[self.index])

    def _run(
        self,
        start: StateSet,
        plane: Section,
        direction: int,
        returns: int,
        chart: Chart,
        limit: float,
        derivative: bool | Interval,
    ) -> Image:
        with watched(limit / 2) as progress:  # a limit is usually twice the time
            return poincare_map(
                self.equation,
                start,
                plane,
                direction=direction,
                returns=returns,
                max_time=min(limit, MAX_TIME),
                derivative=derivative,
                chart=chart,
                settings=self.settings,
                progress=progress,
            )

    @cached
    def _closing_chart(self) -> Chart:
        """M(Sa - c) = MS(a - S⁻¹c), and the rows of MS are those of M under S⁻¹."""
        if self.symmetry is None:
            return self._chart
        back = self.symmetry.inverse()
        return Chart(back.apply(self._chart.origin), back.apply(self._chart.matrix))

    @cached
    def _chart(self) -> Chart:
        return self._section.chart(self.frame.shape)

    @cached
    def _section(self) -> Section:
        return Section.of_mode(self.index, self.frame.centre)


class PeriodMap(LocalMap):
    """The flow from t = 0 over a whole number of periods of the equation's coefficients."""

    periods: int

    def __post_init__(self) -> None:
        self.periods = checked_integer(self.periods, "the number of periods", 1, MAX_RETURNS)
        forcing_period(self.equation)

    @property
    def duration(self) -> Number:
        """The exact time that the map takes."""
        return forcing_period(self.equation) * self.periods

    def image(self, start: StateSet, derivative: bool | Interval = False) -> Image:
        return self.passage(start, self.duration, derivative)

    def record(self) -> Record:
        return {"periods": self.periods} | super().record()

    @classmethod
    def read(cls, equation: Equation, node: Node) -> PeriodMap:
        settings, frame = read_settings(node["settings"]), Frame.read(node, codimension=0)
        return cls(equation, settings, frame, node["periods"].integer(1, MAX_RETURNS))


OrbitMap = ReturnMap | PeriodMap


def read_orbit_map(equation: Equation, node: Node) -> OrbitMap:
    """The kind of map that the equation needs."""
    return (ReturnMap if equation.autonomous else PeriodMap).read(equation, node)


def forcing_period(equation: Equation) -> Number:
    """The least common period of the coefficients in t. Raises `BadInput` if there is none."""
    if equation.period is None:
        raise BadInput(
            "the equation has no period in t, so it has no period map. The ratios of its "
            "frequencies must be rational"
        )
    return equation.period
