"""Functions of exact constants, and their dependence on a range."""

from collections.abc import Mapping
from fractions import Fraction
from math import floor, isqrt

from kscap.errors import BadInput
from kscap.trusted.equations.numbers import (
    ONE,
    PI,
    UNIT,
    ZERO,
    Atom,
    Number,
    Range,
    applied,
    number,
    ranging,
    symbol,
    times,
)


def sqrt(value: Number) -> Number:
    """The square root of zero or of a positive number."""
    if not value:
        return value
    if value.imag or value.bounds()[0] <= 0:
        raise BadInput(f"a square root needs a positive number, not {value!s:.80}")
    if (ratio := value.rational) is None:
        return symbol(applied("sqrt", value))
    rest, root = ratio.numerator * ratio.denominator, number(Fraction(1, ratio.denominator))
    for prime in range(2, min(rest + 1, 1000)):
        while rest % prime == 0:
            rest, root = rest // prime, root * symbol(applied("sqrt", number(prime)))
    return root * (
        isqrt(rest) if isqrt(rest) ** 2 == rest else symbol(applied("sqrt", number(rest)))
    )


def exp(value: Number) -> Number:
    cosine, sine = cos_sin(value.imag)
    size = symbol(applied("exp", value.real * sign(value.real))) if value.real else ONE
    return (size if sign(value.real) > 0 else size.inverse()) * (cosine + UNIT * sine)


def cos_sin(angle: Number) -> tuple[Number, Number]:
    """The cosine and the sine of a real number, with roots for the multiples of π/12."""
    if angle.imag:
        raise BadInput(f"sin and cos need a real argument, not {angle!s:.80}")
    halves = dict(angle.terms).get(PI.terms[0][0], Fraction(0))
    quarters, rest = floor(2 * halves), angle - PI * halves
    cosine, sine = _first_quadrant(halves - Fraction(quarters, 2))
    for _ in range(quarters % 4):
        cosine, sine = -sine, cosine
    if not rest:
        return cosine, sine
    c, s = (symbol(applied(kind, rest * sign(rest))) for kind in ("cos", "sin"))
    s *= sign(rest)
    return cosine * c - sine * s, sine * c + cosine * s


def sign(value: Number) -> int:
    """The sign of the first term. It chooses one of ±`value`, and need not be the number's sign."""
    return -1 if value.terms and value.terms[0][1] < 0 else 1


def power(base: Number, exponent: int) -> Number:
    result, factor = ONE, base if exponent >= 0 else base.inverse()
    for _ in range(abs(exponent)):
        result *= factor
    return result


def ratio_of(value: Number, unit: Number) -> Fraction | None:
    """The rational r with `value` = r·`unit`, if that is seen to hold."""
    ratio = value.terms[0][1] / unit.terms[0][1] if value else Fraction(0)
    return ratio if value == unit * ratio else None


def quotient(value: Number, divisor: Number) -> Number:
    """`value`/`divisor`, in which a sum cancels against its rational multiples."""
    inverse, ratio = divisor.inverse(), ratio_of(value, divisor)
    return value * inverse if ratio is None else number(ratio)


def replaced(value: Number, values: Mapping[Atom, Number]) -> Number:
    """The number with values put in for some of its ranges."""
    if not value.ranges() & values.keys():
        return value
    total = ZERO
    for powers, weight in value.terms:
        term = number(weight)
        for atom, exponent in powers:
            term *= power(_replaced_atom(atom, values), exponent)
        total += term
    return total


def linearised(value: Number, carried: Atom | None, direction: int) -> tuple[Range, Range]:
    """Bounds on c and s with `value` = c + θ·s, where `carried` is its middle + θ·direction·radius.

    c holds the remainder of Taylor's formula (docs/method/spaces.md, "The carried parameter").
    """
    if carried is None or carried not in value.ranges():
        return value.bounds(), ZERO.bounds()
    lower, upper = carried.ends
    middle, radius = {carried: number((lower + upper) / 2)}, (upper - lower) / 2
    slope = derivative(value, carried)
    low, high = replaced(value, middle).bounds()
    below, above = times(derivative(slope, carried).bounds(), (Fraction(0), radius**2 / 2))
    line = (low + below, high + above), (replaced(slope, middle) * (direction * radius)).bounds()
    ends, reach = value.bounds(), max(map(abs, line[1]))
    loses_sign = ends[0] * ends[1] > 0 and line[0][0] <= reach and -reach <= line[0][1]
    return (ends, ZERO.bounds()) if loses_sign else line


def loosened(value: Number, name: str) -> Number:
    """Each of the real and the imaginary part that has an inline range, as one inline range."""
    real, imag = (
        ranging(label, short(part.bounds())) if any(a.inline for a in part.atoms()) else part
        for label, part in ((name, value.real), (f"{name}, imaginary part", value.imag))
    )
    return real + UNIT * imag


def short(ends: Range) -> Range:
    """The range, with an end that takes many digits moved outward to about twenty."""
    size = max(map(abs, ends))
    scale = 10 ** min(40, 20 + len(str(size.denominator // max(size.numerator, 1))))
    lower, upper = ends
    return (
        lower if lower.denominator <= scale else Fraction(floor(lower * scale), scale),
        upper if upper.denominator <= scale else Fraction(-floor(-upper * scale), scale),
    )


def _first_quadrant(halves: Fraction) -> tuple[Number, Number]:
    """The cosine and the sine of π·`halves`."""
    if not halves:
        return ONE, ZERO
    if 4 * halves > 1:
        return _first_quadrant(Fraction(1, 2) - halves)[::-1]
    if (12 * halves).denominator > 1:
        return symbol(applied("cos", PI * halves)), symbol(applied("sin", PI * halves))
    two, three = sqrt(number(2)) / 2, sqrt(number(3)) / 2
    table = [(two * three + two / 2, two * three - two / 2), (three, ONE / 2), (two, two)]
    return table[int(12 * halves) - 1]


def _replaced_atom(atom: Atom, values: Mapping[Atom, Number]) -> Number:
    if atom.argument is None or not atom.argument.ranges():
        return values.get(atom, symbol(atom))
    argument = replaced(atom.argument, values)
    if atom.kind in ("cos", "sin"):
        return cos_sin(argument)[atom.kind == "sin"]
    return argument if atom.kind == "group" else {"sqrt": sqrt, "exp": exp}[atom.kind](argument)


def derivative(value: Number, variable: Atom) -> Number:
    """With respect to a range."""
    total = ZERO
    for powers, weight in value.terms:
        for atom, exponent in powers:
            lowered = tuple((a, n - (a == atom)) for a, n in powers if (a, n) != (atom, 1))
            total += Number([(lowered, weight * exponent)]) * _atom_derivative(atom, variable)
    return total


def _atom_derivative(atom: Atom, variable: Atom) -> Number:
    if atom.argument is None:
        return ONE if atom == variable else ZERO
    inner = derivative(atom.argument, variable)
    if not inner or atom.kind == "group":
        return inner
    if atom.kind in ("cos", "sin"):
        cosine, sine = cos_sin(atom.argument)
        return inner * (cosine if atom.kind == "sin" else -sine)
    return inner * (symbol(atom) if atom.kind == "exp" else symbol(atom).inverse() / 2)
