"""A set about an approximate fixed point, with the bounds of one rigorous run over it."""

from __future__ import annotations

from typing import Generic, TypeVar

import numpy as np

from kscap.aids.noise import quieter_sizes
from kscap.errors import Inconsistency, NotProved
from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.fixed_points.domains import (
    Domain,
    Values,
    isolate_fixed_point,
    newton_values,
    require_contraction,
)
from kscap.trusted.fixed_points.local_maps import LocalMap
from kscap.trusted.fixed_points.spectrum import Spectrum
from kscap.trusted.frozen import Value
from kscap.trusted.integration.results import Derivative
from kscap.trusted.integration.sets import Enclosure, Tail
from kscap.trusted.storage.node import Later, Node, Record
from kscap.trusted.storage.records import tail_record

Map = TypeVar("Map", bound=LocalMap)
_Held = TypeVar("_Held", bound=LocalMap, covariant=True)


class Neighbourhood(Value, Generic[_Held]):
    """The set of the given size in the frame of `map`. Constructing it runs the C¹ integrator."""

    map: _Held
    domain: Domain
    time: Interval
    landing: Enclosure
    values: Values
    derivative: Derivative
    norm: float

    def __init__(self, map: _Held, radii: Floats, tail: Tail) -> None:
        self.map = map
        self.domain = map.domain(np.array(radii, dtype=float), tail)
        image = map.image(map.states(self.domain.box, tail), derivative=map.directions)
        if image.derivative is None:
            raise Inconsistency("the integrator returned no derivative")
        self.time, self.landing = image.time, image.state
        self.values = map.values(image)
        self.derivative = image.derivative
        self.norm = image.derivative.norm()

    def isolate(self) -> Interval:
        """Proves that the set holds exactly one fixed point, and encloses its coordinates."""
        return isolate_fixed_point(self.domain, self.values, self.derivative)

    def require_attracted(self) -> Interval:
        """Proves that the map is a contraction of the set, and encloses the image's coordinates."""
        self.domain.require_inside(self.values, "the image of the set")
        require_contraction(self.norm, "the map")
        return self.domain.image(self.values)

    def fixed_points(self) -> Interval:
        """Encloses the coordinates of any fixed point in the set: the Newton map fixes it too."""
        newton = self.domain.image(newton_values(self.values))
        return newton.intersection(self.domain.image(self.values))

    def require_contains(self, coordinates: Interval, tail: Tail, what: str) -> None:
        """Proves that every point with these coordinates and this tail lies in the set."""
        self.domain.require_inside(Values.constant(coordinates, tail), what)

    def require_holds_fixed_point(self, core: Neighbourhood[_Held], what: str) -> Interval:
        """Proves that `core` has one fixed point of this map, and that it lies in this set.

        Encloses its coordinates.
        """
        if core.map != self.map:
            raise NotProved(f"{what} and the attracted set belong to different maps")
        coordinates = core.isolate()
        self.require_contains(coordinates, core.values.tail, what)
        return coordinates

    def spectrum(self) -> Spectrum:
        """That of the map's derivative at any point of the set."""
        return Spectrum.of(self.derivative, self.domain.blocks)

    def record(self) -> Record:
        return {"radii": self.domain.radii.tolist(), "tail": tail_record(self.domain.tail)}

    @classmethod
    def read(cls, map: Map, node: Node) -> Later[Neighbourhood[Map]]:
        domain = map.read_domain(node)
        return node.blamed()(lambda: Neighbourhood(map, domain.radii, domain.tail))

    @classmethod
    def read_core(cls, map: Map, node: Node) -> Later[Neighbourhood[Map]]:
        """As `read`, for a set that is to isolate a fixed point. It may be enlarged a little."""
        stored = cls.read(map, node)

        def core() -> Neighbourhood[Map]:
            near = stored()
            sizes = quieter_sizes(near.domain, near.values)
            return near if sizes is None else Neighbourhood(map, *sizes)

        return core
