"""Between the product's vectors and the reference's, which know of no symmetry or fixed mean."""

from fractions import Fraction

import numpy as np

from reference.pde import extended
from reference.solver import Crossing, Solution, history, solve


def _rational(array):
    """The simple fractions, or else the decimals of 12 places, that the entries approximate."""

    def exact(value):
        for near in Fraction(value).limit_denominator(1000), round(Fraction(value), 12):
            if abs(near - value) < 1e-13:
                return extended(near)
        raise AssertionError(f"the space's variables have the unexpected coefficient {value}")

    values, places = np.unique(array.round(14), return_inverse=True)
    return np.array(list(map(exact, values.tolist())))[places].reshape(array.shape)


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
        grid = np.arange(2 * waves) * float(space.period) / (2 * waves)
        sampled = space.sample(np.eye(self.size + 1, self.size, -1), grid).values()
        series = np.fft.rfft(np.stack(list(sampled), -1), axis=1)[:, :waves] / (2 * waves)
        parts = np.stack([series.real, series.imag], -1)[..., system.parts]
        rows = parts.reshape(self.size + 1, -1)[:, system.first :]
        self.offset, self.embedding = _rational(rows[0]), _rational(rows[1:] - rows[0])
        entry, place = np.nonzero(self.embedding)
        assert (self.wavenumbers[entry] == (place + system.first) // system.width).all()
        gram = self.embedding @ self.embedding.T
        inverse = np.linalg.inv(gram.astype(float)).astype(np.longdouble)
        self.projection = self.embedding.T @ (2 * inverse - inverse @ gram @ inverse)

    def embedded(self, rows):
        return None if rows is None else rows @ self.embedding[: np.shape(rows)[-1]]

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
