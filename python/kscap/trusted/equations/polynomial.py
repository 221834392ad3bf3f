"""Exact algebra on polynomials in the unknowns, their derivatives, and waves in x, y and t."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import NamedTuple

from kscap.errors import BadInput
from kscap.limits import MAX_EXPANSION
from kscap.trusted.equations.calculus import power, sign
from kscap.trusted.equations.numbers import ONE, UNIT, ZERO, Number


class Operator(NamedTuple):
    """Σ c·∂x^jx ∂y^jy over the `terms` (jx, jy, c), with even jx and jy. `key` orders operators."""

    key: str = ""
    terms: tuple[tuple[int, int, Number], ...] = ()

    @classmethod
    def of(cls, terms: Iterable[tuple[int, int, Number]]) -> "Operator":
        ordered = tuple(sorted(terms, key=lambda term: term[:2]))
        return cls(str([(jx, jy, value.key) for jx, jy, value in ordered]), ordered)

    @property
    def order(self) -> int:
        return max((jx + jy for jx, jy, _ in self.terms), default=0)

    @property
    def singular(self) -> bool:
        """Whether it has no constant term. Its inverse then takes constants to 0."""
        return bool(self.terms) and self.terms[0][:2] != (0, 0)


class Factor(NamedTuple):
    """A derivative of `inverse`⁻¹ of a function, with `across` of its `order` derivatives in y.

    As typed, function 2j is unknown j and 2j + 1 is its conjugate.
    """

    order: int
    function: int = 0
    across: int = 0
    inverse: Operator = Operator()

    @property
    def counts(self) -> tuple[int, int]:
        """The derivatives in x and in y."""
        return self.order - self.across, self.across

    def raised(self, axis: int, step: int = 1) -> "Factor":
        return Factor(self.order + step, self.function, self.across + axis * step, self.inverse)


class Wave(NamedTuple):
    """The cosine or the sine of `frequency` times a variable."""

    frequency: Number = ZERO
    sine: bool = False


FLAT = Wave()


class Monomial(NamedTuple):
    """The product of the sorted `factors`, of `wave` in x, `wave_y` in y and `beat` in t."""

    factors: tuple[Factor, ...] = ()
    wave: Wave = FLAT
    wave_y: Wave = FLAT
    beat: Wave = FLAT

    @property
    def waves(self) -> tuple[Wave, Wave]:
        return self.wave, self.wave_y

    @property
    def flat(self) -> bool:
        """Whether x and y do not occur."""
        return self.wave == self.wave_y == FLAT

    @property
    def linear(self) -> bool:
        """Whether this is one derivative with a constant coefficient."""
        alone = len(self.factors) == 1 and not self.factors[0].inverse.terms
        return alone and self.flat and self.beat == FLAT

    def with_wave(self, axis: int, wave: Wave) -> "Monomial":
        """Axes 0, 1 and 2 are x, y and t."""
        waves = [*self.waves, self.beat]
        waves[axis] = wave
        return Monomial(self.factors, *waves)


Polynomial = Mapping[Monomial, Number]
"""No coefficient is zero."""


class Budget:
    """Counts operations on coefficients, so that no text can take long to multiply out."""

    def __init__(self, limit: int = MAX_EXPANSION) -> None:
        self.limit = self.left = limit

    def spend(self, operations: int) -> None:
        self.left -= operations + 1
        if self.left < 0:
            raise BadInput(f"expanding the products takes more than {self.limit} operations")


def size(polynomial: Polynomial) -> int:
    return sum(len(coefficient.terms) for coefficient in polynomial.values())


def collect(terms: Iterable[tuple[Monomial, Number]]) -> dict[Monomial, Number]:
    """The sum of the terms."""
    groups: dict[Monomial, list[Number]] = {}
    for monomial, coefficient in terms:
        groups.setdefault(monomial, []).append(coefficient)
    sums = (
        (monomial, Number(term for one in group for term in one.terms) if group[1:] else group[0])
        for monomial, group in groups.items()
    )
    return {monomial: coefficient for monomial, coefficient in sums if coefficient}


def added(*polynomials: Polynomial) -> dict[Monomial, Number]:
    return collect(term for polynomial in polynomials for term in polynomial.items())


def constant(value: Number) -> Polynomial:
    return collect([(Monomial(), value)])


def function(index: int, order: int = 0) -> Polynomial:
    return {Monomial((Factor(order, index),)): ONE}


def mapped(polynomial: Polynomial, change: Callable[[Number], Number]) -> Polynomial:
    """The polynomial with each coefficient changed."""
    return collect((monomial, change(value)) for monomial, value in polynomial.items())


def scaled(polynomial: Polynomial, factor: Number | Fraction | int) -> Polynomial:
    return mapped(polynomial, lambda coefficient: coefficient * factor)


def oriented(frequency: Number, sine: bool) -> tuple[Wave, int]:
    """The one form of a wave, and the sign or zero that it then takes."""
    direction = sign(frequency)
    return Wave(frequency * direction, sine), direction * bool(frequency) if sine else 1


def product(left: Polynomial, right: Polynomial, budget: Budget) -> Polynomial:
    """The product, with products of waves turned into sums."""
    weight = 1
    for place in (1, 2, 3):  # two waves in one variable give two terms, after a sum of frequencies
        if all(any(monomial[place] != FLAT for monomial in one) for one in (left, right)):
            weight *= 4
    budget.spend(weight * size(left) * size(right))
    return collect(
        (Monomial(tuple(sorted(a.factors + b.factors)), wave, wave_y, beat), x * y * (p * q * r))
        for a, x in left.items()
        for b, y in right.items()
        for wave, p in _wave_product(a.wave, b.wave)
        for wave_y, q in _wave_product(a.wave_y, b.wave_y)
        for beat, r in _wave_product(a.beat, b.beat)
    )


def derivative(polynomial: Polynomial, axis: int = 0) -> Polynomial:
    """The derivative in x, or with the axis 1 in y."""
    return collect(term for pair in polynomial.items() for term in _product_rule(*pair, axis))


def differentiated(polynomial: Polynomial, counts: Sequence[int], budget: Budget) -> Polynomial:
    """The derivative with these orders in x and in y."""
    for axis, count in enumerate(counts):
        for _ in range(count):
            budget.spend(sum((len(m.factors) + 1) * len(c.terms) for m, c in polynomial.items()))
            polynomial = derivative(polynomial, axis)
    return polynomial


def primitive(polynomial: Polynomial, axis: int = 0) -> Polynomial | None:
    """A polynomial with this derivative, if there is one (docs/method/spaces.md, "Means")."""
    rest, found = dict(polynomial), {}
    while rest:
        top = max(rest, key=lambda monomial: monomial.factors[::-1])
        if top.factors:
            *others, highest = top.factors
            lowered = highest.raised(axis, -1)
            if not highest.counts[axis] or (others and others[-1] > lowered):
                return None
            monomial = top._replace(factors=(*others, lowered))
        elif (wave := top.waves[axis]) == FLAT:
            return None
        else:
            monomial = top.with_wave(axis, Wave(wave.frequency, not wave.sine))
        found[monomial] = rest[top] / derivative({monomial: ONE}, axis)[top]
        rest = added(rest, derivative({monomial: -found[monomial]}, axis))
        rest.pop(top, None)  # zero, even where a quotient does not cancel as a symbol
    return found


def solved(polynomial: Polynomial, operator: Operator) -> Polynomial:
    """The operator's inverse of a sum of waves and of derivatives with constant coefficients."""
    terms = []
    for monomial, coefficient in polynomial.items():
        if monomial.factors:
            factor = monomial.factors[0]._replace(inverse=operator)
            terms.append((monomial._replace(factors=(factor,)), coefficient))
        elif not (monomial.flat and operator.singular):
            rates = [wave.frequency * UNIT for wave in monomial.waves]
            parts = (prod(map(power, rates, counts), start=c) for *counts, c in operator.terms)
            terms.append((monomial, coefficient / sum(parts, ZERO)))
    return collect(terms)


def conjugate(polynomial: Polynomial) -> Polynomial:
    """The complex conjugate of a polynomial as typed."""
    return {
        m._replace(
            factors=tuple(sorted(f._replace(function=f.function ^ 1) for f in m.factors))
        ): c.conjugate()
        for m, c in polynomial.items()
    }


def substituted(polynomial: Polynomial, images: Sequence[Polynomial], budget: Budget) -> Polynomial:
    """The polynomial with function j replaced by `images[j]`, which is linear in the functions."""
    terms = []
    for monomial, coefficient in polynomial.items():
        term: Polynomial = {monomial._replace(factors=()): coefficient}
        for factor in monomial.factors:
            image = images[factor.function]
            image = solved(image, factor.inverse) if factor.inverse.terms else image
            term = product(term, differentiated(image, factor.counts, Budget()), budget)
        terms.append(term)
    return added(*terms)


def split(polynomial: Polynomial, is_complex: Sequence[bool]) -> tuple[Polynomial, Polynomial]:
    """The real and the imaginary part of a polynomial as typed, in the real *components*.

    These are the real unknowns, and the real and imaginary parts of the others, in their order.
    """
    images: list[Polynomial] = []
    first = 0
    for has_two in is_complex:
        imaginary = scaled(function(first + 1), UNIT) if has_two else {}
        images += [added(function(first), scaled(imaginary, side)) for side in (1, -1)]
        first += 1 + has_two
    whole = substituted(polynomial, images, Budget())
    return mapped(whole, lambda value: value.real), mapped(whole, lambda value: value.imag)


def _product_rule(
    monomial: Monomial, coefficient: Number, axis: int
) -> Iterator[tuple[Monomial, Number]]:
    factors, (frequency, sine) = monomial.factors, monomial.waves[axis]
    if frequency:
        slope = frequency if sine else -frequency
        yield monomial.with_wave(axis, Wave(frequency, not sine)), coefficient * slope
    for place, factor in enumerate(factors):
        raised = sorted((*factors[:place], factor.raised(axis), *factors[place + 1 :]))
        yield monomial._replace(factors=tuple(raised)), coefficient


def _wave_product(left: Wave, right: Wave) -> Iterator[tuple[Wave, Fraction | int]]:
    """The product of two waves as a weighted sum of waves."""
    if not left.frequency or not right.frequency:
        yield left if left.frequency else right, 1
        return
    if right.sine:
        left, right = right, left
    for side in (1, -1):
        wave, weight = oriented(left.frequency + right.frequency * side, left.sine != right.sine)
        yield wave, Fraction(-side * weight if right.sine else weight, 2)
