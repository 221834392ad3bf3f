"""Equations in the plane for the probes, with their field and Jacobian from the reference."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from engine.parts import probe
from integration.layout import Layout
from integration.ledger import tail_bound
from integration.problem import Problem
from kscap import Tail
from reference.pde import Factor, Real, System, Term, laplacian, pair
from reference.quadrature import Quadrature
from reference.random_planes import random_plane

U, U_X, U_Y = Factor(0), Factor(0, (1, 0)), Factor(0, (0, 1))
BIHARMONIC = tuple(Term(0, -c, ((0, j),)) for c, j in ((1, (4, 0)), (2, (2, 2)), (1, (0, 4))))


def _is_plain(term):
    """Whether it is an even derivative of its own unknown, with a constant coefficient."""
    if len(term.factors) != 1 or any(pair(term.wave)) or term.beat:
        return False
    factor = Factor(*term.factors[0])
    odd = np.add(pair(term.outer), pair(factor.order)) % 2
    return factor.unknown == term.target and not (factor.inverse or odd.any())


class Plane:
    """The wavenumbers below `start` are explicit, and vectors go on to just below `last`."""

    def __init__(self, system, start=4, last=11, **options):
        self.system, self.start = system, start
        self.equation = Problem(system, None, **options).equation
        self.native, self.space = self.equation.native(), self.equation.space
        self.layout = Layout(system, self.equation, last)
        self.k, self.modes = self.layout.wavenumbers, self.space.size(start - 1)
        entries = self.space.table(len(self.k)).entries
        self.mass = np.bincount(entries[:, 0], np.where(entries[:, 3:5], 2, 1).prod(1))[
            : len(self.k)
        ]

    def _field(self, theta, keep=lambda _: True):
        value = (
            self.equation.parameter_at(theta) if self.equation.carried else self.system.parameter
        )
        terms = tuple(filter(keep, self.system.terms)) or (Term(0, 0),)
        return Quadrature(replace(self.system, terms=terms, parameter=value), self.layout.waves)

    def field(self, a, theta=0, time=0):
        state = self.layout.embedded(a) + self.layout.offset
        return self._field(theta).field(state, time) @ self.layout.projection

    def jacobian(self, a, theta=0, time=0, keep=lambda _: True):
        layout, field = self.layout, self._field(theta, keep)
        slopes = layout.embedding @ field.jacobian(layout.embedded(a) + layout.offset, time)
        matrix = ((slopes + field.stiff(layout.embedding)) @ layout.projection).T
        return np.where(abs(matrix) > 1e-13 * abs(matrix).max(), matrix, 0)

    def coupling(self, a, theta=0, time=0):
        """The Jacobian of N, which has neither the rates nor the turns."""

        def is_lower(term):
            order = sum(pair(term.outer) + pair(Factor(*term.factors[0]).order))
            return order < self.equation.orders[self.system.components.index((term.target, 0))]

        linear = self.jacobian([0], theta, 0, lambda term: _is_plain(term) and is_lower(term))
        others = self.jacobian(a, theta, time, lambda term: not _is_plain(term))
        return others + linear - np.diag(np.diag(linear))

    def rates(self, theta=0):
        return np.diag(self.jacobian([0], theta, 0, _is_plain))

    def largest(self, profile, shape):
        """The largest sequence with that profile."""
        tail = tail_bound(Tail(1, 2, shape[1]), self.k) * (2 / shape[0]) ** self.k
        return np.r_[profile[: self.modes], profile[-1] * tail[self.modes :].astype(float)]

    def probe(self, name, **arguments):
        return probe(name, self.native, **arguments)


def square(*terms, boundary="neumann", linear=None, kinds="r", **options):
    """With the period 2π, and by default the heat equation's linear part."""
    side = Real(2 if boundary == "periodic" else 1, 1)
    terms = *(linear or laplacian(0, 1)), *terms
    return Plane(System(kinds, terms, boundary, side, height=side), **options)


def drawn(seed, wanted=lambda _: True):
    """A random equation in the engine's own variables, with a range in its lower terms."""
    rng = np.random.default_rng(seed)
    while True:
        system, symmetries, _ = random_plane(rng, parameter=True)
        terms = tuple(replace(t, power=min(t.power, 1) * (not _is_plain(t))) for t in system.terms)
        system = replace(system, terms=terms, stretch=0)
        spreads = {"a": Fraction(1, 4)} if any(term.power for term in terms) else {}
        options = {"symmetries": symmetries, "spreads": spreads}
        equation = Problem(system, None, **options).equation
        if not equation.space.variables and equation.space.size(3) and wanted(equation):
            plane = Plane(system, last=9, **options)
            if plane.probe("spectrum", modes=plane.modes)["passive"]:
                return plane, rng
