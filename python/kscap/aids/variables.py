"""Proposes variables that uncouple the highest derivatives, and says why those do not damp."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from kscap.errors import BadInput
from kscap.trusted.equations.admissible import order_of
from kscap.trusted.equations.numbers import Number
from kscap.trusted.equations.polynomial import Polynomial
from kscap.trusted.equations.system import System
from kscap.trusted.spaces.matrices import Matrix

_WORST_CONDITION = 1e6


def proposed_variables(matrix: Sequence[Sequence[Number]]) -> Matrix:
    """Rational columns near a real Jordan basis, found block by block."""
    size = len(matrix)
    blocks = [{c} for c in range(size)]
    for c, d in ((c, d) for c in range(size) for d in range(size) if c != d and matrix[c][d]):
        joined = blocks[c] | blocks[d]
        blocks = [joined if index in joined else block for index, block in enumerate(blocks)]
    change = np.eye(size)
    for block in {tuple(sorted(block)) for block in blocks if len(block) > 1}:
        c, d = block[:2]
        if len(block) > 2 or matrix[c][c] != matrix[d][d] or matrix[c][d] != -matrix[d][c]:
            entries = [[float(matrix[row][column]) for column in block] for row in block]
            change[np.ix_(block, block)] = _basis(np.array(entries))
    rational = tuple(tuple(map(_nearby, row)) for row in change.tolist())
    return (
        ()
        if all(rational[c][d] == (c == d) for c in range(size) for d in range(size))
        else rational
    )


def _basis(block: np.ndarray) -> np.ndarray:
    """Each column stands, if it can, at the place of its largest entry."""
    values, vectors = np.linalg.eig(block)
    columns = []
    for index in np.lexsort((values.imag, values.real)):
        vector = vectors[:, index] / vectors[np.argmax(abs(vectors[:, index]).round(9)), index]
        if values[index].imag >= 0:
            columns += [vector.real, vector.imag] if values[index].imag else [vector.real]
    basis, weights = np.empty_like(block), abs(np.array(columns).T).round(9)
    for _ in columns:
        row, column = np.unravel_index(np.argmax(weights), weights.shape)
        basis[:, row] = columns[column] * (-1 if columns[column][row] < 0 else 1)
        weights[row], weights[:, column] = -1, -1
    if not np.linalg.cond(basis) < _WORST_CONDITION:
        raise BadInput(
            "the matrix of the highest derivatives must be diagonalisable, and this one is not, "
            "or has nearly parallel eigenvectors"
        )
    return basis


def _nearby(entry: float) -> Fraction:
    simple = Fraction(entry).limit_denominator(1000)
    return simple if abs(simple - entry) < 1e-13 else Fraction(round(entry * 10**12), 10**12)


def undamped_text(
    system: System, unknown: int, top: Polynomial, is_complex: Sequence[bool], dimension: int
) -> str:
    """The error for an unknown whose highest derivatives, `top`, are not shown to damp."""
    if dimension > 1:
        name = system.unknowns[unknown]
        return (
            f"the equation is not dissipative: the highest derivatives in {name}_t must damp "
            f"waves in every direction, as lap({name}) and -lap(lap({name})) do, and outweigh "
            "its mixed derivatives and its couplings of that order"
        )
    monomial = max(top, key=lambda m: (m.factors[0].function != 2 * unknown, m))
    wanted = "positive" if order_of(top) % 4 else "negative"
    fault = (
        "the matrix of the highest derivatives must be diagonalisable, with eigenvalues of "
        f"{wanted} real part, and vary little"
    )
    if len(top) == 1 and monomial.factors[0].function == 2 * unknown:
        part = "its coefficient's real part" if is_complex[unknown] else "its coefficient"
        fault = f"{part} must be {wanted} throughout"
    return f"{system.term_text(unknown, monomial)} makes the equation not dissipative: {fault}"
