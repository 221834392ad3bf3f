"""Puts a system together with its space. It also builds one from tables of coefficients."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

from kscap.errors import BadInput
from kscap.trusted.arithmetic.exact import exact_range
from kscap.trusted.equations.admissible import check_admissible
from kscap.trusted.equations.engine import check_operators
from kscap.trusted.equations.numbers import PI, number, ranging
from kscap.trusted.equations.polynomial import Factor, Monomial, Wave, collect
from kscap.trusted.equations.system import Lengths, System
from kscap.trusted.equations.variables import checked_variables
from kscap.trusted.spaces.matrices import Matrix
from kscap.trusted.spaces.space import Space

BASES = {"sine": "dirichlet", "cosine": "neumann"}
BOUNDARIES = ("dirichlet", "neumann", "periodic")


def checked_boundary(basis: object, boundary: object = None) -> str:
    """The boundary condition that one of the two names."""
    if (basis is None) == (boundary is None):
        raise BadInput(
            "give either a basis (sine or cosine) or a boundary (dirichlet, neumann or periodic)"
        )
    if boundary is None:
        if not isinstance(basis, str) or basis not in BASES:
            raise BadInput(f"the basis must be 'sine' or 'cosine', not {basis!r:.40}")
        return BASES[basis]
    if not isinstance(boundary, str) or boundary.lower() not in BOUNDARIES:
        raise BadInput(f"the boundary must be dirichlet, neumann or periodic, not {boundary!r:.40}")
    return boundary.lower()


def table(entries: object, name: str) -> Mapping[object, object]:
    if not isinstance(entries, Mapping | None):
        raise BadInput(f"{name} must be a dict, not {type(entries).__name__}")
    return entries or {}


def space_of(
    system: System, boundary: str, lengths: Lengths, variables: Matrix | None, given: Sequence[bool]
) -> Space:
    """The whole space of a system, once it is checked to be in the class.

    `given` says which unknowns are complex even if they could stay real.
    """
    check_admissible(system, boundary, lengths)
    is_complex = system.complex_unknowns(given)
    change = checked_variables(system, is_complex, variables, len(lengths))
    numbered = enumerate(system.auxiliary, len(system.unknowns))
    auxiliary = tuple((name, system.operator(j)[0].singular) for j, name in numbered)
    space = Space(system.unknowns, is_complex, boundary, lengths, (), (), change, auxiliary)
    check_operators(system, space)
    return space


def settled(system: System, space: Space) -> tuple[System, Space]:
    """A system whose ranges were narrowed, checked again and without the names it has lost."""
    check_admissible(system, space.boundary, space.lengths)
    uses = system.uses(*space.lengths, *space.means.values())
    return system._replace(named=tuple(atom for atom in system.named if atom in uses)), space


def system_of(linear: object, nonlinear: object, forcing: object, sine: bool) -> System:
    """The system that the arguments of `Equation` describe."""
    tables: list[tuple[object, str, Any]] = [
        (linear, "the linear part", lambda order: Monomial((Factor(_natural(order)),))),
        (nonlinear, "the nonlinear part", _product),
        (forcing, "the forcing", lambda k: Monomial((), Wave(number(_natural(k)), sine and k > 0))),
    ]
    terms = [
        (monomial(key), exact_range(value, f"entry {key!r:.40} of {name}"))  # type: ignore[arg-type]
        for entries, name, monomial in tables
        for key, value in table(entries, name).items()
    ]
    side = collect((m, ranging(f"range {place}", ends)) for place, (m, ends) in enumerate(terms))
    return System(("u",), (side,)).tidied((PI,), set())[0]


def _natural(value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 0:
        raise BadInput(f"an order or a wavenumber must be an integer ≥ 0, not {value!r:.40}")
    return int(value)


def _product(orders: object) -> Monomial:
    if not isinstance(orders, tuple) or len(orders) < 2:
        raise BadInput(
            f"a nonlinear term is a tuple of two or more orders, such as (0, 1) for u*u_x, "
            f"not {orders!r:.40}"
        )
    return Monomial(tuple(sorted(Factor(_natural(order)) for order in orders)))
