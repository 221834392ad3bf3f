"""A polynomial PDE, written term by term, and its Galerkin vector field.

Arrays hold the modes k = 0, 1, … along their last axis; a_0 is zero on the sine basis. Products
are direct convolutions, so a mode of size 1e-40 keeps its leading digits, which an FFT loses.
"""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


def extended(number):
    """An exact number, rounded to extended precision."""
    number = Fraction(number)
    head = float(number)
    return np.longdouble(head) + np.longdouble(float(number - Fraction(head)))


@dataclass(frozen=True)
class Pde:
    """u_t = Σ c·Π_{j in orders} ∂^j u over `terms` {orders: c}, plus a forcing.

    `forcing` {k: c} adds c·sin kx on the sine basis, and c·cos kx on the cosine basis.
    """

    basis: str
    terms: dict
    forcing: dict = field(default_factory=dict)

    @property
    def first(self):
        """The first wavenumber of the basis, which is also the power of i in u_k = i^first·a_k."""
        return int(self.basis == "sine")

    def text(self):
        parts = [
            "*".join([f"({Fraction(c)})", *("u_" + "x" * j if j else "u" for j in orders)])
            for orders, c in self.terms.items()
        ]
        wave = self.basis[:3]
        parts += [f"({Fraction(c)})" + f"*{wave}({k}*x)" * (k > 0) for k, c in self.forcing.items()]
        return "u_t = " + " + ".join(parts)


class Galerkin:
    """The modes below `size` of a `Pde`: a' = rates·a + nonlinear(a)."""

    def __init__(self, pde, size, dtype):
        self.first, self.size, self.dtype = pde.first, size, dtype
        self.k = np.arange(size, dtype=dtype)
        self.rates = np.zeros(size, dtype)
        self.forcing = np.zeros(size, dtype)
        self.monomials = {}
        for orders, coefficient in pde.terms.items():
            power_of_i = sum(orders) + self.first * (len(orders) - 1)
            assert power_of_i % 2 == 0, f"{orders} leaves the {pde.basis} basis"
            factor = dtype(extended(coefficient)) * (-1) ** (power_of_i // 2)
            if len(orders) == 1:
                self.rates += factor * self.k ** orders[0]
            else:
                self.monomials[tuple(sorted(orders))] = factor
        for k, amplitude in pde.forcing.items():
            self.forcing[k] = extended(amplitude) * ((-1) ** self.first / 2 if k else 1)

    def nonlinear(self, a):
        products = {}
        total = np.broadcast_to(self.forcing, a.shape)
        for orders, factor in self.monomials.items():
            total = total + factor * self._product(a, orders, products)[..., self.size - 1 :]
        return total

    def jacobian(self, a):
        """The transpose of the derivative of `nonlinear`, to be applied to rows."""
        products, multipliers = {}, {}
        for orders, factor in self.monomials.items():
            for place, j in enumerate(orders):
                others = self._product(a, orders[:place] + orders[place + 1 :], products)
                multipliers[j] = multipliers.get(j, 0) + factor * others
        total = np.zeros((*a.shape, self.size), self.dtype)
        for j, multiplier in multipliers.items():
            shifts = self._shifts(multiplier)  # entry [m, k] is multiplier_{k + m - size + 1}
            matrix = shifts[..., self.size - 1 :: -1, :].copy()
            matrix[..., 1:, :] += self._parity((j,)) * shifts[..., self.size :, :]
            total += self.k[:, None] ** j * matrix
        total[..., : self.first] = 0
        return total

    def field(self, a):
        return self.rates * a + self.nonlinear(a)

    def _parity(self, orders):
        return (-1) ** (sum(orders) + self.first * len(orders))

    def _shifts(self, two_sided):
        padded = np.concatenate([two_sided, np.zeros_like(two_sided[..., : self.size - 1])], -1)
        return sliding_window_view(padded, self.size, axis=-1)

    def _product(self, a, orders, known):
        """The two-sided convolution of the sequences k^j·a_k."""
        if orders not in known:
            if len(orders) == 1:
                half = self.k ** orders[0] * a
            else:
                left = self._shifts(self._product(a, orders[:-1], known)).swapaxes(-1, -2)
                right = self._product(a, orders[-1:], known) * self._parity(orders[-1:])
                half = np.einsum("...km,...m->...k", left, right)
            if self._parity(orders) < 0:
                half[..., 0] = 0
            known[orders] = np.concatenate([self._parity(orders) * half[..., :0:-1], half], -1)
        return known[orders]


def kuramoto_sivashinsky(nu):
    return Pde("sine", {(4,): -Fraction(nu), (2,): -1, (0, 1): 2})


def burgers(forcing=None):
    return Pde("sine", {(2,): Fraction(1, 5), (0, 1): -1}, forcing or {})


def chafee_infante(growth):
    return Pde("sine", {(2,): 1, (0,): growth, (0, 0, 0): -1})


def swift_hohenberg(growth):
    return Pde("cosine", {(4,): -1, (2,): -2, (0,): Fraction(growth) - 1, (0, 0, 0): -1})


def fisher_kpp():
    return Pde("cosine", {(2,): 1, (0,): 1, (0, 0): -1})
