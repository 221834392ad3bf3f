"""Maps whose fixed points are periodic orbits or equilibria, in coordinates about such a point."""

from __future__ import annotations

from abc import abstractmethod
from fractions import Fraction
from typing import cast

import numpy as np

from kscap.errors import BadInput
from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.equations.equation import Equation
from kscap.trusted.equations.numbers import Number
from kscap.trusted.fixed_points.domains import Domain, Values
from kscap.trusted.frozen import Value, restored
from kscap.trusted.integration.maps import exact_time, flow
from kscap.trusted.integration.results import WHOLE_RANGE, Image
from kscap.trusted.integration.sections import Chart
from kscap.trusted.integration.sets import StateSet, Tail
from kscap.trusted.integration.settings import Settings
from kscap.trusted.parallel import watched
from kscap.trusted.storage.node import Node, Record
from kscap.trusted.storage.records import read_settings, read_tail, settings_record

LONG_DIAGONAL = 32


class Frame(Value):
    """The coordinates r of `centre + directions @ (r + θ·drift)`; the directions follow `shape`.

    `blocks` groups the leading columns into real eigenvectors and complex pairs.
    """

    centre: Floats
    shape: Floats
    blocks: tuple[int, ...]
    drift: Floats

    def __post_init__(self) -> None:
        self.centre, self.shape, self.drift = (
            np.array(one, dtype=float) for one in (self.centre, self.shape, self.drift)
        )
        if (self.centre.ndim, self.drift.ndim, self.shape.shape) != (1, 1, self.drift.shape * 2):
            raise BadInput("a frame needs a square shape, and a drift of the same size")

    def record(self) -> Record:
        """A long end of the shape that is diagonal is stored as a list."""
        arrays = {"centre": self.centre, "shape": self.shape, "drift": self.drift}
        diagonal = np.diag(self.shape)
        dense = int(np.argwhere(self.shape != np.diag(diagonal)).max(initial=0)) + 1
        if len(diagonal) - dense >= LONG_DIAGONAL:
            arrays |= {"shape": self.shape[:dense, :dense], "diagonal": diagonal[dense:]}
        return {"blocks": list(self.blocks)} | {key: one.tolist() for key, one in arrays.items()}

    @classmethod
    def read(cls, node: Node, codimension: int) -> Frame:
        """The shape is checked now, and made when it is first used."""
        centre = node["centre"].floats(None)
        size = len(centre) - codimension
        if size < 1:
            raise node["centre"].error("has too few modes")
        blocks = tuple(block.integer(1, 2) for block in node["blocks"].entries(size, least=1))
        diagonal = listed.floats(None) if (listed := node.get("diagonal")) else np.zeros(0)
        if (dense := size - len(diagonal)) < 1:
            raise node["diagonal"].error("is too long for the centre")
        corner, drift = node["shape"].matrix(dense, dense), node["drift"].floats(size)

        def shape() -> Floats:
            whole = np.diag(np.concatenate([np.zeros(dense), diagonal]))
            whole[:dense, :dense] = corner()
            return whole

        fields = {"centre": centre, "blocks": blocks, "drift": drift}
        return cast(Frame, restored(cls, fields, shape=shape))


class LocalMap(Value):
    """A map G, with the same frame on both sides."""

    equation: Equation
    settings: Settings | None
    frame: Frame

    @property
    def directions(self) -> Interval:
        """Encloses the frame's columns as vectors of modes."""
        return Interval(self.frame.shape)

    @abstractmethod
    def image(self, start: StateSet, derivative: bool | Interval = False) -> Image:
        """Encloses G on `start`."""

    def domain(self, radii: Floats, tail: Tail) -> Domain:
        """The set of that size in this frame."""
        start = self.equation.space.wavenumber(len(self.frame.centre))
        return Domain(radii, self.frame.blocks, tail, start)

    def read_domain(self, node: Node) -> Domain:
        radii, tail = node["radii"].floats(len(self.frame.drift)), read_tail(node["tail"])
        with node.blamed():
            return self.domain(radii, tail)

    def states(self, box: Interval, tail: Tail) -> StateSet:
        """The points with coordinates in `box`."""
        directions = self.directions
        return StateSet(self.frame.centre, directions, box, tail, directions @ self.frame.drift)

    def modes(self, box: Interval) -> Interval:
        """Encloses the modes of the points with coordinates in `box`, for every θ."""
        directions = self.directions
        return directions @ box + (directions @ self.frame.drift) * WHOLE_RANGE + self.frame.centre

    def values(self, image: Image) -> Values:
        """The affine enclosure in `image`, of a box about zero, relative to the drifting frame."""
        offset = image.coordinates(np.zeros(image.box.shape), self.frame.drift)
        return Values(offset, Interval(image.linear), image.tail)

    def passage(
        self,
        start: StateSet,
        time: Fraction | Number,
        derivative: bool | Interval = False,
        settings: Settings | None = None,
        chart: Chart | None = None,
    ) -> Image:
        """The flow from t = 0 over `time`. Without a chart, the frame must span the whole space."""
        with watched(float(exact_time(self.equation, time, "the time"))) as progress:
            return flow(
                self.equation,
                start,
                time,
                derivative=derivative,
                chart=chart or Chart.of_frame(self.frame.centre, self.frame.shape),
                settings=settings or self.settings,
                progress=progress,
            )

    def record(self) -> Record:
        return {"settings": settings_record(self.settings), **self.frame.record()}


class TimeMap(LocalMap):
    """The flow of an equation without t, over the positive time `duration`."""

    duration: Fraction

    def __post_init__(self) -> None:
        require_autonomous(self.equation, "an equilibrium")
        if not self.duration > 0:
            raise BadInput("the map's duration must be positive")

    def image(self, start: StateSet, derivative: bool | Interval = False) -> Image:
        return self.passage(start, self.duration, derivative)

    def record(self) -> Record:
        return {"duration": str(self.duration)} | super().record()

    @classmethod
    def read(cls, equation: Equation, node: Node) -> TimeMap:
        settings, frame = read_settings(node["settings"]), Frame.read(node, codimension=0)
        return cls(equation, settings, frame, node["duration"].exact())


def require_autonomous(equation: Equation, what: str) -> None:
    """Raises `BadInput` if the equation depends on t."""
    if not equation.autonomous:
        raise BadInput(
            f"the equation depends on t, and {what} needs one that does not. If it is periodic in "
            "t, prove a periodic or an attracting orbit instead"
        )
