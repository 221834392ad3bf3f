"""The real system of period 2π that the engine integrates. Constants are enclosed only here."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kscap import _core
from kscap.errors import BadInput
from kscap.trusted.arithmetic.exact import float_bounds
from kscap.trusted.equations import polynomial as algebra
from kscap.trusted.equations.admissible import order_of
from kscap.trusted.equations.calculus import linearised, power, quotient
from kscap.trusted.equations.numbers import ONE, PI, ZERO, Atom, Number, Range
from kscap.trusted.equations.polynomial import FLAT, Factor, Monomial, Operator, Polynomial
from kscap.trusted.equations.system import System
from kscap.trusted.equations.terms import Term, terms_of
from kscap.trusted.equations.variables import leading, turns
from kscap.trusted.spaces.layout import wavenumber_of
from kscap.trusted.spaces.matrices import inverted
from kscap.trusted.spaces.space import Space

Ends = tuple[float, float]

_MOST_TERMS = 2_000


class EngineTerm(NamedTuple):
    """(`coefficient` + θ·`slope`)·beat·∂^outer(wave·Π factors), in the equation of u^target.

    A factor (c, jx, jy, inverse) is a derivative of P⁻¹u^c, where P is that operator, or 1 for -1.
    `outer` and `wave` have an entry for x and one for y. The wave k is cos kx if k ≥ 0, and
    sin |k|x if k < 0. `beat` is an index, or -1 for none.
    """

    target: int
    coefficient: Ends
    slope: Ends
    outer: tuple[int, int]
    factors: tuple[tuple[int, int, int, int], ...]
    wave: tuple[int, int]
    beat: int


class EngineSystem(NamedTuple):
    """A beat is a frequency in turns, and whether it is a sine. The rest is as `_core` has it.

    `exact` lists the coefficients of the terms and then of the turns, before they were enclosed.
    `moving` says whether an operator depends on the carried range, which it then only encloses.
    """

    terms: tuple[EngineTerm, ...]
    beats: tuple[tuple[Ends, bool], ...]
    turns: tuple[tuple[int, int, Ends, Ends, int], ...]
    operators: tuple[tuple[tuple[int, int, Ends], ...], ...]
    exact: tuple[Number, ...]
    moving: bool

    def with_coefficients(self, values: Sequence[Ends]) -> "EngineSystem":
        """The same terms and turns with other coefficients, which do not depend on θ."""
        if self.moving:
            raise BadInput(
                "a parameter cannot be followed along a curve if it changes the operator that "
                "defines an auxiliary function by more than a factor"
            )
        ends, flat = iter(values), (0.0, 0.0)
        terms = tuple(term._replace(coefficient=next(ends), slope=flat) for term in self.terms)
        turns = tuple((*turn[:2], next(ends), flat, turn[4]) for turn in self.turns)
        return self._replace(terms=terms, turns=turns)

    def native(self, space: Space) -> _core.Equation:
        terms = [_core.Term(*term) for term in self.terms]
        return _core.Equation(space.native(), terms, self.beats, self.turns, self.operators)


def engine_system(
    system: System, space: Space, carried: Atom | None, direction: int
) -> EngineSystem:
    """Encloses the system in the space's variables, with x and y scaled to the period 2π."""
    sides = _in_variables(system.components(space.is_complex), space)
    orders, periods = [order_of(side) for side in sides], (space.period, space.periods[-1])
    scale, aspect, exact = PI * 2 / space.period, quotient(*periods), []

    def scaled(value: Number, order: int, across: int) -> Number:
        """The coefficient of so many derivatives, of which `across` are in y."""
        value = value if scale == ONE else value * power(scale, order)
        return value * power(aspect, across)

    def enclosed(coefficient: Number, order: int, across: int) -> tuple[Ends, Ends]:
        exact.append(scaled(coefficient, order, across))
        middle, slope = linearised(exact[-1], carried, direction)
        return _outward(middle), _outward(slope)

    pairs = turns(leading(sides, orders, space.dimension))
    for first, second, rate, across in pairs:
        for target, source, entry in (first, second, rate), (second, first, -rate):
            turned = {Monomial((Factor(orders[target], source, across),)): entry}
            sides[target] = algebra.added(sides[target], turned)
    terms, beats, inverses = [], {FLAT: -1}, {Operator(): -1}
    for target, side in enumerate(sides):
        for coefficient, monomial, outer in _below(orders[target], terms_of(side)):
            waves, factors = [], monomial.factors
            for wave, period in zip(monomial.waves, periods, strict=True):
                wavenumber = wavenumber_of(wave.frequency, period)
                assert wavenumber is not None
                coefficient = -coefficient if wave.sine and wavenumber < 0 else coefficient
                waves.append(-abs(wavenumber) if wave.sine else abs(wavenumber))
            order = sum(outer) + sum(factor.order - factor.inverse.order for factor in factors)
            terms.append(
                EngineTerm(
                    target,
                    *enclosed(coefficient, order, outer[1] + sum(f.across for f in factors)),
                    outer,
                    tuple(
                        (f.function, *f.counts, inverses.setdefault(f.inverse, len(inverses) - 1))
                        for f in factors
                    ),
                    (waves[0], waves[1]),
                    beats.setdefault(monomial.beat, len(beats) - 1),
                )
            )
    if len(terms) > _MOST_TERMS:
        raise BadInput(f"in real variables the system has more than {_MOST_TERMS} terms")
    for target in range(len(system.unknowns), len(system.sides)):
        inverses.setdefault(system.operator(target)[0], len(inverses) - 1)  # checked even if unused
    operators = [
        [(jx, jy, scaled(value, jx + jy - one.order, jy)) for jx, jy, value in one.terms]
        for one in list(inverses)[1:]
    ]
    return EngineSystem(
        tuple(terms),
        tuple((_outward((rate / (PI * 2)).bounds()), sine) for rate, sine in list(beats)[1:]),
        tuple((c, d, *enclosed(rate, orders[c], across), across) for c, d, rate, across in pairs),
        tuple(tuple((jx, jy, _outward(c.bounds())) for jx, jy, c in one) for one in operators),
        tuple(exact),
        any(carried in value.ranges() for one in operators for *_, value in one),
    )


def check_operators(system: System, space: Space) -> None:
    """Raises `BadInput` if an operator may vanish on a wave of the whole space.

    One whose terms all damp cannot. The engine decides for the others.
    """
    for target in range(len(system.unknowns), len(system.sides)):
        terms = system.operator(target)[0].terms
        if any((c if (jx + jy) % 4 else -c).bounds()[0] < 0 for jx, jy, c in terms):
            try:
                engine_system(system, space, None, 1).native(space)
            except BadInput as error:
                raise BadInput(f"with {system.equation_text(target):.200}, {error}") from None


def _below(order: int, terms: Sequence[Term]) -> Iterator[Term]:
    """Expands an outer derivative of that order, which only auxiliary functions can bear."""
    for term in terms:
        if sum(term.outer) < order:
            yield term
        else:
            whole = {term.monomial: term.coefficient}
            parts = algebra.differentiated(whole, term.outer, algebra.Budget())
            yield from (Term(coefficient, monomial) for monomial, coefficient in parts.items())


def _in_variables(sides: Sequence[Polynomial], space: Space) -> list[Polynomial]:
    """The system for w, where u = S·w + the fixed means."""
    if not space.variables and not any(space.fixed):
        return list(sides)
    functions = [algebra.function(index) for index in range(len(sides))]
    means = space.fixed or [None] * len(sides)
    images = [
        algebra.added(image, algebra.constant(mean or ZERO))
        for image, mean in zip(_combined(space.variables, functions), means, strict=True)
    ]
    changed = [algebra.substituted(side, images, algebra.Budget()) for side in sides]
    return _combined(inverted(space.variables), changed)


def _combined(matrix: Sequence[Sequence[object]], parts: list[Polynomial]) -> list[Polynomial]:
    return [algebra.added(*map(algebra.scaled, parts, row)) for row in matrix] or parts  # type: ignore[arg-type]


def _outward(ends: Range) -> Ends:
    lower, upper = float_bounds(ends[0])
    return lower, upper if ends[0] == ends[1] else float_bounds(ends[1])[1]
