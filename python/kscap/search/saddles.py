"""Periodic orbits with one unstable direction (docs/searching.md). Nothing here is rigorous."""

import math
from dataclasses import dataclass

import numpy as np

from kscap.search.modes import resized
from kscap.search.shooting import ApproximateOrbit
from kscap.search.stations import Station, field_at
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation


@dataclass(frozen=True, eq=False)
class Saddle:
    """A periodic orbit with one unstable direction, seen from one upward crossing of its cut."""

    orbit: ApproximateOrbit
    station: Station

    @classmethod
    def of(cls, equation: Equation, orbit: ApproximateOrbit, modes: int) -> "Saddle":
        """The polished `orbit`, cut or continued to `modes`."""
        cut, point = orbit.cut, resized(orbit.point, modes)
        vectors = np.zeros((2, len(orbit.point)))
        vectors[:, cut.free(len(orbit.point))] = [
            _leading_eigenvector(matrix) for matrix in (orbit.derivative, orbit.derivative.T)
        ]
        tangent, covector = resized(vectors, modes)
        if (field := field_at(equation, point)) is not None:
            covector[cut.index] = -(covector @ field) / field[cut.index]
        return cls(orbit, Station(0.0, point, field, tangent, covector / (covector @ tangent)))

    @property
    def multiplier(self) -> float:
        """The unstable Floquet multiplier."""
        return float(self.orbit.multipliers[0].real)

    @property
    def returns(self) -> int:
        """The upward crossings of the cut in one period."""
        return len(self.orbit.nodes) * self.orbit.laps // self.orbit.cut.stride

    def periods_to_grow(self, factor: float) -> int:
        """The periods in which an offset along the unstable direction grows by `factor` or more."""
        return math.ceil(math.log(factor, abs(self.multiplier)))

    def displaced(self, offset: float) -> Floats:
        """The point at `offset` along the unstable direction."""
        return self.station.point + offset * self.station.tangent


def _leading_eigenvector(matrix: Floats) -> Floats:
    values, vectors = np.linalg.eig(matrix)
    vector: Floats = vectors[:, np.argmax(np.abs(values))].real
    return vector if vector[np.argmax(np.abs(vector))] > 0 else -vector
