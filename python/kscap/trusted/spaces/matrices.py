"""Exact elimination on small rational matrices."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

from kscap.errors import BadInput

Matrix = tuple[tuple[Fraction, ...], ...]
"""A change of variables. () is the identity."""


def reduced(matrix: Iterable[Sequence[Fraction | int]]) -> list[Sequence[Fraction | int]]:
    """The reduced row echelon form."""
    rows, done = list(matrix), 0
    for column in range(len(rows[0]) if rows else 0):
        pivot = next((d for d in range(done, len(rows)) if rows[d][column]), None)
        if pivot is not None:
            unit = rows.pop(pivot)
            unit = unit if unit[column] == 1 else [Fraction(a, unit[column]) for a in unit]
            rows = [
                [a - row[column] * b for a, b in zip(row, unit, strict=True)]
                if row[column]
                else row
                for row in rows
            ]
            rows.insert(done, unit)
            done += 1
    return rows


@lru_cache(maxsize=64)
def inverted(matrix: Matrix) -> Matrix:
    """The exact inverse."""
    size = len(matrix)
    rows = reduced([*row, *(int(c == d) for d in range(size))] for c, row in enumerate(matrix))
    if not all(row[c] for c, row in enumerate(rows)):
        raise BadInput("the change of variables is singular")
    return tuple(tuple(map(Fraction, row[size:])) for row in rows)
