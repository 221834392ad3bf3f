"""Which of an equation's ranges is carried as the parameter θ."""

from fractions import Fraction
from typing import NamedTuple

from kscap.trusted.equations.numbers import ZERO, Atom, Range, number
from kscap.trusted.equations.polynomial import Factor, Monomial
from kscap.trusted.equations.system import System


class Parameter(NamedTuple):
    """A range of an equation, under a parameter's name or such as "coefficient of u_xx"."""

    name: str
    lower: Fraction
    upper: Fraction


class Carried(NamedTuple):
    """A range that is its middle + θ·direction·radius. `order` is that of its term, if linear."""

    atom: Atom
    direction: int = 1
    order: int = -1

    @property
    def linear(self) -> bool:
        return self.order >= 0

    def at(self, theta: Fraction) -> Fraction:
        lower, upper = self.atom.ends
        return (lower + upper + theta * self.direction * (upper - lower)) / 2

    def rank(self) -> tuple[Fraction, int, str]:
        return self.atom.ends[1] - self.atom.ends[0], self.order, self.atom.name


def candidates(system: System) -> list[Carried]:
    """The first named range, else those in the linear part, else all. The widest is carried."""
    if system.named:
        return [Carried(system.named[0])]
    found = []
    for target, monomial, coefficient in system.terms():
        linear = monomial.linear and target < len(system.unknowns)
        order = monomial.factors[0].order if linear else -1
        direction = -1 if order > 0 and order % 4 == 0 else 1
        found += [Carried(atom, direction, order) for atom in coefficient.ranges()]
    return [one for one in found if one.linear] or found


def viscosity(system: System) -> Range | None:
    """The range of ν, if the system is u_t = -ν u_xxxx - u_xx + (u²)_x."""
    others = dict(system.sides[0])
    leading = others.pop(Monomial((Factor(4),)), ZERO)
    rest = {Monomial((Factor(2),)): number(-1), Monomial((Factor(0), Factor(1))): number(2)}
    return (-leading).bounds() if others == rest else None
