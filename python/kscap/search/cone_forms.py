"""Frames and forms for the cones on a loop ("Choosing cones" in docs/method/cones.md)."""

from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np

from kscap.arithmetic.interval import Floats
from kscap.equations.equation import Equation
from kscap.errors import NotProved
from kscap.search.windows import crossing_time, map_derivative, padded_centre
from kscap.topology.hsets import Cones, HSet
from kscap.topology.plan import Arrow, Window

COUPLING = 1e-3  # the most that the modes past the cones' frames may act on, or take from, the rest
FASTEST_RATE = 0.4  # a stronger contraction would gain little, and distort the frames
TURNS = 500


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
    """Differences of two squared norms: one that each map expands, and one that it contracts."""
    count, identity = len(maps), np.eye(len(maps[0]))
    spaces = [_unstable_space([*maps[i:], *maps[:i]]) for i in range(count)]
    bases, duals = zip(*spaces, strict=True)
    stable = [identity - basis @ dual for basis, dual in spaces]
    back = [np.linalg.inv(duals[i] @ maps[i - 1] @ bases[i - 1]) for i in range(count)]
    forth = [stable[(i + 1) % count] @ maps[i] @ stable[i] for i in range(count)]
    past, future = _contracted_norms(back[::-1])[::-1], _contracted_norms(forth)
    weight = max(np.linalg.norm(form, 2) for form in future) / np.mean(
        [np.linalg.norm(form, 2) if form.size else 1.0 for form in past]
    )
    return [
        weight * duals[i].T @ past[i] @ duals[i] - stable[i].T @ future[i] @ stable[i]
        for i in range(count)
    ]


def _contracted_norms(maps: Sequence[Floats]) -> list[Floats]:
    """Squared norms in which each map of a cycle contracts nearly as well as the average one."""
    identity = np.eye(len(maps[0]))
    radius = abs(np.linalg.eigvals(_turn(maps))).max(initial=0)
    rate = max(radius ** (0.8 / len(maps)), FASTEST_RATE)
    forms = [identity] * len(maps)
    for _ in range(TURNS):
        before = np.trace(forms[0])
        for i in reversed(range(len(maps))):
            forms[i] = identity + maps[i].T @ forms[(i + 1) % len(maps)] @ maps[i] / rate**2
        if np.trace(forms[0]) <= before * (1 + 1e-6):
            break
    return forms


def _turn(maps: Sequence[Floats]) -> Floats:
    return reduce(np.matmul, reversed(maps))


def _unstable_space(maps: Sequence[Floats]) -> tuple[Floats, Floats]:
    """An orthonormal basis of the unstable space of one turn, and the coordinates along it."""
    turn = _turn(maps)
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
