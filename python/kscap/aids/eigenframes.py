"""Coordinates in which a matrix is nearly diagonal. A bound is valid in any frame."""

import numpy as np

from kscap.trusted.arithmetic.interval import Floats


def eigenframe(matrix: Floats) -> tuple[Floats, tuple[int, ...]]:
    """The frame of its eigenvectors. If a Jordan block makes them parallel, of a close matrix's."""
    found = _frame(matrix)
    if np.linalg.cond(found[0]) > 1e5:
        for size in (1e-4, 1e-3, 1e-2, 1e-1):
            close = _frame(matrix * (1 + size * np.cos(np.arange(len(matrix)) ** 2)))
            if np.linalg.cond(close[0]) < 1e4:
                return close
    return found


def _frame(matrix: Floats) -> tuple[Floats, tuple[int, ...]]:
    """A frame led by eigenvectors, and the size of each leading block: 2 for a complex pair.

    The other columns are an orthonormal basis of the complementary invariant subspace, and the
    later ones are close to single modes. Eigenvectors are added until `matrix` is small there,
    since those of the many eigenvalues near zero are all but parallel.
    """
    right, left = _eigenblocks(matrix), _eigenblocks(matrix.T)
    small = max(0.1 * min(float(np.abs(np.linalg.eigvals(matrix)).max()), 1), 1e-9)
    for count in range(1, len(right) + 1):
        leading = np.hstack(right[:count])
        rest = np.linalg.qr(np.hstack(left[:count]), mode="complete")[0][:, leading.shape[1] :]
        if not rest.size or np.linalg.norm(rest.T @ matrix @ rest, 2) <= small:
            break
    return np.hstack([leading, rest]), tuple(block.shape[1] for block in right[:count])


def _eigenblocks(matrix: Floats) -> list[Floats]:
    """A unit eigenvector, or the two axes of a complex one, for each eigenvalue by modulus."""
    values, vectors = np.linalg.eig(matrix)
    blocks = []
    for index in np.argsort(-np.abs(values), kind="stable"):
        vector = vectors[:, index]
        if values[index].imag == 0:
            blocks.append(vector.real[:, None])
        elif values[index].imag > 0:
            turned = vector * np.exp(-0.5j * np.angle(vector @ vector))
            axes = np.column_stack([turned.real, turned.imag])
            blocks.append(axes / np.linalg.norm(turned.real))
    return blocks
