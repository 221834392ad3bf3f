"""Sections for the search, and the symmetries that can close a return map. Not rigorous."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from kscap.search.solver import Plane
from kscap.trusted.arithmetic.interval import Floats
from kscap.trusted.equations.equation import Equation
from kscap.trusted.frozen import Value
from kscap.trusted.spaces.symmetry import Symmetry


class Cut(Value):
    """The section on which entry `index` of the state equals `level`, or else `STROBE`."""

    index: int
    level: float = 0.0

    @property
    def timed(self) -> bool:
        """Whether this is `STROBE`."""
        return self.index < 0

    @property
    def stride(self) -> int:
        """The crossings from one that counts as upward to the next."""
        return 1 if self.timed else 2

    def plane(self, modes: int, direction: int) -> Plane:
        """The same for the solver."""
        return Plane(np.eye(modes)[self.index], self.level, direction)

    def before(self, symmetry: Symmetry | None) -> tuple["Cut", int]:
        """The cut that `symmetry` takes to this one, and the direction that it makes upward."""
        if symmetry is None:
            return self, 1
        sources, signs = _permutation(symmetry, symmetry.space.whole(self.index + 1))
        sign = int(signs[self.index])
        return Cut(int(sources[self.index]), sign * self.level + 0.0), sign

    def free(self, modes: int) -> NDArray[np.bool_]:
        """Which entries are coordinates on the section."""
        return np.not_equal(np.arange(modes), self.index)

    def pinned(self, states: Floats) -> Floats:
        """The states, moved onto the section."""
        return np.where(self.free(states.shape[-1]), states, self.level)


STROBE = Cut(-1)
"""The times that are whole periods of an equation that depends on t."""


def usual_cut(equation: Equation) -> Cut:
    """The first entry that is no mean, at 0."""
    return Cut(equation.space.size(0))


def halfway_cut(samples: Floats, index: int) -> Cut:
    """The cut through about the middle of the swing of that entry."""
    lowest, highest = samples[:, index].min(), samples[:, index].max()
    grain = 2.0 ** np.floor(np.log2(highest - lowest + 1e-100) - 5)  # a statement shows it exactly
    return Cut(index, float(np.round((lowest + highest) / 2 / grain) * grain) + 0.0)


@lru_cache(maxsize=64)
def closing_symmetries(equation: Equation, cut: Cut, sign: int) -> tuple[Symmetry, ...]:
    """The obvious symmetries that keep the cut, and multiply its entry by `sign`."""
    if cut.timed or (sign < 0 and cut.level):
        return ()
    unit = np.eye(equation.space.whole(cut.index + 1))[cut.index]
    return tuple(one for one in _symmetries(equation) if one.apply(unit)[cut.index] == sign)


def moving_symmetries(equation: Equation, cut: Cut) -> list[Symmetry]:
    """The obvious symmetries that take another entry to the cut's, as a quarter turn may."""
    if cut.timed or equation.space.dimension == 1:
        return []
    return [one for one in _symmetries(equation) if cut.before(one)[0].index != cut.index]


def moved(symmetry: Symmetry | None, states: Floats) -> Floats:
    """The image of a state, or of rows of states. None is the identity."""
    if symmetry is None:
        return states
    index, signs = _permutation(symmetry, states.shape[-1])
    return states[..., index] * signs


@lru_cache(maxsize=64)
def _symmetries(equation: Equation) -> tuple[Symmetry, ...]:
    found = [equation.half_shift] if equation.released else equation.symmetries()
    return tuple(one for one in found if one and one.is_permutation)


@lru_cache(maxsize=64)
def _permutation(symmetry: Symmetry, modes: int) -> tuple[NDArray[np.int64], Floats]:
    return symmetry.permutation(modes)
