"""A report as LaTeX that needs no package and is pure ASCII."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from kscap.trusted.arithmetic.interval import Interval
from kscap.trusted.reporting.escapes import printable
from kscap.trusted.reporting.report import AtLeast, AtMost, Cell, Report, Table

ROWS_PER_PAGE = 40

_SYMBOLS = r"""
    αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi
    ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma
    ΦPhi ΨPsi ΩOmega ≤leq ≥geq ≠neq ≈approx ±pm ×times ·cdot ∘circ →to ↦mapsto ↔leftrightarrow
    ⇒Rightarrow ∞infty ∈in ⊂subset ∪cup ∩cap ℓell ‖| …ldots ∂partial
    ∫int √surd ⊕oplus ⊆subseteq ′prime \backslash
"""
_GREEK = {one[1:].removeprefix("var"): one[0] for one in _SYMBOLS.split() if "α" <= one[0] <= "ω"}
_MATHEMATICS = {
    **{entry[0]: "\\" + entry[1:] for entry in _SYMBOLS.split()},
    **{digit: f"^{value}" for value, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{digit: f"_{value}" for value, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{sign: sign for sign in "<>|"},
    "*": r"\cdot",
    **{letter: rf"\mathbf{{{plain}}}" for letter, plain in zip("ℕℤℝ", "NZR", strict=True)},
    "−": "-",
}
_COMMANDS = {
    **{sign: f"${{{command}}}$" for sign, command in _MATHEMATICS.items()},
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    # A bracket after \\ would be read as its argument, and -- or !` as a ligature.
    **{sign: f"{{{sign}}}" for sign in "[]`"},
    "-": "-{}",
    "–": "--",
    "^": r"\^{}",
    "~": r"\~{}",
    '"': "''",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0308", "`'^~=\"", strict=True))

# What kscap's own formulas contain: a_1, u_xx, (u^2)_x, 1.5^-k, 2e-9, psi, and the minus sign.
_FORMULA = re.compile(
    r"""
    (?P<base> \b(?:[a-zCS]|[cs]{2})_ | (?<=\))_ | (?<=[\w)|])\^ | (?<=[A-Za-z\d])_(?=[txy]) )
      (?P<script> (?<=_)(?:\d+,\d+|j,k|j) | -?(?:\d+|k|t|[xy]+) ) (?:\b|(?=_[txy]))
    | (?<![\w\\]) (?: GREEK ) (?![A-Za-z\d])
    | (?<=\d) e\+? (?P<exponent> -?\d+ ) \b
    | (?P<minus> -(?=[\d∞]) | (?<=[ (])- )
    | .
    """.replace("GREEK", "|".join(_GREEK)),
    re.ASCII | re.VERBOSE,
)


def as_latex(report: Report) -> str:
    title = rf"\paragraph{{{escaped(report.title)}.}}"
    tables = (part for table in report.tables for part in _tables(table))
    return "\n\n".join([title, *map(escaped, report.paragraphs), *tables]) + "\n"


def escaped(text: object) -> str:
    """LaTeX that prints `text` and does nothing else."""
    return _FORMULA.sub(_piece, printable(text))


def _piece(match: re.Match[str]) -> str:
    if match["base"]:
        return "${" + match["base"] + "{" + match["script"] + "}}$"
    if match["exponent"]:
        return r"${\cdot 10^{" + match["exponent"] + "}}$"
    return _character("−" if match["minus"] else _GREEK.get(match[0], match[0]))


def _character(character: str) -> str:
    if character in _COMMANDS or character.isascii():
        return _COMMANDS.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"(U+{ord(character):04X})"


def _tables(table: Table) -> Iterator[str]:
    """A tabular cannot break across pages, so a long table becomes several."""
    header = [_row(map(escaped, table.header)) + r" \hline"] if table.header else []
    for start in range(0, len(table.rows), ROWS_PER_PAGE):
        lines = [
            r"\begin{center}\small",
            escaped(table.title) + r"\\*[1ex]",
            rf"\begin{{tabular}}{{{'l' * len(table.rows[0])}}}",
            r"\hline",
            *header,
            *(_row(map(_cell, row)) for row in table.rows[start : start + ROWS_PER_PAGE]),
            r"\hline",
            r"\end{tabular}",
            r"\end{center}",
        ]
        yield "\n".join(lines)


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _cell(cell: Cell) -> str:
    if not isinstance(cell, Interval | AtMost | AtLeast):
        return escaped(cell)
    text = re.sub(r"e\+?(-?\d+)", r"\\cdot 10^{\1}", str(cell))
    return "$" + text.replace("≤", r"\leq").replace("≥", r"\geq") + "$"
