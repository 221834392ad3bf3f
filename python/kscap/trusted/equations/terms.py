"""The terms in which the engine and the canonical text see an equation."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from kscap.trusted.equations.numbers import Number
from kscap.trusted.equations.polynomial import FLAT, Factor, Monomial, Polynomial, primitive

TIME = -1
"""The order that stands for u_t among a monomial's factors while a text is read."""


class Term(NamedTuple):
    """`coefficient` times the derivative of `monomial` with the orders `outer` in x and y."""

    coefficient: Number
    monomial: Monomial
    outer: tuple[int, int] = (0, 0)


def terms_of(polynomial: Polynomial) -> list[Term]:
    """The linear terms, the nonlinear ones with their outer derivatives, and the forcing."""
    groups: dict[Any, dict[Monomial, Number]] = defaultdict(dict)
    for monomial in sorted(polynomial, key=_place):
        groups[_place(monomial)[:-1]][monomial] = polynomial[monomial]
    return [term for group in groups.values() for term in _gathered(group)]


def _place(monomial: Monomial) -> tuple[Any, ...]:
    """Monomials that can come from one derivative differ only in the last entry."""
    factors = monomial.factors
    degree, weight = len(factors), sum(factor.order for factor in factors)
    waves = [(wave.frequency.key, wave.sine) for wave in (monomial.beat, *monomial.waves)]
    functions = tuple(sorted((factor.function, factor.inverse) for factor in factors))
    across = sum(factor.across for factor in factors)
    return (
        not degree,
        degree,
        -weight if degree == 1 else weight,
        functions,
        across,
        *waves,
        factors,
    )


def _gathered(group: Polynomial) -> list[Term]:
    """One term for c·∂^m of a power or of a product of several functions, else the monomials."""
    terms = [Term(coefficient, monomial) for monomial, coefficient in group.items()]
    if len(terms[0].monomial.factors) < 2 or not terms[0].monomial.flat:
        return terms
    outer = [0, 0]
    for axis in (0, 1):
        while inner := primitive(group, axis):
            group, outer[axis] = inner, outer[axis] + 1
    (monomial, coefficient), *others = group.items()
    mixed = len({(factor.function, factor.inverse) for factor in monomial.factors}) > 1
    if others or not (mixed or len(set(monomial.factors)) == 1):
        return terms
    return [Term(coefficient, monomial, (outer[0], outer[1]))]


def sum_text(terms: Iterable[Term], unknowns: Sequence[str]) -> str:
    """Text that is read back as the sum of the terms."""
    return " + ".join(_term_text(term, unknowns) for term in terms).replace("+ -", "- ") or "0"


def monomial_text(monomial: Monomial, unknowns: Sequence[str]) -> str:
    """Such as `u^2*conj(v_x)` or `sin(2*x)`."""
    parts = []
    for factor, equal in groupby(sorted(monomial.factors, key=lambda factor: factor.function)):
        name, count = _factor_text(factor, unknowns), len(list(equal))
        parts.append(name if count == 1 else f"{name}^{count}")
    for (frequency, sine), variable in zip((*monomial.waves, monomial.beat), "xyt", strict=True):
        if frequency:
            parts.append(f"{'sin' if sine else 'cos'}({frequency.scaling(variable)})")
    return "*".join(parts) or "1"


def _factor_text(factor: Factor, unknowns: Sequence[str]) -> str:
    name = unknowns[factor.function // 2] + (
        "_t" if factor.order == TIME else _suffix(factor.counts)
    )
    return f"conj({name})" if factor.function % 2 else name


def _term_text(term: Term, unknowns: Sequence[str]) -> str:
    if term.monomial == Monomial():
        return str(term.coefficient)
    body = monomial_text(
        term.monomial._replace(beat=FLAT) if any(term.outer) else term.monomial, unknowns
    )
    if any(term.outer):
        body = f"({body}){_suffix(term.outer)}"
        if term.monomial.beat != FLAT:
            body += "*" + monomial_text(Monomial(beat=term.monomial.beat), unknowns)
    return term.coefficient.scaling(body)


def _suffix(counts: tuple[int, int]) -> str:
    return "_" + "x" * counts[0] + "y" * counts[1] if any(counts) else ""
