"""The eigenvalues of a map along a tube (docs/method/branches.md, "The index" and "Crossings")."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from kscap.aids.eigenframes import eigenframe
from kscap.errors import NotProved
from kscap.trusted.arithmetic.interval import Floats, Interval
from kscap.trusted.arithmetic.linalg import inverse
from kscap.trusted.branches.models import Cell
from kscap.trusted.branches.runs import Run
from kscap.trusted.fixed_points.domains import block_slices
from kscap.trusted.fixed_points.spectrum import Spectrum
from kscap.trusted.frozen import certified
from kscap.trusted.integration.results import Derivative


class Discs(NamedTuple):
    """An operator in blocks of size 1 or 2, with the tail as a last block whose centre is 0.

    A block is nearly the normal matrix with the eigenvalues `real` ± i·`imaginary`. Once those
    matrices are subtracted, `norms` bounds the norm of the map from each block to each other.
    """

    sizes: tuple[int, ...]
    real: Floats
    imaginary: Floats
    norms: Floats

    @classmethod
    def of(cls, derivative: Derivative, blocks: tuple[int, ...]) -> Discs:
        """Holds for every operator within `derivative`. Past `blocks`, each coordinate is one."""
        size = len(derivative.xx)
        sizes = (*blocks, *[1] * (size + 1 - sum(blocks)))
        top = Interval.concatenate([derivative.xx, derivative.xy[:, None]], 1)
        matrix = Interval.concatenate([top, np.append(derivative.yx, derivative.yy)[None]])
        middle, normal = matrix.midpoint, np.zeros(matrix.shape)
        members = np.repeat(np.eye(len(sizes)), sizes, axis=1)
        real, imaginary = np.zeros((2, len(sizes)))
        for number, block in enumerate(block_slices(sizes[:-1])):
            a, b = np.append(middle[block.start, block], 0)[:2]
            normal[block, block] = a if sizes[number] == 1 else [[a, b], [-b, a]]
            real[number], imaginary[number] = a, abs(b)
        squares = Interval(members) @ Interval((matrix - normal).magnitude) ** 2 @ members.T
        return cls(sizes, real, imaginary, Interval(squares.upper).sqrt().upper)

    @property
    def margins(self) -> Floats:
        """About how far each centre is from the unit circle."""
        return abs(1 - np.hypot(self.real, self.imaginary))

    def radii(self, wanted: Floats) -> Floats:
        """Radii of discs about the centres that hold the spectrum; below `wanted` if possible."""
        try:
            weights = np.linalg.solve(np.diag(wanted) - self.norms, np.ones(len(wanted)))
        except np.linalg.LinAlgError:
            weights = np.zeros(1)
        if not ((weights > 1e-100) & (weights < 1e100)).all():
            raise NotProved("an eigenvalue is not shown to be off the unit circle")
        return (Interval(self.norms) @ weights / weights).upper  # type: ignore[no-any-return]

    def moduli(self, radii: Floats) -> Interval:
        """The annulus that holds each block's discs."""
        squares = abs(Interval(self.real) ** 2 + Interval(self.imaginary) ** 2)
        return abs(Interval.around(squares.sqrt(), radii))

    def unstable_directions(self, share: float) -> int:
        """The number of eigenvalues outside the unit circle, if no disc goes `share` of the way."""
        moduli = self.moduli(self.radii(share * self.margins))
        if not moduli[-1].upper < 1:
            raise NotProved("the tail is not shown to contract")
        return Spectrum(moduli[np.repeat(range(len(self.sizes)), self.sizes)]).unstable_directions()

    def critical(self) -> complex:
        """Proves that only one simple eigenvalue, or one such non-real pair, can meet the circle.

        The result approximates it, has the sign of a real one, and is real only if that one is.
        """
        block, second = np.argsort(self.margins)[:2]
        pair = self.sizes[block] == 2
        wanted = self.margins / 2
        wanted[block] = min(wanted[second], self.imaginary[block] if pair else 1, 0.5) / 2
        radii = self.radii(wanted)
        moduli = self.moduli(radii)
        own, others = moduli[block], moduli[np.arange(len(radii)) != block]
        apart = (others.upper < min(own.lower, 1)) | (others.lower > max(own.upper, 1))
        if not (apart.all() and own.lower > 0.5):
            raise NotProved("the eigenvalue near the unit circle is not shown to be the only one")
        if pair and not self.imaginary[block] > radii[block]:
            raise NotProved("the pair near the unit circle is not shown to be non-real")
        return complex(self.real[block], self.imaginary[block])


def in_eigenframe(
    run: Run, cell: Cell, part: Floats | None = None
) -> tuple[Derivative, tuple[int, ...]]:
    """DG on a cell, in coordinates that nearly split it, and their leading blocks.

    The trivial eigenvalue 1 of an autonomous orbit is moved into the disc of radius 1/2. The
    operator is then multiplied by `part`, which is `Tube.projection` or its complement. The norm
    of either on the tail is at most 2.
    """
    size, velocity = run.tube.modes, run.velocity.on(cell)
    left, factor = (np.eye(size), 1.0) if part is None else (part, 2.0)
    columns = run.columns.on(cell).trimmed(1e-3)
    field, matrix = (
        one.on((0.0, 0.0)).hull().midpoint for one in (velocity, columns[:size, :size])
    )
    row = field @ matrix / max(field @ field, 1e-100) * bool(run.tube.slack)
    frame, blocks = eigenframe(left @ (matrix - np.outer(field, row)))
    back = inverse(frame) @ left
    columns = run.product(back, columns)
    xx, beyond = columns[:, :size] @ frame, Interval(run.beyond[:size])
    if run.tube.slack:
        if not ((velocity @ row[:, None]).hull()[0] - 1).magnitude < 0.5:
            raise NotProved("the trivial multiplier is not told apart")
        xx -= velocity.after(back).trimmed(1e-3)[:, None] * (Interval(row) @ frame)
        beyond += abs(Interval(row)) * run.velocity_beyond
    xy, yx = columns[:, -1].hull().magnitude, (beyond @ abs(Interval(frame)) * factor).upper
    return certified(Derivative, xx.hull(), xy, yx, factor * float(run.beyond[-1])), blocks


def index(run: Run, cell: Cell, part: Floats | None = None) -> int | None:
    """The number of unstable directions on a cell, if it is proved to be hyperbolic."""
    with suppress(NotProved):
        return Discs.of(*in_eigenframe(run, cell, part)).unstable_directions(0.99)
    return None


def crossing(run: Run, cell: Cell, change: int) -> tuple[str, complex] | None:
    """The kind of bifurcation in a cell over which the index changes, and its eigenvalue."""
    tube = run.tube
    try:
        eigenvalue = Discs.of(*in_eigenframe(run, cell)).critical()
    except NotProved:
        return None
    if abs(change) != (2 if eigenvalue.imag else 1):
        return None
    if eigenvalue.imag:
        return "torus" if tube.orbit else "hopf", eigenvalue
    if eigenvalue.real < 0:
        kind = "period-doubling" if tube.laps % 2 else "symmetry-breaking"
        return (kind, eigenvalue) if tube.orbit else None
    leaving = "symmetry-breaking" if tube.orbit and tube.subspace else "branch-point"
    if not tube.subspace and not tube.constant:
        return ("fold", eigenvalue) if tube.leeway else None
    if not tube.leeway or index(run, cell, tube.projection) is not None:
        return leaving, eigenvalue
    if index(run, cell, np.eye(tube.modes) - tube.projection) is not None:
        return "fold", eigenvalue
    return None
