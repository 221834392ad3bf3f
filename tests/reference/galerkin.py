"""The Galerkin vector field of a system.

A real component is Σ (α_k + iβ_k)·e^{iκkx} over all integers k. The last axis of an array runs over
k = 0, 1, …, within that over the components, and within that over α and β, as far as the boundary
has them; β_0 is zero. Products are direct convolutions, so a mode of size 1e-40 keeps its leading
digits, which an FFT loses.

A series is a dict from the part, 0 for α and 1 for β, to its modes for k ≥ 0.
"""

import itertools
from collections import defaultdict
from fractions import Fraction

import mpmath
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from reference.pde import Factor, extended

WAVE = -1  # the factor (WAVE, n) is a known wave, and any other is (component, order)


def _turned(quarters):
    """i^quarters, as the part that it lies in and a sign."""
    return quarters % 2, 1 - 2 * (quarters % 4 // 2)


def real_terms(system):
    """The coefficient of each (target, outer, beat, factors), in the real components."""
    components, table = system.components, defaultdict(Fraction)
    for term in system.terms:
        options = [
            [
                ((c, factor.order), -j if factor.conjugate else j)
                for c, (unknown, j) in enumerate(components)
                if unknown == factor.unknown
            ]
            for factor in itertools.starmap(Factor, term.factors)
        ]
        scale = Fraction(system.parameter) ** term.power
        wave = ((WAVE, term.wave),) * bool(term.wave)
        for chosen in itertools.product(*options):
            factors = (*sorted(factor for factor, _ in chosen), *wave)
            for turn, number in enumerate((term.real, term.imaginary)):
                part, sign = _turned(turn + sum(quarter for _, quarter in chosen))
                key = (term.target, part), term.outer, term.beat, factors
                table[key] += sign * scale * Fraction(number)
    return {(components.index(key[0]), *key[1:]): c for key, c in table.items() if c}


def _eigenvectors(matrix):
    """Eigenvalues, eigenvectors as columns, and their inverse, in extended precision."""

    def rounded(entries):
        return np.array(
            [[extended(str(z.real)) + 1j * extended(str(z.imag)) for z in row] for row in entries]
        )

    with mpmath.workdps(40):
        exact = mpmath.matrix(
            [[mpmath.mpf(c.numerator) / c.denominator for c in r] for r in matrix]
        )
        values, vectors = mpmath.eig(exact)
        return rounded([values])[0], rounded(vectors.tolist()), rounded((vectors**-1).tolist())


class Galerkin:
    """The wavenumbers below `waves`: a' = from_eigen(rates·to_eigen(a)) + nonlinear(a, t).

    The stiff part has each component's even derivatives of itself, or, if the highest derivatives
    are coupled, just those.
    """

    extra_waves, noise = 10, 0

    def __init__(self, pde, waves, dtype):
        system = pde.system
        self.first, self.width, self.parts = system.first, system.width, system.parts
        self.waves, self.size, self.dtype = waves, waves * system.width, dtype
        self.count = len(system.components)
        self.k = (np.arange(waves) * system.kappas[0]).astype(dtype)
        terms = real_terms(system)
        self._take_stiff_part(terms)
        self.terms = {key: dtype(extended(c)) for key, c in terms.items()}

    def _take_stiff_part(self, terms):
        linear = {
            key: (key[0], key[3][0][0], key[1] + key[3][0][1])
            for key in terms
            if key[2] is None and len(key[3]) == 1 and key[3][0][0] != WAVE
        }
        own = {key: at for key, at in linear.items() if at[0] == at[1] and at[2] % 2 == 0}
        orders = [max(j for c, _, j in own.values() if c == each) for each in range(self.count)]
        top = {key: (c, d, j) for key, (c, d, j) in linear.items() if orders[c] == orders[d] == j}
        rates, self._vectors = np.zeros((self.waves, self.count), self.dtype), None
        if top.keys() <= own.keys():
            for key, (c, _, j) in own.items():
                rates[:, c] += self.dtype(extended(terms.pop(key))) * (-(self.k**2)) ** (j // 2)
        else:
            matrix = np.full((self.count, self.count), Fraction(0))
            for key, (c, d, _) in top.items():
                matrix[c, d] += terms.pop(key)
            rates = rates + 0j
            vectors, inverse = np.zeros((2, *matrix.shape), rates.dtype)
            for order in set(orders):
                group = np.flatnonzero(np.equal(orders, order))
                block = np.ix_(group, group)
                values, vectors[block], inverse[block] = _eigenvectors(matrix[block])
                rates[:, group] = np.outer((-(self.k**2)) ** (order // 2), values)
            same = np.eye(len(self.parts))
            self._vectors, self._inverse = np.kron(vectors.T, same), np.kron(inverse.T, same)
        self.rates = np.repeat(rates, len(self.parts))

    def to_eigen(self, a):
        return a if self._vectors is None else self._mixed(a, self._inverse)

    def from_eigen(self, a):
        return a if self._vectors is None else self._mixed(a, self._vectors).real

    def _mixed(self, a, matrix):
        return (a.reshape(-1, self.width) @ matrix).reshape(a.shape)

    def stiff(self, a):
        return self.from_eigen(self.rates * self.to_eigen(a))

    def field(self, a, time=0):
        return self.stiff(a) + self.nonlinear(a, time)

    def nonlinear(self, a, time=0):
        """All but the stiff part. `time` broadcasts against `a`."""
        known, total = {}, np.zeros((*a.shape[:-1], *self._layout), self.dtype)
        for (target, outer, beat, factors), coefficient in self.terms.items():
            weight = coefficient * self._beat(beat, time) * self.k**outer
            for part, modes in self._product(a, factors, known).items():
                part, sign = _turned(part + outer)
                total[..., target, self.parts.index(part)] += sign * weight * modes
        return total.reshape(a.shape)

    def jacobian(self, a, time=0):
        """The transpose of the derivative of `nonlinear`, to be applied to rows."""
        known, multipliers = {}, defaultdict(int)
        for (target, outer, beat, factors), coefficient in self.terms.items():
            weight = coefficient * self._beat(beat, time)
            for place, (source, j) in enumerate(factors):
                if source != WAVE:
                    others = self._product(a, factors[:place] + factors[place + 1 :], known)
                    for part, modes in others.items():
                        key = target, outer, source, j, part
                        multipliers[key] = multipliers[key] + weight * modes
        total = np.zeros((*a.shape[:-1], *self._layout, *self._layout), self.dtype)
        for (target, outer, source, j, part), multiplier in multipliers.items():
            shifts = self._shifts(multiplier, part)
            for place, given in enumerate(self.parts):
                matrix = shifts[..., self.waves - 1 :: -1, :].copy()
                matrix[..., 0, :] *= 1 - given
                matrix[..., 1:, :] += (-1) ** (j + given) * shifts[..., self.waves :, :]
                reached, sign = _turned(part + j + given + outer)
                matrix *= sign * np.outer(self.k**j, self.k**outer)
                matrix[..., 0] *= 1 - reached
                total[..., source, place, :, target, self.parts.index(reached)] += matrix
        return total.reshape(*a.shape, self.size)

    def negligible(self, stages, floor):
        """The changes that leave `floor` of the largest mode, and six digits of each tiny one."""
        later = np.maximum.accumulate(np.abs(stages).max(0)[..., ::-1], -1)[..., ::-1]
        later = np.repeat(later[..., :: self.width], self.width, -1)
        return np.minimum(floor * later[..., :1], 1e-6 * later) + 1e-80

    @property
    def _layout(self):
        return self.waves, self.count, len(self.parts)

    def _beat(self, beat, time):
        if beat is None:
            return 1
        return getattr(np, beat.function)(beat.omega.value * time).astype(self.dtype)

    def _two_sided(self, modes, part):
        return np.concatenate([(-1) ** part * modes[..., :0:-1], modes], -1)

    def _shifts(self, modes, part):
        """Entry [m, k] is the mode k + m - waves + 1."""
        padded = np.concatenate([self._two_sided(modes, part), np.zeros_like(modes[..., 1:])], -1)
        return sliding_window_view(padded, self.waves, axis=-1)

    def _factor(self, a, source, j):
        if source == WAVE:
            size = 1 if j == 0 else np.sign(j) / 2
            return {int(j < 0): size * (np.arange(self.waves) == abs(j)).astype(self.dtype)}
        modes, series = a.reshape(*a.shape[:-1], *self._layout)[..., source, :], {}
        for place, given in enumerate(self.parts):
            part, sign = _turned(given + j)
            series[part] = sign * self.k**j * modes[..., place]
        return series

    def _spread(self, a, factors, form, known):
        if (factors, form) not in known:
            series = self._product(a, factors, known)
            known[factors, form] = {part: form(modes, part) for part, modes in series.items()}
        return known[factors, form]

    def _product(self, a, factors, known):
        if factors in known:
            return known[factors]
        if len(factors) < 2:
            series = self._factor(a, *(factors[0] if factors else (WAVE, 0)))
        else:
            series = defaultdict(int)
            for p, shifts in self._spread(a, factors[:-1], self._shifts, known).items():
                for q, right in self._spread(a, factors[-1:], self._two_sided, known).items():
                    part, sign = _turned(p + q)
                    series[part] += sign * (-1) ** q * np.einsum("...mk,...m->...k", shifts, right)
        if 1 in series:
            series[1][..., 0] = 0
        known[factors] = series
        return series
