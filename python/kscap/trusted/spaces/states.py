"""States that are given as trigonometric polynomials."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from kscap.errors import BadInput
from kscap.limits import MAX_MAGNITUDE
from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.equations import polynomial as algebra
from kscap.trusted.equations.calculus import loosened
from kscap.trusted.equations.numbers import ZERO, Number
from kscap.trusted.equations.polynomial import FLAT, Monomial, Polynomial
from kscap.trusted.equations.terms import monomial_text, sum_text, terms_of
from kscap.trusted.frozen import Value
from kscap.trusted.spaces.functions import MEAN, Key
from kscap.trusted.spaces.layout import wavenumber, wavenumber_of
from kscap.trusted.spaces.matrices import inverted
from kscap.trusted.spaces.wording import component_names
from kscap.trusted.syntax import tree
from kscap.trusted.syntax.reading import parse_expression

if TYPE_CHECKING:
    from kscap.trusted.spaces.space import Space

Coefficients = dict[Key, Number]
"""The exact spectrum of one real function."""


class State(Value):
    """A trigonometric polynomial in a space: its canonical text, modes and exact means."""

    text: str
    modes: Interval
    means: Mapping[str, Number]


def read_state(space: Space, text: object, parameters: Mapping[str, object] | None = None) -> State:
    """The state, if it is exactly in the space."""
    typed = read_functions(space, text, parameters)
    modes = vector_of(space, coefficients(space, typed))
    means = [side.get(Monomial(), ZERO) for side in typed]
    return State(functions_text(space, typed), modes, dict(zip(space.unknowns, means, strict=True)))


def functions_text(space: Space, typed: Sequence[Polynomial]) -> str:
    """The canonical text of what `read_functions` gives."""
    pairs = zip(space.unknowns, typed, strict=True)
    return "; ".join(f"{name} = {sum_text(terms_of(side), space.unknowns)}" for name, side in pairs)


def vector_of(space: Space, table: list[Coefficients], least: int = 1) -> Interval:
    """At least `least` entries for the modes of each real component. It uses up `table`."""
    for name, row, mean in zip(component_names(space), table, space.fixed, strict=False):
        if mean is not None and not _within(found := row.pop(MEAN, ZERO), mean):
            raise BadInput(f"the state's {name} has the mean {found}, but it is fixed at {mean}")
    if space.variables:
        keys = {key for row in table for key in row}
        table = [
            {key: _combination(weights, [row.get(key, ZERO) for row in table]) for key in keys}
            for weights in inverted(space.variables)
        ]
    last = max(
        (wavenumber(*k[1:]) for row in table for k, value in row.items() if value), default=0
    )
    if space.size(min(last, space.limit) if space.dimension > 1 else last) > space.limit:
        raise BadInput(f"the state needs more than {space.limit} modes")
    modes = []
    for coordinate in space.table(space.whole(max(space.size(last), least, 1))).coordinates():
        modes.append(table[coordinate[0][0]].get(coordinate[0][1:4], ZERO))
        for entry in coordinate if modes[-1] else ():
            row, key = table[entry[0]], entry[1:4]
            row[key] = row.get(key, ZERO) - modes[-1] * entry[4]
    for kx, ky in sorted(key[1:] for row in table for key, value in row.items() if value):
        part = f"wavevector ({kx}, {ky})" if space.dimension > 1 else f"wavenumber {kx}"
        raise BadInput(f"the state's part of {part} is outside the space of {space.description}")
    return Interval([mode.interval() for mode in modes[: space.limit]])


def read_functions(
    space: Space, text: object, parameters: Mapping[str, object] | None = None
) -> list[Polynomial]:
    """The trigonometric polynomial of each unknown. One unknown needs no "u =" before it."""
    scope, nodes = space.scope(parameters), dict[str, tree.Node]()
    if len(space.unknowns) == 1 and isinstance(text, str) and "=" not in text:
        nodes[space.unknowns[0]] = parse_expression(text, scope.names, "the state")
    else:
        for left, right, _ in space.statements(text, scope, "the state"):
            name = tree.plain(left).removesuffix("(x, y, 0)" if space.dimension > 1 else "(x, 0)")
            if name not in space.unknowns or name in nodes:
                names = ", ".join(space.unknowns)
                raise BadInput(
                    f"a state gives each of {names} once, as in u = sin(x), not {name:.40}"
                )
            nodes[name] = right
    found: list[Polynomial] = []
    for name, two in zip(space.unknowns, space.is_complex, strict=True):
        if name not in nodes:
            raise BadInput(f"the state does not give {name}; write {name} = 0 if it vanishes")
        side = scope.polynomial(nodes[name], "the state")
        for monomial, value in side.items():
            if monomial.factors or monomial.beat != FLAT:
                raise BadInput(f"the state's {name} may depend only on {space.variable_names}")
            if value.imag and not two:
                raise BadInput(
                    f"the state's {name} is complex, but the equation's is real; name {name} "
                    "with --complex or in complex_unknowns"
                )
            if max(map(abs, value.real.bounds() + value.imag.bounds())) > MAX_MAGNITUDE:
                raise BadInput(f"the state has a coefficient larger than {MAX_MAGNITUDE:g}")
        labels = (f"mode {place} of {name}" for place in range(len(side)))
        found.append(dict(zip(side, map(loosened, side.values(), labels), strict=True)))
    return found


def coefficients(space: Space, typed: Sequence[Polynomial]) -> list[Coefficients]:
    """The exact modes of each real component."""
    table = []
    for side, two in zip(typed, space.is_complex, strict=True):
        for part in algebra.split(side, ())[: 1 + two]:
            row: Coefficients = {}
            for monomial, value in part.items():
                key = [0, 0, 0]
                for axis, period in enumerate(space.periods):
                    wave = monomial.waves[axis]
                    k = wavenumber_of(wave.frequency, period)
                    if k is None or abs(k) >= 2**20:
                        raise BadInput(
                            f"the state's {monomial_text(monomial, ()):.80} must have a whole "
                            f"number of waves, below 2^20, in the period {period} of the solutions"
                        )
                    value *= Fraction(-1 if wave.sine and k > 0 else 1, 2 if k else 1)
                    key[0], key[1 + axis] = key[0] + (wave.sine << axis), abs(k)
                place = key[0], key[1], key[2]
                row[place] = row.get(place, ZERO) + value
            table.append(row)
    return table


def _within(value: Number, mean: Number) -> bool:
    """Whether the value is the fixed mean, or lies in it if that is an inline range."""
    if not any(atom.inline for atom in mean.atoms()):
        return value == mean
    return mean.bounds()[0] <= value.bounds()[0] and value.bounds()[1] <= mean.bounds()[1]


def _combination(weights: Sequence[Fraction], values: Sequence[Number]) -> Number:
    return sum((value * weight for value, weight in zip(values, weights, strict=True)), ZERO)
