"""A dissipative system of PDEs with exact coefficients, on its space of functions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import field
from fractions import Fraction
from functools import lru_cache
from typing import Any

from numpy.typing import ArrayLike

from kscap import _core
from kscap.errors import BadInput
from kscap.limits import MAX_EQUATION_LENGTH
from kscap.trusted.arithmetic.exact import Exact, ExactRange, exact, exact_range
from kscap.trusted.arithmetic.interval import Floats, Interval, IntervalLike
from kscap.trusted.equations import construction, invariance, means
from kscap.trusted.equations.admissible import order_of
from kscap.trusted.equations.engine import EngineSystem, engine_system
from kscap.trusted.equations.numbers import PI, ZERO, Atom, Number, Range, ranging
from kscap.trusted.equations.polynomial import FLAT, Polynomial
from kscap.trusted.equations.ranges import Carried, Parameter, candidates, viscosity
from kscap.trusted.equations.system import System
from kscap.trusted.frozen import Value, cached, restored
from kscap.trusted.spaces.layout import common_measure, owners
from kscap.trusted.spaces.motions import Motion
from kscap.trusted.spaces.space import Space
from kscap.trusted.spaces.symmetry import Symmetry


class Equation(Value):
    """A dissipative system on an interval or a rectangle. `parse` makes any; the constructor makes
    a scalar one for 2π-periodic u on the "sine" or the "cosine" basis.

    `linear` maps j to the coefficient of ∂^j u. `nonlinear` maps a tuple of orders to the
    coefficient of the product of those derivatives, so (0, 0, 1) is u²·u_x. `forcing` maps k to the
    coefficient of sin kx or cos kx, as the basis has it. A coefficient is an exact number or a
    range, and what is proved holds for every choice of coefficients in their ranges.

    Two equations are equal if they have the same canonical `text` and the same `space`.
    """

    text: str = field(init=False)
    space: Space = field(init=False)
    _system: System = field(init=False, compare=False)

    def __init__(
        self,
        basis: str,
        linear: Mapping[int, ExactRange],
        nonlinear: Mapping[tuple[int, ...], ExactRange] | None = None,
        forcing: Mapping[int, ExactRange] | None = None,
    ) -> None:
        self._system = construction.system_of(linear, nonlinear, forcing, sine=basis == "sine")
        self.space = construction.space_of(
            self._system, construction.checked_boundary(basis), (PI,), None, [False]
        )
        self.text = _text(self._system)

    @classmethod
    def parse(
        cls,
        text: object,
        basis: str | None = None,
        parameters: Mapping[str, object] | None = None,
        *,
        boundary: str | None = None,
        length: object = None,
        symmetries: Sequence[str] | str = (),
        means: Mapping[str, object] | None = None,
        carry: str | None = None,
        complex_unknowns: Sequence[str] | str = (),
    ) -> Equation:
        """The equation that text or sympy spells, such as "u_t = u_xx + a*u - u^3" with {"a": 4}.

        Two lengths, such as "pi, 2*pi", make a rectangle.
        `carry` names the parameter whose range is carried as θ, and keeps it in the text.
        `complex_unknowns` names unknowns that are complex although the equation keeps them real.
        """
        from kscap.trusted.equations.reading import read  # the parser is slow to import

        if basis is not None and length is not None:
            raise BadInput("a basis has the length pi; with a length, give a boundary instead")
        system, space = read(
            text,
            construction.checked_boundary(basis, boundary),
            parameters=parameters,
            length=length,
            symmetries=symmetries,
            means=means,
            carry=carry,
            complex_unknowns=complex_unknowns,
            on_basis=basis is not None,
        )
        return equation_of(system, space)

    @property
    def unknowns(self) -> tuple[str, ...]:
        """The names of the unknowns."""
        return self.space.unknowns

    @cached
    def complex_unknowns(self) -> tuple[str, ...]:
        """The unknowns that are complex although the equation would keep them real."""
        needed = self._system.complex_unknowns([False] * len(self.unknowns))
        kinds = zip(self.unknowns, self.space.is_complex, needed, strict=True)
        return tuple(name for name, two, must in kinds if two and not must)

    @property
    def basis(self) -> str | None:
        """Is "sine" for Dirichlet and "cosine" for Neumann conditions on (0, π), else None."""
        bases = {boundary: basis for basis, boundary in construction.BASES.items()}
        return bases.get(self.space.boundary) if self.space.lengths == (PI,) else None

    @property
    def first_mode(self) -> int:
        """The wavenumber of entry 0 of a vector of modes."""
        return self.space.wavenumber(0)

    @cached
    def released(self) -> bool:
        """Whether the constructor can give this equation, so that version 1 files can hold it."""
        return self.space.plain and self._system.released and not self._system.named

    @property
    def orders(self) -> tuple[int, ...]:
        """The order of the highest derivative, for each real component."""
        sides = self._system.solved().sides
        return tuple(order_of(sides[j]) for j in owners(self.space.is_complex))

    @property
    def tail_power(self) -> int:
        """The `Tail.power` that a tail other than zero needs for this equation."""
        return self.native().tail_power

    def symbol(self, k: ArrayLike) -> Any:
        """Approximates the largest Re λ of L at |k|, in the middle of each range. Not rigorous."""
        from kscap.aids.approximations import symbol

        return symbol(self, k)

    def rates(self, count: int) -> Floats:
        """Approximates Re λ for each of the first entries of a vector. Not rigorous."""
        from kscap.aids.approximations import rates

        return rates(self, count)

    # Ranges

    @property
    def ranges(self) -> tuple[Parameter, ...]:
        """Every range in the coefficients, the length and the means."""
        atoms = self._system.uses(*self.space.lengths, *self.space.means.values())
        return tuple(Parameter(a.name, *a.ends) for a in sorted(atoms, key=lambda a: a.name))

    @property
    def parameter(self) -> Parameter | None:
        """The range that is carried as θ in [-1, 1], if there is one."""
        if self.carried and self.nu:
            return Parameter("ν", *self.nu)
        return self.carried and Parameter(self.carried.atom.name, *self.carried.atom.ends)

    @property
    def parameter_range(self) -> Range | None:
        """The ends of the carried range; in a `released` equation, only of one in L."""
        shown = self.carried and (self.carried.linear or not self.released)
        return self.carried.atom.ends if self.carried and shown else None

    @property
    def nu(self) -> Range | None:
        """The range of ν, if this is the Kuramoto-Sivashinsky equation on the sine basis."""
        return viscosity(self._system) if self.released else None

    @property
    def carriable(self) -> int:
        """Among how many ranges θ is chosen. Unless it is 1, θ may mean another in a `part`."""
        return len(candidates(self._system))

    def parameter_at(self, theta: Exact) -> Fraction:
        """The value of `parameter` at θ."""
        if self.carried is None:
            raise BadInput("the equation has no range")
        return self.carried.at(exact(theta, "θ")) * (-1 if self.nu else 1)

    def part(self, lower: Exact, upper: Exact) -> Equation:
        """The equation restricted to θ from `lower` to `upper`, within [-1, 1].

        The carried range is its middle at θ = 0 and its ends at θ = ±1.
        """
        ends = exact_range((lower, upper), "the range of θ")
        if ends[0] < -1 or ends[1] > 1:
            raise BadInput("the range of θ must lie within [-1, 1]")
        if self.carried is None:
            return self
        low, high = sorted(map(self.carried.at, ends))
        values: dict[Atom, Number] = {
            self.carried.atom: ranging(self.carried.atom.name, (low, high))
        }
        system, space = self._system.with_values(values), self.space.with_values(values)
        return equation_of(*construction.settled(system, space))

    # Time

    @cached
    def autonomous(self) -> bool:
        """Whether no coefficient depends on t."""
        return all(monomial.beat == FLAT for _, monomial, _ in self._system.terms())

    @cached
    def period(self) -> Number | None:
        """The least common period of the coefficients in t, unless they have none or any."""
        rate = common_measure({monomial.beat.frequency for _, monomial, _ in self._system.terms()})
        return PI * 2 / (rate if float(rate) > 0 else -rate) if rate else None

    # Means

    @cached
    def conserved(self) -> tuple[str, ...]:
        """The unknowns whose mean does not change in time and is still a coordinate."""
        return means.conserved(self._system, self.space)

    def fix_means(self, values: Mapping[str, object] | None = None) -> Equation:
        """The equation among functions whose `conserved` means have these values, or else 0."""
        given = construction.table(values, "the means").items()
        numbers = {name: self.space.number(value, f"the mean of {name}") for name, value in given}
        if not (numbers := dict.fromkeys(self.conserved, ZERO) | numbers):
            return self
        space = means.with_means(self._system, self.space, self.space.means | numbers)
        return equation_of(*construction.settled(self._system, space))

    def free_means(self) -> Equation:
        """The equation with every fixed mean a coordinate again."""
        return equation_of(*construction.settled(self._system, self.space.with_means(())))

    def at_state(self, state: str | IntervalLike) -> tuple[Equation, Interval]:
        """The equation with the `conserved` means of a state fixed, and its modes in that space."""
        if isinstance(state, str):
            found = self.space.state(state).means
            fixed = self.fix_means({name: found[name] for name in self.conserved})
            return fixed, fixed.space.state(state).modes
        found, modes = self.space.means_of(Interval(state)), Interval(state)
        fixed = self.fix_means({name: found[name] for name in self.conserved})
        return fixed, modes if fixed is self else self.space.convert(modes, fixed.space)

    # Symmetries

    @cached
    def translation_invariant(self) -> bool:
        """Whether the space is `shiftable`, and every shift maps solutions to solutions."""
        flat = all(monomial.flat for _, monomial, _ in self._system.terms())
        return flat and self.space.shiftable

    @cached
    def half_shift(self) -> Symmetry | None:
        """The shift by half the period, a_k → (-1)^k a_k, if it is a symmetry in one dimension."""
        shift = Motion(1, Fraction(1, 2), tuple((c, 1) for c in range(len(self._components))))
        return self._symmetry(shift) if self.space.dimension == 1 else None

    @property
    def half_shift_symmetric(self) -> bool:
        """Whether there is a `half_shift`."""
        return self.half_shift is not None

    def symmetry(self, text: str | Symmetry) -> Symmetry:
        """A symmetry such as "u(pi - x) = -u". Raises `BadInput` unless the equation has it."""
        if isinstance(text, Symmetry):
            if not self.space.same_entries(text.space):
                raise BadInput("the symmetry belongs to another space")
            invariance.check_symmetry(self._system, self.space, text.motion)
            return Symmetry(self.space, text.motion)
        return Symmetry(self.space, *self._motions([text]))

    def has_symmetry(self, symmetry: str | Symmetry) -> bool:
        """Whether `symmetry` would accept it."""
        with suppress(BadInput):
            return bool(self.symmetry(symmetry))
        return False

    def symmetries(self) -> tuple[Symmetry, ...]:
        """The half shifts, reflections, quarter turns and sign changes that it has, once each."""
        from kscap.aids.symmetries import obvious_motions

        found = filter(None, map(self._symmetry, obvious_motions(self.space)))
        actions: dict[object, Symmetry] = {}
        for symmetry in found:
            if symmetry.order > 1:
                actions.setdefault(symmetry.action(2), symmetry)
        return tuple(actions.values())

    def restricted(self, *symmetries: str | Symmetry) -> Equation:
        """The equation among the functions that also have these symmetries."""
        texts = [one.text if isinstance(one, Symmetry) else one for one in symmetries]
        space = self.space.restricted(self._motions(texts))
        free = means.conserved(self._system, space.with_means(()))
        fixed = {name: mean for name, mean in space.means.items() if name in free}
        return equation_of(self._system, means.with_means(self._system, space, fixed))

    def unrestricted(self) -> Equation:
        """The equation with no symmetry but that of its boundary condition."""
        return equation_of(self._system, self.space.unrestricted())

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        space = self.space
        options = [repr(self.basis)] if self.basis else [f"boundary={space.boundary!r}"]
        options += [] if self.basis else [f"length={space.length_text!r}"]
        options += [f"symmetries={space.symmetries}"] if space.symmetries else []
        options += [f"means={ {n: str(m) for n, m in space.means.items()} }"] if space.means else []
        options += [f"complex_unknowns={self.complex_unknowns}"] if self.complex_unknowns else []
        return f"Equation.parse({self.text!r}, {', '.join(options)})"

    # For kscap's other modules, and no part of the public API

    @cached
    def carried(self) -> Carried | None:
        return max(candidates(self._system), key=Carried.rank, default=None)

    @cached
    def enclosed(self) -> EngineSystem:
        atom, direction = self.carried[:2] if self.carried else (None, 1)
        return engine_system(self._system, self.space, atom, direction)

    def native(self) -> _core.Equation:
        return _native(self)

    @cached
    def _components(self) -> tuple[Polynomial, ...]:
        return self._system.components(self.space.is_complex)

    def _motions(self, texts: Sequence[str]) -> list[Motion]:
        from kscap.trusted.equations.relations import read_symmetries

        space = self.space
        return read_symmetries(texts, self._system, space, space.scope(), space.lengths)

    def _symmetry(self, motion: Motion) -> Symmetry | None:
        with suppress(BadInput):
            if not any(invariance.defect(self._components, motion, self.space)):
                return Symmetry(self.space, motion)
        return None


def equation_of(system: System, space: Space) -> Equation:
    """The equation of a system that is checked to keep the space."""
    state = {"text": _text(system), "space": space, "_system": system}
    return restored(Equation, state)  # type: ignore[no-any-return]


def _text(system: System) -> str:
    if len(text := system.text) > MAX_EQUATION_LENGTH:
        raise BadInput(f"written out, the equation exceeds {MAX_EQUATION_LENGTH} characters")
    return text


@lru_cache(maxsize=256)
def _native(equation: Equation) -> _core.Equation:
    return equation.enclosed.native(equation.space)
