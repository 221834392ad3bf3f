"""The notations for a derivative that spell out their variables: ∂²u/∂x² and diff(u, x, 2)."""

from kscap.aids.notation.cursor import Cursor
from kscap.aids.notation.tokens import Unreadable

CLOSERS = {"(": ")", "[": "]", "{": "}"}
_ORDER = "the order of the derivative"


def order(cursor: Cursor) -> int:
    """The order that follows a ∂."""
    return cursor.integer(_ORDER) if cursor.accept("^") or cursor.next.kind == "number" else 1


def denominator(cursor: Cursor, total: int) -> str:
    """The variables of ∂x² or ∂x∂y, which must be as many as the numerator says."""
    variables, column = "", cursor.next.column
    while not variables or (len(variables) < total and cursor.next.kind == "partial"):
        letters = cursor.expect("partial", "∂x, ∂y or ∂t").text
        variables += letters * (cursor.integer(_ORDER) if cursor.accept("^") else 1)
    if len(variables) != total:
        raise Unreadable(column, f"the order is {total} above the line and {len(variables)} below")
    return variables


def listed(cursor: Cursor) -> str:
    """The variables of `x, x`, `x, 2`, `(x, 2)` or `{x, 2}`."""
    variables = ""
    while True:
        opener = cursor.accept(*CLOSERS)
        if cursor.next.text not in ("x", "y", "t") or cursor.next.kind == "parameter":
            raise cursor.expected("x, y or t")
        letter, count = cursor.pending.pop().text, 1
        if cursor.ahead(2) == [",", "number"]:
            cursor.accept(",")
            count = cursor.integer(_ORDER)
        if opener:
            cursor.expect(CLOSERS[opener.kind])
        variables += letter * count
        if not cursor.accept(","):
            return variables
