"""Exponential collocation at Gauss nodes, for a batch of solutions and their tangents.

A batch has shape (samples, 1 + tangents, modes); row 0 of a sample is its state.
"""

from functools import cache

import numpy as np

NODES = 10
STIFF = 46  # quadrature resolves exponents up to this size, and larger ones go by parts


def _gauss(count):
    """Nodes and weights on [0, 1], polished by Newton's method in extended precision."""
    x = np.polynomial.legendre.leggauss(count)[0].astype(np.longdouble)
    for _ in range(3):
        before, value = np.ones_like(x), x
        for n in range(2, count + 1):
            before, value = value, ((2 * n - 1) * x * value - (n - 1) * before) / n
        slope = count * (before - x * value) / (1 - x * x)
        x = x - value / slope
    return (x + 1) / 2, 1 / ((1 - x * x) * slope**2)


_NODES, _NODE_WEIGHTS = _gauss(NODES)
_POINTS, _POINT_WEIGHTS = _gauss(34)
FRACTIONS = np.append(_NODES, 1)
_OTHERS = np.array([np.delete(_NODES, j) for j in range(NODES)])
_DENOMINATORS = (_NODES[:, None] - _OTHERS).prod(-1)
_TOP_COEFFICIENT = (1 / _DENOMINATORS / np.abs(1 / _DENOMINATORS).sum()).astype(float)


def _lagrange(points):
    return (points[..., None, None] - _OTHERS).prod(-1) / _DENOMINATORS


def _tables(fractions):
    """The Lagrange basis at the quadrature points before each fraction, and its derivatives."""
    derivatives = np.zeros((len(fractions), NODES, NODES), np.longdouble)
    derivatives[:, 0] = 1 / _DENOMINATORS
    orders = np.arange(1, NODES)[:, None]
    for root in _OTHERS.T:
        lower = derivatives[:, :-1] * orders
        derivatives *= fractions[:, None, None] - root
        derivatives[:, 1:] += lower
    return _lagrange(fractions[:, None] * (1 - _POINTS)), derivatives


_STEP_TABLES = _tables(FRACTIONS)
_AT_START = _tables(np.zeros(1, np.longdouble))[1]


def propagator(rates, length, fractions=None):
    """e^{λch}, and W[k, c, j] = ∫_0^{ch} e^{λ(ch - s)} l_j(s/h) ds, for the fractions c."""
    tables = _STEP_TABLES if fractions is None else _tables(fractions)
    fractions = FRACTIONS if fractions is None else fractions
    values, derivatives, at_start, fractions, points, point_weights = (
        array.astype(rates.real.dtype)
        for array in (*tables, _AT_START, fractions, _POINTS, _POINT_WEIGHTS)
    )
    z, copies = np.unique(rates * length, return_inverse=True)
    exponents = fractions[:, None] * z
    stiff, gone = np.abs(exponents) > STIFF, exponents.real < -300
    decay = np.where(gone, 0, np.exp(np.where(gone, 0, exponents)))
    kernel = np.exp(np.where(stiff, 0, exponents)[..., None] * points) * point_weights
    by_quadrature = fractions[:, None, None] * (kernel @ values)
    inverse = 1 / np.where(np.abs(z) > STIFF, z, STIFF)
    powers = np.cumprod(np.repeat(inverse[:, None], NODES, 1), 1)
    by_parts = decay[..., None] * (powers @ at_start) - powers @ derivatives
    weights = length * np.where(stiff[..., None], by_parts, by_quadrature)
    return decay[:, copies], weights.swapaxes(0, 1)[copies]


def advance(system, start, forces, decay, weights):
    """The batch at each fraction of a step, given the nonlinear part at the nodes."""
    by_mode = system.to_eigen(forces).reshape(NODES, -1, start.shape[-1]).transpose(2, 0, 1)
    pushed = (weights @ np.ascontiguousarray(by_mode)).transpose(1, 2, 0)
    free = decay[:, None, None] * system.to_eigen(start)
    return system.from_eigen(free + pushed.reshape(-1, *start.shape))


class Trajectory:
    """Solutions over `duration`, on the given `mesh` of step lengths or else on an adaptive one.

    Times count from `epoch`, which is the equation's t at the start.
    """

    def __init__(self, system, start, epoch, duration, tolerance, mesh=None):
        self.system, self.epoch, self.tolerance = system, epoch, tolerance
        self.duration = system.dtype(duration)
        self._propagator = cache(lambda part: propagator(system.rates, self.duration * part))
        self.end, self.mesh, self.steps = start, [], []
        self._scale = np.abs(start).max(-1, keepdims=True)
        if mesh is None:
            self._adapt()
        for part in mesh or ():
            self._accept(part, *self._solve(part))

    def _adapt(self):
        """Steps are binary fractions of the duration, so their sums are exact."""
        stiffness = float(self.duration * np.abs(self.system.rates).max())
        part, done = 2.0 ** -np.ceil(np.log2(1 + stiffness / 4)), 0.0
        while done < 1:
            assert part > 2**-45, f"the reference solution stalls at {done} of the duration"
            try:
                with np.errstate(over="raise", invalid="raise"):
                    stages, forces = self._solve(part)
                damping = np.maximum(1 / (self.duration * part), np.abs(self.system.rates) / 8)
                top = np.abs(np.tensordot(_TOP_COEFFICIENT, forces, 1)) / damping
                error = (top / self._size(stages)).max()
            except FloatingPointError:
                error = np.inf
            if error > self.tolerance * 3e3:
                part /= 2
                continue
            self._accept(part, stages, forces)
            done += part
            if error < self.tolerance * 30 and done % (2 * part) == 0:
                part *= 2

    def _size(self, stages):
        return np.maximum(np.abs(stages[-1]).max(-1, keepdims=True), self._scale) + 1e-30

    def _accept(self, part, stages, forces):
        self.steps.append((self.end, forces, stages[:, :, 0]))
        self.mesh.append(part)
        self.end = stages[-1]

    def _solve(self, part):
        system = self.system
        times = self.epoch + self.duration * (sum(self.mesh) + part * _NODES)[:, None, None]
        states, forces = self._iterate(
            part, slice(1), lambda rows: system.nonlinear(rows, times[..., None])
        )
        if self.end.shape[1] == 1:
            return states, forces
        jacobian = system.jacobian(states[:-1, :, 0], times)
        tangents, pushes = self._iterate(part, slice(1, None), lambda rows: rows @ jacobian)
        return np.concatenate([states, tangents], 2), np.concatenate([forces, pushes], 2)

    def _iterate(self, part, rows, force):
        """Picard iteration, until the changes are negligible."""
        start, (decay, weights) = self.end[:, rows], self._propagator(part)
        latest = self.steps[-1][1][-1, :, rows] if self.steps else 0 * start
        stages = advance(self.system, start, np.array([latest] * NODES), decay, weights)
        floor = max(4 * np.finfo(start.dtype).eps, self.tolerance / 30)
        for _ in range(30):
            forces = force(stages[:-1])
            before, stages = stages, advance(self.system, start, forces, decay, weights)
            if (np.abs(stages - before) <= self.system.negligible(stages, floor)).all():
                return stages, forces
        raise FloatingPointError("the collocation equations did not converge")

    def at(self, time, samples=slice(None)):
        """The batch at any time."""
        ends = np.cumsum(self.mesh) * np.longdouble(self.duration)
        step = min(np.searchsorted(ends, time), len(ends) - 1)
        length = self.duration * self.mesh[step]
        fraction = (time - (ends[step - 1] if step else 0)) / length
        start, forces, _ = self.steps[step]
        moves = propagator(self.system.rates, length, np.array([fraction]))
        return advance(self.system, start[samples], forces[:, samples], *moves)[0]

    def crossing(self, sample, height, chosen):
        """The time and the rows of one sample at a zero of `height`, which is affine in the state.

        `chosen` picks one from the list of (time, direction) of all changes of sign.
        """
        mesh, system = np.array(self.mesh)[:, None], self.system
        times = (np.cumsum(mesh, 0) + mesh * (FRACTIONS - 1)).ravel() * self.duration
        heights = height(np.concatenate([states[:, sample] for _, _, states in self.steps]))
        (before,) = np.nonzero((heights[:-1] > 0) != (heights[1:] > 0))
        slopes = np.diff(heights)[before] / np.diff(times)[before]
        zeros = times[before] - heights[before] / slopes
        time = chosen(list(zip(zeros, np.sign(slopes), strict=True)))
        for _ in range(12):
            rows = self.at(time, [sample])[0]
            velocity = system.field(rows[0], self.epoch + time)
            correction = height(rows[0]) / (height(velocity) - height(0 * velocity))
            time -= correction
            if abs(correction) < np.finfo(rows.dtype).eps ** 0.7:
                jacobian = system.jacobian(rows[0], self.epoch + time)
                tangents = rows[1:] @ jacobian + system.stiff(rows[1:])
                return time, rows - correction * np.vstack([velocity, tangents])
        raise AssertionError("Newton's method found no crossing")
