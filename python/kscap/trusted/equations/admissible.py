"""The checks that a system is in the class that the method covers."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from kscap.errors import BadInput
from kscap.limits import (
    MAX_COEFFICIENT_BITS,
    MAX_DEGREE,
    MAX_DERIVATIVE,
    MAX_FORCED_MODE,
    MAX_LENGTH,
    MAX_MAGNITUDE,
    MAX_TERMS,
)
from kscap.trusted.equations.numbers import ZERO, Number
from kscap.trusted.equations.polynomial import Monomial, Polynomial, solved
from kscap.trusted.equations.system import Lengths, System
from kscap.trusted.spaces.layout import period_of, wavenumber_of

_MOST_POWERS = 200


def check_admissible(system: System, boundary: str, lengths: Lengths) -> None:
    """Raises `BadInput`, naming the term at fault. The damping is checked in variables.py."""
    for length in lengths:
        lower, upper = length.real.bounds()
        if length.imag or not 1 / MAX_LENGTH <= lower <= upper <= MAX_LENGTH:
            limits = f"from {1 / MAX_LENGTH:g} to {MAX_LENGTH:g}"
            raise BadInput(f"the length must be a positive number {limits}, not {length!s:.80}")
    for side in system.sides:
        if sum(len(monomial.factors) > 1 for monomial in side) > MAX_TERMS:
            raise BadInput(f"the equation has more than {MAX_TERMS} nonlinear terms once expanded")
    for target, monomial, coefficient in system.terms():
        _check_size(system, target, monomial, coefficient)
        for axis, length in enumerate(lengths):
            fault = _wave_fault(monomial, axis, period_of(boundary, length))
            if fault := fault or _parity_fault(monomial, axis, boundary):
                raise BadInput(f"{system.term_text(target, monomial)} {fault}")
    count = len(system.unknowns)
    gains = [0] * count + [_gain(system, j, len(lengths)) for j in range(count, len(system.sides))]
    orders = [order_of(side) for side in system.solved().sides]
    for name, order in zip(system.unknowns, orders, strict=True):
        if not order:
            examples = f"lap({name})" if lengths[1:] else f"{name}_xx or -{name}_xxxx"
            raise BadInput(
                "the equation is not dissipative: it needs a linear term with a constant "
                f"coefficient, such as {examples}"
            )
    for target, monomial, _ in system.terms():
        if target < count and (fault := _order_fault(monomial, orders[target], orders, gains)):
            raise BadInput(f"{system.term_text(target, monomial)} {fault}")


def is_positive(form: Sequence[Fraction]) -> bool:
    """Whether Σ form[j]·a^(n-j)·b^j is shown to be positive for all a, b ≥ 0 but a = b = 0.

    It is, if its product with a power of a + b has only positive coefficients.
    """
    for _ in range(_MOST_POWERS if min(form[0], form[-1]) > 0 else 0):
        if min(form) > 0:
            return True
        form = [form[0], *(a + b for a, b in pairwise(form)), form[-1]]
    return False


def order_of(side: Polynomial) -> int:
    """The highest even order among the linear terms with constant coefficients."""
    orders = (monomial.factors[0].order for monomial in side if monomial.linear)
    return max((order for order in orders if order % 2 == 0), default=0)


def _gain(system: System, target: int, dimension: int) -> int:
    """How many more derivatives an auxiliary function has than the unknowns, if it is well posed.

    That the operator vanishes on no wave is checked in engine.py.
    """
    own, source = system.definition(target)
    opening = f"{system.equation_text(target):.200} does not define {system.functions[target]}:"
    for monomial in system.sides[target]:
        if monomial.factors and not monomial.linear:
            term = system.term_text(target, monomial)
            raise BadInput(f"{term} must be linear, with a constant coefficient")
    order, symbol = order_of(own), {}
    for monomial, coefficient in own.items():
        factor = monomial.factors[0]
        if coefficient.imag or factor.function % 2 or factor.order % 2 or factor.across % 2:
            raise BadInput(f"{opening} its operator must be real, and of even orders in x and in y")
        symbol[factor.counts] = coefficient.bounds()
    top = [
        symbol.get((order - j, j), ZERO.bounds()) for j in range(0, order * (dimension - 1) + 1, 2)
    ]
    if not order or not (is_positive([a for a, _ in top]) or is_positive([-b for _, b in top])):
        raise BadInput(f"{opening} its operator must be elliptic, as lap and 1 - lap are")
    if (0, 0) in symbol and symbol[0, 0][0] <= 0 <= symbol[0, 0][1]:
        raise BadInput(f"{opening} its operator's constant term can be zero")
    if not (orders := [factor.order for monomial in source for factor in monomial.factors]):
        raise BadInput(f"{opening} it has no unknown, so write that function out")
    try:
        solved(source, system.operator(target)[0])
    except BadInput:
        raise BadInput(f"{opening} its operator can vanish on a wave of the right side") from None
    return order - max(orders)


def _check_size(system: System, target: int, monomial: Monomial, coefficient: Number) -> None:
    if (degree := len(monomial.factors)) > MAX_DEGREE:
        raise BadInput(f"a term has degree {degree}; the limit is {MAX_DEGREE}")
    if degree and monomial.factors[-1].order > MAX_DERIVATIVE:
        raise BadInput(f"a term has a derivative of order above the limit, {MAX_DERIVATIVE}")
    ratios: list[Fraction] = [weight for _, weight in coefficient.terms]
    ratios += [end for atom in coefficient.ranges() for end in atom.ends]
    parts = [coefficient] if coefficient.rational else [coefficient.real, coefficient.imag]
    if any(abs(end) > MAX_MAGNITUDE for part in parts for end in part.bounds()):
        fault = f"is larger than {MAX_MAGNITUDE:g}"
    elif any(ratio.denominator.bit_length() > MAX_COEFFICIENT_BITS for ratio in ratios):
        fault = f"has a denominator beyond 2^{MAX_COEFFICIENT_BITS}"
    else:
        return
    raise BadInput(f"the {system.coefficient_name(target, monomial)} {fault}")


def _wave_fault(monomial: Monomial, axis: int, period: Number) -> str | None:
    if monomial.beat.frequency.ranges():
        return "has a range in its frequency in time; rescale t to move it into the coefficients"
    if monomial.beat.frequency and abs(float(monomial.beat.frequency)) > MAX_MAGNITUDE:
        return f"has a frequency in time above the limit, {MAX_MAGNITUDE:g}"
    wavenumber = wavenumber_of(monomial.waves[axis].frequency, period)
    if wavenumber is None:
        return f"must have a whole number of waves in the period {period} of the solutions"
    if abs(wavenumber) > MAX_FORCED_MODE:
        return f"has a wavenumber above the limit, {MAX_FORCED_MODE}"
    return None


def _parity_fault(monomial: Monomial, axis: int, boundary: str) -> str | None:
    """A derivative flips parity. Dirichlet solutions are odd, and Neumann solutions even."""
    weight = sum(factor.counts[axis] for factor in monomial.factors)
    dirichlet, x = boundary == "dirichlet", "xy"[axis]
    odd = (weight + dirichlet * len(monomial.factors) + monomial.waves[axis].sine) % 2
    if boundary == "periodic" or odd == dirichlet:
        return None
    if monomial.linear:
        where = f" in {x}" * bool(monomial.factors[0].across)
        return f"has odd order{where}, so it leaves both the sine and the cosine basis"
    if dirichlet:
        return f"is even in {x} when the unknowns are odd, so the sine basis is not invariant"
    return f"is odd in {x} when the unknowns are even, so the cosine basis is not invariant"


def _order_fault(monomial: Monomial, order: int, orders: list[int], gains: list[int]) -> str | None:
    if all(factor.order - gains[factor.function // 2] < order for factor in monomial.factors):
        return None
    first = monomial.factors[0]
    if not monomial.linear or first.order > order or first.function >= 2 * len(orders):
        return f"must have derivatives of lower order than the linear part, which has {order}"
    if (other := orders[first.function // 2]) != order:
        return f"couples the highest derivatives of unknowns of orders {order} and {other}"
    return None
