"""Between the product's vectors and the reference's, which know of no symmetry or fixed mean."""

from fractions import Fraction

import numpy as np

from reference.collocation import Trajectory
from reference.pde import extended
from reference.solver import Crossing, Solution, history, method, solve


def _rational(array):
    """The simple fractions, or else the decimals of 12 places, that the entries approximate."""

    def exact(value):
        for near in Fraction(value).limit_denominator(1000), round(Fraction(value), 12):
            if abs(near - value) < 1e-13:
                return extended(near)
        raise AssertionError(f"the space's variables have the unexpected coefficient {value}")

    values, places = np.unique(array.round(14), return_inverse=True)
    return np.array(list(map(exact, values.tolist())))[places].reshape(array.shape)


def _modes(system, values, waves):
    """The reference's vectors, from values [function, x, (y,) component] on a uniform grid."""
    for axis in range(len(system.sides)):
        series = np.fft.rfft(values, axis=1 + axis).take(range(waves), 1 + axis) / (2 * waves)
        values = np.concatenate([series.real, series.imag], -1)
    listed = values[(slice(None), *system.wavevectors(waves)[: len(system.sides)])]
    listed = listed.reshape(*listed.shape[:2], -1, len(system.components))[:, :, system.parts]
    return listed.swapaxes(2, 3).reshape(len(values), -1)[:, system.first :]


class Layout:
    """The product's first entries, up to the reference's `modes` wavenumbers.

    Their meaning is read off the functions that `space.sample` makes of them.
    """

    def __init__(self, system, equation, modes):
        space = equation.part(0, 0).space
        assert space.same_entries(equation.space)
        self.modes, waves = modes, modes + bool(system.first)
        self.waves = waves
        self.size = space.size(waves - 1)
        self.wavenumbers = space.wavenumbers(self.size)
        grids = [np.arange(2 * waves) * float(period) / (2 * waves) for period in space.periods]
        sampled = space.sample(np.eye(self.size + 1, self.size, -1), *grids).values()
        rows = _modes(system, np.stack(list(sampled), -1), waves)
        self.dtype = np.float64 if method(system).noise else np.longdouble
        self.offset = _rational(rows[0]).astype(self.dtype)
        self.embedding = _rational(rows[1:] - rows[0]).astype(self.dtype)
        entry, place = np.nonzero(self.embedding)
        assert (self.wavenumbers[entry] == system.wavenumbers(waves)[place]).all()
        gram = self.embedding @ self.embedding.T
        inverse = np.linalg.inv(gram.astype(float)).astype(self.dtype)
        self.projection = self.embedding.T @ (2 * inverse - inverse @ gram @ inverse)

    def embedded(self, rows):
        if rows is None:
            return None
        return np.asarray(rows, self.dtype) @ self.embedding[: np.shape(rows)[-1]]

    def gradients(self, pde, point, time, **options):
        """Roughly the Jacobian [output, entry], and the reference's if that is cheap.

        Otherwise the linearisation is frozen halfway, and a crossing only projects it.
        """
        options |= {"tolerance": 1e-7}
        if not pde.system.height:
            jacobian = self.solve(pde, point, time, np.eye(self.size), **options).tangents[0]
            return jacobian.value.T.astype(float), jacobian
        field, identity = method(pde)(pde, self.waves), np.eye(self.size)
        epoch, time = float(Fraction(options.get("epoch", 0))), float(Fraction(time))
        start = self.embedded(point) + self.offset
        state = Trajectory(field, start[None, None], epoch, time / 2, 1e-6).end[0, 0]
        slopes = self.embedding @ field.jacobian(state, epoch + time / 2)
        slopes = (slopes + field.stiff(self.embedding)) @ self.projection
        rough = np.linalg.matrix_power(np.linalg.inv(identity - time / 4 * slopes.T), 4)
        if crossing := options.get("crossing"):
            normal = np.pad(crossing.normal.astype(float), (0, self.size - len(crossing.normal)))
            velocity = field.field(state, epoch + time / 2) @ self.projection
            rough -= np.outer(velocity, normal @ rough) / (normal @ velocity)
        return rough, None

    def solve(self, pde, points, time, directions=None, *, crossing=None, **resolution):
        """As `reference.solver.solve`, in the product's entries."""
        if crossing:
            normal = self.projection[:, : len(crossing.normal)] @ crossing.normal
            origin = self.embedded(crossing.origin) + self.offset
            crossing = Crossing(normal, origin, crossing.direction, crossing.count, crossing.after)
        given = pde, self.embedded(points) + self.offset, time, self.embedded(directions)
        return self._projected(solve(*given, crossing=crossing, modes=self.modes, **resolution))

    def history(self, pde, points, times, directions=None, **resolution):
        given = pde, self.embedded(points) + self.offset, times, self.embedded(directions)
        return [self._projected(found) for found in history(*given, modes=self.modes, **resolution)]

    def _projected(self, found):
        state = (found.state - self.offset) @ self.projection
        outside = self.embedded(state.value) + self.offset - found.state.value
        allowed = 1e-9 * np.abs(found.state.value).max() + 8 * found.state.error.max()
        assert np.abs(outside).max() <= allowed, "the solution leaves the space"
        return Solution(state, found.tangents @ self.projection, found.time)
