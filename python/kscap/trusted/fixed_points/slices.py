"""Maps that end with a shift onto a slice (docs/method/translation.md)."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from kscap import _core
from kscap.errors import BadInput, NotProved
from kscap.limits import MAX_EQUATION_LENGTH, MAX_MODES
from kscap.trusted.arithmetic.interval import PI, Floats, Interval, adopted, native_ends
from kscap.trusted.equations.equation import Equation
from kscap.trusted.fixed_points.local_maps import Frame, LocalMap
from kscap.trusted.fixed_points.neighbourhoods import Neighbourhood
from kscap.trusted.frozen import cached, certified, members
from kscap.trusted.integration.maps import checked_window, poincare_map
from kscap.trusted.integration.results import WHOLE_RANGE, Derivative, Image
from kscap.trusted.integration.sections import Chart, Section
from kscap.trusted.integration.sets import StateSet, Tail
from kscap.trusted.parallel import heartbeat
from kscap.trusted.spaces.functions import quarter_turn, require_line
from kscap.trusted.spaces.symmetry import Symmetry
from kscap.trusted.storage.node import Node, Record
from kscap.trusted.storage.records import read_settings

MOST_TURNS = 1e6
_ROOT_TWO = Interval(2).sqrt()


def require_translation(equation: Equation) -> None:
    """Raises `BadInput` unless shifts in x and in t map solutions to solutions."""
    require_line(equation.space)
    if not equation.space.shiftable:
        raise BadInput("a shift in x needs the periodic boundary condition, with no mirror imposed")
    if not (equation.translation_invariant and equation.autonomous):
        variable = "x" if equation.autonomous else "t"
        raise BadInput(f"the equation depends on {variable}, so its solutions cannot be shifted")


def checked_mirror(equation: Equation, mirror: Symmetry | str | Node) -> Symmetry:
    """A symmetry of the equation that reverses x, permutes the modes, and is its own inverse."""
    if isinstance(mirror, Node):
        with mirror.blamed():
            return checked_mirror(equation, mirror.text(MAX_EQUATION_LENGTH))
    require_line(equation.space)
    found = equation.symmetry(mirror)
    if not (found.motion.direction < 0 and found.is_permutation and found.order == 2):
        raise BadInput(f"the symmetry {found.text} is no mirror")
    return found


class SlicedMap(LocalMap):
    """A map of the flow, then the shift near `turns` periods that makes entry `index` zero.

    In its images, `state` is the landing before that shift.
    """

    index: int
    turns: float

    def __post_init__(self) -> None:
        require_translation(self.equation)
        centre = self.frame.centre
        if self.equation.space.whole(len(centre)) != len(centre):
            raise BadInput("the centre's modes end inside a wavenumber")
        on_slice = 0 <= self.index < len(centre) and centre[self.index] == 0
        if not (on_slice and (self.generator.midpoint @ centre)[self.index]):
            raise BadInput("the slice's entry must be zero in the centre, and move under a shift")

    @cached
    def directions(self) -> Interval:
        return Section.of_mode(self.index, self.frame.centre).directions(self.frame.shape)

    @cached
    def generator(self) -> Interval:
        """Encloses J, the derivative of a shift by the fraction of the period."""
        space, size = self.equation.space, len(self.frame.centre)
        return 2 * PI * space.wavenumbers(size) * quarter_turn(space, size)

    @property
    def wavenumber(self) -> int:
        """That of the slice's entry."""
        return self.equation.space.wavenumber(self.index)

    @property
    def plane(self) -> str:
        """The slice, in words."""
        return f"{self.equation.space.label(self.index)} = 0"

    @cached
    def motion(self) -> Interval:
        """Encloses the orthogonal matrix that brings a landing near the slice."""
        return self.rotation(self.turns)

    def rotation(self, turns: Interval | float) -> Interval:
        """Encloses the shift of the centre's modes by that fraction of the period."""
        return self.equation.space.rotation(turns, len(self.frame.centre))

    def lever(self, modes: Interval) -> Interval:
        """Encloses g, where the least shift of `modes` onto the slice is -g·(entry `index`)."""
        slope = self.generator[self.index] @ modes
        if 0 in slope:
            raise NotProved("the mode that fixes the shift is not shown to be far from zero")
        tangent = 2 * PI * self.wavenumber * modes[self.index] / slope
        return Interval((1 - tangent**2 / 3).lower, 1) / slope

    def shift(self, modes: Interval, turns: float) -> Interval:
        """Encloses the turns, nearest the given ones, that shift `modes` onto the slice."""
        near = self.rotation(turns) @ modes[: len(self.frame.centre)]
        return turns - self.lever(near) * near[self.index]

    def field(self, modes: Interval, tail: Tail) -> Interval:
        """Encloses the first modes of the vector field."""
        bound = tail.constant, tail.decay, tail.power
        found = adopted(_core.field(self.equation.native(), native_ends(modes), bound))
        return found[: len(self.frame.centre)]

    def drift(self, modes: Interval, tail: Tail) -> Interval:
        """Encloses the turns per unit of time at which a wave with these modes would move."""
        return -self.field(modes, tail)[self.index] / (self.generator[self.index] @ modes)

    def image(self, start: StateSet, derivative: bool | Interval = False) -> Image:
        centre, generator, identity = self.frame.centre, self.generator, np.eye(len(self._along))
        to_slice = self._chart @ (identity - Interval(self._along[:, None]) * identity[self.index])
        rows = Interval.concatenate([to_slice, identity[[self.index]]]) @ self.motion
        image = self._landing(start, derivative, Chart(self.motion.T @ centre, rows))
        near, height = self.motion @ image.state.modes[: len(centre)], image.coordinates()[-1]
        lever = self.lever(near)
        turns = -lever * height
        bend = generator @ (generator @ (self.rotation(turns.hull(0)) @ near))
        rest = height * (self._along - lever * (generator @ near)) + turns**2 / 2 * bend
        changed: dict[str, Any] = {
            "offset": image.offset[:-1] + self._chart @ rest,
            "linear": image.linear[:-1],
            "drift": image.drift[:-1],
            "tail": replace(image.tail, constant=(_ROOT_TWO * image.tail.constant).upper),
            "derivative": image.derivative and self._chained(image.derivative, near, turns, image),
        }
        return certified(Image, **(members(image) | changed))

    def commutes_with(self, mirror: Symmetry) -> bool:
        """Whether this symmetry of the equation is seen to commute with the map."""
        source = mirror.permutation(len(self.frame.centre))[0][self.index]
        return bool(self.turns == 0 and source == self.index)

    def record(self) -> Record:
        return {"index": self.index, "turns": self.turns} | super().record()

    @staticmethod
    def _slice(node: Node) -> tuple[Frame, int, float]:
        index, turns = node["index"].integer(0, MAX_MODES - 1), node["turns"]
        return Frame.read(node, codimension=1), index, turns.number(-MOST_TURNS, MOST_TURNS)

    @abstractmethod
    def _landing(self, start: StateSet, derivative: bool | Interval, chart: Chart) -> Image:
        """Encloses the map of the flow."""

    @cached
    def _chart(self) -> Interval:
        return Section.of_mode(self.index, self.frame.centre).chart(self.frame.shape).matrix

    @cached
    def _along(self) -> Floats:
        """v, near the direction of a shift. Its entry `index` is exactly 1."""
        tangent: Floats = self.generator.midpoint @ self.frame.centre
        return tangent / float(tangent[self.index])

    def _chained(
        self, inner: Derivative, near: Interval, turns: Interval, image: Image
    ) -> Derivative:
        """The four blocks of the whole map, from those of the landing in the chart (r, β)."""
        basis = Interval.concatenate([self.directions, self._along[:, None]], 1)
        row, height = self.generator[self.index], near[self.index]
        slope, angular = row @ near, 2 * PI * self.wavenumber
        gradient = (height * (row @ basis) - slope * basis[self.index]) / (
            slope**2 + (angular * height) ** 2
        )
        moved = basis + (self.generator @ near)[:, None] * gradient
        outer = self._chart @ (self.rotation(turns) @ moved)
        tail, first = image.tail, self.equation.space.wavenumber(len(near))
        steepest = 2 * PI * tail.bound(first) * max(first, (1 / (Interval(tail.decay) - 1)).upper)
        return certified(
            Derivative,
            outer @ inner.xx,
            (abs(outer) @ inner.xy).upper,
            (_ROOT_TWO * (steepest * abs(gradient @ inner.xx) + inner.yx)).upper,
            (_ROOT_TWO * (steepest * (abs(gradient) @ inner.xy) + inner.yy)).upper,
        )


Sliced = TypeVar("Sliced", bound=SlicedMap)


class WaveMap(SlicedMap):
    """Its map of the flow takes the positive time `duration`."""

    duration: Fraction

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.duration > 0:
            raise BadInput("the map's duration must be positive")

    def record(self) -> Record:
        return {"duration": str(self.duration)} | super().record()

    @classmethod
    def read(cls, equation: Equation, node: Node) -> WaveMap:
        settings = read_settings(node["settings"])
        return cls(equation, settings, *cls._slice(node), node["duration"].exact())

    def _landing(self, start: StateSet, derivative: bool | Interval, chart: Chart) -> Image:
        return self.passage(start, self.duration, derivative, chart=chart)


class DriftMap(SlicedMap):
    """Its map of the flow goes to the upward crossing in `window` of a plane with this `normal`.

    The mirror `closing`, if there is one, comes between that and the shift.
    """

    normal: Floats
    window: tuple[float, float]
    closing: Symmetry | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self.window = checked_window(self.window)
        self.closing = self.closing and checked_mirror(self.equation, self.closing)
        if not self.window[0] > 0:
            raise BadInput("the window must open at a positive time")
        if self.normal.shape != self.frame.centre.shape or np.abs(self.normal).max() != 1:
            raise BadInput("the normal must be as long as the centre, with a largest entry of ±1")

    @cached
    def motion(self) -> Interval:
        rotation = self.rotation(self.turns)
        return rotation @ self.closing.matrix(len(rotation)) if self.closing else rotation

    def commutes_with(self, mirror: Symmetry) -> bool:
        kept = bool((mirror.apply(self.normal) == self.normal).all())
        return kept and not self.closing and super().commutes_with(mirror)

    def record(self) -> Record:
        closing = {"closing": self.closing.text} if self.closing else {}
        rule = {"window": list(self.window), "normal": self.normal.tolist()}
        return rule | closing | super().record()

    @classmethod
    def read(cls, equation: Equation, node: Node) -> DriftMap:
        settings, entry = read_settings(node["settings"]), node.get("closing")
        closing = checked_mirror(equation, entry) if entry else None
        normal, (opens, closes) = node["normal"].floats(None), node["window"].floats(2).tolist()
        return cls(equation, settings, *cls._slice(node), normal, (opens, closes), closing)

    @cached
    def _section(self) -> Section:
        """The first row of the inverse of its frame is exactly the normal."""
        pivot, frame = int(np.argmax(np.abs(self.normal))), np.eye(len(self.normal))
        frame[pivot] = -self.normal * self.normal[pivot]
        frame[pivot, pivot] = self.normal[pivot]
        order = [pivot, *(column for column in range(len(frame)) if column != pivot)]
        return Section((self.motion.T @ self.frame.centre).midpoint, frame[:, order])

    def _landing(self, start: StateSet, derivative: bool | Interval, chart: Chart) -> Image:
        return poincare_map(
            self.equation,
            start,
            self._section,
            window=self.window,
            derivative=derivative,
            chart=chart,
            settings=self.settings,
            progress=heartbeat,
        )


def mirrored(map: SlicedMap, coordinates: Interval, mirror: Symmetry) -> Interval:
    """Encloses the coordinates of the mirror images of points, if the mirror keeps the slice."""
    centre, drift = map.frame.centre, map.frame.drift
    matrix = map._chart @ mirror.apply(map.directions.T).T
    moved = map._chart @ (Interval(mirror.apply(centre)) - centre)
    image: Interval = moved + matrix @ coordinates + (matrix @ drift - drift) * WHOLE_RANGE
    return image


def require_mirrored(core: Neighbourhood[Sliced], coordinates: Interval, mirror: Symmetry) -> None:
    """Proves that `mirror` fixes the one fixed point in `core`, so that its shift is exactly 0."""
    if not core.map.commutes_with(checked_mirror(core.map.equation, mirror)):
        raise NotProved(f"the map is not shown to commute with the mirror {mirror.text}")
    image = mirrored(core.map, coordinates, mirror)
    core.require_contains(image, core.values.tail, "the mirror image of the fixed point")
