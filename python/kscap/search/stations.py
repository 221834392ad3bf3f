"""Points of an orbit at which an h-set may stand (docs/searching.md). Nothing here is rigorous."""

from dataclasses import dataclass

import numpy as np

from kscap.search.solver import velocity
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.coverings.hsets import HSet
from kscap.trusted.equations.equation import Equation
from kscap.trusted.integration.sections import Section
from kscap.trusted.integration.sets import Tail


def field_at(equation: Equation, point: Floats) -> Floats | None:
    """The direction that a return map projects out, if it has one."""
    return velocity(equation, point) if equation.autonomous else None


@dataclass(frozen=True, eq=False)
class Station:
    """The `point` that an orbit reaches at `time`, and the splitting there.

    `tangent` lies along the unstable manifold. `covector` is 1 on it, and 0 on the vector `field`
    and on the stable subspace. Along a chain the tangent is carried by the derivative, so its
    length tells the growth. If the equation depends on t, there is no `field` and no section.

    Over a range, the point has a `motion` as an h-set does, and `times` has the time at each node.
    """

    time: float
    point: Floats
    field: Floats | None
    tangent: Floats
    covector: Floats
    motion: Floats | None = None
    times: Floats | None = None

    @property
    def stretch(self) -> float:
        """The exit coordinate of `tangent` in this station's h-sets."""
        if self.field is None:
            return float(np.linalg.norm(self.tangent))
        along = self.field * (self.tangent @ self.field) / (self.field @ self.field)
        return float(np.linalg.norm(self.tangent - along))

    def hset(self, name: str, tail: Tail) -> HSet:
        """A set with all radii 1 on the section normal to the flow, with one exit direction.

        The entry directions are an orthonormal basis of the stable subspace, so they add nothing
        to the next exit coordinate to first order. The later ones are close to single modes.
        """
        modes = len(self.point)
        if self.field is None:
            shape = np.linalg.qr(self.covector[:, None], mode="complete")[0]
            shape[:, 0] = self.tangent / self.stretch
            return HSet(
                name, None, shape, np.ones(modes), 1, tail, origin=self.point, motion=self.motion
            )
        normals = np.column_stack([self.field, self.covector])
        frame, triangle = np.linalg.qr(normals, mode="complete")
        frame[:, 0] *= np.sign(triangle[0, 0])
        shape = np.eye(modes - 1)
        shape[:, 0] = self.tangent @ frame[:, 1:] / self.stretch
        section = Section(self.point, frame)
        return HSet(name, section, shape, np.ones(modes - 1), 1, tail, motion=self.motion)
