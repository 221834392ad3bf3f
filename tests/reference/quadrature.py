"""The Galerkin vector field of a system, from values on a grid.

Factors are sampled and multiplied point by point, complex ones as complex numbers. The midpoint
rule then integrates against the basis functions, which take the outer derivatives by parts. So
nothing here knows how modes multiply. The rule is exact up to degree 2, and beyond that its error
falls with the number of modes, as that of the truncation does. It works in doubles.

Values on the grid have the axes [x, ..., y]. A line is a rectangle with one point in y.
"""

import math
from collections import defaultdict
from fractions import Fraction
from functools import cache

import numpy as np

from reference.pde import Factor, basis, pair

SLOPE = np.array([[0.0, -1], [1, 0]])  # of the two parts at the wavenumber 1


class Axis:
    """The basis functions in one variable, at the midpoints of a grid."""

    def __init__(self, parts, waves, kappa, points, whole):
        self.angles = (np.arange(points) + 0.5) * (2 if whole else 1) * np.pi / points
        part, k = np.repeat(parts, waves), np.tile(np.arange(waves), len(parts))
        self.size, self.kappa = len(k), kappa
        self.values = cache(lambda j: basis(part, k, self.angles, j) * kappa**j)
        self.tests = cache(
            lambda j: (-1) ** j * self.values(j) / np.where(k, 2, 1)[:, None] / points
        )

    def wave(self, n):
        return (np.sin if n < 0 else np.cos)(abs(n) * self.angles)


class Linear:
    """A linear map that `rows @ it` applies."""

    __array_ufunc__ = None

    def __init__(self, apply):
        self.apply = apply

    def __rmatmul__(self, rows):
        return self.apply(rows)


class Quadrature:
    """As `Galerkin`. Rounding errors are relative to the largest mode, and `noise` counts them."""

    extra_waves, noise = 3, 64

    def __init__(self, pde, waves, dtype=np.float64):
        self.system = system = pde.system
        self.first, self.waves, self.dtype = system.first, waves, dtype
        self.k = system.wavevectors(waves)
        self.size = len(self.k[0]) * system.width
        self._layout = len(self.k[0]), len(system.components), len(system.parts)
        self.axes, self._places = zip(*map(self._axis, (0, 1)), strict=True)
        self.terms, self._blocks = [], np.zeros((len(self.k[0]), system.width, system.width))
        for term in system.terms:
            scale = Fraction(system.parameter) ** term.power
            real, imaginary = (float(scale * Fraction(c)) for c in (term.real, term.imaginary))
            coefficient = complex(real, imaginary) if imaginary else real
            factors = [Factor(*factor) for factor in term.factors]
            if len(factors) == 1 and not any(pair(term.wave)) and not term.beat:
                self._blocks += self._block(term, coefficient, *factors)
            else:
                self.terms.append((term, coefficient, factors))
        self._take_stiff_part()

    def _axis(self, axis):
        system, whole = self.system, self.system.boundary == "periodic"
        if axis == len(system.sides):
            return Axis([0], 1, 0.0, 1, True), np.zeros(self._layout[::2], int)
        parts = np.array(system.parts) >> axis & 1
        points = 3 * self.waves + max(abs(pair(term.wave)[axis]) for term in system.terms)
        points = points if whole else points // 2 + 1
        found = Axis(np.unique(parts), self.waves, float(system.kappas[axis]), points, whole)
        return found, self.k[axis][:, None] + whole * self.waves * parts

    def _own(self, unknown):
        return [c for c, (n, _) in enumerate(self.system.components) if n == unknown]

    def _powers(self, order):
        return math.prod(
            (k * axis.kappa) ** j for k, axis, j in zip(self.k, self.axes, pair(order), strict=True)
        )

    def _inverse(self, operator):
        symbol = sum(
            float(Fraction(c)) * (-1) ** (sum(pair(order)) // 2) * self._powers(order)
            for order, c in operator or [(0, 1)]
        )
        return np.divide(1, symbol, np.zeros_like(symbol), where=symbol != 0)

    def _block(self, term, c, factor):
        """A linear term with a constant coefficient, as a matrix for each wavevector."""
        jx, jy = np.add(pair(term.outer), pair(factor.order))
        parts, rows, columns = self.system.parts, self._own(term.target), self._own(factor.unknown)
        slopes = np.kron(np.linalg.matrix_power(SLOPE, jy), np.linalg.matrix_power(SLOPE, jx))
        product = (c.real * np.eye(2) + c.imag * SLOPE) * [1, (-1) ** factor.conjugate]
        mixing = np.zeros(self._layout[1:2] * 2)
        mixing[np.ix_(rows, columns)] = product[: len(rows), : len(columns)]
        sizes = self._powers((jx, jy)) * self._inverse(factor.inverse)
        return sizes[:, None, None] * np.kron(mixing, slopes[np.ix_(parts, parts)])

    def _take_stiff_part(self):
        """The diagonal, or if that leaves much, each block that has good eigenvectors."""
        blocks, identity = self._blocks, np.eye(self.system.width)
        rates, self._vectors = np.diagonal(blocks, 0, 1, 2), None
        rest = blocks - rates[..., None] * identity
        if (np.abs(rest).sum(-1) > np.abs(rates) / 8)[-self.waves // 2 :].any():
            values, vectors = np.linalg.eig(blocks)
            good = np.linalg.cond(vectors) < 16
            rates, rest[good] = np.where(good[:, None], values, rates), 0
            self._vectors = np.where(good[:, None, None], vectors, identity)
            self._duals = np.linalg.inv(self._vectors)
        self.rates, self._rest = rates.ravel(), rest if rest.any() else None

    def _mixed(self, a, blocks):
        columns = (
            a.reshape(-1, *blocks.shape[:2]).transpose(1, 2, 0).astype(blocks.dtype, order="C")
        )
        return (blocks @ columns).transpose(2, 0, 1).reshape(a.shape)

    def to_eigen(self, a):
        return a if self._vectors is None else self._mixed(a, self._duals)

    def from_eigen(self, a):
        return a if self._vectors is None else self._mixed(a, self._vectors).real

    def stiff(self, a):
        return self.from_eigen(self.rates * self.to_eigen(a))

    def field(self, a, time=0):
        return self.stiff(a) + self.nonlinear(a, time)

    def negligible(self, stages, floor):
        return max(floor, 4e-15) * np.abs(stages).max((0, -1))[..., None] + 1e-80

    def nonlinear(self, a, time=0):
        values, sums = self._sampler(a), defaultdict(int)
        for term, coefficient, factors in self.terms:
            known = self._known(term, coefficient, a, time)
            key = term.target, pair(term.outer)
            sums[key] = sums[key] + math.prod(map(values, factors), start=known)
        return self._total(a, sums)

    def jacobian(self, a, time=0):
        """The derivative of `nonlinear`, for rows that have one more axis than `a`."""
        a, time = a[..., None, :], np.asarray(time)[..., None]
        values, multipliers = self._sampler(a), defaultdict(int)
        for term, coefficient, factors in self.terms:
            known = self._known(term, coefficient, a, time)
            for place, factor in enumerate(factors):
                others = map(values, factors[:place] + factors[place + 1 :])
                key = term.target, pair(term.outer), factor
                multipliers[key] = multipliers[key] + math.prod(others, start=known)

        def apply(rows):
            varied, sums = self._sampler(rows), defaultdict(int)
            for (target, outer, factor), multiplier in multipliers.items():
                sums[target, outer] = sums[target, outer] + multiplier * varied(factor)
            return self._total(rows, sums)

        return Linear(apply)

    def _known(self, term, coefficient, a, time):
        """The coefficient with its waves and its beat."""
        known = np.full((1,) * (a.ndim + 1), coefficient)
        if any(pair(term.wave)):
            x, y = (axis.wave(n) for axis, n in zip(self.axes, pair(term.wave), strict=True))
            known = known * x.reshape(-1, *[1] * a.ndim) * y
        if term.beat:
            known = known * getattr(np, term.beat.function)(term.beat.omega.value * time).astype(
                float
            )
        return known

    def _sampler(self, a):
        (x, y), entries = self.axes, a.reshape(-1, *self._layout).transpose(2, 1, 3, 0)

        @cache
        def along_y(component, inverse, jy):
            square = np.zeros((x.size, entries.shape[-1], y.size))
            scale = self._inverse(inverse)[:, None, None] if inverse else 1
            square[self._places[0], :, self._places[1]] = entries[component] * scale
            return (square.reshape(-1, y.size) @ y.values(jy)).reshape(x.size, -1)

        @cache
        def values(factor):
            jx, jy = pair(factor.order)
            parts = [
                x.values(jx).T @ along_y(c, factor.inverse, jy) for c in self._own(factor.unknown)
            ]
            whole = (
                parts[0] + (-1j if factor.conjugate else 1j) * parts[1] if parts[1:] else parts[0]
            )
            return whole.reshape(len(x.angles), *a.shape[:-1], len(y.angles))

        return values

    def _total(self, a, sums):
        """The modes of the sums, plus the linear terms that are not stiff."""
        (x, y), total = self.axes, np.zeros((a.size // self.size, *self._layout))
        for (target, (ox, oy)), values in sums.items():
            values = np.broadcast_to(values, (len(x.angles), *a.shape[:-1], len(y.angles)))
            for c, part in zip(self._own(target), (np.real, np.imag), strict=False):
                half = x.tests(ox) @ np.ascontiguousarray(part(values)).reshape(len(x.angles), -1)
                square = (half.reshape(-1, len(y.angles)) @ y.tests(oy).T).reshape(
                    x.size, -1, y.size
                )
                total[:, :, c] += square[self._places[0], :, self._places[1]].transpose(2, 0, 1)
        total = total.reshape(a.shape)
        return total if self._rest is None else total + self._mixed(a, self._rest)
