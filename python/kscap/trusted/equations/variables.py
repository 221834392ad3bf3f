"""The matrix of the highest derivatives (docs/method/spaces.md, "Coupling at top order")."""

from collections.abc import Sequence
from fractions import Fraction

from kscap.errors import BadInput
from kscap.trusted.equations import polynomial as algebra
from kscap.trusted.equations.admissible import is_positive, order_of
from kscap.trusted.equations.numbers import ZERO, Number
from kscap.trusted.equations.polynomial import Factor, Monomial
from kscap.trusted.equations.system import System
from kscap.trusted.spaces.layout import owners
from kscap.trusted.spaces.matrices import Matrix, inverted

Leading = list[list[Number]]


def checked_variables(
    system: System, is_complex: Sequence[bool], given: Matrix | None, dimension: int
) -> Matrix:
    """A matrix S such that the leading terms damp in the variables S⁻¹u, or () for the identity.

    S is `given`, or else is proposed in floating point. Only the check matters.
    """
    owner, system = owners(is_complex), system.solved()
    orders = [order_of(system.sides[unknown]) for unknown in owner]
    tops = tuple(
        {m: c for m, c in side.items() if m.linear and m.factors[0].order == order_of(side)}
        for side in system.sides
    )
    matrices = leading(system._replace(sides=tops).components(is_complex), orders, dimension)
    change = given or ()
    if given is None and len(orders) > 1:
        from kscap.aids.variables import proposed_variables

        change = proposed_variables(_total(matrices))
    if change:
        span = range(len(orders))
        if {len(change), *map(len, change)} != {len(orders)} or any(
            change[c][d] and orders[c] != orders[d] for c in span for d in span
        ):
            raise BadInput("the change of variables does not fit the unknowns and their orders")
        if any(max(abs(x.numerator), x.denominator) > 10**13 for row in change for x in row):
            raise BadInput("an entry of the change of variables has too many digits")
        matrices = [_product(inverted(change), _product(matrix, change)) for matrix in matrices]
    for row in _undamped(matrices, orders):
        from kscap.aids.variables import undamped_text

        unknown = owner[row]
        raise BadInput(undamped_text(system, unknown, tops[unknown], is_complex, dimension))
    return change


def leading(
    sides: Sequence[algebra.Polynomial], orders: Sequence[int], dimension: int
) -> list[Leading]:
    """The coefficients of the highest derivatives of a real system, by their order in y."""
    return [
        [
            [side.get(Monomial((Factor(order, d, across),)), ZERO) for d in range(len(sides))]
            for side, order in zip(sides, orders, strict=True)
        ]
        for across in range(max(orders) * (dimension - 1) + 1)
    ]


def turns(matrices: Sequence[Leading]) -> list[tuple[int, int, Number, int]]:
    """Disjoint pairs of components that rotate into each other.

    Each comes with its antisymmetric entry at each even order in y, and with that order.
    """
    return [
        (c, d, rate, across)
        for c, d in _rotating(_total(matrices))
        for across in range(0, len(matrices), 2)
        if (rate := (matrices[across][d][c] - matrices[across][c][d]) / 2)
    ]


def _total(matrices: Sequence[Leading]) -> Leading:
    """The sum over the even orders in y."""
    rows = zip(*matrices[::2], strict=True)
    return [[sum(rest, first) for first, *rest in zip(*row, strict=True)] for row in rows]


def _rotating(matrix: Leading) -> list[tuple[int, int]]:
    found: list[tuple[int, int]] = []
    pairs = [
        (c, d, (matrix[d][c] - matrix[c][d]) / 2) for d in range(len(matrix)) for c in range(d)
    ]
    for c, d, rate in sorted(pairs, key=lambda pair: -abs(float(pair[2]))):
        rest = max(abs(float(matrix[d][c] - rate)), abs(float(matrix[c][c])) * 1e-9)
        rotates = abs(float(rate)) > rest or (rate and matrix[d][c] == rate)
        if rotates and not any({c, d} & {first, second} for first, second in found):
            found.append((c, d))
    return found


def _undamped(matrices: Sequence[Leading], orders: Sequence[int]) -> list[int]:
    """The rows in which the diagonal does not outweigh all but the turns, in some direction."""
    rest = [[list(row) for row in matrix] for matrix in matrices]
    for first, second, rate, across in turns(matrices):
        rest[across][first][second] += rate
        rest[across][second][first] -= rate
    failed = []
    for c, order in enumerate(orders):
        margins = []
        for across, matrix in enumerate(rest[: order + 1]):
            row = matrix[c]
            damping = ZERO if across % 2 else row.pop(c) * (1 if order % 4 else -1)
            coupling = sum(max(map(abs, entry.bounds())) for entry in row)
            margins.append(damping.bounds()[0] - coupling)
        if not is_positive(margins):
            failed.append(c)
    return failed


def _product(
    left: Sequence[Sequence[Number | Fraction]], right: Sequence[Sequence[Number | Fraction]]
) -> Leading:
    columns = list(zip(*right, strict=True))
    return [
        [sum((a * b for a, b in zip(row, column, strict=True)), ZERO) for column in columns]
        for row in left
    ]
