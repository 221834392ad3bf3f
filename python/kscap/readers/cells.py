"""One number of a file of modes, in the spellings of the programs that write such files."""

import re
from fractions import Fraction
from typing import NamedTuple

from kscap.errors import BadInput
from kscap.limits import MAX_LINE_MODES, MAX_MODES, MAX_NUMBER_LENGTH
from kscap.trusted.arithmetic.exact import exact

MINUS_SIGNS = str.maketrans("−–‐‑", "----")
REAL_MODES = "Modes are real: give Im u_k for sine and Re u_k for cosine"

_DECIMAL = re.compile(
    r"""(?P<digits>[+-]?(?:\d+(?:\.\d*)?|\.\d+))
        (?:``?[\d.]*)?                                    # Mathematica's mark of precision
        (?:(?:[eEdDqQ]|\*\^|[*×]10\^)(?P<exponent>[+-]?\d+))?""",
    re.ASCII | re.VERBOSE,
)
_BARE_EXPONENT = re.compile(r"([+-]?\d?\.\d+)([+-]\d{3})", re.ASCII)  # Fortran, past 1e±99
_FRACTION = re.compile(r"[+-]?\d+/\d+", re.ASCII)
_HINTS = (
    (
        r"\d,\d",
        "A decimal comma needs semicolons or tabs between the columns, and no point in any number",
    ),
    (r"^$", "Write 0 for a mode that is zero"),
    (r"\.\.\.|…|<<", "The list is abbreviated: write it out in full"),
    (r"^\*$", "Write the values without a common scale factor"),
    (r"[\d.] ?\*? ?[ijI]\)?$", REAL_MODES),
    (r"[\d.][\s,;]+[-+.\d]", "Use one kind of separator throughout"),
    ("", "Write a finite decimal such as -1.5e-3, or start a comment with #"),
)


class Cell(NamedTuple):
    """An exact `value`, the `text` that spelt it and its `place`, such as "line 3"."""

    value: Fraction
    text: str
    place: str


class Table(NamedTuple):
    """The rows of a file. `pairs` says whether they are `k value`, where the file tells."""

    rows: list[list[Cell]]
    pairs: bool | None = None


def is_number(text: str) -> bool:
    """Whether `text` is spelt as a number."""
    plain = text.translate(MINUS_SIGNS)
    return any(form.fullmatch(plain) for form in (_DECIMAL, _BARE_EXPONENT, _FRACTION))


def cell(text: str, place: str) -> Cell:
    """The number that `text` spells."""
    if len(text) > MAX_NUMBER_LENGTH:
        raise BadInput(f"{place}: a value is longer than {MAX_NUMBER_LENGTH} characters")
    plain = text.translate(MINUS_SIGNS)
    if match := _DECIMAL.fullmatch(plain) or _BARE_EXPONENT.fullmatch(plain):
        plain = f"{match[1]}e{match[2] or 0}"
    elif not _FRACTION.fullmatch(plain):
        hint = next(hint for pattern, hint in _HINTS if re.search(pattern, plain))
        problem = f"{text[:40]!r} is not a number" if text else "a value is missing"
        raise BadInput(f"{place}: {problem}. {hint}")
    return Cell(exact(plain, f"{place}: the number"), text, place)


def check_count(numbers: int) -> None:
    """Refuses more numbers than any layout of the modes has, before they are converted."""
    if numbers > 2 * MAX_MODES:
        raise BadInput(
            f"the file has too many values; the limit is {MAX_LINE_MODES} modes, or {MAX_MODES} "
            "on a rectangle"
        )
