"""Coordinates in which a return map is nearly diagonal. Nothing here is rigorous."""

import numpy as np

from kscap.trusted.arithmetic.interval import Floats

COUPLING = 0.01
"""How strongly a frame's dense block may be tied to the later modes, as a share of the gap."""


def leading_block(matrix: Floats) -> int:
    """How many leading modes a frame must mix. `matrix` is small in the other rows and columns.

    Small means beside the gap between its eigenvalues and the unit circle.
    """
    squares = matrix**2
    gap = np.abs(np.abs(np.linalg.eigvals(matrix)) - 1).min()
    rows, columns = (np.cumsum(squares.sum(axis)[::-1])[::-1] ** 0.5 for axis in (1, 0))
    tied = (np.sqrt(rows * columns) > COUPLING * gap) | (np.maximum(rows, columns) > gap / 4)
    return max(int(tied.sum()), 2)


def spread_apart(
    matrix: Floats, frame: Floats, blocks: tuple[int, ...]
) -> tuple[Floats, tuple[int, ...]]:
    """An `eigenframe` for wide sets, whose errors grow as its columns become parallel.

    Where two stable eigenvalues nearly collide, their columns give way to orthogonal axes of the
    same plane. The second is just short enough that `matrix` still contracts.
    """
    frame, sizes = frame.copy(), list(blocks)
    for number in reversed(range(len(blocks))):
        if sizes[number : number + 2] != [1, 1] and sizes[number] != 2:
            continue
        pair = slice(sum(sizes[:number]), sum(sizes[:number]) + 2)
        axes, lengths, _ = np.linalg.svd(frame[:, pair], full_matrices=False)
        inside = axes.T @ matrix @ axes
        allowed = 0.15 * (1 - np.abs(np.linalg.eigvals(inside)).max())
        shear = abs(inside[0, 1])
        if shear * lengths[1] < allowed * lengths[0] and allowed < shear:
            frame[:, pair] = axes * [1, allowed / shear]
            if sizes[number] == 2:
                sizes[number : number + 1] = [1, 1]
    return frame, tuple(sizes)
