"""A symmetry as a map of vectors of modes."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kscap.errors import BadInput
from kscap.limits import MAX_PATTERN
from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.frozen import Value, cached
from kscap.trusted.spaces.layout import Layout
from kscap.trusted.spaces.motions import Coordinate, Motion
from kscap.trusted.spaces.space import Space
from kscap.trusted.spaces.wording import motion_text

_Action = tuple[tuple[Coordinate, Coordinate, int], ...]


class Symmetry(Value):
    """A map of a space to itself that moves x and y rigidly, and permutes the unknowns with signs.

    `Equation.symmetry` makes one. Only `Equation.has_symmetry` says that an equation has it.
    """

    space: Space
    motion: Motion

    def __post_init__(self) -> None:
        if self.motion.cycle > MAX_PATTERN:
            raise BadInput(
                f"a symmetry's shift must be a multiple of period/n with n ≤ {MAX_PATTERN}"
            )
        self.space.check_fits(self.motion)
        self.space._check_means(self.motion)
        shifted = self.space.shiftable and self.motion.direction > 0
        if not self.is_permutation and not (shifted and self._unshifted().is_permutation):
            raise BadInput(f"the symmetry {self.text} does not permute the modes of the space")

    @property
    def text(self) -> str:
        """Text that `Equation.symmetry` reads back."""
        return motion_text(self.motion, self.space)

    @cached
    def is_permutation(self) -> bool:
        """Whether it permutes the entries of each wavenumber with signs, and so keeps tails."""
        return self.action() is not None

    @cached
    def order(self) -> int:
        """The least number of times that it must be applied to change nothing in the space."""
        power, order = self.motion, 1
        while not _fixes(_action(self.space, power, 1)):
            power, order = power.after(self.motion), order + 1
        return order

    def permutation(self, count: int) -> tuple[NDArray[np.int64], Floats]:
        """`index` and `signs` such that the image of a vector is `signs * modes[index]`."""
        if not self.is_permutation:
            raise BadInput(f"the symmetry {self.text} is no permutation of the modes")
        whole = self.space.whole(len(self.space.wavenumbers(count)))
        motion = self.motion.in_variables(self.space.variables)
        index, signs = _permutation(self.space.layout, motion, whole)
        if (index[:count] >= count).any():
            raise BadInput(f"{count} modes split a wavenumber that a symmetry mixes; take {whole}")
        return index[:count].copy(), signs[:count].copy()

    def matrix(self, count: int) -> Interval:
        """Encloses its matrix on the first entries."""
        if not self.is_permutation:
            return self.space.rotation(self.motion.shift, count) @ self._unshifted().matrix(count)
        index, signs = self.permutation(count)
        return Interval(signs[:, None] * np.eye(count)[index])

    def apply(self, modes: Any) -> Any:
        """The image of floats or intervals along the last axis. A permutation's is exact."""
        modes = modes if isinstance(modes, Interval) else np.asarray(modes, dtype=np.float64)
        if self.is_permutation:
            index, signs = self.permutation(modes.shape[-1])
            return modes[..., index] * signs
        matrix = self.matrix(modes.shape[-1]).T
        return modes @ (matrix if isinstance(modes, Interval) else matrix.midpoint)

    def inverse(self) -> Symmetry:
        """The symmetry that undoes this one."""
        return Symmetry(self.space, self.motion.inverse())

    def __matmul__(self, other: Symmetry) -> Symmetry:
        """The symmetry that applies `other` first."""
        if not isinstance(other, Symmetry) or not self.space.same_entries(other.space):
            raise BadInput("only symmetries of one space can be composed")
        return Symmetry(self.space, self.motion.after(other.motion))

    def __repr__(self) -> str:
        return f"<Symmetry {self.text}>"

    def _unshifted(self) -> Symmetry:
        if not self.motion.shift:
            raise BadInput(f"the symmetry {self.text} does not permute the modes of the space")
        return Symmetry(self.space, self.motion._replace(shift=Fraction(0)))

    def action(self, multiple: int = 1) -> _Action | None:
        return _action(self.space, self.motion, multiple)


@lru_cache(maxsize=256)
def _action(space: Space, motion: Motion, multiple: int) -> _Action | None:
    """Each kind of coordinate with its image and the sign, unless one is no coordinate."""
    layout, motion, found = space.layout, motion.in_variables(space.variables), []
    for coordinate in layout.examples(lcm(motion.cycle, multiple)):
        image = motion.moved(coordinate)
        if image is None or image[0] not in layout.block(*image[0][0][2:4]):
            return None
        found.append((coordinate, *image))
    return tuple(found)


@lru_cache(maxsize=256)
def _permutation(layout: Layout, motion: Motion, count: int) -> tuple[NDArray[np.int64], Floats]:
    rows = {coordinate: row for row, coordinate in enumerate(layout.table(count).coordinates())}
    index, signs = np.zeros(count, np.int64), np.zeros(count)
    for coordinate, source in rows.items():
        image = motion.moved(coordinate)
        assert image is not None
        index[rows[image[0]]], signs[rows[image[0]]] = source, image[1]
    return index, signs


def _fixes(action: _Action | None) -> bool:
    return action is not None and all((one, 1) == (image, sign) for one, image, sign in action)
