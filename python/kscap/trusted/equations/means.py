"""Which means a system conserves, and the values at which they may be fixed."""

from collections.abc import Mapping
from typing import Any

from kscap.errors import BadInput
from kscap.limits import MAX_MAGNITUDE
from kscap.trusted.equations import polynomial as algebra
from kscap.trusted.equations.calculus import loosened
from kscap.trusted.equations.numbers import ZERO, Number
from kscap.trusted.equations.polynomial import Factor, Monomial, Polynomial
from kscap.trusted.equations.system import System
from kscap.trusted.spaces.layout import owners
from kscap.trusted.spaces.space import Space


def conserved(system: System, space: Space) -> tuple[str, ...]:
    """The unknowns whose mean is a coordinate of the space, does not change, and can be fixed."""
    sides = dict(zip(system.unknowns, system.solved().sides, strict=True))
    found = {name for name in free_means(space) if has_no_mean(sides[name])}
    while tied := _tied(space, found | space.means.keys()) & found:
        found -= tied
    return tuple(name for name in system.unknowns if name in found)


def has_no_mean(side: Polynomial) -> bool:
    """Whether the mean is shown to be 0 for all functions (docs/method/spaces.md, "Means")."""
    if algebra.primitive(side) is not None:
        return True
    if any(monomial.flat and not monomial.factors for monomial in side):
        return False
    partials: dict[Factor, list[tuple[Monomial, Number]]] = {}
    for monomial, coefficient in side.items():
        factors = monomial.factors
        if not (len(factors) == 1 and monomial.flat and factors[0].inverse.singular):
            for place, factor in enumerate(factors):
                rest = monomial._replace(factors=factors[:place] + factors[place + 1 :])
                partials.setdefault(factor, []).append((rest, coefficient * (-1) ** factor.order))
    variations, budget = dict[object, Polynomial](), algebra.Budget()
    try:
        for factor, terms in partials.items():
            key = factor.function, factor.inverse
            part = algebra.differentiated(algebra.collect(terms), factor.counts, budget)
            variations[key] = algebra.added(variations.get(key, {}), part)
    except BadInput:  # it takes too long to tell
        return False
    return not any(variations.values())


def with_means(system: System, space: Space, values: Mapping[Any, Number]) -> Space:
    """The space with just these means fixed. An inline range in a mean is named after it."""
    space = space.with_means(())
    for name in values.keys() - set(conserved(system, space)):
        from kscap.aids.means import obstacle

        raise BadInput(f"the mean of {name!s:.40} cannot be fixed: {obstacle(system, space, name)}")
    for name in _tied(space, set(values)):
        raise BadInput(f"fix the mean of {name} with those of the unknowns coupled to it")
    means: list[Number | None] = []
    for name, two in zip(system.unknowns, space.is_complex, strict=True):
        mean = loosened(values.get(name, ZERO), f"mean of {name}")
        if mean.imag and not two:
            raise BadInput(f"the mean of {name} must be real")
        if any(max(map(abs, part.bounds())) > MAX_MAGNITUDE for part in (mean.real, mean.imag)):
            raise BadInput(f"the mean of {name} is larger than {MAX_MAGNITUDE:g}")
        means += [part if name in values else None for part in (mean.real, mean.imag)[: 1 + two]]
    return space.with_means(tuple(means)) if values else space


def free_means(space: Space) -> set[str]:
    """The unknowns whose mean depends on a coordinate."""
    free = {entry[0] for entries in space.layout.origin for entry in entries}
    return {name for name, mixed in _mixes(space) if mixed & free}


def _mixes(space: Space) -> list[tuple[str, set[int]]]:
    """For each component, its unknown and the variables that make it up."""
    names = [space.unknowns[unknown] for unknown in owners(space.is_complex)]
    rows = [{d for d, entry in enumerate(row) if entry} for row in space.variables]
    return list(zip(names, rows or ({c} for c in range(len(names))), strict=True))


def _tied(space: Space, names: set[str]) -> set[str]:
    """Those of the unknowns that are made up with a variable of another."""
    mixes = _mixes(space)
    return {n for n, mixed in mixes if n in names and any(mixes[d][0] not in names for d in mixed)}
