"""Polynomial PDEs, written term by term, and the text that spells them.

An order of differentiation or a wave is a pair for x and y, or one number for x alone.
"""

import itertools
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np

PI = 4 * np.arctan(np.longdouble(1))
NAMES = "uvwz"
AUXILIARIES = "psi", "phi", "chi", "rho", "eta", "zeta"


def extended(number):
    """An exact number, rounded to extended precision."""
    number = Fraction(number)
    head = float(number)
    return np.longdouble(head) + np.longdouble(float(number - Fraction(head)))


def pair(number):
    return number if isinstance(number, tuple) else (number, 0)


def _suffix(order):
    return "_" * any(pair(order)) + "x" * pair(order)[0] + "y" * pair(order)[1]


def wavenumber(kx, ky):
    return np.ceil(np.sqrt(kx * kx + ky * ky)).astype(int)


def basis(part, k, angles, order=0):
    """Derivatives of 1, 2·cos kx (part 0) or -2·sin kx (part 1). The angles are the last axis."""
    part, k = part[..., None], k[..., None]
    waves = np.cos(k * angles), np.sin(k * angles)
    quarters = (part + order) % 4
    sizes = np.where(k, 2, 1) * k**order * np.where(quarters % 3, -1, 1)
    return sizes * np.where(quarters % 2, waves[1], waves[0])


class Real(NamedTuple):
    """The number rational·π^pi·√root."""

    rational: Fraction | int | str
    pi: int = 0
    root: int = 1

    @property
    def value(self):
        return extended(self.rational) * PI**self.pi * np.sqrt(np.longdouble(self.root))

    def text(self):
        root = f"*sqrt({self.root})" * (self.root > 1)
        return f"({Fraction(self.rational)}{'*pi' * self.pi}{root})"


class Factor(NamedTuple):
    """A derivative of an unknown, or its complex conjugate.

    With an `inverse`, a list of pairs (order, c), it is that of ψ, where Σ c·∂^order ψ = unknown.
    Where that leaves the mean open, ψ has the mean 0.
    """

    unknown: int
    order: int | tuple = 0
    conjugate: bool = False
    inverse: tuple = ()

    def text(self, auxiliaries):
        name = auxiliaries.get((self.unknown, self.inverse), NAMES[self.unknown])
        derivative = name + _suffix(self.order)
        return f"conj({derivative})" if self.conjugate else derivative


class Beat(NamedTuple):
    """cos ωt or sin ωt."""

    function: str
    omega: Real


@dataclass(frozen=True)
class Term:
    """(real + i·imaginary)·a^power·beat(t)·∂^outer(wave(x)·Π factors), in the equation `target`.

    With κ = 2π/period, a wave n ≥ 0 is cos nκx, and a wave -n is sin nκx. The parameter is a.
    """

    target: int
    real: Fraction | int | str
    factors: tuple = ()
    imaginary: Fraction | int | str = 0
    outer: int | tuple = 0
    wave: int | tuple = 0
    beat: Beat | None = None
    power: int = 0

    def text(self, periods, auxiliaries):
        inner = [Factor(*factor).text(auxiliaries) for factor in self.factors]
        for n, axis, period in zip(pair(self.wave), "xy", periods, strict=False):
            if n:
                inner.append(f"{'cos' if n > 0 else 'sin'}({2 * abs(n)}*pi*{axis}/{period})")
        if _suffix(self.outer):
            inner = [f"({'*'.join(inner)}){_suffix(self.outer)}"]
        imaginary = f" + ({Fraction(self.imaginary)})*i" if self.imaginary else ""
        beat = [f"{self.beat.function}({self.beat.omega.text()}*t)"] if self.beat else []
        return "*".join([f"({Fraction(self.real)}{imaginary})", *"a" * self.power, *beat, *inner])


@dataclass(frozen=True)
class System:
    """Equations on (0, length·a^stretch), at the parameter a = `parameter`.

    `kinds` has a letter for each unknown: r if it is real, and c if it is complex. A `height` makes
    the interval a rectangle, and is stretched too.

    A vector runs over the `wavevectors`, within that over the components, and within that over the
    parts. The entry of the part px + 2·py multiplies `basis`(px, kx) in x and `basis`(py, ky) in y.
    """

    kinds: str
    terms: tuple
    boundary: str = "periodic"
    length: Real = Real(2, 1)  # noqa: RUF009
    parameter: Fraction | int = 1
    stretch: int = 0
    height: Real | None = None

    @property
    def system(self):
        return self

    @property
    def components(self):
        """The real functions in order: (unknown, 0) is a real part, (unknown, 1) an imaginary."""
        return [(n, j) for n, kind in enumerate(self.kinds) for j in range(1 + (kind == "c"))]

    @property
    def parts(self):
        """Of the modes α + iβ of a real function, whether α (part 0) and β (part 1) occur."""
        every = list(range(4 if self.height else 2))
        return {"neumann": every[:1], "dirichlet": every[-1:], "periodic": every}[self.boundary]

    @property
    def width(self):
        """How many entries of a vector each wavevector has."""
        return len(self.components) * len(self.parts)

    @property
    def first(self):
        """How many entries the Dirichlet condition leaves out, at the wavenumber 0 of a line."""
        return self.width * (self.boundary == "dirichlet" and not self.height)

    @property
    def sides(self):
        return (self.length, self.height) if self.height else (self.length,)

    @property
    def lengths(self):
        stretch = extended(self.parameter) ** self.stretch
        return np.array([side.value * stretch for side in self.sides])

    @property
    def kappas(self):
        return (2 if self.boundary == "periodic" else 1) * PI / self.lengths

    @property
    def auxiliaries(self):
        """The name of each auxiliary function, by its unknown and its operator."""
        factors = (Factor(*factor) for term in self.terms for factor in term.factors)
        keys = dict.fromkeys((f.unknown, f.inverse) for f in factors if f.inverse)
        return {key: AUXILIARIES[n] for n, key in enumerate(keys)}

    def wavevectors(self, waves):
        """The arrays kx and ky of all wavenumbers below `waves`, in the order of those."""
        if not self.height:
            return np.arange(waves), np.zeros(waves, int)
        kx, ky = np.mgrid[:waves, :waves].reshape(2, -1) + (self.boundary == "dirichlet")
        k = wavenumber(kx, ky)
        return tuple(axis[np.argsort(k, kind="stable")[: (k < waves).sum()]] for axis in (kx, ky))

    def wavenumbers(self, waves):
        return np.repeat(wavenumber(*self.wavevectors(waves)), self.width)[self.first :]

    def length_text(self):
        return ",".join(side.text() + "*a" * self.stretch for side in self.sides)

    def text(self):
        double, names = "2*" * (self.boundary != "periodic"), self.auxiliaries
        periods = [f"({double}{side})" for side in self.length_text().split(",")]
        lines = [
            f"{name}_t = " + " + ".join(t.text(periods, names) for t in self.terms if t.target == n)
            for n, name in enumerate(NAMES[: len(self.kinds)])
        ]
        for (unknown, operator), name in names.items():
            left = " + ".join(f"({Fraction(c)})*{name}{_suffix(order)}" for order, c in operator)
            lines.append(f"{left} = {NAMES[unknown]}")
        return "; ".join(lines)

    def evaluation(self, points, size):
        """The matrix from vectors of `size` entries to the values [point, component]."""
        waves = next(n for n in itertools.count(1) if len(self.wavenumbers(n)) >= size)
        k, count = self.wavevectors(waves), len(self.components)
        angles = self.kappas * np.reshape(points, (len(points), -1))
        values = 1
        for axis, along in enumerate(angles.T):
            parts = np.array(self.parts)[:, None] >> axis & 1
            values = values * basis(parts, np.arange(waves), along).swapaxes(0, 1)[k[axis]]
        values = values[:, None, :, :, None] * np.eye(count)[:, None, None, :]
        return values.reshape(-1, len(points), count)[self.first : self.first + size]


@dataclass(frozen=True)
class Pde:
    """The scalar `System` u_t = Σ c·Π_{j in orders} ∂^j u over `terms` {orders: c}, on (0, π).

    `forcing` {k: c} adds c·sin kx on the sine basis, and c·cos kx on the cosine basis.
    """

    basis: str
    terms: dict
    forcing: dict = field(default_factory=dict)

    @property
    def first(self):
        """The first wavenumber of the basis."""
        return int(self.basis == "sine")

    @property
    def system(self):
        terms = [Term(0, c, tuple((0, j) for j in orders)) for orders, c in self.terms.items()]
        terms += [Term(0, c, wave=(-1) ** self.first * k) for k, c in self.forcing.items()]
        return System("r", tuple(terms), ("neumann", "dirichlet")[self.first], Real(1, 1))

    def text(self):
        parts = [
            "*".join([f"({Fraction(c)})", *("u_" + "x" * j if j else "u" for j in orders)])
            for orders, c in self.terms.items()
        ]
        wave = self.basis[:3]
        parts += [f"({Fraction(c)})" + f"*{wave}({k}*x)" * (k > 0) for k, c in self.forcing.items()]
        return "u_t = " + " + ".join(parts)


MINUS_LAPLACIAN = ((2, 0), -1), ((0, 2), -1)


def laplacian(target, real, imaginary=0, source=None):
    source = target if source is None else source
    return tuple(Term(target, real, (Factor(source, j),), imaginary) for j in ((2, 0), (0, 2)))


def navier_stokes(viscosity, forcing=4):
    """The vorticity on the torus of side 2π, forced by a multiple of sin x·sin y."""
    psi_x, psi_y = (Factor(0, j, inverse=MINUS_LAPLACIAN) for j in ((1, 0), (0, 1)))
    advection = Term(0, -1, (psi_y, Factor(0, (1, 0)))), Term(0, 1, (psi_x, Factor(0, (0, 1))))
    terms = *laplacian(0, viscosity), *advection, Term(0, forcing, wave=(-1, -1))
    return System("r", terms, height=Real(2, 1))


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
