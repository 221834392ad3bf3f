"""Seeded random systems of the whole class, with the symmetries and conserved means they have."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from reference.pde import NAMES, Beat, Factor, Real, System, Term, pair

SIDES = {1: ["L"], 2: ["Lx", "Ly"]}


def fraction(rng, least, most):
    return Fraction(int(rng.integers(round(least * 1000), round(most * 1000))), 1000)


def signed(rng, least, most):
    return fraction(rng, least, most) * pick(rng, [-1, 1])


def pick(rng, options):
    return options[rng.integers(len(options))]


class Motion(NamedTuple):
    """The relation u_n(X, Y) = signs[n]·u_{partners[n]}(x, y).

    Each axis has a move (mirror, quarters), and X = mirror·x + quarters·period/4. With `swap`, X is
    made from y and Y from x.
    """

    moves: tuple
    partners: tuple
    signs: tuple
    swap: bool = False

    def text(self, system):
        quarter = Fraction(1, 4 if system.boundary == "periodic" else 2)
        axes = zip(self.moves, "yx" if self.swap else "xy", SIDES[len(self.moves)], strict=False)
        place = ", ".join(f"({m})*{x} + ({n * quarter})*{side}" for (m, n), x, side in axes)
        return "; ".join(
            f"{name}({place}) = ({sign})*{NAMES[partner]}"
            for name, partner, sign in zip(NAMES, self.partners, self.signs, strict=False)
        )

    def image(self, term):
        """The term as it reads after the motion."""
        sign, waves = self.signs[term.target], []
        for axis, (mirror, quarters) in enumerate(self.moves):
            wave = pair(term.wave)[axis]
            angle = abs(wave) * quarters - (wave < 0)  # cos(nx + angle·π/2)
            waves.append(-abs(wave) if angle % 2 else abs(wave))
            order = pair(term.outer)[axis] + sum(pair(f.order)[axis] for f in term.factors)
            sign *= (1, -mirror, -1, mirror)[angle % 4] * mirror**order
        sign *= math.prod(self.signs[factor.unknown] for factor in term.factors)
        factors = (
            f._replace(
                unknown=self.partners[f.unknown],
                order=self._swapped(f.order),
                inverse=tuple(sorted((self._swapped(j), c) for j, c in f.inverse)),
            )
            for f in term.factors
        )
        return replace(
            term,
            target=self.partners[term.target],
            real=sign * term.real,
            imaginary=sign * term.imaginary,
            factors=tuple(factors),
            outer=self._swapped(term.outer),
            wave=self._swapped(tuple(waves)) if waves[1:] else waves[0],
        )

    def _swapped(self, order):
        return order[::-1] if self.swap else order

    def orbit(self, term):
        """The terms whose sum is symmetric, or none if they cancel."""
        terms = [term]
        while (image := self.image(terms[-1])) != term:
            terms.append(image)
        opposite = replace(term, real=-term.real, imaginary=-term.imaginary)
        return [] if opposite in terms else terms


def _motion(rng, kinds, boundary):
    partners = tuple(range(len(kinds)))
    if kinds == "rr" and rng.random() < 0.5:
        partners = partners[::-1]
    signs = tuple(pick(rng, [-1, 1]) for _ in kinds)
    moves = [(-1, 0), (-1, 2), (1, 2), (1, 1), (-1, 1)] if boundary == "periodic" else [(-1, 2)]
    mirror, quarters = pick(rng, moves)
    if partners[0] and (mirror < 0 or quarters == 2):  # else only zero is symmetric
        signs = signs[:1] * 2
    return Motion(((mirror, quarters),), partners, signs)


def _leading(rng, kinds, orders, motion):
    """Damping for each unknown, and at times a coupling that has real or complex eigenvalues."""
    terms = []
    for n, (kind, order) in enumerate(zip(kinds, orders, strict=True)):
        if n <= motion.partners[n]:
            damping = fraction(rng, 0.3, 1.5) * pick(rng, [1, 1, 1, Fraction(1, 4), 20])
            turn = damping * signed(rng, 0.1, 2) if kind == "c" else 0
            sign = 1 if order % 4 else -1
            terms += motion.orbit(Term(n, sign * damping, (Factor(n, order),), turn))
    if kinds[:2] == "rr" and orders[0] == orders[1] and rng.random() < 0.5:
        size = min(abs(term.real) for term in terms)
        for n in range(1 if motion.partners[0] else pick(rng, [1, 2, 2])):
            terms += motion.orbit(
                Term(n, size * signed(rng, 0.2, 0.9), (Factor(1 - n, orders[0]),))
            )
    return terms


def random_beat(rng):
    if rng.random() >= 0.5:
        return None
    omega = Real(fraction(rng, 0.5, 3) * pick(rng, [1, 1, 20]), pick(rng, [0, 1]))
    return Beat(pick(rng, ["cos", "sin"]), omega)


def random_length(rng, boundary):
    pi, root = pick(rng, [(0, 1), (1, 1), (0, 2), (1, 3)])
    scale = (2 if boundary == "periodic" else 1) * np.pi / float(Real(1, pi, root).value)
    return Real(fraction(rng, 0.6 * scale, 1.6 * scale), pi, root)


def _lower_term(rng, kinds, orders, boundary, conserved, forced):
    """A term of lower order, or None if the draw breaks the boundary condition."""
    target = int(rng.integers(len(kinds)))
    order, degree = orders[target], pick(rng, [0, 1, 1, 1, 2, 2, 2, 3, 3, 4])
    outer = int(rng.integers(1, order)) if target in conserved or rng.random() < 0.2 else 0
    factors = []
    while len(factors) < degree:
        source = int(rng.integers(len(kinds)))
        j = int(rng.integers(order - outer) * rng.integers(2))
        factors.append(Factor(source, j, kinds[source] == "c" and rng.random() < 0.3))
        if kinds[source] == "c" and kinds[target] == "r":
            factors[-1:] = Factor(source, j), Factor(source, j, True)
    wave = int(rng.integers(-5, 6)) if rng.random() < (0.3 if factors else 0.8) else 0
    derivatives = outer + sum(factor.order for factor in factors)
    flips = derivatives + (wave < 0) + (boundary == "dirichlet") * (len(factors) + 1)
    if (boundary != "periodic" and flips % 2) or (outer and not factors and not wave):
        return None
    beat = random_beat(rng) if forced else None
    real, imaginary = (signed(rng, 0.1, 1.5) / (1 + derivatives) for _ in range(2))
    imaginary *= kinds[target] == "c"
    return Term(target, real, tuple(factors), imaginary, outer, wave, beat)


class Draw(NamedTuple):
    """`symmetries` are texts, and the unknowns in `conserved` keep their means."""

    system: System
    symmetries: tuple
    conserved: tuple


def random_system(rng, parameter=False):
    """With `parameter`, a multiplies some of the terms, or the length."""
    kinds = pick(rng, ["r", "r", "rr", "rr", "rr", "c", "c", "rc", "rrr"])
    boundary = pick(rng, ["dirichlet", "neumann", "periodic", "periodic"])
    motion = identity = Motion(((1, 0),), tuple(range(len(kinds))), (1,) * len(kinds))
    if rng.random() < 0.3:
        motion = _motion(rng, kinds, boundary)
    orders = [pick(rng, [2, 2, 2, 4, 4, 6]) for _ in kinds]
    if motion.partners[0] or rng.random() < 0.4:
        orders = orders[:1] * len(kinds)
    conserved = (0,) * (boundary != "dirichlet" and motion is identity and rng.random() < 0.25)
    forced, terms = rng.random() < 0.35, _leading(rng, kinds, orders, motion)
    leading = len(terms)
    wanted = leading + rng.integers(1, 4) + len(kinds)
    while len(terms) < wanted:
        if term := _lower_term(rng, kinds, orders, boundary, conserved, forced):
            terms += motion.orbit(replace(term, power=parameter * pick(rng, [0, 0, 1, 1, 2])))
    system = System(kinds, tuple(terms), boundary, random_length(rng, boundary))
    if coupled := leading > len(kinds):
        conserved = ()
    if parameter:
        if not coupled and rng.random() < 0.3:
            terms[:leading] = (replace(term, power=1) for term in terms[:leading])
        stretch = int(rng.random() < 0.25 or not any(term.power for term in terms))
        middle = fraction(rng, 0.8, 1.25)
        system = replace(system, terms=tuple(terms), parameter=middle, stretch=stretch)
    return Draw(system, () if motion is identity else (motion.text(system),), conserved)
