"""Flows and Poincaré maps with their derivatives, each with an estimate of its own error.

Everything is solved twice: the second time with more modes, half the steps and a hundredth of
the tolerance, from data moved by a rounding error. Vectors are laid out as `System` says, less
its `first` entries.
"""

from dataclasses import dataclass

import numpy as np

from reference.collocation import Trajectory
from reference.galerkin import Galerkin
from reference.pde import extended
from reference.quadrature import Quadrature


@dataclass(frozen=True)
class Estimate:
    """Numbers whose true values are within `error` of `value`."""

    value: np.ndarray
    error: np.ndarray

    @classmethod
    def of_refinement(cls, coarse, fine, epsilon, wavenumbers=(0,), noise=0):
        """A mode's error counts its neighbours', as two solutions can agree in one by chance.

        With `noise`, each entry may be off by that many roundings of the largest.
        """
        fine = fine[..., : coarse.shape[-1]]
        error = 2 * np.abs(fine - coarse) + 32 * epsilon * np.abs(fine)
        error += noise * epsilon * np.abs(fine).max(-1, keepdims=True)
        _, starts, places = np.unique(wavenumbers, return_index=True, return_inverse=True)
        error = np.maximum.reduceat(error, starts, -1)
        spread = error.copy()
        for shift, fall in ((1, 4), (2, 16)):
            spread[..., shift:] = np.maximum(spread[..., shift:], error[..., :-shift] / fall)
            spread[..., :-shift] = np.maximum(spread[..., :-shift], error[..., shift:])
        dtype = np.float64 if noise else np.longdouble
        return cls(fine.astype(dtype), spread[..., places].astype(dtype))

    def __getitem__(self, index):
        return Estimate(self.value[index], self.error[index])

    def __sub__(self, known):
        rounding = 4 * np.finfo(np.longdouble).eps * np.abs(known)
        return Estimate(self.value - known, self.error + rounding)

    def __matmul__(self, matrix):
        return Estimate(self.value @ matrix, self.error @ np.abs(matrix))

    def absolute_sum(self, axis):
        return Estimate(np.abs(self.value).sum(axis), self.error.sum(axis))


@dataclass(frozen=True)
class Solution:
    """`state[sample, mode]`, `tangents[sample, direction, mode]`, and `time[sample]` of a map."""

    state: Estimate
    tangents: Estimate
    time: Estimate | None = None


@dataclass(frozen=True)
class Crossing:
    """The `count`-th crossing of normal·(a - origin) = 0 after the time `after`."""

    normal: np.ndarray
    origin: np.ndarray
    direction: int = 1
    count: int = 1
    after: float = 0.0

    def choose(self, changes):
        counted = [t for t, sign in changes if t > self.after and self.direction in (0, sign)]
        assert len(counted) >= self.count, f"the reference solution crosses only at {changes}"
        return counted[self.count - 1]


def solve(pde, points, time, directions=None, *, crossing=None, **resolution):
    """Solutions from the rows of `points` at `time`, or at a `crossing` before it.

    `directions` are rows too. `resolution` is as in `history`.
    """
    if crossing is None:
        return history(pde, points, [time], directions, **resolution)[0]
    runs, epsilon = _two_runs(pde, points, time, directions, **resolution)
    rows, times = zip(*(_on_section(run, crossing) for run in runs), strict=True)
    return _solution(
        pde, runs[0].system, rows, epsilon, Estimate.of_refinement(*times, epsilon)[:, 0]
    )


def history(pde, points, times, directions=None, **resolution):
    """The solutions at each of the increasing `times`, with `modes` wavenumbers.

    With convolutions, a `tolerance` below 1e-14 takes extended precision instead of double. The
    times count from t = `epoch`.
    """
    runs, epsilon = _two_runs(pde, points, times[-1], directions, **resolution)
    batches = [[run.at(extended(time)) for run in runs] for time in times[:-1]]
    batches.append([run.end for run in runs])
    return [_solution(pde, runs[0].system, rows, epsilon) for rows in batches]


def method(pde):
    """Convolutions keep the digits of tiny modes. On a rectangle they would be too slow."""
    return Quadrature if pde.system.height or pde.system.auxiliaries else Galerkin


def _two_runs(pde, points, time, directions, modes=40, tolerance=1e-14, epoch=0):
    field = method(pde)
    tolerance = max(tolerance, 1e-12) if field.noise else tolerance
    dtype = np.longdouble if tolerance < 1e-14 else np.float64
    epsilon = dtype(max(np.finfo(dtype).eps, 2.0**-63))
    waves, times = bool(pde.first) + modes, (extended(epoch), extended(time))
    system = field(pde, waves, dtype)
    start = _batch(system, points, directions) * (1 + 2 * epsilon)
    coarse = Trajectory(system, start, *times, tolerance)
    system = field(pde, waves + field.extra_waves, dtype)
    start, mesh = _batch(system, points, directions), np.repeat(coarse.mesh, 2) / 2
    fine = Trajectory(system, start, *times, tolerance / 100, mesh.tolist())
    return (coarse, fine), epsilon


def _solution(pde, system, batches, epsilon, time=None):
    coarse, fine = (batch[..., pde.first :] for batch in batches)
    rows = Estimate.of_refinement(
        coarse, fine, epsilon, pde.system.wavenumbers(system.waves), system.noise
    )
    return Solution(rows[:, 0], rows[:, 1:], time)


def _batch(system, points, directions):
    points = np.atleast_2d(points)
    directions = np.zeros((0, 0)) if directions is None else np.asarray(directions)
    batch = np.zeros((len(points), 1 + directions.shape[-2], system.size), system.dtype)
    batch[:, 0, system.first : system.first + points.shape[1]] = points
    batch[:, 1:, system.first : system.first + directions.shape[-1]] = directions
    return batch


def _on_section(trajectory, crossing):
    """The rows at the crossing, with the tangents projected along the flow onto the plane."""
    system = trajectory.system
    span = slice(system.first, system.first + len(crossing.normal))
    batch, times = [], []
    for sample in range(len(trajectory.end)):
        time, rows = trajectory.crossing(
            sample, lambda a: (a[..., span] - crossing.origin) @ crossing.normal, crossing.choose
        )
        velocity = system.field(rows[0], trajectory.epoch + time)
        delays = rows[1:, span] @ crossing.normal / (velocity[span] @ crossing.normal)
        rows[1:] -= delays[:, None] * velocity
        batch.append(rows)
        times.append(time)
    return np.array(batch), np.array(times)[:, None]
