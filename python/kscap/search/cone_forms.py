"""Frames and forms for the cones on a loop ("Choosing cones" in docs/method/cones.md)."""

from collections.abc import Mapping, Sequence

import numpy as np

from kscap.arithmetic.interval import Floats
from kscap.equations.equation import Equation
from kscap.errors import NotProved
from kscap.search.windows import crossing_time, map_derivative, padded_centre
from kscap.topology.hsets import Cones, HSet
from kscap.topology.plan import Arrow, Window

COUPLING = 1e-3  # the most that the modes past the cones' frames may act on, or take from, the rest
TURNS = 200


def find_cones(
    equation: Equation, loop: Sequence[HSet], windows: Mapping[Arrow, Window]
) -> dict[str, Cones]:
    """Cones whose forms grow along `loop`, to first order at the centres of its sets."""
    starts = [padded_centre(hset, *loop) for hset in loop]
    full = len(starts[0]) - 1
    bases = [_orthonormal_shape(hset, full) for hset in loop]
    maps = []
    for index, source in enumerate(loop):
        following = (index + 1) % len(loop)
        target, start = loop[following], starts[index]
        time = crossing_time(equation, start, target, windows[source.name, target.name])
        directions = source.section.directions(bases[index]).midpoint
        columns = map_derivative(equation, start, directions, target, time)
        maps.append(target.section.chart(bases[following]).matrix.midpoint @ columns)
    size = max(hset.modes for hset in loop) - 1
    while size < full and any(_coupling(matrix, size) > COUPLING for matrix in maps):
        size += 1
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            forms = _lyapunov_forms([matrix[:size, :size] for matrix in maps])
            return {
                hset.name: _diagonalised(form, basis[:size, :size])
                for hset, form, basis in zip(loop, forms, bases, strict=True)
            }
    except (np.linalg.LinAlgError, FloatingPointError):
        raise NotProved(
            f"no cones were found for the loop of {loop[0].name}, which does not look hyperbolic",
            "Centre the sets on a hyperbolic periodic orbit, or give the cones.",
        ) from None


def _orthonormal_shape(hset: HSet, size: int) -> Floats:
    """An upper triangular shape whose directions are orthonormal."""
    return np.linalg.inv(np.linalg.qr(hset.section.directions(np.eye(size)).midpoint, mode="r"))


def _coupling(matrix: Floats, size: int) -> float:
    return float(max(abs(matrix[size:]).sum(axis=1).max(), abs(matrix[:, size:]).sum(axis=1).max()))


def _lyapunov_forms(maps: Sequence[Floats]) -> list[Floats]:
    """Forms Q_i with Q_(i+1)(A_i v) - Q_i(v) = ‖unstable part of v‖² + ‖stable part of v‖²."""
    count, identity = len(maps), np.eye(len(maps[0]))
    bases, duals = zip(
        *(_unstable_space([*maps[i:], *maps[:i]]) for i in range(count)), strict=True
    )
    stable = [identity - basis @ dual for basis, dual in zip(bases, duals, strict=True)]
    back = [np.linalg.inv(duals[(i + 1) % count] @ maps[i] @ bases[i]) for i in range(count)]
    forth = [maps[i] @ stable[i] for i in range(count)]
    past = [np.zeros_like(matrix) for matrix in back]
    future = [np.zeros_like(identity) for _ in maps]
    for _ in range(TURNS):
        before = np.trace(past[0]) + np.trace(future[0])
        for i in range(count):
            past[(i + 1) % count] = back[i].T @ (past[i] + np.eye(len(past[i]))) @ back[i]
        for i in reversed(range(count)):
            future[i] = stable[i].T @ stable[i] + forth[i].T @ future[(i + 1) % count] @ forth[i]
        if np.trace(past[0]) + np.trace(future[0]) < before * (1 + 1e-6):
            break
    return [duals[i].T @ past[i] @ duals[i] - future[i] for i in range(count)]


def _unstable_space(maps: Sequence[Floats]) -> tuple[Floats, Floats]:
    """An orthonormal basis of the unstable space of one turn, and the coordinates along it."""
    turn = np.linalg.multi_dot([np.eye(len(maps[0])), *reversed(maps)])
    right, left = _expanded(turn), _expanded(turn.T)
    return right, np.linalg.solve(left.T @ right, left.T).astype(np.float64)


def _expanded(matrix: Floats) -> Floats:
    values, vectors = np.linalg.eig(matrix)
    chosen = vectors[:, abs(values) > 1]
    return np.linalg.svd(np.hstack([chosen.real, chosen.imag]))[0][:, : chosen.shape[1]]


def _diagonalised(form: Floats, basis: Floats) -> Cones:
    """The same form as ±1 on the axes of a frame, the positive ones first."""
    values, vectors = np.linalg.eigh(-form)
    return Cones(basis @ vectors / np.sqrt(abs(values)), -np.sign(values))
